"""The derivation of a string by ordered rules, and the rule at which it diverges from a wanted form."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import islice, zip_longest
from typing import NamedTuple, cast

from morphbear.explaining.explanation import Column, Kind, Line, Place, Reason
from morphbear.explaining.ordered.causes import causes, two_level_events
from morphbear.explaining.ordered.repairs import RepairSearch
from morphbear.explaining.work import share
from morphbear.limits import Budget
from morphbear.orthography.constraint import Outcome
from morphbear.orthography.levels import RuleLevel, TwoLevelRules, rewrapped, rules_applied, unwrapped
from morphbear.orthography.primitives import RuleLabel, Verdict
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.languages import ANYTHING
from morphbear.relations.lattices import LatticeState, of_string, strings
from morphbear.relations.regex import UPPER, Regex, Side, TransducerCache
from morphbear.relations.relation import Relation
from morphbear.relations.stepwise import Cascade, CascadeLevel, Change
from morphbear.relations.transducer import String

_OUTPUTS_COMPARED = 200
_WORK_PER_RELAXED_RULE, _DISCOUNT = 0.025, 4
"""Taking one string down a cascade mostly reuses known arcs, so its steps are quick."""


class Derivation(NamedTuple):
    """One string on its way through a cascade, to the output that is nearest to a wanted form."""

    cascade: Cascade
    lattices: list[LatticeState]
    """The strings before the first level and after each, up to a level that rejects them all."""
    first: String
    last: String
    distance: int
    """In letters, from its last form to the wanted one."""

    @property
    def is_rejected(self) -> bool:
        return len(self.lattices) <= len(self.cascade.levels)

    @property
    def form(self) -> str:
        return self.cascade.text(self.last)

    def changes(self, transducers: TransducerCache) -> list[Change]:
        return self.cascade.changes(transducers, self.lattices, self.last)

    def steps(self, transducers: TransducerCache) -> tuple[list[Line], list[RuleLabel]]:
        """A line for each level that changes the string, from the top down, and the rules that applied."""
        cascade, lines, applied = self.cascade, [], []
        for change in self.changes(transducers):
            applied += (rules := _rules_behind(change, cascade.side, transducers))
            before, after = cascade.text(change.before), cascade.text(change.after)
            if before != after:
                places = tuple(map(Place.of, rules)) or place_of(change.level)
                lines.append(Line(after if cascade.side is UPPER else before, places))
        return lines if cascade.side is UPPER else lines[::-1], applied

    def grounds(self, transducers: TransducerCache) -> list[Reason]:
        """The changes that a distant symbol causes. The lines of the derivation show all the others."""
        return [
            Reason(
                Kind.LICENSED,
                f"{rule} makes {change} in {self.cascade.text(step.before)}, because of {trigger}",
                (Place.of(rule),),
            )
            for step in self.changes(transducers)
            for rule, change, trigger in causes(step, self.cascade, transducers)
        ]

    def columns(self) -> tuple[Column, ...]:
        """Ordered rules do not pair symbols, so the two ends are only aligned by what they have in common."""
        lexical, surface = ([s for s in end if self.cascade.text([s])] for end in (self.first, self.last))
        pairs, done = [], 0
        for at, upper, lower in (*_differences(lexical, surface), (len(lexical), (), ())):
            pairs += [(symbol, symbol) for symbol in lexical[done:at]]
            pairs += zip_longest(upper, lower, fillvalue="")
            done = at + len(upper)
        return tuple(map(Column, pairs))

    def rejection(self) -> Reason:
        places = place_of(self.cascade.levels[len(self.lattices) - 1])
        return Reason(Kind.FILTER, f"{places[0].name if places else 'a level'} rejects {self.form}", places)

    def mismatch(self, wanted: str, places: tuple[Place, ...], is_certain: bool) -> Reason:
        """It `is_certain` that no single rule is at fault if each was tried within the work limit."""
        form = self.form
        details = [
            f"it has {repr(has) if has else 'nothing'} for {repr(needs) if needs else 'nothing'} "
            + (f"after {form[:at]}" if at else "at the start")
            for at, has, needs in _differences(form, wanted)
        ]
        verdict = "no one rule keeps" if is_certain else "no one rule was found that keeps"
        message = f"this gives {form}, and {verdict} it from being {wanted}: {'; '.join(details[:3])}"
        return Reason(Kind.SPELLING, message, places)


def derive(
    cascades: Sequence[Cascade], first: Sequence[str], wanted: str, transducers: TransducerCache
) -> Derivation:
    """The derivation that gives the wanted form, or else comes nearest to it, or else gets furthest."""
    found = []
    for cascade in cascades:
        lattices = list(filter(None, cascade.lattices(transducers, of_string(first))))
        last = cascade.spelling(lattices[-1], wanted)
        if last is None:
            outputs = islice(strings(lattices[-1], Budget(transducers.budget.limits)), _OUTPUTS_COMPARED)
            last = min(outputs, key=lambda output: distance(cascade.text(output), wanted))
        found.append(Derivation(cascade, lattices, tuple(first), last, distance(cascade.text(last), wanted)))
        if not found[-1].distance and not found[-1].is_rejected:
            break
    return min(found, key=lambda d: (d.is_rejected, -len(d.lattices) * d.is_rejected, d.distance))


def place_of(level: CascadeLevel) -> tuple[Place, ...]:
    regex = level.named
    return (Place.of(RuleLabel(regex.name, regex.origin)),) if regex.origin else ()


def distance(one: str, other: str) -> int:
    return 0 if one == other else sum(max(len(a), len(b)) for _, a, b in _differences(one, other))


def _differences(
    one: Sequence[str], other: Sequence[str]
) -> Iterator[tuple[int, Sequence[str], Sequence[str]]]:
    """The substrings that differ, each with its index in the first string."""
    for kind, start, end, other_start, other_end in SequenceMatcher(None, one, other, False).get_opcodes():
        if kind != "equal":
            yield start, one[start:end], other[other_start:other_end]


def _rules_behind(change: Change, side: Side, transducers: TransducerCache) -> list[RuleLabel]:
    """There are none if the level is not a set of rules, as a lexicon is not."""
    if isinstance(regex := change.level.regex, TwoLevelRules):
        upper, lower = (change.before, change.after)[:: 1 if side is UPPER else -1]
        _, events = two_level_events(regex, upper, lower, transducers.budget)
        return list(dict.fromkeys(event.rules[0] for event in events if event.outcome is Outcome.LICENSED))
    labels = rules_applied(regex, of_string(change.before), side, transducers)
    return [RuleLabel(label.name or unwrapped(regex).name, label.origin) for label in labels]


Relaxer = Callable[[Regex, bool], Regex | None]
"""`relaxed`, memoised."""


def relaxed(regex: Regex, anywhere: bool) -> Regex | None:
    """The level with its rules made optional, and if `anywhere` freed of their contexts. None if it has none.

    A relaxed filter accepts anything.
    """
    level = unwrapped(regex)
    if level.is_language and not level.weight:
        return ANYTHING
    if isinstance(level, TwoLevelRules):
        rules = cast(RuleSet, level.rules)
        allowed = [] if anywhere else [p for p in rules.primitives if p.verdict is Verdict.ALLOWED]
        free = replace(rules, primitives=allowed, tables=[], pieces=[] if anywhere else rules.pieces)
        return rewrapped(regex, TwoLevelRules(free, level.alphabet))
    if isinstance(level, RuleLevel) and level.rules:
        return rewrapped(regex, level.optional(anywhere))
    return None


def divergences(
    derivation: Derivation, wanted: str, relation: Relation, relax: Relaxer, budget: Budget
) -> Iterator[Reason]:
    """A reason for each level whose relaxation alone would let the wanted form be derived.

    Rules are freed of their contexts only if making one optional is not enough.
    """
    search = RepairSearch(derivation.cascade, derivation.lattices, wanted)
    for anywhere in (False, True):
        found = False
        for at, level in enumerate(derivation.cascade.levels[: len(derivation.lattices)]):
            instead = relax(level.regex, anywhere)
            if instead is None and (level.is_lenient or level.regex.is_language):
                instead = ANYTHING
            if instead is None or (anywhere and instead is ANYTHING):
                continue
            reason = None
            with (
                share(budget, _WORK_PER_RELAXED_RULE, discount=_DISCOUNT) as part,
                relation.working(part) as transducers,
            ):
                if search.would_give(at, instead, transducers):
                    reason = _divergence(derivation, at, instead, wanted, anywhere, transducers)
            if reason:
                found = True
                yield reason
        if found:
            return


def _divergence(
    derivation: Derivation, at: int, instead: Regex, wanted: str, anywhere: bool, transducers: TransducerCache
) -> Reason:
    """Compare what a level does with what its relaxed form does in the derivation of the wanted form."""
    cascade, level = derivation.cascade, derivation.cascade.levels[at]
    levels = [
        *cascade.levels[:at],
        substitute := CascadeLevel(instead, level.named),
        *cascade.levels[at + 1 :],
    ]
    repaired = derive([cascade._replace(levels=levels)], derivation.first, wanted, transducers)
    changes = repaired.changes(transducers)
    from_here = (change for change in changes if any(change.level is later for later in levels[at:]))
    change = next(from_here, None)
    before = change.before if change else repaired.last
    after = change.after if change and change.level is substitute else before
    form, needed, places = cascade.text(before), cascade.text(after), place_of(level)
    name = places[0].name if places else "a level"
    if isinstance(level.regex, TwoLevelRules):
        _, events = two_level_events(level.regex, before, after, transducers.budget)
        faults = (event for event in events if event.outcome in (Outcome.BLOCKED, Outcome.UNLICENSED))
        places = (
            tuple(dict.fromkeys(Place.of(rule) for event in faults for rule in event.rules[:2])) or places
        )
        return Reason(
            Kind.BLOCKED, f"{wanted} needs {form} to become {needed}, which the rules refuse", places
        )
    if instead is ANYTHING:
        verb = "prefers another candidate to" if level.is_lenient else "rejects"
        return Reason(Kind.FILTER, f"{name} {verb} {form}, which {wanted} needs", places)
    if anywhere:
        labels = _rules_behind(Change(substitute, before, after), cascade.side, transducers)
        message = f"{wanted} needs {name} to make {form} into {needed}, but its context is not met"
        unmet = causes(Change(level, before, after), cascade, transducers, applies=False)
        message += next((f": for {change}, it fails at {obstacle}" for _, change, obstacle in unmet), "")
        return Reason(Kind.UNLICENSED, message, tuple(map(Place.of, labels)) or places)
    usual = derive([cascade._replace(levels=[level], obeys=False)], before, needed, transducers)
    labels = _rules_behind(Change(level, before, usual.last), cascade.side, transducers)
    message = f"{name} makes {form} into {usual.form}, but {wanted} needs "
    message += "it left as it is" if form == needed else needed
    caused = causes(Change(level, before, usual.last), cascade, transducers)
    message += next((f"; it makes {change} because of {trigger}" for _, change, trigger in caused), "")
    return Reason(Kind.BLOCKED, message, tuple(map(Place.of, labels)) or places)
