"""The public face of a grammar."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.blocking import listed_rivals, unblocked
from morphbear.casing import cased_like, variants
from morphbear.engine import Engine
from morphbear.errors import Diagnostic, LimitError, MorphbearError
from morphbear.grammar import Grammar, Recipe, Snapshot, Stage
from morphbear.limits import Budget, Limits
from morphbear.orthography.primitives import NO_SWITCHES
from morphbear.orthography.spelling import spell
from morphbear.text import Token, token_spans

if TYPE_CHECKING:
    from morphbear.explaining.explanation import Explanation


class Analyzer:
    """Takes words apart and puts them together. Make one with `Analyzer.load`."""

    def __init__(self, grammar: Grammar, guess: bool = True) -> None:
        self._grammar = grammar
        self._guess = guess
        self._engine = Engine(grammar)
        self._read_as = str.maketrans(dict(grammar.read_as))

    @classmethod
    def load(
        cls,
        *grammar: str | os.PathLike[str],
        guess: bool = True,
        resolve: bool = False,
        encoding: str | None = None,
        limits: Limits | None = None,
    ) -> Self:
        """Read a grammar from files, folders with a `grammar.toml`, or bundled languages.

        With no arguments it is the bundled English. `guess=False` turns off the guessing of unknown
        stems, and `resolve=True` resolves conflicts between twolc rules.
        A mistake in a file raises `GrammarError`.
        """
        from morphbear.notations.loading import load

        names = tuple(os.fspath(name) for name in grammar)
        return cls(load(Recipe(names, limits or Limits(), encoding, resolve)), guess)

    @property
    def warnings(self) -> list[Diagnostic]:
        """What was doubtful in the grammar's files. Each prints with its place and cause."""
        return list(self._grammar.warnings)

    def analyze(self, word: str, *, guess: bool | None = None) -> Answers[Analysis]:
        """Every analysis of a word, likeliest first. An unknown word has none."""
        return self._analyze(word, guess, None)

    def analyze_text(self, text: str) -> list[Token]:
        """The words and punctuation of running text, each with its offsets and analyses."""
        return [
            Token(text[start:end], start, end, self._or_none(text[start:end]))
            for start, end in self._spans(text)
        ]

    def lemmatize(self, word: str, pos: str | None = None) -> str:
        """The likeliest lemma, or the word itself if there is none. `pos` is a UD or treebank tag."""
        analyses = self.analyze(word) if pos is None else self._analyze(word, None, {pos, pos.upper()})
        return analyses[0].lemma if analyses else word

    def generate(self, lemma: str, what: str | None = None) -> Answers[str]:
        """The forms of a lemma, preferred first.

        `what` is a treebank tag, UD features or a feature structure. Without it, `lemma` is a whole gloss.
        """
        from morphbear.generation import Generator
        from morphbear.requests import wanted

        engine, budget = self._begin(lemma)
        lemma, what = self._as_written(lemma), (what or "").strip()
        stages = self._stages(None)
        lexicon = self._grammar.words
        with _within_depth():
            if lexicon.split_gloss is not None:
                rows = sorted(
                    engine.glossed(lemma + what, budget), key=lambda row: sum(e.weight for e in row)
                )
                words = [word for row in rows for word in engine.spellings(row, budget)]
            else:
                generator = Generator(engine, stages, budget)
                found = (
                    generator.forms(lemma, wanted(what, self._grammar)) if what else generator.of_gloss(lemma)
                )
                words = [analysis.word for analysis in found]
                if (
                    what
                    and not words
                    and self._grammar.fold_case
                    and len(small := lemma.lower()) == len(lemma)
                    and small != lemma
                ):
                    words = [cased_like(lemma, word) for word in self.generate(small, what)]
        return Answers(dict.fromkeys(words), budget.cut_short)

    def paradigm(self, lemma: str) -> Answers[Analysis]:
        """Every inflected form of a lemma, as analyses. The `word` of each is the form."""
        from morphbear.generation import Generator
        from morphbear.requests import every_cell

        engine, budget = self._begin(lemma)
        stages = self._stages(None)
        if self._grammar.words.split_gloss is not None:
            raise MorphbearError("a paradigm needs a .lexicon file; with this grammar, generate from a gloss")
        with _within_depth():
            found = Generator(engine, stages, budget).forms(self._as_written(lemma), every_cell)
        return Answers(dict.fromkeys(found), budget.cut_short)

    def spell(self, lexical: str) -> Answers[str]:
        """The words that a lexical string such as `box+s` may be spelt as, by the spelling rules alone."""
        engine, budget = self._begin(lexical)
        symbols = self._grammar.alphabet.split_lexical(self._as_written(lexical))
        with _within_depth():
            words = spell(engine.interpreter, [(symbols, NO_SWITCHES)], budget) if lexical else []
        return Answers(words, budget.cut_short)

    def explain(self, word: str, lexical: str | None = None) -> "Explanation":
        """How a word is made, or its nearest misses and the reason for each. It prints as text.

        `lexical` narrows the question to one underlying form, and then no lexicon is needed.
        """
        from morphbear.explaining.explainer import Explainer

        analyses = self.analyze(word) if lexical is None or self._grammar.lexicon else Answers()
        self._begin(lexical or "")
        explainer = Explainer(*self._begin(word))
        spellings = [*next(iter(self._variants(word)), [word])]
        with _within_depth():
            if lexical is None:
                return explainer.of_word(word, spellings, analyses)
            return explainer.of_lexical(word, spellings, self._as_written(lexical), analyses)

    def check(self) -> list[Diagnostic]:
        """The faults that can be found without a word. Each has a `severity` of "error" or "warning"."""
        from morphbear.checking import findings

        with _within_depth():
            return findings(self._begin("")[0])

    def edited(self, drafts: Mapping[str, str] | None = None) -> Self:
        """A new analyser for the files as they are now, which reads again only those that have changed.

        `drafts` gives text to use in place of what a file holds, by its name in `files`.
        """
        from morphbear.notations.loading import load

        return type(self)(load(self._grammar.recipe.with_drafts(drafts or {}), self._grammar), self._guess)

    @property
    def files(self) -> dict[str, str]:
        """The text of each file of the grammar, by its name."""
        return {source.name: source.text for source in self._grammar.files}

    def __reduce__(self) -> tuple[Any, ...]:
        # The texts travel and not the paths, so the copy is the same grammar on any machine.
        return _restored, (self._grammar.recipe, self._grammar.snapshot, self._guess)

    def expand(self) -> list[str]:
        """The primitives that the spelling rules expand to, in Bear's notation."""
        lines: list[str] = []
        for rules in self._grammar.rules.levels or [self._grammar.rules]:
            lines += map(str, rules.primitives)
            lines += [f"{piece.centre} allowed as one piece" for piece in rules.pieces]
        return lines

    def _is_request(self, text: str) -> bool:
        """Is this the *what* of a request to `generate`, and not a gloss of its own?"""
        if self._grammar.words.split_gloss is not None:
            return text.startswith(("<", "+"))
        return text.startswith(("[", "<", "{")) or "=" in text or "+" not in text

    def _begin(self, text: str) -> tuple[Engine, Budget]:
        limits = self._grammar.limits
        if len(text) > limits.word_length:
            raise LimitError(limits.passed("word_length", f"this word has {len(text):,} characters"))
        if self._engine.remembered > limits.cache:
            self._grammar = self._grammar.ungrown()
            self._engine = Engine(self._grammar)
        return self._engine, Budget(limits)

    def _stages(self, guess: bool | None) -> Sequence[Stage]:
        if self._grammar.lexicon is None:
            raise MorphbearError("this grammar has no lexicon, so it can only spell lexical strings")
        stages = self._grammar.stages
        return stages if (self._guess if guess is None else guess) or not stages[-1][1] else stages[:-1]

    def _as_written(self, word: str) -> str:
        """The word in the characters that the grammar's files use."""
        word = word if word.isascii() else self._grammar.with_own_accents(word)
        return word.translate(self._read_as) if self._read_as else word

    def _variants(self, word: str) -> list[Collection[str]]:
        word = self._as_written(word)
        return [] if not word else variants(word) if self._grammar.fold_case else [(word,)]

    def _or_none(self, word: str, guess: bool | None = None) -> Answers[Analysis]:
        return within_limits(lambda: self.analyze(word, guess=guess))

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        return token_spans(text, lambda word: bool(self._or_none(word, guess=False)))

    def _tagged(self, word: str, upos: str | None, xpos: str | None) -> Answers[Analysis]:
        """The analyses for a tagged word: by its treebank tag, its UD tag, or failing both, any."""
        for tag in filter(None, (xpos, upos)):
            if found := self._analyze(word, None, {tag}):
                return found
        return self.analyze(word)

    def _analyze(self, word: str, guess: bool | None, tags: set[str] | None) -> Answers[Analysis]:
        """The analyses from the first stage that has any, or any with a reading that has one of `tags`."""
        engine, budget = self._begin(word)
        groups = self._variants(word)
        with _within_depth():
            for stage in self._stages(guess):
                for spellings in groups[:1] if stage[1] else groups:
                    found = [a for spelling in spellings for a in engine.analyses(spelling, stage, budget)]
                    if tags is not None:
                        found = [a for a in found if _has_tag(a, tags)]
                    if stage[0] and any(
                        a.lemma != a.word and listed_rivals(a, engine, budget) for a in found
                    ):
                        continue
                    if found:
                        return _ranked(unblocked(found, self._grammar.patr.blocking_feature), budget)
        return Answers((), budget.cut_short)


def _restored(recipe: Recipe, snapshot: Snapshot, guess: bool) -> Analyzer:
    from morphbear.notations.loading import restore

    return Analyzer(restore(recipe, snapshot), guess)


def _has_tag(analysis: Analysis, tags: set[str]) -> bool:
    return any(reading["upos"] in tags or reading["xpos"] in tags for reading in analysis.readings)


def _ranked(found: list[Analysis], budget: Budget) -> Answers[Analysis]:
    found.sort(key=lambda analysis: analysis.weight)
    if len(found) > budget.limits.analyses:
        budget.cut(budget.limits.passed("analyses", "there are too many analyses"))
        del found[budget.limits.analyses :]
    return Answers(found, budget.cut_short)


@contextmanager
def _within_depth() -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError("the grammar nests too deeply for this word") from None
