# cython: language_level=3
"""The C form of the containers that `containers.py` describes. Their quick methods are in `containers.pxd`."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp

# Below this size a container grows in larger steps, since the memory matters less than the copying.
cdef i64 _SMALL = 1 << 16
cdef i64 _LONGEST_LIST = 12


@cython.final
cdef class Ints:
    def __cinit__(self):
        self.reserve(16)

    def __dealloc__(self):
        free(self.data)

    cdef int reserve(self, i64 more) except -1 nogil:
        if self.used + more <= self.room:
            return 0
        cdef i64 room = max(self.used + more, self.room + (self.room if self.room < _SMALL else self.room // 2))
        # Places in an array are themselves kept in arrays, so each must fit 32 bits.
        cdef int *data = <int *>realloc(self.data, room * sizeof(int)) if room < INT_MAX // 2 else NULL
        if data == NULL:
            raise MemoryError
        self.data, self.room = data, room
        return 0

    cpdef extend(self, bytes buffer):
        cdef i64 count = len(buffer) // sizeof(int)
        self.reserve(count)
        memcpy(self.data + self.used, <const char *>buffer, count * sizeof(int))
        self.used += count

    cpdef i64 memory(self):
        return self.room * sizeof(int)


@cython.final
cdef class Keys:
    """`_starts` has the place in `_text` of each key and of the next. `_row_starts` has that of each row's key.

    `_shared` is an LCP array: the length of the longest common prefix of each row's key and the one before, where
    a key's end counts as a symbol. `_skips` has the next row with a smaller value there. With these, `group`
    finds the end of a group without reading each key.
    """

    def __cinit__(self):
        self.rows, self._text, self._starts, self._row_starts = Ints(), Ints(), Ints(), Ints()
        self._shared, self._skips = Ints(), Ints()
        self._starts.push2(0, 0)

    cpdef i64 add(self, list texts) except -1:
        cdef i64 at, first = self._starts.used - 1, start = self._starts.data[first]
        self._text.truncate(start)
        for text in texts:
            self._text.reserve(len(text) + 1)
            self._text.push_code_points(text)
            self._text.push(0)
        for at in range(start, self._text.used):
            if self._text.data[at] == 0:
                self._starts.push(at + 1)
        return first

    cpdef add_run(self, i64 first, rows):
        """The rows may come from the cache on disk, so each is checked."""
        cdef i64 at, row, shared, later, start = self.rows.used
        cdef int *key
        cdef int *earlier = NULL
        self._row_starts.truncate(start)
        self._shared.truncate(start)
        self._skips.truncate(start)
        self.rows.extend(rows.tobytes())
        self._row_starts.reserve(len(rows))
        self._shared.reserve(len(rows))
        self._skips.reserve(len(rows))
        for at in range(start, self.rows.used):
            row = self.rows.data[at]
            if not 0 < first <= first + row < self._starts.used - 1:
                raise IndexError(row)
            self._row_starts.push(self._starts.data[first + row])
            key, shared = self._text.data + self._starts.data[first + row], 0
            while earlier != NULL and key[shared] == earlier[shared]:
                shared += 1
                if key[shared - 1] == 0:
                    break
            self._shared.push(shared)
            self._skips.push(0)
            earlier = key
        for at in range(self.rows.used - 1, start - 1, -1):
            later = at + 1
            while later < self.rows.used and self._shared.data[later] >= self._shared.data[at]:
                later = self._skips.data[later]
            self._skips.data[at] = later

    cpdef list empty_rows(self, i64 start, i64 end, i64 first):
        cdef i64 at
        return [self.rows.data[at] for at in range(start, end) if self.symbol(at, first, 0) == 0]

    cdef i64 group(self, i64 start, i64 end, i64 first, i64 depth, Ints groups) except -1 nogil:
        cdef int *shared = self._shared.data
        cdef i64 symbol
        groups.used = 0
        while start < end:
            symbol = self.symbol(start, first, depth)
            start += 1
            while start < end and shared[start] > depth:
                start = min(end, self._skips.data[start])
            groups.push2(symbol, start)
        return groups.used


@cython.final
cdef class Table:
    def __cinit__(self):
        self.mask = -1
        self.grow()

    def __dealloc__(self):
        free(self.slots)

    cpdef i64 memory(self):
        return (self.mask + 1) * sizeof(Slot)

    cdef int grow(self) except -1 nogil:
        cdef Slot *old = self.slots
        cdef i64 at, count = self.mask + 1, room = max(64, (4 if count < _SMALL // 4 else 2) * count)
        cdef Slot *slots = <Slot *>calloc(room, sizeof(Slot))
        if slots == NULL:
            raise MemoryError
        self.slots, self.mask = slots, room - 1
        for at in range(count):
            if old[at].key != 0:
                self.slot_for(old[at].key - 1)[0] = old[at]
        free(old)
        return 0


@cython.final
cdef class GroupedTable:
    """A group is a list in `_lists`: where it ends, and then each key's low bits and its value.

    `_starts` has the place of each group's list, or -1 if the group has been moved to the hash table `_overflow`.
    That is done when its list cannot grow, because it is long or is not the last. The list at place 0 is empty.
    """

    def __cinit__(self, int bits):
        self._bits, self._starts, self._lists, self._overflow = bits, Ints(), Ints(), Table()
        self._lists.push(0)

    cdef int put(self, i64 key, i64 value) except -1 nogil:
        cdef i64 at, start, end, group = key >> self._bits
        while self._starts.used <= group:
            self._starts.push(0)
        start = self._starts.data[group]
        if start < 0:
            return self._overflow.put(key, value)
        if start == 0:
            start = self._lists.used
            self._lists.push(start + 1)
            self._starts.data[group] = start
        end = self._lists.data[start]
        for at in range(start + 1, end, 2):
            if self._lists.data[at] == <int>key:
                self._lists.data[at + 1] = value
                return 0
        if end == self._lists.used and end - start < 2 * _LONGEST_LIST:
            self._lists.push2(key, value)
            self._lists.data[start] = end + 2
            return 0
        for at in range(start + 1, end, 2):
            self._overflow.put(key >> 32 << 32 | <unsigned int>self._lists.data[at], self._lists.data[at + 1])
        self._starts.data[group] = -1
        return self._overflow.put(key, value)

    cpdef i64 memory(self):
        return self._starts.memory() + self._lists.memory() + self._overflow.memory()


@cython.final
cdef class Tuples:
    def __cinit__(self):
        self.items, self.places = Ints(), Table()
        self.items.push(1)

    cdef i64 place_of(self, Ints numbers) except -1 nogil:
        """`places` is keyed by a hash. Where two tuples have the same one, the later takes the next key."""
        cdef unsigned long long hashed = numbers.used
        cdef i64 at, key, place, size = numbers.used * sizeof(int)
        for at in range(numbers.used):
            hashed = (hashed + <unsigned int>numbers.data[at]) * 0x9E3779B97F4A7C15ULL
            hashed ^= hashed >> 29
        key = <i64>(hashed >> 2)
        place = self.places.get(key, 0)
        while place:
            if self.items.data[place] == place + 1 + numbers.used:
                if memcmp(self.items.data + place + 1, numbers.data, size) == 0:
                    return place
            key += 1
            place = self.places.get(key, 0)
        place = self.items.used
        self.items.reserve(1 + numbers.used)
        self.items.push(place + 1 + numbers.used)
        memcpy(self.items.data + place + 1, numbers.data, size)
        self.items.used += numbers.used
        self.places.put(key, place)
        return place

    cpdef i64 memory(self):
        return self.items.memory() + self.places.memory()


@cython.final
cdef class Matrix:
    def __cinit__(self):
        self.cells = Table()

    cpdef i64 memory(self):
        return self.cells.memory()
