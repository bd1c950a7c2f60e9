"""The constraint that each half of a circumfix has the other, and that circumfixes nest like brackets.

No primitive can say this, since a context sees letters, and a half may be spelt like another affix. So each
half has a rule feature that names its circumfix, and the constraint keeps a stack of those that are open.
"""

from collections.abc import Iterable, Iterator, Sequence

from morphbear.orthography.constraint import Event, Outcome, Step
from morphbear.orthography.pairs import MORPHEME_ENDS, Alphabet
from morphbear.orthography.primitives import RuleLabel, Switches

OPENS, CLOSES = "(", ")"
"""The signs of the rule features of the first half and of the second."""

_Stack = tuple[str, ...]
_State = tuple[_Stack, str, int]
"""The circumfixes that are open, the rule feature of any half that is being read, and how many of those were
opened before the last letter."""


def half_in(switches: Switches) -> str:
    return next((switch for switch in switches if switch[0] in (OPENS, CLOSES)), "")


def _after(stack: _Stack, half: str) -> _Stack | None:
    if half.startswith(OPENS):
        return (*stack, half[1:])
    if half:
        return stack[:-1] if stack[-1:] == (half[1:],) else None
    return stack


def open_after(stack: _Stack, switches: Switches) -> _Stack | None:
    """The open circumfixes after a morpheme with these rule features, or None if it cannot stand here."""
    return _after(stack, half_in(switches)) if switches else stack


class Pairing:
    representatives: Sequence[int] = ()

    def __init__(self, labels: Iterable[RuleLabel], alphabet: Alphabet) -> None:
        self._labels = {label.name: label for label in labels}
        self._ends = frozenset().union(*map(alphabet.members, MORPHEME_ENDS))
        self._silent = {number for number, pair in enumerate(alphabet.pairs) if not pair.surface} | self._ends

    def start(self) -> _State:
        return (), "", 0

    def switch(self, state: _State, switches: Switches) -> _State:
        return state[0], half_in(switches), state[2]

    def step(self, state: _State, pair: int) -> _State | None:
        """A first half that spells nothing does not go directly on its own circumfix, which has no end."""
        stack, half, settled = state
        settled = len(stack) if pair not in self._silent else settled
        if pair not in self._ends:
            return stack, half, settled
        if (after := _after(stack, half)) is None or len(set(after[settled:])) < len(after[settled:]):
            return None
        return after, half, min(settled, len(after))

    def recover(self, state: _State, pair: int) -> _State:
        return self.step(state, pair) or state

    def fingerprint(self, state: _State) -> int:
        return len(state[0])

    def accepts(self, state: _State) -> bool:
        return not state[0]

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        state, openings = self.start(), list[int]()
        for at, (pair, switches) in enumerate(steps):
            state = self.switch(state, switches)
            if self.step(state, pair) is None:
                yield self._unpaired(state[1][1:], "first", at)
            state = self.recover(state, pair)
            openings = [*openings, at][: len(state[0])]
        for name, at in zip(state[0], openings, strict=True):
            yield self._unpaired(name, "second", at)

    def _unpaired(self, name: str, missing: str, at: int) -> Event:
        return Event(Outcome.BLOCKED, at, at, (self._labels[name],), f"a circumfix lacks its {missing} half")
