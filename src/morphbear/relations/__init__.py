"""Regular relations between strings, run straight from the expressions that define them.

xfst and foma compile an expression such as `Lexicon .o. Rule` into one finite-state transducer before they
look up a word. Here the expression is kept as a tree of operators, a `Regex`. Each operator has a *lazy*
transducer, whose states are made of the states of its operands: a state of a composition is a pair of states.
A state is made when a word first reaches it, and remembers the arcs that were asked of it.

    transducer              the one interface: a start state, the arcs on a symbol, and whether it is final
    regex                   what all expressions have in common, and the cache of their transducers
    rational, languages     union, concatenation, star and cross product; symbols, complement and projection
    composition             composition, priority union and lenient composition
    paths                   intersection, subtraction, ignoring and reversal
    flags, substitution     flag diacritics; one symbol replaced throughout
    word_lists, trie        lists of words and continuation classes, on the one letter tree
    guides                  acceptors for one side of a lexicon, which restrict a search through rules
    lattices                sets of strings, and the search that applies a transducer to one
    lookup, relation        a word through the levels of a cascade: `Relation.up` and `Relation.down`
    stepwise                the same a level at a time, for those who must say what each level did
    expressions, terms      the expressions in the contexts of spelling rules, and matching by derivatives

>>> from morphbear.limits import Budget, Limits
>>> from morphbear.relations.languages import literal
>>> from morphbear.relations.rational import CrossProduct
>>> from morphbear.relations.relation import Relation
>>> from morphbear.relations.lattices import strings
>>> budget = Budget(Limits())
>>> list(strings(Relation(CrossProduct(literal("go"), literal("went"))).up("went", budget), budget))
[('g', 'o')]
"""
