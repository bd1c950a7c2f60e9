"""Parsing sentences: the rules and the chart that build words from morphemes, run over words.

The `vocabulary` cuts a sentence into words and looks each one up, and `leaves` turns the answers into dags
for the chart. The chart builds a packed forest, from which `parses` draws trees, lightest first. Where there
is none, `clashes` looks for the failed unification that is in the way. `generating` runs the same chart from
a meaning to the sentences.

>>> parser = Parser.load()
>>> print(next(iter(parser.parse("Cats sleep"))).children[0].category)
S
>>> print(parser.parse("The swimmers is eating").clashes[0].message)
swimmers is plural and is wants a singular
"""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from morphbear.analysis import Answers
from morphbear.analyzer import Analyzer
from morphbear.errors import Diagnostic, GrammarError, LimitError, MorphbearError
from morphbear.features import Dag, constrain, either
from morphbear.grammar import Grammar, Recipe
from morphbear.limits import Budget, Limits
from morphbear.notations.loading import load
from morphbear.parser.cache import Cache
from morphbear.parser.constituents import chart_of, pieces, whole_edges
from morphbear.parser.parses import Parses as Parses
from morphbear.parser.parses import within_depth
from morphbear.parser.vocabulary import Words
from morphbear.support.source import Source

if TYPE_CHECKING:
    from morphbear.parser.generating import Generator

DEFAULT_GRAMMAR = "english-sentences"

Name = str | os.PathLike[str]


class Parser:
    """Parses and generates sentences with a PATR grammar. Make one with `Parser.load`."""

    _generator: "Generator | None" = None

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
        if words is not None and grammar.patr.tags and not words._grammar.patr.tags:
            patr = replace(words._grammar.patr, tags=grammar.patr.tags)
            words = Analyzer(replace(words._grammar, patr=patr), words._engine.guess)
        self._grammar = grammar
        self._words = words
        self._cache = Cache(grammar, words)

    @classmethod
    def load(
        cls,
        *grammar: Name,
        words: Name | Sequence[Name] | Analyzer = (),
        guess: bool = True,
        resolve: bool = False,
        resolve_right: bool = True,
        encoding: str | None = None,
        limits: Limits | None = None,
    ) -> Self:
        """Read a sentence grammar, or with no name the bundled English one.

        `words` is the morphology for the words that its own lexicon lacks.
        """
        files = tuple(os.fspath(name) for name in grammar) or (DEFAULT_GRAMMAR,)
        settings = {} if resolve_right else {"resolve_right": False}
        limits = limits or Limits()
        loaded = load(Recipe(files, limits, encoding, resolve, not words, settings=settings, parsing=True))
        if loaded.lexicon and loaded.lexicon.glossing.dag(()) is not None and not words:
            # A transducer's lexicon was named beside the rules. It is a morphology, and no list of words.
            words = Analyzer(replace(loaded, patr=replace(loaded.patr, rules=[], start=())), guess)
            loaded = replace(loaded, lexicon=None)
        if isinstance(words, Analyzer):
            return cls(loaded, words)
        names = [words] if isinstance(words, str | os.PathLike) else words or loaded.word_sources
        if not names:
            return cls(loaded, None)
        morphology = Analyzer.load(
            *names,
            guess=guess,
            resolve=resolve,
            resolve_right=resolve_right,
            encoding=encoding,
            limits=limits,
        )
        return cls(loaded, morphology)

    @property
    def warnings(self) -> list[Diagnostic]:
        return [*self._grammar.warnings, *(self._words.warnings if self._words else ())]

    def parse(self, sentence: str | Sequence[str]) -> Parses:
        """The parses of a sentence or a list of its tokens, likeliest first, or else what is in their way."""
        return self._parsed(*self._read(sentence))

    def _read(self, sentence: str | Sequence[str]) -> tuple[Words, Cache, Budget]:
        limits = self._grammar.limits
        if len(sentence) > limits.line_length:
            parts = "characters" if isinstance(sentence, str) else "tokens"
            raise LimitError(limits.passed("line_length", f"this sentence has {len(sentence):,} {parts}"))
        cache, budget = self._fresh_cache(), Budget(limits)
        return cache.vocabulary.read(sentence, budget), cache, budget

    def _parsed(self, words: Words, cache: Cache, budget: Budget) -> Parses:
        with within_depth():
            chart = chart_of(cache.chart_parser, words, budget)
            edges = whole_edges(chart, len(words.texts))
            if sum([edge.count for edge in edges]) > 1 and (weights := cache.vocabulary.tag_weights):
                edges = weights.in_context(words.texts, chart, edges)
            largest = [] if edges else pieces(chart, len(words.texts))
        return Parses(words, edges, largest, cache, budget.cut_short)

    def _each(self, sentences: Sequence[str]) -> list[Parses]:
        """The parses of each sentence. One that is past a limit is cut short, and the rest go on.

        All of them go through each stage together. That keeps the stage's tables in the processor's cache,
        which saves a tenth of the time.
        """
        read: dict[int, tuple[Words, Cache, Budget]] = {}
        found: dict[int, Parses] = {}
        for at, sentence in enumerate(sentences):
            try:
                read[at] = self._read(sentence)
            except LimitError as error:
                found[at] = self._cut_short(sentence, error)
        for at, words in read.items():
            try:
                found[at] = self._parsed(*words)
            except LimitError as error:
                found[at] = self._cut_short(sentences[at], error)
        for parses in found.values():
            parses._look_for_clashes()
        return [found[at] for at in range(len(sentences))]

    def generate(
        self, what: str | Mapping[str, Any] | Dag, *, count: int | None = None, seed: int | None = None
    ) -> Answers[str]:
        """The sentences that have a meaning, no more and no less, likeliest first.

        `what` is a feature structure, written as in the grammar, or a tree's `dag` or `features`. If it has
        no meaning, as in `[cat: S]`, then `count` sentences are listed: the shortest, or with a `seed`, a
        random sample.
        """
        with within_depth():
            return self._generating().sentences(self._request(what), count, seed)

    def _request(self, what: str | Mapping[str, Any] | Dag) -> Dag:
        if isinstance(what, str):
            what = self._grammar.structure(Source("the request", what))
        request = either(constrain([((), what if isinstance(what, Dag) else Dag.of(what))]))
        if request is None or not all(isinstance(dag.plain(), dict) for dag in request.alternatives):
            raise MorphbearError("a request is a feature structure that can hold, such as [cat: S]")
        return request.settled()

    def _generating(self) -> "Generator":
        from morphbear.parser.generating import Generator

        cache = self._fresh_cache()
        if self._generator is None or self._generator.cache is not cache:
            self._generator = Generator(cache, self._words)
        return self._generator

    def _fresh_cache(self) -> Cache:
        if self._cache.memory.size > self._grammar.limits.cache:
            self._cache = Cache(self._grammar, self._words)
        return self._cache

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_generator"}

    def _or_none(self, sentence: str) -> Parses:
        try:
            return self.parse(sentence)
        except LimitError as error:
            return self._cut_short(sentence, error)

    def _cut_short(self, sentence: str, error: LimitError) -> Parses:
        return Parses(Words(sentence), [], [], self._cache, str(error))
