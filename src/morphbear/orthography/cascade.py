"""A cascade of two-level rule sets (Karttunen, Kaplan and Zaenen 1992), as if it were one rule set.

Each level reads what the one before it spells. A pair of the cascade is a lexical symbol over a surface one,
and a *chain* is what lies between: one pair from each level, or none from a level that is given nothing. If
level 1 has `N/m` and level 2 has `m/m`, the cascade has the pair `N/m` with that chain.

`CascadeAlphabet` is an `Alphabet` and `CascadeState` is the interpreter's `State`, so the search and all the
tools run on a cascade just as on one level. The chains are never listed, since they multiply with each level.
A step follows only those that the levels allow where they stand.

Two-level rules pair symbols one to one, which is what makes this possible. Replace rules do not, so a cascade
with a script in it is a `relations.composition.Composition`.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache, lru_cache
from itertools import accumulate
from typing import NamedTuple

from morphbear.orthography.constraint import Accountable, Event, Step
from morphbear.orthography.interpreter import Interpreter, Known, State
from morphbear.orthography.pairs import NULL, Alphabet, Pair
from morphbear.orthography.primitives import Switches
from morphbear.orthography.state_tables import StateTable
from morphbear.relations.expressions import EDGE, OTHER

Chain = tuple[int | None, ...]

_States = tuple[State, ...]
"""A configuration: the state of each level."""

_BEAM = 200
"""How many paths that violate some rule are followed, in the search for a near miss."""


class CascadeAlphabet(Alphabet):
    """Its pairs are the two ends of the chains, even 0 and 0 for what is inserted and then deleted."""

    def __init__(self, levels: Sequence[Alphabet]) -> None:
        self.levels = levels
        named = dict.fromkeys([OTHER, *(s for level in levels for p in level.pairs for s in p if s != EDGE)])
        self._ends = [{symbol: {symbol: 0} for symbol in named}]
        """From each level on, what each symbol may end as, and by how few departures."""
        for level in reversed(levels):
            self._ends.insert(0, {symbol: _ends(level, symbol, self._ends[0]) for symbol in named})
        # 0 stays 0 with no link at all, but that is no pair.
        found = {Pair(s, end): n for s in named for end, n in self._ends[0][s].items() if s or end}
        for level, below in zip(levels, self._ends[1:], strict=True):
            for inserted, link in level.surfaces(NULL):
                if NULL in below[inserted]:
                    found.setdefault(Pair(NULL, NULL), level.departures(link) + below[inserted][NULL])
        self._departures = [0, *found.values()]
        self._index([levels[0].pairs[levels[0].edge], *found])

    def departures(self, number: int) -> int:
        return self._departures[number]

    def links(self, depth: int, symbol: str, surface: str) -> list[tuple[str, int | None]]:
        """A level's pairs for a symbol that may yet end as `surface`, each with the symbol that it spells."""
        level = self.levels[depth]
        if symbol == EDGE:
            return [(EDGE, level.edge)]
        links: list[tuple[str, int | None]] = [*level.surfaces(symbol), *[(NULL, None)] * (symbol == NULL)]
        return [(output, link) for output, link in links if surface in self._ends[depth + 1][output]]

    def symbols_on_levels(self, chain: Chain, lexical: str) -> list[str]:
        """What a lexical symbol is on each level of a chain, from the lexical one to the surface."""
        symbols = [lexical]
        for level, link in zip(self.levels, chain, strict=True):
            output = NULL if link is None else level.pairs[link].surface
            symbols.append(symbols[-1] if output == OTHER else output)
        return symbols


def _ends(level: Alphabet, symbol: str, below: dict[str, dict[str, int]]) -> dict[str, int]:
    found = dict(below[NULL]) if symbol == NULL else {}
    for following, link in level.surfaces(symbol):
        for end, departures in below[following].items():
            departures += level.departures(link)
            found[end] = min(departures, found.get(end, departures))
    return found


class Cascade:
    """The interpreters of the levels. Their constraints are numbered on from one level to the next."""

    def __init__(self, levels: Sequence[Interpreter], alphabet: CascadeAlphabet, known: Known) -> None:
        self.levels, self.alphabet, self._known = levels, alphabet, known
        self.links = cache(alphabet.links)
        self.chains = lru_cache(maxsize=4)(self._chains)
        self.firsts = [*accumulate((len(level.constraints) for level in levels), initial=0)]
        self.constraints = [
            AtLevel(self, at, constraint)
            for at, level in enumerate(levels)
            for constraint in level.constraints
        ]
        self._first = tuple([level.start for level in levels])
        self.start = self.at([self._first])

    def at(self, configurations: Iterable[_States]) -> State:
        key = frozenset(configurations)
        known = self._known.get(key)
        return self._known.setdefault(key, CascadeState(self, key)) if known is None else known

    def numbered(self, depth: int, constraints: frozenset[int]) -> frozenset[int]:
        return frozenset([self.firsts[depth] + number for number in constraints])

    def refusing_to_end(self, states: _States) -> frozenset[int]:
        return frozenset().union(
            *[self.numbered(at, state.refusing_to_end()) for at, state in enumerate(states)]
        )

    def _chains(self, steps: tuple[Step, ...]) -> tuple[Chain, ...]:
        """One for each step: those that overrule the fewest rules, and then depart least."""
        paths = [_Path(self._first)]
        for pair, switches in steps:
            paths = self.despite([p._replace(states=_under(p.states, switches)) for p in paths], pair)
        return min(paths, key=lambda path: path.overruling(self.refusing_to_end(path.states)).cost).chains

    def despite(self, paths: "list[_Path]", pair: int) -> "list[_Path]":
        """The cheapest path to each configuration after a pair, whatever it violates, cheapest first."""
        lexical, surface = self.alphabet.pairs[pair]
        begun: list[tuple[_Path, str, Chain]] = [(path, lexical, ()) for path in paths]
        for depth, level in enumerate(self.alphabet.levels):
            further = []
            for path, symbol, chain in begun:
                for following, link in self.links(depth, symbol, surface):
                    longer = path
                    if link is not None:
                        to, refused = path.states[depth].despite(link)
                        longer = path.overruling(self.numbered(depth, refused))._replace(
                            states=_with(path.states, depth, to),
                            departures=path.departures + level.departures(link),
                        )
                    further.append((longer, following, (*chain, link)))
            begun = _pruned(further)
        found: dict[_States, _Path] = {}
        for path, _, chain in [step for step in begun if set(step[2]) != {None}] or begun:
            found.setdefault(path.states, path._replace(chains=(*path.chains, chain)))
        return [*found.values()]


class _Path(NamedTuple):
    """The chains that led to a configuration, and the constraints that they violated."""

    states: _States
    chains: tuple[Chain, ...] = ()
    overruled: frozenset[int] = frozenset()
    refusals: int = 0
    departures: int = 0

    @property
    def cost(self) -> tuple[int, int, int]:
        return len(self.overruled), self.refusals, self.departures

    def overruling(self, refused: frozenset[int]) -> "_Path":
        return self._replace(overruled=self.overruled | refused, refusals=self.refusals + len(refused))


def _pruned(steps: list[tuple[_Path, str, Chain]]) -> list[tuple[_Path, str, Chain]]:
    """The cheapest step to each configuration that violates nothing, and then a beam of the others."""
    allowed: dict[Hashable, tuple[_Path, str, Chain]] = {}
    violating = []
    for step in sorted(steps, key=lambda step: step[0].cost):
        path, symbol, chain = step
        if path.overruled:
            violating.append(step)
        else:
            allowed.setdefault((path.states, symbol, set(chain) == {None}), step)
    return [*allowed.values(), *violating[:_BEAM]]


class CascadeState(State):
    """The set of configurations that the levels may be in after some pairs."""

    __slots__ = ("_configurations", "_overruled", "cascade")

    def __init__(self, cascade: Cascade, configurations: frozenset[_States]) -> None:
        super().__init__((), {})
        self.cascade, self._configurations = cascade, configurations
        self._accepts = any(all(state.accepts for state in states) for states in configurations)
        self._overruled: dict[int, tuple[State, frozenset[int]]] = {}

    def __missing__(self, pair: int) -> State | None:
        cascade = self.cascade
        lexical, surface = cascade.alphabet.pairs[pair]
        paths = {(lexical, states, False) for states in self._configurations}
        for depth in range(len(cascade.levels)):
            paths = {
                (following, _with(states, depth, to), is_linked or link is not None)
                for symbol, states, is_linked in paths
                for following, link in cascade.links(depth, symbol, surface)
                if (to := states[depth] if link is None else states[depth][link]) is not None
            }
            if not paths:
                break
        after = [states for _, states, is_linked in paths if is_linked]
        return self.setdefault(pair, cascade.at(after) if after else None)

    def despite(self, pair: int) -> tuple[State, frozenset[int]]:
        if (following := self[pair]) is not None:
            return following, frozenset()
        if pair not in self._overruled:
            paths = self.cascade.despite([*map(_Path, self._configurations)], pair)
            least = min((path.overruled for path in paths), key=_fewest)
            self._overruled[pair] = self.cascade.at(p.states for p in paths if p.overruled == least), least
        return self._overruled[pair]

    def parts(self) -> Sequence[State]:
        return [self]

    def with_parts(self, parts: tuple[State, ...]) -> State:
        return parts[0]

    def tables(self) -> list[StateTable]:
        return [table for level in self.cascade.levels for table in level.start.tables()]

    def refusing_to_end(self) -> frozenset[int]:
        return min(map(self.cascade.refusing_to_end, self._configurations), key=_fewest)

    def without(self, constraints: frozenset[int]) -> State:
        each = [frozenset([number - first for number in constraints]) for first in self.cascade.firsts]
        return self.cascade.at(tuple(map(State.without, states, each)) for states in self._configurations)

    def under(self, switches: Switches) -> State:
        if switches not in self._switched:
            self._switched[switches] = self.cascade.at(
                _under(states, switches) for states in self._configurations
            )
        return self._switched[switches]


class AtLevel(NamedTuple):
    """A constraint of one level, as it accounts for itself on the pairs of the cascade."""

    cascade: Cascade
    depth: int
    inner: Accountable

    def trace(self, steps: Sequence[Step]) -> Iterator[Event]:
        chains = enumerate(self.cascade.chains(tuple(steps)))
        links = {at: link for at, chain in chains if (link := chain[self.depth]) is not None}
        places = [*links, len(steps)]
        for event in self.inner.trace([(link, steps[at][1]) for at, link in links.items()]):
            yield event._replace(at=places[event.at], settled=places[event.settled])


def _fewest(constraints: frozenset[int]) -> tuple[int, list[int]]:
    return len(constraints), sorted(constraints)


def _under(states: _States, switches: Switches) -> _States:
    return tuple([state.under(switches) for state in states])


def _with(states: _States, depth: int, state: State) -> _States:
    return states if states[depth] is state else (*states[:depth], state, *states[depth + 1 :])
