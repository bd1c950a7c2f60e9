cimport cython
from morphbear.analysis cimport AnalysisCore
from morphbear.engine.engine cimport Engine
from morphbear.lexicon.entries cimport Entry


@cython.locals(found=list)
cpdef analyses(Engine engine, word, guess=*, tags=*)
@cython.locals(found=list)
cdef list _first_found(Engine engine, word, guess, tags, budget)
@cython.locals(found=list, analysis=AnalysisCore)
cdef list _attempt(Engine engine, spellings, level, tags, budget)
cpdef list at_back_off_level(Engine engine, spelling, level, budget)
cpdef as_written(grammar, word)
cpdef list nearest_cases(grammar, word, may_begin=*)
cpdef morpheme_sequences(Engine engine, spelling, level, budget)
@cython.locals(found=list)
cpdef list parsed(Engine engine, spelling, sequences, fallback_level, budget)
@cython.locals(analysis=AnalysisCore)
cpdef list chosen(Engine engine, list found, level, tags, budget)
@cython.locals(analysis=AnalysisCore, kept=dict, is_shared=dict)
cpdef list distinct(list found)
@cython.locals(analysis=AnalysisCore, group=list, fewest=Py_ssize_t)
cdef list _unblocked(list found)
@cython.locals(groups=list, kept=list, group=list, first=Py_ssize_t)
cdef list _without_repeats(list found)
@cython.locals(analysis=AnalysisCore, is_shared=dict, groups=dict)
cdef list _rivals(list found)
cdef tuple _blocking_key(AnalysisCore analysis)
@cython.locals(entry=Entry, count=Py_ssize_t)
cdef Py_ssize_t _stems(AnalysisCore analysis) except -1
cpdef ranked(list found, budget)
cpdef usual(found)
cpdef remembered_analyses(Engine engine, word, guess)
@cython.locals(found=list, first=AnalysisCore, analysis=AnalysisCore)
cpdef likeliest_lemma(Engine engine, word)
cpdef list analyses_of_each(Engine engine, words, guess, bint seldom)
cpdef list lemma_of_each(Engine engine, words)
