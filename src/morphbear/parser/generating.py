"""Generating sentences, on the chart that parses them.

For a meaning, the words have no places: each is an edge from one vertex back to itself, so that anything may
combine with anything (Shieber 1988). An edge is kept only if its meaning is a part of the goal's. So the
edges differ in which parts of the meaning they cover, and those that have all of it are the sentences.

With no meaning, every word stands at each of one, two, three and more places in turn. Meanings and lemmas are
kept off the chart then, since they would make an edge of every phrase.

Each sentence is parsed before it is given.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import count
from random import Random

from frozendict import frozendict

from morphbear.analysis import Answers
from morphbear.analyzer import Analyzer
from morphbear.errors import LimitError
from morphbear.features import Dag, unify
from morphbear.limits import Budget
from morphbear.parser.cache import Cache
from morphbear.parser.constituents import chart_of
from morphbear.parser.meanings import Goal, Semantics, arcs_of, constituents_of, taken_out
from morphbear.parser.word_choice import WordChoice
from morphbear.support.memory import Memory
from morphbear.wordgrammar.chart import Chart, ChartParser, Leaves
from morphbear.wordgrammar.forest import NOTHING, Edge, Leaf
from morphbear.wordgrammar.items import Constituent, Item
from morphbear.wordgrammar.ranking import ranked
from morphbear.wordgrammar.restrictor import OTHER

_LISTED = 20
_LONGER = 8
"""The sentences of a sample have up to this many words more than the shortest."""
_TRIES = 20
"""For each sentence of a sample."""
_WORK_PER_PARSE = 100
_CHARTS_OF_WORK = 4
"""With no places to keep edges apart, a meaning may take the work of this many sentences."""


class Generator:
    def __init__(self, cache: Cache, words: Analyzer | None) -> None:
        self.cache = cache
        self._grammar = cache.grammar
        self._morphology = words._grammar if words else None
        self._items = cache.chart_parser.items
        self._choice = WordChoice(cache.grammar, words, cache.vocabulary, cache.memory)

    @cached_property
    def _semantics(self) -> Semantics:
        grammar = self._grammar
        dags = [*constituents_of(grammar), *(dag for entry in grammar.words.features for dag in entry.dags)]
        semantics = Semantics(grammar.patr, dags)
        if not semantics.path and self._morphology:
            return Semantics(grammar.patr, [*dags, *constituents_of(self._morphology)])
        return semantics

    def sentences(self, request: Dag, most: int | None, seed: int | None) -> Answers[str]:
        limits = self._grammar.limits
        budget, found = Budget(limits), dict[str, None]()
        try:
            for alternative in map(self._semantics.completed, request.alternatives):
                goal = Goal(alternative, self._semantics.paths_in(alternative))
                wanted = most if most is not None else limits.forms if goal.names else _LISTED
                texts: Iterable[str]
                if goal.names:
                    texts = self._with_meaning(goal, alternative, budget)
                else:
                    texts = (
                        self._listed(goal, budget)
                        if seed is None
                        else self._sample(goal, seed, wanted, budget)
                    )
                for text in texts:
                    if text not in found and len(found) == wanted:
                        more = "there are more sentences"
                        by_limit = most is None and goal.names
                        budget.cut_short = (
                            limits.passed("forms", more) if by_limit else f"{more}; give a higher count"
                        )
                        break
                    found[text] = None
        except LimitError as error:
            if not found:
                raise
            budget.cut_short = str(error)
        return Answers(found, budget.cut_short)

    def unsupplied(self, request: Dag) -> list[str]:
        """The atoms of a request that no word and no rule has."""
        request, budget = self._semantics.completed(request), Budget(self._grammar.limits)
        leaves = self._choice.for_meaning(Goal(request, self._semantics.paths_in(request)), request, budget)
        supplied = {atom for leaf in leaves for atom in (*leaf.dag.atoms(), *leaf.token.hidden.values())}
        return sorted(set(request.atoms()) - supplied - self._grammar.patr.atoms())

    # From a meaning.

    def _with_meaning(self, goal: Goal, request: Dag, budget: Budget) -> Iterator[str]:
        budget.left *= _CHARTS_OF_WORK
        leaves = self._choice.for_meaning(goal, request, budget)
        loose = taken_out(goal.names, self._grammar.patr, {leaf.dag for leaf in leaves})
        try:
            chart = self._chart_of_parts(goal, leaves, loose, budget)
        except LimitError as error:
            if not loose:
                raise
            budget.cut(str(error))
            chart = self._chart_of_parts(goal, leaves, set(), budget := Budget(budget.limits))
        for exactly in (True, False):
            if edges := self._roots(chart, 0, goal, partial(goal.is_met, exactly=exactly)):
                return self._confirmed(self._texts(edges, budget), goal, budget)
        return iter(())

    def _chart_of_parts(self, goal: Goal, leaves: list[Leaf], loose: set[str], budget: Budget) -> Chart:
        verdicts: dict[Dag, bool] = {}

        def may_include(dag: Dag) -> bool:
            if dag not in verdicts:
                verdicts[dag] = goal.may_include(dag, loose)
            return verdicts[dag]

        def advance(item: Item, daughter: Constituent, budget: Budget) -> Sequence[Item]:
            following = self._items.advance(item, daughter, budget)
            return following and [made for made in following if any(map(may_include, made.dags()))]

        # A rule may apply to its own result once for each part of the meaning.
        budget.limits = replace(budget.limits, chain=self._grammar.limits.chain + goal.size)
        lattice = {(0, 0): Leaves(leaf for leaf in leaves if may_include(leaf.dag))}
        parser = ChartParser(self._items, advance, Memory())
        return Chart(parser, lattice, [0], budget, self._grammar.patr.fallback_levels)

    # With no meaning.

    def _listed(self, goal: Goal, budget: Budget) -> Iterator[str]:
        for edges in self._by_length(goal, budget):
            yield from self._confirmed(self._texts(edges, budget), goal, budget)

    def _sample(self, goal: Goal, seed: int, size: int, budget: Budget) -> list[str]:
        """Each length is as likely as another, and so is each way to build a node."""
        lengths: list[list[Edge]] = []
        try:
            for edges in self._by_length(goal, budget):
                lengths += [edges] if edges or lengths else []
                if len(lengths) > _LONGER:
                    break
        except LimitError as error:
            if not lengths:
                raise
            budget.cut(f"longer sentences are left out, as {error}")
        random, lengths = Random(seed), list(filter(None, lengths))
        tries = range(size * _TRIES if lengths else 0)
        texts = (_random_text(random.choice(random.choice(lengths)), random) for _ in tries)
        confirmed = self._confirmed(
            texts, goal, Budget(replace(budget.limits, work=len(tries) * _WORK_PER_PARSE))
        )
        return [text for _, text in zip(range(size), confirmed, strict=False)]

    def _by_length(self, goal: Goal, budget: Budget) -> Iterator[list[Edge]]:
        """The edges for the sentences of one word, of two, and so on, as long as there may be any."""
        items, names = self._items, self._semantics.names
        stripped: dict[Constituent, Constituent] = {}

        def advance(item: Item, daughter: Constituent, budget: Budget) -> Sequence[Item]:
            if daughter not in stripped:
                dag = _without(daughter.dag, names)
                stripped[daughter] = items.constituent(
                    dag, daughter.is_built, daughter.is_anchored, daughter.is_gap
                )
            return items.advance(item, stripped[daughter], budget)

        patr = self._grammar.patr
        mentioned = {*self._grammar.mentioned, *goal.rest.atoms()}
        mentioned.update(atom for dag in constituents_of(self._grammar) for atom in dag.atoms())
        mentioned.update(self._morphology.patr.atoms() if self._morphology else ())

        def anonymous(leaf: Leaf) -> Leaf:
            atoms = {leaf.dag.atom(name) for name in (patr.lexical_feature, patr.gloss_feature, "lemma")}
            return leaf._replace(
                dag=_without(leaf.dag, names).renamed(dict.fromkeys(filter(None, atoms - mentioned), OTHER))
            )

        words = Leaves(map(anonymous, self._choice.for_listing(goal.rest, budget)))
        features = {path[:1] for path, _ in arcs_of(goal.rest)}

        def may_fit(dag: Dag) -> bool:
            return all(dag.place(path) is not None for path in features) and unify(dag, goal.rest) is not None

        parser, level = ChartParser(items, advance, Memory()), patr.fallback_levels
        met: set[object] = set()
        has_sentences, latest = False, 1
        for length in count(1):
            chart = Chart(parser, {(at, at + 1): words for at in range(length)}, [0], budget, level)
            budget.spend(length * length)
            yield (edges := self._roots(chart, length, goal, may_fit))
            # Longer edges are made of shorter ones. So if there are none between some length and twice that,
            # there never will be. Until a sentence is found, the same goes for new kinds of edge.
            has_sentences, size = has_sentences or bool(edges), len(met)
            met.update(edge for cell in set(chart.cells) for edge in (*cell.builds, *cell.active.items))
            if len(met) > size or (has_sentences and chart.span(0, length) is not None):
                latest = length
            elif length > 2 * latest:
                return

    # From edges to sentences.

    def _constituents(self, chart: Chart, end: int, goal: Goal) -> list[Constituent]:
        """Those over a whole chart that have the category that is asked for, or else a start symbol."""
        patr, span = self._grammar.patr, chart.span(0, end)
        categories = goal.rest.options(patr.category_feature) or patr.start
        every = () if span is None else chart.cells[span].builds
        return [root for root in every if (root.category in categories if categories else root.is_built)]

    def _roots(self, chart: Chart, end: int, goal: Goal, fits: Callable[[Dag], bool]) -> list[Edge]:
        roots = self._constituents(chart, end, goal)
        return [chart.forest(chart.ending_at(end)[0], root) for root in roots if fits(root.dag)]

    def _texts(self, edges: list[Edge], budget: Budget) -> Iterator[str]:
        for _, derivation in ranked(edges):
            words = [token.text for token in derivation.tokens()]
            budget.spend(4 * len(words) + 1)
            yield " ".join(words)

    def _confirmed(self, texts: Iterator[str], goal: Goal, budget: Budget) -> Iterator[str]:
        """Those that parse as they should, each once."""
        seen = {""}
        for text in texts:
            if text not in seen:
                seen.add(text)
                budget.spend(_WORK_PER_PARSE)
                words = self.cache.vocabulary.read(text, apart := Budget(self._grammar.limits))
                roots = self._constituents(
                    chart_of(self.cache.chart_parser, words, apart), len(words.texts), goal
                )
                if any(goal.is_met(root.dag, False) for root in roots):
                    yield text


def _without(dag: Dag, names: frozenset[str]) -> Dag:
    table = [
        frozendict({name: value for name, value in node.items() if name not in names})
        if isinstance(node, frozendict) and not names.isdisjoint(node)
        else node
        for node in dag.nodes
    ]
    return Dag.rooted_at(0, table)


def _random_text(edge: Edge, random: Random) -> str:
    words, waiting = [], [edge.node]
    while waiting:
        node = waiting.pop()
        if isinstance(label := edge.forest.labels[node], Leaf):
            words += [label.token.text] if label.token else []
        elif node != NOTHING and (ways := edge.forest.ways(node)):
            waiting += random.choice(ways)[::-1]
    return " ".join(words)
