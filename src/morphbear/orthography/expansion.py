"""From rules as written to primitives (Bear's sections 2.2 to 2.4)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import Enum
from itertools import product
from math import prod
from typing import NamedTuple

from morphbear.orthography.pairs import NULL, Pair, Pairs, symbol_text
from morphbear.orthography.primitives import Context, Primitive, RuleLabel, Verdict
from morphbear.relations.expressions import (
    EMPTY,
    Difference,
    Expression,
    Leaf,
    Optional,
    Sequence,
    Union,
    sequence,
    with_leaves,
)


class Operator(Enum):
    """Bear's three kinds of rule, and the two of Koskenniemi's four that are not among them."""

    ALLOWED = "=>"
    DISALLOWED = "/<="
    ARROW = "->"
    ALWAYS = "<="
    ALWAYS_AND_ONLY = "<=>"

    @property
    def allows(self) -> bool:
        return self in (Operator.ALLOWED, Operator.ARROW, Operator.ALWAYS_AND_ONLY)

    @property
    def coerces(self) -> bool:
        """Does the rule shut out every other spelling of its lexical symbol?"""
        return self in (Operator.ALWAYS, Operator.ALWAYS_AND_ONLY)


class Rule(NamedTuple):
    """A rule about one pair, with its variables filled in."""

    operator: Operator
    centre: Pair
    contexts: tuple[Context, ...]
    label: RuleLabel
    exceptions: tuple[Context, ...] = ()
    string: tuple[Pair, ...] = ()
    """Where the writer's rule changes a string, all its pairs. The contexts then have the others."""


def primitives(rule: Rule, defaults: Mapping[str, str]) -> Iterator[Primitive]:
    """The disallowed primitives of a rule and then the allowed ones, in the order of Bear's R20 to R31."""
    verdicts = [(Verdict.DISALLOWED, centre) for centre in _shut_out(rule, defaults)]
    if rule.operator.allows:
        verdicts.append((Verdict.ALLOWED, Pairs.only(rule.centre)))
    for (verdict, centre), context in product(verdicts, rule.contexts):
        yield Primitive(verdict, centre, context, rule.label, rule.exceptions)


def _shut_out(rule: Rule, defaults: Mapping[str, str]) -> Iterator[Expression]:
    lexical, surface = rule.centre
    if rule.operator is Operator.DISALLOWED:
        yield Pairs.only(rule.centre)
    if rule.operator.coerces:
        any_surface = Pairs(f"{symbol_text(lexical)}/=", frozenset([lexical]))
        yield Difference((any_surface, Pairs.only(rule.centre)))
    if lexical == NULL and (rule.operator.coerces or rule.operator is Operator.ARROW):
        yield EMPTY
    elif rule.operator is Operator.ARROW and (default := defaults.get(lexical, lexical)) != surface:
        yield Pairs.only(Pair(lexical, default))


def long_primitives(
    operator: Operator,
    centre: Expression,
    contexts: tuple[Context, ...],
    exceptions: tuple[Context, ...],
    label: RuleLabel,
) -> Iterator[Primitive]:
    """The primitives of a rule whose centre is any expression.

    Such rules do not pool the places that they allow, so "only here" becomes "disallowed elsewhere".
    """
    if operator.allows:
        yield Primitive(Verdict.DISALLOWED, centre, Context(), label, contexts)
        yield from (Primitive(Verdict.DISALLOWED, centre, context, label) for context in exceptions)
    if operator is not Operator.ALLOWED:
        wrong = Difference((with_leaves(centre, _any_surface), centre)) if operator.coerces else centre
        yield from (Primitive(Verdict.DISALLOWED, wrong, context, label, exceptions) for context in contexts)


def _any_surface(leaf: Leaf) -> Expression:
    assert isinstance(leaf, Pairs)
    return replace(leaf, text=f"{leaf.text.partition('/')[0]}/=", surface=None)


def other_spellings(centre: Expression) -> Expression:
    """The pair strings with the centre's lexical side and another surface, as with an insertion left out."""

    def loosened(leaf: Leaf) -> Expression:
        is_insertion = isinstance(leaf, Pairs) and leaf.lexical == frozenset({NULL})
        return Optional((_any_surface(leaf),)) if is_insertion else _any_surface(leaf)

    return Difference((with_leaves(centre, loosened), centre))


def string_primitives(rule: Rule, pairs: list[Pair], defaults: Mapping[str, str]) -> Iterator[Primitive]:
    """The primitives of an arrow rule that changes a string of any length, as RPPP's rules do.

    No other spelling of the string may stand in the context, and each change is allowed among the others.
    """
    leaves = [Pairs.only(pair) for pair in pairs]
    unfinished = (Context(EMPTY, _any_surface(leaves[-1])),) if pairs[-1].lexical == NULL else ()
    for context in rule.contexts:
        yield Primitive(
            Verdict.DISALLOWED,
            other_spellings(sequence(leaves)),
            context,
            rule.label,
            rule.exceptions + unfinished,
        )
    for part in string_parts(rule, pairs, defaults):
        yield from primitives(part, defaults)


def string_parts(rule: Rule, pairs: list[Pair], defaults: Mapping[str, str]) -> Iterator[Rule]:
    """For each change in a string, the rule that allows it among the others."""
    leaves = [Pairs.only(pair) for pair in pairs]
    for at, pair in enumerate(pairs):

        def around(context: Context, at: int = at) -> Context:
            return Context(
                sequence([context.left, *leaves[:at]]), sequence([*leaves[at + 1 :], context.right])
            )

        if defaults.get(pair.lexical, pair.lexical) != pair.surface:
            contexts, exceptions = (tuple(map(around, listed)) for listed in (rule.contexts, rule.exceptions))
            yield Rule(Operator.ALLOWED, pair, contexts, rule.label, exceptions, tuple(pairs))


def plain_contexts(context: Context) -> list[Context]:
    """The contexts with no disjunction and no optional part that together mean the same as this one."""
    return [Context(left, right) for left, right in product(_plain(context.left), _plain(context.right))]


def _plain(expression: Expression) -> list[Expression]:
    match expression:
        case Union(parts):
            return [plain for part in parts for plain in _plain(part)]
        case Optional(parts):
            return [EMPTY, *_plain(parts[0])]
        case Sequence(parts):
            return [sequence(choice) for choice in product(*map(_plain, parts))]
    return [expression]


def count_plain(expression: Expression) -> int:
    """How many plain expressions there would be, without making them."""
    match expression:
        case Union(parts):
            return sum(map(count_plain, parts))
        case Optional(parts):
            return 1 + count_plain(parts[0])
        case Sequence(parts):
            return prod(map(count_plain, parts))
    return 1
