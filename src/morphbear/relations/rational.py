"""Union, concatenation, iteration and the cross product."""

from collections.abc import Collection, Iterable, Sequence

from morphbear.errors import Origin
from morphbear.relations.guides import AcceptorState, either
from morphbear.relations.regex import Regex, Side, TransducerCache
from morphbear.relations.terms import Term, first_symbols
from morphbear.relations.transducer import (
    END,
    EPSILON,
    FINAL,
    TO_FINAL,
    Arc,
    State,
    Transducer,
    input_symbols_of,
)

_MANY_OPTIONS = 16
"""Of more options than this, only those that may read a symbol are asked for their arcs on it."""

MARK = "\nweight "
"""Begins a symbol that stands for a weight."""


class Union(Regex):
    """`A | B`."""

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.terms.union(transducers.each_term(self.parts, side))

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Alternatives(transducers).at(
            tuple([transducers.start(part, side, aligned) for part in self.parts])
        )

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        if self.is_language or not self.parts:
            return super().acceptor(transducers, side, banned)
        return either([transducers.acceptor(part, side, banned) for part in self.parts])

    def is_closed(self) -> bool:
        return all(part.is_closed() for part in self.parts)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Union(*parts)

    def _relax(self) -> Regex:
        return Union(*[part.relaxed for part in self.parts]) if self.has_far_context else self


class _Alternatives(Transducer):
    """Its only state has the arcs of several start states, which are its key."""

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        options = state.key
        if len(options) > _MANY_OPTIONS and symbol not in (EPSILON, END):
            if state.table is None:
                state.table = [(option, option.input_symbols()) for option in options]
            options = [option for option, symbols in state.table if symbols is None or symbol in symbols]
        return [arc for option in options for arc in option[symbol]]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of(state.key)


class Concatenation(Regex):
    """`A B`: its parts one after another."""

    def __init__(self, *parts: Regex) -> None:
        super().__init__(*parts)
        self.length = sum(part.length for part in parts)

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.terms.concatenation(*transducers.each_term(self.parts, side))

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        starts = [transducers.start(part, side, aligned) for part in self.parts]
        return _Sequence(transducers, starts, repeats=False).at((0, starts[0]))

    def is_closed(self) -> bool:
        return all(part.is_closed() for part in self.parts)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Concatenation(*reversed(parts))


class Weighted(Concatenation):
    """`A::2`. It has the strings of A, and only `orthography.weights` heeds the number."""

    def __init__(self, regex: Regex, amount: float, written_at: Origin | None = None) -> None:
        super().__init__(regex)
        self.amount, self.written_at, self.has_weights = amount, written_at, True

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Weighted(parts[0], self.amount, self.written_at)


class Star(Regex):
    """`A*`."""

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.terms.star(transducers.term(self.parts[0], side))

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Sequence(transducers, [transducers.start(self.parts[0], side, aligned)], repeats=True).at(
            None
        )

    def is_closed(self) -> bool:
        return self.parts[0].is_closed()

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Star(*parts)


EMPTY = Concatenation()
NOTHING = Union()


class _Sequence(Transducer):
    """A key is the number of a part and its state, or None after the last part."""

    def __init__(self, transducers: TransducerCache, starts: list[State], repeats: bool) -> None:
        super().__init__(transducers)
        self._starts = starts
        self._repeats = repeats

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if state.key is None:
            again = self._repeats and symbol == EPSILON
            return TO_FINAL if symbol == END else [((), self.at((0, self._starts[0])))] if again else ()
        at, inner = state.key
        arcs = () if symbol == END else inner[symbol] if symbol else inner[EPSILON] + inner[END]
        following = (at + 1, self._starts[at + 1]) if at + 1 < len(self._starts) else None
        return [(output, self.at(following if to is FINAL else (at, to))) for output, to in arcs]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return () if state.key is None else input_symbols_of([state.key[1]])


class CrossProduct(Regex):
    """`A:B`: each string of one language over each of another, with their symbols paired from the left."""

    def __init__(self, upper: Regex, lower: Regex) -> None:
        super().__init__(upper, lower)
        self.is_language = False

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        if transducers.term(self.parts[side.other], side.other) is transducers.terms.nothing:
            return transducers.terms.nothing
        return transducers.term(self.parts[side], side) if self._is_plain else super().term(transducers, side)

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        return self.parts[side].symbols.isdisjoint(symbols) and self.parts[side].is_closed()

    @property
    def _is_plain(self) -> bool:
        """Is it plain to see whether a side has no strings?"""
        return all(
            isinstance(regex, Concatenation | Union | Star | CrossProduct) or not regex.parts
            for regex in self.every()
        )

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Pairing(transducers).at(
            tuple([transducers.term(self.parts[s], s) for s in (side, side.other)])
        )

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return _MirroredCross(*parts)


class _MirroredCross(CrossProduct):
    """The symbols are paired from the right, so the longer string begins alone."""

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        start = super().transducer(transducers, side, aligned)
        return _RightAlignedPairing(transducers).at((*start.key, True, True)) if aligned else start

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return CrossProduct(*parts)


class _Pairing(Transducer):
    """A key is two terms: what may still be read, and what may still be written."""

    resources: TransducerCache

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        terms, (reading, writing) = self.resources.terms, state.key
        if symbol == END:
            return TO_FINAL if reading.nullable and writing.nullable else ()
        if symbol == EPSILON and not reading.nullable:
            return ()
        rest = terms.derive(reading, symbol) if symbol else terms.empty
        if rest is terms.nothing:
            return ()
        arcs: list[Arc] = [((), self.at((rest, terms.empty)))] if symbol and writing.nullable else []
        return arcs + [
            ((output,), self.at((rest, after))) for output, after in self._outputs(writing, symbol)
        ]

    def _outputs(self, writing: Term, symbol: str) -> list[tuple[str, Term]]:
        """A symbol that is named nowhere may stand over itself as well as over another."""
        terms, choices = self.resources.terms, first_symbols(writing)
        symbols = (*self.resources.any, *filter(None, [symbol])) if choices is None else sorted(choices)
        return [
            (output, after)
            for output in symbols
            if (after := terms.derive(writing, output)) is not terms.nothing
        ]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return first_symbols(state.key[0])


class _RightAlignedPairing(_Pairing):
    """A key also says whether it may still read alone, and whether it may still write alone."""

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        terms, (reading, writing, may_read, may_write) = self.resources.terms, state.key
        if symbol == END:
            return TO_FINAL if reading.nullable and writing.nullable else ()
        rest = terms.derive(reading, symbol) if symbol else reading
        if rest is terms.nothing or not (symbol or may_write):
            return ()
        arcs: list[Arc] = [((), self.at((rest, writing, True, False)))] if symbol and may_read else []
        outputs = self._outputs(writing, symbol)
        return arcs + [((output,), self.at((rest, after, False, not symbol))) for output, after in outputs]


def optional(regex: Regex) -> Regex:
    return Union(regex, EMPTY)


def repeated(regex: Regex, least: int, most: int | None) -> Regex:
    """From `least` to `most` repetitions. With no `most`, there is no upper bound."""
    rest = [Star(regex)] if most is None else [optional(regex)] * (most - least)
    return Concatenation(*[regex] * least, *rest)
