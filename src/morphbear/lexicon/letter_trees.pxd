cimport cython
from morphbear.relations.containers cimport i64
from morphbear.relations.trie cimport Trie


@cython.final
cdef class SymbolCodes:
    cdef dict _long, _characters

    cpdef character(self, symbol)
    cdef _new_character(self, symbol)
    cpdef code(self, symbol)
    cpdef symbol(self, code)
    cpdef encoded(self, symbols)


@cython.final
cdef class Labels:
    cdef readonly dict known, listings
    cdef list _firsts
    cdef dict _others

    cpdef of(self, entry)
    @cython.locals(first=i64)
    cpdef entry(self, label)


@cython.final
cdef class Trees:
    cdef readonly object deletable, lock, continuations, rule_features
    cdef readonly bint by_gloss, by_lemma
    cdef readonly SymbolCodes codes
    cdef readonly Labels labels
    cdef readonly Trie trie
    cdef object _keys, _terms, __weakref__
    cdef list _unknown_children
    cdef dict _first_keys, _runs, _empty_entries, _roots, _unions, _numbers, _nodes

    cdef tuple _run(self, section)
    cdef tuple _new_run(self, section)
    @cython.locals(groups=dict, group=list)
    cpdef list empty_entries(self, section)
    cpdef number(self, node)
    cdef _label_list(self, tuple morphemes)
    cpdef continuation(self, first, row)
    cpdef child(self, number, symbol)
