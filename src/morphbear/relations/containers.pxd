cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

ctypedef int64_t i64

cdef packed struct Slot:
    i64 key
    int value


@cython.final
cdef class Ints:
    cdef int *data
    cdef i64 used, room

    cdef int reserve(self, i64 more) except -1 nogil
    cpdef extend(self, bytes buffer)
    cpdef i64 memory(self)

    cdef inline i64 size(self) noexcept nogil:
        return self.used

    cdef inline void truncate(self, i64 size) noexcept nogil:
        self.used = size

    cdef inline void clear(self) noexcept nogil:
        self.used = 0

    cdef inline int push(self, i64 value) except -1 nogil:
        if self.used == self.room:
            self.reserve(1)
        self.data[self.used] = <int>value
        self.used += 1
        return 0

    cdef inline int push2(self, i64 first, i64 second) except -1 nogil:
        self.push(first)
        return self.push(second)

    cdef inline int push3(self, i64 first, i64 second, i64 third) except -1 nogil:
        self.push2(first, second)
        return self.push(third)

    cdef inline int push4(self, i64 first, i64 second, i64 third, i64 fourth) except -1 nogil:
        self.push2(first, second)
        return self.push2(third, fourth)

    cdef inline int push5(self, i64 first, i64 second, i64 third, i64 fourth, i64 fifth) except -1 nogil:
        self.push2(first, second)
        return self.push3(third, fourth, fifth)

    cdef inline int push_code_points(self, str text) except -1:
        cdef Py_UCS4 character
        self.reserve(len(text))
        for character in text:
            self.data[self.used] = <int>character
            self.used += 1
        return 0

    cdef inline bint has(self, i64 value) noexcept nogil:
        cdef i64 at
        for at in range(self.used):
            if self.data[at] == value:
                return True
        return False

    cdef inline int copy_range(self, Ints other, i64 start, i64 end) except -1 nogil:
        if self.used + end - start > self.room:
            self.reserve(end - start)
        memcpy(self.data + self.used, other.data + start, (end - start) * sizeof(int))
        self.used += end - start
        return 0

    cdef inline int copy_from(self, Ints other, i64 start) except -1 nogil:
        self.copy_range(other, start, other.used)
        other.used = start
        return 0


@cython.final
cdef class Keys:
    cdef Ints rows, _text, _starts, _row_starts, _shared, _skips

    cpdef i64 add(self, list texts) except -1
    cpdef add_run(self, i64 first, rows)
    cpdef list empty_rows(self, i64 start, i64 end, i64 first)
    cdef i64 group(self, i64 start, i64 end, i64 first, i64 depth, Ints groups) except -1 nogil

    cdef inline i64 symbol(self, i64 at, i64 first, i64 depth) noexcept nogil:
        return self._text.data[self._row_starts.data[at] + depth]

    cdef inline int copy_rest(self, i64 at, i64 first, i64 depth, Ints symbols) except -1 nogil:
        cdef i64 start = self._row_starts.data[at] + depth
        cdef i64 end = start
        while self._text.data[end] != 0:
            end += 1
        symbols.used = 0
        return symbols.copy_range(self._text, start, end + 1)


@cython.final
cdef class Table:
    cdef Slot *slots
    cdef i64 used, mask

    cdef int grow(self) except -1 nogil

    cpdef i64 memory(self)

    cdef inline Slot *slot_for(self, i64 key) noexcept nogil:
        """Open addressing. A slot holds its key plus one, so that zeroed memory is empty."""
        cdef unsigned long long hashed = <unsigned long long>key * 0x9E3779B97F4A7C15ULL
        cdef i64 at = <i64>(hashed ^ hashed >> 32) & self.mask
        while self.slots[at].key != 0 and self.slots[at].key != key + 1:
            at = (at + 1) & self.mask
        return &self.slots[at]

    cdef inline i64 get(self, i64 key, i64 default) noexcept nogil:
        cdef Slot *slot = self.slot_for(key)
        return slot.value if slot.key != 0 else default

    cdef inline int put(self, i64 key, i64 value) except -1 nogil:
        if self.used * 3 > self.mask * 2:
            self.grow()
        cdef Slot *slot = self.slot_for(key)
        self.used += slot.key == 0
        slot.key, slot.value = key + 1, <int>value
        return 0


@cython.final
cdef class GroupedTable:
    cdef Ints _starts, _lists
    cdef Table _overflow
    cdef int _bits

    cdef int put(self, i64 key, i64 value) except -1 nogil
    cpdef i64 memory(self)

    cdef inline i64 get(self, i64 key, i64 default) noexcept nogil:
        cdef i64 group = key >> self._bits
        cdef i64 at, start = self._starts.data[group] if group < self._starts.used else 0
        if start < 0:
            return self._overflow.get(key, default)
        for at in range(start + 1, self._lists.data[start], 2):
            if self._lists.data[at] == <int>key:
                return self._lists.data[at + 1]
        return default


@cython.final
cdef class Tuples:
    cdef Ints items
    cdef Table places

    cdef i64 place_of(self, Ints numbers) except -1 nogil
    cpdef i64 memory(self)


@cython.final
cdef class Matrix:
    cdef Table cells

    cpdef i64 memory(self)

    cdef inline int put(self, i64 column, i64 row, i64 value) except -1 nogil:
        return self.cells.put(row << 31 | column, value)

    cdef inline i64 at(self, i64 column, i64 row) noexcept nogil:
        return self.cells.get(row << 31 | column, -1)

    cdef inline int get_each(self, i64 column, Ints rows, i64 start, i64 end, Ints values) except -1 nogil:
        cdef i64 at, value
        values.used = 0
        for at in range(start, end):
            value = self.cells.get(<i64>rows.data[at] << 31 | column, -1)
            values.push(value)
            if value == 0:
                break
        return 0
