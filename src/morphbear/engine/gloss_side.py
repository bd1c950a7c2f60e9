"""The gloss side of a lexicon as an automaton, and every gloss that it has for a lemma."""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

from morphbear.engine.engine import Engine
from morphbear.features import Dag, Path
from morphbear.lexicon.search import WORD_END, Search
from morphbear.limits import Budget
from morphbear.support.memory import Memo

PathValues = frozenset[tuple[Path, str]]
"""A feature structure flattened to its atoms, each with its path."""

SECOND_STEM = "the forms that go on with a second stem from an open class are left out"

FEW_LETTERS = 12
"""Where no more letters than this may come next, they are followed without asking what class they begin."""
_WORK_PER_CLASS = 0.02
"""The fraction of the `work` limit within which a closed class can be walked to its end."""


class _Known(NamedTuple):
    """What all requests share of one gloss side."""

    symbols: Memo[int, list[str]]
    arcs: Memo[tuple[int, str], int | None]
    is_open: Memo[int, bool]
    reachable: Memo[int, PathValues]
    """All that the tags after a state can give."""
    path_values: Memo[Dag, PathValues]
    overrules: Memo[tuple[Dag, Dag], bool]


_known: WeakKeyDictionary[Search, _Known] = WeakKeyDictionary()


class GlossSide:
    """The gloss side of a lexicon as a deterministic automaton, whose states are frontiers of the search."""

    def __init__(self, engine: Engine, budget: Budget) -> None:
        self._search = search = engine.unruled(engine.grammar.gloss_network)
        self.budget = budget
        self.start = search.start
        self._declares_tags = bool(engine.glossing.declared)
        if search not in _known:
            memory = engine.searches.memory
            _known[search] = _Known(*[Memo(memory, cost) for cost in (1, 0.2, 0.1, 1, 1, 0.2)])
        self.known = _known[search]

    def after(self, state: int, symbol: str) -> int | None:
        if (state, symbol) not in self.known.arcs:
            self.known.arcs[state, symbol] = self._search.after(state, symbol, self.budget)
        return self.known.arcs[state, symbol]

    def is_final(self, state: int) -> bool:
        return self.after(state, WORD_END) is not None

    def symbols(self, state: int) -> list[str]:
        """Those that may come next, but for the ones that only a pattern matches."""
        if state not in self.known.symbols:
            self.known.symbols[state] = self._search.listed_symbols(state, self.budget)
        return self.known.symbols[state]

    def letters(self, state: int) -> list[str]:
        """Of the symbols that may come next, those that a stem may have.

        In a lexicon that declares no tags, a tag is spelt out in letters, and capitals are taken for those.
        """
        letters = [symbol for symbol in self.symbols(state) if len(symbol) == 1 and symbol.isalnum()]
        return letters if self._declares_tags else [letter for letter in letters if not letter.isupper()]

    def begins_open_class(self, state: int) -> bool:
        """Do many stems begin here that can follow one another without end, or too many to walk through?"""
        if state not in self.known.is_open:
            is_wide = sum(map(str.isalpha, self.letters(state))) > FEW_LETTERS
            self.known.is_open[state] = is_wide and self._recurs_or_is_huge(state)
        return self.known.is_open[state]

    def _recurs_or_is_huge(self, start: int) -> bool:
        waiting, seen, left = [(start, self.letters(start))], set(), self.budget.limits.work * _WORK_PER_CLASS
        while waiting:
            state, symbols = waiting.pop()
            left -= 1 + len(symbols)
            for symbol in symbols:
                if (target := self.after(state, symbol)) == start or left < 0:
                    return True
                if target is not None and target not in seen:
                    seen.add(target)
                    waiting.append((target, self.symbols(target)))
        return False


# Every gloss of a lemma.

_Node = tuple[int, str]
"""A state of the gloss side, and as much of the lemma as the gloss has there."""
_Arcs = dict[_Node, list[tuple[str, _Node]]]


def every_gloss(side: GlossSide, lemma: str, lemma_of: Callable[[str], str]) -> Iterator[Sequence[str]]:
    """Shortest first, by A* search with each node's exact distance from an end. There may be no last."""
    arcs, ends = _restricted_to_lemma(side, lemma, lemma_of)
    distances, order = _distances(arcs, ends), count()
    agenda: list[tuple[int, int, int, _Node, tuple[str, ...]]] = [(0, 0, 0, (side.start, ""), ())]
    while agenda:
        *_, node, gloss = heappop(agenda)
        if distances.get(node) == 0:
            yield gloss
        side.budget.spend(len(arcs[node]))
        for symbol, target in arcs[node]:
            if (left := distances.get(target)) is not None:
                heappush(agenda, (len(gloss) + 1 + left, left, next(order), target, (*gloss, symbol)))


def _restricted_to_lemma(
    side: GlossSide, lemma: str, lemma_of: Callable[[str], str]
) -> tuple[_Arcs, list[_Node]]:
    """The part of the gloss side whose glosses have one lemma, and its final nodes."""
    first_gloss = {(side.start, ""): ""}
    nodes, ends = list(first_gloss), []
    arcs: _Arcs = {}
    for node in nodes:
        state, begun = node
        arcs[node], symbols = [], side.symbols(state)
        letters = set(side.letters(state))
        side.budget.spend(1 + len(symbols))
        for symbol in dict.fromkeys([*lemma[len(begun) : len(begun) + 1], *symbols]):
            gloss = first_gloss[node] + symbol
            so_far = lemma_of(gloss)
            if so_far == begun and symbol in letters and side.begins_open_class(state):
                if begun == lemma:
                    side.budget.cut(SECOND_STEM)
            elif lemma.startswith(so_far) and (following := side.after(state, symbol)) is not None:
                arcs[node].append((symbol, target := (following, so_far)))
                if target not in first_gloss:
                    first_gloss[target] = gloss
                    nodes.append(target)
        if begun == lemma and side.is_final(state):
            ends.append(node)
    return arcs, ends


def _distances(arcs: _Arcs, ends: list[_Node]) -> dict[_Node, int]:
    """For each node that leads to an end, the fewest symbols that it takes."""
    sources: dict[_Node, list[_Node]] = {}
    for node, leaving in arcs.items():
        for _, target in leaving:
            sources.setdefault(target, []).append(node)
    distances, queue = dict.fromkeys(ends, 0), list(ends)
    for node in queue:
        for source in sources.get(node, ()):
            if source not in distances:
                distances[source] = distances[node] + 1
                queue.append(source)
    return distances
