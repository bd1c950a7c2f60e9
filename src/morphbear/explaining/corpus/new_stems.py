"""The stems that would give a word: each class gets a pattern for any stem, and the real engine guesses."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import islice

from morphbear.engine.analysing import analyses, parsed
from morphbear.engine.engine import Engine
from morphbear.explaining.corpus.edits import Edit
from morphbear.explaining.corpus.likelihood import Likelihood
from morphbear.explaining.corpus.stem_classes import (
    StemClass,
    StemClasses,
    is_letter,
    section_of,
    without_comment,
)
from morphbear.explaining.explanation import Place
from morphbear.explaining.lexicon_faults import with_lexicon
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Entry, Listing, Morphemes, Section
from morphbear.lexicon.flags import Flag
from morphbear.lexicon.lattice import paths
from morphbear.lexicon.patterns import Symbols
from morphbear.limits import Budget
from morphbear.orthography.pairs import NULL
from morphbear.relations.expressions import repeated, sequence

_REMEMBERED, _MOST_PATHS, _MOST_PARSED, _MOST_PROPOSALS = 50_000, 5_000, 400, 80
_GUESS = re.compile(r"guess\s+/(?:\\.|\[[^\]\s]*\]|[^/\s])+/")
_ONCE = {"\nunguessed": Flag("D", "\nguess", None), "\nguessed": Flag("P", "\nguess", "on")}
"""These flags begin each pattern and allow one guess in a word, as there are too many ways to have more."""


class NewStems:
    def __init__(
        self, grammar: Grammar, classes: StemClasses, likelihood: Likelihood, words: Iterable[str]
    ) -> None:
        """The `words` are those that will be asked about, which may have letters that no stem has yet."""
        self._grammar = grammar
        self._likelihood = likelihood
        self._classes = {
            f"\n{number}": kind for number, kind in enumerate(classes) if is_letter(kind.shape.letters)
        }
        """By the gloss of the pattern, by which a guess tells its class."""
        met = {letter for word in words for letter in grammar.split_word(word + word.lower())}
        # A capital that the rules may spell otherwise is a mark, which only a class that has it may use.
        surfaces = grammar.alphabet.surfaces
        plain = {s for s in filter(is_letter, met) if not s.isupper() or all(o == s for o, _ in surfaces(s))}
        sections = [section for section in grammar.words.sections if not section.guessed]
        sections += [self._section(name, kind, plain) for name, kind in self._classes.items()]
        lexicon = replace(grammar.words, sections=sections, flags=grammar.words.flags | _ONCE)
        self._engine = Engine(with_lexicon(grammar, lexicon))
        self._guess = lru_cache(_REMEMBERED)(self._guess_of)

    def proposals(self, spelling: str) -> Iterator[tuple[Edit, float]]:
        """Parsing is the slow step, so only the likeliest sequences come to it."""
        engine, budget = self._engine, self._engine.begin(spelling)
        priced = sorted(self._priced(spelling, budget), key=lambda priced: priced[0].cost + priced[1])
        proposed: set[Edit] = set()
        for edit, cost, path in priced[:_MOST_PARSED]:
            is_wanted = len(proposed) < _MOST_PROPOSALS and edit not in proposed
            if is_wanted and parsed(engine, spelling, engine.glossing.sequences([path], budget), 0, budget):
                proposed.add(edit)
                yield edit, cost

    def _priced(self, spelling: str, budget: Budget) -> Iterator[tuple[Edit, float, Morphemes]]:
        search = self._engine.search(BackOffLevel(guessing=True))
        last = search.lattice(self._engine.grammar.split_word(spelling), budget)
        for path in dict.fromkeys(islice(paths(last, budget), _MOST_PATHS)):
            for at in (at for at, entry in enumerate(path) if entry.gloss in self._classes):
                edit, stem = self._guess(path[at].gloss, path[at].lexical)
                whole = (*path[:at], stem, *path[at + 1 :])
                for morphemes in islice(self._engine.glossing.sequences([whole], budget), 1):
                    new = [entry for entry in morphemes if entry.guessed]
                    yield edit, self._likelihood.of_sequence(morphemes, new), whole

    def _section(self, name: str, kind: StemClass, plain: set[str]) -> Section:
        model, (before, letters, after) = kind.model, kind.shape
        inner = {letter for stem in kind.stems for letter in stem[1:]} | {s for s in plain if not s.isupper()}
        firsts = {stem[0] for stem in kind.stems} | {s for s in plain if s.isupper() == letters[0].isupper()}
        # A letter that is silent by default could stand anywhere, any number of times.
        deletable = {symbol for symbol, default in self._grammar.rules.defaults.items() if default == NULL}
        first, further = (Symbols("", frozenset(allowed - deletable)) for allowed in (firsts, inner))
        opening, closing = (
            [Symbols(s, frozenset([s])) for s in marks] for marks in ((*_ONCE, *before), after)
        )
        pattern = sequence([*opening, first, repeated(further, 1, None), *closing])
        entry = model.changed(lexical="", symbols="", gloss=name, lemma=None, parts="", guessed=True)
        listing = Listing([""], lambda _: entry)
        return Section(model.section, listing, [0], model.switches, pattern, guessed=True)

    def _guess_of(self, name: str, matched: str) -> tuple[Edit, Entry]:
        """The edit that adds a stem, and the entry that there would then be."""
        kind = self._classes[name]
        before, _, after = kind.shape
        stem = matched.removeprefix("".join((*_ONCE, *before))).removesuffix("".join(after))
        form, symbols = kind.form(stem), [*before, *self._grammar.split_word(stem), *after]
        entry = kind.model.changed(lexical=form, symbols=symbols, lemma=None, parts="", guessed=True)
        return adding(stem, kind, self._likelihood), entry


class GuessedStems:
    """The stems that the grammar's `guess` entries find, each proposed in the class of its guess."""

    def __init__(self, engine: Engine, likelihood: Likelihood) -> None:
        self._engine = engine
        self._likelihood = likelihood

    def proposals(self, spelling: str) -> Iterator[tuple[Edit, float]]:
        for analysis in (a for a in analyses(self._engine, spelling) if a.word == spelling):
            guesses = [entry for entry in analysis._entries if entry.guessed]
            if len(guesses) == 1:
                guess, stem, section = guesses[0], guesses[0].lexical, section_of(guesses[0])
                parts = _GUESS.split(without_comment(guess.origin.text), maxsplit=1)
                written = stem.join(parts) if len(parts) > 1 and is_letter(stem) else ""
                message, miss = f"add {stem} to {section}", f"an entry is missing from {section}"
                place, cost = Place("guess", guess.origin), self._likelihood.of_guess(guess)
                edit = Edit("stem", message, miss, place, stem, written, cost)
                yield edit, self._likelihood.of_sequence(analysis._entries, guesses)


def adding(stem: str, kind: StemClass, likelihood: Likelihood) -> Edit:
    section, cost = section_of(kind.model), likelihood.of_stem(stem, kind)
    message, miss = f"add {kind.form(stem)} to {section}", f"an entry is missing from {section}"
    return Edit("stem", message, miss, Place.of(kind.model), stem, kind.written(stem), cost)
