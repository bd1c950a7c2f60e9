"""One count of all that an analyser or a parser remembers, which the `cache` limit bounds.

Rule steps, unifications and the like are worked out once and kept. Whatever keeps one adds to the count of
the grammar that is at work. When that passes the limit, its owner drops everything and starts afresh, which
changes no answer.

>>> memory = Memory()
>>> squares = Memo[int, int](memory)
>>> squares[3] = 9
>>> squares.setdefault(3, 0), memory.size
(9, 1.0)
"""

from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Memory:
    """`size` counts remembered results, each of which should take about a kilobyte."""

    __slots__ = ("size",)

    def __init__(self) -> None:
        self.size = 0.0


class Memo(dict[K, V]):
    """A dictionary whose entries count towards a `Memory`. Reading it is as fast as reading any other."""

    __slots__ = ("_cost", "_memory")

    def __init__(self, memory: Memory, cost: float = 1) -> None:
        self._memory = memory
        self._cost = cost

    def __setitem__(self, key: K, value: V) -> None:
        self._memory.size += self._cost
        dict.__setitem__(self, key, value)

    def setdefault(self, key: K, value: V, /) -> V:
        if key not in self:
            self._memory.size += self._cost
        return dict.setdefault(self, key, value)
