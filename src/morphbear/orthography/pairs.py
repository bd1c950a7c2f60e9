"""Pairs, their defaults, and the list of feasible pairs (Bear's sections 2.3 and 2.5)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from morphbear.relations.expressions import EDGE, OTHER, Leaf
from morphbear.support.symbols import Splitter

NULL = ""
BOUNDARY = "+"


def symbol_text(symbol: str) -> str:
    """A symbol as a rule file would write it."""
    if symbol in (NULL, EDGE, OTHER):
        return {NULL: "0", EDGE: "#", OTHER: "="}[symbol]
    if len(symbol) == 1 and symbol.isalnum() and symbol != "0":
        return symbol
    return f'"{symbol}"' if "'" in symbol else f"'{symbol}'"


class Pair(NamedTuple):
    lexical: str
    surface: str

    def __str__(self) -> str:
        return f"{symbol_text(self.lexical)}/{symbol_text(self.surface)}"


class Tolerated(Pair):
    """A pair that a word may be typed with, but that nothing is spelt with: a capital for a small letter."""


EDGE_PAIR = Pair(EDGE, NULL)
"""Stands before and after every word."""

OTHER_PAIR = Pair(OTHER, OTHER)
"""Stands for any symbol that no rule names, paired with itself."""


@dataclass(frozen=True, slots=True, repr=False)
class Pairs(Leaf):
    """A class of feasible pairs: the leaf of every context. A side that is None takes any symbol."""

    lexical: frozenset[str] | None = None
    surface: frozenset[str] | None = None
    defaults_only: bool = False
    edge: bool = False
    """Does the word edge count as one of the class?"""

    @classmethod
    def only(cls, pair: Pair) -> "Pairs":
        return cls(str(pair), frozenset([pair.lexical]), frozenset([pair.surface]))


WORD_EDGE = Pairs("#", frozenset(), frozenset(), edge=True)
MORPHEME_ENDS = (Pairs("'+'/=", frozenset([BOUNDARY])), WORD_EDGE)
"""The last pair under a morpheme's rule features is one of these."""


class Alphabet:
    """The feasible pairs, numbered so that the interpreter can work with small integers."""

    def __init__(self, pairs: Iterable[Pair], defaults: Mapping[str, str], *, closed: bool = False) -> None:
        """In a `closed` alphabet, a symbol that no pair names has no pair at all."""
        self._defaults = defaults
        self._index(list(dict.fromkeys([EDGE_PAIR, *([] if closed else [OTHER_PAIR]), *pairs])))

    def _index(self, pairs: list[Pair]) -> None:
        self.pairs = pairs
        self.numbers = {pair: number for number, pair in enumerate(pairs)}
        self.tolerated = {number for number, pair in enumerate(pairs) if isinstance(pair, Tolerated)}
        self.edge = self.numbers[EDGE_PAIR]
        self._other = self.numbers.get(OTHER_PAIR)
        symbols = {NULL, *(symbol for pair in pairs for symbol in pair)}
        self._by_lexical: dict[str, list[tuple[str, int]]] = {symbol: [] for symbol in symbols}
        self._by_surface: dict[str, list[tuple[str, int]]] = {symbol: [] for symbol in symbols}
        for number, pair in enumerate(pairs):
            self._by_lexical[pair.lexical].append((pair.surface, number))
            self._by_surface[pair.surface].append((pair.lexical, number))
        self.split_lexical = Splitter(pair.lexical for pair in pairs)
        self.split_surface = Splitter(pair.surface for pair in pairs)

    def __contains__(self, symbol: str) -> bool:
        return symbol in self._by_lexical

    def is_default(self, pair: Pair) -> bool:
        return pair.surface == self._defaults.get(pair.lexical, pair.lexical)

    def departures(self, number: int) -> int:
        """How many times a pair departs from a default."""
        return number != self.edge and not self.is_default(self.pairs[number])

    def surfaces(self, lexical: str) -> list[tuple[str, int]]:
        """The surface symbols that `lexical` may correspond to, each with the number of its pair."""
        known = self._by_lexical.get(lexical)
        return self._itself(lexical) if known is None else known

    def lexicals(self, surface: str) -> list[tuple[str, int]]:
        """The lexical symbols that may lie under `surface`, each with the number of its pair."""
        known = self._by_surface.get(surface)
        return self._itself(surface) if known is None else known

    def _itself(self, symbol: str) -> list[tuple[str, int]]:
        return [] if self._other is None else [(symbol, self._other)]

    def without_deleted_letters(self) -> "Alphabet":
        """Boundaries and archiphonemes may still spell nothing, but a small letter may not."""
        letters = {lexical for lexical, surface in self.pairs if lexical == surface and lexical.isalpha()}
        deletions = {Pair(letter, NULL) for letter in letters if not letter.isupper()} | {Pair(NULL, NULL)}
        return Alphabet([pair for pair in self.pairs if pair not in deletions], {}, closed=True)

    def members(self, leaf: Pairs) -> frozenset[int]:
        """The numbers of the feasible pairs in a class."""
        candidates: Iterable[int] = range(len(self.pairs))
        if leaf.lexical is not None:
            candidates = [n for symbol in leaf.lexical for _, n in self._by_lexical.get(symbol, ())]
        found = {
            number
            for number in candidates
            if (leaf.surface is None or self.pairs[number].surface in leaf.surface)
            and (not leaf.defaults_only or self.is_default(self.pairs[number]))
        }
        return frozenset(found | {self.edge} if leaf.edge else found - {self.edge})
