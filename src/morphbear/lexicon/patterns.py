"""The endless letter tree of the forms that match a pattern."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.tree import NO_CHILDREN, NO_ENDINGS, Node
from morphbear.regular.expressions import Expression, Leaf
from morphbear.regular.terms import Term, Terms

ITS_FORM = "\nits form"
"""As the gloss of a pattern, stands for whatever form matched."""

_GUESSED_LETTER = 1.5
"""The weight of each letter of a guessed stem, so that a guess which the grammar explains more of wins."""


@dataclass(frozen=True, slots=True)
class Symbols(Leaf):
    """A class of lexical symbols: the leaf of a pattern."""

    members: frozenset[str]


class AllBut(frozenset[str]):
    """Every symbol but the ones that it is made from."""

    def __contains__(self, symbol: object) -> bool:
        return not super().__contains__(symbol)


class _Pattern:
    def __init__(self, entry: Entry, silent: Collection[str]) -> None:
        self.entry = entry
        self.silent = sorted(silent)
        self.terms = Terms()
        self.rests: dict[Term, Rest | None] = {self.terms.nothing: None}

    def rest(self, term: Term) -> "Rest | None":
        return self.rests[term] if term in self.rests else self.rests.setdefault(term, Rest(self, term))


class Rest(dict[str, "Rest | None"]):
    """What is left of a pattern to match, as a map from a symbol to what is left after it."""

    __slots__ = ("pattern", "silent", "term")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, pattern: _Pattern, term: Term) -> None:
        self.pattern = pattern
        self.term = term
        terms = pattern.terms
        self.silent = [symbol for symbol in pattern.silent if terms.derive(term, symbol) is not terms.nothing]

    def __missing__(self, symbol: str) -> "Rest | None":
        following = self[symbol] = self.pattern.rest(self.pattern.terms.derive(self.term, symbol))
        return following


class PatternBranch(Node):
    """A beginning of a form. Its children are made when asked for and not kept, so it holds no memory."""

    __slots__ = ("_text", "shape")

    shape: Rest

    def __init__(self, rest: Rest, text: str) -> None:
        self.grown = self.inserts = True
        self.children = NO_CHILDREN
        self.links = ()
        self.silent = rest.silent
        self.shape = rest
        self._text = text
        entry = rest.pattern.entry
        self.endings = (
            {entry.continuation: _Match(entry, text)} if rest.term.nullable and text else NO_ENDINGS
        )

    @classmethod
    def root(cls, entry: Entry, expression: Expression, silent: Collection[str]) -> "PatternBranch":
        pattern = _Pattern(entry, silent)
        term = pattern.terms.of(expression, lambda leaf: leaf.members)
        rest = pattern.rest(term)
        return cls(Rest(pattern, term) if rest is None else rest, "")

    def child(self, symbol: str) -> Node | None:
        rest = self.shape[symbol]
        return None if rest is None else PatternBranch(rest, self._text + symbol)


class _Match:
    """The one row of a form that matches. Most lead nowhere, so its entry is made only when asked for."""

    __slots__ = ("_entry", "_row", "_text")

    def __init__(self, entry: Entry, text: str) -> None:
        self._entry = entry
        self._text = text
        self._row: Morphemes = ()

    def __iter__(self) -> Iterator[Morphemes]:
        if not self._row:
            entry, text = self._entry, self._text
            weight = entry.weight + _GUESSED_LETTER * len(text) * entry.guessed
            self._row = (entry.as_form(text, text if entry.gloss == ITS_FORM else entry.gloss, weight),)
        return iter((self._row,))
