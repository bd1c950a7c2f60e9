"""The trace of the spelling rules on one word, and what the explainer asks of each kind of rules."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple, Protocol

from morphbear.analysis import Analysis
from morphbear.engine.engine import Engine
from morphbear.errors import Diagnostic, Origin
from morphbear.explaining.explanation import Column, Kind, Line, Reason
from morphbear.features import expansions
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.limits import Budget
from morphbear.orthography.pairs import Pair
from morphbear.orthography.primitives import NO_SWITCHES, RuleLabel, Switches

RuleUse = tuple[RuleLabel, str]
"""A rule that applied or that blocked a spelling, with the primitive that did so, if that is known."""


class Candidate(NamedTuple):
    """A morpheme sequence that nearly makes a word."""

    morphemes: Morphemes
    word: str
    entry_cost: float = 0
    """How unlikely these entries are in any word."""
    fault_cost: float = 0
    """An estimate from below of the cost of its faults, which are not known until it is traced."""
    relaxed: Kind | None = None
    """The kind of constraint that the search relaxed to find it."""
    blame_cost: float = 0
    """How unlikely it is that just this entry has a fault of that kind. A suspect entry makes it negative."""
    mistyped: Entry | None = None
    """The entry in which the search supposed a wrong letter."""

    @property
    def least_cost(self) -> float:
        return self.fault_cost + self.entry_cost + self.blame_cost


@dataclass(frozen=True)
class Trace:
    """What the spelling rules did with a lexical string, compared with a word.

    Most traces are only ranked and never shown, so the fields that are slow to make are functions.
    """

    morphemes: Morphemes
    """The entries of the lexicon that make up the string. There are none if the rules were traced alone."""
    gloss: str
    faults: Mapping[Reason, float]
    """Why the rules do not spell the string as the word, each with what it adds to `cost`."""
    cost: float
    columns: Callable[[], tuple[Column, ...]]
    grounds: Callable[[], Sequence[Reason]]
    """If there are no faults, what allowed each change."""
    rules_used: Callable[[], Iterable[RuleUse]]
    derivation: tuple[Line, ...] = ()
    alternatives: tuple[Reason, ...] = ()
    """Other rules, any one of which could be at fault instead."""
    recased: str = ""
    """The word with a capital wherever an entry has one that no rule makes a small letter of."""


class Tracer(Protocol):
    """All that depends on whether the spelling rules are two-level or ordered."""

    def trace(
        self,
        morphemes: Morphemes,
        word: str | None,
        budget: Budget,
        reading: Analysis | None = None,
        mistyped: Entry | None = None,
        most: float = inf,
    ) -> Trace:
        """Compare some morphemes with a word. With no word, there are faults only if they have no spelling.

        `reading` has their features, which may switch rules on or off. A wrong letter is blamed on the
        `mistyped` entry. A tracer may give up once the cost is sure to exceed `most`.
        """

    def trace_string(self, lexical: str, word: str, budget: Budget) -> Trace:
        """Compare a lexical string with a word, by the rules alone."""

    def trace_pairs(self, pairs: Sequence[Pair]) -> Trace:
        """Judge a string whose alignment is given."""

    def sequences(self, lexical: str, guessing: bool, budget: Budget) -> list[Morphemes]:
        """The morpheme sequences that a lexical string, as a user writes it, may stand for."""

    def candidates(self, word: str, faults: int, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """The sequences that would make a word but for 1 or 2 faults, or for 0 if those should come first."""

    def breaking_a_rule(self, word: str, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """Just those candidates that would make a word but for one spelling rule."""

    def dead_end(self, spellings: Sequence[str], budget: Budget) -> tuple[str, Reason]:
        """The spelling of a word in which the ordinary search gets furthest, and where it stops there."""

    def unexercised(self, used: Collection[RuleUse]) -> Iterable[tuple[Origin, str]]:
        """The place and name of each rule or context that is not among those `used`."""

    def findings(self) -> Iterable[Diagnostic]:
        """The faults in the rules that show without a word, for `check`."""


def switches_of(engine: Engine, reading: Analysis | None) -> Switches:
    """Which rules with a `when` are on for a reading. With no reading they are all optional."""
    if reading is None or not engine.grammar.conditions:
        return NO_SWITCHES
    return engine.speller.switches_for(next(expansions(reading.dag)))
