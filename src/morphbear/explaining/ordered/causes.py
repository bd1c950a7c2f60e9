"""The distant symbols that decide the changes of one level of a cascade. `triggers` defines them."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import reduce
from itertools import takewhile
from typing import NamedTuple, cast

from morphbear.explaining.alignment import AlignedPair, align
from morphbear.explaining.triggers import ContextSide, obstacles, triggers, two_level_sides
from morphbear.limits import Budget
from morphbear.orthography.constraint import Event, Outcome
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.levels import RuleLevel, TwoLevelRules, unwrapped
from morphbear.orthography.primitives import NO_SWITCHES, SWITCHING, RuleLabel, Switches
from morphbear.orthography.replacements import Replacement
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import EDGE
from morphbear.relations.languages import Complement, SymbolSet
from morphbear.relations.paths import reversal
from morphbear.relations.rational import Concatenation, Star
from morphbear.relations.regex import Regex, TransducerCache
from morphbear.relations.stepwise import Cascade, Change
from morphbear.relations.transducer import String


class Cause(NamedTuple):
    rule: RuleLabel
    change: str
    """Such as "i into u"."""
    symbols: str
    """Such as "the u before it"."""


class _Split(NamedTuple):
    """One side of a level's change, cut around a part that differs from the other side."""

    before: Sequence[str]
    centre: Sequence[str]
    after: Sequence[str]


def causes(
    change: Change, cascade: Cascade, transducers: TransducerCache, applies: bool = True
) -> Iterator[Cause]:
    """The triggers of the rules that make a change. For one that no rule `applies` to, the obstacles."""
    level = unwrapped(change.level.regex)
    if isinstance(change.level.regex, TwoLevelRules) and applies:
        yield from _of_two_level_rules(change.level.regex, change, transducers.budget)
    elif isinstance(level, RuleLevel):
        old, new = (
            [EDGE, *(s for s in side if cascade.text([s])), EDGE] for side in (change.before, change.after)
        )
        for kind, a, b, c, d in SequenceMatcher(None, old, new, False).get_opcodes():
            splits = _Split(old[:a], old[a:b], old[b:]), _Split(new[:c], new[c:d], new[d:])
            for rule in level.rules if kind != "equal" else ():
                if symbols := _deciding(rule, splits, transducers, applies):
                    label = RuleLabel(rule.label.name or level.name, rule.label.origin)
                    yield Cause(label, _into(old[a:b], new[c:d]), symbols)


def _deciding(
    rule: Replacement, splits: Sequence[_Split], transducers: TransducerCache, applies: bool
) -> str:
    """The triggers or the obstacle of a replace rule at one place, if its centre fits there."""
    for operand, split in zip((rule.upper, rule.lower), splits, strict=True):
        if not reduce(transducers.terms.derive, split.centre, transducers.term(operand.regex)).nullable:
            return ""
    before, after = splits[rule.context_sides[0]].before, splits[rule.context_sides[1]].after
    around = [*before, *after]
    for left, right in rule.contexts:
        sides = [
            _side(reversal(left.regex), [*enumerate(before)][::-1], transducers),
            _side(right.regex, [*enumerate(after, len(before))], transducers),
        ]
        if all(side.matches() for side in sides) == applies:
            found = (triggers if applies else obstacles)(sides, around.__getitem__)
            return _located(around, found, len(before))
    return ""


def _side(context: Regex, outwards: list[tuple[int, str]], transducers: TransducerCache) -> ContextSide:
    parts = context.parts if isinstance(context, Concatenation) else [context]
    fixed = sum(isinstance(part, SymbolSet) for part in takewhile(_is_bounded, parts))
    # Only a context that names the word edge sees it.
    seen = outwards if EDGE in context.symbols else outwards[:-1]
    return ContextSide(
        transducers.terms, transducers.term(context), None if _is_bounded(context) else fixed, seen
    )


def _is_bounded(context: Regex) -> bool:
    return not any(isinstance(part, Star | Complement) for part in context.every())


def _of_two_level_rules(regex: TwoLevelRules, change: Change, budget: Budget) -> Iterator[Cause]:
    steps, events = two_level_events(regex, change.before, change.after, budget)
    symbols = [s.lexical if s.lexical == s.surface else f"{s.lexical or 0}/{s.surface or 0}" for s in steps]
    for event in (event for event in events if event.outcome is Outcome.LICENSED):
        rule, step = event.rules[0], steps[event.at]
        for primitive in cast(RuleSet, regex.rules).primitives:
            if primitive.rule == rule and str(primitive) == event.detail:
                sides = two_level_sides(primitive.context, regex.alphabet, [s.pair for s in steps], event.at)
                if found := triggers(sides, symbols.__getitem__):
                    yield Cause(rule, _into(step.lexical, step.surface), _located(symbols, found, event.at))


def two_level_events(
    regex: TwoLevelRules, upper: String, lower: Sequence[str], budget: Budget
) -> tuple[list[AlignedPair], list[Event]]:
    """The pairs that a level of two-level rules sees in a change, and what its rules do on them."""
    pieces: list[tuple[list[str], Switches]] = [([], NO_SWITCHES)]
    for symbol in upper:
        if symbol.startswith(SWITCHING):
            pieces.append(([], frozenset(filter(None, symbol.removeprefix(SWITCHING).split("\n")))))
        else:
            pieces[-1][0].append(symbol)
    interpreter = Interpreter(regex.rules, regex.alphabet)
    steps, _ = align(interpreter, pieces, [s for s in lower if not s.startswith(SWITCHING)], budget)
    events = interpreter.trace([(step.pair, step.switches) for step in steps if step.pair is not None])
    return [step for step in steps if step.pair is not None], events


def _into(old: Sequence[str], new: Sequence[str]) -> str:
    return f"{''.join(old) or 'nothing'} into {''.join(new) or 'nothing'}"


def _located(symbols: Sequence[str], indices: Sequence[int], centre: int) -> str:
    return " and ".join(f"the {symbols[at]} {'before' if at < centre else 'after'} it" for at in indices)
