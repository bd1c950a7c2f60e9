cimport cython
from morphbear.relations.containers cimport Ints, Table, i64

cdef i64 END_OF_WORD


@cython.final
cdef class EditSearch:
    cdef readonly object acceptor
    cdef object _codes, _following, _loaded
    cdef Ints _symbols, _typed, _places, _replacements, _meant
    cdef Table _symbol_lists, _is_capital
    cdef dict _found
    cdef i64 _most, _steps, _most_steps

    cdef _load(self, edits)
    @cython.locals(left=i64)
    cdef int _search(self, i64 state, i64 at, i64 cost) except -1
    @cython.locals(record=i64, end=i64, target=i64, index=i64, symbol=i64)
    cdef int _try_replacements(self, i64 state, i64 at, i64 cost, i64 left) except -1
    @cython.locals(insertion=i64, substitution=i64, index=i64, symbol=i64, surcharge=i64, target=i64)
    cdef int _try_any_symbol(self, i64 state, i64 at, i64 cost, i64 left) except -1
    @cython.locals(index=i64, end=i64)
    cdef bint _may_follow(self, i64 state, i64 symbol) except -1
    @cython.locals(symbol=i64)
    cdef i64 _listed(self, i64 state) except -1
    @cython.locals(at=i64)
    cdef int _note_word(self, i64 cost) except -1
