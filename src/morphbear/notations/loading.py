"""Reading all the files of a grammar, each with the reader for its notation, and assembling the `Grammar`.

Loading is incremental. Each reader's result is kept with the questions that it asked about the rest of the
grammar (see `readers.Reading`). After an edit, a reader runs again only if its files or those answers
changed.
"""

import os
from collections import deque
from collections.abc import Hashable
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property, reduce
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.features import Dag
from morphbear.grammar import Grammar, Recipe, Snapshot
from morphbear.lexicon.lexicon import Lexicon
from morphbear.limits import Budget
from morphbear.notations.cache_keys import cache_keys, is_large
from morphbear.notations.chain import ANALYSIS, GENERATION
from morphbear.notations.files import DEFAULT_LANGUAGE, GrammarFiles, is_bundled, is_verbatim
from morphbear.notations.glossings import WithoutWordRules
from morphbear.notations.manifest import Manifest
from morphbear.notations.mistaken import naming_the_format
from morphbear.notations.readers import NOTATIONS, Gives, Reading, Settings, notation_of
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.pairs import BOUNDARY, NULL, Alphabet
from morphbear.orthography.primitives import Switches
from morphbear.orthography.ruleset import RuleSet
from morphbear.support.accents import Accents, warn_of_mixture
from morphbear.support.caching import digest, notebook, noted
from morphbear.support.source import Loader, Name, Source
from morphbear.support.symbols import Splitter
from morphbear.wordgrammar.rules import PatrGrammar

_WORD_GRAMMAR = NOTATIONS[".patr"].reader
_PATR_LEXICON = "morphbear.notations.patr.lexicon.read_patr_lexicon"


def load(recipe: Recipe, earlier: Grammar | None = None) -> Grammar:
    """Load a grammar from disk. What `earlier` read from files that have not changed is reused."""
    loader = Loader(recipe.limits, recipe.encoding, recipe.resolve, recipe.drafts)
    loading = _Loading(recipe, loader, earlier)
    if earlier:
        grammar = loading.grammar()
    else:
        with notebook("\n".join(map(os.path.abspath, loader.opened))) as notes:
            grammar = loading.grammar()
            # A small file may include large ones, so this is known only now.
            notes.is_worth_saving = is_large(grammar)
    grammar.cache_keys = cache_keys(grammar)
    return grammar


def restore(recipe: Recipe, snapshot: Snapshot, earlier: Grammar | None = None) -> Grammar:
    """Load a grammar from a snapshot of its files' texts, without touching the disk."""
    loader = Loader(recipe.limits, recipe.encoding, recipe.resolve, snapshot.texts, dict(snapshot.located))
    return _Loading(recipe, loader, earlier).grammar()


def for_generation(grammar: Grammar) -> Grammar:
    """Load the same files again with the lines and steps that are meant for generation."""
    recipe = replace(grammar.recipe, settings={**grammar.recipe.settings, "direction": GENERATION})
    return restore(recipe, grammar.snapshot, grammar)


def for_suggestions(grammar: Grammar) -> Grammar:
    """Load the same files again with those that are only for checking spelling.

    An analyser also reads misspellings and nonstandard forms, so a two-way grammar checks with its generator.
    """
    recipe = replace(grammar.recipe, settings={**grammar.recipe.settings, "suggesting": True})
    if grammar.is_two_way:
        return for_generation(replace(grammar, recipe=recipe))
    name = "\n".join(["suggesting", *(os.path.abspath(source.name) for source in grammar.files)])
    with notebook(name) if is_large(grammar) and not recipe.drafts else nullcontext():
        checker = restore(recipe, grammar.snapshot, grammar)
    checker.cache_keys = cache_keys(checker)
    return checker


class _ReaderResult(NamedTuple):
    """What a reader returned, with its side effects, so that it can be reused without running the reader."""

    result: Any
    notes: Loader
    """Holds the files that it included, its warnings, and the names that it defined and used."""
    asked: dict[tuple[Any, ...], object]
    declarations: list[object]


class _Loading:
    """One load of a grammar. It runs readers on demand, and answers their questions."""

    def __init__(self, recipe: Recipe, loader: Loader, earlier: Grammar | None) -> None:
        self._recipe = recipe
        self._loader = loader
        self._earlier = earlier
        self._parts: dict[tuple[Hashable, ...], _ReaderResult] = {}
        self._declared: Grammar | None = None
        """The grammar, once it is loaded, if it has declarations."""
        self._accepted: deque[Dag] = deque(maxlen=64)
        """The last requests that kept to them. A program asks for the same few again and again."""
        self._building: list[str] = []
        self._networks: dict[tuple[str, str], object] = {}
        direction = str(recipe.settings.get("direction", ANALYSIS))
        self._files = GrammarFiles(loader, direction, "suggesting" in recipe.settings)
        self._files.add(recipe.names or [DEFAULT_LANGUAGE])
        self._files.simplify_chain()
        loader.resolve |= any(manifest.resolve for manifest in self._files.manifests)

    def grammar(self) -> Grammar:
        files = self._files
        lexicon, rules = self._words()
        patr = self.made_by(_WORD_GRAMMAR).grammar if self.files(Gives.WORD_GRAMMAR) else PatrGrammar()
        alphabet = self._alphabet if rules is self._rules else rules.alphabet()
        whole = self.declared(WithoutWordRules)
        if patr.rules and isinstance(whole, WithoutWordRules) and not self._recipe.parsing:
            cause = f"the entries of {whole.name} are not for a word grammar's rules"
            raise GrammarError(patr.rules[0].origin, f'{cause}; rules for sentences are for "parse"')
        grammar = Grammar(
            self._recipe, rules, alphabet, lexicon, patr, self._structure, self._loader.limits, []
        )
        grammar.conditions = {name: self._structure(text) for name, text in rules.conditions.items()}
        if self.files(Gives.CONFUSIONS):
            grammar.confusions = self.made_by(NOTATIONS[".confusions"].reader)
        if self.files(Gives.CUTS):
            grammar.cuts = self.made_by(NOTATIONS[".cuts"].reader)
        self._record(grammar)
        grammar.is_two_way = files.is_two_way
        grammar.fold_case = any(
            not is_verbatim(source.name) for source in self.files(Gives.ENTRIES) + self.files(Gives.LEXICON)
        )
        if not grammar.fold_case:
            grammar.accents = Accents(grammar.files)
        grammar.encoding = self._recipe.encoding
        grammar.tagger = files.for_tagging.get("tagger")
        grammar.constraint_grammar = files.for_tagging.get("constraint_grammar")
        for manifest in files.manifests:
            grammar.word_sources = [
                *grammar.word_sources,
                *(str(files.locate(name, manifest)) for name in manifest.words),
            ]
            named = manifest.sentences.get("grammar")
            located = {"grammar": str(files.locate(named, manifest))} if named else {}
            grammar.sentences = {**grammar.sentences, **manifest.sentences, **located}
            grammar.suggesting = grammar.suggesting._replace(**manifest.suggest)
            grammar.encoding = manifest.encoding or grammar.encoding
            grammar.hidden = [*grammar.hidden, *manifest.hidden]
            grammar.read_as = {**grammar.read_as, **str.maketrans(dict(manifest.read_as))}
            if manifest.fold_case is not None:
                grammar.fold_case = manifest.fold_case
            if manifest.small_letters is not None:
                grammar.small_letters = manifest.small_letters
            if manifest.keep_case is not None:
                grammar.keep_case = manifest.keep_case
            if manifest.guess_names is not None:
                grammar.guess_names = manifest.guess_names
            if manifest.phrases is not None:
                grammar.phrases = manifest.phrases
        if patr.declarations:
            # The package's tests hold its own grammars to theirs.
            if self._recipe.drafts or not all(is_bundled(source.name) for source in grammar.files):
                self._hold_to_declarations(grammar)
            # The copy does not lead back to this object, so that no cycle keeps an old grammar alive.
            self._declared = replace(grammar, structure=self.made_by(_WORD_GRAMMAR).structure)
            grammar.refuse_undeclared = self._refuse_undeclared
        # `structure` keeps this object alive, and it must not keep every earlier grammar alive in turn.
        earlier, self._earlier = self._earlier, None
        if earlier and earlier.lexicon is lexicon and earlier.trees.deletable == grammar.trees.deletable:
            grammar.trees = earlier.trees
        return grammar

    def _hold_to_declarations(self, grammar: Grammar) -> None:
        """That a grammar keeps to them is remembered, to save going through all its features at each load."""
        # A lexicon is large, and all that counts of it is its classes of features.
        texts = [source.text for source in grammar.files if not source.name.endswith(".lexicon")]
        key = (
            "declarations",
            digest("\0".join([*texts, *(features.tables for features in grammar.words.features)])),
        )
        errors: list[Diagnostic] = []

        def is_kept() -> bool:
            from morphbear.notations.patr.undeclared import undeclared

            errors.extend([] if self._earlier and key in self._earlier.parts else undeclared(grammar))
            return not errors

        if noted(" ".join(key), is_kept):
            grammar.parts[key] = _ReaderResult(None, self._loader, {}, [])
        else:
            from morphbear.notations.patr.undeclared import enforce, undeclared

            grammar.warnings += enforce(grammar, errors or undeclared(grammar))

    def _refuse_undeclared(self, dag: Dag, source: Source) -> None:
        if self._declared and dag not in tuple(self._accepted):
            from morphbear.notations.patr.undeclared import enforce_in

            enforce_in(self._declared, dag, source)
            self._accepted.append(dag)

    def _words(self) -> tuple[Lexicon | None, RuleSet]:
        rules, lexicon = self._rules, self._lexicon()
        if lexicon and lexicon.needs_plus_sign:
            rules = rules.with_plus_sign()
        if isinstance(restrictions := self.declared(RuleSet), RuleSet):
            rules = rules.restricted(restrictions)
        if not rules.scripts and not self._files.chain:
            return lexicon, rules
        from morphbear.notations.composing import steps_of
        from morphbear.notations.xfst.chains import chained

        steps = steps_of(self._files.chain, self._read) or ([lexicon, rules] if lexicon else [rules])
        return chained(steps, self._loader.limits)

    def _record(self, grammar: Grammar) -> None:
        """Copy into the grammar what the readers noted: files, warnings, and names defined and used."""
        notes = [self._loader, *(part.notes for part in self._parts.values())]
        used = set().union(*(loader.used for loader in notes))
        if (network := self.setting("network")) and ("network", network) not in used:
            place = Origin("".join(self._recipe.names[:1]) or DEFAULT_LANGUAGE)
            raise GrammarError(place, f'no script here defines or saves a network "{network}"')
        grammar.parts = dict(self._parts)
        grammar.encodings = {
            name: encoding for loader in notes for name, encoding in loader.encodings.items()
        }
        grammar.files = list(
            {name: source for loader in notes for name, source in loader.opened.items()}.values()
        )
        warn_of_mixture([source for source in grammar.files if is_verbatim(source.name)], self._loader)
        grammar.warnings = [warning for loader in notes for warning in loader.warnings]
        grammar.unused = {
            key: origin for loader in notes for key, origin in loader.defined.items() if key not in used
        }
        grammar.names = [Name(*key, origin) for loader in notes for key, origin in loader.defined.items()]
        grammar.names += [name for loader in notes for name in loader.names]
        located = {key: path for loader in notes for key, path in loader.located.items()}
        grammar.snapshot = Snapshot(located, {source.name: source.text for source in grammar.files})

    def _read(self, reader: str, sources: list[Source], settings: Settings = (), boundary: str = NULL) -> Any:
        """Run a reader on some files, unless this load or the earlier one has its result already."""
        loader = self._loader
        encodings = [loader.encodings.get(source.name) for source in sources]
        key = (reader, *sources, *encodings, boundary, loader.resolve, settings)
        if key not in self._parts:
            part: _ReaderResult | None = self._earlier.parts.get(key) if self._earlier else None
            if part is None or not self._still_holds(part):
                notes = loader.for_one_reader()
                reading = Reading(notes, self._answer, boundary, settings)
                notes.resolve |= bool(reading.of_step.get("resolve"))
                module, _, function = reader.rpartition(".")
                with naming_the_format(sources, notes):
                    result = getattr(import_module(module), function)(sources, reading)
                part = _ReaderResult(result, notes, reading.asked, reading.declarations)
            self._parts[key] = part
        return self._parts[key].result

    def _still_holds(self, part: _ReaderResult) -> bool:
        """Whether the files that a reader included, and the answers to its questions, are unchanged."""
        opener = replace(self._loader, encodings=part.notes.encodings, opened={}, warnings=[])
        try:
            if any(opener.open(Path(source.name)) != source for source in part.notes.opened.values()):
                return False
        except GrammarError:
            return False
        return all(self._answer(*question) == answer for question, answer in part.asked.items())

    def _structure(self, source: Source) -> Dag:
        structure: Dag = self.made_by(_WORD_GRAMMAR).structure(source)
        # The sentence tests of a morphology are about another grammar.
        if self._declared and not (
            source.name.endswith(".sentences") and self._declared.sentences.get("grammar")
        ):
            self._refuse_undeclared(structure, source)
        return structure

    @cached_property
    def _rules(self) -> RuleSet:
        *earlier, last = [[level] for level in self._files.levels] or [[]]
        levels = [
            *(self._level(files, BOUNDARY) for files in earlier),
            self._level([*last, self._files], NULL),
        ]
        notations = (notation_of(source.name) for source in self.files(Gives.LEXICON))
        is_literal = any(notation and notation.literal for notation in notations)
        has_rules = levels[-1].pairs or levels[-1].scripts
        return RuleSet.cascade(levels) if has_rules or is_literal else RuleSet.of_defaults()

    def _level(self, every: list[GrammarFiles], boundary: str) -> RuleSet:
        rules = RuleSet()
        for reader in _readers(Gives.RULES):
            for files in every:
                for source in files[reader]:
                    rules.extend(self._read(reader, [source], files.settings, boundary))
        return rules

    @cached_property
    def _alphabet(self) -> Alphabet:
        return self._rules.alphabet()

    def _lexicon(self) -> Lexicon | None:
        files = self._files
        joining, whole = (
            [r for r in _readers(gives) if files[r]] for gives in (Gives.ENTRIES, Gives.LEXICON)
        )
        if len(apart := joining[:1] + whole) > 1:
            cause = f"this cannot be one lexicon with {files[apart[0]][0].name}, which is in another notation"
            raise GrammarError(files[apart[1]][0].at(1), cause)
        if self.files(Gives.WORD_GRAMMAR) and (words := self.made_by(_WORD_GRAMMAR).words):
            if not apart and self._recipe.own_words:
                apart = whole = [_PATR_LEXICON]
            else:
                cause = 'the words come from elsewhere, so the "Word" entries in this file are not used'
                self._loader.warn(words[0][0].error(words[0][1], "").origin, cause)
        return reduce(Lexicon.joined, map(self.made_by, joining + whole)) if apart else None

    def _answer(self, question: str, *arguments: Hashable) -> object:
        """Answer a question of a `Reading`, by calling the method below that has the question's name."""
        return getattr(self, question)(*arguments)

    def files(self, gives: Gives) -> tuple[Source, ...]:
        return tuple(source for reader in _readers(gives) for source in self._files[reader])

    def made_by(self, reader: str) -> Any:
        return self._read(reader, self._files[reader])

    def declared(self, kind: type) -> object:
        said = [
            value for part in self._parts.values() for value in part.declarations if isinstance(value, kind)
        ]
        return said[-1] if said else None

    def setting(self, name: str) -> object:
        said = [getattr(manifest, name) for manifest in self._files.manifests]
        return self._recipe.settings.get(
            name, next((value for value in said[::-1] if value is not None), None)
        )

    def built_text(self, name: str) -> tuple[Source, ...]:
        chain = self._files.built.get(os.path.normpath(name), [])
        return tuple(source for step in chain for source in step.sources)

    def built_network(self, name: str, origin: Origin) -> object:
        from morphbear.notations.composing import saved_by

        if (key := (os.path.dirname(origin.file), name)) not in self._networks:
            if name in self._building:
                raise GrammarError(origin, f'"{name}" is built from itself, by way of this line')
            if len(self._building) > self._loader.limits.nesting // 4:
                raise GrammarError(origin, self._loader.limits.passed("nesting", "this is built too deeply"))
            self._building.append(name)
            try:
                chain = self._files.builder(name, origin)
                self._networks[key] = saved_by(chain, self._read) if chain else None
            finally:
                self._building.pop()
        return self._networks[key]

    def manifests(self) -> tuple[Manifest, ...]:
        return tuple(self._files.manifests)

    def rule_names(self) -> set[str]:
        return self._rules.rule_names()

    def sets(self) -> dict[str, list[str]]:
        """If several levels of a cascade define a set, the one nearest to the lexicon wins."""
        levels = self._rules.levels or [self._rules]
        return {name: members for level in reversed(levels) for name, members in level.sets.items()}

    def spellings(self, forms: tuple[tuple[str, Switches], ...]) -> list[str]:
        split = Splitter(self.long_symbols())
        pieces = [([*split(form), BOUNDARY], switches) for form, switches in forms]
        pieces[-1][0].pop()
        rules, interpreter = self._spelling
        return rules.spell(interpreter, pieces, Budget(self._loader.limits))

    @cached_property
    def _spelling(self) -> tuple[RuleSet, Interpreter]:
        rules = self._rules
        if rules.scripts:
            from morphbear.notations.xfst.chains import chained

            rules = chained([Lexicon(), rules], self._loader.limits)[1]
        return rules, Interpreter(rules, rules.alphabet())

    def lexical_symbols(self) -> frozenset[str]:
        return frozenset(pair.lexical for pair in self._alphabet.pairs)

    def long_symbols(self) -> frozenset[str]:
        named = (
            symbol for script in self._rules.scripts for symbol in script.regex.symbols if len(symbol) > 1
        )
        return self._alphabet.split_lexical.long.union(named)


def _readers(gives: Gives) -> list[str]:
    return list(dict.fromkeys(notation.reader for notation in NOTATIONS.values() if notation.gives is gives))
