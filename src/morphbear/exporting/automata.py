"""Building minimal deterministic automata whose alphabet is pairs of symbols.

The compiled libraries for this do not install everywhere that morphbear does, and an export needs only these
few textbook algorithms.
"""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, zip_longest
from operator import itemgetter
from pathlib import Path
from typing import Protocol, TypeVar

from morphbear.support.symbols import shared_length

S = TypeVar("S", bound=Hashable)

Label = tuple[str, str, float]
"""An upper symbol, a lower symbol and a weight."""

EPSILON: Label = ("", "", 0.0)
_WEIGHT = itemgetter(1)
_WEIGHT_UNITS = 1_000_000
"""Weights are pushed as whole numbers of millionths, so that equal ones stay equal."""
_ATT_LINE = re.compile(rb"\d+(\t\d+\t[^\t]+\t[^\t]+)?(\t[-+.e\d]+)?\t?\r?\n")

_Branch = tuple[str, int, int]
"""An arc's letter, the least weight of the strings that take it, and its target. "" ends a string."""


class Progress(Protocol):
    def __call__(self, what: str, done: int, fraction: float | None = None, /) -> None: ...


class _PairCodes(dict[tuple[str, str], str]):
    """Assigns a character to each pair of letters, so that a string of pairs can be an ordinary string."""

    def __missing__(self, pair: tuple[str, str]) -> str:
        return self.setdefault(pair, chr(len(self)))


@dataclass
class Automaton:
    """The arcs that leave each state, and the final states. State 0 is the start."""

    arcs: list[dict[Label, int]] = field(default_factory=list)
    final: set[int] = field(default_factory=set)

    def att(self, space: str) -> Iterator[str]:
        def shown(symbol: str) -> str:
            return symbol.replace(" ", space).replace("\t", "@_TAB_@") or "@0@"

        for state, arcs in enumerate(self.arcs):
            for (upper, lower, weight), target in arcs.items():
                yield (
                    f"{state}\t{target}\t{shown(upper)}\t{shown(lower)}"
                    + f"\t{weight:.9g}" * bool(weight)
                    + "\n"
                )
        yield from (f"{state}\n" for state in sorted(self.final))


def is_att(path: Path) -> bool:
    """Is this a file of AT&T text, such as `Automaton.att` writes?"""
    with path.open("rb") as file:
        first = file.readline(10_000)
        is_start = first.startswith(b"0\t") or (first == b"0\n" and not file.peek(1))
        return is_start and all(map(_ATT_LINE.fullmatch, chain([first], file)))


def of_pairs(pairs: Iterable[tuple[str, str, float]]) -> Automaton:
    """The minimal automaton for some weighted pairs of strings, which are aligned letter by letter.

    The strings are added in order, and each state is merged with any equal one as soon as it is complete
    (Daciuk et al. 2000). Each weight is pushed as near to the start as it can go, so that stems which differ
    only in weight share their endings (Mohri 1997).
    """
    letters = _PairCodes()
    lightest: dict[str, int] = {}
    units = cache(lambda weight: round(weight * _WEIGHT_UNITS))
    for upper, lower, weight in pairs:
        string = "".join(map(letters.__getitem__, zip_longest(upper, lower, fillvalue="")))
        if lightest.setdefault(string, cost := units(weight)) > cost:
            lightest[string] = cost
    labels: dict[str, tuple[str, str]] = {letter: pair for pair, letter in letters.items()} | {"": ("", "")}
    unweighted = {letter: (*pair, 0.0) for letter, pair in labels.items()}
    states: dict[tuple[bool, tuple[tuple[Label, int], ...]], int] = {}

    def state(branches: list[_Branch], least: int) -> int:
        """A final state has no weight, so a string that ends here with one gets an epsilon arc."""
        is_final, arcs = False, []
        for letter, weight, target in branches:
            if letter or weight != least:
                after = target if letter else states.setdefault((True, ()), len(states))
                arcs.append(((*labels[letter], (weight - least) / _WEIGHT_UNITS), after))
            else:
                is_final = True
        arcs.sort()
        return states.setdefault((is_final, tuple(arcs)), len(states))

    # The branches so far of each state on the latest string's path. No later string adds to the others.
    path: list[list[_Branch]] = [[]]
    latest = ""

    def close_after(length: int) -> None:
        for letter in reversed(latest[length:]):
            branches = path.pop()
            first, least, target = branches[0]
            if first and len(branches) == 1:
                # Most states are within one string, and all its weight goes before them.
                number = states.setdefault((False, ((unweighted[first], target),)), len(states))
            else:
                number = state(branches, least := min(map(_WEIGHT, branches)))
            path[-1].append((letter, least, number))

    for string in sorted(lightest):
        close_after(shared := shared_length(latest, string))
        path += [[] for _ in string[shared:]]
        path[-1].append(("", lightest[string], 0))
        latest = string
    close_after(0)
    state(path[0], 0)
    last = len(states) - 1
    return Automaton(
        [{label: last - target for label, target in arcs} for _, arcs in reversed(states)],
        {last - number for (is_final, _), number in states.items() if is_final},
    )


def determinised(
    start: S,
    arcs_of: Callable[[S], Iterable[tuple[Label, S]]],
    is_final: Callable[[S], bool],
    progress: Progress,
) -> Automaton:
    """The subset construction, applied to an automaton whose states are generated on demand."""
    numbers: dict[S, int] = {start: 0}
    states = [start]
    epsilons: list[list[int]] = []
    labelled: list[list[tuple[Label, int]]] = []
    for state in states:
        epsilons.append([])
        labelled.append([])
        for label, target in arcs_of(state):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            if label == EPSILON:
                epsilons[-1].append(numbers[target])
            else:
                labelled[-1].append((label, numbers[target]))
        progress("composing", len(epsilons))
    final = {number for number, state in enumerate(states) if is_final(state)}
    live = leading_to(
        final,
        [targets + [target for _, target in arcs] for targets, arcs in zip(epsilons, labelled, strict=True)],
    )

    def closed(members: Iterable[int]) -> frozenset[int]:
        found = set(members)
        waiting = list(found)
        for member in waiting:
            fresh = [target for target in epsilons[member] if target not in found and target in live]
            found.update(fresh)
            waiting += fresh
        return frozenset(member for member in found if labelled[member] or member in final)

    result = Automaton()
    subsets = [closed([0])]
    known = {subsets[0]: 0}
    for number, subset in enumerate(subsets):
        onward: dict[Label, set[int]] = {}
        for label, member in (arc for source in subset for arc in labelled[source] if arc[1] in live):
            onward.setdefault(label, set()).add(member)
        result.arcs.append({})
        for label in sorted(onward):
            if (following := closed(onward[label])) not in known:
                known[following] = len(subsets)
                subsets.append(following)
            result.arcs[-1][label] = known[following]
        result.final.update([] if final.isdisjoint(subset) else [number])
        progress("determinising", number)
    return result


def leading_to(goals: set[int], successors: list[list[int]]) -> set[int]:
    """The goals, and the states from which one can be reached."""
    predecessors: list[list[int]] = [[] for _ in successors]
    for state, targets in enumerate(successors):
        for target in targets:
            predecessors[target].append(state)
    found, waiting = set(goals), list(goals)
    for state in waiting:
        fresh = set(predecessors[state]) - found
        found |= fresh
        waiting += fresh
    return found


def minimised(automaton: Automaton, progress: Progress) -> Automaton:
    """Moore's algorithm: split blocks of states by where their arcs lead, until no block can be split."""
    names: dict[Hashable, int] = {}
    blocks = [
        names.setdefault((state in automaton.final, tuple(arcs)), len(names))
        for state, arcs in enumerate(automaton.arcs)
    ]
    targets = [tuple(arcs.values()) for arcs in automaton.arcs]
    size = 0
    while size != len(names):
        size, names = len(names), {}
        blocks = [
            names.setdefault((block, *map(blocks.__getitem__, onward)), len(names))
            for block, onward in zip(blocks, targets, strict=True)
        ]
        progress("minimising", len(names))
    members = dict(zip(blocks, automaton.arcs, strict=True))
    arcs = [{label: blocks[target] for label, target in members[block].items()} for block in range(size)]
    return Automaton(arcs, {blocks[state] for state in automaton.final})
