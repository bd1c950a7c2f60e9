"""Splitting CSV and TSV into cells.

Python's `csv` module cannot report where a cell is in the file, nor tolerate a space beside a quoted cell.
"""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from morphbear.errors import GrammarError, Origin
from morphbear.support.source import Source


class Cells(NamedTuple):
    """One row. A quoted cell may hold line breaks, so its `number` may be less than its `line`."""

    number: int
    line: int
    texts: list[str]
    starts: list[int] | None = None
    """The offset of each cell within the row. It is needed only if quoting has changed the cells' lengths."""

    def origin(self, source: Source, column: int) -> Origin:
        if column >= len(self.texts):
            return source.at(self.line, len(source.lines[self.line - 1]) + 1)
        starts = self.starts or [0, *accumulate(len(text) + 1 for text in self.texts)]
        line, offset = self.line, starts[column]
        while offset > len(source.lines[line - 1]):
            line, offset = line + 1, offset - len(source.lines[line - 1]) - 1
        return source.at(line, offset + 1, len(self.texts[column]))


def column_name(index: int) -> str:
    """A, B and so on to Z, and then AA."""
    before, letter = divmod(index, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def delimited(source: Source, separator: str) -> Iterator[Cells]:
    """The rows of a file.

    Many programs never quote in TSV, so there quotes count only around a whole cell.
    """
    text, space = source.text, rf"[^\S\n{separator}]*+"
    quoted = re.compile(rf'{space}(?:"((?>[^"]|"")*+)"|“([^“”\n]*+)”){space}(?=[{separator}\n])')
    bare = re.compile(rf"[^{separator}\n]*+")
    start, number, line, width = 0, 0, 1, 0
    while start < len(text):
        number, end = number + 1, text.index("\n", start)
        starts: list[int] | None = None
        if text.find('"', start, end) < 0 and text.find("“", start, end) < 0:
            texts = text[start:end].split(separator)
        else:
            texts, starts, end = [], [], start - 1
            while not texts or text[end] != "\n":
                starts.append(end + 1 - start)
                cell = quoted.match(text, end + 1)
                if cell and not _joins_cells(cell, separator, width):
                    texts.append(cell[2] or (cell[1] or "").replace('""', '"'))
                else:
                    cell = bare.match(text, end + 1)
                    assert cell is not None
                    if separator != "\t" and cell[0].lstrip().startswith('"'):
                        place = f"row {number}, column {column_name(len(texts))}"
                        cause = 'this quotation does not end with its cell; within one, write " twice'
                        raise GrammarError(source.at_offset(cell.start()), f"{place}: {cause}")
                    texts.append(cell[0])
                end = cell.end()
        yield Cells(number, line, texts, starts)
        start, line, width = end + 1, line + 1 + text.count("\n", start, end), max(width, len(texts))


def _joins_cells(quotation: re.Match[str], separator: str, width: int) -> bool:
    """Whether two quotes are literal characters of different cells, rather than the ends of one quoted cell.

    There are two kinds of evidence: a quote stands alone in its cell, and the lines that the quotes are on
    each have `width` cells, like the rows so far.
    """
    inside, text = quotation[1] or quotation[2] or "", quotation.string
    if "\n" not in inside and (separator != "\t" or separator not in inside):
        return False
    lines = text[text.rfind("\n", 0, quotation.start()) + 1 : text.index("\n", quotation.end())].split("\n")
    first, last = (line.count(separator) + 1 for line in (lines[0], lines[-1]))
    are_rows = first == last == width or (not width and len(lines) > 1 and first == last)
    opens_alone, closes_alone = (end in (separator, "\n") for end in (inside[0], inside[-1]))
    if separator != "\t":
        return are_rows and opens_alone and closes_alone
    is_alone = opens_alone or closes_alone
    return (are_rows or is_alone) if separator in inside else (are_rows and is_alone)
