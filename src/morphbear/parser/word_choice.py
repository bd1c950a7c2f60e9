"""Which words go on the chart when sentences are generated.

A sentence grammar's own entries all do, and so do all the forms of a small morphology. A large one has too
many to inflect. It gives the forms of the lemmas that the request or the grammar names, and the entries of
its closed classes as they stand.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from heapq import nsmallest
from operator import attrgetter

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.lexicon.entries import Entry, Section
from morphbear.limits import Budget
from morphbear.parser.meanings import Goal, arcs_of, constituents_of
from morphbear.parser.vocabulary import Vocabulary
from morphbear.support.memory import Memo, Memory
from morphbear.support.symbols import unescaped
from morphbear.wordgrammar.forest import Leaf

_SMALL_MORPHOLOGY = 400
_CLOSED_CLASS = 500
"""The most entries of one category in one file that are still taken for a closed class."""
_SHORT_LIST = 50
"""The most lemmas of a `Lemmas of` line that are tried without being named."""
_COMMONEST, _SAMPLES, _MOST_INFLECTED = 300, 3, 40
"""A listing looks at the lightest entries, takes a few lemmas of each category, and inflects only so many."""


class WordChoice:
    """All that it holds is a cache."""

    def __init__(
        self, grammar: Grammar, words: Analyzer | None, vocabulary: Vocabulary, memory: Memory
    ) -> None:
        self._grammar = grammar
        self._words = words
        self._vocabulary = vocabulary
        self._paradigms = Memo[tuple[str, bool], Answers[str]](memory)
        self._lemma_features = {"lemma", "word", grammar.patr.lexical_feature}
        self._sections = [s for s in words._grammar.words.sections if s.pattern is None] if words else []
        self._is_large = sum(len(section.rows) for section in self._sections) > _SMALL_MORPHOLOGY

    def for_meaning(self, goal: Goal, request: Dag, budget: Budget) -> list[Leaf]:
        named = sorted(set(request.atoms()))
        lists = [c for c in self._grammar.patr.classes if not c.is_open and len(c.lemmas) <= _SHORT_LIST]
        listed = [lemma for c in lists if any(map(goal.may_include, c.dags)) for lemma in sorted(c.lemmas)]
        lemmas = [*named, *listed, *self._named_by_rules, *self._having(named)] if self._words else []
        return self._leaves([lemma for lemma in lemmas if self._may_mean(lemma, goal, budget)], [], budget)

    def for_listing(self, request: Dag, budget: Budget) -> list[Leaf]:
        lists = [sorted(c.lemmas)[:_SHORT_LIST] for c in self._grammar.patr.classes if not c.is_open]
        named = sorted(set(request.atoms()) - self._grammar.patr.atoms())
        listed = [lemmas[at] for at in range(_SHORT_LIST) for lemmas in lists if at < len(lemmas)]
        lemmas = list(dict.fromkeys([*named, *self._common, *self._named_by_rules, *listed]))
        lemmas = [lemma for lemma in lemmas if self._analyses(lemma) or not self._is_large]
        if not self._is_large:
            return self._leaves(lemmas, [], budget)
        budget.cut("only a few words of the morphology's large classes are used")
        return self._leaves(lemmas[:_MOST_INFLECTED], lemmas[_MOST_INFLECTED:_CLOSED_CLASS], budget)

    def _leaves(self, lemmas: Iterable[str], words: Iterable[str], budget: Budget) -> list[Leaf]:
        paradigms = [self._paradigm(lemma, True) for lemma in lemmas]
        paradigms += [self._paradigm(lemma, False) for lemma in self._every_lemma]
        for reason in filter(None, (paradigm.cut_short for paradigm in paradigms)):
            budget.cut(reason)
        texts = [*self._as_they_stand, *(form for paradigm in paradigms for form in paradigm), *words]
        return [leaf for text in dict.fromkeys(texts) for leaf in self._vocabulary.senses(text, budget)]

    def _may_mean(self, lemma: str, goal: Goal, budget: Budget) -> bool:
        """Inflecting is slow. So a lemma that is its own meaning is passed over unless the goal has that."""

        def may_mean(leaf: Leaf) -> bool:
            paths = (path for path, value in arcs_of(leaf.dag) if value.atom() == lemma)
            return all((path[-1], lemma) in goal.arcs for path in paths if not goal.names.isdisjoint(path))

        leaves = self._vocabulary.senses(lemma, Budget(budget.limits))
        return not leaves or any(map(may_mean, leaves))

    def _paradigm(self, lemma: str, may_guess: bool) -> Answers[str]:
        if self._words is None:
            return Answers()
        if (lemma, may_guess) not in self._paradigms:
            found = within_limits(partial(self._words.paradigm, lemma))
            forms = [a.word for a in found if (may_guess or not a.guessed) and self._is_one_word(a)]
            reason = found.cut_short if forms or not found else None
            self._paradigms[lemma, may_guess] = Answers(forms, reason and f'for "{lemma[:40]}", {reason}')
        return self._paradigms[lemma, may_guess]

    def _is_one_word(self, analysis: Analysis) -> bool:
        clitics = self._words._grammar.patr.clitics if self._words else []
        return not any(clitic.is_in(analysis.dag) for clitic in clitics)

    def _analyses(self, text: str) -> list[Analysis]:
        found = self._words._or_none(text, guess=False) if self._words else []
        return list(filter(self._is_one_word, found))

    @cached_property
    def _every_lemma(self) -> list[str]:
        sections = [] if self._is_large else self._sections
        return list(
            dict.fromkeys(lemma for section in sections for entry in section for lemma in _lemmas(entry))
        )

    @cached_property
    def _named_by_rules(self) -> list[str]:
        dags = set(constituents_of(self._grammar))
        dags.update(
            d for rule in self._grammar.patr.rules for _, test in rule.conditions for d in test.patterns()
        )
        values = (value for dag in dags for path, value in arcs_of(dag) if path[-1] in self._lemma_features)
        return sorted({atom for value in values for atom in value.options()})

    def _having(self, atoms: list[str]) -> Iterator[str]:
        """The lemmas of the entries that state one of these atoms, as *Hund* may state `pred: dog`."""
        if self._words is None or not self._is_large:
            return
        morphology = self._words._grammar
        unusual = set(atoms) - morphology.patr.atoms()
        classes = (
            features for features in morphology.words.features if not unusual.isdisjoint(features.atoms)
        )
        arcs = (arc for features in classes for dag in features.dags for arc in arcs_of(dag))
        for atom in sorted(
            unusual & {value.atom() for path, value in arcs if path[-1] not in self._lemma_features}
        ):
            yield from (lemma for entry in morphology.words.by_name.get(atom, ()) for lemma in _lemmas(entry))

    @cached_property
    def _as_they_stand(self) -> list[str]:
        """The words that the sentence grammar lists or quotes, and those of the closed classes."""
        listed = [unescaped(entry.lexical) for entry in self._grammar.words.listed() if _is_offered(entry)]
        closed = (
            e for section in self._closed if self._has_words(section) for e in section if _is_offered(e)
        )
        forms = dict.fromkeys(unescaped(entry.lexical) for entry in closed)
        return [*listed, *self._grammar.patr.quoted_words, *filter(self._analyses, forms)]

    @cached_property
    def _closed(self) -> list[Section]:
        sizes = Counter[tuple[str, object]]()
        for section in self._sections if self._is_large else ():
            sizes[section.name, section.listing] += len(section.rows)
        return [s for s in self._sections if 0 < sizes[s.name, s.listing] <= _CLOSED_CLASS]

    def _has_words(self, section: Section) -> bool:
        """A class of affixes has none."""
        first = (section.listing[row] for row in section.rows[:_SAMPLES])
        return any(entry in a._entries for entry in first for a in self._analyses(unescaped(entry.lexical)))

    @cached_property
    def _common(self) -> list[str]:
        """A few lemmas of each category of the open classes."""
        sections = [s for s in self._sections if s not in self._closed] if self._is_large else []
        entries = nsmallest(
            _COMMONEST, (entry for section in sections for entry in section), attrgetter("weight")
        )
        by_category: dict[str | None, dict[str, None]] = {}
        for text in (lemma for entry in entries for lemma in _lemmas(entry)):
            for analysis in self._analyses(text)[:1]:
                category = analysis.dag.atom(self._grammar.patr.category_feature)
                by_category.setdefault(category, {})[analysis.lemma] = None
        return [lemma for lemmas in by_category.values() for lemma in list(lemmas)[:_SAMPLES]]


def _is_offered(entry: Entry) -> bool:
    return bool(entry.lexical) and (entry.features is None or entry.features.generated)


def _lemmas(entry: Entry) -> list[str]:
    """What the lemma of a word that has this entry may be. An inflection has none."""
    if entry.lemma is not None:
        return [entry.lemma] if entry.lemma else []
    return list(filter(None, dict.fromkeys([unescaped(entry.lexical), re.split(r"[<+\[]", entry.gloss)[0]])))
