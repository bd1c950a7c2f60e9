"""A command's input, a line at a time, and what it says beside its answers."""

import codecs
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any

from morphbear.errors import MorphbearError
from morphbear.limits import Limits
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


def writer() -> Callable[[str], object]:
    """Writes to standard output. A stream keeps its control characters, but not on a terminal."""
    return (lambda text: sys.stdout.write(harmless(text))) if sys.stdout.isatty() else sys.stdout.write


def note(message: object) -> None:
    print(harmless(str(message)), file=sys.stderr)


class Overlong(str):
    """Stands for a line that is past the limit, and says so."""


def input_read() -> float | None:
    """How much of the standard input has been read, if it is a file."""
    try:
        return sys.stdin.buffer.tell() / os.fstat(sys.stdin.fileno()).st_size
    except (OSError, AttributeError, ZeroDivisionError):
        return None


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
    limits = Limits(**dict(options.limit))
    refusal = Overlong(limits.passed("line_length", "a line of the input is too long, and has no answer"))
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
        if len(pending) <= limits.line_length:
            pending += last
        if not data and pending.rstrip("\x1a"):
            lines.append(pending.rstrip("\x1a"))
        if lines:
            yield [refusal if len(line) > limits.line_length else _mended(line) for line in lines]
        if not data:
            return
        sys.stdout.flush()
        data = read(1 << 16)


def _mended(line: str) -> str:
    if line.isascii():
        return line
    try:
        line.encode()
    except UnicodeEncodeError:
        line = western(line.encode("utf-8", "surrogateescape"))
        note(f'morphbear: warning: "{line[:40]}" is not UTF-8, so read as Windows-1252; see --encoding')
    return line.removeprefix("\ufeff")
