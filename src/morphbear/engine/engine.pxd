cimport cython
from morphbear.lexicon.entries cimport Entry, has_parts
from morphbear.wordgrammar.words cimport WordParser

cdef list _NEVER_FREED


cdef class Engine:
    cdef public object grammar, guess, glossing, interpreter, memory, tags, searches, speller, parts, save
    cdef public object guesses_ahead
    cdef public WordParser parser
    cdef public dict recent, lemmas
    cdef public bint joins_glosses
    cdef bint _has_subnetwork
    cdef str _boundary
    cdef tuple _of_every_word, _hidden
    cdef object _budget, _changeable, _uncounted, _reserved, __weakref__

    cpdef begin(self, text)
    cpdef remember_lemma(self, word, lemma)
    cpdef back_off_levels(self, guess=*)
    @cython.locals(parser=WordParser)
    cpdef tuple structures(self, tuple entries, fallback_level, budget)
    @cython.locals(forms=list, entry=Entry)
    cpdef lexical(self, tuple entries, parts=*)
