"""Rows of morphemes that would spell a word but for one fault, found by the real walk.

The walk's own columns are followed as far as they go. At every position in them one kind of fault is
overlooked, and the walk goes on from there as usual.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from heapq import heappop, heappush
from itertools import count
from math import log

from morphbear.engine import Engine
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.lattice import LOOP, Link
from morphbear.lexicon.walk import Position
from morphbear.limits import Budget
from morphbear.orthography.pairs import EDGE, NULL

_Slip = tuple[Position, Entry | None, bool]
"""Where overlooking a fault leads, any entry that ends on the way, and whether it reads a surface symbol."""

Fault = Callable[[Position, str | None], Iterator[_Slip]]


class Wanderer:
    def __init__(self, engine: Engine, word: Sequence[str], budget: Budget) -> None:
        stage = (engine.grammar.patr.tiers - 1, False)
        self._walk = engine.walk(stage)
        self._network = engine.grammar.network(stage)
        self._alphabet = engine.grammar.alphabet
        self._word = word
        self._budget = budget
        self._sizes: dict[str, int] = {}
        for section in engine.grammar.words.sections:
            self._sizes[section.name] = self._sizes.get(section.name, 0) + len(section.rows)
        self.columns = [self._walk.opening()]
        for symbol in word:
            self.columns.append(self._walk.advance(self.columns[-1], symbol, {}, budget))
        self.reached = [self._walk.reachable(column, budget) for column in self.columns]

    def cost(self, entry: Entry) -> float:
        """How unlikely an entry is: its weight, or else one chance in the size of its section."""
        return entry.weight or log(self._sizes.get(entry.section, 1)) * (1 if entry.lexical else 0.3)

    def rows(self, faults: Sequence[Fault], most: int) -> list[tuple[float, Morphemes]]:
        """The likeliest rows that have these faults, one after another."""
        walk, budget = self._walk, self._budget
        columns, reached = self.columns, self.reached
        for number, fault in enumerate(faults):
            reached = [walk.reachable(column, budget) for column in columns] if number else reached
            columns = [{} for _ in reached]
            for j, symbol in enumerate([*self._word, None]):
                for position, links in reached[j].items():
                    for target, entry, reads in fault(position, symbol):
                        column = columns[j + reads]
                        column[target] = column.get(target, []) + (
                            links if entry is None else [(entry, links)]
                        )
                budget.spend(len(reached[j]))
                if symbol is not None:
                    walk.advance(columns[j], symbol, columns[j + 1], budget)
        return self._cheapest(walk.closing(columns[-1], budget), most)

    def rule(self, position: Position, symbol: str | None) -> Iterator[_Slip]:
        """Drop the constraints that refuse a pair, since a rule that is wrong is often wrong twice."""
        node, state = position.node, position.state
        for surface in (NULL, symbol) if symbol else (NULL,):
            for lexical, pair in self._alphabet.lexicals(surface):
                child = node.child(lexical) if lexical else node if node.inserts else None
                if child is not None and state[pair] is None:
                    following, refusing = state.despite(pair)
                    yield (
                        self._walk.at(child, following.without(refusing), position.settings, not lexical),
                        None,
                        bool(surface),
                    )
        if node is self._network.end and not state.accepts:
            yield self._walk.at(node, state.without(state.refusing_to_end()), position.settings), None, False

    def flag(self, position: Position, symbol: str | None) -> Iterator[_Slip]:
        for name, child in position.node.children.items():
            if name in self._network.flags and self._network.flags[name].apply(position.settings) is None:
                yield self._walk.at(child, position.state, position.settings), None, False

    def continuation(self, position: Position, symbol: str | None) -> Iterator[_Slip]:
        for entry in position.node.entries:
            yield self._walk.at(self._network.anywhere, position.state, position.settings), entry, False

    def letter(self, position: Position, symbol: str | None) -> Iterator[_Slip]:
        """An entry has a wrong letter, one too many, or one too few."""
        node, state, settings = position.node, position.state, position.settings
        if symbol is not None and (node.children or node.entries) and EDGE not in node.children:
            own = dict(self._alphabet.surfaces(symbol)).get(symbol)
            yield self._walk.at(node, state if own is None else state.despite(own)[0], settings), None, True
        for name, child in node.children.items():
            if name != EDGE and name not in self._network.flags:
                yield self._walk.at(child, state, settings), None, False
                for _, pair in self._alphabet.lexicals(symbol)[:1] if symbol else ():
                    own = dict(self._alphabet.surfaces(symbol or "")).get(symbol or "", pair)
                    yield self._walk.at(child, state.despite(own)[0], settings), None, True

    def _cheapest(self, last: list[Link], most: int) -> list[tuple[float, Morphemes]]:
        cost = cache(self.cost)
        least: dict[int, float] = {}

        def estimate(link: Link) -> float:
            if id(link) not in least:
                least[id(link)] = cost(link[0]) + min(map(estimate, link[1])) if link[1] else 0
            return least[id(link)]

        order = count()
        waiting: list[tuple[float, int, float, Link, Morphemes]] = []
        found: dict[Morphemes, float] = {}

        def offer(links: list[Link], spent: float, after: Morphemes) -> None:
            for link in links:
                heappush(waiting, (spent + estimate(link), -next(order), spent, link, after))

        offer(last, 0, ())
        for _ in range(most * 60):
            if not waiting or len(found) >= most:
                break
            _, _, spent, (entry, before), after = heappop(waiting)
            if before:
                offer(before, spent + cost(entry), after if entry is LOOP else (entry, *after))
            else:
                found.setdefault(after, spent)
        return [(spent, row) for row, spent in found.items() if row]
