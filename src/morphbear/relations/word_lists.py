"""Expressions that list their strings: lists of words, and lexicons of continuation classes.

Their transducer is a letter tree whose letters are pairs of an upper and a lower symbol. As in lexc, the two
strings of an entry are paired from the left, and the shorter one is filled out with epsilons.
"""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from morphbear.relations.regex import Regex, Side, TransducerCache
from morphbear.relations.transducer import END, EPSILON, FINAL, TO_FINAL, Arc, State, Transducer
from morphbear.relations.trie import Trie

ListedPair = tuple[Sequence[str], Sequence[str], Hashable]
"""An upper string, a lower one, and the name of the class that follows, or None for the end of the word."""


class ContinuationClass(NamedTuple):
    pairs: Sequence[ListedPair]
    regexes: Sequence[tuple[Regex, Hashable]] = ()
    """Entries that are regular expressions, each with the name of the class that follows."""


class ContinuationClasses(Regex):
    def __init__(
        self,
        first: Hashable,
        classes: Mapping[Hashable, ContinuationClass],
        symbols: Iterable[str],
        weight: int,
    ) -> None:
        super().__init__()
        self.first, self._classes = first, classes
        self.symbols, self.weight, self.is_language = frozenset(symbols), weight, False

    def class_named(self, name: Hashable) -> ContinuationClass:
        return self._classes.get(name, ContinuationClass(()))

    def resolved(self, name: Hashable) -> Hashable:
        """A subclass may list a stand-in for a continuation, and look it up when a word gets there."""
        return name

    def weight_of(self, name: Hashable) -> float:
        """The weight of the entry that was listed with this stand-in."""
        return 0.0

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _PairTrees(transducers, self, side).root(self.first)


class WordList(ContinuationClasses):
    def __init__(self, pairs: Sequence[tuple[Sequence[str], Sequence[str]]]) -> None:
        whole = ContinuationClass([(upper, lower, None) for upper, lower in pairs])
        symbols = {symbol for pair in pairs for string in pair for symbol in string}
        super().__init__("", {"": whole}, symbols, sum(len(upper) for upper, _ in pairs))
        self.pairs = pairs
        self.is_language = all(upper == lower for upper, lower in pairs)

    def mirrored(self, parts: Sequence[Regex]) -> Regex | None:
        return WordList([(upper[::-1], upper[::-1]) for upper, _ in self.pairs]) if self.is_language else None


class _PairCodes(dict[tuple[str, str], str]):
    """A character for each pair of symbols. A character over itself is its own code."""

    _FIRST = 0x40000
    """Unicode has assigned nothing from here on for more than half a million places."""

    def __init__(self) -> None:
        self.pairs: dict[int, tuple[str, str]] = {}

    def __missing__(self, pair: tuple[str, str]) -> str:
        # Code 0 ends a key.
        if len(pair[0]) == 1 and pair[0] == pair[1] != "\0":
            return self.setdefault(pair, pair[0])
        code = self._FIRST + len(self.pairs)
        self.pairs[code] = pair
        return self.setdefault(pair, chr(code))

    def key(self, upper: Sequence[str], lower: Sequence[str]) -> str:
        if upper == lower and isinstance(upper, str) and "\0" not in upper:
            return upper
        return "".join(map(self.__getitem__, zip_longest(upper, lower, fillvalue=EPSILON)))


class _PairTrees(Transducer):
    """A key is a trie node, or the state of an entry's expression with the class after it, or None."""

    resources: TransducerCache

    def __init__(self, transducers: TransducerCache, regex: ContinuationClasses, side: Side) -> None:
        super().__init__(transducers)
        self._regex, self._side = regex, side
        self._trie, self._codes = Trie(self, ()), _PairCodes()
        self._continuations: list[Hashable] = [None]
        """For each key of the trie, by its number."""
        self._roots: dict[Hashable, State] = {None: self.at(None)}
        self._regexes: dict[State, Sequence[tuple[Regex, Hashable]]] = {}

    def root(self, name: Hashable) -> State:
        if name not in self._roots:
            pairs, regexes = self._regex.class_named(name)
            first = self._trie.add_keys([self._codes.key(upper, lower) for upper, lower, _ in pairs])
            self._continuations[first:] = [continuation for _, _, continuation in pairs]
            run = self._trie.add_run(first, [*range(len(pairs))])
            root = self._roots[name] = self.at(self._trie.root([(run, ())] if pairs else []))
            self._regexes[root] = regexes
        return self._roots[name]

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if state.key is None or symbol == END:
            return TO_FINAL if state.key is None and symbol == END else ()
        if isinstance(state.key, int):
            return self._table(state).get(symbol, ())
        inner, name = state.key
        arcs = inner[symbol] if symbol else inner[EPSILON] + inner[END]
        return [(output, self._after(name) if to is FINAL else self.at((to, name))) for output, to in arcs]

    def input_symbols(self, state: State) -> Collection[str] | None:
        if isinstance(state.key, int):
            return self._table(state).keys() - {EPSILON}
        return () if state.key is None else state.key[0].input_symbols()

    def _after(self, continuation: Hashable) -> State:
        return self.root(self._regex.resolved(continuation))

    def _table(self, state: State) -> dict[str, list[Arc]]:
        if state.table is None:
            side, (children, _, endings, _) = self._side, self._trie.describe(state.key)
            arcs: dict[str, list[Arc]] = {
                EPSILON: [((), self._after(self._continuations[key])) for key, _ in endings]
            }
            for regex, name in self._regexes.get(state, ()):
                arcs[EPSILON].append(((), self.at((self.resources.start(regex, side, aligned=True), name))))
            for code, child in children:
                pair = self._codes.pairs.get(code) or (chr(code), chr(code))
                output = (pair[1 - side],) if pair[1 - side] else ()
                arcs.setdefault(pair[side], []).append((output, self.at(child)))
            state.table = arcs
        table: dict[str, list[Arc]] = state.table
        return table

    # What the trie asks. It has no external nodes.

    def continuation(self, first: int, row: int) -> int:
        """The number of the key itself, by which its continuation is then found."""
        return first + row

    def expand(self, node: int) -> None:
        raise AssertionError

    def child(self, node: int, symbol: int) -> int:
        raise AssertionError
