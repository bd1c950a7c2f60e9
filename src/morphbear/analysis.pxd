cimport cython
from morphbear.lexicon.entries cimport Entry, has_parts


@cython.locals(entry=Entry)
cdef double _weight(tuple entries, double of_rules) except? -1


cdef class AnalysisCore:
    cdef public object word
    cdef public double weight
    cdef public tuple _entries
    cdef public dict _names
    cdef list _parts
    cdef public object _structure, _describer, _lexical, _gloss, _lemma

    cpdef _found_lexical(self)
    cpdef _found_gloss(self)
    cpdef _found_lemma(self)
    cdef tuple _restated(self)
    cpdef _blocking_value(self)
    @cython.locals(entry=Entry)
    cpdef bint _has_guess(self) except -1
    @cython.locals(entry=Entry)
    cpdef list _found_parts(self)
    @cython.locals(each=list)
    cpdef _bracketing(self)
