"""Spreadsheets as people save them: finding the separator, the header and the sheets that hold entries."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest
from math import isclose

from morphbear.errors import GrammarError, Origin
from morphbear.notations.dictionaries.cells import Cells, column_name, delimited
from morphbear.notations.dictionaries.records import (
    FORM,
    MORPH,
    POS,
    RESERVED,
    Columns,
    Records,
    Row,
    folded,
    tidy,
    with_others,
)
from morphbear.support.source import Loader, Source
from morphbear.support.workbook import MERGED, UNCALCULATED, sheets

_ROWS_TO_HEADER = 30
_ERROR_VALUE = re.compile(
    rf"#(?:NAME\?|N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC)!)|{UNCALCULATED}|Err:5\d\d"
)
_COMMENT = re.compile(r"[#%] |```")


@dataclass(frozen=True)
class _Sheet(Source):
    """One sheet of a workbook.

    Line numbers run on across sheets, so a quoted line also gives its row number.
    """

    title: str
    above: int

    def at(self, line: int, column: int = 1, width: int = 1) -> Origin:
        origin, label = super().at(line, column, width), f"({self.title}, row {line - self.above})"
        return replace(origin, text=f"{origin.text}  {label}")


@dataclass
class _Table(Records):
    prefix: str = ""
    header: list[str] = field(default_factory=list)
    columns: dict[str, int] = field(default_factory=dict)
    """The index of each column, by its meaning."""
    cells: list[Cells] = field(default_factory=list)

    def where(self, row: int, name: str) -> tuple[Origin, str]:
        return self.at(self.cells[row], self.columns.get(name, self.columns[FORM]))

    def at(self, cells: Cells, column: int) -> tuple[Origin, str]:
        named = "".join(f" ({name})" for name in self.header[column : column + 1] if name)
        label = f"{self.prefix}row {cells.number}, column {column_name(column)}{named}"
        return cells.origin(self.source, column), label

    def fault(self, cells: Cells, column: int, cause: str) -> tuple[Origin, str]:
        origin, label = self.at(cells, column)
        return origin, f"{label}: {cause}"


def read_delimited(source: Source, columns: Columns, loader: Loader) -> Iterator[Records]:
    """Read CSV or TSV, with whichever separator gives the best header. The extension only breaks ties."""
    separators = ",\t;|" if source.name.lower().endswith(".csv") else "\t,;|"
    tops: dict[str, list[Cells]] = {separator: [] for separator in separators}
    for separator, top in tops.items():
        with suppress(GrammarError):
            top += _top(delimited(source, separator))
    separator = max(separators, key=lambda mark: max((_fitness(r, columns) for r in tops[mark]), default=()))
    rows = list(delimited(source, separator))
    if (header := _header(rows, columns)) is None:
        raise _no_header(source, rows)
    table = _Table(source, header=[tidy(text) for text in header.texts])
    _fill(table, rows, range(header.number - 1, header.number), columns, loader, is_grid=False)
    for cells in rows:
        if cells.starts:
            _warn_of_quoted_rows(table, cells, separator, loader)
    yield table


def _warn_of_quoted_rows(table: _Table, cells: Cells, separator: str, loader: Loader) -> None:
    """Warn if two stray quotes seem to have swallowed the rows between them into one cell.

    The sign is a separator inside the cell with no space after it, as there would be in prose.
    """
    cell_break = "\t" if separator == "\t" else rf"{re.escape(separator)}(?![ \n])"
    for column, text in enumerate(cells.texts):
        if "\n" in text.strip() and (re.search(cell_break, text) or column == table.columns[FORM]):
            last = cells.origin(table.source, column).line + text.count("\n")
            cause = f"this quotation runs on to line {last} as one cell; if those lines are rows"
            loader.warn(*table.fault(cells, column, f'{cause}, write each " twice, in a quoted cell'))


def read_workbook(source: Source, columns: Columns, loader: Loader) -> Iterator[Records]:
    """Read every sheet that has a column of forms."""
    every = [
        (title, above, [Cells(n, above + n, line.split("\t")) for n, line in enumerate(lines, 1)])
        for title, above, lines in sheets(source.lines[:-1])
    ]
    headers = [_header(rows, columns) for _, _, rows in every]
    if not any(headers):
        raise _no_header(source, [row for _, _, rows in every for row in rows])
    names = {*RESERVED, *(folded(text) for header in headers if header for text in header.texts)} - {""}
    for (title, above, rows), header in zip(every, headers, strict=True):
        sheet = _Sheet(source.name, source.text, title, above) if title else source
        if header is not None:
            span = _header_rows(rows, header)
            table = _Table(sheet, prefix=f'sheet "{title}", ' if title else "")
            table.header = _column_names(rows[span.start : span.stop], columns)
            _fill(table, rows, span, columns, loader, is_grid=True)
            yield table
        elif columns.meaning(title, title) is None:
            columns.note([title])
        elif data := _first_data(rows, names):
            cause = f'the sheet "{title}" has no column "{FORM}", so it is not read'
            loader.warn(sheet.at(data.line), cause)


def _first_data(rows: list[Cells], names: set[str]) -> Cells | None:
    """The first row that looks like data, or None for a sheet of notes, which has one cell of prose a row."""
    for row in _top(rows):
        texts = [text for text in map(folded, row.texts) if text]
        if len(texts) > 1 or any(text in names or (row.number > 1 and " " not in text) for text in texts):
            return row
    return None


def _header_rows(rows: list[Cells], header: Cells) -> range:
    """The indices of the header and of the rows that merged cells join to it."""

    def is_joined_upwards(index: int) -> bool:
        return index < len(rows) and any(text.strip() and text.endswith(MERGED) for text in rows[index].texts)

    start, stop = header.number - 1, header.number
    while start and is_joined_upwards(start):
        start -= 1
    while is_joined_upwards(stop):
        stop += 1
    return range(start, stop)


def _column_names(header: list[Cells], columns: Columns) -> list[str]:
    """Join a header of several rows into paths: `agr` over `num` gives `agr.num`.

    Reserved names stand alone.
    """

    def is_reserved(name: str) -> bool:
        return columns.is_named(name) or columns.meaning(name, name) in (*RESERVED, MORPH, POS)

    names: list[str] = []
    headings = [""] * len(header)
    for texts in zip_longest(*(row.texts for row in header), fillvalue=""):
        written = [name for name in map(tidy, texts) if name]
        headings = [
            left if text == MERGED else tidy(text) for left, text in zip(headings, texts, strict=True)
        ]
        path = [name for name in dict.fromkeys(headings) if name and not is_reserved(name)]
        names.append(next(filter(is_reserved, reversed(written)), ".".join(path) if written else ""))
    return names


def _top(rows: Iterable[Cells]) -> Iterator[Cells]:
    return islice((row for row in rows if "".join(row.texts).strip()), _ROWS_TO_HEADER)


def _fitness(row: Cells, columns: Columns) -> tuple[bool, int, bool]:
    """How much a row looks like the header. A greater value is a better fit."""
    meanings = {columns.meaning(text, text) for text in row.texts if len(text) < 200}
    return FORM in meanings, len(meanings.intersection(RESERVED)), len(meanings - {""}) > 1


def _header(rows: list[Cells], columns: Columns) -> Cells | None:
    """The row that looks most like a header. The first with "form" in it could be just a title."""
    best = max(_top(rows), key=lambda row: _fitness(row, columns), default=None)
    return best if best and _fitness(best, columns)[0] else None


def _no_header(source: Source, rows: list[Cells]) -> GrammarError:
    widest = max(_top(rows), key=lambda row: sum(map(bool, row.texts)), default=None)
    if widest is None:
        return GrammarError(source.at(1), f'this is empty; a table needs a header with a column "{FORM}"')
    names = [tidy(text)[:30] for text in widest.texts if tidy(text)] or [""]
    return GrammarError(
        source.at(widest.line),
        f'no column is headed "{FORM}" (row {widest.number} has {", ".join(names[:8])}); head one so, '
        f'or say which it is in grammar.toml: columns = {{ "{names[0]}" = "{FORM}" }}',
    )


def _fill(
    table: _Table, rows: list[Cells], span: range, columns: Columns, loader: Loader, is_grid: bool
) -> None:
    """Read the entries below the header, whose row indexes are `span`.

    `is_grid` is set for a workbook, where a cell beside the table is just a note. In a text file, such a cell
    shows that a separator was not quoted.
    """
    names, header = table.header, rows[span.start]
    columns.note(filter(None, names))
    first: dict[str, int] = {}
    for column, name in enumerate(names):
        if name and (meaning := columns.meaning(name, name)):
            if (other := first.setdefault(folded(meaning), column)) != column:
                cause = f'column {column_name(other)} is "{meaning}" too; rename or ignore one of them'
                raise GrammarError(*table.fault(header, column, cause))
            table.columns[meaning] = column
    if FORM not in table.columns:
        raise _no_header(table.source, rows[span.stop - 1 :])
    wanted, form_column = list(table.columns.items()), table.columns[FORM]
    header_lines = [_folded_cells(rows[index].texts) for index in span]
    form_headings = {text for line in header_lines for text in line[form_column : form_column + 1]}
    headings = sorted(header_lines[-1])
    _warn_of_rows_above(table, rows[: span.start], loader)
    unnamed = [column for column, name in enumerate(names) if not name]
    formless: list[Cells] = []
    strays: dict[int, Cells] = {}
    for cells in rows[span.stop :]:
        texts = list(map(tidy, cells.texts))
        is_comment = len(texts) == 1 < len(names) and not is_grid and _COMMENT.match(texts[0])
        if not any(texts) or is_comment:
            continue
        if len(names) > 1 and not form_headings.isdisjoint(map(str.casefold, texts)):
            if _folded_cells(texts) in header_lines:
                continue
            if sorted(_folded_cells(texts)) == headings:
                cause = (
                    "this repeats the header in another order; put the rows below it in a table of their own"
                )
                raise GrammarError(*table.fault(cells, form_column, cause))
        texts += [""] * (len(names) - len(texts))
        for column in (*unnamed, *range(len(names), len(texts))) if len(texts) > len(names) else unnamed:
            if texts[column] and column >= len(names) and not is_grid:
                cause = "this row has more cells than the header; quote a cell that holds the separator"
                raise GrammarError(*table.fault(cells, column, cause))
            if texts[column]:
                strays.setdefault(column, cells)
        row = {meaning: texts[column] for meaning, column in wanted if texts[column]}
        for meaning, text in row.items():
            if text[0] in "#E" and _ERROR_VALUE.fullmatch(text):
                raise GrammarError(*table.fault(cells, table.columns[meaning], _failed_formula(text)))
        if FORM in row:
            table.rows.append(row)
            table.lines.append(cells.line)
            table.cells.append(cells)
        elif row:
            formless.append(cells)
    if _ends_in_totals(table.rows):
        loader.warn(
            *table.fault(table.cells[-1], table.columns[FORM], "this row holds totals, so it is left out")
        )
        del table.rows[-1], table.lines[-1], table.cells[-1]
    for column, cells in strays.items():
        loader.warn(*table.fault(cells, column, "this column has no name in the header, so it is not read"))
    if formless:
        cause = f"there is no form, so the row is left out{with_others(len(formless), 'rows')}"
        loader.warn(*table.fault(formless[0], table.columns[FORM], f"{cause}; the empty form is 0"))
    elif not table.rows:
        loader.warn(*table.fault(header, table.columns[FORM], "there are no entries below this header"))


def _folded_cells(texts: list[str]) -> list[str]:
    return "\t".join([tidy(text).casefold() for text in texts]).rstrip("\t").split("\t")


def _warn_of_rows_above(table: _Table, rows: list[Cells], loader: Loader) -> None:
    """Warn of entries that sorting has moved above the header. Unlike a title, they fill most columns."""
    column, named = table.columns[FORM], sum(map(bool, table.header))
    entries = [
        cells
        for cells in rows
        if tidy("".join(cells.texts[column : column + 1]))
        and 2 * sum(bool(tidy(text)) for text in cells.texts) > named
        and not _COMMENT.match(cells.texts[0])
    ]
    if entries:
        cause = f"this row is above the header, so it is not read{with_others(len(entries), 'rows')}"
        loader.warn(*table.fault(entries[0], column, f'{cause}; move it down, or start a title with "# "'))


def _ends_in_totals(rows: list[Row]) -> bool:
    """Whether the last row holds only a label and the sums of the numeric columns above it."""
    if len(rows) < 3 or len(rows[-1]) < 2 or any(row.keys() <= rows[-1].keys() for row in rows[:-1]):
        return False
    try:
        columns = [[float(row.get(n, "0").replace(",", ".")) for row in rows] for n in rows[-1] if n != FORM]
    except ValueError:
        return False
    return all(total > max(above) and isclose(total, sum(above)) for *above, total in columns)


def _failed_formula(text: str) -> str:
    if text == UNCALCULATED:
        return "this formula has no saved value; open it in a spreadsheet program, recalculate and save"
    return f"the spreadsheet has its error {text} here; if the cell starts with -, + or =, type ' before it"
