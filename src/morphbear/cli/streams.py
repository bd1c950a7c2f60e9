"""A command's input, a line at a time, and what it says beside its answers."""

import codecs
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from morphbear.errors import MorphbearError
from morphbear.source import marked_encoding, western

_LINE_END = re.compile(r"\r\n|\r|\n")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_LINE_BREAKS = re.compile(r"[\x7f-\x9f\u2028\u2029]")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def json_line(value: Any) -> str:
    """JSON on one line, even for a reader that takes Unicode's other line breaks as such."""
    text = _encode(value)
    return (text if text.isascii() else _LINE_BREAKS.sub(lambda m: f"\\u{ord(m[0]):04x}", text)) + "\n"


def harmless(text: str) -> str:
    """Text that cannot steer a terminal."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def note(message: object) -> None:
    print(harmless(str(message)), file=sys.stderr)


def batches(options: Namespace) -> Iterator[list[str]]:
    """The arguments, or else the lines of standard input, in the groups in which they arrive.

    The output is flushed before each wait, so a caller that writes one word gets its answer at once.
    """
    if options.items:
        yield [_mended(os.fsencode(item).decode("utf-8", "surrogateescape")) for item in options.items]
        return
    if sys.stdin is None:
        raise MorphbearError("there are no arguments and no standard input")
    read = sys.stdin.buffer.read1  # type: ignore[union-attr]
    data = read(1 << 16)
    encoding = marked_encoding(data) or options.encoding or "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)(
        "surrogateescape" if encoding.startswith("utf-8") else "strict"
    )
    pending, after_return = "", False
    while True:
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeError:
            raise MorphbearError(f"the input is not {encoding} text") from None
        text, after_return = text.removeprefix("\n") if after_return else text, text.endswith("\r")
        *lines, last = _LINE_END.split(text)
        if lines:
            lines[0], pending = pending + lines[0], ""
        pending += last
        if not data and pending.rstrip("\x1a"):
            lines.append(pending.rstrip("\x1a"))
        if lines:
            yield [line if line.isascii() else _mended(line) for line in lines]
        if not data:
            return
        sys.stdout.flush()
        data = read(1 << 16)


def _mended(line: str) -> str:
    try:
        line.encode()
    except UnicodeEncodeError:
        line = western(line.encode("utf-8", "surrogateescape"))
        note(f'morphbear: warning: "{line[:40]}" is not UTF-8, so read as Windows-1252; see --encoding')
    return line.removeprefix("\ufeff")
