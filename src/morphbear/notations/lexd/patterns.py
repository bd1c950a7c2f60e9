"""The syntax of one line of a pattern: a sequence of slots, each with the elements that may fill it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from morphbear.limits import Limits
from morphbear.notations.lexd.segments import ANY, NAME, NO_TAGS, Filter, Line, read_filters
from morphbear.notations.lexd.tables import Row, SegmentReader, Table, misplaced, skipped

_SIDE = re.compile(rf"({NAME})(?:(\?)?\((\d{{1,9}})\))?")
LEFT_SIEVE, RIGHT_SIEVE = "<", ">"


class Side(NamedTuple):
    name: str
    column: int = 1
    is_optional: bool = False
    """Whether the lexicon may be left out of the whole line at once, as in `A?(1) B A?(2)`."""


class Element(NamedTuple):
    """One of `A`, `A:`, `:A` and `A:B`, or an anonymous lexicon `[…]` or pattern `(…)`."""

    at: int
    gloss: Side | None = None
    form: Side | None = None
    filters: tuple[Filter, ...] = (ANY,)
    mode: str = ""
    """The quantifier, if any: `?`, `*` or `+`."""
    anonymous: "Table | Pattern | None" = None

    @property
    def sides(self) -> list[Side]:
        return [side for side in (self.gloss, self.form) if side]


Slot = list[Element] | str
"""Alternative elements, or one of lexd's sieves: all before a `<` is optional, and so is all after a `>`."""


@dataclass(eq=False, repr=False)
class Pattern:
    """A `PATTERN`, or the lines under `PATTERNS`."""

    name: str
    """Empty for an anonymous pattern."""
    lines: list[tuple[Line, list[Slot]]] = field(default_factory=list)


class LineReader:
    def __init__(self, line: Line, segments: SegmentReader, limits: Limits) -> None:
        self._line, self._text, self._segments, self._limits = line, line.text, segments, limits
        self._at = 0
        self.slots = self._slots(0)
        if self._next():
            raise line.error(self._at, 'this ")" closes nothing')

    def _next(self) -> str:
        return self._text[self._at : self._at + 1]

    def _takes(self, *marks: str) -> str:
        mark = self._next() if self._next() in marks else ""
        self._at += len(mark)
        return mark

    def _slots(self, depth: int) -> list[Slot]:
        if depth > self._limits.nesting:
            raise self._line.error(self._at, self._limits.passed("nesting", "this nests too deeply"))
        slots: list[Slot] = []
        operator, operator_at = "", 0
        while True:
            self._at = at = skipped(self._line, self._at)
            if self._next() in ("", ")"):
                break
            if mark := self._takes("|", LEFT_SIEVE, RIGHT_SIEVE):
                if operator or not slots:
                    raise self._line.error(at, f'a lexicon or a pattern is wanted before this "{mark}"')
                if mark == LEFT_SIEVE and RIGHT_SIEVE in slots:
                    raise self._line.error(at, 'a "<" cannot come after a ">"')
                operator, operator_at = mark, at
                slots += [mark] * (mark != "|")
            elif operator == "|" and isinstance(last := slots[-1], list):
                last.append(self._element(depth))
                operator = ""
            else:
                slots.append([self._element(depth)])
                operator = ""
        if operator:
            raise self._line.error(operator_at, f'a lexicon or a pattern is wanted after this "{operator}"')
        return slots

    def _element(self, depth: int) -> Element:
        at = self._at
        if self._takes("["):
            element = Element(at, anonymous=self._lexicon(at))
        elif self._takes("("):
            slots = self._slots(depth + 1)
            if not self._takes(")") or not slots:
                raise self._line.error(at, 'this "(" is not closed' if slots else "this pattern is empty")
            element = Element(at, filters=self._filters(), anonymous=Pattern("", [(self._line, slots)]))
        else:
            element = self._named()
        return element._replace(mode=self._takes("?", "*", "+"))

    def _lexicon(self, opened: int) -> Table:
        segment, end = self._segments.segment(self._line, skipped(self._line, self._at), "", NO_TAGS)
        self._at = skipped(self._line, end)
        if not self._takes("]"):
            if self._at == end and self._next():
                raise misplaced(self._line, end)
            raise self._line.error(opened, 'this "[" is not closed after its one entry')
        return Table(self._text[opened : self._at], 1, [Row(self._line, [segment])])

    def _named(self) -> Element:
        at = self._at
        gloss = form = self._side()
        filters = self._filters() if gloss else (ANY,)
        if self._takes(":"):
            form = self._side()
            filters = self._filters() if self._next() == "[" else filters
        if gloss is None and form is None:
            cause = f'a lexicon or a pattern is wanted here, and not "{self._text[at]}"'
            raise self._line.error(at, cause)
        return Element(at, gloss, form, filters)

    def _side(self) -> Side | None:
        if (found := _SIDE.match(self._text, self._at)) is None:
            return None
        self._at = found.end()
        if self._next() == "(" and not found[3]:
            cause = (
                "the number of a column is wanted in these brackets; a pattern in brackets follows a space"
            )
            raise self._line.error(self._at, cause)
        return Side(found[1], int(found[3] or 1), bool(found[2]))

    def _filters(self) -> tuple[Filter, ...]:
        if self._next() != "[":
            return (ANY,)
        filters, self._at = read_filters(self._line, self._at, self._limits.expansion)
        return tuple(filters)
