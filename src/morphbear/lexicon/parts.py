"""The internal structure of an entry that is listed whole, such as *unlockable*.

A lexicon gives the parts as text, which is read only when an analysis is asked for them. Parts group from the
left, unless brackets say otherwise:

>>> read("un+[lock+able]"), read("nation+al+ize")
(('un', ('lock', 'able')), (('nation', 'al'), 'ize'))
"""

import re
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, islice, product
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

_MOST_WAYS = 1024
_TOKEN = re.compile(r"[\[\]]|[^\[\]+]+")


class _Node(Protocol):
    @property
    def token(self) -> Any: ...

    @property
    def daughters(self) -> "Sequence[_Node]": ...


def read(text: str) -> Parts:
    """The tree that a text stands for. Its brackets must be balanced."""
    groups: list[list[Parts]] = [[]]
    for token in _TOKEN.findall(f"[{text}]"):
        if token == "[":
            groups.append([])
        else:
            part = reduce(lambda left, right: (left, right), groups.pop()) if token == "]" else token
            groups[-1].append(part)
    return groups[0][0]


def morphemes(parts: Parts) -> Iterator[str]:
    if isinstance(parts, str):
        yield parts
    else:
        for part in parts:
            yield from morphemes(part)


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


def whole_or_parted(wholes: Sequence[str], parts: Sequence[Parts]) -> Iterator[Sequence[Parts]]:
    """The segmentations of some entries, in which each entry and each group in it is either
    whole or split.
    """
    ways = [
        dict.fromkeys([whole, *islice(_cuts(tree), _MOST_WAYS)])
        for whole, tree in zip(wholes, parts, strict=True)
    ]
    return chain([parts], islice(product(*ways), _MOST_WAYS))


def _cuts(parts: Parts) -> Iterator[Parts]:
    """A tree written as one morpheme, and then split to every depth."""
    yield "".join(morphemes(parts))
    if not isinstance(parts, str):
        yield from product(*(islice(_cuts(part), _MOST_WAYS) for part in parts))


def bracketed(parts: Parts) -> str:
    """A tree as text, with brackets in morphemes escaped as the Penn Treebank does."""
    if isinstance(parts, str):
        return unescaped(parts).replace("[", "-LSB-").replace("]", "-RSB-") or "0"
    inner = [text for part in parts if (text := bracketed(part))]
    return f"[{' '.join(inner)}]" if len(inner) > 1 else "".join(inner)
