# cython: annotation_typing=False, infer_types=True
"""What a span of the chart holds, apart from where that span is.

A span's edges are found in two stages.

1. At each split point, the active edges on the left are combined with the passive edges on the right. The
   items that this makes, with any leaves, are the span's *kernel*, as in LR parsing.
2. The kernel is closed under the steps that take in no more input: a passive edge becomes the first daughter
   of a rule, a complete rule builds its mother, and an empty constituent at either end becomes a daughter.

Both stages depend only on which edges go in. So each is done once for a *set* of edges, and serves every
later word or sentence that has the like. The sets are numbered, and tables of integers hold the results:

    active set, passive set  ->  combination      `PassiveSet.combinations`
    kernel, combination      ->  larger kernel    `Cells.unions`
    kernel, at a vertex      ->  cell             `Vertex.cells`

`chart` only reads those tables, and calls this module for an entry that is missing. Threads may share
them, so nothing is put in a table before it is whole.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import TYPE_CHECKING, Any

from morphbear.features.dag import Dag, Disjunction
from morphbear.limits import Budget, Limits
from morphbear.relations.containers import Table
from morphbear.support.memory import Memory
from morphbear.wordgrammar.adjacency import OPEN, Adjacency
from morphbear.wordgrammar.items import Constituent, Item, Items
from morphbear.wordgrammar.positions import Position

if TYPE_CHECKING:
    import cython
else:
    from morphbear.support import directives as cython

Advance = Callable[[Item, Constituent, Budget], Sequence[Item]]
Parts = tuple[tuple[Item, Constituent], ...]
"""The ways to make one item, each from an earlier item and a daughter."""

_GROWTH = "some rules go on building new structures over the same stretch"
_GROWN_PER_LINK = 50
"""Several growing rules branch, so a span may have only this many of their edges per unit of `chain`."""


@cython.no_gc
@cython.cclass
class Step:
    """An item, and one way to make it. The cells where it is the only way share these `parts`."""

    __slots__ = ("made", "parts")

    def __init__(self, made: Item, parts: Parts) -> None:
        self.made = made
        self.parts = parts


@cython.no_gc
@cython.cclass
class ActiveSet:
    """The active edges of a cell, by the category that each wants. Cells with the same ones share it."""

    __slots__ = ("_by_category", "items", "number")

    def __init__(self, items: tuple[Item, ...], number: int) -> None:
        self.items = items
        self.number = number
        """It is 0 if there are none."""
        self._by_category: dict[str | None, list[Item]] = {}
        self._index()

    def _index(self) -> None:
        groups = self._by_category
        for item in self.items:
            if item.wants in groups:
                groups[item.wants].append(item)
            else:
                groups[item.wants] = [item]

    def wanting(self, category: str | None) -> Sequence[Item]:
        """Those that could take a daughter of this category, or of an unknown one."""
        groups = self._by_category
        if category is not None and None not in groups:
            return groups.get(category, ())
        found: list[Item] = []
        for wanted, group in groups.items():
            if wanted is None or category is None or wanted == category:
                found += group
        return found


@cython.no_gc
@cython.cclass
class PassiveSet:
    """The passive edges of a cell, by category. Cells with the same ones and `Vertex` share it."""

    __slots__ = ("by_category", "combinations")

    def __init__(self, constituents: Iterable[Constituent]) -> None:
        self.by_category: dict[str | None, list[Constituent]] = {}
        for constituent in constituents:
            self.by_category.setdefault(constituent.category, []).append(constituent)
        self.combinations = Table()
        """What it makes with each active set on its left. Combination 0 makes nothing."""


def _by_item(steps: list[Step]) -> dict[Item, Parts]:
    made: dict[Item, Parts] = {}
    for step in steps:
        made[step.made] = made[step.made] + step.parts if step.made in made else step.parts
    return made


@cython.no_gc
@cython.cclass
class Cell:
    """The edges of a span, and how those that the second stage adds are made."""

    __slots__ = ("active", "builds", "cut_short", "cyclic", "extended", "kernel", "passive", "started")

    active: ActiveSet
    passive: PassiveSet

    def __init__(self, kernel: tuple[Item | Constituent, ...]) -> None:
        self.kernel = frozenset(kernel)
        self.builds: dict[Constituent, tuple[Item, ...]] = {}
        """Each passive edge, with the complete items that build it."""
        self.started: dict[Item, Parts] = {}
        """The ways to make an item in which the daughter covers the whole span."""
        self.extended: dict[Item, Parts] = {}
        """Those in which the daughter is empty, and stands at the end of the span."""
        self.cyclic: tuple[Item | Constituent, ...] = ()
        """The edges that could be built from themselves. That way to build them is left out."""
        self.cut_short: str | None = None


class _Agenda:
    """The edges of a cell that is being closed, in the order in which they were found and are used.

    It keeps the cell finite and free of cycles. `at` is always the place of the edge that is being used.
    """

    __slots__ = (
        "_can_extend",
        "_grown",
        "_is_empty",
        "_limits",
        "_parents",
        "_places",
        "active",
        "cell",
        "edges",
    )

    def __init__(self, kernel: tuple[Any, ...], is_empty: bool, can_extend: bool, limits: Limits) -> None:
        """`can_extend` says that there may be empty daughters at the end of the span."""
        self.cell = Cell(kernel)
        self.edges = list(kernel)
        self.active: list[Item] = []
        self._is_empty = is_empty
        self._can_extend = can_extend
        self._limits = limits
        self._places = {edge: place for place, edge in enumerate(kernel)}
        self._parents = [-1] * len(kernel)
        """For each edge, the place of the one whose use first made it."""
        self._grown = 0
        for edge in kernel:
            if isinstance(edge, Constituent):
                self.cell.builds[edge] = ()
            elif not edge.is_complete:
                self.active.append(edge)

    def add_items(self, steps: list[Step], table: dict[Item, Parts], at: int) -> None:
        edges, places = self.edges, self._places
        for step in steps:
            made = step.made
            if not made.is_complete and not self._can_extend:
                # Nothing more is built on it in this span, so it need not wait for its turn.
                earlier = table.setdefault(made, step.parts)
                if earlier is not step.parts:
                    table[made] = earlier + step.parts
                elif made not in places:
                    self.active.append(made)
            elif made not in places:
                table[made] = step.parts
                places[made] = len(edges)
                edges.append(made)
                self._parents.append(at)
                if not made.is_complete:
                    self.active.append(made)
            elif places[made] <= at and self._rest_on(
                [*step.parts[0]] if self._is_empty else [edges[at]], made
            ):
                self.cell.cyclic += (made,)
            else:
                table[made] = table.get(made, ()) + step.parts

    def add_mothers(self, mothers: list[Constituent], item: Item, at: int) -> None:
        builds = self.cell.builds
        for mother in mothers:
            if mother in builds:
                if self._places[mother] < at and self._rest_on([item], mother):
                    self.cell.cyclic += (mother,)
                else:
                    builds[mother] += (item,)
            elif self._parents[at] >= 0 and self._has_grown_too_much(mother, at):
                self.cell.cut_short = self._limits.passed("chain", _GROWTH)
            else:
                builds[mother] = (item,)
                self._places[mother] = len(self.edges)
                self.edges.append(mother)
                self._parents.append(at)

    def _rest_on(self, reached: list[Any], target: Item | Constituent) -> bool:
        """Is `target` one of these edges, or part of some way to build one within the cell?"""
        cell, seen = self.cell, set(reached)
        for edge in reached:
            parts: list[Any] = list(cell.builds.get(edge, ()))
            for item, daughter in cell.started.get(edge, ()):
                parts += [item, daughter] if self._is_empty else [daughter]
            for item, daughter in cell.extended.get(edge, ()):
                parts += [item, daughter] if self._is_empty else [item]
            for part in parts:
                if part not in seen:
                    seen.add(part)
                    reached.append(part)
        return target in seen

    def _has_grown_too_much(self, mother: Constituent, at: int) -> bool:
        chain: list[Any] = [mother]
        while at >= 0:
            chain.append(self.edges[at])
            at = self._parents[at]
        # It takes two edges for each rule, and three rules in a row are common and harmless.
        growth = _growth(chain[::-1]) if len(chain) > 7 else 0
        if growth > 2:
            self._grown += 1
        most = self._limits.chain
        return growth > 0 and (growth >= most or self._grown > most * _GROWN_PER_LINK)


def _growth(chain: list[Any]) -> int:
    """How often, in a chain of edges over one span, a rule applied again and built the largest dag so far.

    A span can have endlessly many edges only if this count has no bound, since there are finitely many rules
    and finitely many dags of each size. So a chain of different rules, or one that shrinks, is never stopped.
    """
    rules = set()
    growth = largest = 0
    is_repeated = False
    for edge in chain:
        if isinstance(edge, Constituent):
            size = _size(edge.dag)
            if size > largest:
                largest = size
                growth += is_repeated
        elif edge.is_complete:
            is_repeated = edge.position.rule in rules
            rules.add(edge.position.rule)
    return growth


def _size(dag: Dag) -> int:
    dags = [dag]
    for inner in dags:
        for node in inner.nodes:
            if isinstance(node, Disjunction):
                dags += node.alternatives
    return sum([len(inner.nodes) for inner in dags])


@cython.no_gc
@cython.cclass
class Vertex:
    """All that a span depends on at its end: the rules in use, what comes next, and the empty edges there."""

    __slots__ = (
        "ahead",
        "allowed",
        "beginning",
        "begun",
        "cell",
        "cells",
        "is_last",
        "level",
        "passive_sets",
        "upcoming",
    )

    cell: Cell
    """That of the empty span."""

    def __init__(
        self, level: int, upcoming: frozenset[str] | None, ahead: Mapping[Any, list[set[str]]], is_last: bool
    ) -> None:
        self.level = level
        self.upcoming = upcoming
        """The categories of the leaves that start here, and `END` if it is final. None is anything."""
        self.ahead = ahead
        self.is_last = is_last
        """Is it sure that no daughter can follow, not even an empty one?"""
        self.allowed: dict[Position, bool] = {}
        self.beginning: dict[str | None, list[Item]] = {}
        """By category, the initial items whose first daughter may end here."""
        self.begun: dict[Constituent, list[Step]] = {}
        """What each constituent that ends here makes of those."""
        self.cells = Table()
        """Those that end here, by the empty active edges at their start and by their kernel."""
        self.passive_sets: dict[tuple[Constituent, ...], PassiveSet] = {}

    def allows(self, position: Position) -> bool:
        """The look-ahead: may the daughter after the dot, or else the complete rule, end here?"""
        allowed = self.allowed.get(position)
        if allowed is None:
            allowed = position.rule.fallback_level <= self.level and (
                not self.is_last or position.may_be_last
            )
            if allowed and self.upcoming is not None:
                ahead = self.ahead[position.rule]
                allowed = not self.upcoming.isdisjoint([name for n in position.numbers for name in ahead[n]])
            self.allowed[position] = allowed
        return allowed


def _appended(values: list[Any], value: object) -> int:
    """Its place in the list, to which other threads may be appending too."""
    earliest = len(values)
    values.append(value)
    return values.index(value, earliest)


class Cells:
    """The tables of one grammar. All that it holds is a cache."""

    def __init__(self, items: Items, advance: Advance | None, memory: Memory) -> None:
        self.items = items
        self._advance = advance
        self.memory = memory
        rules = items.grammar.rules
        self.named_categories = {OPEN, *[n for rule in rules for names in rule.categories for n in names]}
        self._adjacency: dict[int, Adjacency] = {}
        self._vertices: dict[tuple[object, ...], Vertex] = {}
        self._steps: dict[Constituent, dict[Item, tuple[Step, ...]]] = {}
        self._active_sets: dict[tuple[Item, ...], ActiveSet] = {(): ActiveSet((), 0)}
        self._active_numbers = count(1)
        self.combinations: list[dict[Item, Parts]] = [{}]
        """What an active set and the passive set on its right make: each new item, with its parts."""
        self._combination_numbers: dict[tuple[Step, ...], int] = {(): 0}
        self._kernels: list[tuple[Item | Constituent, ...]] = [()]
        self._kernel_numbers: dict[tuple[Item | Constituent, ...], int] = {(): 0}
        self.unions = Table()
        self.numbered: list[Cell] = []

    def vertex(
        self,
        leaves: tuple[Constituent, ...],
        level: int,
        upcoming: frozenset[str] | None,
        is_last: bool,
        budget: Budget,
    ) -> Vertex:
        """The `leaves` are the empty ones that stand there."""
        key = (level, upcoming, is_last, budget.limits.chain, leaves)
        vertex = self._vertices.get(key)
        if vertex is None:
            if upcoming is not None and level not in self._adjacency:
                self._adjacency[level] = Adjacency(self.items.grammar, self.named_categories, level)
            vertex = Vertex(
                level, upcoming, {} if upcoming is None else self._adjacency[level].ahead, is_last
            )
            initial = self.items.initial(budget) if self.items.has_empty_rules else []
            kernel = (*leaves, *[item for item in initial if item.is_complete])
            vertex.cell = self._closure(kernel, None, vertex, budget)
            vertex = self._vertices.setdefault(key, vertex)
            self.memory.size += 1
        return vertex

    def _steps_with(self, item: Item, daughter: Constituent, budget: Budget) -> tuple[Step, ...]:
        """The table of steps: what an item and a constituent make."""
        known = self._steps.get(daughter)
        if known is None:
            known = self._steps.setdefault(daughter, {})
        steps = known.get(item)
        if steps is None:
            following: Sequence[Item]
            if self._advance is None:
                following = self.items.advance(item, daughter, budget)
            else:
                following = self._advance(item, daughter, budget)
            parts = ((item, daughter),)
            steps = known[item] = tuple([Step(made, parts) for made in following]) if following else ()
            self.memory.size += 0.2
        return steps

    def begun(self, daughter: Constituent, vertex: Vertex, budget: Budget) -> list[Step]:
        """The steps that take a constituent as the first daughter of a rule."""
        steps = vertex.begun.get(daughter)
        if steps is None:
            if daughter.category not in vertex.beginning:
                every = self.items.beginning_with(daughter.category, budget)
                vertex.beginning[daughter.category] = [item for item in every if vertex.allows(item.position)]
            steps = []
            for item in vertex.beginning[daughter.category]:
                steps += self._steps_with(item, daughter, budget)
            vertex.begun[daughter] = steps
            self.memory.size += 0.3
        return steps

    def new_combination(self, active: ActiveSet, passive: PassiveSet, vertex: Vertex, budget: Budget) -> int:
        """The first stage, at one split point."""
        steps: list[Step] = []
        is_choosy = vertex.is_last or vertex.upcoming is not None
        for category, daughters in passive.by_category.items():
            for item in active.wanting(category):
                if not is_choosy or vertex.allows(item.position):
                    for daughter in daughters:
                        steps += self._steps_with(item, daughter, budget)
        key = tuple(steps)
        number = self._combination_numbers.get(key)
        size = 0.1
        if number is None:
            number = self._combination_numbers.setdefault(key, _appended(self.combinations, _by_item(steps)))
            size += 0.5 + len(steps) / 8
            budget.spend(len(steps) // 4)
        passive.combinations.put(active.number, number)
        self.memory.size += size
        return number

    def new_union(self, kernel: int, combination: int) -> int:
        """The kernel that has the items of one more split point. Those are often in it already."""
        made = self.combinations[combination]
        larger = self._kernel(tuple(dict.fromkeys(self._kernels[kernel]) | made if kernel else made))
        self.unions.put(kernel << 32 | combination, larger)
        self.memory.size += 0.1
        return larger

    def with_leaves(self, leaves: Iterable[Constituent], kernel: int) -> int:
        return self._kernel((*leaves, *self._kernels[kernel]))

    def _kernel(self, edges: tuple[Item | Constituent, ...]) -> int:
        number = self._kernel_numbers.get(edges)
        if number is None:
            number = self._kernel_numbers.setdefault(edges, _appended(self._kernels, edges))
            self.memory.size += 0.15 + len(edges) / 100
        return number

    def cell(self, kernel: int, before: ActiveSet, vertex: Vertex, budget: Budget) -> Cell:
        """That of a span which ends at the vertex. `before` has the empty active edges at its start."""
        key = before.number << 32 | kernel
        number = vertex.cells.get(key, -1)
        if number < 0:
            number = _appended(self.numbered, self._closure(self._kernels[kernel], before, vertex, budget))
            vertex.cells.put(key, number)
        return self.numbered[number]

    def _closure(
        self, kernel: tuple[Any, ...], before: ActiveSet | None, vertex: Vertex, budget: Budget
    ) -> Cell:
        """The second stage. `before` has the empty active edges at the start, or is None in an empty span."""
        is_empty = before is None
        # In an empty span the empty edges on both sides are its own, so there these two lists grow.
        empty_items = [] if before is None else list(before.items)
        empty_daughters = [] if is_empty else list(vertex.cell.builds)
        agenda = _Agenda(kernel, is_empty, is_empty or len(empty_daughters) > 0, budget.limits)
        cell = agenda.cell
        for at, edge in enumerate(agenda.edges):
            if isinstance(edge, Constituent):
                if steps := self.begun(edge, vertex, budget):
                    agenda.add_items(steps, cell.started, at)
                if empty_items:
                    agenda.add_items(self._all_steps(empty_items, [edge], vertex, budget), cell.started, at)
                if is_empty:
                    empty_daughters.append(edge)
                continue
            item = edge
            if item.is_complete:
                if vertex.allows(item.position):
                    agenda.add_mothers(self.items.mothers(item), item, at)
                continue
            if empty_daughters:
                agenda.add_items(self._all_steps([item], empty_daughters, vertex, budget), cell.extended, at)
            if is_empty:
                empty_items.append(item)
        items = () if vertex.is_last else tuple(agenda.active)
        cell.active = self._active_sets.get(items) or self._active_sets.setdefault(
            items, ActiveSet(items, next(self._active_numbers))
        )
        constituents = tuple(cell.builds)
        sets = vertex.passive_sets
        cell.passive = sets.get(constituents) or sets.setdefault(constituents, PassiveSet(constituents))
        size = len(agenda.edges) + len(cell.started)
        self.memory.size += 1.5 + size / 12
        budget.spend(size // 4)
        return cell

    def _all_steps(
        self, items: list[Item], daughters: list[Constituent], vertex: Vertex, budget: Budget
    ) -> list[Step]:
        steps: list[Step] = []
        for item in items:
            for daughter in daughters if vertex.allows(item.position) else ():
                if item.wants is None or daughter.category is None or item.wants == daughter.category:
                    steps += self._steps_with(item, daughter, budget)
        budget.spend(len(items) * len(daughters) // 4)
        return steps
