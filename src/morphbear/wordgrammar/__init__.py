"""Syntax: section 3 of Bear's paper, and the rest of PATR-II.

`rules` build a mother's dag from those of its daughters. One `chart` applies them, to the morphemes of a
word (`words`) or to the words of a sentence, and leaves a packed `forest` from which trees are drawn.
"""
