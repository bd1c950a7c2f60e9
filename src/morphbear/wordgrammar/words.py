# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""Parsing the morphemes of one word.

Unification cannot tell apart two atoms that the grammar never mentions. So the forms, glosses and lemmas
that it does not mention go into the chart as numbered slots, and are filled in afterwards. A hundred
thousand entries then fall into a few hundred classes, and a sequence of classes is parsed only once.

The chart is imported on first use. A grammar with no word rules needs none, nor does a run whose parses are
all saved.
"""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from morphbear.features import EMPTY, Dag
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.limits import Budget, Limits
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.rules import PatrGrammar
from morphbear.wordgrammar.structures import Results, SequenceKey, Structure

if TYPE_CHECKING:
    from morphbear.wordgrammar.chart import Advance, Chart, ChartParser, Leaves
    from morphbear.wordgrammar.forest import Derivation
    from morphbear.wordgrammar.items import Items

_WORK_PER_TEST = 4
"""The charge against the `work` limit for testing whether one parse has the wanted features."""

Shape = tuple[Any, ...]
"""An entry's class, or None, and then the atom or numbered slot for each of the class's slots."""


class _SlotNames(dict[int, str]):
    def __missing__(self, number: int) -> str:
        return self.setdefault(number, f"\n{number}")


_SLOT_NAMES = _SlotNames()


def _weight_of_rules(tree: "Derivation") -> float:
    weight, waiting = 0.0, [tree]
    while waiting:
        _, rule, daughters, _ = waiting.pop()
        if rule is not None:
            weight += rule.weight
            waiting += daughters[::-1]
    return weight


def every_path(
    spans: Iterable[tuple[int, int, Entry]], starts: Collection[int], ends: Collection[int], budget: Budget
) -> Iterator[Morphemes]:
    """With no rules any sequence of morphemes is a word. The spans must come in order from left to right."""
    paths: dict[int, list[Morphemes]] = {start: [()] for start in starts}
    for start, end, entry in spans:
        budget.spend(len(paths[start]))
        paths.setdefault(end, []).extend((*path, entry) for path in paths[start])
    return (path for end in ends for path in paths.get(end, ()))


def _left_to_right(spans: Sequence[tuple[int, int, Entry]], others: Iterable[int]) -> dict[int, int]:
    """New numbers for a lattice's vertices, by which no span leads backwards. Only self-loops are cycles."""
    successors: dict[int, list[int]] = {vertex: [] for span in spans for vertex in span[:2]}
    successors |= {vertex: [] for vertex in others}
    entering = dict.fromkeys(successors, 0)
    for start, end, _ in spans:
        if start != end:
            successors[start].append(end)
            entering[end] += 1
    order = [vertex for vertex, count in entering.items() if not count]
    for vertex in order:
        for successor in successors[vertex]:
            entering[successor] -= 1
            if not entering[successor]:
                order.append(successor)
    return {vertex: number for number, vertex in enumerate(order)}


class WordParser:
    """All that it remembers is a cache."""

    def __init__(
        self,
        grammar: PatrGrammar,
        mentioned: frozenset[str],
        memory: Memory,
        results: Results | None = None,
        name: str = "",
    ) -> None:
        """`mentioned` are the atoms of the grammar and of the lexicon's classes.

        Parsers that have some of one grammar's rules each can share its `results`, each under its own `name`.
        """
        self._grammar = grammar
        self._mentioned = mentioned
        self.memory = memory
        self.results = results or Results(grammar, memory)
        self._name = name
        self._made_parser: ChartParser | None = None
        self._shape_dags = Memo[Shape, list[Dag]](memory)
        self._leaves = Memo[tuple[Shape, int], "Leaves"](memory, 0.5)
        self._given = Memo[Dag, list[Structure]](memory)
        self._settled = Memo[Dag, Structure](memory)
        self._parsed: dict[SequenceKey, Sequence[Structure]] = {}
        self._cut_short: dict[SequenceKey, str] = {}

    @property
    def items(self) -> "Items":
        return self._chart_parser.items

    @property
    def _chart_parser(self) -> "ChartParser":
        if self._made_parser is None:
            from morphbear.wordgrammar.chart import ChartParser
            from morphbear.wordgrammar.items import Items

            self._made_parser = ChartParser(Items(self._grammar, self.memory))
        return self._made_parser

    def parse(
        self, morphemes: Morphemes, fallback_level: int, budget: Budget
    ) -> tuple[Sequence[Structure], dict[str, str]]:
        """The structures of a sequence of morphemes, and what fills each of their slots."""
        slots: dict[str, str] = {}
        shapes: list[Any] = [fallback_level]
        for entry in morphemes:
            self._add_shape(entry, slots, shapes)
        key = tuple(shapes)
        structures = self._parsed.get(key)
        if structures is None:
            structures = self._first_parse(key, morphemes, budget)
        if self._cut_short and key in self._cut_short:
            budget.cut(self._cut_short[key])
        return structures, {slot: text for text, slot in slots.items()} if structures else slots

    def _first_parse(self, key: SequenceKey, morphemes: Morphemes, budget: Budget) -> Sequence[Structure]:
        name = self._saved_name(key) if self.results.are_saved else ""
        structures = name and self.results.restored(name, partial(self._parse_again, morphemes, key[0]))
        work = 0
        if not isinstance(structures, tuple):
            apart = Budget(budget.limits)
            structures, work = self._structures(morphemes, key[0], apart), budget.limits.work - apart.left
            if apart.cut_short:
                self._cut_short[key] = apart.cut_short
            elif name and len(structures) <= budget.limits.analyses:
                self.results.add(name, structures)
        self._parsed[key] = structures
        self.memory.size += 2 if structures else 0.5
        budget.spend(work)
        return structures

    def _saved_name(self, key: SequenceKey) -> str:
        parts = [part if isinstance(part, str) or part is None else part.digest for part in key[1:]]
        return "\0".join([self._name, str(key[0]), *[part or "" for part in parts]])

    def _parse_again(self, morphemes: Morphemes, fallback_level: int) -> Sequence[Structure]:
        """The parse is known to end within the limits that it was saved under."""
        return self._structures(
            morphemes, fallback_level, Budget(Limits(work=sys.maxsize, analyses=sys.maxsize - 1))
        )

    def bare(self, dag: Dag) -> list[Structure]:
        """The structure of morphemes that come with their features."""
        return self._given.get(dag) or self._given.setdefault(
            dag, [Structure(self.results, dag, None, is_given=True)]
        )

    def viable(
        self,
        spans: Iterable[tuple[int, int, Entry]],
        starts: Collection[int],
        ends: Collection[int],
        fallback_level: int,
        budget: Budget,
        wanted: Callable[[Structure, dict[str, str]], object] | None = None,
    ) -> Iterator[Morphemes]:
        """The paths through a lattice that have a parse, found on one chart without trying each."""
        if not self._grammar.rules:
            yield from every_path(spans, starts, ends, budget)
            return
        from morphbear.wordgrammar.chart import Chart, lattice_of
        from morphbear.wordgrammar.forest import lowest_first

        slots: dict[str, str] = {}
        spans = list(spans)
        number = _left_to_right(spans, [*starts, *ends])
        lattice = lattice_of(
            (number[start], number[end], dag, entry)
            for start, end, entry in spans
            for dag in self._dags(self.shape(entry, slots))
        )
        names = {slot: text for text, slot in slots.items()}
        starts, ends = [number[start] for start in starts], [number[end] for end in ends]
        chart = Chart(self._chart_parser, lattice, starts, budget, fallback_level, ends)
        every = chart.roots(ends)
        # A rule with many optional daughters may give a million, each with features of its own.
        budget.spend(0 if wanted is None else _WORK_PER_TEST * len(every))
        roots = (
            chart.forest(span, root)
            for span, root in every
            if wanted is None or wanted(self._without_tree(root.dag), names)
        )
        for edge in lowest_first(list(roots)):
            for derivation in edge.derivations():
                morphemes = tuple(derivation.tokens())
                budget.spend(4 * len(morphemes))
                yield morphemes

    def chart(
        self, arcs: Iterable[tuple[int, int, Dag, Any]], budget: Budget, advance: "Advance | None" = None
    ) -> "Chart":
        """All that any rule builds on a lattice that starts at vertex 0. Each arc has a dag and a token.

        `advance` takes the place of unification, as those in `relaxation` do.
        """
        from morphbear.wordgrammar.chart import Chart, ChartParser, lattice_of

        parser = self._chart_parser if advance is None else ChartParser(self.items, advance, Memory())
        return Chart(parser, lattice_of(arcs), [0], budget, self._grammar.fallback_levels)

    def _without_tree(self, dag: Dag) -> Structure:
        if dag not in self._settled:
            self._settled[dag] = Structure(self.results, dag.settled(), None)
        return self._settled[dag]

    def shape(self, entry: Entry, slots: dict[str, str]) -> Shape:
        """`slots` has the slot of each atom that has been given one so far."""
        shape: list[Any] = []
        self._add_shape(entry, slots, shape)
        return tuple(shape)

    def _add_shape(self, entry: Entry, slots: dict[str, str], shapes: list[Any]) -> None:
        features = entry.features
        shapes.append(features)
        if features is not None:
            for slot in features.slots:
                text = entry.filler(slot)
                if text not in self._mentioned:
                    text = slots.get(text) or slots.setdefault(text, _SLOT_NAMES[len(slots)])
                shapes.append(text)

    def _dags(self, shape: Shape) -> list[Dag]:
        if shape not in self._shape_dags:
            features, *fillers = shape
            names = dict(zip(features.slots, fillers, strict=True)) if features else {}
            self._shape_dags[shape] = [dag.renamed(names) for dag in features.dags] if features else [EMPTY]
        return self._shape_dags[shape]

    def _leaves_at(self, shape: Shape, at: int) -> "Leaves":
        leaves = self._leaves.get((shape, at))
        if leaves is None:
            from morphbear.wordgrammar.chart import Leaves
            from morphbear.wordgrammar.forest import Leaf

            leaves = self._leaves[shape, at] = Leaves([Leaf(dag, at) for dag in self._dags(shape)])
        return leaves

    def _structures(self, morphemes: Morphemes, fallback_level: int, budget: Budget) -> tuple[Structure, ...]:
        slots: dict[str, str] = {}
        shapes = [self.shape(entry, slots) for entry in morphemes]
        if not self._grammar.rules:
            dags = self._dags(shapes[0]) if len(shapes) == 1 else [EMPTY]
            return tuple([Structure(self.results, dag, None) for dag in dags])
        from morphbear.wordgrammar.chart import Chart

        lattice = {(at, at + 1): self._leaves_at(shape, at) for at, shape in enumerate(shapes)}
        ends, structures = [len(shapes)], []
        for edge in Chart(self._chart_parser, lattice, [0], budget, fallback_level, ends).analyses(ends):
            dag = self._without_tree(edge.dag).dag
            # Most words have one tree, which is then also the lightest.
            for tree in [edge.lightest()] if edge.count == 1 else edge.derivations():
                structures.append(Structure(self.results, dag, tree, _weight_of_rules(tree)))
                if len(structures) > budget.limits.analyses:
                    return tuple(structures)
        return tuple(structures)
