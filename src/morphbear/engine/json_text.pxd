cimport cython
from morphbear.analysis cimport AnalysisCore


@cython.locals(template=tuple, pieces=list, at=Py_ssize_t)
cdef str _text(AnalysisCore analysis)
