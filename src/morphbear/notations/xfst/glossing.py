"""The glosses of a script: where filters stand above its lexicon, and where it has no one lexicon."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from morphbear.lexicon.entries import END, START, Entry, Morphemes
from morphbear.lexicon.flags import Flag
from morphbear.lexicon.letter_trees import Trees
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.network import Network
from morphbear.lexicon.node import NO_ENDINGS, Node
from morphbear.lexicon.registers import DirectContinuation, Links, NetworkContext
from morphbear.lexicon.script_search import guide_of, whole_entry
from morphbear.limits import Budget, Limits
from morphbear.notations.xerox.glossing import TagGlossing
from morphbear.orthography.scripted import Scripted, weigher_of
from morphbear.relations import transducer
from morphbear.relations.composition import Composition, lexicon_position
from morphbear.relations.expressions import OTHER
from morphbear.relations.lattices import strings
from morphbear.relations.regex import AcceptorState, TransducerCache
from morphbear.relations.relation import Relation
from morphbear.relations.terms import Term
from morphbear.support.symbols import Splitter

GLOSS_SECTION = "\ngloss"
"""The section of the entry that ends a morpheme sequence and holds the gloss that the filters made of it."""


class Filtered(TagGlossing):
    def __init__(self, above: Relation, lexicon: Lexicon, long_symbols: Collection[str]) -> None:
        """`long_symbols` are the lexicon's symbols of several characters."""
        flags = lexicon.flags
        super().__init__(
            {*long_symbols, *(symbol for symbol in above.regex.symbols if len(symbol) > 1)}, flags
        )
        self._above, self._lexicon, self._weigher = above, lexicon, weigher_of(above)
        self._guide: tuple[object, AcceptorState] | None = None
        self._split_unfiltered = Splitter(symbol for symbol in long_symbols if symbol not in flags)

    def upper(self, morphemes: Morphemes) -> tuple[str, ...]:
        """What the lexicon has on its upper side, before the filters."""
        return tuple(
            [
                s
                for entry in morphemes
                if entry.section != GLOSS_SECTION
                for s in self._split_unfiltered(entry.gloss)
            ]
        )

    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> Iterator[Morphemes]:
        known: dict[tuple[str, ...], list[tuple[str, ...]]] = {}
        for path in paths:
            if (upper := self.upper(path)) not in known:
                known[upper] = list(strings(self._above.up(upper, budget), budget))
            for gloss in known[upper]:
                text = "".join(gloss).replace(transducer.UNKNOWN, "?")
                entry = Entry("", "", END, path[-1].source, path[-1].line, text, section=GLOSS_SECTION)
                if self._weigher:
                    entry.weight = self._weigher.weights(gloss, ["".join(upper)], budget)[0]
                yield (*path, entry)

    def gloss(self, morphemes: Morphemes, lemma: Callable[[], str]) -> str:
        is_filtered = morphemes and morphemes[-1].section == GLOSS_SECTION
        return morphemes[-1].gloss if is_filtered else super().gloss(morphemes, lemma)

    def on_gloss_side(self, gloss: str, budget: Budget) -> Iterable[Sequence[str]]:
        lexicon = self._lexicon
        with self._above.working(budget) as transducers:
            # What the guide has grown is forgotten together with the machines that it guided.
            if self._guide is None or self._guide[0] is not transducers:
                network = Network(lexicon, Trees((), "glosses"), lexicon.continuations or {})
                self._guide = transducers, guide_of(network, transducers.symbols)
            uppers = self._above.down(self._split(gloss), budget, guide=self._guide[1])
        return strings(uppers, budget)

    def has_gloss(self, morphemes: Morphemes, asked: str, gloss: Callable[[], str]) -> bool:
        return asked == gloss()


class _Whole(TagGlossing):
    def __init__(self, script: Scripted) -> None:
        super().__init__(script.split.long, script.relation.flags)
        self._script = script

    def sequences(self, paths: Iterable[Morphemes], budget: Budget) -> Iterable[Morphemes]:
        uppers = (
            tuple(self._script.relation.visible([s for e in path for s in e.symbols])) for path in paths
        )
        return [(whole_entry(self._script, upper),) for upper in dict.fromkeys(uppers)]

    def words_with_gloss(self, gloss: str, budget: Budget) -> Sequence[Entry]:
        """Any gloss is one entry. Whether the script has it shows when it is spelt."""
        return [whole_entry(self._script, self._script.split(gloss))]


def upper_side(script: Scripted, flags: dict[str, Flag], limits: Limits) -> Lexicon:
    """A lexicon of the strings that a script's upper side may have, with an entry for each symbol."""
    levels = script.relation.levels
    regex = Composition(*levels[: lexicon_position(levels) + 1])

    def subnetwork(context: NetworkContext) -> Callable[[Sequence[str]], Links]:
        transducers = TransducerCache(script.relation.symbols, script.relation.worked_out)
        return lambda names: [(_Upper(_Uppers(transducers, script, limits), None, regex), None)]

    return Lexicon(
        continuations={START: [START], END: [END]},
        glossing=_Whole(script),
        flags=flags,
        long_symbols=script.split.long,
        subnetwork=subnetwork,
    )


class _Uppers:
    def __init__(self, transducers: TransducerCache, script: Scripted, limits: Limits) -> None:
        self.transducers, self.script, self.limits = transducers, script, limits
        self.node = cache(lambda term: _Upper(self, term))


class _Upper(Node):
    __slots__ = ("_regex", "_term", "_uppers", "shape")

    def __init__(self, uppers: _Uppers, term: Term | None, regex: Any = None) -> None:
        self.grown = False
        self.shape = self
        self._uppers, self._term, self._regex = uppers, term, regex

    def grow(self) -> None:
        if self.grown:
            return
        transducers = self._uppers.transducers
        transducers.budget = Budget(self._uppers.limits)
        term = self._term = self._term or transducers.term(self._regex)
        arcs = transducers.guide(term).arcs()
        self.children = {s: self._by(s, term) for s in arcs if s not in (OTHER, transducer.END)}
        self.child = cache(lambda s: self.children.get(s) or (self._by(s, term) if OTHER in arcs else None))
        self.deletable = [symbol for symbol in arcs if symbol in self._uppers.script.relation.flags]
        self.endings = {END: [()]} if term.nullable else NO_ENDINGS
        self.links, self.inserts, self.grown = (), False, True

    def _by(self, symbol: str, term: Term) -> Node:
        """The node after a symbol, where the symbol's entry ends."""
        onward, node, script = DirectContinuation(), Node(), self._uppers.script
        onward.junction = self._uppers.node(self._uppers.transducers.terms.derive(term, symbol))
        node.endings = {onward: [(whole_entry(script, [symbol]),)]}
        return node
