"""What the interpreter asks of each kind of constraint, and the events by which one accounts for itself."""

from collections.abc import Hashable, Iterator, Sequence
from enum import StrEnum
from typing import Any, NamedTuple, Protocol

from morphbear.orthography.primitives import RuleLabel, Switches

Step = tuple[int, Switches]
"""A pair by its number, and the rule features in force there."""


class Outcome(StrEnum):
    READY = "ready"
    """A left context ends here."""
    LICENSED = "licensed"
    LAPSED = "lapsed"
    """A right context was put on hold and did not follow."""
    BLOCKED = "blocked"
    UNLICENSED = "unlicensed"


class Event(NamedTuple):
    outcome: Outcome
    at: int
    """The place of the pair that it is about."""
    settled: int
    """The place of the pair that decided it. Until there, it was on hold."""
    rules: tuple[RuleLabel, ...]
    """The rule that it comes from, or all that could have licensed the pair, nearest first."""
    detail: str = ""


class Accountable(Protocol):
    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        """Go through a whole string again and say what each rule did. Analysis never calls this."""


class Constraint(Accountable, Protocol):
    """Judges a pair string from left to right. Its states are its own affair, but must be hashable."""

    representatives: Sequence[int]
    """For each pair, the first pair that the constraint treats alike. It is read after `start`.

    It is empty if each pair stands for itself.
    """

    def start(self) -> Hashable: ...

    def step(self, state: Any, pair: int) -> Hashable | None:
        """The state after one more pair, or None if the string can no longer be right."""

    def recover(self, state: Any, pair: int) -> Hashable:
        """A state to go on from after a pair that `step` refused, for those who look for near misses."""

    def switch(self, state: Any, switches: Switches) -> Hashable:
        """The same state under the rule features of a new morpheme."""

    def accepts(self, state: Any) -> bool: ...

    def fingerprint(self, state: Any) -> int:
        """A number that a state has in every process. Unequal states may share one, at some cost in time."""
