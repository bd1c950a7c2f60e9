# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""Bear's second strategy (section 2.4): track the left contexts, and put right contexts on hold.

A state has two parts. For each left context there is the derivative of "anything, then this context",
which accepts the empty string just when the context ends here. And there is one expression, the *hold*,
that the rest of the word must match. A centre adds to the hold: of the right contexts of the allowed
primitives whose left contexts match, one must follow, and of the disallowed ones, none.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from threading import RLock

from morphbear.orthography.constraint import Event, Outcome, Step
from morphbear.orthography.pairs import Alphabet
from morphbear.orthography.primitives import NO_SWITCHES, Context, Primitive, Switches, Verdict
from morphbear.relations.terms import Letters, Term, Terms, fingerprint, letter_classes


class _Lefts:
    """The left contexts so far. Many holds meet the same ones, so what follows from them is kept here."""

    __slots__ = ("begun", "following", "obligations")

    def __init__(self, begun: dict[Term, Term]) -> None:
        self.begun = begun
        """The derivative of each left context, but for the many that are the context itself."""
        self.following: dict[int, _Lefts] = {}
        self.obligations: dict[tuple[_Centre, Switches], Term] = {}


Tracked = tuple[_Lefts, Term, Switches]
"""The left contexts so far, the hold, and the rule features in force."""

_Sides = tuple[Term, Term]
"""A context as "anything, then the left" and "the right, then anything"."""


class _Clause:
    __slots__ = ("context", "exceptions", "primitive")

    def __init__(self, primitive: Primitive, sides: Callable[[Context], _Sides]) -> None:
        self.primitive = primitive
        self.context = sides(primitive.context)
        self.exceptions = [sides(exception) for exception in primitive.exceptions]


class _Centre:
    """The primitives about one centre."""

    def __init__(self, term: Term, sides: Callable[[Context], _Sides]) -> None:
        self.term = term
        self.primitives: list[Primitive] = []
        self.allowed: list[_Clause] = []
        self.disallowed: list[_Clause] = []
        self._sides = sides

    def read_contexts(self) -> list[_Clause]:
        clauses = [_Clause(primitive, self._sides) for primitive in self.primitives]
        self.allowed = [clause for clause in clauses if clause.primitive.verdict is Verdict.ALLOWED]
        self.disallowed = [clause for clause in clauses if clause.primitive.verdict is Verdict.DISALLOWED]
        return clauses


class Tracker:
    """The constraint that the primitives about some centres put on a pair string."""

    def __init__(self, centres: list[_Centre], terms: Terms, pair_count: int = 0) -> None:
        """`pair_count` is the number of feasible pairs, where they are listed and numbered."""
        self._centres = centres
        self._terms = terms
        self._pair_count = pair_count
        self.representatives: Sequence[int] = ()
        self._starting = RLock()
        self._fingerprints: dict[Term, int] = {}
        self._centres_at: dict[int, list[_Centre]] = {}
        self._openings: dict[int, dict[Term, Term]] = {}
        self._known: dict[frozenset[tuple[Term, Term]], _Lefts] = {}

    def start(self) -> Tracked:
        """The contexts become terms only now, so a run whose steps are all saved never pays for that."""
        with self._starting:
            if not self._known:
                self._read_contexts()
        return self._known[frozenset()], self._terms.anything, NO_SWITCHES

    def _read_contexts(self) -> None:
        clauses = [clause for centre in self._centres for clause in centre.read_contexts()]
        sides = [side for clause in clauses for side in (clause.context, *clause.exceptions)]
        self._lefts = tuple(dict.fromkeys([left for left, _ in sides]))
        self._switches = frozenset([s for clause in clauses for s in clause.primitive.rule.switches()])
        if self._pair_count:
            every = [*[centre.term for centre in self._centres], *[term for side in sides for term in side]]
            self.representatives = _representatives(letter_classes(*every), self._pair_count)
        self._known[frozenset()] = _Lefts({})

    def fingerprint(self, state: Tracked) -> int:
        lefts, hold, switches = state
        each = sorted([fingerprint(rest, self._fingerprints) for rest in lefts.begun.values()])
        return hash((fingerprint(hold, self._fingerprints), len(switches), *each))

    def switch(self, state: Tracked, switches: Switches) -> Tracked:
        return state[0], state[1], switches & self._switches

    def step(self, state: Tracked, pair: int) -> Tracked | None:
        lefts, hold, switches = state
        terms = self._terms
        if self._pair_count:
            pair = self.representatives[pair]
        centres = self._centres_at.get(pair)
        if centres is None:
            centres = self._centres_at[pair] = [
                c for c in self._centres if c.term.nullable or terms.derive(c.term, pair) is not terms.nothing
            ]
        if centres:
            hold = terms.intersection([hold, *[self._obligation(centre, state) for centre in centres]])
        if hold is not terms.anything:
            hold = terms.derive(hold, pair)
        if hold is terms.nothing:
            return None
        return lefts.following.get(pair) or self._after(lefts, pair), hold, switches

    def _after(self, lefts: _Lefts, pair: int) -> _Lefts:
        terms = self._terms
        if pair not in self._openings:
            every = [(left, terms.derive(left, pair)) for left in self._lefts]
            self._openings[pair] = {left: rest for left, rest in every if rest is not left}
        begun = self._openings[pair].copy()
        for left, rest in lefts.begun.items():
            rest = rest.derivatives.get(pair) or terms.derive(rest, pair)
            if rest is left:
                begun.pop(left, None)
            else:
                begun[left] = rest
        key = frozenset(begun.items())
        return lefts.following.setdefault(
            pair, self._known.get(key) or self._known.setdefault(key, _Lefts(begun))
        )

    def governs(self, pair: int) -> bool:
        """Is the pair one of the centres, or the beginning of one?"""
        return any(
            self._terms.derive(centre.term, pair) is not self._terms.nothing for centre in self._centres
        )

    def recover(self, state: Tracked, pair: int) -> Tracked:
        return self._after(state[0], pair), self._terms.anything, state[2]

    def accepts(self, state: Tracked) -> bool:
        empty_centres = (centre for centre in self._centres if centre.term.nullable)
        return state[1].nullable and all(self._obligation(centre, state).nullable for centre in empty_centres)

    def _obligation(self, centre: _Centre, state: Tracked) -> Term:
        """What the string from here on must match: not this centre and then something wrong for it."""
        terms, obligations = self._terms, state[0].obligations
        known = obligations.get((centre, state[2]))
        if known is not None:
            return known
        wrong = terms.union(self._completions(centre.disallowed, state).values())
        if centre.allowed:
            wrong = terms.union(
                (wrong, terms.complement(terms.union(self._completions(centre.allowed, state).values())))
            )
        return obligations.setdefault(
            (centre, state[2]), terms.complement(terms.sequence(centre.term, wrong))
        )

    def _completions(self, clauses: list[_Clause], state: Tracked) -> dict[_Clause, Term]:
        """For each clause that is in force and whose left context ends here, what must follow its centre."""
        terms, begun = self._terms, state[0].begun
        return {
            clause: terms.difference(
                clause.context[1],
                terms.union(right for left, right in clause.exceptions if begun.get(left, left).nullable),
            )
            for clause in clauses
            if begun.get(clause.context[0], clause.context[0]).nullable
            and clause.primitive.is_active(state[2])
        }

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        """Follow each completion alone, where `step` joins them all in one hold."""
        state = self.start()
        for at in range(len(steps) + 1):
            state = self.switch(state, steps[at][1]) if at < len(steps) else state
            rest = [pair for pair, _ in steps[at:]]
            for centre in self._centres:
                yield from self._account(centre, state, at, rest)
            state = self.recover(state, rest[0]) if rest else state

    def _account(self, centre: _Centre, state: Tracked, at: int, rest: list[int]) -> Iterator[Event]:
        terms = self._terms
        present = self._outcome(terms.sequence(centre.term, terms.anything), rest)[0]
        followed: dict[_Clause, bool] = {}
        for clause, completion in self._completions(centre.allowed + centre.disallowed, state).items():
            primitive = clause.primitive
            if clause.context[0] is not terms.anything:
                yield Event(Outcome.READY, at, at, (primitive.rule,), str(primitive))
            if present:
                followed[clause], length = self._outcome(terms.sequence(centre.term, completion), rest)
                met = Outcome.LICENSED if primitive.verdict is Verdict.ALLOWED else Outcome.BLOCKED
                yield Event(
                    met if followed[clause] else Outcome.LAPSED,
                    at,
                    at + length,
                    (primitive.rule,),
                    str(primitive),
                )
        if present and centre.allowed and not any(map(followed.get, centre.allowed)):
            idle = (
                self._completions(centre.allowed, (*state[:2], _every_rule_on(centre))).keys()
                - followed.keys()
            )
            nearest = sorted(centre.allowed, key=lambda clause: (clause not in idle, clause not in followed))
            rules = tuple(dict.fromkeys(clause.primitive.rule for clause in nearest))
            yield Event(Outcome.UNLICENSED, at, at, rules, "switched off" if idle else "")

    def _outcome(self, term: Term, pairs: list[int]) -> tuple[bool, int]:
        """Whether the pairs match, and how far along them that was decided."""
        for place, pair in enumerate(pairs):
            term = self._terms.derive(term, pair)
            if term is self._terms.nothing or term is self._terms.anything:
                return term.nullable, place
        return term.nullable, len(pairs)


def _representatives(classes: list[frozenset[int]], pair_count: int) -> list[int]:
    """For each pair, the first that is in just the same classes."""
    memberships: list[tuple[int, ...]] = [()] * pair_count
    for number, members in enumerate(classes):
        for pair in members:
            memberships[pair] += (number,)
    first: dict[tuple[int, ...], int] = {}
    return [first.setdefault(membership, pair) for pair, membership in enumerate(memberships)]


def _every_rule_on(centre: _Centre) -> Switches:
    return frozenset(f"+{clause.primitive.rule.name}" for clause in centre.allowed)


def trackers(primitives: Iterable[Primitive], alphabet: Alphabet, terms: Terms) -> list[Tracker]:
    """One tracker for each lexical symbol that the primitives speak of.

    Each has few states of its own, so a step that is new for the whole word is mostly old for each.
    """
    groups: dict[frozenset[str], list[_Centre]] = {}
    for centre in centres_of(primitives, cache(alphabet.members), terms):
        term = centre.term
        lexical = frozenset(alphabet.pairs[n].lexical for numbers in letter_classes(term) for n in numbers)
        groups.setdefault(lexical, []).append(centre)
    return [Tracker(group, terms, len(alphabet.pairs)) for group in groups.values()]


def centres_of(primitives: Iterable[Primitive], members: Letters, terms: Terms) -> list[_Centre]:
    primitives, done = list(primitives), dict[int, Term]()

    def sides(context: Context) -> _Sides:
        left, right = terms.of(context.left, members, done), terms.of(context.right, members, done)
        return terms.sequence(terms.anything, left), terms.sequence(right, terms.anything)

    centres: dict[Term, _Centre] = {}
    for primitive in primitives:
        term = terms.of(primitive.centre, members, done)
        (centres.get(term) or centres.setdefault(term, _Centre(term, sides))).primitives.append(primitive)
    return list(centres.values())
