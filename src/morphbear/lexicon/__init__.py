"""The lexicon, and the search that finds its morphemes in a word (Bear's section 2.5).

`entries` are filed in sections, each with a letter `tree`. The `walk` goes down those trees under the
spelling rules, and what it finds is a `lattice` of morphemes.
"""
