"""The one interface of all transducers: a start state, the arcs on a symbol, and whether a state is final.

A transducer is known by its start `State`, and a state answers by look-up:

    state[symbol]     the arcs that read the symbol, each as its output string and its target state
    state[EPSILON]    the arcs that read nothing
    state[END]        the arcs that read the end of the input. A state is final if these, and any epsilon arcs
                      after them, lead to `FINAL`. Like any arc they may write something

Nothing is built ahead. On the first such look-up the state asks its `Transducer`, and keeps the answer. So a
new operation is a subclass with an `arcs` method, which names its states by any hashable keys:

>>> class Doubling(Transducer):
...     def arcs(self, state, symbol):
...         if symbol in (EPSILON, END):
...             return TO_FINAL if symbol == END else ()
...         return [((symbol, symbol), state)]
>>> start = Doubling(Resources()).at("the only state")
>>> [(output, target is start) for output, target in start["a"]]
[(('a', 'a'), True)]
"""

from collections.abc import Collection, Hashable, Iterable
from typing import Any
from weakref import WeakSet

from morphbear.limits import Budget, Limits
from morphbear.relations.expressions import OTHER
from morphbear.support.memory import Memory

EPSILON = ""

END = "\nend"
"""The symbol that is read after the last one of the input."""

UNKNOWN = "\nunknown"
"""An output that stands for every symbol that the grammar does not name, as the `?` of `a:?` does.

`OTHER` also stands for such a symbol, but on an arc that copies it from the input to the output.
"""

SPECIAL = frozenset([EPSILON, END, OTHER])

String = tuple[str, ...]
Arc = tuple[String, "State"]

STATE_SIZE = 0.5
"""In the units of `Memory`."""

_MOST_EPSILON_PATHS = 64
"""A state with more paths of epsilon arcs than this keeps those arcs. That changes only the speed."""


class SymbolBits(dict[str, int]):
    """A bit for each symbol, so that a set of symbols is an integer. Several symbols may share a bit."""

    def __missing__(self, symbol: str) -> int:
        return self.setdefault(symbol, 2 << len(self) % 500)


ANY_SYMBOL = -1
"""The set of all symbols, as bits."""


class Resources:
    """What some transducers share: the count of their states, and the budget of the word in hand."""

    def __init__(self, memory: Memory | None = None) -> None:
        self.memory = memory or Memory()
        self.budget = Budget(Limits())
        self.bits = SymbolBits()
        self.transducers = WeakSet["Transducer"]()

    def forget(self) -> None:
        """Free all the states. They are in reference cycles, which the collector is slow to find."""
        for transducer in list(self.transducers):
            transducer.forget()


class State(dict[str, tuple[Arc, ...]]):
    """The arcs that have been asked for so far, by their input symbols."""

    __slots__ = ("key", "lookahead", "table", "transducer")
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def __init__(self, transducer: "Transducer", key: Any) -> None:
        self.transducer = transducer
        self.key = key
        self.table: Any = None
        """Whatever its transducer works out once for all symbols."""
        self.lookahead = 0
        """What `find_lookahead` has found, or 0 before that."""

    def __missing__(self, symbol: str) -> tuple[Arc, ...]:
        arcs = tuple(self.transducer.arcs(self, symbol))
        if len(arcs) > 1:
            self.transducer.resources.budget.spend(len(arcs))
            arcs = tuple(dict.fromkeys(arcs))
        self[symbol] = arcs
        return arcs

    def input_symbols(self) -> Collection[str] | None:
        """A set that includes each symbol on which it has an arc. None if it may have one on any symbol."""
        return self.transducer.input_symbols(self)

    def has_only_epsilon_arcs(self) -> bool:
        symbols = self.input_symbols()
        return symbols is not None and not symbols and not self[END] and self is not FINAL


class Transducer:
    """Makes the states of one transducer and works out their arcs. This base class accepts nothing."""

    has_lookahead = False
    """Does `input_bits` rule out enough for a search to gain by `find_lookahead`?"""
    alphabet: frozenset[str] | None = None
    """Where it is known, the symbols outside which it treats every symbol as it treats `OTHER`."""

    def __init__(self, resources: Resources) -> None:
        self.resources = resources
        self.states: dict[Hashable, State] = {}
        resources.transducers.add(self)

    def at(self, key: Hashable) -> State:
        """The state with this key, which is made if it is new."""
        state = self.states.get(key)
        if state is None:
            state = self.states[key] = State(self, key)
            self.resources.memory.size += STATE_SIZE
        return state

    def forget(self) -> None:
        """Drop the states. One that is still in use works its arcs out again."""
        for state in self.states.values():
            state.clear()
            state.table = None
        self.resources.memory.size -= STATE_SIZE * len(self.states)
        self.states = {}

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        return ()

    def input_symbols(self, state: State) -> Collection[str] | None:
        return ()

    def input_bits(self, state: State) -> int:
        """A set, as bits, that includes each symbol on which a state has an arc, `END` among them."""
        return ANY_SYMBOL


FINAL = State(Transducer(Resources()), None)
TO_FINAL: tuple[Arc] = (((), FINAL),)
"""The arcs on `END` of a state that is final and has nothing more to write."""


def input_symbols_of(states: Iterable[State]) -> Collection[str] | None:
    found: set[str] = set()
    for state in states:
        if (symbols := state.input_symbols()) is None:
            return None
        found.update(symbols)
    return found


def closure(states: Iterable[State], budget: Budget, silent: bool = False) -> frozenset[State]:
    """The epsilon closure of some states. If it is `silent`, it follows only arcs that also write nothing."""
    found = set(states)
    waiting = list(found)
    for state in waiting:
        for output, target in state[EPSILON]:
            if target not in found and not (silent and output):
                found.add(target)
                waiting.append(target)
    budget.spend(len(waiting))
    return frozenset(found)


def find_lookahead(start: State, budget: Budget) -> int:
    """The symbols, as bits, that a state can read next after any epsilon arcs. The lowest bit is always set.

    A search need not enter a state that cannot read the next symbol of the word (the label look-ahead of
    Allauzen, Riley and Schalkwyk 2009). Where rules delete much, that spares it a large epsilon closure.
    """
    if not start[EPSILON]:
        start.lookahead = bits = start.transducer.input_bits(start) | 1
        return bits
    found = {start: start.transducer.input_bits(start) | 1}
    states, arcs = [start], []
    for state in states:
        budget.spend(1)
        for _, target in state[EPSILON]:
            if target.lookahead:
                found[state] |= target.lookahead
                continue
            arcs.append((state, target))
            if target not in found:
                found[target] = target.transducer.input_bits(target) | 1
                states.append(target)
    arcs.reverse()
    has_changed = True
    while has_changed:
        has_changed = False
        for state, target in arcs:
            if (bits := found[state] | found[target]) != found[state]:
                found[state], has_changed = bits, True
    # Nothing is kept until all is known, since the budget may run out on the way.
    for state, bits in found.items():
        state.lookahead = bits
    return start.lookahead


def with_symbol(output: String, symbol: str) -> String:
    """The output for a symbol that a transducer does not name, given its output for `OTHER`."""
    if output == (OTHER,):
        return (symbol,)
    return tuple([symbol if s == OTHER else s for s in output]) if OTHER in output else output


class EpsilonRemoval(Transducer):
    """Another transducer with each path of epsilon arcs joined to the arc after it, and one arc an output.

    A rule inserts a symbol on an epsilon arc, before it has seen its right context. Joined to the next arc,
    the insertion is tested by that arc's symbol at once, and a wrong one never reaches the next level.

    A rule also guesses where a match begins, and often writes the same whichever guess is right. Kept apart,
    the guesses of all the rules in a cascade would multiply. So a key is the states that one output leads to.
    """

    def __init__(self, resources: Resources, alphabet: frozenset[str] | None, joins: bool = True) -> None:
        """Where the next symbol would test nothing, joining only multiplies arcs, and `joins` is false."""
        super().__init__(resources)
        self.alphabet = alphabet
        self._joins = joins
        self._in_order: dict[frozenset[State], tuple[State, ...]] = {}

    def first(self, inner: State) -> State:
        return self.at((inner,))

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if self.alphabet is not None and symbol not in self.alphabet and symbol not in SPECIAL:
            return [(with_symbol(output, symbol), target) for output, target in state[OTHER]]
        if state.table is None:
            each = [_epsilon_paths(inner) if self._joins else [] for inner in state.key]
            state.table = [path for paths in each for path in paths] if all(each) else []
        if symbol == EPSILON and state.table:
            return ()
        targets: dict[String, list[State]] = {}
        for before, inner in state.table or [((), inner) for inner in state.key]:
            for output, target in inner[symbol]:
                for after, last in _forced_epsilon_paths(target):
                    targets.setdefault(before + output + after, []).append(last)
        return [(output, FINAL if symbol == END else self._of(states)) for output, states in targets.items()]

    def _of(self, states: list[State]) -> State:
        """A key keeps its states in the order first met, so that every run takes the same steps."""
        if len(states) == 1:
            return self.at((states[0],))
        return self.at(self._in_order.setdefault(frozenset(states), tuple(dict.fromkeys(states))))

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of(to for inner in state.key for _, to in _epsilon_paths(inner) or [((), inner)])


def _epsilon_paths(state: State) -> list[Arc]:
    """Each path of epsilon arcs from a state, the empty one included. None at all if they are too many."""
    paths: list[Arc] = [((), state)]
    for before, inner in paths:
        paths += [(before + output, target) for output, target in inner[EPSILON]]
        if len(paths) > _MOST_EPSILON_PATHS:
            return []
    return paths


def _forced_epsilon_paths(state: State) -> list[Arc]:
    """The epsilon paths that must be taken from a state before another symbol can be read."""
    if state.has_only_epsilon_arcs() and (paths := _epsilon_paths(state)):
        return [path for path in paths if not path[1].has_only_epsilon_arcs()]
    return [((), state)]
