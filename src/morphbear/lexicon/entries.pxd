cimport cython


cdef class Entry:
    cdef public str lexical, gloss, parts
    cdef public object symbols, continuation, source, lemma, features, switches, section
    cdef public Py_ssize_t line
    cdef public double weight
    cdef public bint guessed, seldom

    cpdef Entry as_form(self, form, gloss, weight)
    cpdef filler(self, slot)


@cython.locals(entry=Entry)
cpdef str joined_glosses(tuple morphemes)
@cython.locals(entry=Entry)
cpdef bint has_parts(tuple morphemes) except -1
