cimport cython
from morphbear.lexicon.rule_table cimport RuleTable
from morphbear.relations.containers cimport GroupedTable, Ints, Table, Tuples, i64
from morphbear.relations.trie cimport Trie

cdef i64 KIND, SHARED
cdef i64 ARCS, CHILDREN, ECHOES, END, ENDINGS, FLAGS, INSERTS, LINKS, OPEN, DELETABLE, SYMBOL_BITS
cdef i64 AFTER_PAIR, AFTER_RULE_FEATURES, AFTER_FLAG, IS_FINAL, INSERTED, END_OF_WORD, LOOP_LABEL
cdef i64 _DEEPEST, _NEVER_MET, _MET_ONCE


@cython.final
cdef class Kernel:
    cdef object _source
    cdef Trie _trie
    cdef RuleTable _rules
    cdef GroupedTable _children
    cdef Table _epsilon_lists, _junctions, _loop_nodes
    cdef Table _configuration_numbers, _arc_lists, _step_numbers, _entry_places
    cdef Ints _configurations, _arcs, _steps, _incoming
    cdef Tuples _frontiers
    cdef Ints _found, _epsilons, _visits, _targets, _trail, _choices, _key
    cdef list _entries
    cdef dict _labels, _beginnings
    cdef i64 _end, _loops, _stamp, _depth, _underlying
    cdef bint _hides_insertions
    cdef public i64 work_left
    cdef readonly bint met_mark
    cdef readonly i64 start, finished

    cpdef list paths(self, str symbols, i64 most, budget)
    @cython.locals(at=i64, arcs=list, arc=tuple, into=dict)
    cpdef list steps(self, str symbols)
    cdef _begin(self, str symbols)
    cdef _clear(self)
    @cython.locals(at=i64, count=i64)
    cdef int _read_word(self) except -1 nogil
    @cython.locals(count=i64, next_node=i64, next_state=i64, node=i64, state=i64, child=i64, passed=i64, pair=i64, sole=i64)
    cdef i64 _past_single_arcs(self, i64 configuration, i64 at) except -1 nogil
    @cython.locals(tail=tuple, tails=list, paths=list, known=list, places=Table, at=i64, place=i64)
    cdef list _read_back(self, i64 most)
    @cython.locals(has_mark=bint, label=i64, place=i64, entries=dict)
    cpdef tuple items_of(self, i64 labels)
    cpdef i64 following(self, i64 frontier, i64 symbol) except -1
    cpdef list configurations_in(self, i64 frontier)
    cdef list _arcs_into(self, i64 step, i64 index)
    @cython.locals(count=i64, size=i64, arc=i64, at=i64)
    cdef i64 _new_step(self, i64 frontier, i64 symbol) except -1 nogil
    cpdef set next_symbols(self, i64 frontier)
    @cython.locals(found=set, seen=set, node=i64, state=i64, pair=i64, steps=i64, at=i64)
    cdef set _symbols_after(self, list configurations, bint stops_at_junctions)
    cdef i64 configuration(self, i64 node, i64 state) except -1 nogil
    cpdef tuple node_and_state(self, i64 configuration)
    cpdef list arcs(self, i64 node, i64 state, i64 symbol)
    cpdef list epsilon_steps(self, i64 node, i64 state)
    cdef int _push_arcs_from(self, i64 configuration, i64 symbol) except -1 nogil
    cdef i64 _stored(self, i64 start) except -1 nogil
    cdef int _collect(self, i64 node, i64 state, i64 symbol, i64 visible) except -1 nogil
    cdef int _read_symbol(self, i64 node, i64 flags, i64 state) except -1 nogil
    cdef i64 _list_epsilon_steps(self, i64 node, i64 arcs, i64 state) except -1 nogil
    cdef i64 _open_child(self, i64 node, i64 lexical) except -1 nogil
    cdef int _delete(self, i64 node, i64 lexical, i64 child, i64 state, i64 inserted) except -1 nogil
    @cython.locals(further=i64)
    cdef int _follow_epsilons(self, i64 first, i64 flags, i64 symbol, i64 visible) except -1 nogil
    cdef int _collect_once(self, i64 node, i64 state, i64 symbol, i64 visible) except -1 nogil
    cdef int _go_on_to_next_morpheme(self, i64 at, i64 end, i64 state, i64 symbol, i64 visible) except -1 nogil
    cdef int _push_after(self, i64 labels, i64 arcs) except -1 nogil
    @cython.locals(shows=bint)
    cdef i64 _arcs_past_loops(
        self, i64 node, i64 state, i64 symbol, i64 visible, i64 flags, i64 ended, i64 end
    ) except -1 nogil
    cdef int _spend(self, i64 work) except -1 nogil
    cdef int _descend(self, i64 work) except -1 nogil
    cdef int _refuse(self, int is_too_deep) except -1 with gil
    cdef i64 _ask_junction(self, i64 continuation) except -1 with gil
    cdef int _ask_visible(self, i64 first) except -1 with gil
    cdef i64 _ask_loop_node(self, i64 node) except -1 with gil
