cimport cython

cpdef list linked(list known, list last, tuple entries, budget)


@cython.final
cdef class PathReader:
    cdef object _decoded
    cdef dict _matches

    @cython.locals(entries=list)
    cpdef tuple read(self, tuple items, matched)
    cdef _matching(self, entry, form)
    @cython.locals(before=dict, after=dict, reached=dict, begun=dict, step=dict, arcs=list)
    cpdef list lattice(self, list steps, budget)


@cython.locals(waiting=list, links=list, unknown=list)
cdef _least_weight(tuple link, dict least, weight_of)
