cimport cython
from morphbear.lexicon.entries cimport Entry
from morphbear.relations.terms cimport Term, Terms

cdef object _UNKNOWN
cdef double _GUESSED_LETTER


@cython.final
cdef class _Patterns:
    cdef readonly list entries
    cdef readonly Terms terms
    cdef readonly dict rests


@cython.final
cdef class Rest:
    cdef _Patterns _patterns
    cdef tuple _each
    cdef dict _following
    cdef readonly dict matched

    @cython.locals(patterns=_Patterns, rest=object)
    cpdef after(self, symbol)


cpdef Entry with_form(Entry entry, text)
