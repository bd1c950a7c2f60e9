"""Regular expressions over any kind of letter, matched by derivatives.

`expressions` holds them as a writer wrote them, and `terms` matches them a letter at a time. The
contexts of spelling rules use them over pairs, and the patterns of a lexicon over symbols.
"""
