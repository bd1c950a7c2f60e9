# The C types of nodes.py.
cimport cython

@cython.final
cdef class _Node:
    cdef object category, dag, bracket, json, leaf
    cdef list below

@cython.final
cdef class Nodes:
    cdef object _category, _memory
    cdef dict _known, _dags, _shown
    cdef list _held

    @cython.locals(node=_Node, children=list, number=Py_ssize_t)
    cpdef tree(self, derivation, dag, int depth=*)

    @cython.locals(node=_Node, number=Py_ssize_t)
    cdef _write(self, derivation, dag, list brackets, list texts)

    @cython.locals(node=_Node, daughters=tuple)
    cdef _Node _node(self, derivation, dag)
