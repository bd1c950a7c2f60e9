"""Opening and decoding a grammar's files, and turning positions in their text into `Origin`s."""

import codecs
import os
import re
from bisect import bisect_left
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple
from unicodedata import is_normalized, normalize

from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.limits import Limits
from morphbear.support.workbook import binary_format, is_workbook, workbook_text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
LINE_END = re.compile(r"\r\n|\r|\n")
_WAY_OUT = 'save it as UTF-8, or name its encoding: --encoding cp1252, or encoding = "cp1252" in grammar.toml'
_BLOCK, _LONG = 512, 100_000
HAS_NUL = (
    "this has a NUL, so it is a binary file, not text, or else UTF-16 with no byte-order mark; "
    "for that, give --encoding utf-16-le"
)


def encoding_of(head: bytes, named: str | None) -> str:
    """The encoding of a file or stream that starts with `head`. Legacy encodings are never guessed.

    A byte-order mark or valid UTF-8 overrides `named`, since one run may read old and new files together.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # UTF-16 and the 7-bit ISO 2022 encodings can be valid UTF-8, but a NUL or an escape gives them away.
    return named if named and (b"\0" in head or b"\x1b" in head or not _is_utf8(head)) else "utf-8"


def _is_utf8(head: bytes) -> bool:
    """An incomplete last character is allowed, provided that earlier non-ASCII characters were valid."""
    try:
        text, length = codecs.utf_8_decode(head, "strict", False)
    except UnicodeDecodeError:
        return False
    return length == len(head) or not text.isascii()


def declared_encoding(data: bytes) -> str | None:
    """The encoding that the XML parser finds in a file's declaration, unless that is Unicode."""
    from xml.parsers import expat

    parser, names = expat.ParserCreate(), []
    parser.XmlDeclHandler = lambda _version, encoding, _standalone: names.append(encoding or "utf-8")
    with suppress(expat.ExpatError, ValueError, LookupError):
        parser.Parse(data[:200])
    return next((name for name in names if not name.lower().startswith("utf")), None)


def known_encoding(name: str) -> str | None:
    """Python's canonical name for a text encoding, or None if there is no such encoding."""
    try:
        "a".encode(name).decode(name, "replace")
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None


def decoded(data: bytes, name: str, named: str | None) -> tuple[str, str]:
    """A file's text and its encoding."""
    encoding = encoding_of(data, (data.startswith(b"<?xml") and declared_encoding(data)) or named)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        raise undecodable(error, encoding, name) from None


def undecodable(
    error: UnicodeDecodeError, encoding: str, name: str, line: int = 1, column: int = 1
) -> GrammarError:
    """The error for an invalid byte. `line` and `column` are where the chunk being decoded begins."""
    before = LINE_END.split(error.object[: error.start].decode(encoding, "replace"))
    text = LINE_END.split(error.object.decode(encoding, "replace"))[len(before) - 1]
    column = column if len(before) == 1 else 1
    origin = Origin(name, line + len(before) - 1, column + len(before[-1]), text if column == 1 else "")
    return GrammarError(
        origin,
        f"the byte 0x{error.object[error.start]:02X} is not {encoding.removesuffix('-sig')} text; {_WAY_OUT}",
    )


def plain_lines(text: str, keeps_marks: bool = False) -> str:
    """Normalise line ends to newlines, and drop byte-order marks and a DOS end-of-file mark.

    With `keeps_marks`, U+FEFF at the start of a later line is kept as a letter, as HFST keeps it. It is still
    dropped if one stands before punctuation or a keyword, which shows that files were concatenated.
    """
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Files that `cat` has joined keep a byte-order mark each.
    if not keeps_marks or re.search(r"\n\ufeff(?:\W|LEXICON|Multichar_)", text):
        text = text.replace("\n\ufeff", "\n")
    text = text.removeprefix("\ufeff")
    ends_well = text.endswith("\n") and not text.endswith(("\n\n", "\x1a\n"))
    return text if ends_well else text.rstrip("\n\x1a") + "\n"


@dataclass(frozen=True, repr=False)
class Source:
    """The text of one file."""

    name: str
    text: str

    def __hash__(self) -> int:
        """To hash all of a large lexicon would delay the first answer."""
        return hash((self.name, len(self.text), self.text[:_BLOCK]))

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def composed(self) -> "Source":
        """The text in Unicode's composed form (NFC), which is how the native notations are read."""
        # Latin-1 has no combining accent, and is much the quicker to test for.
        is_latin = len(self.text.encode("latin-1", "ignore")) == len(self.text)
        return (
            self
            if is_latin or is_normalized("NFC", self.text)
            else Source(self.name, normalize("NFC", self.text))
        )

    def at(self, line: int, column: int = 1, width: int = 1) -> Origin:
        return Origin(self.name, line, column, self._line(line), width)

    def _line(self, number: int) -> str:
        """A long file is not split into `lines` for the sake of a few."""
        if len(self.text) < _LONG or not 1 < number < self._lines_at_blocks[-1]:
            return self.lines[number - 1]
        block = bisect_left(self._lines_at_blocks, number) - 1
        start = block * _BLOCK
        for _ in range(number - self._lines_at_blocks[block]):
            start = self.text.index("\n", start) + 1
        return self.text[start : self.text.index("\n", start)]

    @cached_property
    def _lines_at_blocks(self) -> list[int]:
        """The line that each block of characters starts on. To list every line of a lexicon is slow."""
        text = self.text
        counts = [text.count("\n", at, at + _BLOCK) for at in range(0, len(text), _BLOCK)]
        return list(accumulate(counts, initial=1))

    def line_of(self, offset: int) -> int:
        offset = max(offset, 0)
        block = offset // _BLOCK
        return self._lines_at_blocks[block] + self.text.count("\n", block * _BLOCK, offset)

    def at_offset(self, offset: int, width: int = 1) -> Origin:
        return self.at(self.line_of(offset), offset - self.text.rfind("\n", 0, offset), width)

    def fragment(self, text: str, line: int, column: int = 1) -> "Fragment":
        return Fragment(self.name, text, self, line, column)

    def at_word(self, line: int, word: str) -> Origin:
        return self.at(line, max(0, self.lines[line - 1].find(word)) + 1, len(word))


@dataclass(frozen=True, repr=False)
class Fragment(Source):
    """A piece of a file that is parsed by itself, but whose positions are reported in terms of
    the whole file.
    """

    whole: Source
    line: int
    column: int

    def at(self, line: int, column: int = 1, width: int = 1) -> Origin:
        return self.whole.at(self.line + line - 1, column + (self.column - 1 if line == 1 else 0), width)


class Name(NamedTuple):
    """A name that the writer has defined, for an editor to find.

    `kind` is shown to people, as in "lexicon".
    """

    kind: str
    name: str
    origin: Origin


@dataclass(eq=False, repr=False)
class Loader:
    """What every reader shares while one grammar loads: how to open files, the limits and the warnings."""

    limits: Limits = field(default_factory=Limits)
    encoding: str | None = None
    resolve: bool = False
    """Whether a general twolc rule yields to a more specific one that conflicts with it."""
    drafts: Mapping[str, str] = field(default_factory=dict)
    """An editor's unsaved texts, by file name. They are read instead of the files."""
    located: dict[tuple[str, str], str] = field(default_factory=dict)
    """Caches the path that each name resolved to. The key is the file that has the name, and the name."""
    encodings: dict[str, str] = field(default_factory=dict)
    """For each file that a `grammar.toml` leads to, the encoding that it names."""
    opened: dict[str, Source] = field(default_factory=dict)
    warnings: list[Diagnostic] = field(default_factory=list)
    defined: dict[tuple[str, str], Origin] = field(default_factory=dict)
    """The sets, definitions and templates, by kind and name."""
    used: set[tuple[str, str]] = field(default_factory=set)
    names: list[Name] = field(default_factory=list)
    """Other names, which need no warning if they are unused. One may be defined more than once."""

    def for_one_reader(self) -> "Loader":
        """A loader that opens files in the same way, but collects its warnings and names separately."""
        return Loader(self.limits, self.encoding, self.resolve, self.drafts, self.located, self.encodings)

    def name(self, kind: str, name: str, origin: Origin) -> None:
        self.names.append(Name(kind, str(name), origin))

    def warn(self, origin: Origin, cause: str) -> None:
        self.warnings.append(Diagnostic(origin, cause))

    def open(self, path: Path, named_at: Origin | None = None, keeps_marks: bool = False) -> Source:
        if named_at and named_at.file in self.encodings:
            self.encodings[str(path)] = self.encodings[named_at.file]
        try:
            if (
                str(path) not in self.drafts
                and os.path.exists(path)
                and not (path.is_file() or path.is_fifo())
            ):
                raise OSError(0, "it is not a file")
            text = (
                self.drafts[str(path)]
                if str(path) in self.drafts
                else self._decode(path.read_bytes(), str(path))
            )
        except (OSError, ValueError, LookupError) as error:
            cause = f'cannot read "{path}": {getattr(error, "strerror", None) or error}'
            raise GrammarError(named_at or Origin(str(path)), cause) from None
        source = self.opened[str(path)] = Source(str(path), plain_lines(text, keeps_marks))
        if "\0" in source.text:
            line = source.text.count("\n", 0, source.text.index("\0")) + 1
            raise GrammarError(Origin(source.name, line), HAS_NUL)
        if (escape := source.text.find("\x1b")) >= 0:
            self.warn(source.at_offset(escape), "this is a terminal's escape code, and is read as letters")
        return source

    def include(
        self, name: str, origin: Origin, chain: list[Path], keeps_marks: bool = False
    ) -> tuple[Source, list[Path]]:
        """Open a file that another one includes.

        Also returns the chain of including files, to detect cycles.
        """
        here = Path(origin.file)
        if (origin.file, name) not in self.located:
            path = here.parent / name.replace("\\", "/")
            if not os.path.exists(path) and os.path.isdir(path.parent):
                # Grammars from DOS name their files in any letter case.
                path = next((p for p in path.parent.iterdir() if p.name.lower() == path.name.lower()), path)
            self.located[origin.file, name] = str(path)
        path = Path(self.located[origin.file, name])
        source, chain = self.open(path, origin, keeps_marks), [*chain, here.resolve()]
        if path.resolve() in chain:
            raise GrammarError(origin, f'"{name}" includes itself, by way of this line')
        if len(chain) > self.limits.nesting:
            raise GrammarError(origin, self.limits.passed("nesting", "files are included too deeply"))
        return source, chain

    def _decode(self, data: bytes, name: str) -> str:
        if is_workbook(name):
            return workbook_text(data, name, self.limits)
        if likely := binary_format(data):
            raise GrammarError(
                Origin(name, 1), f"this is a binary file, not text; it looks like it is {likely}"
            )
        return decoded(data, name, self.encodings.get(name, self.encoding))[0]
