# cython: language_level=3, annotation_typing=False, infer_types=True
"""The search for a word, with a cost for edits (Oflazer 1996).

It steps the ordinary search through the word as it was typed. At each place it also tries each edit that it
can still afford, and goes on from there in the same way. So it follows only the beginnings of real words,
and no form is generated beforehand.

Costs are integers here. `edit_search.pxd` gives the C types with which this file is compiled.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple, Protocol

from morphbear.lexicon.letter_trees import SymbolCodes
from morphbear.limits import Budget
from morphbear.relations.containers import Ints, Table
from morphbear.relations.layout import END_OF_WORD


class Acceptor(Protocol):
    """The surface strings of a grammar, and perhaps others. States and symbols are positive integers."""

    @property
    def start(self) -> int: ...

    def following(self, state: int, symbol: int, /) -> int:
        """The state after a symbol, or 0. `END_OF_WORD` gives one only where a word ends."""

    def next_symbols(self, state: int, /) -> Collection[int] | None:
        """Those that are worth trying in an edit, or None if it cannot tell."""


Replacement = tuple[int, int, Sequence[str]]
"""A cost, how many typed characters it takes, and the symbols that it puts for them."""


class Place(NamedTuple):
    """The edits that may be made just before one character of a word, or at its end."""

    replacements: list[Replacement]
    """The cheapest first."""
    insertion: int
    """The cost of putting in any symbol."""
    substitution: int
    """The cost of putting any symbol for the character."""
    capital: int
    """What is added to those two if the symbol is a capital."""
    ceiling: int
    """The most that all the edits up to here may cost."""


class Edits(NamedTuple):
    typed: str
    places: list[Place]
    letters: Collection[str]
    """All the grammar's letters, for an acceptor that cannot tell which may come next."""
    in_patterns: bool
    """Are they tried everywhere? Otherwise a pattern of the lexicon matches only what was typed."""


class EditSearch:
    """It may be used by one thread at a time."""

    def __init__(self, acceptor: Acceptor, codes: SymbolCodes) -> None:
        self.acceptor, self._codes, self._following = acceptor, codes, acceptor.following
        # A list of symbols begins with where it ends. Each is stored doubled, with 1 added for a capital.
        self._symbols, self._symbol_lists, self._is_capital = Ints(), Table(), Table()
        self._symbols.push(0)
        # The word in hand. A place is its four costs, and where its replacements begin and end. Each of
        # those is its cost, its width, where the next one begins, and its symbols.
        self._typed, self._places, self._replacements, self._meant = Ints(), Ints(), Ints(), Ints()
        self._loaded: Edits | None = None
        self._found: dict[str, int] = {}
        self._most = self._steps = self._most_steps = 0

    def memory(self) -> int:
        return self._symbols.memory() + self._symbol_lists.memory()

    def add_words(self, edits: Edits, most: int, found: dict[str, int], budget: Budget) -> None:
        """Add each accepted string that costs up to `most`, with its least cost."""
        if edits is not self._loaded:
            self._load(edits)
        self._most, self._found, self._steps, self._most_steps = most, found, 0, budget.left
        self._meant.truncate(0)
        self._search(self.acceptor.start, 0, 0)
        budget.spend(self._steps)

    def _load(self, edits: Edits) -> None:
        self._loaded, codes = None, self._codes
        self._typed.truncate(0)
        self._places.truncate(0)
        self._replacements.truncate(0)
        self._typed.push_code_points(codes.encoded(edits.typed))
        for replacements, insertion, substitution, capital, ceiling in edits.places:
            self._places.push5(insertion, substitution, capital, ceiling, self._replacements.size())
            for cost, width, symbols in replacements:
                self._replacements.push3(cost, width, self._replacements.size() + 3 + len(symbols))
                self._replacements.push_code_points(codes.encoded(symbols))
            self._places.push(self._replacements.size())
        self._loaded = edits

    def _search(self, state: int, at: int, cost: int) -> int:
        """Go on from a state, which `_meant` leads to, with the typed characters from `at` on."""
        length = self._meant.size()
        while state and self._steps <= self._most_steps:
            self._steps += 1
            left = min(self._most, self._places.data[6 * at + 3]) - cost
            self._try_replacements(state, at, cost, left)
            self._try_any_symbol(state, at, cost, left)
            if at == self._typed.size():
                if self._following(state, END_OF_WORD):
                    self._note_word(cost)
                break
            state = self._following(state, self._typed.data[at])
            self._meant.push(self._typed.data[at])
            at += 1
        self._meant.truncate(length)
        return 0

    def _try_replacements(self, state: int, at: int, cost: int, left: int) -> int:
        length, records = self._meant.size(), self._replacements.data
        record, end = self._places.data[6 * at + 4], self._places.data[6 * at + 5]
        while record < end and records[record] <= left:
            target = state
            for index in range(record + 3, records[record + 2]):
                symbol = records[index]
                target = self._following(target, symbol) if self._may_follow(target, symbol) else 0
                if not target:
                    break
                self._meant.push(symbol)
            if target:
                self._search(target, at + records[record + 1], cost + records[record])
            self._meant.truncate(length)
            record = records[record + 2]
        return 0

    def _try_any_symbol(self, state: int, at: int, cost: int, left: int) -> int:
        places, length = self._places.data, self._meant.size()
        insertion, substitution = places[6 * at], places[6 * at + 1] if at < self._typed.size() else left + 1
        if min(insertion, substitution) > left:
            return 0
        first = self._listed(state)
        for index in range(first + 1, self._symbols.data[first]):
            symbol = self._symbols.data[index] >> 1
            surcharge = places[6 * at + 2] * (self._symbols.data[index] & 1)
            if min(insertion, substitution) + surcharge > left:
                continue
            target = self._following(state, symbol)
            self._meant.push(symbol)
            if insertion + surcharge <= left:
                self._search(target, at, cost + insertion + surcharge)
            if substitution + surcharge <= left and symbol != self._typed.data[at]:
                self._search(target, at + 1, cost + substitution + surcharge)
            self._meant.truncate(length)
        return 0

    def _may_follow(self, state: int, symbol: int) -> bool:
        first = self._listed(state)
        index, end = first + 1, self._symbols.data[first]
        while index < end and self._symbols.data[index] >> 1 != symbol:
            index += 1
        return index < end

    def _listed(self, state: int) -> int:
        """Where the list of a state's next symbols is."""
        first = self._symbol_lists.get(state, 0)
        if not first:
            assert self._loaded is not None
            told = None if self._loaded.in_patterns else self.acceptor.next_symbols(state)
            symbols = sorted(map(self._codes.code, self._loaded.letters) if told is None else told)
            first = self._symbols.size()
            self._symbols.push(first + 1 + len(symbols))
            for symbol in symbols:
                if self._is_capital.get(symbol, -1) < 0:
                    self._is_capital.put(symbol, self._codes.symbol(symbol)[0].isupper())
                self._symbols.push(symbol << 1 | self._is_capital.get(symbol, 0))
            self._symbol_lists.put(state, first)
        return first

    def _note_word(self, cost: int) -> int:
        word = "".join([self._codes.symbol(self._meant.data[at]) for at in range(self._meant.size())])
        self._found[word] = min(cost, self._found.get(word, cost))
        return 0
