"""A loaded grammar: all that its files say, lowered to the engine's structures."""

from collections.abc import Callable, Container, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from morphbear.errors import Diagnostic, Origin
from morphbear.features import Dag
from morphbear.lexicon.entries import END, START, Entry
from morphbear.lexicon.letter_trees import Trees
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.network import Network
from morphbear.limits import Limits
from morphbear.orthography.pairs import NULL, Alphabet
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import EDGE
from morphbear.support.accents import Accents, Composed
from morphbear.support.letters import Letters
from morphbear.support.source import Loader, Name, Source
from morphbear.support.symbols import Splitter
from morphbear.wordgrammar.adjacency import continuations
from morphbear.wordgrammar.lemmas import states_lemma
from morphbear.wordgrammar.rules import PatrGrammar

if TYPE_CHECKING:
    from morphbear.lexicon.cut_weights import CutWeights
    from morphbear.orthography.confusions import Confusions


class BackOffLevel(NamedTuple):
    """One attempt at a word."""

    fallback_level: int = 0
    """The rules of this level and below are used."""
    guessing: bool = False


class SentenceSettings(NamedTuple):
    """How the words of a morphology are read in a sentence: the `sentences` table of a `grammar.toml`."""

    grammar: str = ""
    """The sentence grammar that goes with the morphology."""
    ends: str = ".?!"
    """The marks that are taken off a sentence's last word, even if the two together are a word."""
    lost_capital: float = 6.0
    """The weight that is added for reading a capital in mid-sentence as a small letter."""
    unusual: float = 0.5
    seldom: float = 4.0
    """A reading is unusual, or seldom met, if it is this much heavier than the word's likeliest."""


class SuggestSettings(NamedTuple):
    """Which words a spelling checker accepts: the `suggest` table of a `grammar.toml`."""

    files: Sequence[str] = ()
    """Those that are part of the grammar only when it checks spelling."""
    fallback: int = 0
    """How many groups of `Fallback` rules make correct words."""
    error_tags: Sequence[str] = ("+Err/", "+Guess", "<err_")
    """An analysis with one of these in its gloss vouches for nothing."""
    capitals: bool = True
    """May a word gain a first capital, or be all in capitals?"""


@dataclass(frozen=True)
class Recipe:
    """What a caller asked to load."""

    names: tuple[str, ...]
    limits: Limits = field(default_factory=Limits)
    encoding: str | None = None
    resolve: bool = False
    own_words: bool = True
    """May the `Word` entries of a grammar file stand in for a missing lexicon?"""
    drafts: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)
    """Those of `grammar.toml` that the caller overrules."""
    parsing: bool = False
    """Are the PATR rules for sentences? Then they may stand beside a lexicon that makes its words whole."""

    def with_drafts(self, drafts: Mapping[str, str]) -> "Recipe":
        return replace(self, drafts=dict(drafts))


@dataclass(frozen=True, repr=False)
class Snapshot:
    """All that loading took from the disk: the file that each name led to, and each file's text."""

    located: dict[tuple[str, str], str]
    texts: dict[str, str]


class NamedFile(NamedTuple):
    """A file that only tagging needs, and that is not opened before then."""

    name: str
    path: str
    """Its absolute path, since the working directory may change in the meantime."""
    origin: Origin
    text: str | None
    """Its text, if that came with a snapshot or a draft."""

    def read(self, grammar: "Grammar") -> Source:
        text = (
            Loader(grammar.limits).open(Path(self.path), self.origin).text if self.text is None else self.text
        )
        return Source(self.name, text)


@dataclass(eq=False, repr=False)
class Grammar:
    """The spelling rules, the lexicon and the word grammar, with the settings of any `grammar.toml`."""

    recipe: Recipe
    rules: RuleSet
    alphabet: Alphabet
    lexicon: Lexicon | None
    patr: PatrGrammar
    structure: Callable[[Source], Dag]
    """Reads a feature structure, in which the grammar's templates may be named."""
    limits: Limits
    warnings: list[Diagnostic]
    refuse_undeclared: Callable[[Dag, Source], None] | None = None
    """If there are declarations, raises an error for a structure, written so, that breaks them."""
    fold_case: bool = False
    small_letters: Mapping[str, str] | None = None
    keep_case: str = ""
    phrases: bool = True
    guess_names: bool = True
    """This and the four before it are the settings of `grammar.toml` that have their names."""
    is_two_way: bool = False
    """Are some lines or steps only for analysis, or only for generation?"""
    read_as: Mapping[int, str] = field(default_factory=dict)
    """Characters of the input, and what to read each as, for `str.translate`."""
    accents: Accents = field(default_factory=Composed)
    """Composes or decomposes the accents of the input as the grammar's files do."""
    conditions: Mapping[str, Dag] = field(default_factory=dict)
    """For each spelling rule that depends on a word's features, the features that switch it on."""
    hidden: Sequence[str] = ()
    """Lexical symbols that only steer the rules, and are left out of an analysis."""
    files: Sequence[Source] = ()
    encoding: str | None = None
    """That of its test files, if they are not Unicode."""
    encodings: Mapping[str, str] = field(default_factory=dict)
    """The encoding that a `grammar.toml` names, by each file that it leads to."""
    unused: Mapping[tuple[str, str], Origin] = field(default_factory=dict)
    """The sets, definitions and templates that nothing names."""
    names: list[Name] = field(default_factory=list)
    """All that the readers found defined."""
    snapshot: Snapshot = field(default_factory=lambda: Snapshot({}, {}))
    parts: dict[tuple[Hashable, ...], Any] = field(default_factory=dict)
    """What each reader made, by what it was made from, for a later load to use again."""
    cache_keys: Sequence[tuple[RuleSet | PatrGrammar, str]] = ()
    """The rules and the word grammar as they were loaded, each with its key in the cache on disk."""
    word_sources: Sequence[str] = ()
    """For a sentence grammar, the morphology that its `grammar.toml` names."""
    sentences: Mapping[str, Any] = field(default_factory=dict)
    """Those of the `SentenceSettings` that it states."""
    tagger: NamedFile | None = None
    constraint_grammar: NamedFile | None = None
    suggesting: SuggestSettings = field(default_factory=SuggestSettings)
    confusions: "Confusions | None" = None
    cuts: "CutWeights | None" = None
    affixes: list[Entry] | None = None
    """In a lexicon that marks no inflections, the entries that generation has found to be affixes."""
    _networks: dict[Hashable, Network] = field(default_factory=dict)
    _continuations: dict[int, dict[str, Sequence[str]]] = field(default_factory=dict)

    @cached_property
    def words(self) -> Lexicon:
        """The lexicon, or an empty one."""
        return self.lexicon or Lexicon()

    @cached_property
    def letters(self) -> Letters:
        return Letters(self.files, self.small_letters, self.keep_case)

    @cached_property
    def changes_ascii(self) -> bool:
        """Is any ASCII character of the input read as another?"""
        return any(code < 128 for code in self.read_as)

    def whole_snapshot(self) -> Snapshot:
        """With the tagging model too, for a copy that is to need no disk."""
        if self.tagger is None or (self.tagger.text is None and not Path(self.tagger.path).is_file()):
            return self.snapshot
        texts = {**self.snapshot.texts, self.tagger.name: self.tagger.read(self).text}
        return Snapshot(self.snapshot.located, texts)

    def ungrown(self) -> "Grammar":
        """The same grammar without the letter trees, which a long stream of words would grow in full."""
        return replace(self, _networks={})

    @cached_property
    def trees(self) -> Trees:
        return Trees([*(lexical for lexical, _ in self.alphabet.lexicals(NULL)), *self._unspelt])

    @property
    def _unspelt(self) -> list[str]:
        """The symbols that spell nothing even where there are no rules."""
        return [*self.words.flags, EDGE]

    @cached_property
    def split_word(self) -> Splitter:
        """A word is cut only into symbols that some word of the grammar can have."""
        in_forms = self.words.long_symbols
        if in_forms is None:
            return self.alphabet.split_surface
        spelt = (
            pair.surface for pair in self.alphabet.pairs if len(pair.lexical) < 2 or pair.lexical in in_forms
        )
        return Splitter([*spelt, *(symbol for symbol in in_forms if symbol not in self.alphabet)])

    @cached_property
    def back_off_levels(self) -> list[BackOffLevel]:
        """The attempts at a word in order. The first that gives an analysis is the last."""
        guesses = (
            [BackOffLevel(guessing=True)] if any(section.guessed for section in self.words.sections) else []
        )
        return [BackOffLevel(fallback_level) for fallback_level in range(self.patr.fallback_levels)] + guesses

    @cached_property
    def mentioned(self) -> frozenset[str]:
        return frozenset(self.patr.atoms()).union(*(features.atoms for features in self.words.features))

    def continuations(self, fallback_level: int) -> Mapping[str, Sequence[str]]:
        if self.words.continuations is not None:
            return self.words.continuations
        if fallback_level not in self._continuations:
            categories = dict.fromkeys(section.name for section in self.words.sections)
            self._continuations[fallback_level] = continuations(self.patr, categories, fallback_level)
        return self._continuations[fallback_level]

    def network(self, back_off: BackOffLevel, merged: bool = True) -> Network:
        if (back_off, merged) not in self._networks:
            self._networks[back_off, merged] = Network(
                self.words,
                self.trees,
                self.continuations(back_off.fallback_level),
                guessing=back_off.guessing,
                inserts_outside=self.rules.inserts_outside,
                merged=merged,
            )
        return self._networks[back_off, merged]

    @cached_property
    def form_network(self) -> Network:
        """For looking up a lexical string, with any morpheme allowed after any other."""
        names = [*dict.fromkeys(section.name for section in self.words.sections), END]
        return Network(
            self.words, self.trees, self.words.continuations or dict.fromkeys([START, *names], names)
        )

    @cached_property
    def guessing_form_network(self) -> Network:
        """For looking up a lexical string with guesses. One fits almost anywhere, so order counts here."""
        return Network(self.words, self.trees, self.continuations(0), guessing=True)

    @cached_property
    def gloss_network(self) -> Network:
        return Network(self.words, Trees(self._unspelt, "glosses"), self.continuations(0))

    @cached_property
    def _lemma_trees(self) -> Trees:
        return Trees(self.trees.deletable, "lemma_forms")

    def lemma_network(self, back_off: BackOffLevel, spelt: bool = True) -> Network:
        """For looking up a lemma, which has a word's morphemes but for the inflections."""
        if ("lemma", back_off, spelt) not in self._networks:
            follow, words = self.continuations(back_off.fallback_level), self.words
            inflected = {entry.section for entry in words.with_lemma("")}
            past = {name: _reached(follow, name, inflected) for name in follow}
            if any(map(states_lemma, self.patr.rules)):
                past = {name: _reached(follow, name, follow) for name in follow}
            lexicon = words if spelt else replace(words, boundary="")
            self._networks["lemma", back_off, spelt] = Network(
                lexicon, self._lemma_trees, past, guessing=back_off.guessing
            )
        return self._networks["lemma", back_off, spelt]

    @cached_property
    def leads(self) -> dict[str, list[str]]:
        """For each section, the continuations of the entries that are there only to lead on."""
        found: dict[str, list[str]] = {}
        for section in self.words.sections if self.words.continuations else ():
            for entry in self.trees.find(section, ""):
                if entry.features is None and not entry.gloss:
                    found.setdefault(section.name, []).append(entry.continuation)
        return found


def _reached(follow: Mapping[str, Sequence[str]], name: str, passable: Container[str]) -> list[str]:
    """What may follow a name, at once or by way of some that are `passable`."""
    names = list(dict.fromkeys(follow.get(name, ())))
    for reached in names:
        names += (
            [more for more in follow.get(reached, ()) if more not in names] if reached in passable else []
        )
    return names
