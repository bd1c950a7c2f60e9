cimport cython
from morphbear.lexicon.entries cimport Entry

cdef Py_ssize_t _LONGEST_PART


cdef list _size_features(Entry entry, str stem)
cdef list _listed_features(Entry entry)
@cython.locals(small=str)
cdef list _edge_features(str form, str stem)
@cython.locals(small=str)
cpdef list whole_features(str stem)
@cython.locals(total=double)
cdef double _total(dict weights, list features) except? -1


@cython.final
cdef class CutWeights:
    cdef list _lines
    cdef dict _tables, _of_sizes, _of_listed

    @cython.locals(table=dict)
    cdef dict _table(self, str wanted)
    cpdef within(self, str stem, Entry entry)
