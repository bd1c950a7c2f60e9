"""Flag diacritics (Beesley and Karttunen 2003, chapter 7).

A flag such as `@P.Case.Gen@` is a symbol that spells nothing, and that sets or tests a feature. A path on
which a test fails is no path. So a transducer that obeys flags has the settings in each of its states.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any, Protocol

from morphbear.relations.expressions import OTHER
from morphbear.relations.guides import AcceptorState, without
from morphbear.relations.regex import Regex, Side, TransducerCache
from morphbear.relations.transducer import (
    EPSILON,
    FINAL,
    Arc,
    Resources,
    State,
    Transducer,
    input_symbols_of,
    with_symbol,
)


class FlagTest(Protocol):
    def apply(self, settings: Any) -> Hashable | None:
        """The settings after this flag, or None if it fails."""


Flags = Mapping[str, FlagTest]


class FlagsEliminated(Regex):
    """`eliminate flag`: only the paths that obey some flags, with those flags taken out."""

    def __init__(self, regex: Regex, flags: Flags) -> None:
        super().__init__(regex)
        self.flags = flags
        self.symbols -= flags.keys()

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        return without(transducers.acceptor(self.parts[0], side, banned), self.flags)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        inner = self.parts[0]
        return _Erasing(transducers, self.flags, both=not inner.composes).first(
            transducers.start(inner, side, aligned or not inner.composes)
        )


def obeying(transducers: TransducerCache, start: State, flags: Flags) -> State:
    """A transducer that obeys some flags on the side that it reads, if there are any."""
    if flags and (FlagChecker, start) not in transducers.shared:
        transducers.shared[FlagChecker, start] = FlagChecker(transducers, flags).first(start)
    return transducers.shared[FlagChecker, start] if flags else start


class FlagChecker(Transducer):
    """Turns each arc that reads a flag into an epsilon arc, if its test passes.

    A key is a state of the inner transducer and the settings.
    """

    def __init__(self, resources: Resources, flags: Flags) -> None:
        super().__init__(resources)
        self.flags = flags

    def first(self, inner: State) -> State:
        self.has_lookahead = inner.transducer.has_lookahead
        return self.at((inner, frozenset()))

    def input_bits(self, state: State) -> int:
        inner: State = state.key[0]
        return inner.transducer.input_bits(inner)

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        inner, settings = state.key
        arcs = self._arcs(inner, symbol, settings)
        if symbol == EPSILON:
            symbols = inner.input_symbols()
            for flag in self.flags if symbols is None else sorted(self.flags.keys() & symbols):
                if (changed := self.flags[flag].apply(settings)) is not None:
                    arcs += self._arcs(inner, flag, changed)
        return arcs

    def _arcs(self, inner: State, symbol: str, settings: Hashable) -> list[Arc]:
        return [(output, FINAL if to is FINAL else self.at((to, settings))) for output, to in inner[symbol]]

    def input_symbols(self, state: State) -> Collection[str] | None:
        symbols = input_symbols_of(state.key[:1])
        return symbols and [symbol for symbol in symbols if symbol not in self.flags]


class _Erasing(FlagChecker):
    """Also takes the flags out of the output."""

    def __init__(self, resources: Resources, flags: Flags, both: bool) -> None:
        """With `both`, each arc is one pair of symbols, and a flag that it writes is obeyed too."""
        super().__init__(resources, flags)
        self._both = both

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol in self.flags:
            return [(with_symbol(output, symbol), to) for output, to in state[OTHER]]
        return super().arcs(state, symbol)

    def _arcs(self, inner: State, symbol: str, settings: Hashable) -> list[Arc]:
        arcs: list[Arc] = []
        for output, to in inner[symbol]:
            after = settings
            if self._both and output and output[0] in self.flags and output[0] != symbol:
                after = self.flags[output[0]].apply(settings)
            if after is not None:
                kept = tuple([s for s in output if s not in self.flags])
                arcs.append((kept, FINAL if to is FINAL else self.at((to, after))))
        return arcs


class PassThrough(Regex):
    """A relation that copies some symbols wherever they stand, and acts as if they were not there."""

    def __init__(self, regex: Regex, passed: frozenset[str]) -> None:
        super().__init__(regex)
        self.passed = passed
        self.symbols |= passed
        self.is_language = False
        self.is_optional, self.is_memoryless = regex.is_optional, regex.is_memoryless
        self.waits = regex.waits
        self.named_as(regex)

    def triggers(self, transducers: TransducerCache) -> frozenset[str] | None:
        return self.parts[0].triggers(transducers)

    def _relax(self) -> Regex:
        return PassThrough(self.parts[0].relaxed, self.passed)

    def from_the_end(self) -> Regex | None:
        inner = self.parts[0].from_the_end()
        return inner and PassThrough(inner, self.passed)

    def levels(self) -> list[Regex]:
        inner = self.parts[0].levels()
        return [self] if len(inner) == 1 else [PassThrough(level, self.passed) for level in inner]

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _PassingThrough(transducers, self.passed).at(transducers.start(self.parts[0], side, aligned))


class _PassingThrough(Transducer):
    def __init__(self, resources: Resources, passed: frozenset[str]) -> None:
        super().__init__(resources)
        self._passed = passed

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol in self._passed:
            return [((symbol,), state)]
        return [(output, FINAL if to is FINAL else self.at(to)) for output, to in state.key[symbol]]

    def input_symbols(self, state: State) -> Collection[str] | None:
        symbols = input_symbols_of([state.key])
        return None if symbols is None else self._passed.union(symbols)
