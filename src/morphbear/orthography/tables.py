"""State tables, as PC-KIMMO's writers supply them: one more kind of constraint for the interpreter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from morphbear.orthography.constraint import Event, Outcome, Step
from morphbear.orthography.pairs import Alphabet, Pairs
from morphbear.orthography.primitives import RuleLabel, Switches


@dataclass(frozen=True, slots=True)
class Table:
    label: RuleLabel
    columns: tuple[Pairs, ...]
    rows: tuple[tuple[int, ...], ...]
    """For each state from 1, the next state in each column. State 0 fails."""
    final: frozenset[int]
    sees_edges: bool = True
    """Where no table of a file has a column for the word edge, none is shown the edges."""

    def __call__(self, alphabet: Alphabet) -> "TableConstraint":
        return TableConstraint(self, alphabet)

    def claims(self, alphabet: Alphabet) -> dict[int, list[int]]:
        """For each feasible pair, the most specific columns that fit it: those that fit fewest pairs."""
        members = [alphabet.members(column) for column in self.columns]
        best: dict[int, list[int]] = {}
        for column in sorted(range(len(members)), key=lambda column: len(members[column])):
            for pair in members[column]:
                rivals = best.setdefault(pair, [])
                if not rivals or len(members[rivals[0]]) == len(members[column]):
                    rivals.append(column)
        return best


class TableConstraint:
    representatives: Sequence[int] = ()

    def __init__(self, table: Table, alphabet: Alphabet) -> None:
        self.table = table
        self.columns = {pair: columns[0] for pair, columns in table.claims(alphabet).items()}
        self._unseen = None if table.sees_edges else alphabet.edge
        self._changes = {pair for pair in self.columns if alphabet.departures(pair)}

    def start(self) -> int:
        return 1

    def step(self, state: int, pair: int) -> int | None:
        if pair == self._unseen:
            return state
        return (self.table.rows[state - 1][self.columns[pair]] or None) if pair in self.columns else None

    def recover(self, state: int, pair: int) -> int:
        return self.step(1, pair) or 1

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        table, state, since = self.table, 1, 0
        for at, (pair, _) in enumerate(steps):
            following = self.step(state, pair)
            column = table.columns[self.columns[pair]].text if pair in self.columns else None
            since = at if state in table.final else since
            if following is None:
                detail = (
                    f"state {state} fails in the column {column}" if column else "no column fits the pair"
                )
                yield Event(Outcome.BLOCKED, since, at, (table.label,), detail)
            elif pair in self._changes and not all(row[self.columns[pair]] for row in table.rows):
                yield Event(Outcome.LICENSED, at, at, (table.label,), f"state {state}, column {column}")
            elif state != 1:
                yield Event(Outcome.READY, at, at, (table.label,), f"state {state}")
            if following is not None and state not in table.final and following in table.final:
                yield Event(Outcome.LAPSED, since, at, (table.label,), "a final state")
            state = following or self.recover(state, pair)
        if not self.accepts(state):
            yield Event(
                Outcome.BLOCKED,
                since,
                len(steps),
                (table.label,),
                f"the word ends in state {state}, which is not final",
            )

    def switch(self, state: int, switches: Switches) -> int:
        return state

    def fingerprint(self, state: int) -> int:
        return state

    def accepts(self, state: int) -> bool:
        return state in self.table.final
