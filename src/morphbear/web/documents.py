"""Converting between a file's bytes and an editor's text, so that saving changes only what was edited."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher, unified_diff
from hashlib import sha256
from itertools import islice

from morphbear.errors import GrammarError, MorphbearError
from morphbear.support.source import LINE_END, declared_encoding, decoded
from morphbear.support.symbols import shared_length

_DOS_END = re.compile(r"\x1a[\x1a\r\n]*\Z")
_BIG_ENDIAN = (codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def version_of(data: bytes | None) -> str | None:
    """A hash that identifies the content of a file, or None if the file does not exist."""
    return None if data is None else sha256(data).hexdigest()


def difference(old: str, new: str) -> list[str]:
    """The lines of a unified diff, without the two that name the files."""
    return list(islice(unified_diff(old.split("\n"), new.split("\n"), lineterm="", n=2), 2, None))


@dataclass(frozen=True)
class Document:
    """A file's `text`, with plain newlines, and all that is needed to write the same bytes back."""

    text: str
    name: str
    named: str | None
    """The encoding that the user has named for files that are not Unicode."""
    encoding: str
    mark: str
    line_ends: tuple[str, ...]
    tail: str

    @classmethod
    def of(cls, data: bytes, name: str, named: str | None) -> "Document":
        """Read bytes in the encoding that a grammar's loader would choose."""
        encoding = _exact_encoding(data, name, named)
        whole = data.decode(encoding)
        mark = "\ufeff" * whole.startswith("\ufeff")
        end = _DOS_END.search(whole)
        body = whole[len(mark) : end.start() if end else None]
        text, line_ends = LINE_END.sub("\n", body), tuple(LINE_END.findall(body))
        return cls(text, name, named, encoding, mark, line_ends, end[0] if end else "")

    def bytes_for(self, text: str) -> bytes:
        """Encode new text as this file was encoded. Text that would not be read back the same is refused."""
        *lines, last = LINE_END.split(text)
        ended = "".join(line + end for line, end in zip(lines, self._ends_for(lines), strict=True))
        whole = self.mark + ended + last + self.tail
        try:
            data = whole.encode(self.encoding)
        except UnicodeEncodeError as error:
            raise self._refusal(whole, error.start, f"a file in {self.encoding} cannot hold") from None
        # Shift JIS writes ¥ as a backslash, and a few letters in Windows-1251 can be valid UTF-8.
        try:
            read_back = data.decode(_exact_encoding(data, self.name, self.named))
        except GrammarError as error:
            raise MorphbearError(f"it could not be read again from {self.encoding}: {error.cause}") from None
        if read_back != whole:
            at = shared_length(read_back, whole)
            raise self._refusal(whole, at, f"would be read back from {self.encoding} as other text")
        return data

    def _ends_for(self, lines: list[str]) -> list[str]:
        """A line that is unchanged or edited in place keeps its line end.

        A new line gets the commonest kind.
        """
        kinds = Counter(self.line_ends)
        ends = [kinds.most_common(1)[0][0] if kinds else "\n"] * len(lines)
        if len(kinds) > 1:
            before = self.text.split("\n")[:-1]
            for _, old, old_end, new, new_end in SequenceMatcher(None, before, lines).get_opcodes():
                size = min(old_end - old, new_end - new)
                ends[new : new + size] = self.line_ends[old : old + size]
            for number in range(1, len(lines)):
                # CR and then LF would be read as one line end.
                if (ends[number - 1], lines[number], ends[number]) == ("\r", "", "\n"):
                    ends[number] = "\r"
        return ends

    def _refusal(self, whole: str, at: int, cause: str) -> MorphbearError:
        line = len(LINE_END.findall(whole, 0, at)) + 1
        return MorphbearError(
            f'line {line} has "{whole[at : at + 1]}", which {cause}; remove it, or convert the file to UTF-8'
        )


def _exact_encoding(data: bytes, name: str, named: str | None) -> str:
    """The codec that reproduces a file exactly. Those that drop a byte-order mark would not."""
    text, encoding = decoded(data, name, named)
    if encoding in ("utf-16", "utf-32"):
        return encoding + ("-be" if data.startswith(_BIG_ENDIAN) else "-le")
    # Plain ASCII does not show its encoding. XML declares one, and TOML is always UTF-8.
    if data.startswith(b"<?xml"):
        named = declared_encoding(data)
    if named and not name.lower().endswith(".toml") and text.isascii() and text.encode(named) == data:
        return named
    return encoding.removesuffix("-sig")
