"""Short pair strings that match an expression and that the other rules accept."""

from collections import deque
from typing import Any, NamedTuple

from morphbear.orthography.conflicts import CENTRE, Places
from morphbear.orthography.constraint import Constraint, Event, Outcome
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.primitives import Switches
from morphbear.orthography.tracking import Tracker
from morphbear.regular.terms import Term, letter_classes

_MOST_STATES = 1_500


class Verdict(NamedTuple):
    string: list[int] | None
    """A witness, or where there is none, a string that matches but is refused. None if that is unknown."""
    refusals: list[Event]
    """Why there is no witness: what the rules have against `string`."""


class Witnesses:
    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter
        self._alphabet = alphabet = interpreter.alphabet
        self.places = Places(alphabet)

        def plainness(number: int) -> tuple[int, bool, bool]:
            lexical = alphabet.pairs[number].lexical
            return alphabet.departures(number), len(lexical) != 1, not lexical.islower()

        self.letters = [CENTRE, *sorted(range(len(alphabet.pairs)), key=plainness)]

    def find(self, term: Term, centre: int, switches: Switches, excused: bool) -> Verdict:
        """The constraints are brought in one by one, as each refuses the best string so far.

        `centre` is the pair at the marked place. Where it is `excused`, no rule may object to it.
        """
        heeded: list[Constraint] = []
        refused = Verdict(None, [])
        while True:
            string, is_sure = self._search(term, centre, switches, heeded, excused)
            if string is None:
                return refused if is_sure else Verdict(None, [])
            steps = [(centre if pair == CENTRE else pair, switches) for pair in string]
            for constraint in self._interpreter.constraints:
                if self._run(constraint, string, centre, switches, excused) is None:
                    events = [
                        e
                        for e in constraint.trace(steps)
                        if e.outcome in (Outcome.BLOCKED, Outcome.UNLICENSED)
                    ]
                    heeded.append(constraint)
                    refused = Verdict(string, events)
                    break
            else:
                return Verdict(string, [])

    def _run(
        self, constraint: Constraint, string: list[int], centre: int, switches: Switches, excused: bool
    ) -> Any:
        state: Any = constraint.switch(constraint.start(), switches)
        for letter in string:
            if (state := _stepped(constraint, state, letter, centre, excused)) is None:
                return None
        return state if constraint.accepts(state) else None

    def _search(
        self, term: Term, centre: int, switches: Switches, heeded: list[Constraint], excused: bool
    ) -> tuple[list[int] | None, bool]:
        terms = self.places.terms
        if not heeded:
            return terms.example(term, self.letters), True
        classes = letter_classes(term)
        alike = {tuple(letter in members for members in classes): letter for letter in self.letters}
        stand_ins = {
            letter: alike[tuple(letter in members for members in classes)] for letter in self.letters
        }
        start = (term, tuple(constraint.switch(constraint.start(), switches) for constraint in heeded))
        ways: dict[tuple[Term, tuple[Any, ...]], list[int]] = {start: []}
        waiting = deque([start])
        while waiting and len(ways) < _MOST_STATES:
            rest, states = current = waiting.popleft()
            if rest.nullable and all(c.accepts(state) for c, state in zip(heeded, states, strict=True)):
                return ways[current], True
            for letter, stand_in in stand_ins.items():
                if (further := terms.derive(rest, stand_in)) is not terms.nothing:
                    stepped = tuple(
                        [_stepped(c, s, letter, centre, excused) for c, s in zip(heeded, states, strict=True)]
                    )
                    if None not in stepped and (further, stepped) not in ways:
                        ways[further, stepped] = [*ways[current], letter]
                        waiting.append((further, stepped))
        return None, not waiting

    def text(self, string: list[int], centre: str) -> str:
        pairs = (None if number == CENTRE else self._alphabet.pairs[number] for number in string[1:-1])
        shown = (
            centre
            if pair is None
            else "="
            if "\n" in pair.lexical
            else pair.lexical
            if pair.lexical == pair.surface
            else f"{pair.lexical or 0}/{pair.surface or 0}"
            for pair in pairs
        )
        return " ".join(shown)


def _stepped(constraint: Constraint, state: Any, letter: int, centre: int, excused: bool) -> Any:
    if letter != CENTRE:
        return constraint.step(state, letter)
    return (
        constraint.recover(state, centre)
        if excused and _governs(constraint, centre)
        else constraint.step(state, centre)
    )


def _governs(constraint: Constraint, pair: int) -> bool:
    return isinstance(constraint, Tracker) and constraint.governs(pair)
