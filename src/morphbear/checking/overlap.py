"""Whether the contexts of some rules can all hold in one place.

A place is read outwards from its centre: the left context backwards, and then the right one. Contexts that
differ mostly do so near the centre, so the search ends early. From the start of the word it would have to
keep track of every point at which each left context might have begun.
"""

from collections.abc import Sequence as Row
from functools import cache

from morphbear.orthography.conflicts import CENTRE
from morphbear.orthography.expansion import Rule
from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.primitives import Context
from morphbear.regular.expressions import mirrored
from morphbear.regular.terms import Term, Terms


class Overlap:
    def __init__(self, alphabet: Alphabet, letters: Row[int]) -> None:
        """Of `letters` that would do equally well, the earlier is used."""
        self._terms = terms = Terms()
        self._letters = letters
        self._members = cache(alphabet.members)
        self._places = cache(self._places_of)
        self._centre = terms.letter(frozenset([CENTRE]))
        inside = terms.star(terms.letter(frozenset(range(len(alphabet.pairs))) - {alphabet.edge}))
        side = terms.sequence(inside, terms.letter(frozenset([alphabet.edge])))
        self._words = terms.row(side, self._centre, side)

    def shortest(self, rules: Row[Rule]) -> list[int] | None:
        """A pair string with `CENTRE` at a place where all the rules apply, if there is one."""
        terms = self._terms
        string = terms.example(terms.intersection([self._words, *map(self._places, rules)]), self._letters)
        if string is None:
            return None
        at = string.index(CENTRE)
        return string[:at][::-1] + string[at:]

    def _places_of(self, rule: Rule) -> Term:
        terms = self._terms
        return terms.difference(
            terms.union(map(self._outwards, rule.contexts)), terms.union(map(self._outwards, rule.exceptions))
        )

    def _outwards(self, context: Context) -> Term:
        terms = self._terms
        left, right = (terms.of(side, self._members) for side in (mirrored(context.left), context.right))
        return terms.row(left, terms.anything, self._centre, right, terms.anything)
