cimport cython

cdef int _LETTER, _SEQUENCE, _UNION, _INTERSECTION, _COMPLEMENT, _STAR, _IGNORING, _EMPTY, _FOREIGN, _DEEPEST


@cython.final
cdef class Term:
    cdef readonly int kind
    cdef readonly bint nullable
    cdef readonly object first, second
    cdef readonly dict derivatives


@cython.final
cdef class Terms:
    cdef object _memory
    cdef dict _made
    cdef readonly Term empty, nothing, anything

    cdef Term _make(self, int kind, first, second, bint nullable)
    cpdef Term letter(self, letters)
    cpdef Term sequence(self, Term first, Term second)
    @cython.locals(part=Term, parts=set)
    cpdef Term union(self, terms)
    @cython.locals(part=Term, parts=set)
    cpdef Term intersection(self, terms)
    @cython.locals(part=Term, count=Py_ssize_t)
    cdef Py_ssize_t _count_nullable(self, set parts) except -1
    @cython.locals(term=Term, parts=set)
    cdef set _flat(self, int kind, terms)
    cpdef Term complement(self, Term term)
    cpdef Term ignoring(self, Term term, Term noise)
    @cython.locals(head=Term)
    cpdef Term derive(self, Term term, letter, int depth=*)
    @cython.locals(term=Term, nothing=Term)
    cpdef tuple derive_each(self, tuple terms, letter)
    cdef Term _derive(self, Term term, letter, int depth)
    cdef Term _either(self, Term one, Term other)
    cdef Term _each_then(self, Term first, Term second)
