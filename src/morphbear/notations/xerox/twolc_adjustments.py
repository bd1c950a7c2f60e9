"""Adjusting primitives to what `hfst-twolc` does with diacritics, its `-D` option, and word edges."""

from collections import Counter
from collections.abc import Callable

from morphbear.orthography.expansion import Operator, Rule, long_primitives
from morphbear.orthography.pairs import NULL, WORD_EDGE, Alphabet, Pairs, symbol_text
from morphbear.orthography.primitives import Context, Primitive, RuleLabel, Verdict
from morphbear.relations.expressions import Difference, Expression, Ignoring, containing, leaves
from morphbear.relations.terms import Terms


def unpooled(rules: list[Rule]) -> list[Primitive]:
    """The extra primitives for `-D`, under which each `=>` rule for a pair must hold by itself."""
    allowing = [rule for rule in rules if rule.operator.allows]
    counts = Counter(rule.centre for rule in allowing)
    return [
        primitive
        for rule in allowing
        if counts[rule.centre] > 1
        for primitive in long_primitives(
            Operator.ALLOWED, Pairs.only(rule.centre), rule.contexts, rule.exceptions, rule.label
        )
    ]


def refusing_edges(rules: list[Rule], alphabet: Alphabet) -> RuleLabel | None:
    """Find a rule such as `0:b <= _ .#.`, which no string that has a word edge can satisfy.

    Its automaton has no arc for the edge. `hfst-compose-intersect` then puts no edges around words, for any
    rule.
    """
    terms = Terms()
    for rule in rules:
        if rule.centre.lexical == NULL and rule.operator.coerces and not rule.exceptions:
            for context in rule.contexts:
                left, right = (terms.of(side, alphabet.members) for side in (context.left, context.right))
                for one, other in ((left, right), (right, left)):
                    if one.nullable and not other.nullable and terms.derive(other, alphabet.edge).nullable:
                        return rule.label
    return None


def without_edges(lowered: list[Primitive]) -> list[Primitive]:
    """The primitives with contexts that can no longer match a word edge."""
    edged = containing(WORD_EDGE)
    return [_with_sides(primitive, lambda side: Difference((side, edged))) for primitive in lowered]


def _with_sides(primitive: Primitive, change: Callable[[Expression], Expression]) -> Primitive:
    context, *exceptions = (
        Context(change(written.left), change(written.right))
        for written in (primitive.context, *primitive.exceptions)
    )
    return primitive._replace(context=context, exceptions=tuple(exceptions))


def ignoring_diacritics(diacritics: set[str], lowered: list[Primitive]) -> list[Primitive]:
    """Make each rule skip the diacritics that it does not mention. Rules that allow one pair count as one."""

    def groups(primitive: Primitive) -> list[object]:
        return [primitive.rule, *([primitive.centre] if primitive.verdict is Verdict.ALLOWED else [])]

    mentioned: dict[object, set[str]] = {}
    for primitive in lowered:
        parts = [
            primitive.centre,
            *(side for c in (primitive.context, *primitive.exceptions) for side in (c.left, c.right)),
        ]
        named = (
            leaf
            for part in parts
            for leaf in leaves(part)
            if isinstance(leaf, Pairs) and leaf.text != "Diacritics"
        )
        symbols = {name for leaf in named for name in leaf.lexical or ()}
        for group in groups(primitive):
            mentioned.setdefault(group, set()).update(symbols)

    def adjusted(primitive: Primitive) -> Primitive:
        unseen = diacritics.difference(*(mentioned[group] for group in groups(primitive)))
        noise = Pairs("{" + " | ".join(map(symbol_text, sorted(unseen))) + "}", frozenset(unseen))
        if not unseen:
            return primitive
        return _with_sides(primitive, lambda side: Ignoring((Difference((side, containing(noise))), noise)))

    return list(map(adjusted, lowered))
