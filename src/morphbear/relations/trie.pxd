cimport cython
from morphbear.relations.containers cimport GroupedTable, Ints, Keys, Table, i64

cdef i64 BRANCH, BRANCH_WITHOUT_ENDINGS, EXTERNAL, SHARED, KIND, DEPTH, PARTS, ARCS, NODE_SIZE
cdef i64 CHILDREN, DELETABLE, LINKS, ENDINGS, END, HEADER, INSERTS, SYMBOL_BITS


@cython.final
cdef class Trie:
    cdef object _source
    cdef Ints nodes, arcs, cells, _groups, _scratch, _endings, _continuations
    cdef Keys _keys
    cdef GroupedTable children
    cdef Table deletable

    @cython.locals(start=i64, end=i64, first=i64)
    cpdef list empty_rows(self, tuple run)
    @cython.locals(start=i64, end=i64, first=i64)
    cpdef i64 root(self, list runs, bint has_empty_keys=*) except -1
    cpdef i64 external(self, bint is_shared) except -1
    @cython.locals(rest=i64)
    cpdef i64 label_list(self, tuple labels) except -1
    @cython.locals(first=i64, second=i64, symbol=i64, child=i64)
    cpdef define(self, i64 node, i64 flags, list children, list deletable, list links, list endings)
    cdef list _pairs(self, i64 bounds)
    cpdef list labels_in(self, i64 cell)
    cdef i64 cons(self, i64 label, i64 rest) except -1 nogil
    cdef i64 concatenated(self, i64 first, i64 second) except -1 nogil
    cdef i64 expanded(self, i64 node) except -1 nogil
    cdef i64 open_child(self, i64 node, i64 symbol) except -1 with gil
    cdef int _expand_external(self, i64 node) except -1 with gil
    cdef i64 _continuation(self, i64 at, i64 first) except -1 with gil
    cdef i64 _labels(self, i64 at, i64 first, i64 before) except -1 nogil
    cdef i64 _sole_part(self, i64 node) noexcept nogil
    cdef i64 copy_sole_key(self, i64 node, Ints symbols) except -1 nogil
    cdef i64 descendant(self, i64 node, i64 further) except -1 nogil
    cdef int _expand_one_key(self, i64 node) except -1 nogil
    cdef int _add_part(self, i64 node, i64 start, i64 end, i64 first, i64 before) except -1 nogil
    @cython.locals(may_end=bint, group=i64, new=i64, child=i64)
    cdef int _expand_branch(self, i64 node) except -1 nogil
    cdef int _add_endings(self, i64 start, i64 end, i64 first, i64 before) except -1 nogil
    @cython.locals(at=i64, links=i64)
    cdef int _finish_expansion(self, i64 node) except -1 nogil
