"""A line on a terminal that shows how far a long job has come. A pipe never sees it."""

import sys
import time
from types import TracebackType

_PATIENCE, _INTERVAL, _WIDTH = 1.0, 0.2, 24


class Progress:
    def __init__(self, enabled: bool = True) -> None:
        self._due = time.monotonic() + _PATIENCE if enabled and sys.stderr.isatty() else float("inf")
        self._drawn = False

    def __call__(self, what: str, count: int, fraction: float | None = None) -> None:
        """With no `fraction` the end is not known, and a mark goes back and forth."""
        if (now := time.monotonic()) >= self._due:
            self._due, self._drawn = now + _INTERVAL, True
            place = abs(int(now / _INTERVAL) % (2 * _WIDTH - 2) - _WIDTH + 1)
            bar = " " * place + "#" if fraction is None else "#" * int(_WIDTH * min(1, fraction))
            print(f"\r[{bar:<{_WIDTH}}] {what} {count:,}\x1b[K", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        if self._drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
