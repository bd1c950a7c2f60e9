"""A regular expression ready to be asked about words, with the cache of its transducers."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from threading import RLock

from morphbear.limits import Budget
from morphbear.relations.composition import (
    Composition,
    LenientComposition,
    composed,
    distributed,
    restricted_inverse,
)
from morphbear.relations.flags import Flags, obeying
from morphbear.relations.languages import ANYTHING
from morphbear.relations.lattices import LatticeState, accepts, of_string, of_strings, strings
from morphbear.relations.lookup import MANY_ARCHIPHONEME_RULES, lookup, relaxing
from morphbear.relations.rational import Union
from morphbear.relations.regex import LOWER, UPPER, AcceptorState, Regex, TransducerCache
from morphbear.relations.transducer import State, closure
from morphbear.support.memory import Memory


class Relation:
    """`up` and `down` are foma's `apply up` and `apply down`.

    Each may be given a `guide`: the acceptor of a lexicon that lies on the side that is written. The answer
    then has every string that the guide accepts, and may lack the others.
    """

    def __init__(
        self, regex: Regex, flags: Flags | None = None, symbols: frozenset[str] = frozenset()
    ) -> None:
        """`flags` are obeyed on the side that is read. `symbols` are those of any lexicon that guides it."""
        self.regex = regex
        self.levels = regex.levels()
        self.flags = flags or {}
        self._unranked = distributed([inner for level in self.levels for inner in _unranked(level)])
        self._unranked_cascade = Composition(*self._unranked)
        self._is_lenient = any(isinstance(level, LenientComposition) for level in self.levels)
        self._transducers = TransducerCache(regex.symbols | symbols)
        self.symbols, self.worked_out = self._transducers.symbols, self._transducers.worked_out
        self._lock = RLock()

    def start_afresh(self, memory: Memory) -> None:
        """Forget all states, and count those to come in an engine's memory."""
        with self._lock:
            self._transducers.forget()
            self._transducers = TransducerCache(self.symbols, self.worked_out, memory)

    @contextmanager
    def working(self, budget: Budget) -> Iterator[TransducerCache]:
        """The transducers, for one thread and one word."""
        with self._lock:
            if self._transducers.memory.size > budget.limits.cache:
                # No engine has emptied this memory, so perhaps none is using it.
                self.start_afresh(Memory())
            transducers = self._transducers
            before, transducers.budget = transducers.budget, budget
            try:
                yield transducers
            finally:
                transducers.budget = before

    def down(
        self, symbols: Sequence[str], budget: Budget, flags: bool = True, guide: AcceptorState | None = None
    ) -> LatticeState:
        """The lower strings of an upper one. With `flags` false, it already has its flags in their places."""
        with self.working(budget) as transducers:
            if guide is not None and not self._is_lenient:
                return lookup(transducers, self.levels, UPPER, {}, guide)(of_string(symbols))
            return self._down(transducers, of_string(symbols), self.levels, self.flags if flags else {})

    def up(
        self, word: Sequence[str] | LatticeState, budget: Budget, guide: AcceptorState | None = None
    ) -> LatticeState:
        """The upper strings of a lower one, or of any in a lattice."""
        lattice = word if isinstance(word, LatticeState) else of_string(word)
        with self.working(budget) as transducers:
            found = lookup(transducers, self._unranked, LOWER, self.flags, guide)(lattice)
            if not self._is_lenient:
                return found
            # Which candidates win depends on the upper string, so each one that is possible is tried.
            return of_strings(
                upper
                for upper in strings(found, budget)
                for lowers in [self._down(transducers, of_string(upper), self.levels, {})]
                if any(accepts(lattice, self.visible(lower)) for lower in strings(lowers, budget))
            )

    def reach(self, symbols: Sequence[str], budget: Budget, guide: AcceptorState | None = None) -> int:
        """At the most, how many of some symbols can be the beginning of a lower string."""
        with self.working(budget) as transducers:
            states = closure([self.lower_start(transducers, guide)], budget)
            for at, symbol in enumerate(symbols):
                if not (states := closure([to for state in states for _, to in state[symbol]], budget)):
                    return at
        return len(symbols)

    def lower_start(self, transducers: TransducerCache, guide: AcceptorState | None) -> State:
        """The start of a transducer that reads every lower string from its beginning, and perhaps others."""
        cascade: Regex = self._unranked_cascade
        if cascade.archiphoneme_rules >= MANY_ARCHIPHONEME_RULES:
            cascade = cascade.relaxed
        if guide is None:
            start = transducers.start(cascade, LOWER)
        else:
            levels = cascade.parts[::-1]
            at = min(relaxing(levels, LOWER, self.flags), len(levels) - 1)
            starts = [transducers.start(level, LOWER) for level in levels[:at]]
            inverse = restricted_inverse(transducers, levels[at:], LOWER, guide)
            start = composed(transducers, [*starts, inverse])
        return obeying(transducers, start, self.flags)

    def visible(self, symbols: Sequence[str]) -> list[str]:
        """A string without its flags."""
        return [symbol for symbol in symbols if symbol not in self.flags]

    def _down(
        self, transducers: TransducerCache, lattice: LatticeState, levels: Sequence[Regex], flags: Flags
    ) -> LatticeState:
        """A lenient composition ranks the candidates of each upper string apart from those of the others."""
        at = next((at for at, level in enumerate(levels) if isinstance(level, LenientComposition)), None)
        if at is None:
            return lookup(transducers, levels, UPPER, flags)(lattice)
        lattice = lookup(transducers, levels[:at], UPPER, flags)(lattice)
        generator, constraints = _ranking(levels[at])
        winners = []
        for upper in strings(lattice, transducers.budget):
            candidates = self._down(transducers, of_string(upper), generator.levels(), {} if at else flags)
            for constraint in constraints:
                candidates = self._down(transducers, candidates, constraint.levels(), {}) or candidates
            winners.append(candidates)
        if len(winners) != 1:
            winners = [of_strings(lower for each in winners for lower in strings(each, transducers.budget))]
        return self._down(transducers, winners[0], levels[at + 1 :], {})


def _ranking(level: Regex) -> tuple[Regex, list[Regex]]:
    """What gives the candidates of `Gen .O. A .O. B`, and its constraints from the highest down."""
    constraints: list[Regex] = []
    while isinstance(level, LenientComposition):
        level, constraint = level.parts
        constraints.insert(0, constraint)
    return level, constraints


def _unranked(level: Regex) -> list[Regex]:
    """Levels that allow all that a lenient composition does, whichever candidates win."""
    generator, constraints = _ranking(level)
    inner = generator.levels()
    optional = [Union(part, ANYTHING).named_as(part) for part in constraints if not part.is_language]
    return (inner if len(inner) == 1 else [each for part in inner for each in _unranked(part)]) + optional
