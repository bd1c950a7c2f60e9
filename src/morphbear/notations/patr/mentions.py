"""Every feature, atom and equation that a grammar mentions, and what it belongs to.

`<NP agr nbr> = sg` mentions the feature `agr` of the category NP, the feature `nbr` of the feature `agr`, and
the atom `sg` of the feature `nbr`. Declarations have the same form, so each mention can be held to them, and
`check` can infer them. The mentions are read off the dags, so they are the same for every notation.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from frozendict import frozendict

from morphbear.errors import Origin
from morphbear.features import EMPTY, NOT, Dag, Default, Disjunction, Equation, Path
from morphbear.features.negation import DEFAULT
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import FeatureClass
from morphbear.notations.patr.passages import Entries, Passage, Passages
from morphbear.support.source import Source
from morphbear.wordgrammar.rules import MOTHER, PatrGrammar, Rule


class Owner(NamedTuple):
    """What has features or atoms: a category, or a feature wherever it stands."""

    name: str
    is_category: bool = False


ANY_CATEGORY = Owner("", True)

Owners = tuple[Owner, ...]
"""Alternatives, as for an `X` that may be of several categories."""


class Kind(Enum):
    FEATURE = "feature"
    ATOM = "value"
    EQUATION = "equation"


class Role(Enum):
    SUPPLIED = "by an entry, a tag, or the mother of a rule"
    UNIFIED = "with a daughter, which passes if it says nothing of the matter"
    TESTED = "by a condition that holds only of what is there"


@dataclass(frozen=True, slots=True, eq=False)
class Mention:
    kind: Kind
    owners: Owners
    path: Path
    """As it is written, up to the name that is mentioned. In a rule it starts with a symbol."""
    role: Role
    passage: Passage | Entries | None
    """None for what the engine or another grammar says."""
    roots: Owners = ()
    """What the path starts from."""
    skipped: int = 0
    """How many names of the path come before the features of the root."""
    category: str | None = None
    """For a feature of an inner structure, the category that this structure states."""
    other: "Mention | None" = None
    """For an equation, its other side."""

    @property
    def name(self) -> str:
        return self.path[-1]

    @property
    def is_symbol(self) -> bool:
        """Is it the category that a rule gives to a constituent by naming it?"""
        is_category = self.kind is Kind.ATOM and len(self.path) == 3 * self.skipped
        return is_category and self.path[0].rstrip("0123456789").removesuffix("_") in (
            self.name,
            self.name.rstrip("0123456789"),
        )

    def places(self) -> Iterator[Origin | None]:
        """Where it is written, or None if it is only implied. Of many entries, two are given."""
        if isinstance(self.passage, Entries):
            yield from self.passage.places(self.path)
        elif self.passage and self.path:
            yield self.passage.place(self.path[:1] if self.is_symbol else self.path)
        else:
            yield None

    @property
    def origin(self) -> Origin:
        return next(self.places(), None) or (self.passage.origin if self.passage else Origin(""))


class Conditions(NamedTuple):
    """The features by which a reader chose among forms. It declares them, since no entry shows them."""

    written: list[tuple[Source, Dag]]


def built_in(patr: PatrGrammar) -> list[str]:
    """The features that any entry or word may have, since the engine gives them or reads them."""
    return [patr.category_feature, patr.lexical_feature, patr.gloss_feature, "lemma", "tag", "generate"]


def is_slot(atom: str) -> bool:
    """Does it stand for an entry's own form, lemma or gloss?"""
    return atom.startswith("\n")


class Mentions:
    """Lists them for one grammar."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._patr = grammar.patr
        self.passages = Passages(grammar.patr, grammar.words)

    def __iter__(self) -> Iterator[Mention]:
        patr, of_kind = self._patr, self.passages.of_kind
        for rule in patr.rules:
            yield from self._of_rule(rule)
        for features in self._grammar.words.features:
            yield from self.of_class(features)
        described: list[tuple[str, Role, list[Iterable[Dag]]]] = [
            ("reading", Role.TESTED, [[reading.pattern] for reading in patr.requestable]),
            ("tag_meaning", Role.SUPPLIED, [[meaning.dag] for meaning in patr.tags]),
            ("tag_meaning", Role.TESTED, [[meaning.after] for meaning in patr.tags]),
            ("clitic", Role.SUPPLIED, [[clitic.dag] for clitic in patr.clitics]),
            ("lemmas", Role.SUPPLIED, [lemma_class.dags for lemma_class in patr.classes]),
        ]
        for kind, role, statements in described:
            for passage, dags in zip(of_kind.get(kind, ()), statements, strict=False):
                yield from (mention for dag in dags for mention in self.of_dag(dag, role, passage))
        for passage, clitic in zip(of_kind.get("clitic", ()), patr.clitics, strict=False):
            yield from _steps(_root((ANY_CATEGORY,), (), Role.TESTED, passage), clitic.path)[1:]
        for passage, term in zip(of_kind.get("term", ()), patr.terms, strict=False):
            start = Mention(Kind.EQUATION, (Owner(term.feature),), (term.feature,), Role.TESTED, passage)
            yield from _Walk(self._patr).below(start, term.value)
        for name, lexical_rule in patr.lexical_rules.items():
            passage = self.passages.templates[name]
            roots = {
                side: _root((ANY_CATEGORY,), (side,), role, passage)
                for side, role in (("in", Role.UNIFIED), ("out", Role.SUPPLIED))
            }
            tests: list[Equation] = [(("in",), dag.get("in") or EMPTY) for dag in lexical_rule.inputs]
            tests += [(path, dag) for path, test in lexical_rule.conditions for dag in test.patterns()]
            yield from self._of_equations([*tests, *lexical_rule.assignments], roots)
        grammar = self._grammar
        whens = [(grammar.rules.conditions[text], dag) for text, dag in grammar.conditions.items()]
        declared = (value for part in grammar.parts.values() for value in part.declarations)
        whens += [one for value in declared if isinstance(value, Conditions) for one in value.written]
        for source, dag in whens:
            yield from self.of_dag(dag, Role.TESTED, self.passages.of_source(source))

    def of_class(self, features: FeatureClass) -> Iterator[Mention]:
        entries = self.passages.of_class(features)
        return (mention for dag in features.dags for mention in self.of_dag(dag, Role.SUPPLIED, entries))

    def of_other_columns(self) -> Iterator[Mention]:
        """A table's columns that no rule names are added to an entry only when it is made."""
        lexicon = self._grammar.words
        tables = (
            s
            for s in lexicon.sections
            if s.rows and not s.listing[s.rows[0]].source.name.endswith(".lexicon")
        )
        classes = dict.fromkeys(entry.features for section in tables if lexicon.features for entry in section)
        known = set(lexicon.features)
        return (
            m for features in classes if features and features not in known for m in self.of_class(features)
        )

    def of_template(self, name: str, owners: Owners) -> Iterator[Mention]:
        start = _root(owners, (), Role.SUPPLIED, self.passages.templates[name])
        return (
            mention for dag in self._patr.templates[name] for mention in _Walk(self._patr).below(start, dag)
        )

    def of_dag(self, dag: Dag, role: Role, passage: Passage | Entries | None) -> Iterator[Mention]:
        return mentions_in(self._patr, dag, role, passage)

    def _of_rule(self, rule: Rule) -> Iterator[Mention]:
        origin = rule.origin
        passage = self.passages.starting_at.get((origin.file, origin.line, origin.column))
        roots = {
            str(number): _root(
                _categories(names), (symbol,), Role.UNIFIED if number else Role.SUPPLIED, passage
            )
            for number, (symbol, names) in enumerate(zip(rule.symbols, rule.categories, strict=True))
        }
        for dag in rule.dags:
            walk = _Walk(self._patr)
            for slot, root in roots.items():
                if (place := dag.place((slot,))) is not None:
                    yield from walk.below(root, dag, place)
        # Two paths that come to one atom share no node, so only the written line tells that they are equal.
        yield from self._of_equations([(p[0], p[1]) for _, p in rule.lines if len(p) == 2], roots)
        yield from self._of_equations([union for union in rule.unions if isinstance(union[1], Dag)], roots)
        for path, condition in rule.conditions:
            root = replace(roots[path[0]], role=Role.UNIFIED if path[0] == MOTHER else Role.TESTED)
            steps = _steps(root, path[1:])
            yield from steps[1:]
            for pattern in condition.patterns():
                yield from _Walk(self._patr).below(_value_of(steps[-1]), pattern)

    def _of_equations(self, equations: Iterable[Equation], roots: dict[str, Mention]) -> Iterator[Mention]:
        for path, value in equations:
            left = _steps(roots[path[0]], path[1:])
            yield from left[1:]
            if isinstance(value, Dag):
                yield from _Walk(self._patr).below(_value_of(left[-1]), value)
            else:
                right = _steps(roots[value[0]], value[1:])
                yield from right[1:]
                yield replace(_value_of(left[-1]), other=_value_of(right[-1]))


def mentions_in(
    patr: PatrGrammar, dag: Dag, role: Role, passage: Passage | Entries | None
) -> Iterator[Mention]:
    """Those of a whole word's or a whole phrase's features."""
    for alternative in dag.alternatives:
        owners = _categories(alternative.options(patr.category_feature))
        yield from _Walk(patr).below(_root(owners, (), role, passage), alternative)


def _categories(names: Iterable[str]) -> Owners:
    return tuple(Owner(name, True) for name in names) or (ANY_CATEGORY,)


def _root(owners: Owners, path: Path, role: Role, passage: Passage | Entries | None) -> Mention:
    """One side of an equation, which stands for a whole constituent."""
    return Mention(Kind.EQUATION, owners, path, role, passage, owners, len(path))


def _value_of(mention: Mention) -> Mention:
    """One side of an equation, which stands for the value of a feature."""
    if mention.kind is Kind.EQUATION:
        return mention
    owners = (Owner(mention.name),)
    return Mention(
        Kind.EQUATION, owners, mention.path, mention.role, mention.passage, mention.roots, mention.skipped
    )


def _inside(side: Mention, kind: Kind, name: str, category: str | None = None) -> Mention:
    return Mention(
        kind, side.owners, (*side.path, name), side.role, side.passage, side.roots, side.skipped, category
    )


def _steps(root: Mention, path: Path) -> list[Mention]:
    steps = [root]
    for name in path:
        steps.append(_inside(_value_of(steps[-1]), Kind.FEATURE, name))
    return steps


class _Walk:
    """Goes down one dag. A node that several paths lead to is gone through once for each owner and role."""

    def __init__(self, patr: PatrGrammar) -> None:
        self._patr = patr
        self._reached: dict[int, dict[tuple[Owners, Role], Mention]] = {}

    def below(self, side: Mention, dag: Dag, place: str | int = 0) -> Iterator[Mention]:
        if isinstance(place, int):
            reached = self._reached.setdefault(place, {})
            if (side.owners, side.role) in reached:
                return
            for first in list(reached.values())[:1]:
                yield replace(first, other=side)
            reached[side.owners, side.role] = side
        node = dag.nodes[place] if isinstance(place, int) else place
        if isinstance(node, str | Default):
            yield _inside(side, Kind.ATOM, node if isinstance(node, str) else node.atom)
        elif isinstance(node, Disjunction):
            for alternative in node.alternatives:
                yield from _Walk(self._patr).below(side, alternative)
        elif isinstance(node, frozendict):
            category = node.get(self._patr.category_feature)
            for name, value in node.items():
                if NOT in node and name in (NOT, DEFAULT):
                    role = Role.UNIFIED if name == NOT and side.role is Role.SUPPLIED else side.role
                    yield from _Walk(self._patr).below(replace(side, role=role), dag, value)
                    continue
                feature = _inside(side, Kind.FEATURE, name, category if isinstance(category, str) else None)
                yield feature
                yield from self.below(_value_of(feature), dag, value)
