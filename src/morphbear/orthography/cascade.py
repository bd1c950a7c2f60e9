"""Rule levels in a row (Karttunen, Kaplan and Zaenen 1992), each reading what the one before it spells.

A pair of the cascade is a *chain*: one pair from each level, or none where a level is handed nothing. The
constraints of a level see only their own link of each chain, so the one interpreter steps all levels at
once, in either direction, and no transducers are composed.
"""

from collections.abc import Hashable, Iterator, Sequence
from typing import Any

from morphbear.orthography.constraint import Constraint, Event, Step
from morphbear.orthography.pairs import EDGE, NULL, OTHER, Alphabet, Pair
from morphbear.orthography.primitives import Switches

Chain = tuple[int | None, ...]


class CascadeAlphabet(Alphabet):
    """Its pairs are the two ends of the chains. Several chains may have the same ends, even 0 and 0."""

    def __init__(self, levels: Sequence[Alphabet]) -> None:
        self.levels = levels
        named = dict.fromkeys(symbol for level in levels for pair in level.pairs for symbol in pair)
        found = [
            (Pair(symbol, surface), chain)
            for symbol in (OTHER, *(symbol for symbol in named if symbol not in (EDGE, OTHER)))
            for surface, chain in self._onward(symbol, 0)
            if any(link is not None for link in chain)
        ]
        self.chains: list[Chain] = [tuple(level.edge for level in levels), *(chain for _, chain in found)]
        self._index([levels[0].pairs[levels[0].edge], *(pair for pair, _ in found)])

    def _onward(self, symbol: str, depth: int) -> Iterator[tuple[str, Chain]]:
        if depth == len(self.levels):
            yield symbol, ()
            return
        links: list[tuple[str, int | None]] = [*self.levels[depth].surfaces(symbol)]
        for following, link in [*links, *([(NULL, None)] if symbol == NULL else [])]:
            yield from ((surface, (link, *rest)) for surface, rest in self._onward(following, depth + 1))

    def departures(self, number: int) -> int:
        links = zip(self.levels, self.chains[number], strict=True)
        return sum(level.departures(link) for level, link in links if link is not None)

    def tiers(self, number: int, lexical: str) -> list[str]:
        symbols = [lexical]
        for level, link in zip(self.levels, self.chains[number], strict=True):
            symbols.append(NULL if link is None else level.tiers(link, symbols[-1])[-1])
        return symbols


class AtLevel:
    """A constraint of one level, as a constraint on chains."""

    def __init__(self, inner: Constraint, alphabet: CascadeAlphabet, depth: int) -> None:
        self.inner = inner
        self._links = [chain[depth] for chain in alphabet.chains]

    def start(self) -> Hashable:
        return self.inner.start()

    def step(self, state: Any, pair: int) -> Hashable | None:
        link = self._links[pair]
        return state if link is None else self.inner.step(state, link)

    def recover(self, state: Any, pair: int) -> Hashable:
        return self.inner.recover(state, self._links[pair] or 0)

    def switch(self, state: Any, switches: Switches) -> Hashable:
        return self.inner.switch(state, switches)

    def accepts(self, state: Any) -> bool:
        return self.inner.accepts(state)

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        own = [
            (at, (link, switches))
            for at, (pair, switches) in enumerate(steps)
            if (link := self._links[pair]) is not None
        ]
        places = [at for at, _ in own] + [len(steps)]
        for event in self.inner.trace([step for _, step in own]):
            yield event._replace(at=places[event.at], settled=places[event.settled])
