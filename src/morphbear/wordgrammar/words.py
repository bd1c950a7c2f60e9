# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""Parsing the morphemes of one word.

Unification cannot tell apart two atoms that the grammar never mentions. So the forms, glosses and lemmas
that it does not mention go into the chart as numbered slots, and are filled in afterwards. A hundred
thousand entries then fall into a few hundred classes, and a sequence of classes is parsed only once.
"""

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import Any

from morphbear.features import EMPTY, Dag
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.limits import Budget, Limits
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.chart import Advance, Chart, ChartParser, Leaves, lattice_of
from morphbear.wordgrammar.forest import Derivation, Leaf, lowest_first
from morphbear.wordgrammar.items import Items
from morphbear.wordgrammar.rules import PatrGrammar
from morphbear.wordgrammar.structures import Results, SequenceKey, Structure

Shape = tuple[Any, ...]
"""An entry's class, or None, and then the atom or numbered slot for each of the class's slots."""


class _SlotNames(dict[int, str]):
    def __missing__(self, number: int) -> str:
        return self.setdefault(number, f"\n{number}")


_SLOT_NAMES = _SlotNames()


def _weight_of_rules(tree: Derivation) -> float:
    return sum([node.rule.weight for node in tree.nodes() if node.rule], 0.0)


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
        mentioned: Collection[str],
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
        self._leaves = Memo[tuple[Shape, int], Leaves](memory, 0.5)
        self._given = Memo[Dag, list[Structure]](memory)
        self._settled = Memo[Dag, Structure](memory)
        self._parsed = Memo[SequenceKey, tuple[list[Structure], str | None]](memory, 2)

    @property
    def items(self) -> Items:
        return self._chart_parser.items

    @property
    def _chart_parser(self) -> ChartParser:
        """A run whose parses are all saved needs none."""
        if self._made_parser is None:
            self._made_parser = ChartParser(Items(self._grammar, self.memory))
        return self._made_parser

    def parse(
        self, morphemes: Morphemes, fallback_level: int, budget: Budget
    ) -> tuple[list[Structure], dict[str, str]]:
        """The structures of a sequence of morphemes, and what fills each of their slots."""
        slots: dict[str, str] = {}
        shapes: list[Any] = [fallback_level]
        for entry in morphemes:
            self._add_shape(entry, slots, shapes)
        key = tuple(shapes)
        structures, cut_short = self._parsed.get(key) or self._first_parse(key, morphemes, budget)
        if cut_short is not None:
            budget.cut(cut_short)
        return structures, {slot: text for text, slot in slots.items()}

    def _first_parse(
        self, key: SequenceKey, morphemes: Morphemes, budget: Budget
    ) -> tuple[list[Structure], str | None]:
        apart = Budget(budget.limits)
        structures = self.results.restored(self._name, key, partial(self._parse_again, morphemes, key[0]))
        if structures is None:
            structures = self._structures(morphemes, key[0], apart)
            if not apart.cut_short and len(structures) <= budget.limits.analyses:
                self.results.add(self._name, key, structures)
        known = self._parsed[key] = (structures, apart.cut_short)
        budget.spend(budget.limits.work - apart.left)
        return known

    def _parse_again(self, morphemes: Morphemes, fallback_level: int) -> list[Structure]:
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
        roots = (
            chart.forest(span, root)
            for span, root in chart.roots(ends)
            if wanted is None or wanted(self._without_tree(root.dag), names)
        )
        for edge in lowest_first(list(roots)):
            for derivation in edge.derivations():
                morphemes = tuple(derivation.tokens())
                budget.spend(4 * len(morphemes))
                yield morphemes

    def chart(
        self, arcs: Iterable[tuple[int, int, Dag, Any]], budget: Budget, advance: Advance | None = None
    ) -> Chart:
        """All that any rule builds on a lattice that starts at vertex 0. Each arc has a dag and a token.

        `advance` takes the place of unification, as those in `relaxation` do.
        """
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

    def _leaves_at(self, shape: Shape, at: int) -> Leaves:
        if (shape, at) not in self._leaves:
            self._leaves[shape, at] = Leaves([Leaf(dag, at) for dag in self._dags(shape)])
        return self._leaves[shape, at]

    def _structures(self, morphemes: Morphemes, fallback_level: int, budget: Budget) -> list[Structure]:
        slots: dict[str, str] = {}
        shapes = [self.shape(entry, slots) for entry in morphemes]
        if not self._grammar.rules:
            return [
                Structure(self.results, dag, None)
                for dag in (self._dags(shapes[0]) if len(shapes) == 1 else [EMPTY])
            ]
        lattice = {(at, at + 1): self._leaves_at(shape, at) for at, shape in enumerate(shapes)}
        ends = [len(shapes)]
        every = (
            Structure(self.results, self._without_tree(edge.dag).dag, tree, weight=_weight_of_rules(tree))
            for edge in Chart(self._chart_parser, lattice, [0], budget, fallback_level, ends).analyses(ends)
            for tree in edge.derivations()
        )
        return list(islice(every, budget.limits.analyses + 1))
