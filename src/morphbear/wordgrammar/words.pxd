cimport cython
from morphbear.lexicon.entries cimport Entry


cdef class WordParser:
    cdef public object memory, results
    cdef dict _parsed, _cut_short
    cdef frozenset _mentioned
    cdef object _grammar, _name, _made_parser, _shape_dags, _leaves, _given, _settled

    @cython.locals(slots=dict, shapes=list, entry=Entry)
    cpdef tuple parse(self, tuple morphemes, fallback_level, budget)
    @cython.locals(structures=object)
    cdef _first_parse(self, tuple key, tuple morphemes, budget)
    cdef str _saved_name(self, tuple key)
    cpdef list bare(self, dag)
    @cython.locals(shape=list)
    cpdef tuple shape(self, Entry entry, dict slots)
    cdef _add_shape(self, Entry entry, dict slots, list shapes)
    cdef _leaves_at(self, tuple shape, at)
    @cython.locals(slots=dict, shapes=list, structures=list)
    cdef tuple _structures(self, tuple morphemes, fallback_level, budget)
