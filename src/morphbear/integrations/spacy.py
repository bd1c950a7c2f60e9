"""A spaCy component, which `nlp.add_pipe("morphbear")` finds by its entry point."""

import json
import os
import warnings
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, Self

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.engine.treebank import Given, best, candidates, is_other
from morphbear.errors import GrammarError, Origin
from morphbear.grammar import Recipe, Snapshot
from morphbear.limits import Limits
from morphbear.notations.loading import restore

try:
    from spacy.language import Language
    from spacy.tokens import Doc, Token
except ImportError as error:
    raise ImportError("this needs spaCy; in a clone of morphbear, run: pip install '.[spacy]'") from error

__all__ = ["Morphology", "make_morphology"]

_EXTENSION = "morphbear"
_SAVED = "grammar.json"


class Morphology:
    """Sets each token's lemma and features, in agreement with any tags that an earlier component gave it.

    `token._.morphbear` lists all the token's analyses, in the form of the command's JSON. The component is
    saved with the text of its grammar's files.
    """

    def __init__(self, analyzer: Analyzer | Callable[[], Analyzer], overwrite: bool) -> None:
        self._source = analyzer
        self._overwrite = overwrite

    @property
    def _analyzer(self) -> Analyzer:
        if not isinstance(self._source, Analyzer):
            self._source = self._source()
        return self._source

    def __call__(self, doc: Doc) -> Doc:
        if not Token.has_extension(_EXTENSION):
            Token.set_extension(_EXTENSION, default=None)
        for token, every in zip(doc, self._analyzer.analyze_many([t.text for t in doc]), strict=True):
            self._annotate(token, every)
        return doc

    def _annotate(self, token: Any, every: Answers[Analysis]) -> None:
        given = Given(None, token.pos_ or None, token.tag_ or None)
        if not self._overwrite:
            given = given._replace(lemma=token.lemma_ or None, feats=str(token.morph))
        fitting = within_limits(lambda: candidates(self._analyzer._engine, token.text, given))
        if cut_short := every.cut_short or fitting.cut_short:
            warnings.warn(f'the answer for "{token.text[:40]}" is cut short: {cut_short}', stacklevel=1)
        token._.set(_EXTENSION, [analysis.to_json() for analysis in every])
        chosen = best(fitting, given)
        analysis = chosen[0] if chosen else next(iter(fitting), None)
        if analysis and (not token.lemma or (self._overwrite and not _only_repeats(analysis))):
            token.lemma_ = analysis.lemma
        elif not token.lemma and not cut_short:
            token.lemma_ = token.text
        if chosen and (self._overwrite or not token.has_morph()):
            token.set_morph(chosen[1]["feats"])

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Saved as JSON rather than a pickle, so that loading someone's pipeline cannot run their code."""
        grammar = self._analyzer._grammar
        saved = {
            "recipe": asdict(grammar.recipe),
            "located": list(grammar.snapshot.located.items()),
            "texts": grammar.snapshot.texts,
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


def _only_repeats(analysis: Analysis) -> bool:
    """Whether the grammar does not know the word, and its lemma is merely the word itself."""
    is_unknown = analysis.guessed or is_other(analysis)
    return is_unknown and analysis.lemma.casefold() == analysis.word.casefold()


@Language.factory(
    "morphbear",
    assigns=["token.lemma", "token.morph"],
    default_config={"grammar": [], "guess": True, "overwrite": True},
)
def make_morphology(nlp: Language, name: str, grammar: list[str], guess: bool, overwrite: bool) -> Morphology:
    """Build the component, loading the grammar at once unless the pipeline is being restored.

    spaCy builds a saved component before it calls `from_disk`, and the original files may be gone by then. So
    if `meta` shows that this grammar was saved, loading is put off until it is needed.
    """
    load = partial(Analyzer.load, *grammar, guess=guess)
    saved = nlp.meta.setdefault(_EXTENSION, {})
    component = Morphology(load if saved.get(name) == grammar else load(), overwrite)
    saved[name] = list(grammar)
    return component
