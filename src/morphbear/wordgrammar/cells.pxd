# The C types of cells.py.
cimport cython

from morphbear.features.dag cimport Dag, Disjunction
from morphbear.relations.containers cimport Table, i64
from morphbear.wordgrammar.items cimport Constituent, Item, Items

@cython.final
cdef class Step:
    cdef Item made
    cdef tuple parts

@cython.final
cdef class ActiveSet:
    cdef readonly tuple items
    cdef i64 number
    cdef dict _by_category

    @cython.locals(groups=dict, item=Item)
    cdef _index(self)

    @cython.locals(groups=dict, found=list)
    cpdef wanting(self, category)

@cython.final
cdef class PassiveSet:
    cdef dict by_category
    cdef Table combinations

@cython.locals(made=dict, step=Step)
cdef dict _by_item(list steps)

@cython.final
cdef class Cell:
    cdef readonly ActiveSet active
    cdef readonly dict builds, started, extended
    cdef readonly frozenset kernel
    cdef PassiveSet passive
    cdef tuple cyclic
    cdef object cut_short

@cython.final
cdef class _Agenda:
    cdef Cell cell
    cdef list active, edges, _parents
    cdef dict _places
    cdef object _limits
    cdef bint _is_empty, _can_extend
    cdef Py_ssize_t _grown

    @cython.locals(edges=list, places=dict, step=Step, made=Item)
    cdef add_items(self, list steps, dict table, at)

    @cython.locals(builds=dict, mother=Constituent)
    cdef add_mothers(self, list mothers, Item item, at)

    @cython.locals(cell=Cell, seen=set, parts=list)
    cdef bint _rest_on(self, list reached, target) except -1

    @cython.locals(chain=list, growth=Py_ssize_t)
    cdef bint _has_grown_too_much(self, Constituent mother, Py_ssize_t at) except -1

@cython.locals(growth=Py_ssize_t, largest=Py_ssize_t, size=Py_ssize_t, is_repeated=bint)
cdef Py_ssize_t _growth(list chain) except -1

@cython.locals(dags=list, inner=Dag)
cdef Py_ssize_t _size(Dag dag) except -1

@cython.final
cdef class Vertex:
    cdef Cell cell
    cdef object level, upcoming, ahead
    cdef bint is_last
    cdef dict allowed, beginning, begun, passive_sets
    cdef Table cells

    cdef bint allows(self, position) except -1

cdef i64 _appended(list values, value) except -1

@cython.final
cdef class Cells:
    cdef readonly Items items
    cdef object _advance, _active_numbers, memory
    cdef set named_categories
    cdef dict _adjacency, _vertices, _steps, _active_sets, _combination_numbers, _kernel_numbers
    cdef list combinations, numbered, _kernels
    cdef Table unions

    @cython.locals(vertex=Vertex, item=Item)
    cdef Vertex vertex(self, tuple leaves, level, upcoming, bint is_last, budget)

    @cython.locals(known=dict, steps=tuple, following=object)
    cdef tuple _steps_with(self, Item item, Constituent daughter, budget)

    @cython.locals(steps=list, item=Item)
    cdef list begun(self, Constituent daughter, Vertex vertex, budget)

    @cython.locals(steps=list, is_choosy=bint, item=Item, daughters=list, daughter=Constituent, size=double)
    cdef i64 new_combination(self, ActiveSet active, PassiveSet passive, Vertex vertex, budget) except -1

    @cython.locals(made=dict, larger=i64)
    cdef i64 new_union(self, i64 kernel, i64 combination) except -1

    cdef i64 with_leaves(self, leaves, i64 kernel) except -1

    cdef i64 _kernel(self, tuple edges) except -1

    @cython.locals(key=i64, number=i64)
    cdef Cell cell(self, i64 kernel, ActiveSet before, Vertex vertex, budget)

    @cython.locals(
        agenda=_Agenda, cell=Cell, is_empty=bint, empty_items=list, empty_daughters=list, item=Item,
        sets=dict,
    )
    cdef Cell _closure(self, tuple kernel, ActiveSet before, Vertex vertex, budget)

    @cython.locals(steps=list, item=Item, daughter=Constituent)
    cdef list _all_steps(self, list items, list daughters, Vertex vertex, budget)
