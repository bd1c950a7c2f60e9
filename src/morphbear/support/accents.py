"""An accent may be joined to its letter or follow it, and the two look alike on any screen.

The native notations are composed as they are read. The borrowed ones are not, since their own tools tell the
two apart and some grammars treat an accent as a symbol. So the input is brought to the grammar.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, permutations, product, starmap
from os.path import basename
from unicodedata import category, is_normalized, normalize

from morphbear.support.letters import Letters
from morphbear.support.source import Loader, Source
from morphbear.support.symbols import shared_length

_MOST_PARTS = 5
"""Their orders multiply, so more than four accents on a letter are tried as typed and in the normal forms."""
_NEVER_COMPOSED_RANGES = (
    *((0x340, 0x388), (0x958, 0xB5E), (0xF43, 0xFBA), (0x1F71, 0x2002), (0x2126, 0x212C), (0x2329, 0x232B)),
    *((0x2ADC, 0x2ADD), (0xF900, 0xFB4F), (0x1D15E, 0x1D1C1), (0x2F800, 0x2FA1E)),
)
"""Where Unicode's characters with the property `Full_Composition_Exclusion` lie."""


class Accents(dict[str, list[str]]):
    """For a letter with its accents, the canonically equivalent spellings that stand in a grammar's files."""

    def __init__(self, files: Sequence[Source]) -> None:
        self._files = files
        self._is_written = Letters(files).__getitem__
        self._written: set[str] = set()
        """Characters that have been found in the files."""
        self._with_one_spelling: set[str] = set()
        """Characters that have been found to be whole letters with no other spelling."""

    def _characters(self, decomposed: str) -> list[str]:
        """Those of the files that have this decomposition."""
        composed = normalize("NFC", decomposed)
        every = [composed] * (len(composed) == 1) + _never_composed().get(decomposed, [])
        return list(filter(self._is_written, every))

    def __missing__(self, letter: str) -> list[str]:
        """An accent that no file has beside this letter may still be a symbol that rules or affixes add."""
        decomposed = normalize("NFD", letter)
        spellings = set[str]()
        orders = permutations(decomposed[1:]) if len(decomposed) <= _MOST_PARTS else [tuple(decomposed[1:])]
        for accents in orders:
            for joined in range(min(len(accents) + 1, _MOST_PARTS)):
                parts = [normalize("NFD", decomposed[0] + "".join(accents[:joined])), *accents[joined:]]
                spellings.update(map("".join, product(*map(self._characters, parts))))
        # Two marks may also be joined to each other and not to the letter, as Tamil's vowel signs are.
        if all(map(self._is_written, letter)):
            spellings.add(letter)
        if spellings == {letter}:
            return self.setdefault(letter, [letter])
        equivalent = sorted(spelling for spelling in spellings if normalize("NFD", spelling) == decomposed)
        written = [text for text in equivalent if any(text in source.text for source in self._files)]
        normal = [text for text in (letter, normalize("NFC", letter), decomposed) if text in spellings]
        return self.setdefault(letter, list(dict.fromkeys(written + normal)))

    def matched(self, text: str) -> str:
        """Each letter as it is, unless the files have it only in another spelling."""
        if text.isascii() or self._written.issuperset(text):
            return text
        if all(map(self._is_written, text)):
            self._written.update(text)
            return text
        choices = ((letter, self._choices(letter)) for letter in _letters(text))
        return "".join([letter if letter in spellings else spellings[0] for letter, spellings in choices])

    def _choices(self, letter: str) -> list[str]:
        return [letter] if letter.isascii() else self[letter] or [letter]

    def variants(self, word: str) -> Iterator[str]:
        """The other spellings of a word that the files could have."""
        if word.isascii() or self._with_one_spelling.issuperset(word):
            return
        choices = list(map(self._choices, _letters(word)))
        if sum(map(len, choices)) == len(choices) and "".join(chain(*choices)) == word:
            if not any(map(_is_attached, word)):
                self._with_one_spelling.update(word)
            return
        # A writer who has mixed the two has seldom done so in one word, so these come first.
        alike = ["".join([choice[end] for choice in choices]) for end in (0, -1)]
        mixed = (spelling for spelling in map("".join, product(*choices)) if spelling not in alike)
        yield from (spelling for spelling in chain(dict.fromkeys(alike), mixed) if spelling != word)


class Composed(Accents):
    """Those of a lexicon that is composed as it is read."""

    def __init__(self) -> None:
        super().__init__(())

    def matched(self, text: str) -> str:
        return normalize("NFC", text)

    def variants(self, word: str) -> Iterator[str]:
        return iter(())


@cache
def _never_composed() -> dict[str, list[str]]:
    """By their decompositions, the characters that composition replaces, as it does the ångström sign."""
    found: dict[str, list[str]] = {}
    for character in map(chr, chain.from_iterable(starmap(range, _NEVER_COMPOSED_RANGES))):
        if not is_normalized("NFC", character):
            found.setdefault(normalize("NFD", character), []).append(character)
    return found


def _is_attached(character: str) -> bool:
    return category(character)[0] == "M" or "\u1160" <= character <= "\u11ff"


def _letters(text: str) -> list[str]:
    """Each letter with its accents, and each Hangul syllable with its jamo."""
    letters: list[str] = []
    for character in text:
        if _is_attached(character) and letters and not letters[-1].isspace():
            letters[-1] += character
        else:
            letters.append(character)
    return letters


def warn_of_mixture(files: Sequence[Source], loader: Loader) -> None:
    """A file that is wholly decomposed does not speak of the same letters as one that is composed."""
    for source in files if len(files) > 1 else ():
        # The first test ends at the first composed letter, where the second may have to read it all.
        if is_normalized("NFD", source.text) and not is_normalized("NFC", source.text):
            for other in [file for file in files if not is_normalized("NFD", file.text)][:1]:
                loader.warn(
                    source.at_offset(shared_length(source.text, source.composed().text)),
                    f"the accents here follow their letters and those in {basename(other.name)} are joined "
                    "to them, so they do not match; save both files in one Unicode normal form",
                )
