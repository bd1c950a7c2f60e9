"""Keeping the rules as they were written, which a reader otherwise drops once it has lowered them.

Within `keeping`, whatever a reader parses is put in a table, and whatever is in the table is not parsed. So a
caller can change a rule there, and have the readers lower it again. That is how mutants are made.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from morphbear.support.source import Source

T = TypeVar("T")


class Passage(NamedTuple):
    """What was parsed: a file, a fragment of one, or in a script the statement at an offset."""

    notation: str
    source: Source
    start: str | int = 0


_KEPT: ContextVar[dict[Passage, Any] | None] = ContextVar("kept", default=None)


@contextmanager
def keeping(table: dict[Passage, Any]) -> Iterator[None]:
    outer = _KEPT.set(table)
    try:
        yield
    finally:
        _KEPT.reset(outer)


def is_keeping() -> bool:
    return _KEPT.get() is not None


def kept(passage: Passage, parse: Callable[[], T]) -> T:
    if (table := _KEPT.get()) is None:
        return parse()
    if passage not in table:
        table[passage] = parse()
    parsed: T = table[passage]
    return parsed
