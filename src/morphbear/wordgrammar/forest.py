# cython: annotation_typing=False, infer_types=True
"""The packed forest that a chart leaves. It has no cycle, so its trees can be counted without being built.

It is a table of numbered nodes. Each has a label, and a list of the ways to build it from two earlier nodes.

    node            label           each way
    leaf            its `Leaf`      there is none
    passive edge    its dag         a leaf or a complete active edge, and `NOTHING`
    active edge     its `Position`  the active edge before the last daughter, and that daughter

An active edge with no daughter has no way. A node is counted and weighed as it is added.
Nodes are not objects, since Python's cycle collector would then take most of a long sentence's time.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from morphbear.features.dag import DEEPEST, Dag
from morphbear.relations.containers import Ints
from morphbear.wordgrammar.positions import Position
from morphbear.wordgrammar.rules import Rule

NOTHING = 0
"""A node that has one tree, with no weight."""


class Leaf(NamedTuple):
    """One reading of a morpheme or a word. The chart does not look at `token`."""

    dag: Dag
    token: Any
    weight: float = 0.0


class Derivation(NamedTuple):
    """One tree, with each dag as it was built from below. A leaf has a token, and the rest a plain rule."""

    dag: Dag
    rule: Rule | None
    daughters: tuple["Derivation", ...]
    token: Any = None

    def nodes(self) -> Iterator["Derivation"]:
        """Mothers first, and from left to right."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += node.daughters[::-1]

    def tokens(self) -> Iterator[Any]:
        return (node.token for node in self.nodes() if node.token is not None)


_new_tuple = tuple.__new__
"""It makes a `Derivation` in half the time that the class's own constructor takes."""


class Forest:
    __slots__ = ("_best", "_ends", "_heights", "_ways", "counts", "labels", "weights")

    def __init__(self) -> None:
        self.labels: list[Any] = []
        self.counts: list[int] = []
        """How many trees each node has."""
        self.weights: list[float] = []
        """That of each node's lightest tree."""
        self._heights: list[int] = []
        """Those that have been asked for, and those of all the nodes before them."""
        self._ways = Ints()
        """Those of all the nodes in order, each as two numbers."""
        self._ends = Ints()
        """Where in that array a node's ways end."""
        self._best = Ints()
        """Where the way of its lightest tree is, or -1 if it has no way."""
        self.append(None, 1, 0.0, -1)

    def append(self, label: object, count: int, weight: float, best: int) -> int:
        """A new node that is weighed already."""
        node = len(self.labels)
        self.labels.append(label)
        self.counts.append(count)
        self.weights.append(weight)
        self._ends.push(self._ways.size())
        self._best.push(best)
        return node

    def add(self, label: Dag | Position, added: float, stack: Ints, start: int) -> int:
        """A new edge, whose ways are taken off a stack from `start` on. `added` is a rule's weight."""
        ways, counts, weights = self._ways, self.counts, self.weights
        first = ways.size()
        ways.copy_from(stack, start)
        count, least, best = 1, 0.0, -1
        for way in range(first, ways.size(), 2):
            one, other = ways.data[way], ways.data[way + 1]
            trees = counts[one] * counts[other] if other else counts[one]
            weight = weights[one]
            weight += weights[other]
            if best < 0:
                count, least, best = trees, weight, way
                continue
            count += trees
            if weight < least:
                least, best = weight, way
        return self.append(label, count, least + added, best)

    def add_one(self, label: Dag | Position, added: float, one: int, other: int) -> int:
        """The same as `add`, for an edge that has just one way. Most have."""
        ways, counts, weights = self._ways, self.counts, self.weights
        way = ways.size()
        ways.push(one)
        ways.push(other)
        weight = weights[one]
        weight += weights[other]
        # These lines are `append`, whose call would take a third of the time in Python.
        self.labels.append(label)
        counts.append(counts[one] * counts[other] if other else counts[one])
        weights.append(weight + added)
        self._ends.push(way + 2)
        self._best.push(way)
        return len(counts) - 1

    def reweigh(self, leaves: dict[int, Leaf]) -> None:
        """Put other leaves in the place of some, and find each node's lightest tree again."""
        ways, ends, best = self._ways, self._ends, self._best
        labels, weights = self.labels, self.weights
        for leaf_node, leaf in leaves.items():
            labels[leaf_node], weights[leaf_node] = leaf, leaf.weight
        for node in range(min(leaves, default=len(labels)), len(labels)):
            least = 0.0
            for way in range(ends.data[node - 1], ends.data[node], 2):
                weight = weights[ways.data[way]]
                weight += weights[ways.data[way + 1]]
                if way == ends.data[node - 1] or weight < least:
                    least, best.data[node] = weight, way
            if best.data[node] >= 0:
                weights[node] = least + added_weight(labels[node])

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, ([(self.labels[node], self.ways(node)) for node in range(1, len(self.labels))],)

    def ways(self, node: int) -> list[tuple[int, int]]:
        start, ways = self._ends.data[node - 1] if node else 0, self._ways
        return [(ways.data[way], ways.data[way + 1]) for way in range(start, self._ends.data[node], 2)]

    def best_way(self, node: int) -> int:
        """Which of its ways a node's lightest tree has. It must have some."""
        return (self._best.data[node] - self._ends.data[node - 1]) // 2

    def height(self, node: int) -> int:
        """That of its lowest tree, if the daughters of each node are joined one at a time from the left."""
        heights, ways, ends = self._heights, self._ways, self._ends
        if node >= len(heights):
            # Another thread may be reading the list, so a new one takes its place.
            heights = heights[:] or [-1]
            for each in range(len(heights), len(self.labels)):
                lowest = -1 if type(self.labels[each]) is Leaf else 0
                for way in range(ends.data[each - 1], ends.data[each], 2):
                    height = max(heights[ways.data[way]], heights[ways.data[way + 1]]) + 1
                    if way == ends.data[each - 1] or height < lowest:
                        lowest = height
                heights.append(lowest)
            self._heights = heights
        return heights[node]

    def lightest(self, node: int, depth: int = 0) -> Derivation:
        labels, ways, best = self.labels, self._ways, self._best
        before = ways.data[best.data[node]]
        end = labels[before]
        if type(end) is Leaf:
            return _new_tuple(Derivation, (labels[node], None, (), end[1]))
        if depth > DEEPEST:
            raise RecursionError("this tree is too deep")
        daughters, positions = [], []
        while (way := best.data[before]) >= 0:
            before = ways.data[way]
            daughters.append(self.lightest(ways.data[way + 1], depth + 1))
            positions.append(labels[before])
        daughters.reverse()
        rule = end.rule
        if rule.follow:
            rule = end.plain_rule(positions[::-1])
        return _new_tuple(Derivation, (labels[node], rule, tuple(daughters), None))

    def derivations(self, node: int, depth: int = 0) -> Iterator[Derivation]:
        """Every tree of a passive edge. Lower ones come first, so *un-lock-able* branches right first."""
        dag = self.labels[node]
        for part, _ in self._lowest_ways_first(node):
            end = self.labels[part]
            if type(end) is Leaf:
                yield Derivation(dag, None, (), end.token)
                continue
            for positions, daughters in self.daughters(part, depth + 1):
                yield Derivation(dag, end.plain_rule(positions), daughters)

    def daughters(
        self, node: int, depth: int = 0
    ) -> Iterator[tuple[tuple[Position, ...], tuple[Derivation, ...]]]:
        """Each sequence of daughters of an active edge, with the position before each daughter."""
        if depth > DEEPEST:
            raise RecursionError("this tree is too deep")
        if self._best.data[node] < 0:
            yield (), ()
        for before, last in self._lowest_ways_first(node):
            is_first = self._best.data[before] < 0
            for positions, earlier in [((), ())] if is_first else self.daughters(before, depth + 1):
                for daughter in self.derivations(last, depth + 1):
                    yield (*positions, self.labels[before]), (*earlier, daughter)

    def _lowest_ways_first(self, node: int) -> list[tuple[int, int]]:
        """Of an active edge's ways that are equally low, the one with the longest last daughter is first."""
        ways = self.ways(node)
        if len(ways) < 2:
            return ways
        return sorted(ways[::-1] if type(self.labels[node]) is Position else ways, key=self._height_of_way)

    def _height_of_way(self, way: tuple[int, int]) -> int:
        return max(self.height(way[0]), self.height(way[1]))


def added_weight(label: object) -> float:
    """What a node adds to the weights of its parts."""
    if isinstance(label, Position):
        return label.rule.weight if label.is_complete else 0.0
    return label.weight if isinstance(label, Leaf) else 0.0


def _restored(nodes: list[tuple[Any, list[tuple[int, int]]]]) -> Forest:
    forest, stack = Forest(), Ints()
    for label, ways in nodes:
        for one, other in ways:
            stack.push2(one, other)
        if type(label) is Leaf:
            forest.append(label, 1, label.weight, -1)
        else:
            forest.add(label, added_weight(label), stack, 0)
    return forest


class Edge:
    """A passive edge of a forest: a constituent over a span, with every way to build it."""

    __slots__ = ("count", "dag", "forest", "node", "weight")

    def __init__(self, forest: Forest, node: int) -> None:
        self.forest = forest
        self.node = node
        self.dag: Dag = forest.labels[node]
        self.count = forest.counts[node]
        self.weight = forest.weights[node]

    def __reduce__(self) -> tuple[Any, ...]:
        return Edge, (self.forest, self.node)

    def lightest(self) -> Derivation:
        return self.forest.lightest(self.node)

    def derivations(self) -> Iterator[Derivation]:
        return self.forest.derivations(self.node)


def builds(edge: Edge) -> Iterator[tuple[Rule, list[Edge]]]:
    """Each rule that builds an edge, with each sequence of daughters."""
    forest = edge.forest
    for part, _ in forest.ways(edge.node):
        end = forest.labels[part]
        waiting: list[tuple[int, list[Position], list[Edge]]] = [] if type(end) is Leaf else [(part, [], [])]
        while waiting:
            node, positions, daughters = waiting.pop()
            if not forest.ways(node):
                yield end.plain_rule(tuple(positions)), daughters
            for before, last in forest.ways(node):
                waiting.append(
                    (before, [forest.labels[before], *positions], [Edge(forest, last), *daughters])
                )


def lowest_first(edges: list[Edge]) -> list[Edge]:
    return sorted(edges, key=_height) if len(edges) > 1 else edges


def _height(edge: Edge) -> int:
    return edge.forest.height(edge.node)
