"""A word's tree, with the tree of its parts grafted on where an entry was taken whole.

The parts are looked up and put on the chart, so that they show the grammar's own categories and rules. Where
no rules group them as their entry does, they are shown bare.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from operator import attrgetter

from morphbear.errors import LimitError
from morphbear.features import EMPTY, Dag, constrain
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.parts import UNSHOWN, Parts, morphemes
from morphbear.limits import Budget
from morphbear.wordgrammar.forest import Derivation, Edge, builds
from morphbear.wordgrammar.rules import Rule
from morphbear.wordgrammar.words import WordParser


class Grafter:
    def __init__(self, grammar: Grammar, parser: WordParser, parts: Callable[[Entry], Parts]) -> None:
        self._grammar = grammar
        self._parser = parser
        self._parts = parts
        self._leaves: list[Entry] = []

    def grafted(self, derivation: Derivation, entries: Morphemes) -> tuple[Derivation, Morphemes]:
        """The whole derivation, and the entries that its tokens are places in."""
        return self._copied(derivation, entries.__getitem__, True), tuple(self._leaves)

    def _copied(self, node: Derivation, entry_of: Callable[..., Entry], with_parts: bool) -> Derivation:
        if node.token is not None:
            entry = entry_of(node.token)
            if not with_parts:
                return self._leaf(node.dag, entry.changed(weight=0.0))
            if (parts := self._parts(entry)) == entry.lexical:
                return self._leaf(node.dag, entry)
            if (built := self._built(entry, parts)) is not None:
                below = self._copied(built, lambda token: token, False)
                return _mother("parts", entry, node.dag, [below], entry.weight)
            return self._bare(entry, parts, node.dag, entry.weight)
        shown = [d.token is None or entry_of(d.token).parts != UNSHOWN for d in node.daughters]
        daughters = [
            self._copied(d, entry_of, with_parts)
            for d, kept in zip(node.daughters, shown, strict=True)
            if kept
        ]
        if node.rule is None:
            return node
        # An entry weighs the same whatever its parts are, so nothing inside it has a weight of its own.
        unshown = [entry_of(d.token) for d, kept in zip(node.daughters, shown, strict=True) if not kept]
        weight = sum([entry.weight for entry in unshown], node.rule.weight) if with_parts else 0.0
        if all(shown):
            return node._replace(rule=replace(node.rule, weight=weight), daughters=tuple(daughters))
        # The rule has a place for each daughter, so those that stay take what it says of them now.
        given = [((str(place),), daughter.dag) for place, daughter in enumerate(node.daughters, 1)]
        whole = next(iter(constrain([((), node.rule.dag), *given])), EMPTY)
        places = (place for (place, _), kept in zip(given, shown, strict=True) if kept)
        daughters = [d._replace(dag=whole.get(*at) or d.dag) for d, at in zip(daughters, places, strict=True)]
        return _mother(node.rule.name, node.rule, node.dag, daughters, weight)

    def _leaf(self, dag: Dag, entry: Entry) -> Derivation:
        self._leaves.append(entry)
        return Derivation(dag, None, (), len(self._leaves) - 1)

    def _bare(self, entry: Entry, parts: Parts, dag: Dag, weight: float = 0.0) -> Derivation:
        part = Dag.of({self._grammar.patr.category_feature: "Part"})
        if isinstance(parts, str):
            return self._leaf(dag, entry.as_form(parts, "", weight))
        return _mother("parts", entry, dag, [self._bare(entry, inner, part) for inner in parts], weight)

    def _built(self, entry: Entry, parts: Parts) -> Derivation | None:
        """The best that groups the parts so: one of the entry's own kind, and then the lightest."""
        forms, patr = morphemes(parts), self._grammar.patr
        values = {item for dag in entry.dags() for item in _values(dag.plain())}

        def misfit(tree: Derivation) -> tuple[bool, int, float]:
            is_other = tree.dag.atom(patr.category_feature) not in entry.section.split("\t")
            unshared = len(values.difference(_values(tree.dag.settled().plain())))
            return is_other, unshared, _weight(tree)

        with suppress(LimitError):
            chart = self._parser.chart(self._lattice(forms, entry.guessed), Budget(self._grammar.limits))
            span = chart.span(0, 2 * len(forms) - 1)
            if span is None:
                return None
            whole = (chart.forest(span, root) for root in chart.cells[span].builds if root.is_built)
            known: dict[tuple[int, Parts], Derivation | None] = {}
            trees = filter(None, (_grouped_as(edge, parts, known) for edge in whole))
            return min(trees, key=misfit, default=None)
        return None

    def _lattice(self, forms: list[str], guessing: bool) -> Iterator[tuple[int, int, Dag, Entry]]:
        """A part ends at an odd vertex, and an unshown entry may lead from there to the next."""
        linkers = [entry for entry in self._entries("", False) if entry.parts == UNSHOWN]
        for at, form in enumerate(forms):
            entries = self._entries(form, False) or self._entries(form, guessing)
            spans = [(start, 2 * at + 1, e) for start in (2 * at - 1, 2 * at) if start >= 0 for e in entries]
            spans += [(2 * at - 1, 2 * at, linker) for linker in linkers if at]
            yield from ((start, end, dag, e) for start, end, e in spans for dag in e.dags())

    def _entries(self, form: str, guessing: bool) -> list[Entry]:
        grammar = self._grammar
        symbols = grammar.alphabet.split_lexical(form)
        sections = (
            section
            for section in grammar.words.sections
            if section.guessed == guessing and not section.is_nonconcatenative
        )
        found = (entry for section in sections for entry in grammar.trees.find(section, symbols))
        return sorted(found, key=attrgetter("weight"))


def _grouped_as(
    edge: Edge, parts: Parts, known: dict[tuple[int, Parts], Derivation | None]
) -> Derivation | None:
    """The lightest tree of an edge that groups its morphemes so."""
    if isinstance(parts, str) or not parts:
        return min(edge.derivations(), key=_weight)
    if (edge.node, parts) not in known:
        trees = []
        for rule, daughters in builds(edge):
            sizes = [sum(e.parts != UNSHOWN for e in daughter.lightest().tokens()) for daughter in daughters]
            groups = [parts] if sum(map(bool, sizes)) == 1 else list(parts)
            if list(filter(None, sizes)) == [len(list(morphemes(group))) for group in groups]:
                below = [
                    _grouped_as(d, groups.pop(0) if n else (), known)
                    for d, n in zip(daughters, sizes, strict=True)
                ]
                trees += [Derivation(edge.dag, rule, tuple(filter(None, below)))] if all(below) else []
        known[edge.node, parts] = min(trees, key=_weight, default=None)
    return known[edge.node, parts]


def _weight(tree: Derivation) -> float:
    return sum([leaf.weight for leaf in tree.tokens()], 0.0)


def _values(plain: object, path: str = "") -> Iterator[str]:
    if isinstance(plain, dict):
        for name, value in plain.items():
            yield from _values(value, f"{path} {name}")
    else:
        yield f"{path} {plain}"


def _mother(
    name: str, written: Entry | Rule, dag: Dag, daughters: list[Derivation], weight: float
) -> Derivation:
    """A node whose rule asks nothing of its daughters."""
    rule = Rule(name, written.origin, EMPTY, ((),) * (len(daughters) + 1), weight=weight)
    return Derivation(dag, rule, tuple(daughters))
