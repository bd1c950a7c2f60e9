"""The distant symbol that decides whether a rule applies, such as the vowel that causes harmony.

A context like `Front Consonant* _` matches over any distance, so the neighbours of a change do not show why
it happened. The context is therefore read outwards from the change. If it matches, its *trigger* is the
farthest symbol that the shortest match cannot do without. If it does not, its *obstacle* is the symbol at
which the match fails. Neither is looked for in the part of a context that has a fixed length.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import reduce
from itertools import accumulate, takewhile
from typing import NamedTuple
from unicodedata import category

from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.primitives import Context
from morphbear.relations import expressions
from morphbear.relations.expressions import EDGE, Complement, Expression, Leaf, Star, mirrored
from morphbear.relations.terms import Term, Terms


class ContextSide(NamedTuple):
    """The left or the right context of a rule, set against a string."""

    terms: Terms
    term: Term
    """For a left context, its mirror image."""
    fixed: int | None
    """How many symbols it has before the part that may be of any length. None if there is no such part."""
    outwards: Sequence[tuple[int, Hashable]]
    """The symbols or pairs from the change to the word edge, each with its index in the string."""

    def _rests(self) -> list[Term]:
        return list(accumulate((letter for _, letter in self.outwards), self.terms.derive, initial=self.term))

    def matches(self) -> bool:
        return any(rest.nullable for rest in self._rests())

    def needed(self) -> Iterator[int]:
        """The indices that the shortest match cannot do without, the farthest first."""
        length = next((length for length, rest in enumerate(self._rests()) if rest.nullable), 0)
        letters = [letter for _, letter in self.outwards[:length]]
        for at in reversed(range(self.fixed or 0, length)):
            if not reduce(self.terms.derive, letters[:at] + letters[at + 1 :], self.term).nullable:
                yield self.outwards[at][0]

    def failure(self) -> int | None:
        """The index at which the match fails, if that is past the fixed part."""
        rests = zip(self.outwards, self._rests()[1:], strict=True)
        dead = [at for (at, _), rest in rests if rest is self.terms.nothing]
        is_distant = self.fixed is not None and len(self.outwards) - len(dead) >= self.fixed
        return dead[0] if dead and is_distant else None


def triggers(sides: Sequence[ContextSide], symbol_at: Callable[[int], str]) -> list[int]:
    """For a context that matches, the index of each side's trigger. A boundary is never one."""
    found = (
        next((at for at in side.needed() if _is_segment(symbol_at(at))), None)
        for side in sides
        if side.fixed is not None
    )
    return [at for at in found if at is not None]


def obstacles(sides: Sequence[ContextSide], symbol_at: Callable[[int], str]) -> list[int]:
    """The index of the obstacle, if the context fails on just one side."""
    failing = [side for side in sides if not side.matches()]
    at = failing[0].failure() if len(failing) == 1 else None
    return [at] if at is not None and _is_segment(symbol_at(at)) else []


def _is_segment(symbol: str) -> bool:
    return EDGE not in symbol and any(category(character)[0] in "LM" for character in symbol)


def two_level_sides(
    context: Context, alphabet: Alphabet, pairs: Sequence[int | None], at: int
) -> list[ContextSide]:
    """The sides of a two-level context around one of some pairs. There are none if both are bounded."""
    if not (_is_unbounded(context.left) or _is_unbounded(context.right)):
        return []
    terms, seen = Terms(), [(index, pair) for index, pair in enumerate(pairs) if pair is not None]

    def side(written: Expression, outwards: list[tuple[int, int]]) -> ContextSide:
        parts = written.parts if isinstance(written, expressions.Sequence) else [written]
        fixed = sum(isinstance(part, Leaf) for part in takewhile(lambda part: not _is_unbounded(part), parts))
        term = terms.of(written, alphabet.members)
        return ContextSide(terms, term, fixed if _is_unbounded(written) else None, outwards)

    return [
        side(mirrored(context.left), [step for step in reversed(seen) if step[0] < at]),
        side(context.right, [step for step in seen if step[0] > at]),
    ]


def _is_unbounded(context: Expression) -> bool:
    return isinstance(context, Star | Complement) or any(map(_is_unbounded, context.operands))
