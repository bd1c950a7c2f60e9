# The C types of forest.py.
cimport cython

from morphbear.relations.containers cimport Ints, i64

cdef object _new_tuple

@cython.final
cdef class Forest:
    cdef readonly list labels, counts, weights
    cdef list _heights
    cdef Ints _ways, _ends, _best

    cdef i64 append(self, label, count, double weight, i64 best) except -1

    @cython.locals(
        ways=Ints, counts=list, weights=list, first=i64, way=i64, one=i64, other=i64, best=i64,
        count=object, trees=object, least=double, weight=double,
    )
    cdef i64 add(self, label, double added, Ints stack, i64 start) except -1

    @cython.locals(ways=Ints, counts=list, weights=list, way=i64, weight=double)
    cdef i64 add_one(self, label, double added, i64 one, i64 other) except -1

    @cython.locals(
        ways=Ints, ends=Ints, best=Ints, labels=list, weights=list, node=i64, way=i64, least=double, weight=double,
    )
    cpdef reweigh(self, dict leaves)

    @cython.locals(start=i64, way=i64, ways=Ints)
    cpdef list ways(self, i64 node)

    cpdef i64 best_way(self, i64 node)

    @cython.locals(heights=list, ways=Ints, ends=Ints, each=i64, way=i64, height=i64, lowest=i64)
    cpdef height(self, i64 node)

    @cython.locals(labels=list, ways=Ints, best=Ints, before=i64, way=i64, daughters=list, positions=list)
    cpdef lightest(self, i64 node, int depth=*)

@cython.locals(forest=Forest, stack=Ints)
cpdef Forest _restored(list nodes)

@cython.final
cdef class Edge:
    cdef readonly Forest forest
    cdef readonly object dag, count, weight
    cdef readonly i64 node
