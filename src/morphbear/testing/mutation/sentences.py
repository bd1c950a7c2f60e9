"""Sentences to try on a mutant: those of the tests, with one word or phrase changed or left out.

Only the first test to use each form of a rule is a starting point, and the words are whole paradigms. So a
run with the proposed lines added at the end searches the same sentences again.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, starmap, zip_longest
from typing import NamedTuple, TypeVar

from morphbear.analyzer import Analyzer
from morphbear.errors import MorphbearError, Origin
from morphbear.parser.pairing import parser_of, words_of
from morphbear.testing.cases import Case
from morphbear.testing.mutation.change import Change
from morphbear.testing.sentences import nodes
from morphbear.wordgrammar.trees import Tree

T = TypeVar("T")

_SEEDS_A_RULE = 2
_CLOSED_CLASS = 150
"""All the words of a morphology's class are tried if they are no more than this, tested or not."""


def _in_turn(lists: Sequence[Iterator[T]]) -> Iterator[T]:
    return (item for row in zip_longest(*lists) for item in row if item is not None)


class _Parsed(NamedTuple):
    tree: Tree
    rules: set[tuple[Origin, tuple[str, ...]]]
    """Each with the daughters that it has here."""


def _words(tree: Tree) -> tuple[str, ...]:
    return tuple(node.text for node in nodes(tree) if node.text)


def _phrases(tree: Tree, start: int = 0) -> Iterator[tuple[Tree, int, int]]:
    """Each node that has daughters, with the places of its first word and of the word after its last."""
    yield from [(tree, start, start + len(_words(tree)))] if tree.children else ()
    for child in tree.children:
        yield from _phrases(child, start)
        start += len(_words(child))


class Sentences:
    def __init__(self, analyzer: Analyzer, cases: Sequence[Case]) -> None:
        self._analyzer = analyzer
        self._tested = [case.words[0] for case in cases if case.is_sentence]
        self._atoms: dict[str, set[str]] = {}
        """The lemma and the values of some words of the vocabulary."""

    @cached_property
    def _parsed(self) -> dict[tuple[str, ...], _Parsed]:
        """The first parse of each tested sentence that has any, by its words."""
        found = {}
        for sentence in self._tested:
            with suppress(MorphbearError):
                if parses := parser_of(self._analyzer).parse(sentence):
                    tree, used = next(iter(parses)), next(parses._derivations()).nodes()
                    rules = {(node.rule.origin, node.rule.symbols) for node in used if node.rule}
                    found[_words(tree)] = _Parsed(tree, rules)
        return found

    @cached_property
    def _seeds(self) -> list[tuple[str, ...]]:
        firsts = {rule: words for words, parsed in reversed(self._parsed.items()) for rule in parsed.rules}
        return sorted((words for words in self._parsed if words in firsts.values()), key=len)

    @cached_property
    def _by_category(self) -> dict[str | None, list[tuple[str, ...]]]:
        """The phrases of the seeds, with the shortest standing for all that have the same features."""
        trees = (phrase for seed in self._seeds for phrase, _, _ in _phrases(self._parsed[seed].tree))
        found: dict[str | None, dict[object, tuple[str, ...]]] = {}
        for tree in sorted(trees, key=lambda tree: len(_words(tree))):
            found.setdefault(tree.category, {}).setdefault(tree.dag, _words(tree))
        return {category: list(dict.fromkeys(alike.values())) for category, alike in found.items()}

    @cached_property
    def _vocabulary(self) -> dict[str, set[tuple[str, str]]]:
        """The category and the lemma of each sense of each word."""
        analyzer, found = self._analyzer, dict[str, set[tuple[str, str]]]()
        for entry in analyzer._grammar.words.listed():
            found.setdefault(entry.lexical, set()).add((entry.section, entry.lemma or entry.lexical))
        if analyzer._grammar.word_sources:
            words = words_of(analyzer)
            feature = words._grammar.patr.category_feature
            tested = dict.fromkeys(
                word for sentence in self._parsed for word in sentence if word not in found
            )
            closed = (
                s for s in words._grammar.words.sections if len(s.rows) <= _CLOSED_CLASS and not s.pattern
            )
            tested |= dict.fromkeys(e.lexical for s in closed for e in s if words._engine.stands_alone(e))
            for word, first in ((text, a) for text in tested for a in words._or_none(text)[:1]):
                sense = (first.dag.atom(feature) or "", first.lemma)
                forms = [word]
                with suppress(MorphbearError):
                    forms += [a.word for a in words.paradigm(first.lemma) if a.dag.atom(feature) == sense[0]]
                self._atoms[word] = {first.lemma, *first.dag.atoms()}
                for form in forms:
                    found.setdefault(form, set()).add(sense)
        return dict(sorted(found.items(), key=lambda item: (len(item[0]), item[0])))

    def _senses(self, word: str) -> set[tuple[str, str]]:
        return self._vocabulary.get(word) or self._vocabulary.get(word.lower()) or set()

    def _alternatives(self, word: str, changed: str = "") -> list[str]:
        """The words of its category: first those that have a value which is `changed`, then its own forms."""
        senses = self._senses(word)
        categories = {category for category, _ in senses}
        others = (w for w, theirs in self._vocabulary.items() if any(c in categories for c, _ in theirs))
        return sorted(
            (other for other in others if other != word),
            key=lambda other: (
                changed not in self._atoms.get(other, ()),
                senses.isdisjoint(self._senses(other)),
            ),
        )

    def _variants(self, changed: str, seed: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
        def of_word(place: int) -> Iterator[tuple[str, ...]]:
            before, after = seed[:place], seed[place + 1 :]
            yield before + after
            yield (*before, *after[:1], seed[place], *after[1:])
            yield from ((*before, other, *after) for other in self._alternatives(seed[place], changed))

        def of_phrase(phrase: Tree, start: int, end: int) -> Iterator[tuple[str, ...]]:
            others = [(), *self._by_category.get(phrase.category, ())] if end - start < len(seed) else []
            return (seed[:start] + other + seed[end:] for other in others)

        phrases = _phrases(self._parsed[seed].tree) if seed in self._parsed else ()
        return chain([seed], _in_turn([*starmap(of_phrase, phrases), *map(of_word, range(len(seed)))]))

    def _with_entries(self, forms: Sequence[str]) -> list[tuple[str, ...]]:
        """Each seed with one of some words in the place of another of its category."""
        return [
            (*seed[:place], form, *seed[place + 1 :])
            for seed in self._seeds
            for place, word in enumerate(seed)
            for form in forms
            if form == word or form in self._alternatives(word)
        ]

    def for_change(self, change: Change) -> Iterator[str]:
        """Those that are likeliest to show it come first."""
        near = self._with_entries([entry.lexical for entry in change.entries[:2]])
        near = near or [seed for seed in self._seeds if change.statement in dict(self._parsed[seed].rules)]
        groups = (near[:_SEEDS_A_RULE], near[_SEEDS_A_RULE:] if near else self._seeds)
        changed = change.origin.text[change.origin.column - 1 :][: change.origin.width]
        variants = (
            words for group in groups for words in _in_turn([self._variants(changed, s) for s in group])
        )
        return (" ".join(words) for words in chain(near, variants) if words)
