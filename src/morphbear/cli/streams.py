"""Reading a command's input line by line, and writing its output and warnings safely."""

import codecs
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from morphbear.errors import GrammarError, MorphbearError, Origin
from morphbear.support.source import HAS_NUL, LINE_END, decoded, encoding_of, undecodable

STANDARD_INPUT = "standard input"
NUL = "\0"

_CHUNK = 1 << 16
_BINARY = re.compile(rb"(?s).?(?:[\0-\x06].){3}")
"""Matches the start of UTF-16 or binary data. One NUL proves nothing, since Apertium flushes with NULs."""
_LINE_END_OR_NUL = re.compile(f"{LINE_END.pattern}|(?<={NUL})")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]"
_LINE_BREAKS = re.compile(r"[\x7f-\x9f\u2028\u2029]")
_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def json_line(value: Any) -> str:
    return one_line(_encode(value)) + "\n"


def one_line(text: str) -> str:
    """Escape Unicode's other line breaks in JSON, so that every reader sees it as a single line."""
    if (text.isascii() and "\x7f" not in text) or text.isprintable():
        return text
    return _LINE_BREAKS.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def harmless(text: str) -> str:
    """Escape control characters, so that the text cannot send commands to a terminal."""
    return re.sub(_CONTROL, lambda match: match[0].encode("unicode_escape").decode(), text)


def writer() -> Callable[[str], object]:
    """A function that writes to standard output, escaping control characters only if that is a terminal."""
    return (lambda text: sys.stdout.write(harmless(text))) if sys.stdout.isatty() else sys.stdout.write


def note(message: object) -> None:
    print(harmless(str(message)), file=sys.stderr)


class Overlong(str):
    """Takes the place of a line that is longer than the limit. Its text is the message about that."""


def input_read(file: BinaryIO | None = None) -> float | None:
    """The fraction of a file, or else of standard input, that has been read. None if the size is unknown."""
    try:
        file = file or sys.stdin.buffer
        return file.tell() / os.fstat(file.fileno()).st_size
    except (OSError, AttributeError, ZeroDivisionError):
        return None


def argument_text(argument: str, encoding: str | None) -> str:
    """Decode an argument. If its bytes are invalid in the locale's encoding, decode them as a file's."""
    if _ESCAPED_BYTE.search(argument):
        argument, _ = decoded(os.fsencode(argument), "an argument", encoding)
    return argument.removeprefix("\ufeff")


def batches(options: Namespace) -> Iterator[list[str]]:
    """The arguments, or else the lines of standard input, in batches as they arrive."""
    if options.items:
        yield [
            item if isinstance(item, Overlong) else argument_text(item, options.encoding)
            for item in options.items
        ]
    else:
        yield from batches_in(None, options)


def batches_in(file: BinaryIO | None, options: Namespace) -> Iterator[list[str]]:
    """The lines of a file, or else of standard input."""
    limits, name = options.limits, file.name if file else STANDARD_INPUT
    refusal = Overlong(limits.passed("line_length", "a line of the input is too long, and has no answer"))
    # A program that keeps an Apertium pipeline open ends each request with a NUL, and waits for its answer.
    line_end = _LINE_END_OR_NUL if getattr(options, "format", "") == "apertium" else LINE_END
    for lines in _lines(_texts(_chunks(file), name, options.encoding), line_end, limits.line_length):
        for at, line in enumerate(lines):
            if len(line) > limits.line_length:
                lines[at] = refusal
            elif line.startswith("\ufeff") and not _keeps_marks(options):
                lines[at] = line[1:]
        yield lines


def _keeps_marks(options: Namespace) -> bool:
    """Whether U+FEFF at the start of a line is a letter of the grammar, rather than a byte-order mark."""
    letters = getattr(options, "letters", None)
    return letters is not None and letters["\ufeff"]


def _chunks(file: BinaryIO | None) -> Iterator[bytes]:
    """Output is flushed before each read, so a caller that writes one word gets its answer at once."""
    if file is None and sys.stdin is None:
        raise MorphbearError("there are no arguments and no standard input")
    while data := (file or sys.stdin.buffer).read1(_CHUNK):  # type: ignore[union-attr]
        yield data
        sys.stdout.flush()
    yield b""


def _texts(chunks: Iterator[bytes], name: str, named: str | None) -> Iterator[str]:
    """Decode chunks. At a bad byte, the text before it is yielded first, so that those lines get answers."""
    is_settled, line, column = False, 1, 1
    for number, data in enumerate(chunks):
        if not is_settled:
            encoding = encoding_of(data, named)
            decoder = codecs.getincrementaldecoder(encoding)()
            # While the input is plain ASCII, it could still turn out to be UTF-8 or the named encoding.
            is_settled = not (named and encoding == "utf-8" and data.isascii())
        if not number and encoding == "utf-8" and _BINARY.match(data):
            raise GrammarError(Origin(name, 1), HAS_NUL)
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeDecodeError as error:
            yield error.object[: error.start].decode(encoding, "replace")
            raise undecodable(error, encoding, name, line, column) from None
        except UnicodeError as error:
            raise GrammarError(Origin(name, line), f"this is not {encoding} text: {error}") from None
        line += text.count("\n")
        column = len(text) - text.rfind("\n") if "\n" in text else column + len(text)
        yield text


def _lines(texts: Iterator[str], line_end: re.Pattern[str], longest: int) -> Iterator[list[str]]:
    """Split text into batches of lines. An overlong line is truncated, to a length that is still too long."""
    pending, after_return = "", False
    for text in filter(None, texts):
        text, after_return = text.removeprefix("\n") if after_return else text, text.endswith("\r")
        *lines, last = line_end.split(text)
        if lines:
            lines[0], pending = pending + lines[0], ""
            yield lines
        if len(pending) <= longest:
            pending += last
    if last := pending.rstrip("\x1a"):
        yield [last]
