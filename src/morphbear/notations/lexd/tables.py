"""A lexd lexicon as a table, with a row for each entry and a segment in each column."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from morphbear.lexicon.entries import GREATEST_WEIGHT, TOO_HEAVY
from morphbear.lexicon.rtn import Mention
from morphbear.limits import Limits
from morphbear.notations.lexd.expressions import ExpressionReader
from morphbear.notations.lexd.segments import BLANK, SEGMENT, Line, Segment, Symbols, Tags, read_tags

_TEXT = r"(?>[^\s\\:\[\]<{#/]++|<[^>#]*+>|\{[^}#]*+\})++"
_PLAIN = re.compile(rf"(?!PATTERNS)({_TEXT})(?::({_TEXT}))?(\[[^\]#]*+\])?[ \t]*+(?:#.*)?")
_BLANKS = re.compile(f"[{BLANK}]*")


class Row(NamedTuple):
    line: Line
    segments: list[Segment]


@dataclass(eq=False, repr=False)
class Table:
    """A `LEXICON`, with `width` segments in each row."""

    name: str
    width: int
    rows: list[Row] = field(default_factory=list)


class SegmentReader:
    def __init__(self, symbols: Symbols, limits: Limits) -> None:
        self._symbols = symbols
        self._limits = limits
        self._tags: dict[tuple[str, Tags], Tags] = {}
        self.mentions: list[Mention] = []
        """The mentions that the networks of regular expressions contain."""

    def plain(self, text: str, defaults: Tags) -> Segment | None:
        """A fast path for a line with one simple segment. Returns None if the line needs the full reader."""
        if (found := _PLAIN.fullmatch(text)) is None:
            return None
        gloss, form, written = found.groups()
        if (tags := self._tags.get((written, defaults)) if written else defaults) is None:
            return None
        above = self._symbols(gloss)
        return Segment(above, above if form is None else self._symbols(form), tags)

    def row(self, line: Line, table: Table, defaults: Tags) -> Row:
        segments: list[Segment] = []
        at = skipped(line, 0)
        while at < len(line.text):
            if len(segments) == table.width:
                cause = f'"{table.name}" has {_columns(table.width)}, and this is one more'
                raise line.error(
                    at, f'{cause}; a space within an entry is written "\\ "', len(line.text) - at
                )
            segment, end = self.segment(line, at, table.name, defaults)
            segments.append(segment)
            if end < len(line.text) and (at := skipped(line, end)) == end:
                raise misplaced(line, end)
            at = max(at, end)
        if len(segments) < table.width:
            cause = f'"{table.name}" has {_columns(table.width)}, and this entry has {len(segments)}'
            raise line.error(len(line.text.rstrip()), f'{cause}; an empty column is written ":"')
        return Row(line, segments)

    def segment(self, line: Line, at: int, name: str, tags: Tags) -> tuple[Segment, int]:
        expression = None
        if line.text.startswith("/", at):
            reader = ExpressionReader(line, at, name, self._symbols, self._limits)
            expression, at = reader.start, reader.at
            self.mentions += reader.mentions
        found = SEGMENT.match(line.text, at)
        assert found is not None
        gloss, early, more, colon, form, late, rest, weight, last = found.groups("")
        # Where both sides have tags, lexd keeps only the later ones.
        if written := last or late or early:
            if (written, tags) not in self._tags:
                start = found.start(9 if last else 6 if late else 2)
                self._tags[written, tags] = read_tags(line, start, tags)[0]
            tags = self._tags[written, tags]
        if weight and abs(float(weight)) > GREATEST_WEIGHT:
            raise line.error(found.start(8), TOO_HEAVY)
        if expression and (gloss or more or form or rest):
            raise line.error(at, "an entry is either a regular expression or text, but not both")
        above = self._symbols(gloss + more)
        below = self._symbols(form + rest) if colon else above
        return Segment(above, below, tags, float(weight or 0), expression), found.end()


def skipped(line: Line, at: int) -> int:
    """The index after any white space that starts at `at`."""
    found = _BLANKS.match(line.text, at)
    return found.end() if found else at


def misplaced(line: Line, at: int) -> Exception:
    """The error for a character that cannot continue a segment."""
    mark = line.text[at]
    if mark == "\\":
        return line.error(at, "this backslash has nothing after it")
    is_open = mark in "<{" or (mark == "[" and "]" not in line.text[at:])
    cause = f'this "{mark}" is {"not closed" if is_open else "out of place"}; the letter is "\\{mark}"'
    return line.error(at, cause)


def _columns(count: int) -> str:
    return f"{count} column{'s' * (count != 1)}"
