"""The ordinary search for a word, with one constraint relaxed at one point.

The search first runs as usual, and keeps its frontier after each symbol. A *relaxation* then adds arcs from
every configuration in those frontiers, such as one for a pair that a rule refuses, and the search goes on
from their targets as usual. The result is a lattice in which every path has just one fault. Its cheapest
paths are the candidates.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, partial
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from morphbear.engine.engine import Engine
from morphbear.explaining import costs
from morphbear.explaining.entry_model import EntryModel
from morphbear.explaining.explanation import Kind, Place, Reason
from morphbear.explaining.pattern_faults import PatternFault, has_patterns, relaxing, with_entries
from morphbear.explaining.trace import Candidate
from morphbear.explaining.work import share
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Entry
from morphbear.lexicon.lattice import LOOP
from morphbear.lexicon.letter_trees import Branch
from morphbear.lexicon.nonconcatenative import NonconcatenativeEntry
from morphbear.lexicon.nonconcatenative_search import ReduplicantStart
from morphbear.lexicon.registers import RegisterNode
from morphbear.lexicon.search import Configuration
from morphbear.limits import Budget
from morphbear.orthography.pairs import NULL
from morphbear.relations.expressions import EDGE

_PATHS_PER_PASS, _STEPS_PER_PATH = 100, 60
_WORK_PER_PASS, _WORK_WITHOUT_A_RULE = 0.5, 0.12
_TYPO_STEPS = 5
"""The work of pricing one supposed typo."""


class WrongContinuation(NamedTuple):
    """Labels the arc of an entry that goes on to a class that it does not name."""

    entry: Entry
    blame_cost: float


class Typo(NamedTuple):
    """Labels an arc just before an entry in which `dropped` symbols at `depth` should be `meant`."""

    depth: int
    dropped: int
    meant: str

    def corrected(self, entry: Entry) -> tuple[str, ...]:
        symbols = entry.symbols
        return (*symbols[: self.depth], *filter(None, [self.meant]), *symbols[self.depth + self.dropped :])


Label = Entry | WrongContinuation | Typo
Link = tuple[Label, list[Any]]
"""An arc of the lattice, with the arcs that may come just before it."""

RelaxedArc = tuple[Configuration, Label | None, bool]
"""Its target, its label in the lattice, and whether it reads the next surface symbol."""
Relaxation = Callable[[Configuration, str | None], Iterator[RelaxedArc]]
"""Gives the further arcs from a configuration, before a symbol or at the end of the word."""


class Pass(NamedTuple):
    """One run of the search, with a fault for each relaxation, from left to right."""

    relaxations: list[Relaxation]
    fault_cost: float = 0
    kind: Kind | None = None


class RelaxedSearch:
    def __init__(
        self,
        engine: Engine,
        word: str,
        back_off: BackOffLevel,
        model: EntryModel,
        budget: Budget,
        merged: bool = False,
    ) -> None:
        """With the letter trees `merged` it is quicker, but only the spelling rules can be relaxed."""
        self._search = engine.search(back_off, merged)
        self._network = self._search.network
        self._alphabet = engine.grammar.alphabet
        self._lexicon = engine.grammar.words
        self._word, self.symbols = word, engine.grammar.split_word(word)
        self._model = model
        self._frontiers = [self._search.opening()]
        for symbol in self.symbols:
            self._frontiers.append(self._search.advance(self._frontiers[-1], symbol, {}, budget))
        self.reached = [self._search.reachable(frontier, budget) for frontier in self._frontiers]
        """The epsilon closure of each frontier of the ordinary search."""

    def candidates(self, passes: Sequence[Pass], budget: Budget) -> list[Candidate]:
        found: list[Candidate] = []
        queue = list(passes)
        for relaxations, fault_cost, kind in queue:
            # With its rule dropped, a deletion can make whole morphemes silent and the search endless. The
            # pass is then run again with the rule overruled in only one place.
            drops_rule, paths = self.rule in relaxations, None
            fraction = _WORK_WITHOUT_A_RULE if drops_rule else _WORK_PER_PASS
            with share(budget, fraction, silently=drops_rule) as part:
                paths = self.cheapest(relaxations, _PATHS_PER_PASS, part)
                for candidate in (candidate for path in paths for candidate in with_entries(path, part)):
                    # A reduplicant or a template is spelt with its base, so either may have the wrong letter.
                    is_shared = any(isinstance(entry, NonconcatenativeEntry) for entry in candidate.morphemes)
                    mistyped = None if is_shared or len(relaxations) > 1 else candidate.mistyped
                    found.append(candidate._replace(fault_cost=fault_cost, relaxed=kind, mistyped=mistyped))
            if paths is None and drops_rule:
                once = partial(self.rule, lasting=False)
                queue.append(Pass([once if r == self.rule else r for r in relaxations], fault_cost, kind))
        return found

    def order_passes(self) -> list[Pass]:
        """Those that relax the order of the morphemes."""
        if has_patterns(self._lexicon):
            return [Pass([partial(relaxing, fault)], fault.cost, Kind.PATTERN) for fault in PatternFault]
        return [Pass([self.continuation], costs.CONTINUATION, Kind.CONTINUATION)]

    def cheapest(self, relaxations: Sequence[Relaxation], most: int, budget: Budget) -> list[Candidate]:
        """The cheapest paths that have these faults, one after another."""
        search = self._search
        frontiers, reached = self._frontiers, self.reached
        for number, relaxation in enumerate(relaxations):
            reached = [search.reachable(frontier, budget) for frontier in frontiers] if number else reached
            arriving: list[dict[Configuration, list[Any]]] = [{} for _ in reached]
            frontiers = []
            for at, symbol in enumerate([*self.symbols, None]):
                for source, links in reached[at].items():
                    for target, label, reads in relaxation(source, symbol):
                        arriving[at + reads].setdefault(target, []).extend(
                            [(label, links)] if label else links
                        )
                budget.spend(len(reached[at]))
                frontiers.append({target: _distinct(links) for target, links in arriving[at].items()})
                # One configuration at a time, since the search merges arcs in a way that suits few of them.
                for configuration, links in frontiers[at].items() if symbol is not None else ():
                    for onward, last in search.advance(
                        {configuration: links}, symbol or "", {}, budget
                    ).items():
                        arriving[at + 1].setdefault(onward, []).extend(last)
        ends = (
            search.closing({configuration: links}, budget) for configuration, links in frontiers[-1].items()
        )
        last_links: list[Any] = [link for last in ends for link in last]
        return _CheapestPaths(self._model, budget).of(last_links, self._word, most)

    def rule(self, source: Configuration, symbol: str | None, lasting: bool = True) -> Iterator[RelaxedArc]:
        """Take a pair that some rules refuse.

        If `lasting`, those rules are dropped for the rest of the word, as a wrong rule is often wrong twice.
        """
        node, state = source.node, source.state
        for surface in (NULL, symbol) if symbol else (NULL,):
            for lexical, pair in self._alphabet.lexicals(surface):
                child = node.child(lexical) if lexical else node if node.inserts else None
                if child is not None and state[pair] is None:
                    following, refusing = state.despite(pair)
                    following = following.without(refusing) if lasting else following
                    yield self._search.at(child, following, source.settings, not lexical), None, bool(surface)
        if node is self._network.end and not state.accepts:
            yield self._search.at(node, state.without(state.refusing_to_end()), source.settings), None, False

    def flag(self, source: Configuration, symbol: str | None) -> Iterator[RelaxedArc]:
        """Pass a flag diacritic that fails."""
        for name, child in source.node.children.items():
            if name in self._network.flags and self._network.flags[name].apply(source.settings) is None:
                yield self._search.at(child, source.state, source.settings), None, False

    def centre(self, source: Configuration, symbol: str | None) -> Iterator[RelaxedArc]:
        """Where a rule changes a symbol, let the word have any letter or none in its place.

        The other rules see either the change or, where that rule refuses it, the default pair.
        """
        state = source.state
        for name, child in source.node.children.items():
            for _, pair in self._alphabet.surfaces(name):
                if bool(self._alphabet.departures(pair)) == (state[pair] is not None):
                    target = self._search.at(child, state.despite(pair)[0], source.settings)
                    yield from ((target, None, reads) for reads in ((False, True) if symbol else (False,)))

    def continuation(self, source: Configuration, symbol: str | None) -> Iterator[RelaxedArc]:
        """Let an entry go on as another entry of its section does, or at a higher cost to any section."""
        network, model = self._network, self._model
        state, settings = source.state, source.settings
        for entry in source.node.entries:
            if not self._lexicon.continuations:
                yield self._search.at(network.anywhere, state, settings), entry, False
                continue
            for meant in (*model.continuations(entry), None):
                if meant != entry.continuation:
                    node = network.anywhere if meant is None else network.after(meant)
                    label = WrongContinuation(entry, model.wrong_continuation(entry, meant))
                    yield self._search.at(node, state, settings), label, False

    def letter(self, source: Configuration, symbol: str | None) -> Iterator[RelaxedArc]:
        """Suppose that an entry has a wrong letter, one too many, or one too few."""
        node, state, settings = source.node, source.state, source.settings
        if not isinstance(node, Branch | RegisterNode):
            return
        pairs = self._alphabet.lexicals(symbol) if symbol else []
        meant = [(name, following) for name, pair in pairs if name and (following := state[pair]) is not None]
        if symbol and not meant:
            identity = dict(self._alphabet.surfaces(symbol)).get(symbol)
            meant = [(symbol, state if identity is None else state.despite(identity)[0])]
        children = [
            c for name, c in node.children.items() if name != EDGE and name not in self._network.flags
        ]
        for child in children:
            yield self._search.at(child, state, settings), Typo(node.depth, 1, ""), False
        for name, following in meant:
            yield self._search.at(node, following, settings), Typo(node.depth, 0, name), True
            for child in children:
                yield self._search.at(child, following, settings), Typo(node.depth, 1, name), True

    def last_entry(self) -> tuple[int, Entry | None]:
        """The entry that ends furthest into the word in the ordinary search, and after how many symbols."""
        ended = ((at, c.node.entries) for at, closure in enumerate(self.reached) for c in closure)
        overt = ((at, entry) for at, entries in ended for entry in entries if entry.lexical)
        return max(overt, key=lambda end: end[0], default=(0, None))

    def dead_end(self) -> Reason:
        done, last = self.last_entry()
        known, rest = "".join(self.symbols[:done]), "".join(self.symbols[done:])
        if last is None:
            return Reason(Kind.MORPHEME, f'no entry spells the beginning of "{rest}"')
        if not rest:
            return Reason(Kind.MORPHEME, f'nothing can end the word after "{known}"', (Place.of(last),))
        nodes = (configuration.node for configuration in self.reached[done])
        copies = dict.fromkeys(node.reduplicant for node in nodes if isinstance(node, ReduplicantStart))
        message = (
            f'"{known}" is the most that the lexicon spells, and no entry that may follow it spells "{rest}"'
        )
        message += "".join(dict.fromkeys(f'; a copy would be "{copy.lexical}"' for copy in copies))
        return Reason(Kind.MORPHEME, message, tuple(map(Place.of, [last, *copies])))


def _distinct(links: list[Any]) -> list[Any]:
    return list({id(link): link for link in links}.values())


class _CheapestPaths:
    """A* search back from the end of a lattice. The heuristic is the best cost to its start."""

    def __init__(self, model: EntryModel, budget: Budget) -> None:
        def typo_cost(typo: Typo, entry: Entry) -> float:
            budget.spend(_TYPO_STEPS)
            return model.wrong_spelling(entry, typo.corrected(entry))

        self._rarity = cache(model.rarity)
        self._typo_cost = cache(typo_cost)
        self._best: dict[tuple[int, Entry | None], float] = {}

    def of(self, last: list[Link], word: str, most: int) -> list[Candidate]:
        """Paths that no reason could tell apart have the same key, and count as one."""
        order = count()
        queue: list[tuple[float, int, Link, Candidate, Hashable]] = []
        found: dict[Hashable, Candidate] = {}
        seen: set[Hashable] = set()

        def push(links: list[Link], suffix: Candidate, key: Hashable) -> None:
            following = suffix.morphemes[0] if suffix.morphemes else LOOP
            for link in links:
                estimate = suffix.entry_cost + suffix.blame_cost + self._through(link, following)
                heappush(queue, (estimate, -next(order), link, suffix, key))

        push(last, Candidate((), word), ())
        for _ in range(most * _STEPS_PER_PATH):
            if not queue or len(found) >= most:
                break
            _, _, link, suffix, key = heappop(queue)
            if link[1]:
                suffix, key = self._extended(link[0], suffix, key)
                if (id(link), key) not in seen:
                    seen.add((id(link), key))
                    push(link[1], suffix, key)
            elif suffix.morphemes:
                found.setdefault(key, suffix)
        return list(found.values())

    def _through(self, link: Link, following: Entry) -> float:
        """The cost of the best path from the start of the word through an arc."""
        label, before = link
        if not before:
            return 0
        if isinstance(label, Typo):
            return self._typo_cost(label, following) + self._through_any(before, following)
        entry, blame_cost = label if isinstance(label, WrongContinuation) else (label, 0)
        return (
            self._rarity(entry)
            + blame_cost
            + self._through_any(before, following if entry is LOOP else entry)
        )

    def _through_any(self, links: list[Link], following: Entry) -> float:
        """The cost depends on the entry that follows only where that may have a typo."""
        for key in ((id(links), None), (id(links), following)):
            if key in self._best:
                return self._best[key]
        depends = any(isinstance(label, Typo) or label is LOOP for label, _ in links)
        best = min(self._through(link, following) for link in links)
        self._best[id(links), following if depends else None] = best
        return best

    def _extended(self, label: Label, suffix: Candidate, key: Hashable) -> tuple[Candidate, Hashable]:
        """The path with one more arc before it, and its key."""
        if isinstance(label, Typo):
            mistyped = suffix.morphemes[0]
            blame_cost = suffix.blame_cost + self._typo_cost(label, mistyped)
            return suffix._replace(blame_cost=blame_cost, mistyped=mistyped), (mistyped, key)
        if label is LOOP:
            return suffix, key
        entry, blame_cost = label if isinstance(label, WrongContinuation) else (label, 0)
        if entry is not label or entry.features is not None:
            # A pattern makes a new entry each time that it matches, so entries are compared by what they say.
            key = (entry.source.name, entry.line, entry.lexical, entry.features, entry.continuation, key)
        elif entry.symbols:
            key = (tuple(entry.symbols), key)
        longer = suffix._replace(
            morphemes=(entry, *suffix.morphemes),
            entry_cost=suffix.entry_cost + self._rarity(entry),
            blame_cost=suffix.blame_cost + blame_cost,
        )
        return longer, key
