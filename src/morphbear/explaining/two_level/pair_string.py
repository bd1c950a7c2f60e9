"""An aligned string of pairs, what each rule did on it, and how nearly a rule's context matches it."""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, reduce
from itertools import groupby
from sys import intern

from morphbear.engine.engine import Engine
from morphbear.explaining.alignment import AlignedPair
from morphbear.explaining.explanation import Column, Kind, Place, Reason
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.nonconcatenative import with_base
from morphbear.orthography.cascade import CascadeAlphabet, CascadeState, Chain
from morphbear.orthography.constraint import Accountable, Event, Outcome
from morphbear.orthography.interpreter import State
from morphbear.orthography.pairs import NULL, Alphabet, Pairs
from morphbear.orthography.primitives import NO_SWITCHES, Context, Primitive, RuleLabel
from morphbear.relations.expressions import EDGE
from morphbear.relations.terms import Term, Terms, letter_classes

FAR = 2
"""The distance of a context that no single change of a pair would make match."""


class PairString:
    """`at` is always an index into `steps`, which include the word edges. Outside a cascade, `level` is 0."""

    def __init__(self, engine: Engine, steps: Sequence[AlignedPair], morphemes: Morphemes = ()) -> None:
        self.engine = engine
        self.steps = steps
        self.morphemes = morphemes
        self.shown = [at for at, step in enumerate(steps) if step.lexical != EDGE]

    @cached_property
    def events(self) -> list[Event]:
        return self.events_of(self.engine.interpreter.constraints)

    def events_of(self, constraints: Iterable[Accountable], with_rule_features: bool = True) -> list[Event]:
        seen = [(at, step.pair, step.switches) for at, step in enumerate(self.steps) if step.pair is not None]
        indices = [at for at, _, _ in seen] + [len(self.steps) - 1]
        steps = [(pair, switches if with_rule_features else NO_SWITCHES) for _, pair, switches in seen]
        events = [event for constraint in constraints for event in constraint.trace(steps)]
        events.sort(key=lambda event: event.at)
        return [event._replace(at=indices[event.at], settled=indices[event.settled]) for event in events]

    def run(self, end: int) -> tuple[State, set[int]]:
        """The state after the steps before `end`, and the constraints that were overruled on the way."""
        state, overruled = self.engine.interpreter.start, set[int]()
        for step in self.steps[:end]:
            if step.pair is not None:
                state, refused = state.under(step.switches).despite(step.pair)
                overruled |= refused
        return state, overruled

    def level(self, rule: RuleLabel) -> int:
        levels = enumerate(self.engine.grammar.rules.levels)
        return next((level for level, rules in levels if rule in rules.labels()), 0)

    def pairs_on(self, level: int) -> tuple[Alphabet, list[int | None]]:
        """A level's alphabet, and the pair that the level sees at each step, if any."""
        alphabet = self.engine.interpreter.alphabet
        if not isinstance(alphabet, CascadeAlphabet):
            return alphabet, [step.pair for step in self.steps]
        chains = map(self._chains.get, range(len(self.steps)))
        return alphabet.levels[level], [chain[level] if chain else None for chain in chains]

    @cached_property
    def _chains(self) -> dict[int, Chain]:
        """In a cascade, the pair on each level, for each step that the rules were shown."""
        start = self.engine.interpreter.start
        assert isinstance(start, CascadeState)
        seen = {at: (step.pair, step.switches) for at, step in enumerate(self.steps) if step.pair is not None}
        return dict(zip(seen, start.cascade.chains(tuple(seen.values())), strict=True))

    def primitives(self, rule: RuleLabel) -> list[Primitive]:
        return [primitive for primitive in self.engine.grammar.rules.primitives if primitive.rule == rule]

    def primitive(self, event: Event) -> Primitive | None:
        """The one that an event is about. A state table and an SL rule have none."""
        return next((p for p in self.primitives(event.rules[0]) if str(p) == event.detail), None)

    def symbols(self, at: int) -> tuple[str, ...]:
        """What a step has on each level, from the lexical one to the surface."""
        step, alphabet = self.steps[at], self.engine.interpreter.alphabet
        is_paired = step.feasible and step.pair is not None and step.lexical != EDGE
        if is_paired and isinstance(alphabet, CascadeAlphabet):
            return (*alphabet.symbols_on_levels(self._chains[at], step.lexical)[:-1], step.surface)
        return (*[step.lexical] * max(1, len(self.engine.grammar.rules.levels)), step.surface)

    def pair(self, at: int, level: int) -> str:
        above, below = self.symbols(at)[level : level + 2]
        return "the word edge" if above == EDGE else f"{above or 0}/{below or 0}"

    def changed(self, at: int, level: int) -> str:
        """A step as its pair, or as one symbol if the level leaves it as it is."""
        above, below = self.symbols(at)[level : level + 2]
        return above if above in (below, EDGE) else self.pair(at, level)

    def between(self, at: int, level: int) -> str:
        before, after = (
            next(filter(None, (self.symbols(other)[level] for other in side)), EDGE)
            for side in (range(at - 1, -1, -1), range(at + 1, len(self.steps)))
        )
        if before == EDGE:
            return "here" if after == EDGE else f"at the start, before {after}"
        return f"at the end, after {before}" if after == EDGE else f"between {before} and {after}"

    def entry(self, at: int) -> tuple[Place, ...]:
        """The entry that a step is in, if there is a lexicon. A copy or a template has its base too."""
        return tuple(map(Place.of, with_base(self.morphemes, self.steps[at].piece)))

    def reason(self, kind: Kind, message: str, at: int, places: Iterable[Place] = ()) -> Reason:
        column = max(0, min(sum(shown < at for shown in self.shown), len(self.shown) - 1))
        return Reason(kind, message, tuple(dict.fromkeys(places)), column)

    def columns(self) -> tuple[Column, ...]:
        def reasons(kind: Kind, events: Iterable[Event]) -> tuple[Reason, ...]:
            # The same few primitives come in every column, and a pickle keeps an interned string once.
            every = (self.reason(kind, intern(e.detail), e.at, map(Place.of, e.rules)) for e in events)
            return tuple(dict.fromkeys(every))

        return tuple(
            Column(
                self.symbols(at),
                reasons(Kind.MATCHED, (e for e in self.events if e.outcome is Outcome.READY and e.at == at)),
                reasons(Kind.HELD, (e for e in self.events if e.at <= at < e.settled)),
            )
            for at in self.shown
        )


class ContextMatcher:
    """Matches the contexts of rules, exactly or nearly, against one level of a pair string."""

    def __init__(self, string: PairString, level: int) -> None:
        self._alphabet, self._pairs = string.pairs_on(level)
        self._terms = Terms()
        self._members = cache(self._alphabet.members)
        inserted = [
            at
            for at, pair in enumerate(self._pairs)
            if pair is not None and self._alphabet.pairs[pair].lexical == NULL
        ]
        runs = groupby(enumerate(inserted), lambda both: both[1] - both[0])
        self.insertions = [[at for _, at in run] for _, run in runs]
        """The indices of each run of inserted pairs."""

    def is_centre(self, primitive: Primitive, at: int) -> bool:
        return isinstance(primitive.centre, Pairs) and self._pairs[at] in self._members(primitive.centre)

    def distance(self, context: Context, at: int) -> int:
        """How many of the pairs around a step must be replaced for the context to match, up to `FAR`."""
        distance = 0
        for term, pairs in self._sides(context, at, ()):
            distance += self._substitutions(term, pairs) if distance < FAR else 0
        return min(distance, FAR)

    def intervening(self, primitive: Primitive, at: int) -> list[int]:
        """The run of inserted pairs, if any, without which a primitive would apply."""

        def applies(skipped: Sequence[int]) -> bool:
            is_excepted = any(self._matches(context, at, skipped) for context in primitive.exceptions)
            return self._matches(primitive.context, at, skipped) and not is_excepted

        runs = [run for run in self.insertions if at not in run]
        return next(filter(applies, runs), []) if runs and not applies(()) else []

    def _sides(self, context: Context, at: int, skipped: Sequence[int]) -> list[tuple[Term, list[int]]]:
        terms = self._terms
        left, right = (terms.of(side, self._members) for side in (context.left, context.right))
        kept = [
            (index, pair)
            for index, pair in enumerate(self._pairs)
            if pair is not None and index not in skipped
        ]
        return [
            (terms.sequence(right, terms.anything), [pair for index, pair in kept if index > at]),
            (terms.sequence(terms.anything, left), [pair for index, pair in kept if index < at]),
        ]

    def _matches(self, context: Context, at: int, skipped: Sequence[int]) -> bool:
        sides = self._sides(context, at, skipped)
        return all(reduce(self._terms.derive, pairs, term).nullable for term, pairs in sides)

    def _substitutions(self, term: Term, pairs: Sequence[int]) -> int:
        derive, classes = self._terms.derive, letter_classes(term)
        every = range(len(self._alphabet.pairs))
        samples = {tuple(pair in members for members in classes): pair for pair in every}.values()
        after_one: set[Term] = set()
        for pair in pairs:
            after_one = {derive(rest, pair) for rest in after_one} | {
                derive(term, other) for other in samples
            }
            term = derive(term, pair)
        return 0 if term.nullable else 1 if any(rest.nullable for rest in after_one) else FAR
