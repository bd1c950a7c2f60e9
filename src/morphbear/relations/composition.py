"""Composition on demand, and the operations that are defined by it.

A state of a composition is a pair of states. A long cascade is grouped as a balanced tree of such pairs, so
that the many levels which leave a symbol alone cost one look-up together.

Rules cannot well be run backwards, since any symbol that they delete could stand anywhere. So the levels
between a word and the lexicon are run as a `RestrictedInverse`: the lexicon proposes each next symbol, the
rules run forwards on it, and their output is compared with the word.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import takewhile
from operator import attrgetter
from typing import Any

from morphbear.relations.expressions import OTHER
from morphbear.relations.languages import Complement, Projection
from morphbear.relations.rational import Union
from morphbear.relations.regex import UPPER, AcceptorState, Regex, Side, TransducerCache
from morphbear.relations.terms import Term
from morphbear.relations.transducer import (
    ANY_SYMBOL,
    END,
    EPSILON,
    FINAL,
    SPECIAL,
    STATE_SIZE,
    UNKNOWN,
    Arc,
    EpsilonRemoval,
    Resources,
    State,
    String,
    Transducer,
    with_symbol,
)

SMALL = 200
"""An expression that lists no more symbols than this is no lexicon."""
_COPY = (OTHER,)


class Composition(Regex):
    """`A .o. B`: a cascade, in which each part reads what the part before it writes."""

    def __init__(self, *parts: Regex) -> None:
        super().__init__(*parts)
        self.length = sum(part.length for part in parts)
        self.composes = self.composes or not self.is_language
        if not self.is_language:
            # A cascade within a cascade is run as its levels, so it does not nest.
            self.height = max(part.height + (not isinstance(part, Composition)) for part in parts)

    def levels(self) -> list[Regex]:
        levels, waiting = [], list(reversed(self.parts))
        while waiting:
            if isinstance(part := waiting.pop(), Composition):
                waiting += reversed(part.parts)
            else:
                levels += part.levels()
        return levels

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        if self.is_language:
            return transducers.terms.intersection(transducers.each_term(self.parts))
        return transducers.projected([transducers.start(self, side)])

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        levels = in_reading_order(self.levels(), side)
        at = lexicon_position(levels)
        if aligned and at == len(levels) - 1 and levels[at].weight > SMALL:
            guide, forwards = (
                transducers.acceptor(levels[at], side.other),
                transducers.start(self, side.other, True),
            )
            return RestrictedInverse(transducers).at((guide, forwards))
        at = 0 if aligned else at
        starts = [transducers.start(level, side, aligned) for level in levels[at:]]
        if at:
            guide = transducers.acceptor(levels[at], side)
            starts.insert(0, restricted_inverse(transducers, levels[:at], side, guide))
        return composed(transducers, starts)

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        """If only filters lie between a side and the lexicon, the lexicon's guide will do."""
        levels = in_reading_order(self.levels(), side)
        at = lexicon_position(levels)
        if levels[at].weight <= SMALL or not all(level.is_language for level in levels[:at]):
            return super().acceptor(transducers, side, banned)
        filters = list(takewhile(attrgetter("is_language"), levels[at + 1 :]))
        banned = banned if len(filters) == len(levels) - at - 1 else frozenset()
        return transducers.acceptor(
            levels[at], side, banned.union(*[_banned_by(transducers, f) for f in filters])
        )

    def inverse(self) -> Regex:
        return Composition(*[level.inverse() for level in reversed(self.levels())]).named_as(self)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Composition(*parts)

    def _relax(self) -> Regex:
        return Composition(*[level.relaxed for level in self.levels()])


def _banned_by(transducers: TransducerCache, language: Regex) -> frozenset[str]:
    """The symbols of a filter such as `~$[a | b]`, which does nothing but forbid them."""
    term, derive = transducers.term(language), transducers.terms.derive
    is_ban = all(derive(term, symbol) is transducers.terms.nothing for symbol in language.symbols)
    return language.symbols if is_ban and derive(term, OTHER) is term else frozenset()


def in_reading_order(levels: Sequence[Regex], side: Side) -> list[Regex]:
    """Given some levels from the upper side down, the order in which a string of a side meets them."""
    return list(levels if side is UPPER else reversed(levels))


def lexicon_position(levels: Sequence[Regex]) -> int:
    """The index of the level that lists most, or 0 if all are rules."""
    return max(range(len(levels)), key=lambda at: (levels[at].weight, at if levels[at].weight else -at))


def composed(transducers: TransducerCache, starts: Sequence[State]) -> State:
    """The start state of the composition of some transducers."""
    if len(starts) == 1:
        return starts[0]
    half = len(starts) // 2
    first, second = composed(transducers, starts[:half]), composed(transducers, starts[half:])
    if (key := (first, (), second)) not in transducers.shared:
        transducers.shared[key] = Composed(transducers, first.transducer, second.transducer).at(key)
    return transducers.shared[key]


class Composed(Transducer):
    """A key is the first transducer's state, any output of it that is still unread, and the second's state.

    Output is left unread only where the second has epsilon arcs to take in the middle of it.
    """

    def __init__(self, resources: Resources, first: Transducer, second: Transducer) -> None:
        super().__init__(resources)
        self.has_lookahead = first.has_lookahead
        if first.alphabet is not None and second.alphabet is not None:
            self.alphabet = first.alphabet | second.alphabet

    def at(self, key: Any) -> State:
        """Most states have no epsilon arcs, and that is cheaper to note here than to ask for later."""
        state = self.states.get(key)
        if state is None:
            state = self.states[key] = State(self, key)
            self.resources.memory.size += STATE_SIZE
            first, unread, second = key
            if not unread and first.get(EPSILON) == () == second.get(EPSILON):
                state[EPSILON] = ()
        return state

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        first, unread, second = state.key
        arcs: list[Arc] = []
        if symbol == EPSILON:
            for output, target in second[EPSILON]:
                arcs.append((output, FINAL if target is FINAL else self.at((first, unread, target))))
            if unread:
                self._read_on(first, unread, second, arcs)
                return arcs
        elif unread:
            return ()
        elif self.alphabet is not None and symbol not in self.alphabet and symbol not in SPECIAL:
            # If the symbol is missing from an output, it may be waiting in a key, where it must be itself.
            others = state[OTHER]
            if len(others) == 1 and others[0][0] == _COPY:
                return (((symbol,), others[0][1]),)
            copies = [(with_symbol(output, symbol), to) for output, to in others if OTHER in output]
            if len(copies) == len(others):
                return copies
        for middle, following in first[symbol]:
            # The arcs of two transducers multiply, so waiting until all are made could take very long.
            if arcs and len(arcs) > self.resources.budget.left:
                self.resources.budget.spend(len(arcs))
            if following is FINAL:
                middle += (END,)
            if len(middle) == 1:
                for output, target in second[middle[0]]:
                    arcs.append((output, FINAL if target is FINAL else self.at((following, (), target))))
            elif middle:
                self._read_on(following, middle, second, arcs)
            else:
                arcs.append(((), self.at((following, (), second))))
        return arcs

    def arcs_writing(self, state: State, symbol: str, start: String) -> Iterable[Arc]:
        """Includes the arcs whose output begins with one symbol, or with none. It makes few other states."""
        first, unread, second = state.key
        if unread or symbol in SPECIAL or symbol in state:
            return state[symbol]
        arcs: list[Arc] = []
        for middle, following in first[symbol]:
            if len(middle) == 1:
                for output, target in second[middle[0]]:
                    if output[:1] == start:
                        arcs.append((output, self.at((following, (), target))))
            elif middle:
                self._read_on(following, middle, second, arcs, start)
            elif not start:
                arcs.append(((), self.at((following, (), second))))
        return arcs

    def _read_on(
        self, first: State, middle: String, second: State, arcs: list[Arc], start: String | None = None
    ) -> None:
        """Add the arcs by which the second transducer reads a string, or as much of it as it can at once."""
        paths: Sequence[Arc] = second[middle[0]]
        for at in range(1, len(middle)):
            self.resources.budget.spend(len(paths))
            arcs += [(output, self.at((first, middle[at:], to))) for output, to in paths if to[EPSILON]]
            paths = [
                (output + more, target)
                for output, to in paths
                if not to[EPSILON]
                for more, target in to[middle[at]]
            ]
        paths = paths if start is None else [path for path in paths if path[0][:1] == start]
        arcs += [(output, FINAL if to is FINAL else self.at((first, (), to))) for output, to in paths]

    def input_symbols(self, state: State) -> Collection[str] | None:
        first: State = state.key[0]
        return () if state.key[1] else first.input_symbols()

    def input_bits(self, state: State) -> int:
        first: State = state.key[0]
        return 0 if state.key[1] else first.transducer.input_bits(first)


def restricted_inverse(
    transducers: TransducerCache,
    levels: Sequence[Regex],
    side: Side,
    guide: AcceptorState,
    looks_ahead: bool = True,
) -> State:
    """Some levels as they read a side, in that order, but writing only strings that the guide accepts."""
    forwards = composed(transducers, [_level(transducers, level, side.other) for level in reversed(levels)])
    if (forwards, guide) not in transducers.shared:
        is_plain = looks_ahead or not isinstance(forwards.transducer, Composed)
        inverse = (RestrictedInverse if is_plain else _InverseBySymbol)(transducers)
        transducers.shared[forwards, guide] = inverse.at((guide, forwards))
    return transducers.shared[forwards, guide]


def _level(transducers: TransducerCache, level: Regex, side: Side) -> State:
    """A rule has no epsilon arcs to split the states of a cascade, and a small expression need have none."""
    start = transducers.start(level, side)
    if level.is_language or level.weight > SMALL or level.has_rules or level.composes or level.remembers:
        return start
    if (key := (EpsilonRemoval, start)) not in transducers.shared:
        transducers.shared[key] = EpsilonRemoval(transducers, None).first(start)
    return transducers.shared[key]


class RestrictedInverse(Transducer):
    """The inverse of some rules, with its output restricted to the strings of an acceptor, the *guide*.

    A key is a state of the guide and a state of the rules. Where the rules wrote several symbols for one, the
    key goes on with any symbol that is still to be written, and then those that are still to be read.
    """

    has_lookahead = True
    resources: TransducerCache

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        arcs: list[Arc] = []
        for proposed, spelling, guide, rules in self._steps(state, symbol):
            if proposed == OTHER:
                if OTHER in spelling[1:]:
                    # Which unnamed symbol was proposed shows only when its copy is read.
                    arcs.append(((), self.at((guide, rules, OTHER, *spelling[1:]))))
                    continue
                proposed = symbol if OTHER in spelling else UNKNOWN
            output = (proposed,) if proposed and proposed != END else ()
            if len(spelling) > 1:
                arcs.append((output, self.at((guide, rules, EPSILON, *spelling[1:]))))
            else:
                arcs.append((output, FINAL if rules is FINAL else self.at((guide, rules))))
        return arcs

    def _steps(self, state: State, symbol: str) -> Iterable[Any]:
        table = self._table(state) if state.table is None else state.table
        steps: Sequence[Any] = table.get(symbol, ())
        if symbol not in self.resources.symbols and symbol != EPSILON and symbol != END:
            return [*steps, *table.get(UNKNOWN, ()), *table.get(OTHER, ())]
        return steps

    def _table(self, state: State) -> dict[str, list[Any]]:
        """Each step that the guide and the rules can take together, by the first symbol that it spells."""
        guide, rules, *unread = state.key
        table: dict[str, list[Any]] = {}
        if unread:
            table[unread[1]] = [(unread[0], tuple(unread[1:]), guide, rules)]
        else:
            proposals = guide.arcs()
            self.resources.budget.spend(len(proposals))
            for proposed, following in ((EPSILON, guide), *proposals.items()):
                for spelling, target in rules[proposed]:
                    if target is FINAL:
                        spelling += (END,)
                    first = spelling[0] if spelling else EPSILON
                    if first in table:
                        table[first].append((proposed, spelling, following, target))
                    else:
                        table[first] = [(proposed, spelling, following, target)]
        if EPSILON not in table:
            state[EPSILON] = ()
        state.table = table
        return table

    def input_symbols(self, state: State) -> Collection[str] | None:
        table = self._table(state) if state.table is None else state.table
        return None if OTHER in table or UNKNOWN in table else table.keys() - {EPSILON, END}

    def input_bits(self, state: State) -> int:
        table = self._table(state) if state.table is None else state.table
        if OTHER in table or UNKNOWN in table:
            return ANY_SYMBOL
        bits, found = self.resources.bits, 0
        for symbol in table:
            found |= bits[symbol]
        return found


class _InverseBySymbol(RestrictedInverse):
    """For rules that make many guesses. Only the steps that spell the symbol in hand are worked out."""

    has_lookahead = False

    def _steps(self, state: State, symbol: str) -> Iterable[Any]:
        guide, rules, *unread = state.key
        is_named = symbol in self.resources.symbols or symbol in (rules.transducer.alphabet or ())
        if unread or not (is_named or symbol in (EPSILON, END)):
            return super()._steps(state, symbol)
        proposals, start = guide.arcs(), (symbol,) if symbol else ()
        if symbol == END:
            ends = rules[END] if END in proposals else ()
            return [(END, (END,), None, FINAL) for spelling, to in ends if to is FINAL and not spelling]
        self.resources.budget.spend(len(proposals) // 2)
        return [
            (proposed, (*spelling, END) if target is FINAL else spelling, following, target)
            for proposed, following in ((EPSILON, guide), *proposals.items())
            for spelling, target in rules.transducer.arcs_writing(rules, proposed, start)
            if spelling[:1] == start and (start or target is not FINAL)
        ]

    def input_symbols(self, state: State) -> None:
        return None


def distributed(levels: Sequence[Regex]) -> list[Regex]:
    """`[A .o. R | B] .o. S` as `A .o. R .o. S | B .o. S`, so that each lexicon guides its own rules."""
    union = levels[at := lexicon_position(levels)]
    if at == len(levels) - 1 or type(union) is not Union or union.weight <= SMALL or not union.composes:
        return list(levels)
    parts = [part.levels() for part in union.parts]
    if not any(level.has_rules for part in parts for level in part[lexicon_position(part) + 1 :]):
        return list(levels)
    return [*levels[:at], Union(*[Composition(*distributed([*part, *levels[at + 1 :]])) for part in parts])]


class PriorityUnion(Union):
    """`A .P. B`: all of A, and B for those strings of a side that A does not have."""

    def __init__(self, first: Regex, second: Regex, side: Side) -> None:
        unmatched = Complement(Projection(first, side))
        super().__init__(first, Composition(*in_reading_order([unmatched, second], side)))
        self.operands, self.side = (first, second), side
        self.depth = max(first.depth, second.depth)
        self.height = max(first.height, second.height) + 1

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        if side is not self.side:
            return super().term(transducers, side)
        return transducers.terms.union(transducers.each_term(self.operands, side))


class LenientComposition(Regex):
    """`A .O. B` (Karttunen 1998): the composition, but A alone where that would lose an upper string.

    In Optimality Theory, A gives the candidates and B is a constraint.
    """

    def __init__(self, candidates: Regex, constraint: Regex) -> None:
        super().__init__(candidates, constraint)
        self._as_union = PriorityUnion(Composition(candidates, constraint), candidates, UPPER)
        if isinstance(candidates, LenientComposition):
            # A ranking of constraints is run one after another, so it does not nest.
            self.height = max(candidates.height, constraint.height + 1)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return self._as_union.transducer(transducers, side, aligned)

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.term(self.parts[0] if side is UPPER else self._as_union, side)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return LenientComposition(*parts)
