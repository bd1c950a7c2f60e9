cimport cython
from morphbear.relations.terms cimport Term, Terms


@cython.final
cdef class _Lefts:
    cdef readonly dict begun, following, obligations


@cython.final
cdef class Tracker:
    cdef Terms _terms
    cdef list _centres
    cdef tuple _lefts
    cdef dict _centres_at, _openings, _known, _fingerprints
    cdef object _switches, _starting
    cdef Py_ssize_t _pair_count
    cdef public object representatives

    @cython.locals(lefts=_Lefts, hold=Term, centres=list)
    cpdef tuple step(self, tuple state, pair)
    @cython.locals(begun=dict, rest=Term)
    cdef _Lefts _after(self, _Lefts lefts, pair)
    cdef Term _obligation(self, centre, tuple state)
