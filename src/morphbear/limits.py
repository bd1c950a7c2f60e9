"""Bounds on work and memory, so that no grammar and no word can hang a process.

A `Budget` counts the steps spent on one word or sentence. Past the `work` limit it raises `LimitError`. A
limit that only truncates an answer calls `cut` instead, and the answer then says that it is cut short.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from morphbear.errors import GrammarError, LimitError, Origin


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """The bounds that an analyser works within. `docs/reference/limits.md` says what each one counts."""

    word_length: int = 1_000
    line_length: int = 10_000_000
    nesting: int = 100
    expansion: int = 10_000
    work: int = 500_000
    analyses: int = 10_000
    affixes: int = 6
    chain: int = 16
    cache: int = 200_000
    forms: int = 1_000

    def passed(self, name: str, what: str) -> str:
        """Say that `what` went past the limit called `name`, and how to raise it."""
        return f"{what} (the limit is {getattr(self, name):,}; raise it with --limit {name}=N)"


class Budget:
    """The work left for one word or sentence, and the reason if its answer was cut short."""

    __slots__ = ("cut_short", "left", "limits")

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.left = limits.work
        self.cut_short: str | None = None

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise LimitError(self.limits.passed("work", "this takes too many steps"))

    def cut(self, reason: str) -> None:
        self.cut_short = self.cut_short or reason


def is_cut_by(limits: Limits, name: str, reason: str | None) -> bool:
    """Does the reason why an answer was cut short name the limit called `name`?"""
    return reason is not None and reason.endswith(limits.passed(name, ""))


def noting_cut(record: dict[str, Any], reason: str | None) -> dict[str, Any]:
    """An answer's JSON record, with the field `cut_short` added if a limit has cut the answer."""
    return record | {"cut_short": reason} if reason else record


class _Nested(Protocol):
    @property
    def operands(self) -> "Sequence[_Nested]": ...


def check_size(whole: _Nested, limits: Limits, origin: Origin) -> None:
    """Refuse an expression that would be huge when expanded, as when each definition doubles the last."""
    parts = [whole]
    for part in parts:
        parts += part.operands
        if len(parts) > limits.expansion * 10:
            raise GrammarError(origin, limits.passed("expansion", "this is too large when written out"))
