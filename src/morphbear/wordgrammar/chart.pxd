# The C types of chart.py.
cimport cython

from morphbear.relations.containers cimport Ints, Table, i64
from morphbear.wordgrammar.cells cimport Cell, Cells, Step, Vertex
from morphbear.wordgrammar.forest cimport Edge, Forest
from morphbear.wordgrammar.items cimport Constituent, Item, Items

cdef int _FOREST_DEPTH, _WORK_AT_ONCE, NOTHING

@cython.final
cdef class Leaves:
    cdef readonly tuple all
    cdef object categories
    cdef dict known

@cython.final
cdef class ChartParser:
    cdef readonly Items items
    cdef readonly Cells tables
    cdef object empty_edge
    cdef bint has_empty_edge, is_empty_edge_everywhere

@cython.final
cdef class Chart:
    cdef Cells _tables
    cdef readonly ChartParser parser
    cdef readonly dict leaves, leaf_nodes
    cdef readonly list cells
    cdef object _starts, _budget, _fallback_level
    cdef dict _empty, _ending, _waiting
    cdef Ints _span_starts, _span_ends, _active_sets, _kernels, _last_splits, _latest, _splits, _stack
    cdef Forest _forest
    cdef Table _nodes
    cdef bint _has_empty_items
    cdef i64 _unspent

    @cython.locals(parser=ChartParser, arriving=dict, departures=set, vertex=Vertex, is_last=bint, work=i64)
    cdef _parse(self, lattice, ends)

    @cython.locals(leaves=Leaves, upcoming=dict)
    cdef dict _upcoming(self, lattice, ends)

    cdef dict _grouped(self, Leaves leaves)

    @cython.locals(span=i64)
    cdef i64 _new_span(self, i64 start, i64 end) except -1

    @cython.locals(parser=ChartParser, span=object)
    cdef _empty_span(self, at, Leaves loops)

    @cython.locals(
        tables=Cells, cells=list, waiting=list, start=i64, filled=i64, first_joined=i64, lefts=list, before=Cell, cell=Cell,
        unions=Table, combinations=Table, splits=Ints, last_splits=Ints, active_sets=Ints, kernels=Ints,
        work=i64, span=i64, left=i64, whole=i64, number=i64, combination=i64, kernel=i64, larger=i64,
        previous=i64, split=i64, first=i64, earliest=i64, latest=Ints,
    )
    cdef i64 _fill(self, i64 end, Vertex vertex, dict arriving) except -1

    @cython.locals(tables=Cells, known=tuple, is_alone=bint, kernel=i64)
    cdef Cell _cell_with_leaves(self, i64 span, Cell before, Leaves leaves, Vertex vertex)

    @cython.locals(span=i64, spans=dict)
    cpdef dict ending_at(self, i64 end)

    @cython.locals(step=Step, vertex=Vertex)
    cpdef list unary_items(self, Constituent daughter)

    cpdef Edge forest(self, i64 span, Constituent constituent)

    @cython.locals(goals=list, node=i64)
    cdef i64 _node(self, i64 span, edge) except -1

    @cython.locals(key=i64, node=i64, start=i64, cell=Cell, stack=Ints, forest=Forest, builds=tuple, leaves=list)
    cdef i64 _passive_node(self, i64 span, Constituent constituent, int depth) except -1

    @cython.locals(node=i64)
    cdef i64 _leaf_node(self, i64 span, leaf) except -1

    @cython.locals(
        key=i64, node=i64, start=i64, cell=Cell, parts=tuple, earlier=Item, daughter=Constituent, left=i64,
        before=i64, last=i64,
    )
    cdef i64 _active_node(self, i64 span, Item item, int depth) except -1

    @cython.locals(cell=Cell, splits=Ints, ways=i64, last=i64, split=i64, made=dict)
    cdef _stack_ways(self, i64 span, Item item, i64 start, int depth)

    @cython.locals(item=Item, daughter=Constituent, before=i64)
    cdef _stack_parts(self, tuple parts, i64 left, i64 right, int depth)
