# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""Matching by derivatives (Brzozowski 1964, Antimirov 1996).

The derivative of an expression by a letter is the expression for what may still follow. To match a
string, take a derivative for each letter and ask whether the last one accepts the empty string. This
handles complement and intersection as easily as union, and builds no automaton.

>>> terms = Terms()
>>> a, b = terms.letter(frozenset("a")), terms.letter(frozenset("b"))
>>> a_then_bs = terms.sequence(a, terms.star(b))
>>> terms.derive(a_then_bs, "a") is terms.star(b)
True
>>> terms.derive(a_then_bs, "b") is terms.nothing
True
"""

from collections.abc import Callable, Collection, Container, Hashable, Iterable
from typing import Any, Protocol, TypeVar

from morphbear.relations import expressions as written
from morphbear.support.memory import Memory

_LETTER, _SEQUENCE, _UNION, _INTERSECTION, _COMPLEMENT, _STAR, _IGNORING, _EMPTY, _FOREIGN = range(9)

_DEEPEST = 450
_TERM_SIZE = 0.5
"""In the units of `Memory`."""

Letter = TypeVar("Letter", bound=Hashable)
Letters = Callable[[Any], "frozenset[Any] | Term"]
"""Says which letters a written leaf stands for, or which term."""


class Term:
    """An expression in normal form. Equal terms from one `Terms` are the same object."""

    __slots__ = ("derivatives", "first", "kind", "nullable", "second")

    def __init__(self, kind: int, first: Any, second: Any, nullable: bool) -> None:
        self.kind = kind
        self.first = first
        self.second = second
        self.nullable = nullable
        self.derivatives: dict[Hashable, Term] = {}


class ExternalState(Protocol):
    """A state of a language that no expression spells out, such as one side of a relation."""

    def after(self, letter: Any) -> Term: ...

    def first_symbols(self) -> Collection[Any] | None: ...


class Terms:
    """Makes terms, simplified enough that any one of them has finitely many derivatives."""

    def __init__(self, memory: Memory | None = None) -> None:
        self._memory = memory or Memory()
        self._made: dict[tuple[int, Any, Any], Term] = {}
        self.empty = self._make(_EMPTY, None, None, True)
        self.nothing = self._make(_UNION, frozenset(), None, False)
        self.anything = self._make(_COMPLEMENT, self.nothing, None, True)

    def _make(self, kind: int, first: Any, second: Any, nullable: bool) -> Term:
        key = (kind, first, second)
        term = self._made.get(key)
        if term is None:
            term = self._made.setdefault(key, Term(kind, first, second, nullable))
            self._memory.size += _TERM_SIZE
        return term

    def letter(self, letters: Container[Any]) -> Term:
        return self._make(_LETTER, letters, None, False) if letters else self.nothing

    def external(self, place: ExternalState, nullable: bool) -> Term:
        return self._make(_FOREIGN, place, None, nullable)

    def sequence(self, first: Term, second: Term) -> Term:
        if first is self.nothing or second is self.nothing:
            return self.nothing
        if first is self.empty or (second is self.anything and first.nullable):
            return second
        if second is self.empty:
            return first
        if first.kind == _SEQUENCE:
            heads = []
            while first.kind == _SEQUENCE:
                heads.append(first.first)
                first = first.second
            return self.concatenation(*heads, first, second)
        return self._make(_SEQUENCE, first, second, first.nullable and second.nullable)

    def concatenation(self, *terms: Term) -> Term:
        rest = self.empty
        for term in reversed(terms):
            rest = self.sequence(term, rest)
        return rest

    def union(self, terms: Iterable[Term]) -> Term:
        parts = self._flat(_UNION, terms)
        if self.anything in parts:
            return self.anything
        if len(parts) < 2:
            return parts.pop() if parts else self.nothing
        letters = [part for part in parts if part.kind == _LETTER and type(part.first) is frozenset]
        if len(letters) > 1:
            parts.difference_update(letters)
            parts.add(self.letter(frozenset().union(*[part.first for part in letters])))
        if len(parts) == 1:
            return parts.pop()
        return self._make(_UNION, frozenset(parts), None, self._count_nullable(parts) > 0)

    def intersection(self, terms: Iterable[Term]) -> Term:
        parts = self._flat(_INTERSECTION, terms)
        parts.discard(self.anything)
        for part in parts:
            if part is self.nothing or (part.kind == _COMPLEMENT and part.first in parts):
                return self.nothing
        if len(parts) < 2:
            return parts.pop() if parts else self.anything
        letters = [part.first for part in parts if part.kind == _LETTER and type(part.first) is frozenset]
        if len(letters) == len(parts):
            return self.letter(frozenset.intersection(*letters))
        return self._make(_INTERSECTION, frozenset(parts), None, self._count_nullable(parts) == len(parts))

    def _count_nullable(self, parts: set[Term]) -> int:
        count = 0
        for part in parts:
            count += part.nullable
        return count

    def _flat(self, kind: int, terms: Iterable[Term]) -> set[Term]:
        parts: set[Term] = set()
        for term in terms:
            if term.kind == kind:
                parts |= term.first
            else:
                parts.add(term)
        return parts

    def complement(self, term: Term) -> Term:
        if term.kind == _COMPLEMENT:
            inner: Term = term.first
            return inner
        return self._make(_COMPLEMENT, term, None, not term.nullable)

    def difference(self, first: Term, second: Term) -> Term:
        if first.kind == second.kind == _LETTER and type(first.first) is frozenset:
            if type(second.first) is frozenset:
                return self.letter(first.first - second.first)
            return self.letter(frozenset(letter for letter in first.first if letter not in second.first))
        return self.intersection((first, self.complement(second)))

    def star(self, term: Term) -> Term:
        if term is self.empty or term is self.nothing:
            return self.empty
        return term if term.kind == _STAR else self._make(_STAR, term, None, True)

    def ignoring(self, term: Term, noise: Term) -> Term:
        if term is self.nothing or noise is self.nothing or noise is self.empty:
            return term
        return self._make(_IGNORING, term, noise, term.nullable)

    def derive(self, term: Term, letter: Hashable, depth: int = 0) -> Term:
        """What may follow in `term` after `letter`. `depth` bounds the recursion, which C would not."""
        if term.kind == _LETTER:
            return self.empty if letter in term.first else self.nothing
        if term.kind == _SEQUENCE:
            head: Term = term.first
            if head.kind == _LETTER:
                return term.second if letter in head.first else self.nothing
        known = term.derivatives.get(letter)
        if known is None:
            if depth > _DEEPEST:
                raise RecursionError
            known = term.derivatives[letter] = self._derive(term, letter, depth + 1)
        return known

    def derive_each(self, terms: tuple[Term, ...], letter: Hashable) -> tuple[Term, ...]:
        nothing = self.nothing
        return tuple([term if term is nothing else self.derive(term, letter) for term in terms])

    def _derive(self, term: Term, letter: Hashable, depth: int) -> Term:
        kind, first, second = term.kind, term.first, term.second
        if kind == _SEQUENCE:
            # Every left context begins with anything, which stays as it is.
            is_kept = first is self.anything
            within = term if is_kept else self._each_then(self.derive(first, letter, depth), second)
            return self._either(within, self.derive(second, letter, depth)) if first.nullable else within
        if kind == _UNION:
            rests = []
            for part in first:
                if (rest := self.derive(part, letter, depth)) is not self.nothing:
                    rests.append(rest)
            return rests[0] if len(rests) == 1 else self.union(rests)
        if kind == _IGNORING:
            inner = self.ignoring(self.derive(first, letter, depth), second)
            return self._either(inner, self._each_then(self.derive(second, letter, depth), term))
        if kind == _STAR:
            return self._each_then(self.derive(first, letter, depth), term)
        if kind == _INTERSECTION:
            return self.intersection([self.derive(part, letter, depth) for part in first])
        if kind == _COMPLEMENT:
            return self.complement(self.derive(first, letter, depth))
        return first.after(letter) if kind == _FOREIGN else self.nothing

    def _either(self, one: Term, other: Term) -> Term:
        if one is self.nothing or one is other:
            return other
        return one if other is self.nothing else self.union((one, other))

    def _each_then(self, first: Term, second: Term) -> Term:
        """A sequence with any union at its head lifted out, so that equal alternatives meet and merge."""
        if first.kind == _UNION and first.first:
            return self.union([self.sequence(part, second) for part in first.first])
        return self.sequence(first, second)

    def of(
        self, expression: written.Expression, letters: Letters, done: dict[int, Term] | None = None
    ) -> Term:
        """The term for an expression as written. `done` has those of its parts, by their identities."""
        done = {} if done is None else done
        if id(expression) not in done:
            if isinstance(expression, written.Leaf):
                members = letters(expression)
                done[id(expression)] = members if isinstance(members, Term) else self.letter(members)
            else:
                parts = [self.of(operand, letters, done) for operand in expression.operands]
                done[id(expression)] = self._join(expression, parts)
        return done[id(expression)]

    def _join(self, expression: written.Expression, parts: list[Term]) -> Term:
        if isinstance(expression, written.Sequence):
            return self.concatenation(*parts)
        if isinstance(expression, written.Union):
            return self.union(parts)
        if isinstance(expression, written.Optional):
            return self.union((*parts, self.empty))
        if isinstance(expression, written.Intersection):
            return self.intersection(parts)
        if isinstance(expression, written.Difference):
            return self.difference(*parts)
        if isinstance(expression, written.Ignoring):
            return self.ignoring(*parts)
        return self.star(*parts) if isinstance(expression, written.Star) else self.complement(*parts)

    def example(self, term: Term, alphabet: Iterable[Letter]) -> list[Letter] | None:
        """A shortest string that matches, if any does. Of letters that behave alike, it uses the first."""
        classes = letter_classes(term)
        letters = {
            tuple(letter in members for members in classes): letter for letter in reversed(list(alphabet))
        }
        ways: dict[Term, list[Letter]] = {term: [], self.nothing: []}
        waiting = [term]
        for current in waiting:
            if current.nullable:
                return ways[current]
            for letter in reversed(letters.values()):
                if (following := self.derive(current, letter)) not in ways:
                    ways[following] = [*ways[current], letter]
                    waiting.append(following)
        return None


def first_symbols(term: Term) -> Collection[Any] | None:
    """Some letters among which are all that a match can begin with, or None if there is no end to those."""
    kind, first = term.kind, term.first
    if kind == _LETTER:
        return first if type(first) is frozenset else None
    if kind == _FOREIGN:
        place: ExternalState = first
        return place.first_symbols()
    if kind in (_EMPTY, _COMPLEMENT):
        return () if kind == _EMPTY else None
    if kind == _INTERSECTION:
        return min(
            (symbols for symbols in map(first_symbols, first) if symbols is not None), key=len, default=None
        )
    is_open = kind == _IGNORING or (kind == _SEQUENCE and first.nullable)
    found: set[Any] = set()
    for symbols in map(
        first_symbols, first if kind == _UNION else (first, term.second) if is_open else (first,)
    ):
        if symbols is None:
            return None
        found.update(symbols)
    return found


def letter_classes(*terms: Term) -> list[frozenset[Any]]:
    """The sets of letters that the terms test for. Letters in the same ones behave alike."""
    seen: set[Term] = set()
    waiting = list(terms)
    while waiting:
        term = waiting.pop()
        if term not in seen:
            seen.add(term)
            if term.kind in (_UNION, _INTERSECTION):
                waiting.extend(term.first)
            elif term.kind not in (_LETTER, _FOREIGN):
                waiting.extend(part for part in (term.first, term.second) if part is not None)
    return [term.first for term in seen if term.kind == _LETTER]


def fingerprint(term: Term, known: dict[Term, int]) -> int:
    """A hash of a term over numbers that is the same in every process. `known` has those found so far."""
    if term not in known:
        rest, parts = term, [term.kind]
        while rest.kind == _SEQUENCE:
            parts.append(fingerprint(rest.first, known))
            rest = rest.second
        if rest is not term:
            parts.append(fingerprint(rest, known))
        elif term.kind == _LETTER:
            parts.append(hash(term.first))
        elif term.kind in (_UNION, _INTERSECTION):
            parts += sorted([fingerprint(part, known) for part in term.first])
        else:
            parts += [fingerprint(part, known) for part in (term.first, term.second) if part is not None]
        known[term] = hash(tuple(parts))
    return known[term]
