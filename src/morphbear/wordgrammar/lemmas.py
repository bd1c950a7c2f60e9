"""Rules that state the lemma of what they build: `<Word lemma> = <Head lemma>`, or `<Word lemma> = be`."""

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from morphbear.wordgrammar.rules import MOTHER, PatrGrammar, Rule

if TYPE_CHECKING:
    from morphbear.wordgrammar.forest import Derivation

_LEMMA = "lemma"


class Stated(NamedTuple):
    """A lemma that stands for some morphemes, which are given by their places in the word."""

    lemma: str
    """Empty where they are only left out of it."""
    places: tuple[int, ...]


@lru_cache(maxsize=1024)
def states_lemma(rule: Rule) -> bool:
    """A lemma that a rule only passes up, with all the features of a daughter, is not stated."""
    path = (MOTHER, _LEMMA)
    return any(path in paths for _, paths in rule.lines) or any(dag.atom(*path) for dag in rule.dags)


def lemma_daughter(rule: Rule) -> int | None:
    """The daughter whose lemma the mother has, if the rule always has and names it. The first is 0."""
    for place in range(rule.arity):
        named = {(MOTHER, _LEMMA), (str(place + 1), _LEMMA)}
        if any(named == set(paths) for _, paths in rule.lines) and rule.dag.shares(*named):
            return place
    return None


def stated_lemmas(node: "Derivation") -> Iterator[Stated]:
    daughters = list(node.daughters)
    if node.rule is not None and states_lemma(node.rule):
        if (head := lemma_daughter(node.rule)) is not None:
            daughters, others = [daughters.pop(head)], daughters
            yield Stated("", tuple(place for other in others for place in other.tokens()))
        elif atom := node.dag.settled().atom(_LEMMA):
            daughters = []
            yield Stated(atom, tuple(node.tokens()))
    for daughter in daughters:
        yield from stated_lemmas(daughter)


def added_once(grammar: PatrGrammar) -> set[str]:
    """The categories that a rule adds to a thing to make one of another kind. Only derivation can repeat."""
    found: set[str] = set()
    for rule in grammar.rules:
        others = {n for n, names in enumerate(rule.categories) if names != rule.categories[0]}
        usable = rule.usable(others.__contains__) - {0}
        for number in usable:
            for successor in usable.intersection(rule.successors(number)):
                found.update(*[rule.categories[n] for n in (number, successor) if not rule.loop_of(n)])
    return found
