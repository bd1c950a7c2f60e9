# The C types of unification.py.
cimport cython

from morphbear.features.dag cimport Dag, Disjunction

cdef dict _ATOMS

@cython.final
@cython.freelist(256)
cdef class GraphNode:
    cdef public GraphNode forward
    cdef public object atom, default
    cdef public dict arcs
    cdef public tuple disjunctions, excluded

    @cython.locals(node=GraphNode)
    cpdef GraphNode find(self)

    @cython.locals(node=GraphNode)
    cpdef GraphNode reach(self, path)

@cython.locals(root=GraphNode)
cpdef list unify_at(Dag whole, tuple path, Dag part, tuple forget)

cpdef list project(Dag dag, name)

cpdef bint plainly_clash(Dag whole, tuple path, Dag part) except -1

@cython.locals(alternative=Dag)
cdef bint _differ(one, tuple one_table, other, tuple other_table, int depth) except -1

@cython.locals(node=GraphNode)
cdef GraphNode _new_atom(atom)

@cython.locals(table=tuple, nodes=list, place=Py_ssize_t, node=GraphNode, arcs=dict)
cpdef GraphNode thaw(Dag dag)

@cython.locals(waiting=list, kept=GraphNode, gone=GraphNode, arcs=dict)
cdef _merge(GraphNode one, GraphNode other)

@cython.locals(disjunction=Disjunction)
cdef _make_atom(GraphNode node, GraphNode atomic, atom)

@cython.locals(first=Disjunction, second=Disjunction)
cdef _intersect_atoms(GraphNode node)

@cython.locals(found=dict, waiting=list, splits_left=Py_ssize_t, unresolved=GraphNode, negated=list, may_overlap=bint)
cpdef list solutions(GraphNode root, tuple forget=*)

@cython.locals(nodes=list, node=GraphNode, undecided=GraphNode)
cdef GraphNode _pack(GraphNode root, list negated)

cdef bint _is_unresolved(GraphNode node) except -1

@cython.locals(inside=set, other=GraphNode, child=GraphNode)
cdef bint _is_shared_within(GraphNode node, list nodes) except -1

@cython.locals(copies=dict)
cdef list _split(GraphNode root, GraphNode node)

cdef list _below(GraphNode root)

@cython.locals(child=GraphNode)
cdef _visit(GraphNode node, dict finished, list order, int depth_left)

@cython.locals(copies=dict, node=GraphNode, copy=GraphNode, child=GraphNode)
cdef dict _copy(GraphNode root)

cpdef Dag freeze(GraphNode root)

@cython.locals(place=Py_ssize_t, arcs=list, names=list, child=GraphNode)
cdef Py_ssize_t _freeze(GraphNode node, list table, dict places) except -1
