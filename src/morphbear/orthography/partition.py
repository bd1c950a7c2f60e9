"""Black's SL rules: a word must divide into pieces, each a default pair or the two sides of one rule."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from morphbear.orthography.constraint import Event, Outcome, Step
from morphbear.orthography.pairs import Alphabet, Pairs
from morphbear.orthography.primitives import NO_SWITCHES, Primitive, Switches
from morphbear.relations.terms import Term, Terms, letter_classes

_Open = tuple[Term, Switches]
"""What may still follow in the pieces that are open, and the rule features in force."""

_FREE = Pairs("a default", defaults_only=True, edge=True)


@dataclass(frozen=True, slots=True)
class Partition:
    pieces: tuple[Primitive, ...]
    """Each an allowed centre with no context."""

    def __call__(self, alphabet: Alphabet) -> "PartitionConstraint":
        return PartitionConstraint(self.pieces, alphabet)


class PartitionConstraint:
    representatives: Sequence[int] = ()

    def __init__(self, pieces: tuple[Primitive, ...], alphabet: Alphabet) -> None:
        self._terms = terms = Terms()
        members = cache(alphabet.members)
        self._free = terms.of(_FREE, members)
        self._pieces = [(piece, terms.of(piece.centre, members)) for piece in pieces]
        self._members = members

    def start(self) -> _Open:
        return self._terms.empty, NO_SWITCHES

    def step(self, state: _Open, pair: int) -> _Open | None:
        terms, (rest, switches) = self._terms, state
        if rest.nullable:
            rest = terms.union(
                [rest, self._free, *(term for piece, term in self._pieces if piece.is_active(switches))]
            )
        rest = terms.derive(rest, pair)
        return None if rest is terms.nothing else (rest, switches)

    def recover(self, state: _Open, pair: int) -> _Open:
        return self._terms.empty, state[1]

    def switch(self, state: _Open, switches: Switches) -> _Open:
        return state[0], switches

    def fingerprint(self, state: _Open) -> int:
        return len(state[1])

    def accepts(self, state: _Open) -> bool:
        return state[0].nullable

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        """Divide the string with as few pairs left over as may be, and say what each piece is."""
        best: dict[int, tuple[int, list[Event]]] = {0: (0, [])}
        for at, (pair, switches) in enumerate(steps):
            faults, events = best[at]
            rules = tuple(
                piece.rule for piece, term in self._pieces if any(pair in c for c in letter_classes(term))
            )
            free = pair in self._members(_FREE)
            options = [
                (at + 1, faults + (not free), [] if free else [Event(Outcome.UNLICENSED, at, at, rules)])
            ]
            for piece, term in self._pieces:
                for end in range(at, len(steps) if piece.is_active(switches) else at):
                    term = self._terms.derive(term, steps[end][0])
                    if term.nullable:
                        changed = (i for i in range(at, end + 1) if steps[i][0] not in self._members(_FREE))
                        options.append(
                            (
                                end + 1,
                                faults,
                                [Event(Outcome.LICENSED, i, end, (piece.rule,)) for i in changed],
                            )
                        )
            for end, total, more in options:
                if end not in best or total < best[end][0]:
                    best[end] = (total, events + more)
        return iter(best[len(steps)][1])
