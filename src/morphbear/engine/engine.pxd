cimport cython
from morphbear.wordgrammar.words cimport WordParser

cdef list _NEVER_FREED


cdef class Engine:
    cdef public object grammar, guess, glossing, interpreter, memory, tags, searches, speller, parts, lemmas, save
    cdef public WordParser parser
    cdef public dict recent
    cdef object _budget, _changeable, _uncounted, _reserved, __weakref__

    cpdef begin(self, text)
    cpdef back_off_levels(self, guess=*)
    @cython.locals(parser=WordParser)
    cpdef tuple structures(self, tuple entries, fallback_level, budget)
    @cython.locals(forms=list)
    cpdef lexical(self, tuple entries, parts=*)
