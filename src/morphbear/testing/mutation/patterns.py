"""Changes to the patterns and the affixes of a lexd grammar, which are held as its scanner left them."""

from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.notations.lexd.patterns import Element, Pattern, Slot
from morphbear.notations.lexd.scanner import Scanner
from morphbear.notations.lexd.segments import ANY, NO_TAGS, Line
from morphbear.notations.lexd.tables import Row, Table
from morphbear.testing.mutation.change import quoted


class Edit(NamedTuple):
    origin: Origin
    name: str
    action: str
    scanned: Scanner


def edits(scanned: Scanner, affixes: Collection[tuple[str, int]]) -> Iterator[Edit]:
    """`affixes` has the file and the line of each."""
    for pattern in (scanned.root, *scanned.patterns.values()):
        for number, (line, slots) in enumerate(pattern.lines):
            for column, action, new in _of_line(line, slots, len(pattern.lines) > 1):
                lines = [*pattern.lines[:number], *[(line, new)] * bool(new), *pattern.lines[number + 1 :]]
                changed = copy(scanned)
                if pattern is scanned.root:
                    changed.root = Pattern(pattern.name, lines)
                else:
                    changed.patterns = scanned.patterns | {pattern.name: Pattern(pattern.name, lines)}
                yield Edit(line.source.at(line.number, column + 1), pattern.name, action, changed)
    for table in (table for name, table in scanned.tables.items() if name not in scanned.aliased):
        for row in (row for row in table.rows if (row.line.source.name, row.line.number) in affixes):
            origin, text = row.line.source.at(row.line.number), quoted(row.line.text)
            yield Edit(origin, table.name, f"delete the entry {text}", _with_rows(scanned, row, []))
            if any(segment.tags for segment in row.segments):
                bare = row._replace(segments=[segment._replace(tags=NO_TAGS) for segment in row.segments])
                yield Edit(origin, table.name, f"drop the tags of {text}", _with_rows(scanned, row, [bare]))


def _with_rows(scanned: Scanner, old: Row, new: list[Row]) -> Scanner:
    def with_new(table: Table) -> Table:
        return replace(table, rows=[kept for row in table.rows for kept in (new if row is old else [row])])

    changed = copy(scanned)
    changed.tables = {name: with_new(table) for name, table in scanned.tables.items()}
    return changed


def _of_line(line: Line, slots: list[Slot], may_go: bool) -> Iterator[tuple[int, str, list[Slot]]]:
    whole = quoted(line.text)
    if may_go:
        yield 0, f"delete the line {whole}", []
    for number, slot in enumerate(slots):
        for element in slot if isinstance(slot, list) else ():
            assert isinstance(slot, list)
            shown = quoted(line.text[element.at :].split()[0].partition("|")[0])
            for action, new in _of_element(element, shown, len(slot) > 1):
                elements = [kept for other in slot for kept in (new if other is element else [other])]
                yield element.at, f"{action} in {whole}", [*slots[:number], elements, *slots[number + 1 :]]


def _of_element(element: Element, shown: str, may_go: bool) -> Iterator[tuple[str, list[Element]]]:
    if may_go:
        yield f"drop the alternative {shown}", []
    if element.filters != (ANY,):
        yield f"drop the filter of {shown}", [element._replace(filters=(ANY,))]
    if element.mode:
        yield f"drop the `{element.mode}` of {shown}", [element._replace(mode="")]
    elif element.form or isinstance(element.anonymous, Pattern):
        yield f"make {shown} optional", [element._replace(mode="?")]
