"""Reading all the files of a grammar, each with the reader for its notation.

A reader is imported only when a file needs it, so that start-up pays for no other.
"""

import os
from collections.abc import Callable, Hashable
from dataclasses import astuple, dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast

from morphbear.accents import warn_of_mixture
from morphbear.caching import WORTH_CACHING, notebook
from morphbear.errors import GrammarError
from morphbear.features import Dag
from morphbear.grammar import Grammar, Recipe, Snapshot
from morphbear.lexicon.entries import Lexicon
from morphbear.notations.files import DEFAULT_LANGUAGE, RULE_KINDS, GrammarFiles, is_verbatim
from morphbear.orthography.pairs import BOUNDARY, NULL, Alphabet
from morphbear.orthography.ruleset import RuleSet
from morphbear.source import Loader, Source
from morphbear.wordgrammar.rules import PatrGrammar

if TYPE_CHECKING:
    from morphbear.notations.kimmo_rules import Signs
    from morphbear.notations.patr import PatrReader

T = TypeVar("T")

_NATIVE = ("lexicon", "paradigms", "classes")
_LEXICON_KINDS = (_NATIVE, ("lexc",), ("lex",), ("crs",))
"""The notations within one group can make one lexicon together."""


def load(recipe: Recipe, earlier: Grammar | None = None) -> Grammar:
    """What `earlier` made of the files that have not changed is used again."""
    loader = Loader(recipe.limits, recipe.encoding, recipe.resolve, recipe.drafts)
    loading = _Loading(recipe, loader, earlier)
    if earlier or sum(len(source.text) for source in loader.opened.values()) < WORTH_CACHING:
        return loading.grammar()
    with notebook("\n".join(map(os.path.abspath, loader.opened))):
        return loading.grammar()


def restore(recipe: Recipe, snapshot: Snapshot) -> Grammar:
    """Load a grammar again without the disk."""
    loader = Loader(recipe.limits, recipe.encoding, recipe.resolve, snapshot.texts, dict(snapshot.located))
    return _Loading(recipe, loader, None).grammar()


@dataclass(frozen=True)
class _Part:
    """What one reader made, and all else that it did: the files that it included, and what it noted."""

    result: Any
    notes: Loader


class _Loading:
    def __init__(self, recipe: Recipe, loader: Loader, earlier: Grammar | None) -> None:
        self._recipe = recipe
        self._loader = loader
        self._earlier = earlier
        self._parts: dict[Hashable, _Part] = {}
        self._files = GrammarFiles(loader)
        self._files.add(recipe.names or [DEFAULT_LANGUAGE])
        loader.resolve |= any(manifest.resolve for manifest in self._files.manifests)

    def _part(self, key: Hashable, read: Callable[[Loader], T]) -> T:
        """`key` holds all that the result depends on, but for the files that the reader includes."""
        loader = self._loader
        part: _Part | None = self._earlier.parts.get(key) if self._earlier else None
        if part is None or not all(map(self._is_unchanged, part.notes.opened.values())):
            notes = Loader(loader.limits, loader.encoding, loader.resolve, loader.drafts, loader.located)
            part = _Part(read(notes), notes)
        self._parts[key] = part
        return cast(T, part.result)

    def _is_unchanged(self, source: Source) -> bool:
        try:
            return replace(self._loader, opened={}, warnings=[]).open(Path(source.name)) == source
        except GrammarError:
            return False

    def grammar(self) -> Grammar:
        files = self._files
        rules = self._rules()
        alphabet = rules.alphabet()
        patr = self._patr.grammar if files["patr"] else PatrGrammar()
        lexicon = self._lexicon(rules, alphabet)
        grammar = Grammar(
            self._recipe, rules, alphabet, lexicon, patr, self._structure, self._loader.limits, []
        )
        grammar.fold_case = any(files[kind] for kind in (*_NATIVE, "crs"))
        grammar.conditions = {name: self._structure(text) for name, text in rules.conditions.items()}
        for manifest in files.manifests:
            grammar.word_sources = [
                *grammar.word_sources,
                *(str(files.locate(name, manifest)) for name in manifest.words),
            ]
            grammar.hidden = [*grammar.hidden, *manifest.hidden]
            grammar.read_as = {**grammar.read_as, **manifest.read_as}
            if manifest.fold_case is not None:
                grammar.fold_case = manifest.fold_case
        earlier = self._earlier
        if earlier and earlier.lexicon is lexicon and earlier.trees.silent == grammar.trees.silent:
            grammar.trees = earlier.trees
        self._record(grammar)
        return grammar

    def _record(self, grammar: Grammar) -> None:
        notes = [self._loader, *(part.notes for part in self._parts.values())]
        used = set().union(*(own.used for own in notes))
        grammar.parts = dict(self._parts)
        grammar.files = list({name: source for own in notes for name, source in own.opened.items()}.values())
        warn_of_mixture([source for source in grammar.files if is_verbatim(source.name)], self._loader)
        grammar.warnings = [warning for own in notes for warning in own.warnings]
        grammar.unused = {
            key: origin for own in notes for key, origin in own.defined.items() if key not in used
        }
        located = {key: path for own in notes for key, path in own.located.items()}
        grammar.snapshot = Snapshot(located, {source.name: source.text for source in grammar.files})
        # `structure` keeps this object alive, and it must not keep every earlier grammar alive in turn.
        self._earlier = None

    @cached_property
    def _patr(self) -> "PatrReader":
        from morphbear.notations.patr import PatrReader

        sources, comment = self._files["patr"], self._signs.comment if self._files["tables"] else None
        return self._part(("patr", *sources, comment), lambda loader: PatrReader(sources, loader, comment))

    @cached_property
    def _signs(self) -> "Signs":
        from morphbear.notations.kimmo_rules import Signs

        return Signs()

    def _structure(self, source: Source) -> Dag:
        return self._patr.structure(source)

    def _rules(self) -> RuleSet:
        *earlier, last = [[level] for level in self._files.levels] or [[]]
        levels = [self._level(files, BOUNDARY) for files in earlier] + [
            self._level([*last, self._files], NULL)
        ]
        return RuleSet.cascade(levels) if levels[-1].pairs or self._files["lexc"] else RuleSet.of_defaults()

    def _level(self, every: list[GrammarFiles], boundary: str) -> RuleSet:
        rules = RuleSet()
        for kind in RULE_KINDS:
            for source in (source for files in every for source in files[kind]):
                read = partial(self._rule_file, kind, source, boundary)
                # A table file declares signs for the other readers as it is read, so it is always read.
                rules.extend(
                    read(self._loader)
                    if kind == "tables"
                    else self._part((source, boundary, self._loader.resolve), read)
                )
        return rules

    def _rule_file(self, kind: str, source: Source, boundary: str, loader: Loader) -> RuleSet:
        if kind == "rules":
            from morphbear.notations.rules import read_rules

            return read_rules(source, loader, boundary)
        if kind == "sl":
            from morphbear.notations.sl import read_sl

            return read_sl(source, loader, boundary)
        if kind == "twolc":
            from morphbear.notations.twolc import read_twolc

            return read_twolc(source, loader)
        from morphbear.notations.kimmo_rules import read_kimmo_rules

        return read_kimmo_rules(source, self._signs, loader)

    def _lexicon(self, rules: RuleSet, alphabet: Alphabet) -> Lexicon | None:
        files = self._files
        kinds = [
            present[0] for group in _LEXICON_KINDS if (present := [kind for kind in group if files[kind]])
        ]
        if len(kinds) > 1:
            cause = f"this cannot be one lexicon with {files[kinds[0]][0].name}, which is in another notation"
            raise GrammarError(files[kinds[1]][0].at(1), cause)
        if files["patr"] and (files["lexc"] or files["crs"]):
            raise GrammarError(
                files["patr"][0].at(1), f"the entries of {files[kinds[0]][0].name} are not for a word grammar"
            )
        if files["patr"] and self._patr.words:
            if not kinds and self._recipe.own_words:
                return self._word_list([], self._loader)
            describer, first = self._patr.words[0]
            origin = describer.error(first, "").origin
            self._loader.warn(
                origin, 'the words come from elsewhere, so the "Word" entries in this file are not used'
            )
        if files["lexc"]:
            from morphbear.notations.lexc import read_lexc

            return self._part(("lexc", *files["lexc"]), partial(read_lexc, files["lexc"]))
        if files["crs"]:
            from morphbear.notations.crs import read_crs

            return read_crs(files["crs"], self._loader)
        if not kinds:
            return None
        sources = [source for kind in (*_NATIVE, "lex") for source in files[kind]]
        needs = (
            frozenset(rules.rule_names()),
            alphabet.split_lexical.long,
            self._patr if files["patr"] else None,
        )
        if files["lex"]:
            symbols = frozenset(pair.lexical for pair in alphabet.pairs)
            return self._part((*sources, *needs, symbols, astuple(self._signs)), partial(self._lex, alphabet))
        return self._part((*sources, *needs), partial(self._native, rules, alphabet))

    def _native(self, rules: RuleSet, alphabet: Alphabet, loader: Loader) -> Lexicon:
        from morphbear.notations.lexicon import read_lexicons
        from morphbear.notations.words import add_words

        files, patr = self._files, self._patr
        lexicon = read_lexicons(files["lexicon"], patr, rules.rule_names(), alphabet.split_lexical, loader)
        if files["paradigms"]:
            from morphbear.notations.paradigms import read_paradigms

            add_words(
                lexicon, read_paradigms(files["paradigms"], loader), patr.grammar, alphabet.split_lexical
            )
        if files["classes"]:
            from morphbear.notations.classes import read_classes

            add_words(
                lexicon, read_classes(files["classes"], patr, loader), patr.grammar, alphabet.split_lexical
            )
        return lexicon

    def _lex(self, alphabet: Alphabet, loader: Loader) -> Lexicon:
        from morphbear.notations.kimmo_lexicon import read_kimmo_lexicon
        from morphbear.notations.patr_lexicon import is_patr_lexicon

        sources = self._files["lex"]
        if all(map(is_patr_lexicon, sources)):
            return self._word_list(sources, loader)
        return read_kimmo_lexicon(
            sources, self._signs, alphabet, self._patr if self._files["patr"] else None, loader
        )

    def _word_list(self, sources: list[Source], loader: Loader) -> Lexicon:
        from morphbear.notations.patr_lexicon import read_patr_lexicon

        return read_patr_lexicon(sources, self._patr, loader)
