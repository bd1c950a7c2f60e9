"""Parsing sentences: the chart that builds words from morphemes, run over words."""

import os
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, Self

from morphbear.analysis import Analysis
from morphbear.analyzer import Analyzer
from morphbear.errors import Diagnostic, GrammarError, LimitError, MorphbearError
from morphbear.features import Dag, Default, Equation, constrain
from morphbear.grammar import Grammar, Recipe
from morphbear.limits import Budget, Limits, noting_cut
from morphbear.text import token_spans
from morphbear.wordgrammar.chart import Chart
from morphbear.wordgrammar.forest import Edge, Leaf, count_trees
from morphbear.wordgrammar.items import Items
from morphbear.wordgrammar.trees import Tree, tree

_MAPPING_RULE = "MapKimmoFeatures"
_LONGEST_PHRASE = 8
"""The most words that one entry of a sentence lexicon may have."""

Name = str | os.PathLike[str]


class Parses:
    """The parses of one sentence. They are counted in a packed forest, and built only as you iterate."""

    def __init__(
        self,
        sentence: str,
        edges: list[Edge],
        pieces: list[Edge],
        unknown: list[str],
        category: str,
        cut: str | None,
    ) -> None:
        self.sentence = sentence
        self.count = count_trees(edges)
        self.unknown_words = unknown
        self.cut_short = cut
        """If there may be more parses than were counted, the reason."""
        self._edges = edges
        self._pieces = pieces
        self._category = category

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Tree]:
        return (found for edge in self._edges for found in self._trees(edge))

    @property
    def pieces(self) -> list[Tree]:
        """Where there is no parse, the fewest constituents that cover the words that are known."""
        return [next(self._trees(edge)) for edge in self._pieces]

    def _trees(self, edge: Edge) -> Iterator[Tree]:
        try:
            for derivation in edge.derivations():
                yield tree(derivation, self._category, lambda token: token, {})
        except RecursionError:
            raise LimitError("this sentence's trees are too deep to build") from None

    def to_json(self, max_parses: int = 10) -> dict[str, Any]:
        """The count, and the first `max_parses` parses."""

        def described(found: Tree) -> dict[str, Any]:
            return {"bracketing": found.bracketed()} | found.to_json()

        record = {
            "sentence": self.sentence,
            "count": self.count,
            "parses": list(map(described, islice(self, max_parses))),
        }
        if not self:
            record |= {"unknown_words": self.unknown_words, "pieces": list(map(described, self.pieces))}
        return noting_cut(record, self.cut_short)


class Parser:
    """Parses sentences with a PATR grammar. Make one with `Parser.load`."""

    def __init__(self, grammar: Grammar, words: Analyzer | None) -> None:
        if not grammar.patr.rules:
            for source in (s for s in grammar.files if s.name.lower().endswith((".patr", ".grm"))):
                causes = [
                    f"; line {w.origin.line}: {w.cause}"
                    for w in grammar.warnings
                    if w.origin.file == source.name
                ]
                raise GrammarError(source.at(1), "this has no rule to parse with" + "".join(causes[:1]))
            raise MorphbearError("parsing needs a sentence grammar: a .patr or .grm file with rules in it")
        if grammar.lexicon is None and words is None:
            raise MorphbearError("this grammar has no words; give it a lexicon, or a morphology with --words")
        self._grammar = grammar
        self._words = words
        self._items = Items(grammar.patr)

    @classmethod
    def load(
        cls,
        *grammar: Name,
        words: Name | Sequence[Name] | Analyzer = (),
        guess: bool = True,
        resolve: bool = False,
        encoding: str | None = None,
        limits: Limits | None = None,
    ) -> Self:
        """Read a sentence grammar. `words` is the morphology for the words that its own lexicon lacks."""
        from morphbear.notations.loading import load

        if not grammar:
            raise MorphbearError("parsing needs a sentence grammar; name one with -g")
        loaded = load(
            Recipe(
                tuple(os.fspath(name) for name in grammar), limits or Limits(), encoding, own_words=not words
            )
        )
        if isinstance(words, Analyzer):
            return cls(loaded, words)
        names = [words] if isinstance(words, str | os.PathLike) else words or loaded.word_sources
        if not names:
            return cls(loaded, None)
        return cls(
            loaded, Analyzer.load(*names, guess=guess, resolve=resolve, encoding=encoding, limits=limits)
        )

    @property
    def warnings(self) -> list[Diagnostic]:
        return [*self._grammar.warnings, *(self._words.warnings if self._words else ())]

    def parse(self, sentence: str) -> Parses:
        grammar, limits = self._grammar, self._grammar.limits
        if len(sentence) > limits.line_length:
            raise LimitError(limits.passed("line_length", f"this sentence has {len(sentence):,} characters"))
        if self._items.remembered > limits.cache:
            self._items = Items(grammar.patr)
        budget = Budget(limits)
        words = self._split(sentence)
        budget.spend(len(words) * 50)
        leaves = list(self._leaves(words, budget))
        covered = {at for leaf in leaves for at in range(leaf.start, leaf.end)}
        unknown = list(dict.fromkeys(word for at, word in enumerate(words) if at not in covered))
        try:
            chart = Chart(self._items, leaves, [0], budget, grammar.patr.tiers)
        except RecursionError:
            raise LimitError("the grammar builds structures that nest too deeply") from None
        edges = chart.analyses([len(words)]) if words else []
        pieces = [] if edges else _largest_pieces(list(chart.edges.values()), len(words))
        return Parses(sentence, edges, pieces, unknown, grammar.patr.category_feature, budget.cut_short)

    def _split(self, sentence: str) -> list[str]:
        """Words are divided by spaces, and a word that is not listed gives up its punctuation."""
        chunks = sentence.split()
        listed = {at for start, end, _ in self._phrases(chunks) for at in range(start, end)}

        def is_known(word: str) -> bool:
            return bool(self._listed(word) or (self._words and self._words._or_none(word, guess=False)))

        return [
            word
            for at, chunk in enumerate(chunks)
            for word in (
                [chunk]
                if at in listed or is_known(chunk)
                else (chunk[s:e] for s, e in token_spans(chunk, is_known))
            )
        ]

    def _listed(self, text: str) -> list[tuple[Dag, str]]:
        grammar = self._grammar
        for spelling in dict.fromkeys((text, text[:1].lower() + text[1:])):
            entries = [
                entry for section in grammar.words.sections for entry in grammar.trees.find(section, spelling)
            ]
            if entries:
                return [(dag, entry.gloss) for entry in entries for dag in entry.dags()]
        return []

    def _phrases(self, words: list[str]) -> Iterator[tuple[int, int, list[tuple[Dag, str]]]]:
        for start in range(len(words) if self._grammar.lexicon else 0):
            for end in range(start + 1, min(len(words), start + _LONGEST_PHRASE) + 1):
                if found := self._listed(" ".join(words[start:end])):
                    yield start, end, found

    def _leaves(self, words: list[str], budget: Budget) -> Iterator[Leaf]:
        listed = set()
        for start, end, found in self._phrases(words):
            listed.update([start] if end == start + 1 else [])
            yield from (Leaf(start, end, dag, (" ".join(words[start:end]), gloss)) for dag, gloss in found)
        for at, word in enumerate(words):
            if self._words and at not in listed:
                analyses = self._words._or_none(word)
                if analyses.cut_short:
                    budget.cut(f'for "{word[:40]}", {analyses.cut_short}')
                dags = {dag: a.gloss for a in reversed(analyses) for dag in self._as_word(a, word)}
                yield from (Leaf(at, at + 1, dag, (word, gloss)) for dag, gloss in reversed(dags.items()))

    def _as_word(self, analysis: Analysis, word: str) -> list[Dag]:
        """A word's features go in as they are, unless the grammar has PC-PATR's rule for changing them."""
        patr = self._grammar.patr
        mapping = patr.lexical_rules.get(_MAPPING_RULE)
        given = {patr.lexical_feature: word, patr.gloss_feature: analysis.gloss}
        given |= {} if mapping else {"lemma": analysis.lemma}
        defaults: list[Equation] = [((name,), Dag((Default(atom),))) for name, atom in given.items()]
        return [
            done.settled()
            for dag in (mapping.apply(analysis.dag) if mapping else analysis.dag.alternatives)
            for extra in patr.templates.get(dag.atom(patr.category_feature) or "", [dag])
            for done in constrain([((), dag), ((), extra), *defaults])
        ]


def _largest_pieces(edges: list[Edge], length: int) -> list[Edge]:
    highest: dict[int, dict[int, Edge]] = {}
    for edge in sorted(edges, key=lambda edge: edge.chain):
        if edge.end > edge.start:
            highest.setdefault(edge.end, {})[edge.start] = edge
    best: list[tuple[int, list[Edge]]] = [(0, [])]
    for end in range(1, length + 1):
        skipping = (best[-1][0] + length + 1, best[-1][1])
        taking = (
            (best[start][0] + 1, [*best[start][1], edge]) for start, edge in highest.get(end, {}).items()
        )
        best.append(min([skipping, *taking], key=lambda option: option[0]))
    return best[-1][1]
