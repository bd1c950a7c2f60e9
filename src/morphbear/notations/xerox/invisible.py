"""Warnings about invisible characters, which come in with pasted text and which the Xerox tools
read as letters.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator

from morphbear.support.letters import INVISIBLE, named
from morphbear.support.source import Loader, Source

_INVISIBLE = re.compile(INVISIBLE)
_MOST_WARNINGS = 10
_EXEMPT = r'%.|"[^"]*"|!.*'
"""Where an invisible character is harmless or deliberate: after `%`, in quotes, or in a comment."""


def cure(character: str) -> str:
    return "make it an ordinary space" if character.isspace() else "delete it"


def _unescaped(text: str, start: int, end: int, asides: str = _EXEMPT) -> Iterator[re.Match[str]]:
    """The first invisible character of each line, not counting those in text that `asides` matches."""
    while found := _INVISIBLE.search(text, start, end):
        line, line_end = text.rfind("\n", 0, found.start()) + 1, text.find("\n", found.start(), end)
        start = end if line_end < 0 else line_end
        plain = re.sub(asides, lambda other: "." * len(other[0]), text[line:start])
        if (hidden := _INVISIBLE.search(plain)) and (found := _INVISIBLE.match(text, line + hidden.start())):
            yield found


def first_invisible(text: str, start: int, end: int) -> re.Match[str] | None:
    return next(_unescaped(text, start, end), None)


def warn_of_invisible(
    source: Source, loader: Loader, is_meant: Callable[[str], bool], asides: str = _EXEMPT
) -> None:
    found = [
        match for match in _unescaped(source.text, 0, len(source.text), asides) if not is_meant(match[0])
    ]
    counts, told = Counter(match[0] for match in found), Counter[str]()
    for match in found:
        character = match[0]
        told[character] += 1
        if told[character] > _MOST_WARNINGS:
            continue
        cause = f"the invisible {named(character)} is read as a letter; {cure(character)}"
        cause += ', or put "%" before it if it is meant'
        more = counts[character] - _MOST_WARNINGS if told[character] == _MOST_WARNINGS else 0
        loader.warn(source.at_offset(match.start()), cause + f" (and so on {more} more lines)" * (more > 0))
