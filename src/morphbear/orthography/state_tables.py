"""The steps that one constraint has taken, in a form that can be saved for another process.

A constraint's own states hold contexts, which are costly to work out. So a saved table has only numbers: for
each state its known steps, and the one step by which it is first reached. When a word needs a step that the
table lacks, the state's contexts are worked out again by taking those first steps from the start.
"""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

from morphbear.orthography.constraint import Constraint
from morphbear.orthography.primitives import Switches

_MOST_SAVED = 2_000
"""States of one constraint. Those that were met first are kept, so that a table is always soon read."""

Label = int | Switches
"""What a step reads: a pair, or the rule features of a new morpheme."""

SavedState = tuple[int, Label, int, bool | None, tuple[Label, ...], tuple[int, ...]]
"""The state and label that first lead to it, its fingerprint, whether it accepts, and its steps' labels and
targets. States are numbered from 1, and 0 is failure."""


class ConstraintState(dict[Label, Any]):
    """A map from a label to the next state, or to None, that fills itself in."""

    __slots__ = ("is_final", "number", "table", "value")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, table: "StateTable", value: Hashable = None, number: int = 0) -> None:
        self.table = table
        self.value = value
        """The constraint's own state. It is None until it has been worked out."""
        self.number = number
        """Its number in the saved table, or 0 if it is not there."""
        self.is_final: bool | None = None

    def __missing__(self, label: Label) -> "ConstraintState | None":
        table = self.table
        labels, targets = table.saved_steps(self.number)
        if label in labels:
            target = targets[labels.index(label)]
            return self.setdefault(label, table.numbered(target) if target else None)
        if (
            isinstance(label, int)
            and table.representatives
            and (alike := table.representatives[label]) != label
        ):
            return self.setdefault(label, self[alike])  # type: ignore[no-any-return]
        table.grown[self] = None
        value = table.after(self.value or table.value_of(self), label)
        following = self[label] = None if value is None else table.state_for(value)
        return following

    def recovered(self, pair: int) -> "ConstraintState":
        """Where to go on from after a pair that the constraint refuses."""
        return self.table.state_for(self.table.constraint.recover(self.table.value_of(self), pair))

    def under(self, switches: Switches) -> Any:
        return self[switches]

    @property
    def accepts(self) -> bool:
        if self.is_final is None:
            self.table.grown[self] = None
            self.is_final = self.table.constraint.accepts(self.table.value_of(self))
        return self.is_final


class StateTable:
    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint
        self.start = ConstraintState(self, number=1)
        self.grown: dict[ConstraintState, None] = {}
        """The states of which more is known than was saved."""
        self._rows: Sequence[SavedState] = ()
        self._by_number: dict[int, ConstraintState] = {1: self.start}
        """A saved state becomes an object only when a word comes to it."""
        self._by_value: dict[Hashable, ConstraintState] = {}

    def after(self, value: Hashable, label: Label) -> Hashable | None:
        if isinstance(label, int):
            return self.constraint.step(value, label)
        return self.constraint.switch(value, label)

    def value_of(self, state: ConstraintState) -> Hashable:
        path = []
        while state.value is None and state is not self.start:
            source, label = self._rows[state.number - 1][:2]
            path.append((state, label))
            state = self.numbered(source)
        if (value := state.value) is None:
            value = self._filled(state, self.constraint.start())
        for following, label in reversed(path):
            value = self._filled(following, self.after(value, label))
        return value

    def _filled(self, state: ConstraintState, value: Hashable) -> Hashable:
        self._by_value[value] = state
        state.value = value
        return value

    def state_for(self, value: Hashable) -> ConstraintState:
        """A value has one state, whether that was restored or is new."""
        if (known := self._by_value.get(value)) is not None:
            return known
        for number in self._by_fingerprint.get(self.constraint.fingerprint(value), ()) if self._rows else ():
            if self.value_of(restored := self.numbered(number)) == value:
                return restored
        return self._by_value.setdefault(value, ConstraintState(self, value))

    @cached_property
    def representatives(self) -> Sequence[int]:
        """Those of the constraint. A saved table has them, so its contexts need not be read."""
        self.value_of(self.start)
        return self.constraint.representatives

    def restore(self, rows: Sequence[SavedState], representatives: Sequence[int]) -> None:
        """Fill a table that has not been used yet."""
        self.representatives = representatives
        self._rows = rows
        self.start.is_final = rows[0][3]

    @property
    def last_number(self) -> int:
        """The start is numbered 1 even if nothing was saved."""
        return len(self._rows) or 1

    def saved_steps(self, number: int) -> tuple[tuple[Label, ...], tuple[int, ...]]:
        """The labels of a state's saved steps, and the numbers of their targets."""
        return self._rows[number - 1][4:] if 0 < number <= len(self._rows) else ((), ())

    def numbered(self, number: int) -> ConstraintState:
        if number not in self._by_number:
            state = ConstraintState(self, number=number)
            state.is_final = self._rows[number - 1][3]
            self._by_number.setdefault(number, state)
        return self._by_number[number]

    @cached_property
    def _by_fingerprint(self) -> dict[int, list[int]]:
        numbers: dict[int, list[int]] = {}
        for number, row in enumerate(self._rows, 1):
            numbers.setdefault(row[2], []).append(number)
        return numbers

    def saved(self) -> list[SavedState]:
        """The rows that were restored, with the new steps, and then the new states breadth first."""
        rows = list(self._rows) or [self._new_row(self.start, 0, 0)]
        order = [state for state in list(self.grown) if state.number]
        numbers = {state: state.number for state in order}
        for state in order:
            steps = dict(zip(*self.saved_steps(state.number), strict=True))
            for label, following in list(state.items()):
                plain = label if isinstance(label, int) else frozenset(map(str, label))
                if following is not None and not following.number and following not in numbers:
                    if len(rows) >= _MOST_SAVED:
                        continue
                    rows.append(self._new_row(following, numbers[state], plain))
                    numbers[following] = len(rows)
                    order.append(following)
                steps[plain] = 0 if following is None else following.number or numbers[following]
            at = numbers[state] - 1
            rows[at] = (*rows[at][:3], state.is_final, tuple(steps), tuple(steps.values()))
        return rows

    def _new_row(self, state: ConstraintState, source: int, label: Label) -> SavedState:
        return source, label, self.constraint.fingerprint(self.value_of(state)), state.is_final, (), ()
