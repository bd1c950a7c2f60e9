"""All that a parser remembers from one sentence to the next. Forgetting it changes no answer."""

from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.grammar import Grammar
from morphbear.parser.clashes import ClashFinder
from morphbear.parser.nodes import Nodes
from morphbear.parser.vocabulary import Vocabulary
from morphbear.support.memory import Memory
from morphbear.wordgrammar.chart import ChartParser
from morphbear.wordgrammar.items import Items


class Cache:
    def __init__(self, grammar: Grammar, words: Analyzer | None) -> None:
        self.grammar = grammar
        self._words = words
        self.memory = Memory()
        self.vocabulary = Vocabulary(grammar, words, self.memory)
        self.chart_parser = ChartParser(Items(grammar.patr.for_sentences(), self.memory))
        self.clash_finder = ClashFinder(self.chart_parser.items)
        self.nodes = Nodes(grammar.patr.category_feature, self.memory)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cache, (self.grammar, self._words)
