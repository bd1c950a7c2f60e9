r"""The reader for CoNLL-U treebanks, and for CoNLL-U Plus, whose first line names its columns.

>>> reader = Reader("example")
>>> reader.read("# global.columns = ID FORM")
>>> reader.read("1\tcats")
{'ID': '1', 'FORM': 'cats'}
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

from morphbear.errors import GrammarError, Origin

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
UNSPECIFIED = "_"
EXTENSIONS = (".conllu", ".conllup")

Row = dict[str, str]
"""The cells of one line, by the names of their columns, in order."""
Block = list[tuple[str, Row | None]]
"""The lines of one sentence, each with its row unless it is a comment."""

_ID = re.compile(r"[0-9]{1,9}([-.][0-9]{1,9})?")
_COLUMN_NAMES = re.compile(r"#\s*global\.columns\s*=(.*)")
_KNOWN_COMMENT = re.compile(r"#\s*(?:(?:global\.columns|sent_id|text)\s*=|newdoc\b|newpar\b)")
_FIRST_ROW = re.compile(r"1(?:-[0-9]+)?(?:\t[^\t]*){3}|(?:[^\t]*\t){7}|1(?: +[^ ]+){9}(?<= _)$")
"""Also matches a row with missing columns, or with spaces for tabs, so that the mistake can be reported."""


def begins_conllu(lines: Sequence[str]) -> bool:
    """Whether an input that starts with these lines is CoNLL-U, rather than a word list or running text."""
    for line in filter(str.strip, lines):
        if not line.lstrip().startswith("#"):
            return _FIRST_ROW.match(line.strip(" ")) is not None
        if _KNOWN_COMMENT.match(line.lstrip()):
            return True
    return False


def value(row: Row, column: str) -> str | None:
    """The content of a cell, or None if it is `_` or the column is missing."""
    text = row.get(column, UNSPECIFIED)
    return None if text == UNSPECIFIED else text


def is_word(row: Row) -> bool:
    """Whether a row is a syntactic word, rather than a multiword token or an empty node."""
    return row.get("ID", "1").isdigit()


def tokens(sentence: Sequence[Row]) -> Iterator[Row]:
    """The surface tokens of a sentence: a multiword token is given in place of the words that it covers."""
    covered = 0
    for number, row in enumerate(sentence, 1):
        first, _, last = row.get("ID", str(number)).partition("-")
        if "." not in first and int(first) > covered:
            covered = int(last or 0)
            yield row


def grouped(sentence: Sequence[Row]) -> list[tuple[Row, list[Row]]]:
    """Each surface token with its words. One that is a single word is its own."""
    groups: list[tuple[Row, list[Row]]] = []
    covered = 0
    for number, row in enumerate(sentence, 1):
        first, _, last = row.get("ID", str(number)).partition("-")
        if last:
            groups.append((row, []))
            covered = int(last) if "." not in first else 0
        elif is_word(row) and int(first) <= covered and groups:
            groups[-1][1].append(row)
        elif is_word(row):
            groups.append((row, [row]))
    return [(words[0] if len(words) == 1 else token, words) for token, words in groups if words]


def blocks(lines: Iterable[str], read: Callable[[str], Row | None]) -> Iterator[Block]:
    """The sentences of a file. Concatenated files may lack the empty line between two."""
    block: Block = []
    for line in lines:
        row, last = read(line), block[-1][1] if block else None
        if last and (row is None or (row.get("ID", "").partition("-")[0] == "1" and is_word(last))):
            yield block
            block = []
        if line.strip():
            block.append((line, row))
    yield from [block] * bool(block)


def token_lines(
    number: int,
    token: tuple[str, int, int],
    is_joined: bool,
    words: Sequence[Sequence[str]],
    caveats: list[str],
) -> Iterator[str]:
    """The rows of a token, given its form and offsets, and the cells from FORM to FEATS of each word."""
    form, start, end = token
    of_token = f"{'SpaceAfter=No|' * is_joined}TokenRange={start}:{end}"
    if len(words) == 1:
        yield _line(number, words[0], "|".join([*caveats, of_token]))
        return
    yield _line(f"{number}-{number + len(words) - 1}", (form, "", "", "", ""), of_token)
    for at, cells in enumerate(words):
        yield _line(number + at, cells, "|".join(caveats * (at == 0)))


def _line(number: int | str, cells: Sequence[str], misc: str) -> str:
    return f"{number}\t{_cells(*cells)}\t_\t_\t_\t{misc or UNSPECIFIED}"


@lru_cache(4096)
def _cells(*texts: str) -> str:
    return "\t".join(map(cell, texts))


def cell(text: str) -> str:
    return " ".join(text.split()) or UNSPECIFIED


def text(sentence: Sequence[Row]) -> str:
    spaced = (row["FORM"] + " " * ("SpaceAfter=No" not in row.get("MISC", "")) for row in tokens(sentence))
    return "".join(spaced).strip()


class Reader:
    """Reads the lines of one file in turn."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._columns: Sequence[str] = COLUMNS
        self._number = 0

    def read(self, line: str) -> Row | None:
        """Read the next line. Returns None for a comment, and for the empty line that ends a sentence."""
        self._number += 1
        if names := _COLUMN_NAMES.match(line.lstrip()):
            self._columns = names[1].split()
            if "FORM" not in self._columns or len(set(self._columns)) < len(self._columns):
                raise self.error(line, "the columns must include FORM, and have a different name each")
        return None if not line.strip() or line.lstrip().startswith("#") else self._row(line)

    def error(self, line: str, cause: str, width: int = 1) -> GrammarError:
        return GrammarError(Origin(self._name, self._number, 1, line, width), cause)

    def _row(self, line: str) -> Row:
        """Tolerates what a spreadsheet saves: an empty cell for `_`, and extra empty cells at the end."""
        cells, count = [text.strip() for text in line.split("\t")], len(self._columns)
        while len(cells) > count and not cells[-1]:
            cells.pop()
        if len(cells) != count:
            cause = f"a row of CoNLL-U has {count} columns divided by tabs, and this has {len(cells)}"
            raise self.error(line, cause)
        row = {name: text or UNSPECIFIED for name, text in zip(self._columns, cells, strict=True)}
        if not _ID.fullmatch(row.get("ID", "1")):
            cause = f'a row of CoNLL-U starts with an ID such as 1, 1-2 or 1.1, and not "{row["ID"]}"'
            raise self.error(line, cause, len(row["ID"]))
        return row
