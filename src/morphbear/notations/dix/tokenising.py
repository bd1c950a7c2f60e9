"""The next word of running text, as `lt-proc` finds it: the longest that its section lets end there.

A word of a `standard` section ends only before a character that is not alphabetic. A word of any other
section ends anywhere, and `postblank` and `preblank` put a space after it or before it.
"""

from collections.abc import Iterator
from typing import NamedTuple

from morphbear.engine.analysing import morpheme_sequences
from morphbear.engine.capitals import with_capitals
from morphbear.engine.engine import Engine
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.glossing import Match
from morphbear.lexicon.search import WORD_END
from morphbear.limits import Budget
from morphbear.notations.dix.document import INCONDITIONAL, POSTBLANK, PREBLANK
from morphbear.notations.dix.lowering import ENDS

_LISTED = BackOffLevel()
_SOFT_HYPHEN = "\xad"


class Options(NamedTuple):
    alphabet: frozenset[str]
    """The characters that belong to words, besides Unicode's letters and digits."""
    folds_case: bool
    """False is `lt-proc -c`."""
    dictionary_case: bool
    """`lt-proc -w`."""


class Prefixes:
    """The beginnings of a text that are words."""

    def __init__(self, engine: Engine, text: str, start: int, budget: Budget) -> None:
        self._search, self._budget, self._start = engine.search(_LISTED), budget, start
        self._frontiers = [self._search.start]
        longest = budget.limits.word_length
        for character in text[start : start + longest + 1]:
            if (following := self._search.after(self._frontiers[-1], character, budget)) is None:
                break
            self._frontiers.append(following)
        self.reach = start + len(self._frontiers) - 1
        """Where the first character is that no word goes on with."""
        if self.reach - start > longest:
            raise LimitError(budget.limits.passed("word_length", "this word has too many characters"))

    def ends(self) -> Iterator[int]:
        """Where they end, longest first."""
        for length in range(len(self._frontiers) - 1, 0, -1):
            if self._search.after(self._frontiers[length], WORD_END, self._budget) is not None:
                yield self._start + length


def lightest_first(
    engine: Engine, form: str, budget: Budget, level: BackOffLevel = _LISTED
) -> list[Morphemes]:
    paths = morpheme_sequences(engine, form, level, budget)
    return sorted(paths, key=lambda path: sum([entry.weight for entry in path]))


def is_folded(path: Morphemes, form: str) -> bool:
    """Does some capital of the form stand for a small letter of the path?"""
    lexical = "".join([entry.lexical for entry in path])
    return any(typed.isupper() and not listed.isupper() for typed, listed in zip(form, lexical, strict=False))


class Tokeniser:
    def __init__(self, engine: Engine, options: Options) -> None:
        self._engine, self._options = engine, options
        self._alphabet = options.alphabet
        self._compounding = [level for level in engine.back_off_levels() if level.guessing]

    def cleaned(self, line: str) -> str:
        return line.replace(_SOFT_HYPHEN, "")

    def match(self, text: str, start: int, budget: Budget) -> Match:
        prefixes = Prefixes(self._engine, text, start, budget)
        end, paths, kinds = start, list[Morphemes](), set[str]()
        for at in prefixes.ends():
            found = lightest_first(self._engine, text[start:at], budget)
            ends = {path[-1].continuation for path in found}
            unconditional = [kind for kind in (INCONDITIONAL, POSTBLANK, PREBLANK) if ENDS[kind] in ends]
            if unconditional or not self._is_alphabetic(text, at):
                end, paths = (at, found) if end == start else (end, paths)
                # A shorter word's space is still written, unless a word that ends as usual lies between.
                kinds.update(unconditional[:1])
                if not unconditional:
                    break
        if self._compounding and (compound := self._across_blank(text, start, end, prefixes, budget)):
            return compound
        if not paths:
            return self._compound(text, start, self._end_of_letters(text, start), budget)
        after = " " * (POSTBLANK in kinds)
        before = " " * (PREBLANK in kinds and not after)
        return Match(end, self._glosses(paths, text[start:end]), before, after)

    def _is_alphabetic(self, text: str, at: int) -> bool:
        character = text[at : at + 1]
        return character.isalpha() or character.isdecimal() or character in self._alphabet

    def _end_of_letters(self, text: str, at: int) -> int:
        while self._is_alphabetic(text, at):
            at += 1
        return at

    def _across_blank(
        self, text: str, start: int, end: int, prefixes: Prefixes, budget: Budget
    ) -> Match | None:
        """A compound whose first member has a space or a hyphen in it."""
        reach = prefixes.reach
        if self._alphabet.issuperset(text[end:reach]) or not self._is_alphabetic(text, reach):
            return None
        if not any(self._is_alphabetic(text, at) for at in prefixes.ends()):
            return None
        compound = self._compound(text, start, self._end_of_letters(text, reach), budget)
        return compound if compound.glosses else None

    def _compound(self, text: str, start: int, end: int, budget: Budget) -> Match:
        form = text[start:end]
        levels = self._compounding if form and len(form) <= budget.limits.word_length else ()
        paths = [path for level in levels for path in lightest_first(self._engine, form, budget, level)]
        return Match(end, self._glosses(paths, form))

    def _glosses(self, paths: list[Morphemes], form: str) -> list[str]:
        """An analysis gets the form's first capital, or all capitals if the form also ends with one."""
        glosses = [self._engine.glossing.gloss(path, str) for path in paths]
        if not form[:1].isupper() or self._options.dictionary_case:
            return glosses
        every = len(form) > 1 and form[-1].isupper()
        return [
            with_capitals(gloss, True, every) if is_folded(path, form) else gloss
            for path, gloss in zip(paths, glosses, strict=True)
        ]
