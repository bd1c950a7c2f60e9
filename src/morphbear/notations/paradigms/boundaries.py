"""Where the forms of a rewriting system can have morpheme boundaries.

Analysis undoes the spelling rules before the rewriting rules. A boundary spells nothing, so unless it is told
otherwise it must try one between every two letters, which is exponential in the length of the word. But a
form is made only of pieces of its lemma and pieces of the strings that the rules write, and the boundaries
are in those. So the spelling rules are given a regular expression that every form matches, and little else
does.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby, pairwise

from morphbear.lexicon.patterns import AllBut, Symbols
from morphbear.notations.paradigms.rewriting import SEPARATOR, Rewrite, RewritingSystem
from morphbear.notations.paradigms.strings import Spec, Variable, variables
from morphbear.orthography.pairs import BOUNDARY
from morphbear.relations.expressions import EDGE, EMPTY, Expression, Intersection, repeated, sequence, union

_LETTER = Symbols(".", AllBut({BOUNDARY, EDGE}))
_MANY = 100
"""A count of pieces or boundaries that is larger than this is taken to have no bound."""


def possible_forms(system: RewritingSystem) -> Expression:
    """Stretches of any letters, which stand for the pieces of the lemma, with written pieces around them."""
    pieces = _written_pieces(system)
    if not any(BOUNDARY in piece for piece in pieces):
        return repeated(_LETTER, 1, None)

    def literal(text: str) -> Expression:
        return sequence(Symbols(symbol, frozenset([symbol])) for symbol in system.split(text))

    most_boundaries, letters = (
        _most(system, _boundaries_after, 0),
        repeated(_LETTER, int(system.is_loose), None),
    )
    counted = sequence([letters, repeated(sequence([literal(BOUNDARY), letters]), 0, most_boundaries)])
    if system.is_loose:
        return counted
    # Boundaries alone are kept out of the loop, where they could repeat without end and spell nothing.
    silent = union([EMPTY, *(literal(piece) for piece in pieces if not piece.strip(BOUNDARY))])
    overt = union(literal(piece) for piece in pieces if piece.strip(BOUNDARY))
    written = sequence([repeated(sequence([silent, overt]), 0, None), silent])
    stretch = sequence([repeated(_LETTER, 1, None), written])
    form = sequence([written, repeated(stretch, 0, _most(system, _pieces_of_lemma_after, 1))])
    return Intersection((form, counted))


def is_loose(system: RewritingSystem) -> bool:
    """Can the rules leave a boundary by itself, where the lemma may be in several pieces?"""
    return BOUNDARY in _written_pieces(system) and _most(system, _pieces_of_lemma_after, 1) != 1


def _written_pieces(system: RewritingSystem) -> list[str]:
    """Each string that a rule writes, and whatever part of it later rules may leave."""
    rules_at: dict[int, list[Rewrite]] = {}
    for rule in system.rules:
        for label in rule.labels:
            rules_at.setdefault(label, []).append(rule)
    found = {
        (text, label)
        for rule in system.rules
        for text in _strings(rule.after)
        for label in rule.continuations
    }
    cuts = {rule: _cuts(rule) for rule in system.rules}
    waiting = list(found)
    while waiting:
        text, label = waiting.pop()
        for rule in rules_at.get(label, ()):
            before, after = cuts[rule]
            inside = range(1, len(text))
            starts = [at for at in inside for s in before if s.endswith(text[:at]) or text[:at].endswith(s)]
            ends = [at for at in inside for s in after if s.startswith(text[at:]) or text[at:].startswith(s)]
            parts = {text[start:end] for start in (0, *starts) for end in (*ends, len(text)) if start < end}
            new = {(part, following) for part in parts for following in rule.continuations} - found
            found |= new
            waiting += new
    texts = {text for text, _ in found}
    return sorted((texts | {text.removesuffix(SEPARATOR) for text in texts}) - {""})


def _strings(side: Spec) -> Iterator[str]:
    for is_string, parts in groupby(side, key=lambda part: isinstance(part, str)):
        if is_string:
            yield "".join(map(str, parts))


def _cuts(rule: Rewrite) -> tuple[set[str], set[str]]:
    """The strings that a rule takes away just before a variable, and just after one.

    The empty string is in both if the rule parts two variables, which it may do between any two letters.
    """
    neighbours = list(pairwise(rule.before))
    before = {a for a, b in neighbours if isinstance(a, str) and isinstance(b, Variable)}
    after = {b for a, b in neighbours if isinstance(a, Variable) and isinstance(b, str)}
    if _stretches(rule) > 1 and any(
        isinstance(a, Variable) and isinstance(b, Variable) for a, b in neighbours
    ):
        return {""}, {""}
    return before, after


def _stretches(rule: Rewrite) -> int:
    """In how many separate stretches the right side of a rule has what the variables matched."""

    def runs(side: Spec) -> list[Spec]:
        groups = groupby(side, key=lambda part: isinstance(part, Variable))
        return [tuple(parts) for is_variable, parts in groups if is_variable]

    kept = runs(rule.after)
    return len(kept) if set(kept) == set(runs(rule.before)) else len(variables(rule.after))


def _copies(rule: Rewrite) -> int:
    return max(Counter(variables(rule.after)).values(), default=1)


def _pieces_of_lemma_after(rule: Rewrite, pieces: int) -> int:
    return (pieces - 1) * _copies(rule) + max(1, _stretches(rule))


def _boundaries_after(rule: Rewrite, boundaries: int) -> int:
    return boundaries * _copies(rule) + "".join(_strings(rule.after)).count(BOUNDARY)


def _most(system: RewritingSystem, after: Callable[[Rewrite, int], int], start: int) -> int | None:
    """The most that a count can grow to, where each rule changes it by `after`. None if it has no bound."""
    most = dict.fromkeys((label for rule in system.rules for label in rule.labels), start)
    for _ in range(len(most) + 2):
        before = dict(most)
        for rule in system.rules:
            count = after(rule, max(most[label] for label in rule.labels))
            most.update({label: max(count, most.get(label, start)) for label in rule.continuations})
        if max(most.values()) > _MANY:
            break
        if most == before:
            return max(most.values())
    return None
