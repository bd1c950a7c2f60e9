# cython: annotation_typing=False, infer_types=True
"""The chart parser: bottom-up, over a lattice of morphemes or of words.

It fills the spans in the order of CKY. What a span holds is a `Cell`, which is looked up in the tables of
`cells` by what its split points make. The packed forest is then built from the top down, and only where it is
asked for.

Bear's left-to-right scheme is the case where an empty edge `[cat: empty]` stands at the start, and each rule
takes what has been built so far and the next morpheme.
"""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from morphbear.features.dag import Dag
from morphbear.lexicon.entries import END
from morphbear.limits import Budget
from morphbear.relations.containers import Ints, Table
from morphbear.support.memory import Memory
from morphbear.wordgrammar.adjacency import OPEN
from morphbear.wordgrammar.cells import Advance as Advance
from morphbear.wordgrammar.cells import Cell, Cells, Parts, Vertex
from morphbear.wordgrammar.forest import NOTHING, Derivation, Edge, Forest, Leaf, lowest_first
from morphbear.wordgrammar.items import Constituent, Item, Items
from morphbear.wordgrammar.positions import Position
from morphbear.wordgrammar.rules import EMPTY_CATEGORY

Span = int
"""A stretch of one chart's input that has some edge, by its number."""

_AT_END: frozenset[str] = frozenset([END])
_NO_CATEGORIES: frozenset[str] = frozenset()
_CYCLE = "some rules can apply to their own result without end, so those trees are left out"
_WORK_AT_ONCE = 256
_FOREST_DEPTH = 200
"""The forest is built by recursion. At this depth it stops, builds the deeper part, and starts again."""


class Leaves:
    """All the readings of one stretch of the input. It remembers its cell for the grammar's next chart."""

    __slots__ = ("all", "categories", "known")

    def __init__(self, leaves: Iterable[Leaf]) -> None:
        self.all = tuple(leaves)
        self.categories: frozenset[str] | None = None
        """What they count as in the look-ahead, once that has been asked."""
        self.known: dict[Vertex, tuple[dict[Constituent, list[Leaf]], Cell]] = {}
        """The edges of a span that has nothing but these leaves, by the vertex at its end."""


Lattice = Mapping[tuple[int, int], Leaves]
"""The leaves between each two vertices. They lead to a higher vertex, or if empty to the same one."""


def lattice_of(arcs: Iterable[tuple[int, int, Dag, Any]]) -> Lattice:
    """Each arc is a start, an end, a dag and a token."""
    leaves: dict[tuple[int, int], list[Leaf]] = {}
    for start, end, dag, token in arcs:
        leaves.setdefault((start, end), []).append(Leaf(dag, token))
    return {span: Leaves(between) for span, between in leaves.items()}


class ChartParser:
    """What the charts of one grammar have in common."""

    def __init__(self, items: Items, advance: Advance | None = None, memory: Memory | None = None) -> None:
        """Every unification goes through `advance`, so a caller that passes its own can relax them."""
        self.items = items
        self.tables = Cells(items, advance, memory or items.memory)
        numbered = [rule.numbered for rule in items.grammar.rules]
        self.has_empty_edge = any(numbered)
        # A named rule may put a prefix before a piece that the numbered rules build.
        self.is_empty_edge_everywhere = any(numbered) and not all(numbered)
        self.empty_edge = Leaf(Dag.of({items.grammar.category_feature: EMPTY_CATEGORY}), None)


class _TooDeep(Exception):
    """Its arguments are the span and the edge whose forest must be built first."""


class Chart:
    """The edges over one lattice."""

    def __init__(
        self,
        parser: ChartParser,
        lattice: Lattice,
        starts: Collection[int],
        budget: Budget,
        fallback_level: int,
        ends: Collection[int] = (),
    ) -> None:
        """Given the `ends`, it looks one leaf ahead, and leaves out much that is in no whole analysis."""
        self.parser = parser
        self._tables = parser.tables
        self._starts = starts
        self._budget = budget
        self._fallback_level = fallback_level
        self._empty: dict[int, Span] = {}
        """The empty span at each vertex. The others that end there have the numbers after it."""
        self._ending: dict[int, dict[int, Span]] = {}
        self._waiting: dict[int, list[Span]] = {}
        """The spans that have active edges, by their end."""
        self.leaves: dict[Span, dict[Constituent, list[Leaf]]] = {}
        self.cells: list[Any] = []
        """The `Cell` of each span. The next five arrays are by span too."""
        self._span_starts, self._span_ends = Ints(), Ints()
        self._active_sets, self._kernels, self._last_splits = Ints(), Ints(), Ints()
        self._latest = Ints()
        """By vertex, the newest span that starts there."""
        self._splits = Ints()
        """Four numbers for each split point at which something combines.

        They are its two halves, their combination, and the place of the span's next split point. The last
        leads back to the first.
        """
        self._has_empty_items = False
        self._forest = Forest()
        self.leaf_nodes: dict[int, int] = {}
        """The forest's leaves so far, each with the vertex at which it starts."""
        self._nodes = Table()
        """The forest's node for an edge over a span."""
        self._stack = Ints()
        """The ways of the nodes that are being built."""
        self._unspent = 0
        self._parse(lattice, ends)

    # Filling the spans.

    def _parse(self, lattice: Lattice, ends: Collection[int]) -> None:
        parser = self.parser
        arriving: dict[int, dict[int, Leaves]] = {start: {} for start in self._starts}
        departures = set()
        for (start, end), leaves in lattice.items():
            if start not in arriving:
                arriving[start] = {}
            arriving.setdefault(end, {})[start] = leaves
            departures.add(start)
        upcoming = self._upcoming(lattice, ends) if ends else None
        has_empty_edges = parser.items.has_empty_rules or parser.has_empty_edge
        work = 0
        # In a sentence, all the vertices but the last are usually alike.
        plain: Vertex | None = None
        for end in sorted(arriving):
            while self._latest.size() <= end:
                self._latest.push(0)
            empty = self._empty_span(end, arriving[end].pop(end, None))
            coming = None if upcoming is None else upcoming.get(end, _NO_CATEGORIES)
            is_last = end not in departures and not has_empty_edges
            if empty in self.leaves or coming is not None or is_last:
                kernel = tuple(self.leaves.get(empty, ()))
                vertex = self._tables.vertex(kernel, self._fallback_level, coming, is_last, self._budget)
            else:
                vertex = plain = plain or self._tables.vertex(
                    (), self._fallback_level, None, False, self._budget
                )
            self.cells[empty] = vertex.cell
            self._has_empty_items |= vertex.cell.active.number > 0
            work += self._fill(end, vertex, arriving[end])
            if work >= _WORK_AT_ONCE:
                self._budget.spend(work // 16)
                work = 0

    def _upcoming(self, lattice: Lattice, ends: Collection[int]) -> dict[int, frozenset[str]]:
        upcoming = dict.fromkeys(ends, _AT_END)
        for (start, _), leaves in lattice.items():
            if leaves.categories is None:
                feature, named = self.parser.items.grammar.category_feature, self._tables.named_categories
                names = [name for leaf in leaves.all for name in leaf.dag.options(feature) or [OPEN]]
                leaves.categories = frozenset([name if name in named else OPEN for name in names])
            upcoming[start] = upcoming[start] | leaves.categories if start in upcoming else leaves.categories
        return upcoming

    def _grouped(self, leaves: Leaves) -> dict[Constituent, list[Leaf]]:
        grouped: dict[Constituent, list[Leaf]] = {}
        for leaf in leaves.all:
            for constituent in self.parser.items.constituents(leaf.dag, False, False, False):
                grouped.setdefault(constituent, []).append(leaf)
        return grouped

    def _new_span(self, start: int, end: int) -> Span:
        self._span_starts.push(start)
        self._span_ends.push(end)
        self._active_sets.push(0)
        self._kernels.push(0)
        self._last_splits.push(-1)
        self._latest.data[start] = span = len(self.cells)
        self.cells.append(None)
        return span

    def _empty_span(self, at: int, loops: Leaves | None) -> Span:
        parser = self.parser
        span = self._empty[at] = self._new_span(at, at)
        if loops is not None:
            self.leaves[span] = self._grouped(loops)
        if parser.is_empty_edge_everywhere or (parser.has_empty_edge and at in self._starts):
            edge = parser.items.constituent(parser.empty_edge.dag, False, True, False)
            self.leaves.setdefault(span, {})[edge] = [parser.empty_edge]
        return span

    def _fill(self, end: int, vertex: Vertex, arriving: dict[int, Leaves]) -> int:
        """Find all the spans that end at one vertex, the shortest first, and say how much work that was."""
        tables, budget, cells = self._tables, self._budget, self.cells
        unions, splits, last_splits = tables.unions, self._splits, self._last_splits
        active_sets, kernels, latest = self._active_sets, self._kernels, self._latest
        earliest = len(cells)
        waiting = self._waiting[end] = []
        for start in arriving:
            self._new_span(start, end)
        first_joined = len(cells)
        work, start, filled = 0, end, earliest
        while filled < len(cells):
            start -= 1
            span = latest.data[start]
            if span < earliest:
                continue
            filled += 1
            if span < first_joined:
                cell = self._cell_with_leaves(span, cells[self._empty[start]], arriving[start], vertex)
            elif self._has_empty_items or (number := vertex.cells.get(kernels.data[span], -1)) < 0:
                before = cells[self._empty[start]]
                cell = tables.cell(kernels.data[span], before.active, vertex, budget)
            else:
                cell = tables.numbered[number]
            cells[span] = cell
            if cell.cut_short is not None:
                budget.cut(cell.cut_short)
            if cell.active.number:
                active_sets.data[span] = cell.active.number
                waiting.append(span)
            work += 4
            if not cell.builds:
                continue
            lefts, combinations = self._waiting[start], cell.passive.combinations
            work += len(lefts)
            for left in lefts:
                combination = combinations.get(active_sets.data[left], -1)
                if combination == 0:
                    continue
                if combination < 0:
                    before = cells[left]
                    combination = tables.new_combination(before.active, cell.passive, vertex, budget)
                    if combination == 0:
                        continue
                first = self._span_starts.data[left]
                whole = latest.data[first]
                if whole < earliest:
                    whole = self._new_span(first, end)
                previous, split = last_splits.data[whole], splits.size()
                last_splits.data[whole] = split
                if previous < 0:
                    splits.push4(left, span, combination, split)
                else:
                    splits.push4(left, span, combination, splits.data[previous + 3])
                    splits.data[previous + 3] = split
                kernel = kernels.data[whole]
                larger = unions.get(kernel << 32 | combination, 0) or tables.new_union(kernel, combination)
                kernels.data[whole] = larger
        if vertex.cell.cut_short is not None:
            budget.cut(vertex.cell.cut_short)
        return work

    def _cell_with_leaves(self, span: Span, before: Cell, leaves: Leaves, vertex: Vertex) -> Cell:
        """A span that depends on nothing but its leaves is remembered with them."""
        tables, kernel = self._tables, self._kernels.data[span]
        is_alone = kernel == 0 and not before.builds
        known = leaves.known.get(vertex) if is_alone else None
        if known is None:
            grouped = self._grouped(leaves)
            known = (
                grouped,
                tables.cell(tables.with_leaves(grouped, kernel), before.active, vertex, self._budget),
            )
            if is_alone:
                leaves.known[vertex] = known
                tables.memory.size += 0.5
        self.leaves[span] = known[0]
        return known[1]

    # What it holds.

    def span(self, start: int, end: int) -> Span | None:
        return self.ending_at(end).get(start)

    def vertices(self) -> list[int]:
        return list(self._empty)

    def ending_at(self, end: int) -> dict[int, Span]:
        """The spans that end at a vertex, by their start. The empty one is the last."""
        if end not in self._ending:
            spans = self._ending[end] = {}
            if end in self._empty:
                span = self._empty[end] + 1
                while span < len(self.cells) and self._span_ends.data[span] == end:
                    spans[self._span_starts.data[span]] = span
                    span += 1
                spans[end] = self._empty[end]
        return self._ending[end]

    def unary_items(self, daughter: Constituent) -> list[Item]:
        """The complete items of which a constituent is the only daughter, in the order of the rules."""
        vertex = self._tables.vertex((), self._fallback_level, None, True, self._budget)
        return [
            step.made for step in self._tables.begun(daughter, vertex, self._budget) if step.made.is_complete
        ]

    def roots(self, ends: Collection[int]) -> list[tuple[Span, Constituent]]:
        """The passive edges over the whole input that fit the start symbol."""
        symbols = self.parser.items.grammar.start
        spans = [self.span(start, end) for end in ends for start in self._starts]
        return [
            (span, root)
            for span in spans
            if span is not None
            for root in self.cells[span].builds
            if (root.category in symbols if symbols else root.is_anchored and root.is_built)
        ]

    def analyses(self, ends: Collection[int]) -> list[Edge]:
        """The forests of the `roots`."""
        return lowest_first([self.forest(span, root) for span, root in self.roots(ends)])

    # Building the forest.

    def forest(self, span: Span, constituent: Constituent) -> Edge:
        return Edge(self._forest, self._node(span, constituent))

    def daughters(self, span: Span, item: Item) -> tuple[tuple[Position, ...], tuple[Derivation, ...]]:
        """One sequence of daughters that an item has over a span, with the position before each."""
        return next(self._forest.daughters(self._node(span, item)))

    def _node(self, span: Span, edge: Item | Constituent) -> int:
        goals = [(span, edge)]
        while True:
            span, edge = goals[-1]
            try:
                if isinstance(edge, Constituent):
                    node = self._passive_node(span, edge, 0)
                else:
                    node = self._active_node(span, edge, 0)
            except _TooDeep as deeper:
                self._stack.clear()
                goals.append((deeper.args[0], deeper.args[1]))
                continue
            goals.pop()
            if not goals:
                return node

    def _passive_node(self, span: Span, constituent: Constituent, depth: int) -> int:
        key = constituent.number << 32 | span
        node = self._nodes.get(key, 0)
        if node:
            return node
        cell, stack = self.cells[span], self._stack
        if cell.cyclic and constituent in cell.cyclic:
            self._budget.cut(_CYCLE)
        forest, builds = self._forest, cell.builds[constituent]
        if len(builds) == 1:
            node = forest.add_one(
                constituent.dag, 0.0, self._active_node(span, builds[0], depth + 1), NOTHING
            )
        elif not builds and len(leaves := self.leaves[span][constituent]) == 1:
            node = forest.add_one(constituent.dag, 0.0, self._leaf_node(span, leaves[0]), NOTHING)
        else:
            start = stack.size()
            for leaf in () if builds else self.leaves[span][constituent]:
                stack.push2(self._leaf_node(span, leaf), NOTHING)
            for item in builds:
                stack.push2(self._active_node(span, item, depth + 1), NOTHING)
            node = forest.add(constituent.dag, 0.0, stack, start)
        self._nodes.put(key, node)
        return node

    def _leaf_node(self, span: Span, leaf: Leaf) -> int:
        node = self._forest.append(leaf, 1, leaf[2], -1)
        self.leaf_nodes[node] = self._span_starts.data[span]
        return node

    def _active_node(self, span: Span, item: Item, depth: int) -> int:
        """An item with no daughters has one node, wherever it stands."""
        key = item.number << 32 | (0 if item.is_initial else span)
        node = self._nodes.get(key, 0)
        if node:
            return node
        if depth > _FOREST_DEPTH:
            raise _TooDeep(span, item)
        cell = self.cells[span]
        if item.is_initial:
            node = self._forest.append(item.position, 1, item.weight, -1)
        elif (
            not (cell.cyclic or cell.extended or item in cell.kernel)
            and len(parts := cell.started[item]) == 1
        ):
            earlier, daughter = parts[0]
            left = span if earlier.is_initial else self._empty[self._span_starts.data[span]]
            before = self._active_node(left, earlier, depth + 1)
            last = self._passive_node(span, daughter, depth + 1)
            node = self._forest.add_one(item.position, item.weight, before, last)
        else:
            start = self._stack.size()
            self._stack_ways(span, item, start, depth)
            node = self._forest.add(item.position, item.weight, self._stack, start)
        self._nodes.put(key, node)
        return node

    def _stack_ways(self, span: Span, item: Item, start: int, depth: int) -> None:
        cell, splits = self.cells[span], self._splits
        if cell.cyclic and item in cell.cyclic:
            self._budget.cut(_CYCLE)
        last = split = self._last_splits.data[span] if item in cell.kernel else -1
        while split >= 0:
            split = splits.data[split + 3]
            made = self._tables.combinations[splits.data[split + 2]]
            if item in made:
                self._stack_parts(made[item], splits.data[split], splits.data[split + 1], depth)
            if split == last:
                break
        if last >= 0 and (ways := (self._stack.size() - start) // 2) > 2:
            self._unspent += ways
            if self._unspent >= _WORK_AT_ONCE:
                self._budget.spend(self._unspent)
                self._unspent = 0
        if item in cell.started:
            self._stack_parts(cell.started[item], self._empty[self._span_starts.data[span]], span, depth)
        if cell.extended and item in cell.extended:
            self._stack_parts(cell.extended[item], span, self._empty[self._span_ends.data[span]], depth)

    def _stack_parts(self, parts: Parts, left: Span, right: Span, depth: int) -> None:
        for item, daughter in parts:
            before = self._active_node(left, item, depth + 1)
            self._stack.push2(before, self._passive_node(right, daughter, depth + 1))
