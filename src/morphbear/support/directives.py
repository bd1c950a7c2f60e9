"""What the Cython directives in our modules do in plain Python, which is nothing.

A module imports `cython` for type checkers and for Cython itself, and this in its place when it runs. So
Cython is needed only to build.
"""

from contextlib import nullcontext


def cclass(kind: type) -> type:
    return kind


no_gc = cclass
"""Hides a C type from the cycle collector, and with it the tuples that hold only such objects.

Nothing that one of its objects leads to may lead back to that object, or the memory is never freed.
"""

nogil = nullcontext()
