cimport cython
from morphbear.lexicon.kernel cimport Kernel
from morphbear.lexicon.lattice cimport PathReader
from morphbear.lexicon.letter_trees cimport Trees
from morphbear.lexicon.rule_table cimport RuleTable


@cython.final
cdef class NumberedRules:
    cdef readonly object interpreter
    cdef readonly RuleTable table
    cdef Trees _trees
    cdef object _alphabet, _flags, _parts
    cdef dict _representatives, _numbers, _states, _deletions


cdef class Search:
    cdef readonly object network, known_entries, entry, spellings, start
    cdef readonly Trees _trees
    cdef Kernel _kernel
    cdef NumberedRules _rules
    cdef object _edit_search, _first, _finished, __weakref__
    cdef dict _loop_nodes, _arcs, _epsilon_arcs

    @cython.locals(search=Kernel, trees=Trees, paths=list)
    cpdef paths(self, symbols, most, budget)
