cimport cython
from morphbear.relations.containers cimport Ints, Matrix, Table, Tuples, i64

cdef i64 AFTER_PAIR, SYMBOL_BITS


@cython.final
cdef class RuleTable:
    cdef object _source
    cdef Table _answers, _places, _list_of_part
    cdef Matrix _part_answers
    cdef Tuples _states
    cdef Ints lists, _parts, _representatives

    @cython.locals(part=i64)
    cpdef i64 state_of(self, list parts) except -1
    cpdef list parts_of(self, i64 state)
    cpdef add_part(self, i64 part, i64 representatives)
    @cython.locals(pair=i64, target=i64)
    cpdef add_steps(self, i64 part, tuple labels, tuple targets, i64 offset)
    cdef i64 _step_part(self, i64 question, i64 part, i64 argument) except -1 nogil
    cdef i64 _introduce(self, i64 part) except -1 with gil
    cdef i64 _step_parts(self, i64 question, i64 place, i64 argument) except -1 nogil
    cdef i64 answer(self, i64 question, i64 state, i64 argument) except -1 nogil
    cdef i64 pairs_of(self, i64 symbol, i64 is_surface) except -1 nogil
    cdef i64 _ask(self, i64 question, i64 part, i64 argument) except -1 with gil
    cdef i64 _list(self, i64 symbol, i64 is_surface) except -1 with gil
