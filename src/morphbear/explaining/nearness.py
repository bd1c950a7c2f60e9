"""How near a rule's context comes to allowing a pair where it stands."""

from collections.abc import Sequence
from functools import cache

from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.primitives import Context
from morphbear.regular.terms import Term, Terms, letter_classes

FAR = 2


class Nearness:
    def __init__(self, alphabet: Alphabet) -> None:
        self._terms = Terms()
        self._pairs = range(len(alphabet.pairs))
        self._members = cache(alphabet.members)

    def distance(self, context: Context, before: Sequence[int], after: Sequence[int]) -> int:
        """How many of the pairs around a place must be others for the context to hold, or else `FAR`."""
        terms = self._terms
        left, right = (terms.of(side, self._members) for side in (context.left, context.right))
        distance = self._changes(terms.sequence(right, terms.anything), after)
        if distance < FAR:
            distance += self._changes(terms.sequence(terms.anything, left), before)
        return min(distance, FAR)

    def _changes(self, term: Term, pairs: Sequence[int]) -> int:
        derive, classes = self._terms.derive, letter_classes(term)
        kinds = {tuple(pair in members for members in classes): pair for pair in self._pairs}.values()
        changed: set[Term] = set()
        for pair in pairs:
            changed = {derive(own, pair) for own in changed} | {derive(term, kind) for kind in kinds}
            term = derive(term, pair)
        return 0 if term.nullable else 1 if any(own.nullable for own in changed) else FAR
