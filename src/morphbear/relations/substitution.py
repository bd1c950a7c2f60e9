"""The `substitute` commands: another symbol, or a whole expression, in the place of one symbol."""

from collections.abc import Collection, Iterable, Iterator

from morphbear.relations.expressions import OTHER
from morphbear.relations.guides import AcceptorState, spliced
from morphbear.relations.languages import SymbolSet
from morphbear.relations.rational import EMPTY, CrossProduct
from morphbear.relations.regex import UPPER, Regex, Side, TransducerCache
from morphbear.relations.transducer import (
    END,
    EPSILON,
    FINAL,
    Arc,
    Resources,
    State,
    Transducer,
    input_symbols_of,
    with_symbol,
)


class Renamed(Regex):
    """`substitute symbol`. With "" for the `new` symbol, the `old` one is left out."""

    def __init__(self, regex: Regex, old: str, new: str) -> None:
        super().__init__(regex)
        self.old, self.new = old, new
        self.symbols = (regex.symbols - {old} | {new}) - {""}
        self.runs_from = regex.runs_from
        self.named_as(regex)

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        return self.new not in symbols and self.parts[0].copies(symbols, side)

    def _relax(self) -> Regex:
        return Renamed(self.parts[0].relaxed, self.old, self.new)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Renaming(transducers, self).at(transducers.start(self.parts[0], side, aligned))


class _Renaming(Transducer):
    def __init__(self, resources: Resources, regex: Renamed) -> None:
        super().__init__(resources)
        self._old, self._new, self._named = regex.old, regex.new, regex.parts[0].symbols

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        old, new, inner = self._old, self._new, state.key
        if symbol == old != new:
            return [(with_symbol(output, symbol), to) for output, to in state[OTHER]]
        arcs = inner[symbol] if symbol != new or not new or new in self._named else ()
        return [
            (
                tuple(filter(None, [new if s == old else s for s in output])),
                FINAL if to is FINAL else self.at(to),
            )
            for output, to in (arcs + inner[old] if symbol == new else arcs)
        ]

    def input_symbols(self, state: State) -> Collection[str] | None:
        symbols = input_symbols_of([state.key])
        return symbols and {self._new if symbol == self._old else symbol for symbol in symbols} - {""}


class Substituted(Regex):
    """`substitute defined`: an expression in the place of each pair that has a certain symbol."""

    def __init__(self, regex: Regex, old: str, new: Regex) -> None:
        super().__init__(regex, new)
        self.old = old
        self.symbols = regex.symbols - {old} | new.symbols
        self.named_as(regex)
        self.base: Regex = regex
        self.substitutes: dict[str, Regex] = {old: new}
        """A series of substitutions is made in one step, if none is into the substitute of another."""
        if isinstance(regex, Substituted) and not any(
            old in part.symbols or earlier in new.symbols for earlier, part in regex.substitutes.items()
        ):
            self.base, self.substitutes = regex.base, regex.substitutes | self.substitutes

    def acceptor(self, transducers: TransducerCache, side: Side, banned: frozenset[str]) -> AcceptorState:
        """A guesser is often spliced into a lexicon, and then filtered out by the tag that it begins with."""
        may_ban = banned and self.base.copies(self.substitutes, side)
        guides = {
            old: None
            if may_ban and transducers.guide(transducers.term(new, side.other)).arcs().keys() <= banned
            else transducers.acceptor(new, side)
            for old, new in self.substitutes.items()
        }
        return spliced(transducers.acceptor(self.base, side), guides)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Splicing(transducers, self, side).at((transducers.start(self.base, side, aligned=True), None))

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        return False


class _Splicing(Transducer):
    """A key is the outer state, and the state of the substitute if one is being read."""

    resources: TransducerCache

    def __init__(self, transducers: TransducerCache, regex: Substituted, side: Side) -> None:
        super().__init__(transducers)
        self._regex, self._side = regex, side
        self._added = frozenset().union(*[new.symbols for new in regex.substitutes.values()])
        self._writes_no_old = regex.base.copies(regex.substitutes, side.other)
        self._pieces: dict[tuple[str, str], State] = {}

    def arcs(self, state: State, symbol: str) -> Iterator[Arc]:
        (outer, inner), olds = state.key, self._regex.substitutes
        if inner is not None:
            arcs = () if symbol == END else inner[symbol] if symbol else inner[EPSILON] + inner[END]
            yield from ((output, self.at((outer, None if to is FINAL else to))) for output, to in arcs)
            return
        # The new symbols are named from now on, so they are no longer among "any other".
        if symbol in olds and symbol not in self._added:
            yield from ((with_symbol(output, symbol), to) for output, to in state[OTHER])
        elif symbol not in olds and (symbol in self._regex.base.symbols or symbol not in self._added):
            for output, to in outer[symbol]:
                if not (output and output[0] in olds):
                    yield output, FINAL if to is FINAL else self.at((to, None))
        for read in (EPSILON, *sorted(self._read(outer))) if symbol == EPSILON else ():
            for output, to in outer[read]:
                if read in olds or (output and output[0] in olds):
                    yield (), self.at((to, self._piece(read, "".join(output))))

    def _read(self, outer: State) -> Collection[str]:
        """The symbols on which an arc may have an old one."""
        symbols = outer.input_symbols()
        symbols = self._regex.base.symbols if symbols is None else symbols
        return self._regex.substitutes.keys() & symbols if self._writes_no_old else symbols

    def _piece(self, read: str, output: str) -> State:
        if (read, output) not in self._pieces:
            sides = [
                self._regex.substitutes.get(s) or (SymbolSet([s]) if s else EMPTY) for s in (read, output)
            ]
            piece = sides[0] if read == output else CrossProduct(*sides[:: 1 if self._side is UPPER else -1])
            self._pieces[read, output] = self.resources.start(piece, self._side, aligned=True)
        return self._pieces[read, output]

    def input_symbols(self, state: State) -> Collection[str] | None:
        outer, inner = state.key
        return input_symbols_of([outer if inner is None else inner])
