"""All that a parser remembers from one sentence to the next. Forgetting it changes no answer."""

from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.grammar import Grammar
from morphbear.parser.blame import Blame
from morphbear.parser.nodes import Nodes
from morphbear.parser.vocabulary import Vocabulary
from morphbear.wordgrammar.cells import Cells
from morphbear.wordgrammar.items import Items


class Memory:
    def __init__(self, grammar: Grammar, words: Analyzer | None) -> None:
        self.grammar = grammar
        self._words = words
        self.vocabulary = Vocabulary(grammar, words)
        self.cells = Cells(Items(grammar.patr))
        self.blame = Blame(self.cells.items)
        self.nodes = Nodes(grammar.patr.category_feature)

    def __reduce__(self) -> tuple[Any, ...]:
        return Memory, (self.grammar, self._words)

    @property
    def size(self) -> int:
        chart = self.cells.items.remembered + self.cells.size + self.blame.remembered
        return chart + self.vocabulary.remembered + self.nodes.remembered
