# The C types of items.py.
cimport cython

from morphbear.features.dag cimport Dag
from morphbear.relations.containers cimport i64

@cython.final
cdef class Constituent:
    cdef readonly Dag dag
    cdef readonly object category
    cdef i64 number
    cdef readonly bint is_built, is_anchored, is_gap

@cython.final
cdef class Item:
    cdef readonly object position, wants
    cdef readonly Dag dag
    cdef readonly bint is_anchored, is_complete, is_initial
    cdef public list mothers
    cdef i64 number
    cdef double weight
    cdef list solved

    cpdef list dags(self)

@cython.final
cdef class Items:
    cdef readonly object grammar, memory
    cdef object _numbers
    cdef readonly bint has_empty_rules
    cdef dict _constituents, _items, _beginning, _following
    cdef list _initial

    cpdef Constituent constituent(self, Dag dag, bint is_built, bint is_anchored, bint is_gap)

    @cython.locals(whole=Constituent)
    cpdef list constituents(self, Dag dag, bint is_built, bint is_anchored, bint is_gap)

    cdef Item _item(self, position, Dag dag, bint is_anchored)

    @cython.locals(item=Item)
    cpdef list beginning_with(self, category, budget)

    @cython.locals(known=tuple, following=list, key=object)
    cpdef tuple advance(self, Item item, Constituent daughter, budget)

    cpdef list mothers(self, Item item)

cpdef bint may_take(Item item, Constituent daughter) except -1
