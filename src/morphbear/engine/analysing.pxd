cimport cython
from morphbear.analysis cimport AnalysisCore
from morphbear.engine.engine cimport Engine
from morphbear.lexicon.entries cimport Entry, joined_glosses
from morphbear.lexicon.search cimport Search


@cython.locals(found=list)
cpdef analyses(Engine engine, word, guess=*, tags=*)
@cython.locals(found=list)
cdef list _first_found(Engine engine, word, guess, tags, budget)
@cython.locals(found=list, analysis=AnalysisCore)
cdef list _attempt(Engine engine, spellings, level, tags, budget)
cpdef list at_back_off_level(Engine engine, spelling, level, budget)
cpdef as_written(grammar, word)
cpdef list nearest_cases(grammar, word, may_begin=*)
@cython.locals(search=Search)
cpdef morpheme_sequences(Engine engine, spelling, level, budget)
@cython.locals(found=list)
cpdef list parsed(Engine engine, spelling, sequences, fallback_level, budget)
@cython.locals(analysis=AnalysisCore)
cpdef list chosen(Engine engine, list found, level, tags, budget)
@cython.locals(analysis=AnalysisCore, firsts=dict, shared=dict, kept=list)
cpdef list distinct(Engine engine, list found)
@cython.locals(analysis=AnalysisCore, kept=dict)
cdef list _distinct_by_lexical_form(list found)
@cython.locals(analysis=AnalysisCore, weight=double)
cdef list _sorted_by_weight(list found)
@cython.locals(analysis=AnalysisCore, group=list, fewest=Py_ssize_t)
cdef list _unblocked(list found)
@cython.locals(groups=list, kept=list, group=list, first=Py_ssize_t)
cdef list _without_repeats(list found)
@cython.locals(other=AnalysisCore)
cdef bint _is_among(AnalysisCore analysis, list others) except -1
@cython.locals(analysis=AnalysisCore, is_shared=dict, groups=dict)
cdef list _rivals(list found)
cdef tuple _blocking_key(AnalysisCore analysis)
@cython.locals(entry=Entry, count=Py_ssize_t)
cdef Py_ssize_t _stems(AnalysisCore analysis) except -1
cpdef ranked(list found, budget)
cpdef usual(found)
@cython.locals(first=AnalysisCore)
cpdef with_other_cuts(Engine engine, found, guess)
cpdef remembered_analyses(Engine engine, word, guess)
@cython.locals(found=list, first=AnalysisCore, analysis=AnalysisCore)
cpdef likeliest_lemma(Engine engine, word)
cpdef list analyses_of_each(Engine engine, words, guess, bint seldom)
cpdef list lemma_of_each(Engine engine, words)
