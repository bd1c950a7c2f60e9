"""A spaCy component, which `nlp.add_pipe("morphbear")` finds by its entry point."""

import json
import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from itertools import chain, pairwise
from pathlib import Path
from typing import Any, Self

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.engine.treebank import Given, Word, best_word, candidates, is_other, words_among
from morphbear.errors import GrammarError, Origin
from morphbear.grammar import Recipe, Snapshot
from morphbear.limits import Limits
from morphbear.notations.loading import restore
from morphbear.wordgrammar.readings import UPOS, Reading

try:
    from spacy.language import Language
    from spacy.scorer import Scorer
    from spacy.tokens import Doc, Token
    from spacy.training import Example
except ImportError as error:
    raise ImportError("this needs spaCy; in a clone of morphbear, run: pip install '.[spacy]'") from error

__all__ = ["Morphology", "make_morphology"]

_EXTENSION = "morphbear"
_SAVED = "grammar.json"


class Morphology:
    """Sets each token's lemma and features, in agreement with any tags that an earlier component gave it.

    With `tags`, it chooses each token's reading in context, and sets the tags that are missing too.
    `token._.morphbear` lists all the token's analyses, in the form of the command's JSON. The component is
    saved with the text of its grammar's files.
    """

    _tags = False
    """For a component that an earlier release pickled."""

    def __init__(
        self, analyzer: Analyzer | Callable[[], Analyzer], overwrite: bool, tags: bool = False
    ) -> None:
        self._source = analyzer
        self._overwrite = overwrite
        self._tags = tags
        # With `n_process`, this process only gets the results, and must know the attribute to read them.
        _declare_extension()

    @property
    def _analyzer(self) -> Analyzer:
        if not isinstance(self._source, Analyzer):
            self._source = self._source()
        return self._source

    def __call__(self, doc: Doc) -> Doc:
        _declare_extension()
        analyzer, forms = self._analyzer, [token.text for token in doc]
        in_context = self._in_context(doc) if self._tags else {}
        in_tokens = words_among(analyzer._engine, forms)
        for token, every, in_token in zip(doc, analyzer.analyze_many(forms), in_tokens, strict=True):
            token._.set(_EXTENSION, [analysis.to_json() for analysis in every])
            self._annotate(token, every, in_token, in_context.get(token.i))
        return doc

    def _given(self, token: Any) -> Given:
        given = Given(None, token.pos_ or None, token.tag_ or None)
        return (
            given if self._overwrite else given._replace(lemma=token.lemma_ or None, feats=str(token.morph))
        )

    def _in_context(self, doc: Doc) -> dict[int, Word]:
        """By the number of each token. The sentences are the document's, or if it has none, the tagger's."""
        tagger, tokens = self._analyzer._tagger, [token for token in doc if not token.is_space]
        if doc.has_annotation("SENT_START"):
            sentences = [[token for token in sentence if not token.is_space] for sentence in doc.sents]
        else:
            ends = tagger.sentence_ends([t.text for t in tokens], [(t.idx, t.idx + len(t)) for t in tokens])
            sentences = [tokens[before + 1 : last + 1] for before, last in pairwise([-1, *ends])]
        untagged = (
            tagger.of_words([t.text for t in some], list(map(self._given, some))) for some in sentences
        )
        return {
            token.i: Word(word.form, word.lemma, Reading(upos=word.upos, xpos=word.xpos, feats=word.feats))
            for token, word in zip(tokens, chain.from_iterable(tagger.tagged(untagged)), strict=True)
        }

    def _annotate(
        self, token: Any, every: Answers[Analysis], in_token: list[Word], chosen: Word | None
    ) -> None:
        given, fitting = self._given(token), every
        if chosen is None:
            fitting = within_limits(lambda: candidates(self._analyzer._engine, token.text, given))
            chosen = best_word(token.text, in_token, fitting, given)
        elif chosen.reading:
            token.pos_ = chosen.reading["upos"] if chosen.reading["upos"] in UPOS.split() else token.pos_
            token.tag_ = chosen.reading["xpos"]
        if cut_short := every.cut_short or fitting.cut_short:
            warnings.warn(f'the answer for "{token.text[:40]}" is cut short: {cut_short}', stacklevel=1)
        lemma = chosen.lemma if chosen else fitting[0].lemma if fitting else "" if cut_short else token.text
        if not token.lemma or (self._overwrite and lemma and not _only_repeats(token.text, lemma, fitting)):
            token.lemma_ = lemma
        if chosen and chosen.reading and (self._overwrite or not token.has_morph()):
            token.set_morph(chosen.reading["feats"])

    def score(self, examples: Iterable[Example], **_: Any) -> dict[str, Any]:
        """The figures that spaCy's lemmatizer, morphologizer and tagger give, for `nlp.evaluate`."""

        def key(token: Token, name: str) -> Any:
            return getattr(token, name).key

        every, scores = list(examples), dict[str, Any]()
        for name in ("lemma", "pos", "tag") if self._tags else ("lemma",):
            scores |= Scorer.score_token_attr(every, name)
        scores |= Scorer.score_token_attr(every, "morph", getter=key)
        return scores | Scorer.score_token_attr_per_feat(every, "morph", getter=key)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Saved as JSON rather than a pickle, so that loading someone's pipeline cannot run their code."""
        grammar = self._analyzer._grammar
        snapshot = grammar.whole_snapshot() if self._tags else grammar.snapshot
        saved = {
            "recipe": asdict(grammar.recipe),
            "located": list(snapshot.located.items()),
            "texts": snapshot.texts,
            "guess": self._analyzer._engine.guess,
        }
        return json.dumps(saved).encode()

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Self:
        try:
            saved = json.loads(data)
            fields = saved["recipe"]
            recipe = Recipe(
                **fields | {"names": tuple(fields["names"]), "limits": Limits(**fields["limits"])}
            )
            snapshot = Snapshot({tuple(key): path for key, path in saved["located"]}, saved["texts"])
            guess = saved["guess"]
        except (ValueError, LookupError, TypeError) as error:
            raise GrammarError(Origin(_SAVED), f"this is not a saved grammar: {error}") from None
        self._source = Analyzer(restore(recipe, snapshot), guess)
        return self

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        Path(path).mkdir(parents=True, exist_ok=True)
        Path(path, _SAVED).write_bytes(self.to_bytes())

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> Self:
        """A pipeline from an earlier release has no saved grammar, and loads the files that it names."""
        saved = Path(path, _SAVED)
        return self.from_bytes(saved.read_bytes()) if saved.exists() else self


def _declare_extension() -> None:
    if not Token.has_extension(_EXTENSION):
        Token.set_extension(_EXTENSION, default=None)


def _only_repeats(form: str, lemma: str, found: list[Analysis]) -> bool:
    """Whether the grammar does not know the word, and its lemma is merely the word itself."""
    is_unknown = all(analysis.guessed or is_other(analysis) for analysis in found)
    return is_unknown and lemma.casefold() == form.casefold()


@Language.factory(
    "morphbear",
    assigns=["token.lemma", "token.morph"],
    default_config={"grammar": [], "guess": True, "overwrite": True, "tags": False},
)
def make_morphology(
    nlp: Language, name: str, grammar: list[str], guess: bool, overwrite: bool, tags: bool = False
) -> Morphology:
    """Build the component, loading the grammar at once unless the pipeline is being restored.

    spaCy builds a saved component before it calls `from_disk`, and the original files may be gone by then. So
    if `meta` shows that this grammar was saved, loading is put off until it is needed.
    """
    load = partial(Analyzer.load, *grammar, guess=guess)
    saved = nlp.meta.setdefault(_EXTENSION, {})
    component = Morphology(load if saved.get(name) == grammar else load(), overwrite, tags)
    saved[name] = list(grammar)
    return component
