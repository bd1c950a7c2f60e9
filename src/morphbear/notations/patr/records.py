r"""SIL's standard format: records of fields, each marked like `\lf` at the start of a line."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from morphbear.errors import GrammarError, Origin
from morphbear.notations.patr.text import comment_marks
from morphbear.support.source import Loader, Source


def lexicon_comment(source: Source, declared: str | None) -> str:
    """A gloss may hold a semicolon in a file that has no use for one as a comment."""
    marks = declared or comment_marks(source.text)
    return "|" if marks == ";|" and not re.search(r"(?m)^[^\S\n]*;", source.text) else marks


@dataclass
class Records:
    """The records of one file. Each maps the codes of the wanted fields to their text."""

    source: Source
    marker: str
    text: str
    """The file's text without its comments, after one extra newline."""
    rows: list[dict[str, str]]

    @cached_property
    def _starts(self) -> list[int]:
        return [match.start() for match in re.finditer(rf"\n\\{re.escape(self.marker)}(?!\S)", self.text)]

    @cached_property
    def _bare(self) -> Source:
        return Source(self.source.name, self.text[1:])

    def line(self, row: int) -> int:
        return self._bare.line_of(self._starts[row])

    def place(self, row: int, code: str) -> Origin:
        """Where the text of a record's field begins, or the record if it has no such field."""
        if code not in self.rows[row]:
            return self.source.at(self.line(row))
        field = re.compile(rf"\n\\{re.escape(code)}(?!\S)[^\S\n]*").search(self.text, self._starts[row])
        assert field is not None
        found = self._bare.at_offset(field.end() - 1)
        return self.source.at(found.line, found.column, len(self.rows[row][code].strip()))

    def fragment(self, row: int, code: str) -> Source:
        origin = self.place(row, code)
        return self.source.fragment(self.rows[row].get(code, "").lstrip(" \t"), origin.line, origin.column)

    def require(self, row: int, code: str, what: str) -> str:
        if not (value := self.rows[row].get(code, "").strip()):
            raise GrammarError(self.place(row, code), f"this entry needs {what}, in a \\{code} field")
        return value


def read_records(
    source: Source, marker: str, codes: Collection[str], comment: str, loader: Loader
) -> Records:
    text = "\n" + re.sub(f"[{re.escape(comment)}].*", "", source.text)
    wanted = "|".join(map(re.escape, {marker, *codes}))
    records = Records(source, marker, text, [])
    row: dict[str, str] | None = None
    for code, value in re.findall(rf"\n\\({wanted})(?!\S)(.*+(?>\n(?!\\).*+)*+)", text):
        if code == marker:
            row = {code: value}
            records.rows.append(row)
        elif row is None:
            raise GrammarError(
                source.at_offset(source.text.index(f"\\{code}")), f"an entry starts with \\{marker}"
            )
        elif code in row:
            cause = f"this entry has two \\{code} fields, and the last is used; is a \\{marker} missing?"
            loader.warn(records.place(len(records.rows) - 1, code), cause)
            row[code] = value
        else:
            row[code] = value
    if indented := re.search(rf"\n[^\S\n]+\\(?:{wanted})(?!\S)", text):
        line = text.count("\n", 0, indented.start()) + 1
        raise GrammarError(source.at_word(line, "\\"), "a field's marker must be the first thing on its line")
    return records
