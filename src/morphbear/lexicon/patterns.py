# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""The endless letter tree of the forms that match a pattern."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.node import NO_CHILDREN, Node
from morphbear.relations.expressions import Expression, Leaf
from morphbear.relations.terms import Term, Terms

ITS_FORM = "\nits form"
"""As the gloss of a pattern, stands for whatever form matched."""

_GUESSED_LETTER = 1.5
"""The weight of each letter of a guessed stem, so that a guess which the grammar explains more of wins."""
_UNKNOWN: Any = object()


@dataclass(frozen=True, slots=True, repr=False)
class Symbols(Leaf):
    """A class of lexical symbols: the leaf of a pattern."""

    members: frozenset[str]


class AllBut(frozenset[str]):
    """Every symbol but the ones that it is made from."""

    def __contains__(self, symbol: object) -> bool:
        return not super().__contains__(symbol)


class _Patterns:
    """Some patterns that are matched together, so that the rules take each step once for them all."""

    def __init__(self, entries: list[Entry], terms: Terms) -> None:
        self.entries = entries
        self.terms = terms
        self.rests: dict[tuple[Term, ...], Rest | None] = {(terms.nothing,) * len(entries): None}
        """A key has the derivative of each pattern by the symbols read so far."""


class Rest:
    """What is left of each pattern to match."""

    __slots__ = ("_each", "_following", "_patterns", "matched")

    def __init__(self, patterns: _Patterns, each: tuple[Term, ...]) -> None:
        self._patterns = patterns
        self._each = each
        self._following: dict[str, Rest | None] = {}
        self.matched: dict[str, list[Entry]] = {}
        """The entries of the patterns that may end here, by their continuations."""
        for entry, term in zip(patterns.entries, each, strict=True):
            if term.nullable:
                self.matched.setdefault(entry.continuation, []).append(entry)

    def after(self, symbol: str) -> "Rest | None":
        """What is left after one more symbol, if any pattern may have it here."""
        rest = self._following.get(symbol, _UNKNOWN)
        if rest is _UNKNOWN:
            patterns = self._patterns
            each = patterns.terms.derive_each(self._each, symbol)
            rest = patterns.rests.get(each, _UNKNOWN)
            if rest is _UNKNOWN:
                rest = patterns.rests.setdefault(each, Rest(patterns, each))
            self._following[symbol] = rest
        return rest


class PatternBranch(Node):
    """A beginning of a form. Its children are made when asked for and not kept, so it holds no memory."""

    __slots__ = ("shape", "text")

    shape: Rest

    def __init__(self, rest: Rest, text: str) -> None:
        self.grown = self.inserts = True
        self.children = NO_CHILDREN
        self.links = ()
        self.shape = rest
        self.text = text

    @property
    def endings(self) -> Mapping[str, Iterable[Morphemes]]:  # type: ignore[override]
        matched = self.shape.matched.items() if self.text else ()
        return {name: [(with_form(entry, self.text),) for entry in entries] for name, entries in matched}

    @classmethod
    def root(cls, patterns: list[tuple[Entry, Expression]], terms: Terms) -> "PatternBranch":
        """Trees that have a pattern in common share its derivatives, if they are given the same `terms`."""
        each = tuple([terms.of(expression, lambda leaf: leaf.members) for _, expression in patterns])
        together = _Patterns([entry for entry, _ in patterns], terms)
        rest = together.rests[each] = Rest(together, each)
        return cls(rest, "")

    def child(self, symbol: str) -> Node | None:
        rest = self.shape.after(symbol)
        return None if rest is None else PatternBranch(rest, self.text + symbol)


def with_form(entry: Entry, text: str) -> Entry:
    """What the entry of a pattern is for a form that matches."""
    weight = entry.weight + _GUESSED_LETTER * len(text) * entry.guessed
    return entry.as_form(text, text if entry.gloss == ITS_FORM else entry.gloss, weight)
