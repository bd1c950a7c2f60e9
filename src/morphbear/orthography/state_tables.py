"""The steps that one constraint has taken, in a form that can be saved for another process.

A constraint's own states hold contexts, which are costly to work out. So a saved table has only numbers: for
each state its known steps, and the one step by which it is first reached. When a word needs a step that the
table lacks, the state's contexts are worked out again by taking those first steps from the start.
"""

from collections.abc import Hashable
from typing import Any

from morphbear.orthography.constraint import Constraint
from morphbear.orthography.primitives import Switches

_MOST_SAVED = 2_000
"""States of one constraint. Those nearest to the start are kept, so that a table is always soon read."""

Label = int | Switches
"""What a step reads: a pair, or the rule features of a new morpheme."""

SavedState = tuple[int, Label, int, bool | None, list[Label], list[int]]
"""The state and label that first lead to it, its fingerprint, whether it accepts, and its steps' labels and
targets. States are numbered from 1, and 0 is failure."""


class ConstraintState(dict[Label, Any]):
    """A map from a label to the next state, or to None, that fills itself in."""

    __slots__ = ("fingerprint", "is_final", "reached_by", "table", "value")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, table: "StateTable", value: Hashable = None) -> None:
        self.table = table
        self.value = value
        """The constraint's own state. It is None until it has been worked out."""
        self.is_final: bool | None = None
        self.reached_by: tuple[ConstraintState, Label] | None = None
        self.fingerprint: int | None = None

    def __missing__(self, label: Label) -> "ConstraintState | None":
        table = self.table
        table.has_grown = True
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
            self.table.has_grown = True
            self.is_final = self.table.constraint.accepts(self.table.value_of(self))
        return self.is_final


class StateTable:
    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint
        self.start = ConstraintState(self)
        self.has_grown = False
        self._by_value: dict[Hashable, ConstraintState] = {}
        self._by_fingerprint: dict[int, list[ConstraintState]] = {}
        """The states that were restored."""

    def after(self, value: Hashable, label: Label) -> Hashable | None:
        if isinstance(label, int):
            return self.constraint.step(value, label)
        return self.constraint.switch(value, label)

    def value_of(self, state: ConstraintState) -> Hashable:
        path = []
        while state.value is None and state.reached_by is not None:
            path.append((state, state.reached_by[1]))
            state = state.reached_by[0]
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
        if self._by_fingerprint:
            for restored in self._by_fingerprint.get(self.constraint.fingerprint(value), ()):
                if self.value_of(restored) == value:
                    return restored
        return self._by_value.setdefault(value, ConstraintState(self, value))

    def saved(self) -> list[SavedState]:
        """The states in breadth-first order."""
        numbers: dict[ConstraintState | None, int] = {None: 0, self.start: 1}
        order: list[tuple[ConstraintState, int, Label]] = [(self.start, 0, 0)]
        rows = []
        for state, source, first_label in order:
            labels, targets = [], []
            for label, following in list(state.items()):
                plain = label if isinstance(label, int) else frozenset(map(str, label))
                if following not in numbers:
                    if len(order) == _MOST_SAVED:
                        continue
                    order.append((following, numbers[state], plain))
                    numbers[following] = len(order)
                labels.append(plain)
                targets.append(numbers[following])
            if state.fingerprint is None:
                state.fingerprint = self.constraint.fingerprint(self.value_of(state))
            rows.append((source, first_label, state.fingerprint, state.is_final, labels, targets))
        return rows

    def restore(self, rows: list[SavedState]) -> None:
        """Fill a table that has not been used yet."""
        states: list[Any] = [None, self.start, *[ConstraintState(self) for _ in rows[1:]]]
        for state, row in zip(states[1:], rows, strict=True):
            source, label, state.fingerprint, state.is_final, labels, targets = row
            state.reached_by = (states[source], label) if source else None
            state.update(zip(labels, map(states.__getitem__, targets), strict=True))
            self._by_fingerprint.setdefault(state.fingerprint, []).append(state)
