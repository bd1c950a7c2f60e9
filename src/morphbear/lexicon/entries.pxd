cimport cython


cdef class Entry:
    cdef public str lexical, gloss, parts
    cdef public object symbols, continuation, source, lemma, features, switches, section
    cdef public Py_ssize_t line
    cdef public double weight
    cdef public bint guessed, seldom

    cpdef Entry as_form(self, form, gloss, weight)
    cpdef filler(self, slot)


cdef class Listing:
    cdef public object forms, is_unweighted
    cdef object _make, _glosses, _lemmas, _split, _continuation
    cdef dict _made, __dict__
    cdef object __weakref__

    cpdef continuation(self, row)


@cython.locals(entry=Entry)
cpdef str joined_glosses(tuple morphemes)
@cython.locals(entry=Entry)
cpdef bint has_parts(tuple morphemes) except -1
