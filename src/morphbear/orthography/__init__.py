"""Spelling: section 2 of Bear's paper.

A word is a string of *pairs*, each a lexical symbol over a surface one (`pairs`). Rules as written
expand (`expansion`) to `primitives` that allow or disallow a pair in a context. The `interpreter` steps
through a pair string under those primitives, and `spelling` runs it from a lexical string to its words.
"""
