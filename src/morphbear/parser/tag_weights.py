"""Ranking a sentence's parses with the help of the morphology's tagging model.

The model is asked only about the words that have different tags in different parses, and chooses among just
those tags. A word that has one tag in all the parses is context for the others.
"""

from collections.abc import Callable, Collection, Sequence

from morphbear.analysis import Analysis, Answers
from morphbear.analyzer import Analyzer
from morphbear.parser.leaves import Token
from morphbear.support.memory import Memo, Memory
from morphbear.text.candidates import Inventory
from morphbear.text.contexts import tag_scores
from morphbear.text.model import Model
from morphbear.wordgrammar.chart import Chart
from morphbear.wordgrammar.forest import Edge, Leaf

_MOST_ADDED = 8
"""To the weight of a sense."""


class TagWeights:
    def __init__(
        self, morphology: Analyzer, model: Model, analyse: Callable[[str], Answers[Analysis]], memory: Memory
    ) -> None:
        self._model = model
        self._inventory = Inventory(morphology._engine, model, analyse)
        self._heavier = Memo[tuple[Token, int], Leaf](memory)

    def anywhere(self, word: str, senses: Sequence[Leaf], seldom: float) -> Sequence[Leaf]:
        """Where the model knows only one reading of a word, its other senses are heavier.

        Those that were heavier by `seldom` already are dropped, as the noun *would* is.
        """
        tags = self._model.only_reading(self._inventory.key(word))
        if tags is None or not any(tags.tag in sense.token.tags for sense in senses):
            return senses
        most = min([sense.weight for sense in senses]) + seldom
        return [
            sense if tags.tag in sense.token.tags else self._with(sense, _MOST_ADDED)
            for sense in senses
            if tags.tag in sense.token.tags or sense.weight <= most
        ]

    def in_context(self, words: Sequence[str], chart: Chart, edges: list[Edge]) -> list[Edge]:
        """The edges over a whole sentence, with the weights of their forest's leaves changed."""
        forest = edges[0].forest
        nodes = {node: at for node, at in chart.leaf_nodes.items() if forest.labels[node].token}
        tags: list[set[tuple[str, ...]]] = [set() for _ in words]
        for node, at in nodes.items():
            tags[at].add(forest.labels[node].token.tags)
        if all(len(different) < 2 for different in tags):
            return edges
        behind, changed = self._behind(words, tags), {}
        for node, at in nodes.items():
            sense = forest.labels[node]
            if behind[at] and (added := behind[at][sense.token.tags]):
                changed[node] = self._with(sense, added)
        forest.reweigh(changed)
        return [Edge(forest, edge.node) for edge in edges]

    def _behind(
        self, words: Sequence[str], tags: Sequence[Collection[tuple[str, ...]]]
    ) -> list[dict[tuple[str, ...], int]]:
        """For each word that has several tags, what each adds to a sense's weight."""
        every = [{tag for of_sense in different for tag in of_sense} for different in tags]
        scored = {at for at, different in enumerate(tags) if len(different) > 1}
        found: list[dict[tuple[str, ...], int]] = [{} for _ in words]
        for at, behind in tag_scores(self._inventory, words, every, scored).items():
            gaps = {
                of_sense: min([_MOST_ADDED, *[behind[tag] for tag in of_sense if tag in behind]])
                for of_sense in tags[at]
            }
            least = min(gaps.values())
            # Whole numbers recur, so the same leaves are written again.
            found[at] = {of_sense: round(gap - least) for of_sense, gap in gaps.items()}
        return found

    def _with(self, sense: Leaf, added: int) -> Leaf:
        token, weight = sense.token, sense.weight + added
        if (token, added) not in self._heavier:
            heavier = Token(token.text, token.gloss, token.entries, token.hidden, weight, token.tags)
            self._heavier[token, added] = Leaf(sense.dag, heavier, weight)
        return self._heavier[token, added]
