cimport cython
from morphbear.lexicon.entries cimport Entry


@cython.locals(form=str, category=str, small=str, size=Py_ssize_t, found=list)
cpdef list part_features(Entry entry, str stem)
@cython.locals(small=str)
cpdef list whole_features(str stem)
@cython.locals(total=double)
cdef double _total(dict weights, list features) except? -1
