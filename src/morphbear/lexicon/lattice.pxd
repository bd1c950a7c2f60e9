cimport cython
from morphbear.lexicon.patterns cimport with_form

cdef int LOOP_LABEL, _LEAST_PLAIN

cpdef list linked(list known, list last, tuple entries, budget)


@cython.final
cdef class PathReader:
    cdef object _decoded
    cdef dict _matches

    @cython.locals(entries=list, mark=int)
    cpdef tuple read(self, tuple items, matched)
    cdef _matching(self, entry, form)
    @cython.locals(found=list, entries=tuple)
    cpdef list paths(self, list every, budget)
    @cython.locals(before=dict, after=dict, reached=dict, begun=dict, step=dict, arcs=list)
    cpdef list lattice(self, list steps, budget)


@cython.final
cdef class _Weights:
    cdef object _weight_of
    cdef dict _of_entries, _least

    cpdef double of(self, entry) except? -1
    @cython.locals(least=dict, waiting=list, links=list, lightest=double, size=Py_ssize_t)
    cpdef double least_through(self, tuple link) except? -1
