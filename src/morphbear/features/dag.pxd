# The C types of dag.py.
cimport cython

cdef dict _SHARED

cdef class Disjunction:
    cdef readonly tuple alternatives
    cdef readonly frozenset atom_set
    cdef readonly list atoms
    cdef Py_hash_t _hash
    cdef dict _index

    cpdef bint admits(self, atom) except -1

cpdef shared_arcs(list names_and_values)

cdef class Dag:
    cdef readonly tuple nodes
    cdef Py_hash_t _hash

    cpdef place(self, path)

    @cython.locals(alternative=Dag)
    cpdef bint has_default(self) except -1

    cpdef bint has_negation(self) except -1

@cython.locals(arcs=list)
cdef _renumber(old, table, list nodes, dict places)
