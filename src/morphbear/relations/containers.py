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
from collections import defaultdict
from collections.abc import MutableSequence, Sequence
from itertools import accumulate, count, repeat
from operator import add

_UTF32 = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"


class Ints:
    """A growing array of 32-bit integers. In C, `data` may move whenever the array grows."""

    __slots__ = ("data", "has", "push", "size")

    def __init__(self, is_bulky: bool = False) -> None:
        """Python reads a list faster, and keeps an array in a tenth of the memory."""
        self.data: MutableSequence[int] = array("i") if is_bulky else []
        self.push = self.data.append
        self.has = self.data.__contains__
        self.size = self.data.__len__

    def push2(self, first: int, second: int) -> None:
        self.data += (first, second)

    def push3(self, first: int, second: int, third: int) -> None:
        self.data += (first, second, third)

    def push4(self, first: int, second: int, third: int, fourth: int) -> None:
        self.data += (first, second, third, fourth)

    def push5(self, first: int, second: int, third: int, fourth: int, fifth: int) -> None:
        self.data += (first, second, third, fourth, fifth)

    def push_code_points(self, text: str) -> None:
        self.data += array("i", text.encode(_UTF32, "surrogatepass"))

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

    def push_places_after_nuls(self, text: str, start: int) -> None:
        """Push the place after each NUL in a text whose first place is `start`."""
        self.data += array("i", map(add, accumulate(map(len, text.split("\0")[:-1])), count(start + 1)))

    def push_each(self, other: "Ints", start: int, end: int, places: Sequence[int]) -> None:
        """Push the numbers at some places in a slice of another array. In C, each is checked to be in it."""
        self.data += array("i", map(other.data.__getitem__, map(start.__add__, places)))

    def memory(self) -> int:
        return 20 * len(self.data)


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
    put = dict.__setitem__

    def memory(self) -> int:
        return 90 * len(self)


class Matrix(defaultdict[int, dict[int, int]]):
    """A sparse table of integers by column and row, in which a cell is -1 until it is put."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(dict)

    def put(self, column: int, row: int, value: int) -> None:
        self[column][row] = value

    def get_each(self, column: int, rows: Ints, start: int, end: int, values: Ints) -> None:
        """Replace `values` by the cells of one column, for a slice of an array of rows."""
        values.data[:] = map(self[column].get, rows.data[start:end], repeat(-1))

    def memory(self) -> int:
        return 50 * sum(map(len, self.values()))
