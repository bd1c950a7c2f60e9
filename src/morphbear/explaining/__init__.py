"""Why a word has the analyses that it has, or none, in the writer's own rules.

Nothing here judges a word for itself. `wandering` lets the real walk overlook a fault, and `proposals`
takes the likeliest rows of morphemes from what it finds. `search` goes through them best first. In
`examination` each is aligned with the word, and the real constraints and the real chart say what is wrong
with it (`spelling_reasons`, `lexicon_reasons`, `grammar_reasons`). `ranking` chooses the misses to show.
"""
