"""State tables, as PC-KIMMO's writers supply them: one more kind of constraint for the interpreter."""

from dataclasses import dataclass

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
    def __init__(self, table: Table, alphabet: Alphabet) -> None:
        self.table = table
        self.columns = {pair: columns[0] for pair, columns in table.claims(alphabet).items()}
        self._unseen = None if table.sees_edges else alphabet.edge

    def start(self) -> int:
        return 1

    def step(self, state: int, pair: int) -> int | None:
        if pair == self._unseen:
            return state
        return (self.table.rows[state - 1][self.columns[pair]] or None) if pair in self.columns else None

    def switch(self, state: int, switches: Switches) -> int:
        return state

    def accepts(self, state: int) -> bool:
        return state in self.table.final
