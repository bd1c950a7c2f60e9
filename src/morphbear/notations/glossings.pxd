cimport cython
from morphbear.lexicon.entries cimport Entry


cdef _tag(Entry entry)
cdef _name(Entry entry)
@cython.locals(entry=Entry, parts=list)
cdef str _with_tags(lemma, morphemes)
@cython.locals(entry=Entry, kept=list, is_stated=bint)
cdef list _without_inflections(morphemes)
