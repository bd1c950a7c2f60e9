"""Two rules conflict when they demand different spellings of one symbol in contexts that overlap."""

from functools import cache

from morphbear.orthography.expansion import Operator, Rule
from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.primitives import Context
from morphbear.relations.expressions import ANYTHING, Intersection, sequence
from morphbear.relations.terms import Term, Terms

CENTRE = -1
"""Stands for the centre, in a pair string that shows a place."""


class Places:
    """A rule's contexts as one language: of whole words, each with `CENTRE` at a place where it applies."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.terms = terms = Terms()
        self._members = cache(alphabet.members)
        edge, self._centre = terms.letter(frozenset([alphabet.edge])), terms.letter(frozenset([CENTRE]))
        inside = terms.star(terms.letter(frozenset(range(len(alphabet.pairs))) - {alphabet.edge}))
        self.words = terms.concatenation(edge, inside, self._centre, inside, edge)

    def of(self, contexts: tuple[Context, ...], exceptions: tuple[Context, ...]) -> Term:
        terms = self.terms
        return terms.difference(
            terms.intersection((self.words, self._any_of(contexts))), self._any_of(exceptions)
        )

    def _any_of(self, contexts: tuple[Context, ...]) -> Term:
        terms = self.terms
        sides = ((terms.of(c.left, self._members), terms.of(c.right, self._members)) for c in contexts)
        return terms.union(
            terms.concatenation(terms.anything, left, self._centre, right, terms.anything)
            for left, right in sides
        )


def resolved(rules: list[Rule], alphabet: Alphabet) -> list[Rule]:
    """Where one of two such rules applies only in places where the other does, the other gives way there."""
    places = Places(alphabet)
    terms = places.terms
    letters = [CENTRE, *range(len(alphabet.pairs))]
    settled = [
        rule._replace(operator=Operator.ALLOWED)
        for rule in rules
        if rule.operator is Operator.ALWAYS_AND_ONLY
    ]
    settled += [rule for rule in rules if not rule.operator.coerces]

    def language(pieces: list[Rule]) -> Term:
        return terms.union(places.of(piece.contexts, piece.exceptions) for piece in pieces)

    def is_within(inner: Term, outer: Term) -> bool:
        return terms.example(terms.difference(inner, outer), letters) is None

    by_symbol: dict[str, list[list[Rule]]] = {}
    for rule in rules:
        if not rule.operator.coerces:
            continue
        later = [rule._replace(operator=Operator.ALWAYS)]
        for earlier in by_symbol.setdefault(rule.centre.lexical, []):
            old, new = language(earlier), language(later)
            if terms.example(terms.intersection((old, new)), letters) is None:
                continue
            if is_within(new, old):
                earlier[:] = _without(earlier, later)
            elif is_within(old, new):
                later = _without(later, earlier)
        by_symbol[rule.centre.lexical].append(later)
    return settled + [piece for group in by_symbol.values() for pieces in group for piece in pieces]


def _without(general: list[Rule], specific: list[Rule]) -> list[Rule]:
    """The general rule keeps the places that the specific one makes exceptions of."""
    for winner in specific:
        general = [
            *(piece._replace(exceptions=piece.exceptions + winner.contexts) for piece in general),
            *(
                piece._replace(contexts=tuple(_both(c, e) for c in piece.contexts for e in winner.exceptions))
                for piece in general
                if winner.exceptions
            ),
        ]
    return general


def _both(one: Context, other: Context) -> Context:
    return Context(
        Intersection(tuple(sequence([ANYTHING, context.left]) for context in (one, other))),
        Intersection(tuple(sequence([context.right, ANYTHING]) for context in (one, other))),
    )
