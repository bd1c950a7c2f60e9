"""All that the rule files of one grammar say, in the form that every notation lowers to."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Protocol

from morphbear.orthography.pairs import BOUNDARY, NULL, Alphabet, Pair
from morphbear.orthography.primitives import Primitive, Switches


class Constraint(Protocol):
    """Judges a pair string from left to right. Its states are its own affair, but must be hashable."""

    def start(self) -> Hashable: ...

    def step(self, state: Any, pair: int) -> Hashable | None:
        """The state after one more pair, or None if the string can no longer be right."""

    def switch(self, state: Any, switches: Switches) -> Hashable:
        """The same state under the rule features of a new morpheme."""

    def accepts(self, state: Any) -> bool: ...


@dataclass
class RuleSet:
    primitives: list[Primitive] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    """The feasible pairs."""
    defaults: dict[str, str] = field(default_factory=dict)
    """The symbols whose default is not themselves."""
    tables: list[Callable[[Alphabet], Constraint]] = field(default_factory=list)
    """Constraints that the writer supplied whole, to be stepped beside the primitives."""
    closed: bool = False
    """Is a symbol that no rule names refused, where otherwise it would stand for itself?"""
    inserts_outside: bool = False
    """May an insertion stand beyond the word edges, as it may in HFST?"""

    @classmethod
    def of_defaults(cls) -> "RuleSet":
        """What holds with no rules at all: a letter is itself, and a morpheme boundary is nothing."""
        return cls(pairs=[Pair(BOUNDARY, NULL)], defaults={BOUNDARY: NULL})

    def extend(self, other: "RuleSet") -> None:
        self.primitives += other.primitives
        self.pairs += other.pairs
        self.defaults |= other.defaults
        self.tables += other.tables
        self.closed |= other.closed
        self.inserts_outside |= other.inserts_outside

    def alphabet(self) -> Alphabet:
        return Alphabet(self.pairs, self.defaults, closed=self.closed)

    def rule_names(self) -> set[str]:
        return {primitive.rule.name for primitive in self.primitives if primitive.rule.name}
