"""Acceptors for one side of a lexicon that is made from others, to guide a search through the rules.

A guide may accept more than its lexicon does, since the lexicon itself is applied to whatever the search
finds. So a guide can pass over flags and filters, and be put together from the letter trees of the parts.

>>> from morphbear.relations.lattices import of_strings
>>> "".join(sorted(either([of_strings(["ab"]), of_strings(["ac", "d"])]).arcs()["a"].arcs()))
'bc'
"""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, Protocol

from morphbear.relations.transducer import END, EPSILON

_Arcs = Callable[[Any], Iterable[tuple[str, Hashable]]]

_MOST_TO_REVERSE = 20_000
"""A number of states."""


class AcceptorState(Hashable, Protocol):
    """A state of a deterministic acceptor, such as one side of a lexicon."""

    def arcs(self) -> Mapping[str, Any]:
        """The state after each symbol that may come next. A final state has `END` among them."""


class Reversible:
    """The start of a guide that knows a quick way to make the guide for its strings read from the end."""

    def __init__(self, start: AcceptorState, reverse: Callable[[], AcceptorState | None]) -> None:
        self.arcs, self.reverse = start.arcs, cache(reverse)


def backwards(guide: AcceptorState) -> AcceptorState | None:
    """The guide for the same strings read from the end, unless that would take too long to make."""
    if isinstance(guide, Reversible):
        return guide.reverse()
    incoming: dict[AcceptorState | None, list[tuple[str, Hashable]]] = {None: [], guide: [(END, None)]}
    states = [guide]
    for state in states:
        for symbol, to in state.arcs().items():
            if symbol != END and to not in incoming:
                states.append(to)
            incoming.setdefault(None if symbol == END else to, []).append(
                (EPSILON if symbol == END else symbol, state)
            )
        if len(states) > _MOST_TO_REVERSE:
            return None
    return determinised(incoming.__getitem__, None)


def determinised(arcs: _Arcs, start: Hashable) -> AcceptorState:
    """The guide for an acceptor that may have epsilon arcs, and several arcs on one symbol."""
    return _Subsets(arcs).of([start])


def _made(make: Callable[..., AcceptorState], *guides: AcceptorState) -> AcceptorState:
    """Each way of making a guide from others is the same from either end."""

    def reverse() -> AcceptorState | None:
        every = [backwards(guide) for guide in guides]
        return None if None in every else make(*every)

    return Reversible(make(*guides), reverse)


def either(guides: Sequence[AcceptorState]) -> AcceptorState:
    return _made(
        lambda *starts: _Subsets(lambda guide: guide.arcs().items(), is_plain=True).of(starts), *guides
    )


def without(guide: AcceptorState, symbols: Collection[str]) -> AcceptorState:
    """The same strings with some symbols taken out."""

    def arcs(state: AcceptorState) -> Iterator[tuple[str, Hashable]]:
        return ((EPSILON if symbol in symbols else symbol, to) for symbol, to in state.arcs().items())

    return _made(partial(determinised, arcs), guide)


def spliced(guide: AcceptorState, substitutes: Mapping[str, AcceptorState | None]) -> AcceptorState:
    """The strings of other guides in the place of some symbols. None stands for no string."""
    kept = {symbol: inner for symbol, inner in substitutes.items() if inner is not None}

    def arcs(starts: dict[str, AcceptorState], states: Any) -> Iterator[tuple[str, Hashable]]:
        outer, inner = states
        for symbol, to in (outer if inner is None else inner).arcs().items():
            if inner is not None:
                yield (EPSILON, (outer, None)) if symbol == END else (symbol, (outer, to))
            elif symbol not in substitutes:
                yield symbol, (to, None)
            elif symbol in starts:
                yield EPSILON, (to, starts[symbol])

    def make(outer: AcceptorState, *inners: AcceptorState) -> AcceptorState:
        return determinised(partial(arcs, dict(zip(kept, inners, strict=True))), (outer, None))

    return _made(make, guide, *kept.values())


class _Subsets(dict[frozenset[Hashable], "_Subset"]):
    """The subset construction, on demand."""

    def __init__(self, arcs: _Arcs, is_plain: bool = False) -> None:
        """If it `is_plain`, each state is a guide that can stand for the set of just itself."""
        self.arcs_of, self._is_plain = arcs, is_plain

    def of(self, states: Sequence[Any]) -> AcceptorState:
        key = frozenset(states)
        if self._is_plain and len(key) == 1:
            only: AcceptorState = states[0]
            return only
        return self.get(key) or self.setdefault(key, _Subset(self, states))


class _Subset:
    __slots__ = ("_arcs", "_states", "_subsets")

    def __init__(self, subsets: _Subsets, states: Sequence[Hashable]) -> None:
        self._subsets, self._states = subsets, states
        self._arcs: dict[str, AcceptorState] | None = None

    def arcs(self) -> dict[str, AcceptorState]:
        if self._arcs is None:
            following: dict[str, list[Hashable]] = {}
            states, seen = list(self._states), set(self._states)
            for state in states:
                for symbol, to in self._subsets.arcs_of(state):
                    if symbol != EPSILON:
                        following.setdefault(symbol, []).append(to)
                    elif to not in seen:
                        seen.add(to)
                        states.append(to)
            self._arcs = {symbol: self._subsets.of(targets) for symbol, targets in following.items()}
        return self._arcs
