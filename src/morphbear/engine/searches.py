"""The searches of one grammar, each made when it is first wanted."""

from collections.abc import Hashable

from morphbear.analysis import Answers
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.network import Network
from morphbear.lexicon.search import NumberedRules, Search
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.ruleset import RuleSet
from morphbear.support.memory import Memo, Memory


class Searches(dict[BackOffLevel, Search]):
    """The search of each back-off level, and of any other network."""

    def __init__(self, grammar: Grammar, interpreter: Interpreter) -> None:
        self.grammar = grammar
        self.memory = Memory()
        self.models = Memo[Hashable, tuple[Morphemes, Answers[Morphemes]]](self.memory)
        """For each kind of stem, the first that was inflected, with its forms. The others follow it."""
        self._interpreter = interpreter
        self._rules: dict[Hashable, NumberedRules] = {}
        self._every: dict[Hashable, Search] = {}

    def __missing__(self, back_off: BackOffLevel) -> Search:
        return self.setdefault(back_off, self.of(self.grammar.network(back_off)))

    def of(self, network: Network, ruled: bool = True) -> Search:
        with network.trees.lock:
            if network not in self._every:
                if (key := (network.trees, ruled)) not in self._rules:
                    interpreter = self._interpreter if ruled else Interpreter(RuleSet(), RuleSet().alphabet())
                    self._rules[key] = NumberedRules(interpreter, network.trees, network.flags)
                rules, kind = self._rules[key], (ruled and self.grammar.rules.search) or Search
                self._every[network] = kind(network, rules)
            return self._every[network]

    def by_pairs_alone(self, back_off: BackOffLevel) -> Search:
        """A search that takes any feasible pair anywhere, except that it leaves out no letter."""
        network = self.grammar.network(back_off)
        with network.trees.lock:
            if back_off not in self._every:
                interpreter = Interpreter(RuleSet(), self.grammar.alphabet.without_deleted_letters())
                rules = self._rules[back_off] = NumberedRules(interpreter, network.trees, network.flags)
                self._every[back_off] = Search(network, rules)
            return self._every[back_off]

    def kilobytes(self) -> float:
        searches, rules = list(self._every.values()), list(self._rules.values())
        trees = sum([tree.kilobytes() for tree in {search.network.trees for search in searches}])
        tables = sum([numbered.table.memory() for numbered in rules]) / 1000
        return self.memory.size + sum([search.kilobytes() for search in searches]) + trees + tables
