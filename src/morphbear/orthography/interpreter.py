"""The one spelling interpreter: it steps every constraint of a rule set together, a pair at a time.

Nothing is worked out before a word asks for it. A step that was taken is remembered, and that memory is
only a cache: an analyser throws the interpreter away when it grows too large, and makes a new one.
"""

from collections.abc import Hashable, Iterable, Sequence
from functools import partial
from itertools import takewhile
from operator import is_not, itemgetter
from typing import Any, Protocol

from morphbear.orthography.constraint import Accountable, Constraint, Event, Step
from morphbear.orthography.pairs import Alphabet, Pair
from morphbear.orthography.primitives import Switches
from morphbear.orthography.state_tables import ConstraintState, StateTable
from morphbear.relations.terms import Terms
from morphbear.support.memory import Memo, Memory

_IS_ALIVE = partial(is_not, None)


Known = dict[Hashable, "State"]


class Rules(Protocol):
    inserts_outside: bool

    def begin(self, alphabet: Alphabet, terms: Terms, known: Known) -> "tuple[Sequence[Accountable], State]":
        """Its constraints, and where they stand at first."""


class State(dict[int, "State | None"]):
    """Where all the constraints stand. `state[pair]` is the next state, or None if a rule forbids it."""

    __slots__ = ("_accepts", "_known", "_parts", "_switched")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, parts: tuple[ConstraintState, ...], known: Known) -> None:
        self._parts = parts
        self._known = known
        self._switched: dict[Switches, State] = {}
        self._accepts: bool | None = None

    def parts(self) -> Sequence[Any]:
        """What it is the product of. Each part answers `[pair]`, `under` and `accepts` as a state does."""
        return self._parts

    def with_parts(self, parts: tuple[Any, ...]) -> "State":
        known = self._known.get(parts)
        return self._known.setdefault(parts, State(parts, self._known)) if known is None else known

    def __missing__(self, pair: int) -> "State | None":
        parts = tuple(takewhile(_IS_ALIVE, map(itemgetter(pair), self._parts)))
        following = self[pair] = self.with_parts(parts) if len(parts) == len(self._parts) else None
        return following

    def despite(self, pair: int) -> "tuple[State, frozenset[int]]":
        """The next state if the constraints that refuse a pair are overruled, and which those are."""
        stepped = [part[pair] for part in self._parts]
        parts = (p.recovered(pair) if s is None else s for p, s in zip(self._parts, stepped, strict=True))
        return self.with_parts(tuple(parts)), frozenset(
            number for number, part in enumerate(stepped) if part is None
        )

    def refusing_to_end(self) -> frozenset[int]:
        return frozenset(number for number, part in enumerate(self._parts) if not part.accepts)

    def without(self, constraints: frozenset[int]) -> "State":
        """This state with some of the constraints dropped for the rest of the string."""
        return self.with_parts(
            tuple(part for number, part in enumerate(self._parts) if number not in constraints)
        )

    def under(self, switches: Switches) -> "State":
        """This state under the rule features of a new morpheme."""
        if switches not in self._switched:
            self._switched[switches] = self.with_parts(tuple(map(itemgetter(switches), self._parts)))
        return self._switched[switches]

    def tables(self) -> list[StateTable]:
        """That of each constraint."""
        return [part.table for part in self._parts]

    @property
    def accepts(self) -> bool:
        """May the string end here, with nothing left on hold?"""
        if self._accepts is None:
            self._accepts = all(part.accepts for part in self._parts)
        return self._accepts


def first_state(constraints: Sequence[Constraint], known: Known) -> State:
    parts = tuple(StateTable(constraint).start for constraint in constraints)
    return known.setdefault(parts, State(parts, known))


class Interpreter:
    def __init__(self, rules: Rules, alphabet: Alphabet, memory: Memory | None = None) -> None:
        memory = memory or Memory()
        self.alphabet = alphabet
        self.inserts_outside = rules.inserts_outside
        self.rules = rules
        self.constraints, self.start = rules.begin(alphabet, Terms(memory), Memo(memory))
        """`start` is the state before the opening word edge."""

    def trace(self, steps: Sequence[Step]) -> list[Event]:
        """What each rule did on a pair string. This is the one way in which explanations see the rules."""
        return sorted(
            (event for constraint in self.constraints for event in constraint.trace(steps)),
            key=lambda e: e.at,
        )

    def accepts(self, pairs: Iterable[Pair]) -> bool:
        """Judge a whole pair string. The caller puts the word edges in it."""
        state: State | None = self.start
        for pair in pairs:
            number = dict(self.alphabet.surfaces(pair.lexical)).get(pair.surface)
            if state is None or number is None:
                return False
            state = state[number]
        return state is not None and state.accepts
