cimport cython


cdef class WordParser:
    cdef public object memory, results, _parsed
    cdef object _grammar, _mentioned, _name, _made_parser, _shape_dags, _leaves, _given, _settled

    @cython.locals(slots=dict, shapes=list)
    cpdef tuple parse(self, tuple morphemes, fallback_level, budget)
    cpdef list bare(self, dag)
    cdef _add_shape(self, entry, dict slots, list shapes)
