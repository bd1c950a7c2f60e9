cimport cython
from morphbear.relations.terms cimport Term, Terms


@cython.final
cdef class _Lefts:
    cdef readonly dict begun, following, obligations


@cython.final
cdef class Tracker:
    cdef Terms _terms
    cdef list _centres, _classes
    cdef tuple _lefts
    cdef dict _alike, _stand_ins, _centres_at, _openings, _known, _fingerprints
    cdef object _switches, _by_class, _starting

    @cython.locals(lefts=_Lefts, hold=Term, centres=list)
    cpdef tuple step(self, tuple state, pair)
    cdef _stand_in(self, pair)
    @cython.locals(begun=dict)
    cdef _Lefts _after(self, _Lefts lefts, pair)
    cdef Term _obligation(self, centre, tuple state)
