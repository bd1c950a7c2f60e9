cimport cython


cdef class Entry:
    cdef public object lexical, symbols, continuation, source, gloss, lemma, features, switches, section, parts
    cdef public Py_ssize_t line
    cdef public double weight
    cdef public bint guessed, seldom

    cpdef Entry as_form(self, form, gloss, weight)
    cpdef filler(self, slot)


@cython.locals(entry=Entry)
cpdef str joined_glosses(tuple morphemes)
