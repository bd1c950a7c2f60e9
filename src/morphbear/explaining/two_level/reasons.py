"""What two-level rules say about a pair string: the faults in it, or the grounds on which it stands."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

from morphbear.analysis import Analysis
from morphbear.explaining import costs
from morphbear.explaining.alignment import AlignedPair
from morphbear.explaining.explanation import Kind, Place, Reason
from morphbear.explaining.feature_sources import origins_of
from morphbear.explaining.triggers import ContextSide, obstacles, triggers, two_level_sides
from morphbear.explaining.two_level.pair_string import FAR, ContextMatcher, PairString
from morphbear.features.clashes import clashes
from morphbear.lexicon.entries import Entry
from morphbear.orthography.constraint import Event, Outcome
from morphbear.orthography.interpreter import Interpreter, State
from morphbear.orthography.pairs import NULL, Pair
from morphbear.orthography.primitives import Primitive, RuleLabel, Verdict
from morphbear.orthography.tracking import Tracker
from morphbear.relations import expressions


def faults(string: PairString, reading: Analysis | None, mistyped: Entry | None) -> dict[Reason, float]:
    """From left to right, each with what it adds to the cost of the alignment."""
    infeasible = [at for at, step in enumerate(string.steps) if not step.feasible]
    found = {_infeasible(string, at, mistyped): 0.0 for at in infeasible}
    state, overruled = string.run(len(string.steps))
    constraints = string.engine.interpreter.constraints
    for event in string.events_of(constraints[n] for n in sorted(overruled | state.refusing_to_end())):
        if any(event.at <= at <= event.settled for at in infeasible):
            continue
        if event.outcome is Outcome.UNLICENSED:
            found.update([_unlicensed(string, event, reading)])
        elif event.outcome is Outcome.BLOCKED:
            found[_blocked(string, event)] = 0
    return dict(sorted(found.items(), key=lambda fault: fault[0].column or 0))


def _infeasible(string: PairString, at: int, mistyped: Entry | None) -> Reason:
    lexical, surface = string.steps[at][:2]
    if lexical:
        message = f"no rule lets {lexical} be {f'spelt {surface}' if surface else 'left out'}"
    else:
        message = f"nothing in the lexical form is spelt {surface}"
    entries = (
        [Place.of(mistyped)] if mistyped else [*(() if lexical else string.entry(at - 1)), *string.entry(at)]
    )
    rules, small = string.engine.grammar.rules.written, Pair(lexical.lower(), surface.lower())
    if lexical.isupper() and surface.isupper() and (labels := [r.label for r in rules if r.centre == small]):
        message += f", though one has {small}: a capital needs a pair of its own"
        entries = [*map(Place.of, labels[:2]), *entries]
    rivals = list(_rival_rules(string, at))
    places = [*entries, *rivals] if mistyped else [*rivals, *entries]
    places += [Place.of(rule.label) for rule in rules if lexical and rule.centre.lexical == lexical]
    return string.reason(Kind.SPELLING, message, at, places)


def _rival_rules(string: PairString, at: int) -> Iterator[Place]:
    """The rules that apply to the lexical symbol here, but spell it in another way."""
    interpreter, steps, step = string.engine.interpreter, string.steps, string.steps[at]
    state = string.run(at)[0].under(step.switches)
    for surface, pair in interpreter.alphabet.surfaces(step.lexical):
        if surface != step.surface and interpreter.alphabet.departures(pair) and state[pair] is not None:
            other = PairString(string.engine, [*steps[:at], step._replace(pair=pair), *steps[at + 1 :]])
            events = other.events_of(
                c for c in interpreter.constraints if isinstance(c, Tracker) and c.governs(pair)
            )
            yield from (Place.of(e.rules[0]) for e in events if e.outcome is Outcome.LICENSED and e.at == at)


def _unlicensed(string: PairString, event: Event, reading: Analysis | None) -> tuple[Reason, float]:
    """The rules that allow the pair elsewhere are cited in order of how near their contexts come."""
    at, level = event.at, string.level(event.rules[0]) if event.rules else 0
    pair, matcher = string.pair(at, level), ContextMatcher(string, level)
    allowing = {
        rule: [
            p for p in string.primitives(rule) if p.verdict is Verdict.ALLOWED and matcher.is_centre(p, at)
        ]
        for rule in event.rules
    }
    distances = {
        rule: min((matcher.distance(p.context, at) for p in primitives), default=1)
        for rule, primitives in allowing.items()
    }
    rules = sorted(distances, key=distances.__getitem__)
    hindered = ((rule, run) for rule in rules for p in allowing[rule] if (run := matcher.intervening(p, at)))
    message, suspects = f"no rule allows {pair} {string.between(at, level)}", list(_rival_rules(string, at))
    is_distant = not suspects and set(distances.values()) == {FAR}
    if event.detail == "switched off":
        (message, suspects), is_distant = _switched_off(string, at, pair, rules[0], reading), False
    elif nearly := next(hindered, None):
        cause, suspects = _unnamed_insertion(string, nearly[1], level)
        message, is_distant = f"{message}: {nearly[0]} would, but {cause}", False
        rules.insert(0, nearly[0])
    elif rules and (obstacle := _distant(string, at, allowing[rules[0]], obstacles)):
        message += f": the context of {rules[0]} fails at {obstacle}"
    places = list(dict.fromkeys([*map(Place.of, rules[:1]), *suspects, *map(Place.of, rules[1:])]))
    # The word may need the pair only because the entry is mistyped, so that is cited too.
    reason = string.reason(Kind.UNLICENSED, message, at, [*places[:3], *string.entry(at), *places[3:]])
    return reason, costs.DISTANT * is_distant


def _distant(
    string: PairString,
    at: int,
    primitives: Iterable[Primitive],
    find: Callable[[Sequence[ContextSide], Callable[[int], str]], list[int]],
) -> str:
    """Name the triggers or the obstacle of the first primitive that has any, as in "the e in ev"."""
    for primitive in (p for p in primitives if not _has_several_pairs(p.centre)):
        level = string.level(primitive.rule)
        sides = two_level_sides(primitive.context, *string.pairs_on(level), at)
        if found := find(sides, partial(string.changed, level=level)):
            return " and ".join(_located(string, other, at, level) for other in found)
    return ""


def _located(string: PairString, other: int, at: int, level: int) -> str:
    entries = string.morphemes[string.steps[other].piece :]
    if entries and entries[0].lexical and string.steps[other].piece != string.steps[at].piece:
        return f"the {string.changed(other, level)} in {entries[0].lexical}"
    return f"the {string.changed(other, level)} {'before' if other < at else 'after'} it"


def _because(string: PairString, events: Iterable[Event]) -> str:
    """What to add about the triggers of the rules that applied at one pair."""
    causes = (_distant(string, e.at, filter(None, [string.primitive(e)]), triggers) for e in events)
    return next((f", because of {cause}" for cause in causes if cause), "")


def _switched_off(
    string: PairString, at: int, pair: str, rule: RuleLabel, reading: Analysis | None
) -> tuple[str, list[Place]]:
    if f"!-{rule.condition}" not in string.steps[at].switches:
        return f"{pair} needs a rule that is off for this entry", list(string.entry(at))
    message = f"{pair} needs a rule that holds only when {rule.condition}, and this word "
    if reading:
        for path, value, _ in clashes(reading.dag, string.engine.grammar.conditions[rule.condition]):
            return f"{message}has <{' '.join(path)}> = {value!r}", origins_of(reading, path)[:1]
    return f"{message}is not so", list(string.entry(at))


def _unnamed_insertion(string: PairString, run: list[int], level: int) -> tuple[str, list[Place]]:
    """What to say of inserted pairs that a context does not name, and the rules that insert them."""
    pairs = " ".join(string.pair(at, level) for at in run)
    licences = (event for event in string.events if event.at in run and event.outcome is Outcome.LICENSED)
    return f"its context leaves out the inserted {pairs}", [Place.of(event.rules[0]) for event in licences]


def _blocked(string: PairString, event: Event) -> Reason:
    rule, at, grammar = event.rules[0], event.at, string.engine.grammar
    level, primitive = string.level(rule), string.primitive(event)
    cites_entry = False
    if rule in grammar.rules.circumfixes:
        message = event.detail
    elif primitive is None:
        at, pair = event.settled, string.steps[event.settled].pair
        message = f"the table refuses {string.pair(at, level)}: {event.detail}"
        cites_entry = pair is not None and bool(string.engine.interpreter.alphabet.departures(pair))
    elif primitive.centre == expressions.EMPTY:
        message = f"something must be inserted before {string.pair(at, level)}"
    else:
        at = _point_of_failure(string, event) if _has_several_pairs(primitive.centre) else at
        message = f"{string.pair(at, level)} is disallowed {string.between(at, level)}"
        message += _because(string, [event])
        # If entries switch this rule, the entry here may have the wrong rule feature or lack one.
        signs = (f"-{rule.name}", f"?{rule.name}")
        cites_entry = rule.minor or any(not s.switches.isdisjoint(signs) for s in grammar.words.sections)
    return string.reason(
        Kind.BLOCKED, message, at, [Place.of(rule), *(string.entry(at) if cites_entry else ())]
    )


def _has_several_pairs(centre: expressions.Expression) -> bool:
    is_long = isinstance(centre, expressions.Sequence | expressions.Star)
    return is_long or any(map(_has_several_pairs, centre.operands))


def _point_of_failure(string: PairString, event: Event) -> int:
    """The first step in a centre of several pairs after which the lexical string has no spelling."""
    interpreter, steps = string.engine.interpreter, string.steps
    centre = range(event.at, event.settled + 1)
    failing = (at for at in centre if not _can_finish(interpreter, string.run(at + 1)[0], steps[at + 1 :]))
    return next(failing, event.settled)


def _can_finish(interpreter: Interpreter, start: State, rest: Sequence[AlignedPair]) -> bool:
    def after(states: set[State], lexical: str) -> set[State]:
        pairs = [pair for _, pair in interpreter.alphabet.surfaces(lexical)]
        return {following for state in states for pair in pairs if (following := state[pair]) is not None}

    states = {start}
    for step in (step for step in rest if step.lexical):
        states = {state.under(step.switches) for state in states}
        while inserted := after(states, NULL) - states:
            states |= inserted
        states = after(states, step.lexical)
    return any(state.accepts for state in states)


def grounds(string: PairString) -> list[Reason]:
    """What allowed each change in a correct string, and how it escaped the rules that nearly refuse it."""
    levels = range(len(string.engine.grammar.rules.levels) or 1)
    found = [reason for at in string.shown for level in levels for reason in _grounds_at(string, at, level)]
    found += [reason for level in levels for reason in _saved_by_insertion(string, level)]
    return list(dict.fromkeys([*found, *_saved_by_rule_features(string)]))


def _grounds_at(string: PairString, at: int, level: int) -> Iterator[Reason]:
    here = [e for e in string.events if e.at == at and e.rules and string.level(e.rules[0]) == level]
    (alphabet, numbers), pair = string.pairs_on(level), string.pair(at, level)
    if licences := [event for event in here if event.outcome is Outcome.LICENSED]:
        message = f"{pair} is allowed {string.between(at, level)}{_because(string, licences)}"
        yield string.reason(
            Kind.LICENSED, message, at, [Place.of(r) for event in licences for r in event.rules]
        )
    elif (number := numbers[at]) is not None and alphabet.departures(number):
        yield string.reason(Kind.FREE, f"{pair} is feasible, and no rule restricts it here", at)
    for event in (e for e in here if e.outcome is Outcome.LAPSED and e.settled > at + 1):
        primitive = string.primitive(event)
        if primitive and primitive.verdict is Verdict.DISALLOWED and primitive.centre != expressions.EMPTY:
            message = f"{pair} would be disallowed, but the right context fails at "
            yield string.reason(
                Kind.LAPSED, message + string.pair(event.settled, level), at, [Place.of(primitive.rule)]
            )


def _saved_by_insertion(string: PairString, level: int) -> Iterator[Reason]:
    """What a rule would refuse but for an insertion, which the writer may not have had in mind."""
    matcher, rules = ContextMatcher(string, level), string.engine.grammar.rules
    for primitive in (
        (rules.levels[level] if rules.levels else rules).primitives if matcher.insertions else ()
    ):
        for at in string.shown if primitive.verdict is Verdict.DISALLOWED else ():
            is_relevant = matcher.is_centre(primitive, at) and primitive.is_active(string.steps[at].switches)
            if is_relevant and (run := matcher.intervening(primitive, at)):
                cause, inserting = _unnamed_insertion(string, run, level)
                message = f"{primitive.rule} would disallow {string.pair(at, level)}, but {cause}"
                yield string.reason(Kind.LAPSED, message, at, [Place.of(primitive.rule), *inserting])


def _saved_by_rule_features(string: PairString) -> Iterator[Reason]:
    constraints = string.engine.interpreter.constraints if any(step.switches for step in string.steps) else ()
    for event in string.events_of(constraints, with_rule_features=False):
        if event.outcome in (Outcome.BLOCKED, Outcome.UNLICENSED):
            at, rule = event.at, event.rules[0]
            switches = " ".join(sorted(switch for switch in string.steps[at].switches if switch[0] != "!"))
            message = f"{string.pair(at, string.level(rule))} stands only because of {switches}"
            yield string.reason(Kind.SWITCHED, message, at, [*string.entry(at), Place.of(rule)])
