# cython: language_level=3
"""The C form of the containers that `containers.py` describes. Their quick methods are in `containers.pxd`."""

cimport cython
from libc.limits cimport INT_MAX
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcmp

# Below this size a container grows in larger steps, since the memory matters less than the copying.
cdef i64 _SMALL = 1 << 16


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
    """`_starts` has the place in `_text` of each key and of the next. `_row_starts` has that of each row's key."""

    def __cinit__(self):
        self.rows, self._text, self._starts, self._row_starts = Ints(), Ints(), Ints(), Ints()
        self._starts.push2(0, 0)

    cpdef i64 add(self, str text) except -1:
        cdef i64 at, first = self._starts.used - 1, start = self._starts.data[first]
        self._text.truncate(start)
        self._text.push_code_points(text)
        for at in range(start, self._text.used):
            if self._text.data[at] == 0:
                self._starts.push(at + 1)
        return first

    cpdef add_run(self, i64 first, rows):
        """The rows may come from the cache on disk, so each is checked."""
        cdef i64 at, row, start = self.rows.used
        self._row_starts.truncate(start)
        self.rows.extend(rows.tobytes())
        for at in range(start, self.rows.used):
            row = self.rows.data[at]
            if not 0 < first <= first + row < self._starts.used - 1:
                raise IndexError(row)
            self._row_starts.push(self._starts.data[first + row])

    cdef i64 group(self, i64 start, i64 end, i64 first, i64 depth, Ints groups) except -1 nogil:
        cdef int *symbols = self._text.data + depth
        cdef int *places = self._row_starts.data
        cdef int symbol
        groups.used = 0
        while start < end:
            symbol = symbols[places[start]]
            while start < end and symbols[places[start]] == symbol:
                start += 1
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
