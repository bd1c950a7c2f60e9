"""One grammar in two versions: as it is saved on disk, and with an editor's unsaved texts (its *drafts*)."""

import errno
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from secrets import token_hex
from threading import Event, Lock
from typing import TypeVar

from morphbear.analyzer import Analyzer
from morphbear.errors import GrammarError, MorphbearError
from morphbear.grammar import Grammar, Recipe
from morphbear.notations.files import is_bundled
from morphbear.notations.loading import load
from morphbear.parser.pairing import lend_sentences, lend_words
from morphbear.support.saving import stamp
from morphbear.web.files import AllowedFiles

T = TypeVar("T")

_REVISIONS_KEPT = 6
_FOREIGN = "the workbench opens only grammar files in the grammar's folder, and those that it started with"


class GoneError(MorphbearError):
    """The revision has been dropped to make room for newer ones."""


def until_abandoned(items: Iterable[T], abandoned: Event) -> Iterator[T]:
    """Iterate, but raise an error once the work is abandoned, so that partial results never look complete."""
    for item in items:
        if abandoned.is_set():
            raise MorphbearError("the work was abandoned")
        yield item


@dataclass(frozen=True)
class Revision:
    """The grammar with one set of drafts.

    The page refers to it by `key`, so it sends the drafts only once.
    """

    key: str
    analyzer: Analyzer
    drafts: Mapping[str, str]
    """The unsaved texts, by each file's real path."""


class _GuardedDrafts(Mapping[str, str]):
    """Drafts that also control which files a loader may open.

    A loader looks for a draft before it opens any file. For a file that is not allowed, this claims to have
    one and then raises an error. The names of the other files are recorded in `passed`.
    """

    def __init__(self, drafts: Mapping[str, str], allows: Callable[[str], bool]) -> None:
        self._drafts = drafts
        self._allows = allows
        self.passed: dict[str, None] = {}

    def __contains__(self, name: object) -> bool:
        if not self._allows(str(name)):
            return True
        self.passed[str(name)] = None
        return os.path.realpath(str(name)) in self._drafts

    def __getitem__(self, name: str) -> str:
        if not self._allows(name):
            raise PermissionError(errno.EACCES, _FOREIGN)
        return self._drafts[os.path.realpath(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._drafts)

    def __len__(self) -> int:
        return len(self._drafts)


class Workspace:
    def __init__(self, recipe: Recipe, guess: bool = True, confined: bool = True) -> None:
        """If `confined`, as for a web page, edits cannot bring in files from outside the grammar's folder."""
        self.files = AllowedFiles(recipe.names, recipe.encoding)
        self._may_join: Callable[[str], bool] = self.files.may_join if confined else lambda name: True
        self._confined = confined
        self._recipe = recipe
        self._guess = guess
        self._latest: Grammar | None = None
        self._words: Grammar | None = None
        """The morphology that a sentence grammar names."""
        self._sentences: Grammar | None = None
        """The sentence grammar that a morphology names, if it is the writer's own."""
        self._bundled_sentences: dict[str, Grammar] = {}
        self._loading_bundled = Lock()
        self._for_suggestions: Grammar | None = None
        self._revisions: dict[str, Revision] = {}
        self._saved: tuple[Analyzer, dict[str, tuple[int, ...]]] | None = None
        self._loading = Lock()
        # The first load is not confined, since the user chose these files by running the command.
        with suppress(GrammarError):
            self._load({}, lambda name: True)
        self.files.tests()
        if not self.files.opened:
            self.saved()

    def _load(self, drafts: Mapping[str, str], allows: Callable[[str], bool]) -> Analyzer:
        guarded = _GuardedDrafts(drafts, allows)
        with self._loading:
            try:
                grammar = load(replace(self._recipe, drafts=guarded), self._latest)
                words = replace(self._recipe, names=tuple(grammar.word_sources), drafts=guarded)
                self._words = morphology = load(words, self._words) if words.names else None
                name = str(grammar.sentences.get("grammar", "")) if self._confined and not morphology else ""
                is_own = name and not is_bundled(name)
                self._sentences = sentences = (
                    load(self._for_sentences(name, guarded), self._sentences) if is_own else None
                )
            except GrammarError:
                self.files.note_opened(guarded.passed, complete=False)
                raise
            grammar.recipe = self._recipe.with_drafts(
                {n: guarded[n] for n in [*guarded.passed] if n in guarded}
            )
            self._latest = grammar
            loaded = [part for part in (grammar, morphology, sentences) if part]
            self.files.note_opened([source.name for part in loaded for source in part.files], complete=True)
            encodings = {name: encoding for part in loaded for name, encoding in part.encodings.items()}
            self.files.note_encodings(encodings, grammar.encoding)
        analyzer = Analyzer(grammar, self._guess)
        if morphology:
            lend_words(analyzer, Analyzer(morphology, self._guess))
        if name:
            lend_sentences(analyzer, lambda: sentences or self._bundled(name))
        return analyzer

    def _for_sentences(self, name: str, drafts: Mapping[str, str]) -> Recipe:
        return Recipe((name,), self._recipe.limits, own_words=False, drafts=drafts, parsing=True)

    def _bundled(self, name: str) -> Grammar:
        """A bundled sentence grammar cannot be edited, so it is read once, when a sentence first needs it."""
        with self._loading_bundled:
            if name not in self._bundled_sentences:
                self._bundled_sentences[name] = load(self._for_sentences(name, {}))
            return self._bundled_sentences[name]

    def for_suggestions(self, grammar: Grammar) -> Grammar:
        """A grammar with its files for checking spelling. What those include is confined like the rest."""
        if not grammar.suggesting.files:
            return grammar
        drafts = {os.path.realpath(name): text for name, text in grammar.recipe.drafts.items()}
        settings = {**grammar.recipe.settings, "suggesting": True}
        recipe = replace(grammar.recipe, drafts=_GuardedDrafts(drafts, self._may_join), settings=settings)
        self._for_suggestions = loaded = load(recipe, self._for_suggestions or grammar)
        return loaded

    def saved(self) -> Analyzer:
        """The grammar as it is on disk now."""
        known = self._saved
        before = {name: stamp(name) for name in known[1]} if known else {}
        if known and before == known[1]:
            return known[0]
        analyzer = self._load({}, self._may_join)
        self._saved = analyzer, {name: before.get(name) or stamp(name) for name in self.files.opened}
        return analyzer

    def stamps(self) -> dict[str, tuple[int, ...]]:
        """A value that changes whenever one of the grammar's files or tests is saved."""
        return {name: stamp(name) for name in (*self.files.opened, *self.files.tests())}

    def revise(self, drafts: Mapping[str, str]) -> Revision:
        for name in drafts:
            self.files.require(name)
        drafts = {os.path.realpath(name): text for name, text in drafts.items()}
        revision = Revision(token_hex(8), self._load(drafts, self._may_join), drafts)
        with self._loading:
            self._revisions = dict([*self._revisions.items(), (revision.key, revision)][-_REVISIONS_KEPT:])
        return revision

    def revision(self, key: str) -> Revision:
        revision = self._revisions.get(key)
        if revision is None:
            raise GoneError("this revision of the grammar is no longer kept")
        return revision
