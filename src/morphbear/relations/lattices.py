"""Lattices, the sets of strings that a word becomes in a cascade, and the search that makes them.

A lattice is a deterministic acceptor in which every state lies on a path to the end. It may have loops, where
the strings are infinitely many. `applied` is the one search: it follows a lattice and a transducer together,
and gives the lattice of all outputs. A *configuration* of that search is a state of each.

>>> lattice = of_strings(["cat", "cats"])
>>> accepts(lattice, "cats"), accepts(lattice, "ca")
(True, False)
"""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count, islice
from typing import Any

from morphbear.limits import Budget
from morphbear.relations.transducer import (
    ANY_SYMBOL,
    END,
    EPSILON,
    FINAL,
    UNKNOWN,
    Arc,
    State,
    String,
    SymbolBits,
    find_lookahead,
)

ENDLESS = "the rules allow a loop without end, so only the shortest answers are given"

_SHOWN_OF_ENDLESS = 100
"""How many strings are listed of a lattice that has infinitely many."""

# The next three choose between two ways to the same answer.
_MOST_PATHS = 24
"""More paths than this are followed as a lattice, and not one by one."""
_MANY_ARCS = 24
"""At a lattice state with more arcs than this, the transducer is asked first which symbols it reads."""
_WORTH_MINIMISING = 60
"""A number of states."""


class LatticeState(dict[Any, "LatticeState"]):
    """The state after each symbol. A final state has an arc on `END`, which leads to `LATTICE_END`.

    A lattice is known by its start state, and one with no strings has no arcs there, so it is false.
    """

    __slots__ = ()
    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__

    def arcs(self) -> "LatticeState":
        return self


LATTICE_END = LatticeState()

IncomingArcs = Mapping[Any, Sequence[tuple[Any, tuple[Any, ...]]]]
"""For each configuration of a search, those that led to it, each with the output on the way."""


# Making lattices and reading them


def of_string(symbols: Sequence[Hashable]) -> LatticeState:
    node = LatticeState({END: LATTICE_END})
    for symbol in reversed(symbols):
        node = LatticeState({symbol: node})
    return node


def of_strings(members: Iterable[Sequence[Hashable]]) -> LatticeState:
    root = LatticeState()
    for string in members:
        node = root
        for symbol in string:
            node = node.setdefault(symbol, LatticeState())
        node[END] = LATTICE_END
    return root


def united(lattices: Iterable[LatticeState], budget: Budget) -> LatticeState:
    roots = [root for root in lattices if root]
    if len(roots) < 2:
        return roots[0] if roots else LatticeState()
    incoming: dict[Any, list[Any]] = {None: []}
    for root in roots:
        incoming.setdefault(root, []).append((None, ()))
        for node in states_of(root):
            for symbol, following in node.items():
                incoming.setdefault(following, []).append((node, () if symbol == END else (symbol,)))
    return lattice_of_paths(None, LATTICE_END, incoming, budget)


def reversed_strings(root: LatticeState, budget: Budget) -> LatticeState:
    if (only := only_string(root)) is not None:
        return of_string(only[::-1])
    incoming = {node: [(to, () if s == END else (s,)) for s, to in node.items()] for node in states_of(root)}
    return lattice_of_paths(LATTICE_END, root, incoming, budget) if root else root


def accepts(node: LatticeState, symbols: Iterable[Hashable]) -> bool:
    for symbol in symbols:
        if symbol not in node:
            return False
        node = node[symbol]
    return END in node


def states_of(root: LatticeState) -> list[LatticeState]:
    """In breadth-first order."""
    nodes, seen = [root], {root}
    for node in nodes:
        for following in node.values():
            if following not in seen:
                seen.add(following)
                nodes.append(following)
    return nodes


def only_string(node: LatticeState) -> tuple[Any, ...] | None:
    """The string of a lattice that has just one."""
    symbols = []
    while len(node) == 1:
        ((symbol, node),) = node.items()
        symbols.append(symbol)
    return tuple(symbols[:-1]) if node is LATTICE_END else None


def few_strings(root: LatticeState, most: int) -> list[tuple[Any, ...]] | None:
    """All the strings of a lattice, or None if they are more than `most`."""
    found: list[tuple[Any, ...]] = []
    waiting: list[tuple[LatticeState, tuple[Any, ...]]] = [(root, ())]
    while waiting:
        node, string = waiting.pop()
        for symbol, following in node.items():
            if following is LATTICE_END:
                found.append(string)
            else:
                waiting.append((following, (*string, symbol)))
        if len(found) + len(waiting) > most:
            return None
    return found


def shortest(root: LatticeState) -> tuple[Any, ...] | None:
    prefixes: dict[LatticeState, tuple[Any, ...]] = {root: ()}
    for node in states_of(root):
        if END in node:
            return prefixes[node]
        for symbol, following in node.items():
            prefixes.setdefault(following, (*prefixes[node], symbol))
    return None


def strings(root: LatticeState, budget: Budget) -> Iterator[tuple[Any, ...]]:
    """Each string, or the shortest few of infinitely many. The budget is told if any are left out."""
    if (only := only_string(root)) is not None and budget.limits.analyses:
        budget.spend(len(only) + 1)
        yield only
        return
    if _has_loop(root):
        budget.cut(ENDLESS)
        yield from islice(_shortest_first(root, budget), min(_SHOWN_OF_ENDLESS, budget.limits.analyses))
        return
    waiting: list[tuple[LatticeState, tuple[Any, ...]]] = [(root, ())]
    listed = 0
    while waiting:
        node, string = waiting.pop()
        if budget.left <= budget.limits.work // 10 and listed:
            return budget.cut(budget.limits.passed("work", "listing the answers takes too many steps"))
        budget.spend(1)
        waiting += [(to, (*string, symbol)) for symbol, to in reversed(node.items()) if to is not LATTICE_END]
        if END in node:
            if (listed := listed + 1) > budget.limits.analyses:
                return budget.cut(budget.limits.passed("analyses", "there are too many answers"))
            yield string


def _has_loop(root: LatticeState) -> bool:
    """A topological sort leaves some state over just if there is one."""
    in_degrees = Counter([to for node in states_of(root) for to in node.values()])
    sorted_nodes = [] if in_degrees[root] else [root]
    for node in sorted_nodes:
        for to in node.values():
            in_degrees[to] -= 1
            if not in_degrees[to]:
                sorted_nodes.append(to)
    return any(in_degrees.values())


def _shortest_first(root: LatticeState, budget: Budget) -> Iterator[tuple[Any, ...]]:
    """An A* search, in which no path passes a state more than twice."""
    predecessors: dict[LatticeState, list[LatticeState]] = {}
    for node in states_of(root):
        for to in node.values():
            predecessors.setdefault(to, []).append(node)
    to_end, nodes = {LATTICE_END: 0}, [LATTICE_END]
    for node in nodes:
        for earlier in predecessors.get(node, ()):
            if earlier not in to_end:
                to_end[earlier] = to_end[node] + 1
                nodes.append(earlier)
    order = count(0, -1)
    waiting: list[tuple[int, int, tuple[Any, ...], tuple[LatticeState, ...]]] = [(0, 0, (), (root,))]
    while waiting:
        _, _, string, path = heappop(waiting)
        if path[-1] is LATTICE_END:
            yield string[:-1]
        budget.spend(1)
        for symbol, to in reversed(path[-1].items()):
            if path.count(to) < 2:
                heappush(waiting, (len(path) + to_end[to], next(order), (*string, symbol), (*path, to)))


# Applying a transducer


def applied(lattice: LatticeState, start: State, budget: Budget) -> LatticeState:
    """All the outputs of a transducer for the strings of a lattice."""
    return lattice_of_paths((lattice, start), (LATTICE_END, FINAL), explored(lattice, start, budget), budget)


def explored(lattice: LatticeState, start: State, budget: Budget) -> IncomingArcs:
    """Each configuration that a transducer comes to as it reads a lattice, dead ends included.

    If the transducer has look-ahead, those are left out whose state can read no symbol that comes next.
    """
    first = (lattice, start)
    incoming: dict[Any, list[Any]] = {first: []}
    configurations = [first]
    bits, looks_ahead = start.transducer.resources.bits, start.transducer.has_lookahead
    next_bits = _NextBits(bits)
    if looks_ahead and not start.lookahead:
        find_lookahead(start, budget)
    for configuration in configurations:
        node, state = configuration
        arcs: Collection[tuple[str, LatticeState]] = node.items()
        if not looks_ahead and len(arcs) > _MANY_ARCS and (read := state.input_symbols()) is not None:
            arcs = [(symbol, node[symbol]) for symbol in (*sorted(read), UNKNOWN, END) if symbol in node]
        budget.spend(1 + len(arcs) // 8 if looks_ahead else len(arcs))
        for symbol, following in ((EPSILON, node), *arcs):
            if looks_ahead and symbol and not state.lookahead & bits[symbol]:
                continue
            for output, target in state[symbol]:
                if (
                    looks_ahead
                    and not (target.lookahead or find_lookahead(target, budget)) & next_bits[following]
                ):
                    continue
                reached = (following, target)
                if reached in incoming:
                    incoming[reached].append((configuration, output))
                else:
                    incoming[reached] = [(configuration, output)]
                    configurations.append(reached)
    return incoming


class _NextBits(dict[LatticeState, int]):
    """The symbols that may come next at each state of a lattice, as bits."""

    def __init__(self, bits: SymbolBits) -> None:
        self._bits = bits

    def __missing__(self, node: LatticeState) -> int:
        found = 0
        for symbol in node:
            found |= self._bits[symbol]
        self[node] = found = found or ANY_SYMBOL
        return found


def rewritten(symbols: Sequence[str], start: State, budget: Budget) -> list[String] | None:
    """What `applied` gives for one string, without the cost of a lattice. None if the paths are many."""
    settled: list[str] = []
    paths: list[Arc] = [((), start)]
    budget.spend(len(symbols))
    for symbol in (*symbols, END, None):
        if len(paths) == 1:
            before, state = paths[0]
            settled += before
            if symbol and not state[EPSILON]:
                paths = state[symbol]  # type: ignore[assignment]
                continue
            paths = [((), state)]
        elif not paths:
            return []
        elif len(paths) > _MOST_PATHS:
            return None
        paths = [*paths]
        for before, state in paths:
            if arcs := state[EPSILON]:
                paths += [(before + output, to) for output, to in arcs]
                if len(paths) > _MOST_PATHS:
                    return None
        if symbol:
            paths = [(before + output, to) for before, state in paths for output, to in state[symbol]]
    return list(dict.fromkeys([(*settled, *output) for output, state in paths if state is FINAL]))


def output_symbols(lattice: LatticeState, start: State, budget: Budget) -> set[str]:
    """The symbols of all the strings that `applied` would give."""
    incoming, found = explored(lattice, start, budget), set[str]()
    configurations, seen = [(LATTICE_END, FINAL)], {(LATTICE_END, FINAL)}
    for configuration in configurations:
        for before, output in incoming.get(configuration, ()):
            found.update(output)
            if before not in seen:
                seen.add(before)
                configurations.append(before)
    return found


def lattice_of_paths(first: Hashable, last: Hashable, incoming: IncomingArcs, budget: Budget) -> LatticeState:
    """The outputs along all paths from the first configuration of a search to the last.

    The paths are followed backwards, which leaves out the dead ends.
    """
    if last not in incoming:
        return LatticeState()
    # Most often there is only one path.
    node, at = LatticeState({END: LATTICE_END}), last
    while len(ways := incoming[at]) == 1 and at != first:
        at, output = ways[0]
        for symbol in reversed(output):
            node = LatticeState({symbol: node})
    if at == first and not ways:
        return node
    numbers, configurations = {last: 1}, [last]
    arcs: list[list[tuple[Any, int]]] = [[], [(END, 0)]]
    for configuration in configurations:
        for before, output in incoming[configuration]:
            if before not in numbers:
                numbers[before] = len(arcs)
                arcs.append([])
                configurations.append(before)
            target = numbers[configuration]
            for symbol in output[:0:-1]:
                arcs.append([(symbol, target)])
                target = len(arcs) - 1
            arcs[numbers[before]].append((output[0] if output else EPSILON, target))
    return _determinised(arcs, numbers[first], budget)


def _determinised(arcs: list[list[tuple[Any, int]]], first: int, budget: Budget) -> LatticeState:
    """The subset construction, on an acceptor with epsilon arcs whose last state is number 0.

    A subset of one state, as most are, is known by that state's number.
    """
    root = LatticeState()
    nodes: dict[Any, LatticeState] = {0: LATTICE_END, first: root}
    waiting = [(root, [first])]
    steps = 0
    for node, members in waiting:
        following: dict[Any, list[int]] = {}
        if len(members) == 1 and len(arcs[members[0]]) == 1 and (arc := arcs[members[0]][0])[0] != EPSILON:
            following[arc[0]] = [arc[1]]
            steps += 1
        else:
            seen = set(members)
            members = list(dict.fromkeys(members))
            for number in members:
                for symbol, target in arcs[number]:
                    if symbol != EPSILON:
                        following.setdefault(symbol, []).append(target)
                    elif target not in seen:
                        seen.add(target)
                        members.append(target)
            budget.spend(len(members))
        for symbol, targets in following.items():
            key: Any = targets[0]
            if len(targets) > 1 and len(subset := frozenset(targets)) > 1:
                key = subset
            if key not in nodes:
                nodes[key] = LatticeState()
                waiting.append((nodes[key], targets))
            node[symbol] = nodes[key]
    budget.spend(steps)
    return root if len(nodes) < _WORTH_MINIMISING else minimised(root, budget)


def minimised(root: LatticeState, budget: Budget) -> LatticeState:
    """Moore's algorithm: states are grouped by their symbols, then by the groups that those lead to."""
    nodes = states_of(root)[::-1]
    labels: dict[frozenset[Any], tuple[int, list[Any]]] = {}
    blocks, targets = {}, {}
    for node in nodes:
        blocks[node], order = labels.setdefault(frozenset(node), (len(labels), list(node)))
        targets[node] = [node[symbol] for symbol in order]
    number = len(labels)
    while number < len(nodes):
        budget.spend(len(nodes) // 8)
        found: dict[tuple[int, ...], int] = {}
        block = blocks.__getitem__
        blocks = {n: found.setdefault((block(n), *map(block, targets[n])), len(found)) for n in nodes}
        if len(found) == number:
            break
        number = len(found)
    kept = {blocks[node]: node for node in nodes}
    for node in kept.values():
        for symbol, following in node.items():
            node[symbol] = kept[blocks[following]]
    return kept[blocks[root]]
