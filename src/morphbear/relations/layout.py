"""The layout of the integer tables that the letter trees and the search share with Python."""

SYMBOL_BITS = 21
"""A symbol is a code point, so a key for a node and a symbol is `node << SYMBOL_BITS | symbol`."""

# A node is a record in `Trie.nodes`, and its number is the place of that record.
KIND, DEPTH, PARTS, ARCS, NODE_SIZE = 0, 1, 2, 3, 4
BRANCH, BRANCH_WITHOUT_ENDINGS, EXTERNAL, SHARED = 0, 1, 2, 3
"""A shared node is an external one at which many paths meet."""

# Its arcs are a record in `Trie.arcs`: its flags, where each of four lists of pairs begins, where the last
# ends, and then the lists. The pairs are (symbol, child), the same for the symbols that may be deleted,
# (node, rule features) and (continuation class, labels).
FLAGS, CHILDREN, DELETABLE, LINKS, ENDINGS, END, HEADER = 0, 1, 2, 3, 4, 5, 6
INSERTS = 1
"""A surface symbol may be inserted here."""
OPEN = 2
"""Its children are not listed, so Python is asked for each."""
ECHOES = 4
"""It is in a pattern, so each symbol that is read here is part of the entry's form."""

LOOP_LABEL = 1
"""Marks an arc that could go round a loop of epsilon steps any number of times. A greater label is an
entry, and a negative one is a symbol that a pattern matched."""

# What may be asked about a state of the spelling rules.
AFTER_PAIR, AFTER_RULE_FEATURES, AFTER_FLAG, IS_FINAL = 0, 1, 2, 3
INSERTED = 1
"""States are even numbers, and this is added after an insertion. The next symbol must then be the same
node's, or one path would be found twice. State 0 is failure."""

END_OF_WORD = 0
"""The symbol after a word's last."""
