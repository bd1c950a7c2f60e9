"""The trees of a forest, lightest first. The next one is found without listing the rest.

This is the lazy k-best algorithm of Huang and Chiang (2005): a node's next tree differs from one that it
has given already by the next tree of just one part.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from morphbear.wordgrammar.forest import Derivation, Edge, Partial

_Node = Edge | Partial


class Packed(NamedTuple):
    """A weighed edge, which need not be built for the sake of its first tree."""

    weight: float
    trees: int
    lightest: Callable[[], Derivation]
    edge: Callable[[], Edge]

    @classmethod
    def of(cls, edge: Edge) -> "Packed":
        _weigh(edge)
        return cls(edge.weight, edge.count, lambda: lightest(edge), lambda: edge)


def _weigh(edge: Edge) -> None:
    """Count and weigh all that an edge is built of."""
    waiting: list[_Node] = [edge]
    while waiting:
        node = waiting[-1]
        if missing := [] if node.count else [part for part in node.parts() if not part.count]:
            waiting += missing
        elif not waiting.pop().count:
            node.weigh()


def lightest(edge: Edge) -> Derivation:
    if edge.best < len(edge.leaves):
        return Derivation(edge.dag, None, (), edge.leaves[edge.best].token)
    whole = edge.builds[edge.best - len(edge.leaves)]
    partial: Partial | None = whole
    daughters = []
    while partial and partial.ways:
        partial, last = partial.ways[partial.best]
        daughters.append(lightest(last))
    return Derivation(edge.dag, whole.item.rule, tuple(daughters[::-1]))


def ranked(edges: Sequence[Packed]) -> Iterator[tuple[float, Derivation]]:
    """Each tree of some edges, with its weight."""
    queue = sorted([(edge.weight, number, 0) for number, edge in enumerate(edges)])
    ranking = _Ranking()
    while queue:
        weight, number, rank = heappop(queue)
        own = edges[number]
        yield weight, ranking.derivation(own.edge(), rank) if rank else own.lightest()
        if rank + 1 < own.trees:
            heappush(queue, (ranking.tree(own.edge(), rank + 1).weight, number, rank + 1))


class _Tree(NamedTuple):
    weight: float
    way: int
    ranks: tuple[int, ...]
    """Which tree of each part it has."""


def _ways(node: _Node) -> list[tuple[float, tuple[_Node, ...]]]:
    """The weight that each way adds, and its parts."""
    if isinstance(node, Partial):
        return [(0.0, (before, edge) if before else (edge,)) for before, edge in node.ways] or [(0.0, ())]
    built = [(partial.item.rule.weight, (partial,)) for partial in node.builds]
    return [*((leaf.weight, ()) for leaf in node.leaves), *built]


class _Progress:
    """The trees that one node has given, and those that may come next."""

    def __init__(self, node: _Node) -> None:
        self.ways = _ways(node)
        self.queue = [
            _Tree(own + sum(part.weight for part in parts), way, (0,) * len(parts))
            for way, (own, parts) in enumerate(self.ways)
        ]
        self.given = [self.queue.pop(node.best)]
        self.queue.sort()


class _Ranking:
    def __init__(self) -> None:
        self._progress: dict[_Node, _Progress] = {}

    def tree(self, node: _Node, rank: int) -> _Tree:
        """The node must have more trees than `rank`."""
        own = self._progress.get(node) or self._progress.setdefault(node, _Progress(node))
        while len(own.given) <= rank:
            _, way, ranks = own.given[-1]
            added, parts = own.ways[way]
            # An earlier part moves on only while the later one is at its first, so no tree is met twice.
            for place, part in enumerate(parts):
                if ranks[place] + 1 < part.count and not any(ranks[place + 1 :]):
                    later = (*ranks[:place], ranks[place] + 1, *ranks[place + 1 :])
                    weights = [self.tree(*pair).weight for pair in zip(parts, later, strict=True)]
                    heappush(own.queue, _Tree(added + sum(weights), way, later))
            own.given.append(heappop(own.queue))
        return own.given[rank]

    def derivation(self, edge: Edge, rank: int) -> Derivation:
        if not rank:
            return lightest(edge)
        _, way, ranks = self.tree(edge, rank)
        if way < len(edge.leaves):
            return Derivation(edge.dag, None, (), edge.leaves[way].token)
        whole = edge.builds[way - len(edge.leaves)]
        partial: Partial | None = whole
        daughters = []
        while partial and partial.ways:
            _, way, ranks = self.tree(partial, ranks[0])
            partial, last = partial.ways[way]
            daughters.append(self.derivation(last, ranks[-1]))
        return Derivation(edge.dag, whole.item.rule, tuple(daughters[::-1]))
