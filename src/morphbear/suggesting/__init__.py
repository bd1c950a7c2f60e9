"""Checking a word's spelling, and ranking its corrections.

A word is correct if the grammar analyses it with no guess and no `Fallback` rule. The corrections come from
the ordinary search in two relaxed forms: with one spelling rule overruled, which is how `explaining` finds
its near misses, and with a cost for edits (`lexicon/edit_search.py`). Each is then analysed like any word.
They are ranked as in a noisy channel, by the cost of the mistake and the weight of the word.

>>> from morphbear import Analyzer
>>> answer = Analyzer.load("examples/bear1986").suggest("boxs")
>>> answer.correct, answer.suggestions[0], answer.rules["boxes"].origin.line > 0
(False, 'boxes', True)

Start at `suggester`. `mistakes` lists the edits for one word, and `proofreading` goes through running text.
"""
