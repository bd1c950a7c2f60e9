"""The public face of a grammar."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cached_property
from itertools import tee
from typing import TYPE_CHECKING, Any, Self

from morphbear.analysis import Analysis, Answers, Forms, complete
from morphbear.engine.analysing import (
    analyses,
    analyses_of_each,
    as_written,
    lemma_of_each,
    likeliest_lemma,
    remembered_analyses,
    usual,
    with_other_cuts,
)
from morphbear.engine.engine import Engine, within_depth
from morphbear.errors import Diagnostic
from morphbear.grammar import Grammar, Recipe, Snapshot
from morphbear.limits import Limits
from morphbear.notations.loading import for_generation, load, restore
from morphbear.orthography.primitives import NO_SWITCHES
from morphbear.text.tokens import Token, Tokeniser, capitals_first, telling_capitals

if TYPE_CHECKING:
    from morphbear.engine.requests import What
    from morphbear.explaining.explanation import Explanation
    from morphbear.explaining.why_no_form import Generation
    from morphbear.suggesting.suggester import Suggester, Suggestions
    from morphbear.text.model import Model
    from morphbear.text.sentences import Sentence
    from morphbear.text.tagger import Tagger

_WORDNET_TAGS = {"n": ("NOUN", "PROPN"), "v": ("VERB", "AUX"), "a": ("ADJ",), "s": ("ADJ",), "r": ("ADV",)}


class Analyzer:
    """Takes words apart and puts them together. Make one with `Analyzer.load`."""

    def __init__(self, grammar: Grammar, guess: bool = True) -> None:
        self._engine = Engine(grammar, guess)

    @classmethod
    def load(
        cls,
        *grammar: str | os.PathLike[str],
        guess: bool = True,
        resolve: bool = False,
        resolve_right: bool = True,
        network: str | None = None,
        encoding: str | None = None,
        limits: Limits | None = None,
    ) -> Self:
        """Read a grammar from files, folders with a `grammar.toml`, or bundled languages.

        With no arguments it is the bundled English. `guess=False` turns off the guessing of unknown
        stems, and `resolve=True` resolves conflicts between twolc rules. With `resolve_right=False`,
        twolc rules that allow one pair do not pool their contexts. `network` names the one to run
        of those that a script defines.
        A mistake in a file raises `GrammarError`.
        """
        names = tuple(os.fspath(name) for name in grammar)
        settings: dict[str, object] = {} if resolve_right else {"resolve_right": False}
        settings |= {"network": network} if network else {}
        return cls(load(Recipe(names, limits or Limits(), encoding, resolve, settings=settings)), guess)

    @property
    def warnings(self) -> list[Diagnostic]:
        """What was doubtful in the grammar's files. Each prints with its place and cause."""
        return list(self._grammar.warnings)

    def analyze(self, word: str, *, guess: bool | None = None, seldom: bool = False) -> Answers[Analysis]:
        """The analyses of a word, likeliest first. An unknown word has none.

        Those that the lexicon marks as seldom met are left out beside a much likelier one, unless `seldom`.
        """
        found = with_other_cuts(self._engine, remembered_analyses(self._engine, word, guess), guess)
        return found if seldom else usual(found)

    def analyze_many(
        self, words: Iterable[str], *, guess: bool | None = None, seldom: bool = False
    ) -> list[Answers[Analysis]]:
        """What `analyze` gives for each word. One that is past a limit gets no analyses and a `cut_short`."""
        return analyses_of_each(self._engine, _not_a_string(words), guess, seldom)

    def lemmatize_many(self, words: Iterable[str]) -> list[str]:
        """What `lemmatize` gives for each word."""
        return lemma_of_each(self._engine, _not_a_string(words))

    def analyze_text(self, text: str, *, seldom: bool = False) -> list[Token]:
        """The words and punctuation of running text, each with its offsets and analyses."""
        return list(self._tokens(text, seldom))

    def tag(self, text: str | Iterable[str | tuple[str, str | None]]) -> "list[Sentence]":
        """The sentences of running text, with one reading for each word, chosen in its context.

        Given CoNLL-U, it keeps those words and their tags. So it does for a list, which is one sentence: each
        item is a word, or a word and its UD or treebank tag.
        """
        return list(self._tagger.of_any(text))

    def lemmatize(self, word: str, pos: str | None = None) -> str:
        """The likeliest lemma, or the word itself if there is none.

        `pos` is a UD tag, a treebank tag, or WordNet's `n`, `v`, `a`, `s` or `r`. An answer that a limit has
        cut short raises `LimitError`.
        """
        if pos is None:
            return self._engine.lemmas.get(word) or likeliest_lemma(self._engine, word)
        tags = {pos, pos.upper(), *_WORDNET_TAGS.get(pos, ())}
        found = complete(analyses(self._engine, word, None, tags))
        return found[0].lemma if found else word

    def generate(
        self, lemma: str, what: "What" = None, *, guess: bool | None = None, periphrastic: bool = False
    ) -> Answers[str]:
        """The forms of a lemma, preferred first. The list's `guessed` says whether its stem is a guess.

        `what` is a treebank tag, UD features or a feature structure, which may be an analysis's `features` or
        `dag`. Without it, `lemma` is a whole gloss. With `periphrastic`, a lemma that has no such form may
        get a phrase, such as *more beautiful*.
        """
        from morphbear.engine.generating import forms, periphrastic_forms
        from morphbear.engine.requests import request_for

        request = request_for(self._generator, lemma, what)
        found = forms(self._generator, request, guess)
        if periphrastic and not found and not found.cut_short:
            found = periphrastic_forms(self._generator, request, guess)
        return Forms.of(found)

    def explain_generation(self, lemma: str, what: "What" = None) -> "Generation":
        """The forms that `generate` gives, or if there are none, the reasons. It prints as text."""
        from morphbear.engine.requests import request_for
        from morphbear.explaining.why_no_form import generation

        asked = f"{lemma} {what if isinstance(what, str) else repr(what)}" if what else lemma
        return generation(self._generator, request_for(self._generator, lemma, what), asked, None)

    def paradigm(self, lemma: str) -> Answers[Analysis]:
        """Every inflected form of a lemma, as analyses. The `word` of each is the form."""
        from morphbear.engine.generating import forms
        from morphbear.engine.requests import paradigm_of

        return forms(self._generator, paradigm_of(self._generator, lemma))

    def spell(self, lexical: str) -> Answers[str]:
        """The words that a lexical string such as `box+s` may be spelt as, by the spelling rules alone."""
        budget, form = self._generator.begin(lexical), as_written(self._grammar, lexical)
        with within_depth():
            words = self._generator.speller.of_forms([(form, NO_SWITCHES)], budget) if lexical else []
        return Answers(words, budget.cut_short)

    def suggest(self, word: str) -> "Suggestions":
        """Whether a word is `correct`, and if not, the `suggestions` for it, best first.

        A guess or a `Fallback` rule makes no word correct. Where a limit leaves the verdict open, this raises
        `LimitError`.
        """
        return self._suggester.suggestions(word)

    def explain(self, word: str, lexical: str | None = None) -> "Explanation":
        """How a word is made, or its nearest misses and the reason for each. It prints as text.

        `lexical` narrows the question to one underlying form, and then no lexicon is needed.
        """
        from morphbear.explaining.explainer import explanation

        return explanation(self._engine, word, lexical)

    def check(self) -> list[Diagnostic]:
        """The faults that can be found without a word. Each has a `severity` of "error" or "warning"."""
        from morphbear.checking import findings
        from morphbear.explaining.explainer import tracer_for

        with within_depth():
            return findings(self._engine, tracer_for(self._engine).findings())

    def edited(self, drafts: Mapping[str, str] | None = None) -> Self:
        """A new analyser for the files as they are now, which reads again only those that have changed.

        `drafts` gives text to use in place of what a file holds, by its name in `files`.
        """
        return type(self)(
            load(self._grammar.recipe.with_drafts(drafts or {}), self._grammar), self._engine.guess
        )

    @property
    def files(self) -> dict[str, str]:
        """The text of each file of the grammar, by its name."""
        return {source.name: source.text for source in self._grammar.files}

    def __reduce__(self) -> tuple[Any, ...]:
        # The texts travel and not the paths, so the copy is the same grammar on any machine.
        return _restored, (self._grammar.recipe, self._grammar.whole_snapshot(), self._engine.guess)

    def expand(self) -> list[str]:
        """The primitives that the spelling rules expand to, in Bear's notation."""
        return self._grammar.rules.expansion()

    @property
    def _grammar(self) -> Grammar:
        return self._engine.grammar

    @cached_property
    def _generator(self) -> Engine:
        engine = self._engine
        return Engine(for_generation(engine.grammar), engine.guess) if engine.grammar.is_two_way else engine

    @cached_property
    def _tokeniser(self) -> Tokeniser:
        return Tokeniser.of(self._engine)

    @cached_property
    def _model(self) -> "Model | None":
        from morphbear.text.model import Model

        return Model.of(self._grammar.tagger, self._grammar) if self._grammar.tagger else None

    @cached_property
    def _tagger(self) -> "Tagger":
        from morphbear.text.tagger import Tagger

        return Tagger(self._engine, self._tokeniser, self._model)

    @cached_property
    def _suggester(self) -> "Suggester":
        from morphbear.suggesting.suggester import Suggester

        return Suggester(self._engine)

    def _tokens(self, text: str, seldom: bool) -> Iterator[Token]:
        """Each is analysed when it is asked for, so a long text takes no more memory than a short one."""
        spans, again = tee(self._tokeniser.spans(text))
        capitals = telling_capitals(text[start:end] for start, end in again)
        for (start, end), is_telling in zip(spans, capitals, strict=True):
            found = self._or_none(word := text[start:end], seldom=seldom)
            yield Token(word, start, end, capitals_first(word, found) if is_telling else found)

    def _or_none(self, word: str, guess: bool | None = None, seldom: bool = False) -> Answers[Analysis]:
        return analyses_of_each(self._engine, [word], guess, seldom)[0]


def _not_a_string(words: Iterable[str]) -> Iterable[str]:
    if isinstance(words, str):
        raise TypeError("this takes a list of words, and one string would be read as its letters")
    return words


def _restored(recipe: Recipe, snapshot: Snapshot, guess: bool) -> Analyzer:
    # A pickle from an earlier release lacks the settings that have been added since.
    return Analyzer(restore(_filled_in(recipe), snapshot), guess)


def _filled_in(settings: Any) -> Any:
    values = {f.name: getattr(settings, f.name) for f in fields(settings) if hasattr(settings, f.name)}
    return type(settings)(**{name: _filled_in(v) if is_dataclass(v) else v for name, v in values.items()})
