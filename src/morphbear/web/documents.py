"""A file as an editor holds it, and the way back to the bytes that it came from."""

import codecs
import re
from collections import Counter
from dataclasses import dataclass
from difflib import SequenceMatcher
from hashlib import sha256

from morphbear.errors import MorphbearError
from morphbear.source import marked_encoding

_LINE_END = re.compile(r"\r\n|\r|\n")
_DOS_END = re.compile(r"\x1a[\x1a\r\n]*\Z")
_BIG_ENDIAN = (codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


def version_of(data: bytes | None) -> str | None:
    """What tells one state of a file from another. A file that is not there has none."""
    return None if data is None else sha256(data).hexdigest()


@dataclass(frozen=True)
class Document:
    """`text` has plain newlines. The other fields hold all else that the file had."""

    text: str
    encoding: str
    mark: str
    line_ends: tuple[str, ...]
    tail: str

    @classmethod
    def of(cls, data: bytes, encoding: str | None = None) -> "Document":
        """Read bytes in the encoding that a grammar's loader would choose."""
        whole, encoding = _decoded(data, marked_encoding(data) or encoding)
        mark = "\ufeff" * whole.startswith("\ufeff")
        end = _DOS_END.search(whole)
        body = whole[len(mark) : end.start() if end else None]
        return cls(
            _LINE_END.sub("\n", body), encoding, mark, (*_LINE_END.findall(body),), end[0] if end else ""
        )

    def bytes_for(self, text: str) -> bytes:
        """New text in this file's encoding. A line that is unchanged keeps its own end."""
        *lines, last = _LINE_END.split(text)
        kinds = Counter(self.line_ends)
        ends = [kinds.most_common(1)[0][0] if kinds else "\n"] * len(lines)
        if len(kinds) > 1:
            before = self.text.split("\n")[:-1]
            for old, new, size in SequenceMatcher(None, before, lines).get_matching_blocks():
                ends[new : new + size] = self.line_ends[old : old + size]
        whole = (
            self.mark + "".join(line + end for line, end in zip(lines, ends, strict=True)) + last + self.tail
        )
        try:
            return whole.encode(self.encoding)
        except UnicodeEncodeError as error:
            line = len(_LINE_END.findall(whole, 0, error.start)) + 1
            raise MorphbearError(
                f'line {line} has "{whole[error.start]}", which a file in {self.encoding} cannot hold'
            ) from None


def _decoded(data: bytes, named: str | None) -> tuple[str, str]:
    """The codecs that drop a byte-order mark are avoided, since they would not write the same one back."""
    if named in ("utf-16", "utf-32"):
        named += "-be" if data.startswith(_BIG_ENDIAN) else "-le"
    for encoding in [named.removesuffix("-sig")] if named else ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    raise MorphbearError(f"this is not {named} text")
