"""Syntax: section 3 of Bear's paper, and the rest of PATR-II.

A rule is a context-free rule whose constituents have feature structures, and equations between them. This
one builds a word from a stem and an optional suffix, and passes the suffix's number up:

>>> from morphbear.notations.patr.reader import PatrReader
>>> from morphbear.support.source import Loader, Source
>>> text = "Rule Word -> Stem (Suffix): <Word nbr> = <Suffix nbr>"
>>> grammar = PatrReader([Source("example.patr", text)], Loader()).grammar

One `chart` applies the `rules`, to the morphemes of a word or to the words of a sentence. Its input is a
lattice: here, a stem from vertex 0 to 1 and a suffix from 1 to 2.

>>> from morphbear.features import Dag
>>> from morphbear.limits import Budget, Limits
>>> from morphbear.support.memory import Memory
>>> from morphbear.wordgrammar.words import WordParser
>>> arcs = [(0, 1, Dag.of({"cat": "Stem"}), "cat"), (1, 2, Dag.of({"cat": "Suffix", "nbr": "pl"}), "s")]
>>> chart = WordParser(grammar, frozenset(), Memory()).chart(arcs, Budget(Limits()))

It leaves a packed `forest`, from which trees are drawn.

>>> (edge,) = chart.analyses([2])
>>> edge.dag, edge.count, list(edge.lightest().tokens())
([cat: Word, nbr: pl], 1, ['cat', 's'])

To follow the algorithm, read `rules`, `positions` (dotted rules), `items` (edges), `cells`, `chart` and
`forest`.
"""
