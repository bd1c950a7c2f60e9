"""The internal structure of an entry that is listed whole, such as *unlockable*.

A lexicon gives the parts as text, which is read only when an analysis is asked for them. Parts group from the
left, unless brackets say otherwise:

>>> read("un+[lock+able]"), read("nation+al+ize")
(('un', ('lock', 'able')), (('nation', 'al'), 'ize'))
"""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import product
from typing import Any, Protocol

from morphbear.support.symbols import unescaped

Parts = str | tuple["Parts", ...]
"""One morpheme, or a group."""
Grouping = int | tuple["Grouping", ...]
"""The same with each morpheme's place in a word."""

UNSHOWN = "0"
"""Marks an entry that shows as no part at all, such as an empty morpheme that joins a compound."""
BY_RULE = "?"
"""Asks the word grammar to find the parts. It builds the category named after this mark, or else the entry's.
"""

_TOKEN = re.compile(r"[\[\]]|[^\[\]+]+")


class LeftWhole(str):
    """A form whose parts a limit kept from being found."""

    cut_short: str


class _Node(Protocol):
    @property
    def token(self) -> Any: ...

    @property
    def daughters(self) -> "Sequence[_Node]": ...


@lru_cache(1024)
def read(text: str) -> Parts:
    """The tree that a text stands for. Its brackets must be balanced."""
    if "[" not in text:
        forms: Sequence[Parts] = text.split("+")
        return reduce(_joined, forms)
    groups: list[list[Parts]] = [[]]
    for token in _TOKEN.findall(f"[{text}]"):
        if token == "[":
            groups.append([])
        else:
            part = reduce(_joined, groups.pop()) if token == "]" else token
            groups[-1].append(part)
    return groups[0][0]


def _joined(left: Parts, right: Parts) -> Parts:
    return left, right


def morphemes(parts: Parts) -> list[str]:
    if isinstance(parts, str):
        return [parts]
    found: list[str] = []
    for part in parts:
        found += (part,) if isinstance(part, str) else morphemes(part)
    return found


def grouping_of(node: _Node) -> Grouping:
    """The shape of a derivation, without its empty and unary nodes."""
    if node.token is not None:
        return int(node.token)
    groups = tuple([group for daughter in node.daughters if (group := grouping_of(daughter)) != ()])
    return groups[0] if len(groups) == 1 else groups


def grouped(grouping: Grouping, leaves: Sequence[Parts]) -> Parts:
    """A grouping with the parts of each morpheme in its place. A morpheme may have none."""
    if isinstance(grouping, int):
        return leaves[grouping]
    parts = tuple([part for group in grouping if (part := grouped(group, leaves)) != ()])
    return parts[0] if len(parts) == 1 else parts


def cuts(parts: Parts, is_wanted: Callable[[Parts], bool]) -> list[Parts]:
    """A tree written as one morpheme, and split to each depth. A group must be wanted by itself too.

    >>> cuts(read("un+[lock+able]"), lambda parts: parts != "lockable")
    ['unlockable', ('un', 'lock', 'able')]
    """
    every: dict[Parts, None] = dict.fromkeys(["".join(morphemes(parts))] if parts else [])
    if not isinstance(parts, str):
        every |= dict.fromkeys(tuple(morphemes(cut)) for cut in product(*(cuts(p, is_wanted) for p in parts)))
    return list(filter(is_wanted, every))


def bracketed(parts: Parts) -> str:
    """A tree as text, with brackets in morphemes escaped as the Penn Treebank does."""
    if isinstance(parts, str):
        if parts.isalpha():
            return parts
        return unescaped(parts).replace("[", "-LSB-").replace("]", "-RSB-") or "0"
    inner = [text for part in parts if (text := bracketed(part))]
    return f"[{' '.join(inner)}]" if len(inner) > 1 else "".join(inner)
