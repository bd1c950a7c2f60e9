"""From what a morphology or a lexicon says of a word to what the chart is given for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from frozendict import frozendict

from morphbear.analysis import Analysis
from morphbear.features import EMPTY, Dag, Default, Equation, constrain
from morphbear.features.unification import plainly_clash
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.forest import Leaf
from morphbear.wordgrammar.restrictor import Restrictor, tested_before_the_chart, tested_by_rules
from morphbear.wordgrammar.rules import LemmaClass, PatrGrammar

NO_CATEGORY = "X"
"""A rule's X is any category, so no rule can ask for this one by name."""

_MAPPING_RULE = "MapKimmoFeatures"


@dataclass(slots=True, eq=False)
class Token:
    """One sense of a word. `hidden` has the features that its dag leaves out."""

    text: str
    gloss: str
    entries: Morphemes
    hidden: dict[str, str]
    weight: float
    tags: tuple[str, ...] = ()
    """The UD and treebank tags of its readings, such as `NOUN/NNS`."""

    def __reduce__(self) -> tuple[Any, ...]:
        """An entry would bring its whole file along."""
        return Token, (self.text, self.gloss, (), self.hidden, self.weight)


class LeafMaker:
    def __init__(self, grammar: PatrGrammar, memory: Memory) -> None:
        self._grammar = grammar
        by_rules = tested_by_rules(grammar)
        self._rules_restrictor = Restrictor(by_rules)
        self._restrictor = Restrictor(by_rules + tested_before_the_chart(grammar))
        self._open = tuple(lemma_class for lemma_class in grammar.classes if lemma_class.is_open)
        self._listing = [lemma_class for lemma_class in grammar.classes if not lemma_class.is_open]
        self._named = frozenset().union(*[lemma_class.lemmas for lemma_class in grammar.classes])
        self._classes: dict[str, tuple[LemmaClass, ...]] = {}
        self._made = Memo[tuple[object, ...], list[tuple[Dag, float]]](memory, 2)
        self._in_class = Memo[tuple[Dag, LemmaClass], list[Dag]](memory)
        self._dags: dict[Dag, Dag] = {}

    def _classes_of(self, lemma: str) -> tuple[LemmaClass, ...]:
        """An open class comes before one that lists the lemma."""
        if lemma not in self._named:
            return self._open
        if lemma not in self._classes:
            unexcepted = [lemma_class for lemma_class in self._open if lemma not in lemma_class.lemmas]
            self._classes[lemma] = (*unexcepted, *[other for other in self._listing if lemma in other.lemmas])
        return self._classes[lemma]

    def of_entry(self, entry: Entry, text: str) -> Iterator[Leaf]:
        """An entry of the sentence grammar's own lexicon has had its templates already."""
        classes = self._classes_of(entry.lemma or entry.lexical)
        for dag in entry.dags():
            for done, added in self._finished(self._classed(dag, classes, [EMPTY]) or {dag: 0.0}):
                weight = entry.weight + added
                yield Leaf(done, Token(text, entry.gloss, (entry,), {}, weight), weight)

    def of_analysis(
        self, analysis: Analysis, text: str, weight: float, extras: dict[str, str]
    ) -> Iterator[Leaf]:
        """A word's features go in as they are, unless the grammar has PC-PATR's rule for changing them.

        The `extras` are further features, for a grammar that asks about them.
        """
        grammar, lemma = self._grammar, analysis.lemma
        mapping = grammar.lexical_rules.get(_MAPPING_RULE)
        given = {grammar.lexical_feature: text, grammar.gloss_feature: analysis.gloss}
        given |= {} if mapping else {"lemma": lemma}
        classes = self._classes_of(lemma)
        tags = tuple([f"{reading['upos']}/{reading['xpos']}" for reading in analysis._structure.readings])
        for dag in mapping.apply(analysis.dag) if mapping else analysis.dag.alternatives:
            root, category = dag.nodes[0], dag.atom(grammar.category_feature)
            if not isinstance(root, frozendict):
                continue
            named = self._restrictor.features(category)
            asked = {name: value for name, value in extras.items() if name in named and name not in root}
            visible, hidden = self._restrictor.split(category, {**given, **asked, **root})
            if (made := self._made.get(key := (*visible.items(), dag.nodes[1:], classes))) is None:
                stated = {name: visible[name] for name in sorted({*root, *asked}) if name in visible}
                restricted = Dag((frozendict(stated), *dag.nodes[1:]))
                defaults = {name: str(visible[name]) for name in given if name in visible}
                senses = self._senses(restricted, defaults, classes)
                made = self._made[key] = [
                    (self._without_unused(done, asked), added) for done, added in senses
                ]
            hidden = {**asked, **hidden}
            for done, added in made:
                token = Token(text, analysis.gloss, analysis._entries, hidden, weight + added, tags)
                yield Leaf(done, token, token.weight)

    def _without_unused(self, dag: Dag, extras: dict[str, str]) -> Dag:
        """Drop the extras that only templates ask about, which would keep like words apart on the chart."""
        root = dag.nodes[0]
        if not extras or not isinstance(root, frozendict):
            return dag
        visible, _ = self._rules_restrictor.split(dag.atom(self._grammar.category_feature), dict(root))
        kept = {
            name: visible[name] if name in extras else root[name]
            for name in root
            if name in visible or name not in extras
        }
        dag = Dag((frozendict(kept), *dag.nodes[1:]))
        return self._dags.setdefault(dag, dag)

    def _senses(
        self, dag: Dag, given: dict[str, str], classes: tuple[LemmaClass, ...]
    ) -> list[tuple[Dag, float]]:
        """One for each class that fits, or the word as it is if none does."""
        grammar = self._grammar
        defaults: list[Equation] = [((name,), Dag((Default(atom),))) for name, atom in given.items()]
        template = grammar.templates.get(dag.atom(grammar.category_feature) or "", [EMPTY])
        named = [done.settled() for done in constrain([((), dag), *defaults])] if classes else []
        plain = (done for usual in template for done in constrain([((), dag), ((), usual), *defaults]))
        classed = {
            done: weight for word in named for done, weight in self._classed(word, classes, template).items()
        }
        return self._finished(classed or {done.settled(): 0.0 for done in plain})

    def _finished(self, weighed: dict[Dag, float]) -> list[tuple[Dag, float]]:
        return [
            (self._dags.setdefault(dag, dag), weight)
            for done, weight in weighed.items()
            for dag in self._categorised(done)
        ]

    def _categorised(self, dag: Dag) -> list[Dag]:
        """A word that states no category must not unify with every one."""
        feature = self._grammar.category_feature
        if dag.options(feature):
            return [dag]
        if len(dag.alternatives) > 1:
            return [done for inner in dag.alternatives for done in self._categorised(inner)]
        return constrain([((), dag), ((feature,), Dag((NO_CATEGORY,)))])

    def _classed(self, dag: Dag, classes: tuple[LemmaClass, ...], template: list[Dag]) -> dict[Dag, float]:
        """Where two classes give the same, the later one sets the weight."""
        for lemma_class in classes:
            if (dag, lemma_class) not in self._in_class:
                self._in_class[dag, lemma_class] = [
                    done.settled()
                    for extra in lemma_class.dags
                    if not plainly_clash(extra, (), dag)
                    for usual in template
                    for done in constrain([((), dag), ((), extra), ((), usual)])
                ]
        return {
            done: lemma_class.weight for lemma_class in classes for done in self._in_class[dag, lemma_class]
        }
