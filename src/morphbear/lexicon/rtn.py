"""A lexicon as a recursive transition network (RTN), which is what lexd's patterns are read into.

In place of continuation classes, lexd has patterns that list the lexicons and other patterns of a word in
order, such as `Prefix? Stem Ending`. Each pattern becomes one small network of states and arcs, however often
it is used. An arc reads an entry of a lexicon, calls another pattern, or is an epsilon arc.

This module has only the data structures. `rtn_search` looks words up in them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.lexicon.entries import Entry, Listing
from morphbear.lexicon.registers import Column


class PatternLine(Entry):
    """A marker in a morpheme sequence, showing which line of a pattern was used from there on.

    It has no letters, and its `section` is the name of the pattern.
    """

    is_pattern_line = True

    @property
    def name(self) -> str:
        return self.section

    @property
    def origin(self) -> Origin:
        """Covers the whole line, so that it differs from the origin of an entry written in that line."""
        return self.source.at(self.line, 1, len(self.source.lines[self.line - 1]))


@dataclass(frozen=True, eq=False, repr=False)
class Mention:
    """One place where a pattern names a lexicon."""

    name: str
    listing: Listing
    forms: Column
    glosses: Column
    line: PatternLine
    register: str | None = None
    """Set if the line names the lexicon twice or more. Mentions that share one take the same entry."""
    admits: Callable[[int], bool] | None = None
    """Tests a row against the mention's tag filter, if it has one."""
    filter_text: str = ""
    """The tag filter as it would be written, for messages."""


@dataclass(eq=False, repr=False)
class State:
    """A position in a pattern."""

    arcs: list["Arc"] = field(default_factory=list)
    is_final: bool = False
    rank: int = 0
    """Orders the start states of patterns: a pattern outranks every pattern that it calls."""


class Arc(NamedTuple):
    """An arc that `takes` an entry or `calls` a pattern. With neither, it is an epsilon arc."""

    target: State
    takes: Mention | None = None
    calls: State | None = None
    narrows: Mention | None = None
    """A mention that this epsilon arc skips. Its tag filter still applies to the entry in its register."""
    begins: PatternLine | None = None
    """The line of the pattern that this epsilon arc enters."""
