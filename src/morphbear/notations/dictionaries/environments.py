"""Turning FLEx's phonological environments, such as `/ # [C] _ (a)i`, into primitives of the spelling rules.

An allomorph's environment becomes a minor rule that its entry switches on. A morpheme's rule features hold
from its first letter to the boundary or word edge after it. That final pair is used as the centre of the
rule, so the same rule works for any form, even an empty one.

An environment is matched against the lexical forms of the neighbours, ignoring boundaries and inserted
letters.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from morphbear.orthography.pairs import BOUNDARY, MORPHEME_ENDS, NULL, WORD_EDGE, Pairs, symbol_text
from morphbear.orthography.primitives import Context, Primitive, RuleLabel, Verdict
from morphbear.relations.expressions import (
    ANYTHING,
    EMPTY,
    Difference,
    Expression,
    Ignoring,
    Optional,
    Star,
    sequence,
    union,
)

_ITEM = r"\[[^\[\]]+\]|[^\s\[\]()#/_]+"
_SIDE = rf"(?>\s*+(?:(?>{_ITEM})|\((?>\s*+(?>{_ITEM}))++\s*+\)))*+\s*+"
_ENVIRONMENT = re.compile(rf"/?\s*+(#?)({_SIDE})_({_SIDE})(#?)")
_DIRECTION_MARKS = dict.fromkeys(map(ord, "\u200e\u200f\u202a\u202b\u202c"))

_BOUNDARY = MORPHEME_ENDS[0]
_IGNORED = Pairs("{'+'/= | 0/=}", frozenset([BOUNDARY, NULL]))
_WITHIN_MORPHEME = Star((Difference((Pairs("="), _BOUNDARY)),))


class _Side(NamedTuple):
    text: str
    at_edge: bool

    @property
    def may_be_empty(self) -> bool:
        """Whether all of it is optional, so that it also holds at the edge of the word."""
        return not re.sub(r"\([^()]*\)", "", re.sub(_ITEM, "x", self.text)).strip()


class Environment(NamedTuple):
    left: _Side
    right: _Side

    @classmethod
    def parsed(cls, text: str) -> "Environment | None":
        match = _ENVIRONMENT.fullmatch(text.translate(_DIRECTION_MARKS).strip())
        if match is None:
            return None
        return cls(_Side(match[2].strip(), bool(match[1])), _Side(match[3].strip(), bool(match[4])))

    def classes(self) -> list[str]:
        return [class_name(item) for side in self for item in re.findall(_ITEM, side.text) if item[0] == "["]


def groups(text: str) -> Iterator[tuple[list[str], bool]]:
    """Each class or run of letters, or those of an optional part together, and whether it is optional."""
    for optional, item in re.findall(rf"\(((?>\s*+(?>{_ITEM}))++)\s*+\)|({_ITEM})", text):
        yield re.findall(_ITEM, optional or item), bool(optional)


def class_name(item: str) -> str:
    """The name of a natural class, without its brackets or the index that it has in a reduplicant."""
    return item[1:-1].partition("^")[0].strip()


def set_name(natural_class: str) -> str:
    """The name of the set that defines a natural class. A set's name can have only letters and digits."""
    signed = re.sub(r"(?<!\w)-", "Minus", natural_class).replace("+", "Plus")
    return re.sub(r"[\W_]", "", signed)


@dataclass
class Lowering:
    sets: Callable[[str], Sequence[str]]
    split: Callable[[str], Sequence[str]]

    def only_in(
        self, environments: Sequence[Environment], is_infix: bool, rule: RuleLabel
    ) -> list[Primitive]:
        """The primitives that disallow a morpheme everywhere but in these environments."""
        return [
            Primitive(
                Verdict.DISALLOWED, end, Context(), rule, (*self._contexts(environments, is_infix, end),)
            )
            for end in MORPHEME_ENDS
        ]

    def never_in(
        self, environments: Sequence[Environment], is_infix: bool, rule: RuleLabel
    ) -> list[Primitive]:
        """The primitives that disallow a morpheme in these environments."""
        return [
            Primitive(Verdict.DISALLOWED, end, context, rule)
            for end in MORPHEME_ENDS
            for context in self._contexts(environments, is_infix, end)
        ]

    def _contexts(self, environments: Sequence[Environment], is_infix: bool, end: Pairs) -> Iterator[Context]:
        for left, right in environments:
            after = [self._items(right.text), *[WORD_EDGE] * right.at_edge]
            if is_infix and end is _BOUNDARY:
                # In the lexical string an infix is before its stem, so both sides are found in what follows.
                skipped = EMPTY if left.at_edge else ANYTHING
                yield Context(EMPTY, _ignoring_boundaries([skipped, self._items(left.text), *after]))
            elif not is_infix and (end is _BOUNDARY or right.may_be_empty):
                yield Context(
                    self._before_morpheme(left), _ignoring_boundaries(after) if end is _BOUNDARY else EMPTY
                )

    def _before_morpheme(self, left: _Side) -> Expression:
        if left.may_be_empty and not left.at_edge:
            return EMPTY
        neighbour = sequence(
            [_ignoring_boundaries([*[WORD_EDGE] * left.at_edge, self._items(left.text)]), _BOUNDARY]
        )
        return sequence([union([neighbour, *[WORD_EDGE] * left.may_be_empty]), _WITHIN_MORPHEME])

    def _items(self, text: str) -> Expression:
        parts = [(sequence(map(self._item, items)), is_optional) for items, is_optional in groups(text)]
        return sequence([Optional((part,)) if is_optional else part for part, is_optional in parts])

    def _item(self, item: str) -> Expression:
        if item[0] == "[":
            name = set_name(class_name(item))
            return Pairs(f"{name}/=", frozenset(self.sets(name)))
        return sequence([Pairs(f"{symbol_text(s)}/=", frozenset([s])) for s in self.split(item)])


def _ignoring_boundaries(parts: list[Expression]) -> Expression:
    whole = sequence(parts)
    return whole if whole == EMPTY else Ignoring((whole, _IGNORED))
