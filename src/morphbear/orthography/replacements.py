"""Replace rules (Karttunen 1995, 1996), and the primitives that they expand to.

A rule's pair string is made of unchanged symbols and *centres*, each a string of A over a string of B. Every
pair says which rule's centre it is in, if any, and whether it opens or closes that. `A -> B || L _ R` allows
such a centre between L and R, and disallows an unchanged A there. `(->)` only allows. Directed matching
disallows more: an A that starts before a centre, and one that is longer or shorter than a centre.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from morphbear.orthography.primitives import Context, Primitive, RuleLabel, Verdict
from morphbear.relations.expressions import EDGE, OTHER, Leaf
from morphbear.relations.languages import Complement, SymbolSet
from morphbear.relations.paths import reversal
from morphbear.relations.rational import EMPTY, Concatenation, CrossProduct, Star, Union
from morphbear.relations.regex import LOWER, UPPER, Regex, Side, TransducerCache
from morphbear.relations.terms import Term


class MarkedPair:
    """A pair with its place among the centres. `rule` is None outside them."""

    __slots__ = ("closes", "opens", "rule", "sides")

    def __init__(self, upper: str, lower: str, rule: int | None, opens: bool, closes: bool) -> None:
        """The pair with a centre's last upper symbol closes it, and so do any insertions after that."""
        self.sides, self.rule, self.opens, self.closes = (upper, lower), rule, opens, closes


class Operand(NamedTuple):
    """A part of a rule, with its text as the script has it."""

    regex: Regex
    text: str


class Arrow(NamedTuple):
    replaces: tuple[Side, ...] = (UPPER,)
    """The sides whose strings may not be left as they are."""
    optional: bool = False
    match: str = ""
    """"longest" or "shortest", in a directed rule."""
    from_right: bool = False


class Replacement(NamedTuple):
    """A replace rule: what is replaced by what, and in which contexts."""

    upper: Operand
    lower: Operand
    centre: Regex
    arrow: Arrow
    label: RuleLabel
    contexts: tuple[tuple[Operand, Operand], ...]
    context_sides: tuple[Side, Side] = (UPPER, UPPER)
    once: bool = False
    """Does it replace the empty string, once between each two symbols?"""


@dataclass(frozen=True, slots=True, repr=False)
class PairPattern(Leaf):
    """A set of strings of marked pairs: a centre or a context in a replace rule's primitives."""

    term: Callable[[TransducerCache], Term]


@dataclass(frozen=True, slots=True, repr=False)
class _PairClass:
    """The marked pairs that pass a test."""

    test: Callable[[MarkedPair], Any]

    def __contains__(self, pair: Any) -> bool:
        return bool(self.test(pair))


_UNCHANGED = _PairClass(lambda pair: pair.rule is None)
_BEGINNING = _PairClass(lambda pair: pair.rule is None or pair.opens)
_INSIDE_CENTRE = _PairClass(lambda pair: pair.rule is not None and not pair.opens)
_CLOSING_LATER = _PairClass(lambda pair: pair.closes and not pair.opens)
_NOT_CLOSING = _PairClass(lambda pair: not pair.closes)
_NOT_EPSILON = (_PairClass(lambda pair: pair.sides[UPPER]), _PairClass(lambda pair: pair.sides[LOWER]))
_AFTER_GAP = _PairClass(lambda pair: pair.rule is None or (pair.opens and (pair.sides[0] or not pair.closes)))
_BEFORE_GAP = _PairClass(lambda pair: pair.rule is None or (pair.closes and pair.sides[0]))
_TRAILING = _PairClass(lambda pair: pair.closes and not pair.opens and not pair.sides[0])


class _OnOneSide(NamedTuple):
    """A language matched against one side of some pairs, skipping those that have an epsilon there."""

    transducers: TransducerCache
    side: Side
    edge: str
    """The symbol that it takes the word edge for, if any."""
    only_unchanged: bool
    rest: Term

    def term(self) -> Term:
        terms = self.transducers.terms
        return self.rest if self.rest is terms.nothing else terms.external(self, self.rest.nullable)

    def after(self, letter: MarkedPair) -> Term:
        terms, symbol = self.transducers.terms, letter.sides[self.side]
        if (self.only_unchanged and letter.rule is not None) or (symbol == EDGE and not self.edge):
            return terms.nothing
        symbol = self.edge if symbol == EDGE else symbol
        return _OnOneSide(*self[:4], terms.derive(self.rest, symbol) if symbol else self.rest).term()

    def first_symbols(self) -> None:
        return None


def _on_side(
    transducers: TransducerCache, regex: Regex, side: Side, unchanged: bool = False, edge: str = ""
) -> Term:
    return _OnOneSide(
        transducers, side, EDGE if EDGE in regex.symbols else edge, unchanged, transducers.term(regex)
    ).term()


def _context(transducers: TransducerCache, regex: Regex, side: Side, edge: str = "") -> Term:
    return (
        transducers.terms.empty
        if transducers.term(regex).nullable
        else _on_side(transducers, regex, side, edge=edge)
    )


def _text(operand: Operand, side: Side) -> str:
    return f"lower[{operand.text}]" if side is LOWER and operand.text else operand.text


def _left(operand: Operand, side: Side, once: bool) -> PairPattern:
    def term(transducers: TransducerCache) -> Term:
        terms, context = transducers.terms, _context(transducers, operand.regex, side)
        if not once:
            return context
        before_gap = terms.sequence(terms.letter(_BEFORE_GAP), terms.star(terms.letter(_TRAILING)))
        return terms.intersection(terms.sequence(terms.anything, t) for t in (context, before_gap))

    return PairPattern(_text(operand, side), term)


def _right(operand: Operand, side: Side, once: bool, after_centre: bool = False) -> PairPattern:
    """An allowed centre is known by its opening pair, so the rest of it comes before its right context."""

    def term(transducers: TransducerCache) -> Term:
        terms, context = transducers.terms, _context(transducers, operand.regex, side)
        if not once and (not after_centre or context is terms.empty):
            return context
        begins = terms.letter(_AFTER_GAP if once else _BEGINNING)
        whole = terms.intersection(terms.sequence(t, terms.anything) for t in (context, begins))
        return terms.sequence(terms.star(terms.letter(_INSIDE_CENTRE)), whole) if after_centre else whole

    return PairPattern(_text(operand, side), term)


def primitives(rules: Sequence[Replacement], number: int) -> Iterator[Primitive]:
    """Those of one of some parallel rules. Its `number` marks the pairs of its centres."""
    rule = rules[number]
    opening = _PairClass(lambda pair: pair.rule == number and pair.opens)
    centre = PairPattern(f"{_grouped(rule.upper)}/{_grouped(rule.lower)}", lambda m: m.terms.letter(opening))
    forbidden = [wrong for side in rule.arrow.replaces for wrong in _forbidden(rule, rules, side)]
    left_side, right_side = rule.context_sides
    for left, right in rule.contexts:
        before = _left(left, left_side, rule.once)
        yield Primitive(
            Verdict.ALLOWED, centre, Context(before, _right(right, right_side, rule.once, True)), rule.label
        )
        context = Context(before, _right(right, right_side, rule.once))
        yield from (Primitive(Verdict.DISALLOWED, wrong, context, rule.label) for wrong in forbidden)


def _forbidden(rule: Replacement, parallel: Sequence[Replacement], side: Side) -> Iterator[PairPattern]:
    """As in HFST, a directed rule competes for a match with all the parallel rules that have its arrow."""
    operand, arrow = (rule.upper, rule.lower)[side], rule.arrow
    text = _grouped(operand)
    if rule.once:
        if not arrow.optional:
            yield PairPattern(
                "0/0", lambda m: m.terms.empty if m.term(rule.upper.regex).nullable else m.terms.nothing
            )
        return

    def unchanged(transducers: TransducerCache) -> Term:
        terms, matches = transducers.terms, _on_side(transducers, operand.regex, side, unchanged=True)
        return terms.difference(matches, terms.empty) if matches.nullable else matches

    def shaped(name: str, *shape: tuple[_PairClass | None, str]) -> PairPattern:
        """The strings of the replaced side whose pairs are of these classes in turn. None is any pair."""

        def term(transducers: TransducerCache) -> Term:
            terms, sequence = transducers.terms, []
            for where, times in shape:
                letter = terms.anything if where is None else terms.letter(where)
                sequence += [letter] * (times != "*") + [terms.star(letter) if where else letter] * bool(
                    times
                )
            filled = [terms.anything, terms.letter(_NOT_EPSILON[side])][:: -1 if arrow.from_right else 1]
            conditions = [_on_side(transducers, operand.regex, side), terms.concatenation(*sequence)]
            return terms.intersection(
                conditions if name == "shorter" else [*conditions, terms.concatenation(*filled)]
            )

        return PairPattern(f"{text}/= ({name} than a match)", term)

    if not arrow.optional:
        yield PairPattern(f"{text}/{text}", unchanged)
    if not arrow.match:
        return
    rivals = {number for number, other in enumerate(parallel) if other.arrow == arrow}
    opening = _PairClass(lambda pair: pair.rule in rivals and pair.opens)
    ending = _PairClass(lambda pair: pair.rule in rivals and pair.closes)
    anything = (None, "*")
    if arrow.from_right:
        yield shaped("further right", anything, (ending, ""), (_UNCHANGED, "+"))
        if arrow.match == "longest":
            before = ((_NOT_EPSILON[side], ""), anything)
            yield shaped("longer", *before, (_PairClass(lambda p: p in opening and p.closes), ""))
            yield shaped("longer", *before, (opening, ""), (_INSIDE_CENTRE, "*"), (_CLOSING_LATER, ""))
        else:
            yield shaped(
                "shorter", (_INSIDE_CENTRE, "*"), (_PairClass(lambda p: p in ending and not p.opens), "")
            )
    else:
        yield shaped("further left", (_UNCHANGED, "+"), (opening, ""), anything)
        if arrow.match == "longest":
            yield shaped("longer", (opening, ""), anything, (_BEGINNING, ""), anything)
        else:
            yield shaped(
                "shorter", (_PairClass(lambda p: p in opening and not p.closes), ""), (_NOT_CLOSING, "*")
            )


def restricting(
    centre: Operand, contexts: list[tuple[Operand, Operand]], label: RuleLabel
) -> list[Primitive]:
    """`A => L _ R` allows a string of A, and so forbids it elsewhere.

    As in foma, once any context names the word edge, the `?` of the parts that do not name it matches it.
    """
    edge = OTHER if any(EDGE in side.regex.symbols for context in contexts for side in context) else ""

    def side(operand: Operand) -> PairPattern:
        return PairPattern(
            operand.text, lambda transducers: _context(transducers, operand.regex, UPPER, edge)
        )

    restricted = PairPattern(
        _grouped(centre), lambda transducers: _on_side(transducers, centre.regex, UPPER, edge=edge)
    )
    return [
        Primitive(Verdict.ALLOWED, restricted, Context(*map(side, context)), label) for context in contexts
    ]


# Other rules that are made from those of a script

NO_CONTEXT = ((Operand(EMPTY, ""), Operand(EMPTY, "")),)


def merged(rules: Sequence[Replacement]) -> list[Replacement]:
    """Parallel rules, with those that have the same arrow and contexts joined into one by union.

    The relation is the same, but rules whose centres begin alike then share their states.
    """
    groups: dict[Hashable, list[Replacement]] = {}
    for number, rule in enumerate(rules):
        contexts = tuple([(left.text, right.text) for left, right in rule.contexts])
        stays_apart = rule.arrow.match or rule.once or EDGE in rule.centre.symbols
        groups.setdefault(number if stays_apart else (rule.arrow, rule.context_sides, contexts), []).append(
            rule
        )
    return [group[0] if len(group) == 1 else _united(group) for group in groups.values()]


def _united(rules: list[Replacement]) -> Replacement:
    return rules[0]._replace(
        upper=rules[0].upper._replace(regex=Union(*[rule.upper.regex for rule in rules])),
        lower=rules[0].lower._replace(regex=Union(*[rule.lower.regex for rule in rules])),
        centre=Union(*[rule.centre for rule in rules]),
    )


def made_optional(rule: Replacement, contexts: tuple[tuple[Operand, Operand], ...] | None) -> Replacement:
    arrow = rule.arrow._replace(optional=True, match="")
    return rule._replace(arrow=arrow, contexts=contexts or rule.contexts)


def is_optional_anywhere(rule: Replacement) -> bool:
    if rule.once or rule.arrow.match or EDGE in rule.centre.symbols:
        return False
    return is_optional(rule) and not any(side.text for context in rule.contexts for side in context)


def is_optional(rule: Replacement) -> bool:
    """May it leave anything as it is? `a (->) b` may, and so may `a -> a | b`."""
    upper, lower = rule.upper.regex, rule.lower.regex
    sets = [side.symbols for side in (upper, lower) if type(side) is SymbolSet and not side.but]
    may_stay = len(sets) == 2 and rule.arrow.replaces == (UPPER,) and sets[0] <= sets[1]
    return rule.arrow.optional or may_stay or (isinstance(lower, Union) and _is_among(rule.upper, rule.lower))


def _is_among(part: Operand, union: Operand) -> bool:
    """As it is written, and so with no brackets that could hide a different grouping."""
    return not set("[(&-") & set(union.text) and part.text in map(str.strip, union.text.split("|"))


def from_the_end(rule: Replacement) -> Replacement:
    """The same rule, which is not a directed one, for strings that are read backwards."""

    def reverse(operand: Operand) -> Operand:
        return operand._replace(regex=reversal(operand.regex))

    upper, lower = reverse(rule.upper), reverse(rule.lower)
    return rule._replace(
        upper=upper,
        lower=lower,
        centre=CrossProduct(upper.regex, lower.regex)
        if type(rule.centre) is CrossProduct
        else reversal(rule.centre),
        contexts=tuple([(reverse(right), reverse(left)) for left, right in rule.contexts]),
        context_sides=rule.context_sides[::-1],
    )


def waits(rule: Replacement) -> int:
    """1 if it deletes before a right context, and -1 if it deletes after a left context alone."""
    if rule.lower.regex is not EMPTY or rule.arrow.replaces != (UPPER,):
        return 0
    return (
        1 if any(right.text for _, right in rule.contexts) else -any(left.text for left, _ in rule.contexts)
    )


def has_far_context(rule: Replacement) -> bool:
    return any(_is_far(side.regex) for context in rule.contexts for side in context)


def spells_archiphoneme(rule: Replacement) -> bool:
    """Does it replace only single symbols of several characters, such as `{A}`?"""
    replaced = rule.upper.regex
    return type(replaced) is SymbolSet and not replaced.but and all(len(s) > 1 for s in replaced.symbols)


def relaxed(rule: Replacement) -> Replacement:
    """A rule that allows all that this one does, and has less to keep track of.

    One that looks far away becomes optional, and keeps only the near part of each context. One that spells an
    archiphoneme keeps no context at all: the lexicon already says where it applies, and the word how.
    """
    if spells_archiphoneme(rule) and any(side.text for context in rule.contexts for side in context):
        return made_optional(rule, NO_CONTEXT)
    if has_far_context(rule):
        return made_optional(
            rule, tuple([(_near(left, -1), _near(right, 1)) for left, right in rule.contexts])
        )
    return rule


def _is_far(context: Regex) -> bool:
    """Can it pass over a stretch of almost any symbols, as `?*`, `\\a*`, `$a` and `~a` can?"""
    return any(
        isinstance(part, Complement)
        or (isinstance(part, Star) and any(type(s) is SymbolSet and s.but for s in part.every()))
        for part in context.every()
    )


def _near(context: Operand, direction: int) -> Operand:
    """The parts of a context from the centre outwards, up to the first that is far."""
    near: list[Regex] = []
    waiting = [context.regex]
    while waiting:
        if not _is_far(part := waiting.pop()):
            near.append(part)
        elif type(part) is Concatenation:
            waiting += part.parts[::-direction]
        else:
            break
    return Operand(Concatenation(*near[::direction]), context.text if near else "")


def _grouped(operand: Operand) -> str:
    text = operand.text or "0"
    is_one = not any(c in text for c in " |") or (text[0] == "[" and text.find("]") == len(text) - 1)
    return text if is_one else f"[{text}]"
