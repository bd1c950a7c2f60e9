# cython: language_level=3
"""The containers that the compiled search keeps its tables in.

This is their Python form. `containers.pyx` has the same in C, where they can be used without the GIL, so
that the code which uses them is written once.

>>> numbers, table = Ints(), Table()
>>> numbers.push2(7, 8), table.put(3, 9)
(None, None)
>>> numbers.data[1], numbers.size(), table.get(3, -1), table.get(4, -1)
(8, 2, 9, -1)
"""

import sys
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from itertools import compress, count, filterfalse, islice, pairwise, repeat, starmap
from operator import gt
from types import MethodType

_WORTH_BISECTING, _MOST_STRETCHES = 60, 8
"""Lexicons are often in alphabetical order, or in a few stretches that are. A long one is then bisected."""


class Ints:
    """A growing array of 32-bit integers. In C, `data` may move whenever the array grows."""

    __slots__ = ("clear", "data", "has", "push", "size")

    def __init__(self) -> None:
        self.data: list[int] = []
        self.push = self.data.append
        self.clear = self.data.clear
        self.has = self.data.__contains__
        self.size: Callable[[], int] = MethodType(len, self.data)

    def push2(self, first: int, second: int) -> None:
        self.data += (first, second)

    def push3(self, first: int, second: int, third: int) -> None:
        self.data += (first, second, third)

    def push4(self, first: int, second: int, third: int, fourth: int) -> None:
        self.data += (first, second, third, fourth)

    def push5(self, first: int, second: int, third: int, fourth: int, fifth: int) -> None:
        self.data += (first, second, third, fourth, fifth)

    def push_code_points(self, text: str) -> None:
        self.data += map(ord, text)

    def copy_from(self, other: "Ints", start: int) -> None:
        """Move the end of another array, from `start` on, to the end of this one."""
        self.data += other.data[start:]
        del other.data[start:]

    def copy_range(self, other: "Ints", start: int, end: int) -> None:
        self.data += other.data[start:end]

    def truncate(self, size: int) -> None:
        del self.data[size:]

    def extend(self, buffer: bytes) -> None:
        self.data += array("i", buffer)

    def memory(self) -> int:
        return 20 * len(self.data)


class Keys:
    """The strings that letter trees are made of, and *runs* of them, which lie end to end in `rows`."""

    __slots__ = ("_count", "_sorted_until", "_texts", "rows")

    def __init__(self) -> None:
        self._texts: dict[int, list[str]] = {}
        self._count = 1
        self._sorted_until = array("i")
        """For each row, the end of the stretch of rows in which the keys stay in order, or 0."""
        self.rows = Ints()
        """The number of each key of a run, counted from the run's `first`."""

    def add(self, texts: list[str]) -> int:
        """Number some keys, and give the first number, which is not 0. A NUL in a text ends a key."""
        first, keys = self._count, "\0".join(texts).split("\0") if texts else []
        self._texts[first] = keys
        self._count += len(keys)
        return first

    def add_run(self, first: int, numbers: "array[int]") -> None:
        start, rows = self.rows.size(), numbers.tolist()
        neighbours = pairwise(map(self._texts[first].__getitem__, rows))
        descents = list(islice(compress(count(start + 1), starmap(gt, neighbours)), _MOST_STRETCHES))
        del self._sorted_until[start:]
        for earlier, later in pairwise([start, *descents, start + len(rows)]):
            self._sorted_until += array("i", [later * (len(descents) < _MOST_STRETCHES)]) * (later - earlier)
        self.rows.data += rows

    def empty_rows(self, start: int, end: int, first: int) -> list[int]:
        """Those of a run whose keys are empty."""
        return list(filterfalse(self._texts[first].__getitem__, self.rows.data[start:end]))

    def symbol(self, at: int, first: int, depth: int) -> int:
        """That of one row's key at some depth, or 0 if it ends there."""
        return ord(self._texts[first][self.rows.data[at]][depth : depth + 1] or "\0")

    def copy_rest(self, at: int, first: int, depth: int, symbols: Ints) -> None:
        """Replace `symbols` by those of one row's key from some depth on, and a 0."""
        symbols.data[:] = map(ord, self._texts[first][self.rows.data[at]][depth:] + "\0")

    def group(self, start: int, end: int, first: int, depth: int, groups: Ints) -> int:
        """Cut part of a run where its keys' symbols at some depth differ. `groups` is replaced by each symbol
        and cut, and the result is its size.

        A key that ends there has the symbol 0. Keys may be moved, but those with one symbol keep their order.
        Python is slow at many small groups, so this brings such keys together. The C form moves none.
        """
        texts, rows = self._texts[first], self.rows.data
        if end - start == 1:
            groups.data[:] = ord(texts[rows[start]][depth : depth + 1] or "\0"), end
            return 2
        groups.clear()
        if end - start > _WORTH_BISECTING and self._sorted_until[start]:
            while start < end:
                key, until = texts[rows[start]], min(end, self._sorted_until[start])
                code = ord(key[depth]) if depth < len(key) else 0
                if code == sys.maxunicode:
                    start = until
                else:
                    start = bisect_left(
                        rows, key[:depth] + chr(code + 1), start, until, key=texts.__getitem__
                    )
                groups.data += (code, start)
            return len(groups.data)
        if end - start == 2:
            one, other = self.symbol(start, first, depth), self.symbol(start + 1, first, depth)
            groups.data += (one, end) if one == other else (one, start + 1, other, end)
            return len(groups.data)
        by_symbol: defaultdict[str, list[int]] = defaultdict(list)
        place = slice(depth, depth + 1)
        for row in rows[start:end]:
            by_symbol[texts[row][place]].append(row)
        moved: list[int] = []
        for symbol, group in by_symbol.items():
            moved += group
            groups.data += (ord(symbol or "\0"), start + len(moved))
        rows[start:end] = moved
        return len(groups.data)


class Tuples:
    """Tuples of integers, each stored once. One is known by its place in `items`, where it begins with the
    place of its end. None has the place 0.
    """

    __slots__ = ("_places", "items")

    def __init__(self) -> None:
        self._places: dict[tuple[int, ...], int] = {}
        self.items = Ints()
        self.items.push(1)

    def place_of(self, numbers: Ints) -> int:
        key, data = tuple(numbers.data), self.items.data
        place = self._places.setdefault(key, len(data))
        if place == len(data):
            data += (place + 1 + len(key), *key)
        return place

    def memory(self) -> int:
        return 2 * self.items.memory() + 130 * len(self._places)


class Table(dict[int, int]):
    """A hash table from non-negative 63-bit integers to 32-bit ones. It is read by `get(key, default)`."""

    __slots__ = ()

    def put(self, key: int, value: int) -> None:
        self[key] = value

    def memory(self) -> int:
        return 90 * len(self)


class GroupedTable(Table):
    """A table for keys that come in many small groups, which are numbered densely and filled one at a time.

    In C a group's entries lie side by side, where hashing would scatter them over the memory.
    """

    __slots__ = ()

    def __init__(self, bits: int) -> None:
        """The keys of a group differ only in their lowest `bits`, which are at most 32."""


class Matrix(defaultdict[int, dict[int, int]]):
    """A sparse table of integers by column and row, in which a cell is -1 until it is put."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(dict)

    def put(self, column: int, row: int, value: int) -> None:
        self[column][row] = value

    def at(self, column: int, row: int) -> int:
        return self[column].get(row, -1)

    def get_each(self, column: int, rows: Ints, start: int, end: int, values: Ints) -> None:
        """Replace `values` by the cells of one column, for a slice of an array of rows.

        The C form stops after the first 0.
        """
        values.data[:] = map(self[column].get, rows.data[start:end], repeat(-1))

    def memory(self) -> int:
        return 50 * sum(map(len, self.values()))
