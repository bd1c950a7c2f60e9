"""The trees of a forest, lightest first. The next one is found without listing the rest.

This is the lazy k-best algorithm of Huang and Chiang (2005): a node's next tree differs from one that it
has given already by the next tree of just one part.
"""

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from morphbear.wordgrammar.forest import NOTHING, Derivation, Edge, Forest, Leaf, added_weight


def ranked(edges: Sequence[Edge]) -> Iterator[tuple[float, Derivation]]:
    """Each tree of some edges of one forest, with its weight."""
    if not edges:
        return
    queue = sorted([(edge.weight, number, 0) for number, edge in enumerate(edges)])
    ranking = _Ranking(edges[0].forest)
    while queue:
        weight, number, rank = heappop(queue)
        edge = edges[number]
        yield weight, ranking.derivation(edge.node, rank)
        if rank + 1 < edge.count:
            heappush(queue, (ranking.tree(edge.node, rank + 1)[0], number, rank + 1))


_Tree = tuple[float, int, int, int]
"""Its weight, which of the node's ways it has, and which tree of each of the two parts."""


class _Progress:
    """The trees that one node has given, and those that may come next."""

    def __init__(self, forest: Forest, node: int) -> None:
        self.ways = forest.ways(node)
        self.added = added = added_weight(forest.labels[node])
        weights = forest.weights
        self.queue: list[_Tree] = [
            (weights[one] + weights[other] + added, way, 0, 0) for way, (one, other) in enumerate(self.ways)
        ]
        self.given = [self.queue.pop(forest.best_way(node))]
        self.queue.sort()


class _Ranking:
    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._progress: dict[int, _Progress] = {}

    def tree(self, node: int, rank: int) -> _Tree:
        """The node must have some way, and more trees than `rank`."""
        progress = self._progress.get(node) or self._progress.setdefault(node, _Progress(self._forest, node))
        counts = self._forest.counts
        while len(progress.given) <= rank:
            _, way, first, second = progress.given[-1]
            one, other = progress.ways[way]
            # The first part moves on only while the second is at its first tree, so no tree is met twice.
            later = [(first + 1, 0)] * (second == 0 and first + 1 < counts[one])
            later += [(first, second + 1)] * (second + 1 < counts[other])
            for first, second in later:
                weight = self._weight(one, first) + self._weight(other, second) + progress.added
                heappush(progress.queue, (weight, way, first, second))
            progress.given.append(heappop(progress.queue))
        return progress.given[rank]

    def _weight(self, node: int, rank: int) -> float:
        return self.tree(node, rank)[0] if rank else self._forest.weights[node]

    def _parts(self, node: int, rank: int) -> tuple[int, int, int, int]:
        """The two parts of one of a node's trees, and the rank of each. With no way, they are `NOTHING`."""
        if rank:
            _, way, first, second = self.tree(node, rank)
            return *self._progress[node].ways[way], first, second
        ways = self._forest.ways(node)
        return *(ways[self._forest.best_way(node)] if ways else (NOTHING, NOTHING)), 0, 0

    def derivation(self, node: int, rank: int) -> Derivation:
        if not rank:
            return self._forest.lightest(node)
        labels = self._forest.labels
        before, _, rank, _ = self._parts(node, rank)
        end = labels[before]
        if isinstance(end, Leaf):
            return Derivation(labels[node], None, (), end.token)
        daughters, positions = [], []
        while (parts := self._parts(before, rank))[0] != NOTHING:
            before, last, rank, last_rank = parts
            daughters.append(self.derivation(last, last_rank))
            positions.append(labels[before])
        return Derivation(labels[node], end.plain_rule(positions[::-1]), tuple(daughters[::-1]))
