"""One column of an entry, `analysis:form[tags]`, and the tag filters with which patterns select entries."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple, cast
from unicodedata import category

from morphbear.errors import GrammarError
from morphbear.lexicon.rtn import State
from morphbear.support.source import Source

Tags = frozenset[str]
NO_TAGS: Tags = frozenset()

BLANK = r"\t-\r\x1c-\x20\x85\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000"
"""The white space of lexd, as a class of characters. A no-break space is a letter."""
NAME = rf"[^{BLANK}:?|()<>\[\]*+]+"

_TEXT = rf"(?>[^{BLANK}\\:\[\]<{{]++|\\.|<[^>]*+>|\{{[^}}]*+\}})*+"
_SIDE = rf"({_TEXT})(?:(\[[^\]]*+\])({_TEXT}))?"
SEGMENT = re.compile(rf"{_SIDE}(?:(:(?!:-?[\d.])){_SIDE})?(?:::(-?(?:\d+\.?\d*|\.\d+))(\[[^\]]*+\])?)?")

_FILTER_PART = re.compile(rf"(?:([|^])\[([^\]]*)\]|(-?)((?![|^]){NAME}?))(?:[,{BLANK}][{BLANK}]*|(?=\]))")
_TAG = re.compile(NAME)

_SYMBOL = r"\\({letter})|(<[^>]*>|\{{[^}}]*\}})|({letter})"
_SIMPLE_SYMBOL = r"<[^>]*>|\{[^}]*\}|."
_MAY_JOIN = ("Mn", "Mc", "Me", "Cf", "Cn", "Lo", "Lm", "Sk", "So")
"""The Unicode categories whose characters can form one grapheme with a neighbour."""


class Segment(NamedTuple):
    gloss: Sequence[str]
    form: Sequence[str]
    tags: Tags
    weight: float = 0.0
    expression: State | None = None
    """For a regular expression, the start state of its network. The segment stands for all that it matches.
    """


class Filter(NamedTuple):
    """Selects the entries that have all the `wanted` tags and none of the `refused` ones."""

    wanted: Tags = NO_TAGS
    refused: Tags = NO_TAGS

    def admits(self, tags: Tags) -> bool:
        return self.wanted <= tags and self.refused.isdisjoint(tags)

    def joined(self, other: "Filter") -> "Filter":
        return Filter(self.wanted | other.wanted, self.refused | other.refused)

    def __str__(self) -> str:
        return f"[{','.join([*sorted(self.wanted), *(f'-{tag}' for tag in sorted(self.refused))])}]"


ANY = Filter()


class Line(NamedTuple):
    """A line of a file, without its comment."""

    source: Source
    number: int
    text: str

    def error(self, at: int, cause: str, width: int = 1) -> GrammarError:
        return GrammarError(self.source.at(self.number, at + 1, width), cause)


def is_mark(character: str) -> bool:
    return category(character).startswith("M")


class Symbols:
    """Cuts text into symbols: `<tags>`, `{archiphonemes}`, and letters with or without their marks."""

    def __init__(self, characters: str, combine: bool) -> None:
        self.one = re.compile(_SYMBOL.format(letter="."), re.DOTALL)
        joining = ""
        if combine and (rarer := [c for c in characters if category(c) in _MAY_JOIN]):
            import regex

            joining = "".join(c for c in rarer if len(regex.findall(r"\X", f"a{c}{c}")) < 3)
            self.one = cast(re.Pattern[str], regex.compile(_SYMBOL.format(letter=r"\X"), regex.DOTALL))
        self._is_special = re.compile(rf"[\\<{{{joining}]").search
        accents = "".join(c for c in joining if category(c) == "Mn")
        others = "".join(c for c in joining if c not in accents)
        self._is_intricate = re.compile(rf"[\\{BLANK}{others}]").search
        self._simple = re.compile(_SIMPLE_SYMBOL + f"[{accents}]*" * bool(accents)).findall
        self._blanks = re.compile(f"[{BLANK}]+").sub

    def __call__(self, text: str) -> Sequence[str]:
        """If every symbol is one character, the string itself is returned, which saves making a list."""
        if not self._is_special(text):
            return text
        if not self._is_intricate(text):
            return self._simple(text)
        return [self.of(*groups) for groups in self.one.findall(text)]

    def of(self, escaped: str | None, long: str | None, letter: str | None) -> str:
        """The symbol that a match of `one` stands for, given the match's groups."""
        return self._blanks(" ", long) if long else escaped or letter or ""


def read_filters(line: Line, at: int, most: int) -> tuple[list[Filter], int]:
    """Read the filter whose `[` is at index `at`. Returns its alternatives, and the index just past it."""
    start, at = at, at + 1
    choices: list[list[Filter]] = []
    size = 1
    while not line.text.startswith("]", at) or not choices:
        if (part := _FILTER_PART.match(line.text, at)) is None:
            is_open = "]" not in line.text[at:]
            cause = (
                'this "[" is not closed' if is_open else 'a tag is wanted here, or "-tag", "|[…]" or "^[…]"'
            )
            raise line.error(start if is_open else at, cause)
        operator, listed, minus, tag = part.groups()
        if operator:
            tags = re.split(f"[,{BLANK}]+", listed)
            if not all(_TAG.fullmatch(name) and name[0] != "-" for name in tags):
                raise line.error(at, f'"{operator}[…]" holds plain tags, with commas between', len(part[0]))
            others = frozenset(tags if operator == "^" else ())
            choices.append([Filter(frozenset([name]), others - {name}) for name in tags])
        else:
            choices.append([Filter(refused=frozenset([tag])) if minus else Filter(frozenset([tag]))])
        if (size := size * len(choices[-1])) > most:
            raise line.error(start, "this filter has too many alternatives; raise --limit expansion=N")
        at = part.end()
    filters = [
        Filter(NO_TAGS.union(*(f.wanted for f in parts)), NO_TAGS.union(*(f.refused for f in parts)))
        for parts in product(*choices)
    ]
    possible = [whole for whole in dict.fromkeys(filters) if whole.wanted.isdisjoint(whole.refused)]
    if not possible:
        raise line.error(start, "this filter both asks for a tag and refuses it", at + 1 - start)
    return possible, at + 1


def read_tags(line: Line, at: int, defaults: Tags) -> tuple[Tags, int]:
    """Read an entry's tags, which add to the `defaults` of its `LEXICON` line or take some away."""
    if re.match(r"[^\]]*[|^]\[", line.text[at:]):
        raise line.error(at, 'an entry has plain tags; "|" and "^" are for the filters of patterns')
    (written,), end = read_filters(line, at, 1)
    for tag in sorted(written.refused - defaults):
        cause = f'"-{tag}" takes away a tag that the LEXICON line does not give'
        raise line.error(at, cause, end - at)
    return defaults - written.refused | written.wanted, end
