"""What the spelling rules did on one alignment, from the interpreter's trace."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from morphbear.engine import Engine
from morphbear.explaining.alignment import Aligned
from morphbear.explaining.explanation import Column, Place, Reason
from morphbear.lexicon.entries import Morphemes
from morphbear.orthography.constraint import Constraint, Event, Outcome
from morphbear.orthography.pairs import EDGE
from morphbear.orthography.primitives import NO_SWITCHES
from morphbear.orthography.tracking import Tracker

_FAULTS = (Outcome.BLOCKED, Outcome.UNLICENSED)


class Traced:
    def __init__(self, engine: Engine, steps: Sequence[Aligned], entries: Morphemes) -> None:
        self._engine = engine
        self._steps = steps
        self._entries = entries
        self._shown = [at for at, step in enumerate(steps) if step.lexical != EDGE]
        self._wrong = [at for at, step in enumerate(steps) if not step.feasible]

    @cached_property
    def events(self) -> list[Event]:
        return self._trace(switched=True)

    def _objections(self) -> list[Event]:
        """The events of just those constraints that refuse the string, which are far fewer."""
        interpreter = self._engine.interpreter
        state, refusing = interpreter.start, set[int]()
        for step in self._steps:
            if step.pair is not None:
                state, refused = state.under(step.switches).despite(step.pair)
                refusing |= refused
        numbers = sorted(refusing | state.refusing_to_end())
        return self._trace(switched=True, only=[interpreter.constraints[number] for number in numbers])

    def _trace(self, switched: bool, only: Sequence[Constraint] | None = None) -> list[Event]:
        seen = [
            (at, step.pair, step.switches) for at, step in enumerate(self._steps) if step.pair is not None
        ]
        places = [at for at, _, _ in seen] + [len(self._steps) - 1]
        steps = [(pair, own if switched else NO_SWITCHES) for _, pair, own in seen]
        events = (
            self._engine.interpreter.trace(steps)
            if only is None
            else sorted((event for c in only for event in c.trace(steps)), key=lambda event: event.at)
        )
        return [event._replace(at=places[event.at], settled=places[event.settled]) for event in events]

    def _column(self, at: int) -> int:
        return max(0, min(sum(shown < at for shown in self._shown), len(self._shown) - 1))

    def _pair(self, at: int) -> str:
        step = self._steps[at]
        return "the word edge" if step.lexical == EDGE else f"{step.lexical or '0'}/{step.surface or '0'}"

    def _between(self, at: int) -> str:
        before = next((step.lexical for step in reversed(self._steps[:at]) if step.lexical), EDGE)
        after = next((step.lexical for step in self._steps[at + 1 :] if step.lexical), EDGE)
        if EDGE in (before, after):
            return (
                "here"
                if before == after
                else f"at the start, before {after}"
                if before == EDGE
                else f"at the end, after {before}"
            )
        return f"between {before} and {after}"

    def _entry(self, at: int) -> tuple[Place, ...]:
        return tuple(map(Place.of, self._entries[self._steps[at].piece :][:1]))

    def _reason(self, kind: str, message: str, event: Event, *more: Place) -> Reason:
        return Reason(kind, message, (*map(Place.of, event.rules), *more), self._column(event.at))

    def columns(self) -> tuple[Column, ...]:
        alphabet = self._engine.interpreter.alphabet
        depth = len(alphabet.tiers(alphabet.edge, EDGE))

        def column(at: int) -> Column:
            step = self._steps[at]
            symbols = (
                alphabet.tiers(step.pair, step.lexical)
                if step.feasible and step.pair is not None
                else [step.lexical] * depth
            )
            matched = (
                self._reason("matched", e.detail, e)
                for e in self.events
                if e.outcome is Outcome.READY and e.at == at
            )
            held = (self._reason("held", e.detail, e) for e in self.events if e.at <= at < e.settled)
            return Column(
                (*symbols[:-1], step.surface), tuple(dict.fromkeys(matched)), tuple(dict.fromkeys(held))
            )

        return tuple(map(column, self._shown))

    def faults(self) -> list[Reason]:
        found = dict.fromkeys([*map(self._misspelt, self._wrong), *self._refusals()])
        return sorted(found, key=lambda reason: reason.column or 0)

    def _misspelt(self, at: int) -> Reason:
        step = self._steps[at]
        about = (
            rule.label
            for rule in self._engine.grammar.rules.written
            if step.lexical and rule.centre.lexical == step.lexical
        )
        if not step.lexical:
            message = f"nothing in the lexical form is spelt {step.surface}"
        else:
            message = (
                f"no rule lets {step.lexical} be {f'spelt {step.surface}' if step.surface else 'left out'}"
            )
        beside = self._entry(at - 1) if not step.lexical else ()
        places = (*self._rivals(at), *beside, *self._entry(at), *map(Place.of, about))
        return Reason("spelling", message, tuple(dict.fromkeys(places)), self._column(at))

    def _rivals(self, at: int) -> list[Place]:
        """The rules that apply to the lexical symbol here, but spell it in another way."""
        interpreter, step = self._engine.interpreter, self._steps[at]
        seen = [(s.pair, s.switches) for s in self._steps if s.pair is not None]
        place = sum(s.pair is not None for s in self._steps[:at])
        before, after = seen[:place], seen[place + (step.pair is not None) :]
        state = interpreter.start
        for pair, switches in before:
            state = state.under(switches).despite(pair)[0]
        return [
            Place.of(event.rules[0])
            for surface, pair in interpreter.alphabet.surfaces(step.lexical)
            if surface != step.surface and interpreter.alphabet.departures(pair)
            if state.under(step.switches)[pair] is not None
            for constraint in interpreter.constraints
            if isinstance(constraint, Tracker) and constraint.governs(pair)
            for event in constraint.trace([*before, (pair, step.switches), *after])
            if event.outcome is Outcome.LICENSED and event.at == place
        ]

    def _refusals(self) -> Iterator[Reason]:
        for event in self._objections():
            if event.outcome not in _FAULTS or any(event.at <= at <= event.settled for at in self._wrong):
                continue
            pair, where = self._pair(event.at), self._between(event.at)
            if event.outcome is Outcome.UNLICENSED:
                idle = event.detail == "switched off"
                message = (
                    f"{pair} needs a rule that is off for this entry"
                    if idle
                    else f"no rule allows {pair} {where}"
                )
                nearest, *others = map(Place.of, event.rules)
                suspects = self._entry(event.at) if idle else self._rivals(event.at)
                # The pair may be wanted only because the entry is mistyped, so that is cited too.
                rules = list(dict.fromkeys((nearest, *suspects, *others)))
                places = tuple(dict.fromkeys((*rules[:3], *self._entry(event.at), *rules[3:])))
                yield Reason("unlicensed", message, places, self._column(event.at))
            elif event.detail.startswith("0/0"):
                yield self._reason("blocked", f"something must be inserted before {pair}", event)
            elif " disallowed " in event.detail:
                asked = self._entry(event.at) if event.rules[0].minor else ()
                unasked = self._entry(event.at) if self._is_switchable(event) else ()
                yield self._reason("blocked", f"{pair} is disallowed {where}", event, *(asked or unasked))
            else:
                yield self._reason(
                    "blocked",
                    f"the table refuses {self._pair(event.settled)}: {event.detail}",
                    event._replace(at=event.settled),
                    *(self._entry(event.settled) if self._is_change(event.settled) else ()),
                )

    def _is_change(self, at: int) -> bool:
        pair = self._steps[at].pair
        return pair is not None and self._engine.interpreter.alphabet.departures(pair) > 0

    def _is_switchable(self, event: Event) -> bool:
        """Do other entries make themselves exceptions to this rule? Then this one may have meant to."""
        name = event.rules[0].name
        return any(
            not section.switches.isdisjoint((f"-{name}", f"?{name}"))
            for section in self._engine.grammar.words.sections
        )

    def grounds(self) -> list[Reason]:
        """What licensed each change, and what kept the rules that might have objected from doing so."""
        alphabet, found = self._engine.interpreter.alphabet, []
        for at in self._shown:
            pair, here = self._steps[at].pair, [event for event in self.events if event.at == at]
            licences = tuple(
                dict.fromkeys(rule for e in here if e.outcome is Outcome.LICENSED for rule in e.rules)
            )
            if licences:
                found.append(
                    self._reason(
                        "licensed",
                        f"{self._pair(at)} is allowed {self._between(at)}",
                        here[0]._replace(rules=licences),
                    )
                )
            elif pair is not None and alphabet.departures(pair):
                found.append(
                    Reason(
                        "free",
                        f"{self._pair(at)} is feasible, and no rule restricts it here",
                        (),
                        self._column(at),
                    )
                )
            for event in here:
                if (
                    event.outcome is Outcome.LAPSED
                    and " disallowed " in event.detail
                    and event.settled > at + 1
                ):
                    message = (
                        f"{self._pair(at)} would be disallowed, "
                        f"but the right context fails at {self._pair(event.settled)}"
                    )
                    found.append(self._reason("lapsed", message, event))
        for event in self._trace(switched=False) if any(step.switches for step in self._steps) else ():
            if event.outcome in _FAULTS:
                switches = " ".join(sorted(self._steps[event.at].switches))
                message = f"{self._pair(event.at)} stands only because of {switches}"
                found.append(
                    Reason(
                        "switched",
                        message,
                        (*self._entry(event.at), Place.of(event.rules[0])),
                        self._column(event.at),
                    )
                )
        return list(dict.fromkeys(found))
