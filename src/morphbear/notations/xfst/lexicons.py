"""Lexicons as expressions, for a script that uses one as an operand like any other."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from functools import cache, partial
from itertools import zip_longest
from typing import Any

from morphbear.lexicon.entries import END, START, Section
from morphbear.lexicon.letter_trees import Trees
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.network import Network
from morphbear.lexicon.patterns import AllBut
from morphbear.lexicon.script_search import Segmenter, guide_of
from morphbear.notations.xerox.calculus.expressions import Scope
from morphbear.notations.xerox.calculus.rules import AS_HFST
from morphbear.notations.xerox.lexc import lexicon_of
from morphbear.relations import transducer
from morphbear.relations.guides import Reversible, determinised
from morphbear.relations.languages import SymbolSet
from morphbear.relations.regex import LOWER, AcceptorState, Regex, Side, TransducerCache
from morphbear.relations.transducer import FINAL, Arc, State, Transducer
from morphbear.relations.word_lists import ContinuationClass, ContinuationClasses, ListedPair
from morphbear.support.letters import characters_in
from morphbear.support.source import Source
from morphbear.support.symbols import Splitter

_InSection = tuple[Sequence[str], str]
"""One side of an entry, and the name of its section."""


def long_symbols(lexicon: Lexicon) -> frozenset[str]:
    return frozenset(
        [*getattr(lexicon.glossing, "declared", ()), *(lexicon.long_symbols or ()), *lexicon.flags]
    )


def lexc_regex(sources: list[Source], scope: Scope) -> Regex:
    return Lexc(lexicon_of(sources, scope.loader, None if scope.settings.get(AS_HFST) else scope), sources)


def _network(lexicon: Lexicon, side: Side) -> Network:
    return Network(lexicon, Trees((), "forms" if side is LOWER else "glosses"), lexicon.continuations or {})


def _has_weights(lexicon: Lexicon) -> bool:
    sections = (section for section in lexicon.sections if not section.listing.is_unweighted)
    return any(entry.weight for section in sections for entry in section)


def backward_guide(lexicon: Lexicon, side: Side) -> AcceptorState | None:
    """A guide for one side of some continuation classes, flags and all, read from the end of the word."""
    follow = lexicon.continuations
    if follow is None or lexicon.subnetwork or any(section.pattern for section in lexicon.sections):
        return None
    before = defaultdict[str, list[_InSection]](list)
    for section in lexicon.sections:
        listing = section.listing
        strings = listing.forms if side is LOWER else listing.glosses
        for row in section.rows:
            for name in follow.get(listing.continuation(row), ()):
                before[name].append((strings[row], section.name))

    @cache
    def arcs(node: tuple[str, ...]) -> list[tuple[str, Hashable]]:
        """A node is a class, and the last symbols of some of the entries that lead to it."""
        groups, depth = defaultdict[str, list[_InSection]](list), len(node)
        is_at_start = depth == 1 and node[0] in follow[START]
        found: list[tuple[str, Hashable]] = [(transducer.END, node)] if is_at_start else []
        for entry in before.pop(node[0], ()) if depth == 1 else below.pop(node):
            if len(entry[0]) < depth:
                found.append((transducer.EPSILON, (entry[1],)))
            else:
                groups[entry[0][-depth]].append(entry)
        below.update({(*node, symbol): entries for symbol, entries in groups.items()})
        return found + [(symbol, (*node, symbol)) for symbol in groups]

    below: dict[tuple[str, ...], list[_InSection]] = {}
    return determinised(arcs, (END,))


class Lexc(ContinuationClasses):
    def __init__(self, lexicon: Lexicon, sources: Sequence[Source]) -> None:
        self.lexicon = lexicon
        self._sections: dict[str, list[Section]] = {}
        for section in lexicon.sections:
            self._sections.setdefault(section.name, []).append(section)
        text = "".join([source.text for source in sources])
        super().__init__(START, {}, long_symbols(lexicon) | characters_in([text]) - {"\n"}, len(text))
        self.has_weights = ("weight:" in text or "::" in text) and _has_weights(lexicon)

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        guide = guide_of(_network(self.lexicon, side), transducers.symbols, shows_flags=True)
        return Reversible(guide, partial(backward_guide, self.lexicon, side))

    def has_on_both_sides(self, symbols: Collection[str]) -> bool:
        among = frozenset(symbols)
        return all(
            [s for s in upper if s in among] == [s for s in lower if s in among]
            for listing in {section.listing for section in self.lexicon.sections}
            for upper, lower in zip(listing.glosses, listing.forms, strict=True)
            if not (among.isdisjoint(upper) and among.isdisjoint(lower))
        )

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        among = frozenset(symbols)
        return all(
            pair[0] == pair[1] or pair[side] not in among
            for listing in {section.listing for section in self.lexicon.sections}
            for strings in zip(listing.glosses, listing.forms, strict=True)
            if not among.isdisjoint(strings[side])
            for pair in zip_longest(*strings)
        )

    def resolved(self, name: Any) -> Hashable:
        """An entry is listed with its place in the listing, so that only the entries of words are made."""
        return name if name is None else name[0][name[1]].continuation

    def weight_of(self, name: Any) -> float:
        return 0.0 if name is None else float(name[0][name[1]].weight)

    def class_named(self, name: Any) -> ContinuationClass:
        """The entries of all the sections that may follow a continuation."""
        pairs: list[ListedPair] = []
        regexes: list[tuple[Regex, Hashable]] = []
        for following in (self.lexicon.continuations or {}).get(name, ()):
            pairs += [((), (), None)] if following == END else []
            for section in self._sections.get(following, ()):
                listing, pattern = section.listing, getattr(section.pattern, "members", None)
                if pattern is None:
                    glosses, forms = listing.glosses, listing.forms
                    pairs += [(glosses[row], forms[row], (listing, row)) for row in section.rows]
                else:
                    symbols = SymbolSet(pattern, but=isinstance(pattern, AllBut))
                    regexes.append((symbols, (listing, section.rows[0])))
        return ContinuationClass(pairs, regexes)


class LaterLexicon(Regex):
    """A lexicon in any notation as a level, which reads its glosses and writes its forms."""

    def __init__(
        self, lexicon: Lexicon, mark: Callable[[float], str] | None = None, leads: bool = False
    ) -> None:
        """With `mark`, it also writes the symbol that stands for each weight.

        If it `leads`, it is the lexicon of its cascade, and guides the search through the other levels.
        """
        super().__init__()
        self.lexicon, self._mark, self.has_weights = lexicon, mark, _has_weights(lexicon)
        forms = (
            keys for section in lexicon.sections for keys in (section.listing.forms, section.listing.glosses)
        )
        self.symbols = frozenset(
            s for keys in {id(f): f for f in forms}.values() for form in keys for s in form
        )
        self.symbols = (self.symbols | long_symbols(lexicon)).difference(lexicon.flags)
        self.is_language = False
        self.weight = sum(len(section.rows) for section in lexicon.sections) * 100 * leads

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        return guide_of(_network(self.lexicon, side), transducers.symbols)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        cutting = Segmenter(_network(self.lexicon, side))
        cutting.resources = transducers
        return _OtherSide(transducers, self.lexicon, side, self._mark).at(cutting.first)

    def marked(self) -> Regex:
        from morphbear.orthography.weights import mark

        return LaterLexicon(self.lexicon, mark)


class _OtherSide(Transducer):
    """Writes the other side of each entry that is read."""

    def __init__(
        self, transducers: TransducerCache, lexicon: Lexicon, side: Side, mark: Callable[[float], str] | None
    ) -> None:
        super().__init__(transducers)
        self._flags, self._side, self._mark = lexicon.flags, side, mark
        self._split = Splitter(long_symbols(lexicon))

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        for morphemes, to in state.key[symbol]:
            sides = (
                self._split(entry.gloss) if self._side is LOWER else entry.symbols for entry in morphemes
            )
            output = tuple([s for side in sides for s in side if s not in self._flags])
            if self._mark:
                output += tuple([self._mark(entry.weight) for entry in morphemes if entry.weight])
            yield output, FINAL if to is FINAL else self.at(to)

    def input_symbols(self, state: State) -> Collection[str] | None:
        inner: State = state.key
        return inner.input_symbols()
