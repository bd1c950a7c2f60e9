"""Operations on paths, for which it matters which symbol stands over which.

Regular relations are not closed under intersection or subtraction. As in foma, these treat a transducer as an
acceptor of strings of symbol pairs, so `a:b c:0` and `a:0 c:b` are different paths for the same two strings.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from morphbear.limits import Budget
from morphbear.relations.expressions import OTHER
from morphbear.relations.lattices import LatticeState, lattice_of_paths, minimised, states_of
from morphbear.relations.regex import UPPER, Regex, Side, TransducerCache
from morphbear.relations.terms import Term
from morphbear.relations.transducer import (
    END,
    EPSILON,
    FINAL,
    TO_FINAL,
    Arc,
    Resources,
    State,
    String,
    Transducer,
    closure,
    input_symbols_of,
    with_symbol,
)


def paths(transducers: TransducerCache, regex: Regex, side: Side) -> State:
    """A transducer that is deterministic over pairs of symbols, and has no arc for the pair `0:0`."""
    start = transducers.start(regex, side, aligned=True)
    return start if regex.is_language else pair_determinised(transducers, start)


def pair_determinised(transducers: TransducerCache, start: State) -> State:
    if isinstance(start.transducer, _PairDeterminised):
        return start
    return _PairDeterminised(transducers).at(closure([start], transducers.budget, silent=True))


class _PairDeterminised(Transducer):
    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        targets: dict[String, list[State]] = {}
        for inner in state.key:
            for output, to in inner[symbol]:
                if output or symbol:
                    targets.setdefault(output, []).append(to)
        if symbol == END:
            return TO_FINAL if FINAL in targets.get((), ()) else ()
        budget = self.resources.budget
        return [(w, self.at(closure(targets[w], budget, silent=True))) for w in sorted(targets)]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of(state.key)


class Intersection(Regex):
    """`A & B`, the paths that both have; or if `without`, `A - B`."""

    def __init__(self, first: Regex, second: Regex, without: bool = False) -> None:
        super().__init__(first, second)
        self.without = without
        self.is_language = first.is_language if without else first.is_language or second.is_language
        self.weight = first.weight if without else max(first.weight, second.weight)
        self.depth += without and second.composes

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        if not all(part.is_language for part in self.parts):
            return super().term(transducers, side)
        terms, both = transducers.terms, transducers.each_term(self.parts)
        return terms.difference(*both) if self.without else terms.intersection(both)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Product(transducers, self.without).at(
            tuple([paths(transducers, part, side) for part in self.parts])
        )

    def is_closed(self) -> bool:
        return self.parts[0].is_closed() or (not self.without and self.parts[1].is_closed())

    def mirrored(self, parts: Sequence[Regex]) -> Regex | None:
        plain = all(part.is_language for part in parts)
        return Intersection(parts[0], parts[1], self.without) if plain else None


class _Product(Transducer):
    """A key is a state of each operand. In a subtraction the second is None once it has failed."""

    def __init__(self, transducers: TransducerCache, without: bool) -> None:
        super().__init__(transducers)
        self._without = without

    def arcs(self, state: State, symbol: str) -> Iterator[Arc]:
        first, second = state.key
        others = dict(second[symbol]) if second is not None else {}
        for output, to in first[symbol]:
            if to is FINAL:
                yield from TO_FINAL if bool(others) != self._without else ()
            elif self._without or output in others:
                yield output, self.at((to, others.get(output)))

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of(state.key[:1])


class Interleaved(Regex):
    """`A / B`: A with any strings of B inserted. If `inside`, it is `A ./. B`, with none at the ends.

    If `shuffled`, it is `A <> B`: one string of each, interleaved in any way.
    """

    def __init__(self, regex: Regex, noise: Regex, inside: bool = False, shuffled: bool = False) -> None:
        super().__init__(regex, noise)
        self.inside, self.shuffled = inside, shuffled

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        if self.inside or self.shuffled:
            return super().term(transducers, side)
        return transducers.terms.ignoring(*transducers.each_term(self.parts, side))

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        regex, noise = (paths(transducers, part, side) for part in self.parts)
        if self.shuffled:
            return _Shuffling(transducers).at((regex, noise))
        return _Ignoring(transducers, noise, self.inside).at((regex, None, _START))

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Interleaved(parts[0], parts[1], self.inside, self.shuffled)


_START, _AFTER_PAIR, _AFTER_NOISE = range(3)


class _Ignoring(Transducer):
    """A key is the state of A, the state of any B that has been begun, and which of them moved last."""

    def __init__(self, resources: Resources, noise: State, inside: bool) -> None:
        super().__init__(resources)
        self._noise, self._inside = noise, inside

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        outer, noise, last = state.key
        if symbol == END:
            return outer[END] if noise is None and not (self._inside and last == _AFTER_NOISE) else ()
        arcs: list[Arc] = []
        if noise is None:
            arcs += [(output, self.at((to, None, _AFTER_PAIR))) for output, to in outer[symbol]]
            if self._inside and last == _START:
                return arcs
            noise = self._noise
        elif symbol == EPSILON and noise[END]:
            arcs.append(((), self.at((outer, None, _AFTER_NOISE))))
        return arcs + [(output, self.at((outer, to, _AFTER_NOISE))) for output, to in noise[symbol]]

    def input_symbols(self, state: State) -> Collection[str] | None:
        outer, noise, _ = state.key
        return input_symbols_of([outer, self._noise] if noise is None else [noise])


class _Shuffling(Transducer):
    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        one, other = state.key
        if symbol == END:
            return TO_FINAL if one[END] and other[END] else ()
        arcs = [(output, self.at((to, other))) for output, to in one[symbol]]
        return arcs + [(output, self.at((one, to))) for output, to in other[symbol]]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of(state.key)


def pair_lattice(
    transducers: TransducerCache, regex: Regex, side: Side, budget: Budget, backwards: bool = False
) -> LatticeState:
    """All the paths, as strings of (input, output) pairs. `OTHER` is any unnamed symbol."""
    first = transducers.start(regex, side, aligned=True)
    incoming: dict[State, list[tuple[State, tuple[tuple[str, str], ...]]]] = {first: []}
    states = [first]
    for state in states:
        symbols = state.input_symbols()
        for symbol in (EPSILON, END, *(sorted(regex.symbols | {OTHER} if symbols is None else symbols))):
            budget.spend(1)
            for output, to in state[symbol]:
                read = EPSILON if symbol == END else symbol
                pair = ((read, "".join(output)),) if read or output else ()
                for end in (state, to):
                    if end not in incoming:
                        incoming[end] = []
                        states.append(end)
                incoming[state if backwards else to].append((to if backwards else state, pair))
    if FINAL not in incoming:
        return LatticeState()
    ends = (FINAL, first) if backwards else (first, FINAL)
    return minimised(lattice_of_paths(*ends, incoming, budget), budget)


def reversal(regex: Regex) -> Regex:
    """`A.r`: the same strings, read from their ends."""
    done: dict[Regex, Regex] = {}

    def reversed_(inner: Regex) -> Regex:
        if inner not in done:
            mirrored = inner.parts[0] if isinstance(inner, _Reversal) else None
            mirrored = (
                mirrored or inner.mirrored([reversed_(part) for part in inner.parts]) or _Reversal(inner)
            )
            done[inner] = mirrored if mirrored.origin else mirrored.named_as(inner)
        return done[inner]

    return reversed_(regex)


class _Reversal(Regex):
    """A rule or a lexicon cannot be entered from its end, so its paths are listed when it is first used."""

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        root = pair_lattice(transducers, self.parts[0], side, transducers.budget, backwards=True)
        return _FromPairLattice(transducers, self.symbols).at(root)


class _FromPairLattice(Transducer):
    def __init__(self, transducers: TransducerCache, named: frozenset[str]) -> None:
        super().__init__(transducers)
        self._named = named

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol == END:
            return TO_FINAL if END in state.key else ()
        label = symbol if symbol in self._named or not symbol else OTHER
        return [
            (with_symbol((pair[1],), symbol) if pair[1] else (), self.at(to))
            for pair, to in state.key.items()
            if pair != END and pair[0] == label
        ]

    def input_symbols(self, state: State) -> Collection[str] | None:
        symbols = {pair[0] for pair in state.key if pair != END}
        return None if OTHER in symbols else symbols - {EPSILON}


def arcs_of(regex: Regex, budget: Budget) -> list[tuple[int, tuple[str, str], int | None]]:
    """The minimal transducer, as arcs between states numbered from 0. An arc to None marks a final state."""
    transducers = TransducerCache(regex.symbols)
    transducers.budget = budget
    nodes = states_of(pair_lattice(transducers, regex, UPPER, budget))
    numbers = {node: number for number, node in enumerate(nodes)}
    return [
        (numbers[node], ("", ""), None) if pair == END else (numbers[node], pair, numbers[to])
        for node in nodes
        for pair, to in node.items()
    ]
