"""Letter case and invisible characters, as Unicode has them and as one grammar's files use them.

>>> german = Letters([Source("g", "straße")])
>>> german.small("STRASSE")
['strasse', 'straße']
>>> Letters([], {"I": "ı"}).small("IŞIK")
['ışık']
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain

from morphbear.support.source import Source

_JOINERS = "\u200c\u200d"
_DIRECTIONS = "\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
HINTS = f"\xad\u034f\u2060\ufeff{_JOINERS}{_DIRECTIONS}"
"""They say how to break or draw a word, as a soft hyphen does, and do not end it."""

_SPELT = f"\ufeff{_JOINERS}"

INVISIBLE = (
    r"[\x01-\x08\v\f\x0e-\x1a\x1c-\x1f\x7f-\xa0\xad"
    r"\u061c\u2000-\u200f\u2028-\u202f\u205f-\u2069\u3000\ufeff]"
    r"(?<![^\0-\u02af][\u200c\u200d\u202f])"
)
"""A pattern for what looks like a space or like nothing.

Outside the Latin script, joiners are part of the spelling, so it leaves them out there.
"""

_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉"
_SIMPLE_CASE = {"İ": "i"}
"""Unicode's simple mapping, where Python has the full one, which adds a combining dot."""
_FEW_SPELLINGS = 16


def may_have_hint(word: str) -> bool:
    """All the hints but one are format characters, which are not printable."""
    return not word.isprintable() or "\u034f" in word


def is_in_word(character: str) -> bool:
    """Is it a letter, digit or accent? A footnote's number and a sign such as € or ° are not."""
    if character.isascii():
        return character.isalnum()
    category = unicodedata.category(character)
    return category[0] in "LM" or category in ("Nd", "Nl", "Co", "Cn") or character in HINTS + _SUBSCRIPTS


def characters_in(texts: Iterable[str]) -> set[str]:
    """To make a set of a long text is slow, so a pattern passes over the characters of a sample of it."""
    found = {"\n"}
    for text in texts:
        found.update(text[::50])
        found.update(re.findall(f"[^{re.escape(''.join(found))}]", text))
    return found


def named(character: str) -> str:
    """A character that cannot be seen, for a message."""
    controls = {"\f": "form feed", "\v": "vertical tab", "\x85": "next line"}
    name = unicodedata.name(character, controls.get(character, "control character"))
    return f"U+{ord(character):04X} ({name.lower()})"


def recased(gloss: str, form: str) -> str:
    """A form with a capital gives its gloss one, and a form with two gives it all, but for any `<tags>`."""
    form = "".join([character for character in form if character not in HINTS])
    if not form[:1].isupper():
        return gloss

    def capitals(text: str, start: int) -> str:
        # Of the two capitals of i, it has the one that the form has in that place, or failing that anywhere.
        dots = (c == "i" and "İ" in form and not form.startswith("I", at) for at, c in enumerate(text, start))
        return "".join(["İ" if dot else c.upper() for c, dot in zip(text, dots, strict=True)])

    if form[1:2].isupper():
        return re.sub(r"(<[^<>]*>)|[^<]+", lambda part: part[1] or capitals(part[0], part.start()), gloss)
    return capitals(gloss[:1], 0) + gloss[1:]


@cache
def _second_small_letters() -> dict[str, list[str]]:
    """By their capitals, the small letters that a capital does not turn back into: ς by Σ, ß by SS."""
    found: dict[str, list[str]] = {}
    for letter in map(chr, chain(range(0xB5, 0x588), range(0x1C80, 0x2000), range(0xFB00, 0xFB18))):
        if letter.islower() and letter.upper().lower() != letter:
            found.setdefault(letter.upper(), []).append(letter)
    return found


class Letters(dict[str, bool]):
    """Whether each character stands in a grammar's files."""

    def __init__(
        self, files: Sequence[Source], small_letters: Mapping[str, str] | None = None, keep_case: str = ""
    ) -> None:
        """`small_letters` and `keep_case` are the settings of those names, if a `grammar.toml` has them."""
        self._keeps_case = re.compile(keep_case).fullmatch
        self._files = files
        self._stated = small_letters

    def __missing__(self, character: str) -> bool:
        return self.setdefault(character, any(character in source.text for source in self._files))

    @cached_property
    def preferred(self) -> Mapping[str, str]:
        """For some capitals, a small letter to try before Unicode's usual one.

        Unicode leaves one such choice to the language. Unless the grammar says, it is tried if the grammar
        has it.
        """
        return self._stated if self._stated is not None else {"I": "ı"} if self["ı"] else {}

    def without_strange_hints(self, word: str) -> str:
        return "".join([c for c in word if c not in HINTS or self[c]]) or word

    def without_hints(self, word: str) -> str:
        """A grammar that has a joiner or a byte-order mark spells with it."""
        return "".join([c for c in word if c not in HINTS or (c in _SPELT and self[c])])

    def lower(self, text: str, as_preferred: bool = True) -> str:
        if not self.preferred and text.isascii():
            return text.lower()
        for capital, small in chain(self.preferred.items() if as_preferred else (), _SIMPLE_CASE.items()):
            text = text.replace(capital, small)
        return text.lower()

    def with_unicode_small_letters(
        self, spellings: Sequence[str], may_begin: Callable[[str], bool]
    ) -> list[str]:
        """A word's `smaller` spellings again, with the usual small letter for each `preferred` one."""
        word = spellings[0]
        if not any(capital in word for capital in self.preferred):
            return []
        return [
            other for other in self.smaller(word, may_begin, as_preferred=False) if other not in spellings
        ]

    def larger(self, word: str) -> list[str]:
        """The word with a capital at its start, and in capitals. A small letter may have a second capital."""
        if not self.preferred:
            return list(dict.fromkeys((word.capitalize(), word.upper())))
        capitals = {
            ord(small): capital for capital, small in chain(_SIMPLE_CASE.items(), self.preferred.items())
        }
        first, whole = (
            word[0].translate(capitals).upper() + self.lower(word[1:]),
            word.translate(capitals).upper(),
        )
        return list(dict.fromkeys((first, whole, word.capitalize(), word.upper())))

    def seconds(self, text: str, at: int) -> list[tuple[int, str]]:
        """The grammar's other small letters for the capitals at a place, each with how many it takes."""
        table = _second_small_letters()
        return [
            (width, letter)
            for width in range(1, min(3, len(text) - at) + 1)
            for letter in table.get(text[at : at + width], ())
            if self[letter]
        ]

    def small(
        self, word: str, may_begin: Callable[[str], bool] | None = None, as_preferred: bool = True
    ) -> list[str]:
        """The ways to write a word in small letters. In a word of capitals, SS may be ss or ß.

        Such choices multiply. Where they are many, `may_begin` says which beginnings could be a word's. A
        tool that only looks for likely candidates need not say, and gets the first few.
        """
        lower = self.lower(word, as_preferred)
        if len(lower) != len(word) or not word.isupper():
            return [lower]
        spellings, at = [""], 0
        while at < len(word):
            # `lower` has chosen for these: by the grammar, or for Σ by its place in the word.
            others = self.seconds(word, at) if word[at] not in "IΣ" else []
            width = max([width for width, _ in others], default=1)
            choices = [lower[at : at + width], *(letter for taken, letter in others if taken == width)]
            spellings = [begun + choice for begun in spellings for choice in choices]
            if len(choices) > 1 and len(spellings) > _FEW_SPELLINGS:
                usual, *rest = spellings
                spellings = [usual, *filter(may_begin, rest)] if may_begin else spellings[:_FEW_SPELLINGS]
            at += width
        return spellings

    def smaller(
        self, word: str, may_begin: Callable[[str], bool] | None = None, as_preferred: bool = True
    ) -> list[str]:
        """The word itself, then with fewer capitals, then with none."""
        if self._keeps_case(word):
            return [word]
        if not word.isupper():
            first, small = self.lower(word[:1], as_preferred), self.lower(word, as_preferred)
            return [*dict.fromkeys([word, first + word[1:], small])]
        # The word may be listed with its first capital, and then its small form begins no word.
        either = may_begin and (lambda begun: may_begin(begun) or may_begin(word[0] + begun[1:]))
        spellings = self.small(word, either, as_preferred)
        return [*dict.fromkeys([word, *(word[0] + spelling[1:] for spelling in spellings), *spellings])]
