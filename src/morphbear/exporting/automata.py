"""Minimal deterministic automata whose letters are pairs of symbols.

The compiled libraries for this do not install everywhere that morphbear does, and these two short
algorithms are all that an export needs.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

S = TypeVar("S", bound=Hashable)

Label = tuple[str, str, float]
"""An upper symbol, a lower symbol and a weight."""

SILENT: Label = ("", "", 0.0)
Progress = Callable[[str, int], None]


@dataclass
class Automaton:
    """State 0 is the start."""

    arcs: list[dict[Label, int]] = field(default_factory=list)
    final: set[int] = field(default_factory=set)

    def att(self, space: str) -> Iterator[str]:
        def shown(symbol: str) -> str:
            return symbol.replace(" ", space).replace("\t", "@_TAB_@") or "@0@"

        for state, arcs in enumerate(self.arcs):
            for (upper, lower, weight), target in arcs.items():
                yield (
                    f"{state}\t{target}\t{shown(upper)}\t{shown(lower)}"
                    + f"\t{weight:g}" * bool(weight)
                    + "\n"
                )
        yield from (f"{state}\n" for state in sorted(self.final))


def of_strings(strings: Iterable[Sequence[Label]]) -> Automaton:
    """Daciuk's construction. The strings come sorted, so a state once left is complete and shareable."""
    register: dict[tuple[bool, tuple[tuple[Label, int], ...]], int] = {}
    path: list[tuple[list[bool], list[tuple[Label, int]]]] = [([False], [])]
    last: Sequence[Label] = ()

    def close(depth: int) -> None:
        while len(path) > depth + 1:
            final, arcs = path.pop()
            path[-1][1].append(
                (last[len(path) - 1], register.setdefault((final[0], tuple(arcs)), len(register) + 1))
            )

    for string in strings:
        shared = next(
            (at for at, (a, b) in enumerate(zip(last, string, strict=False)) if a != b),
            min(len(last), len(string)),
        )
        close(shared)
        path += [([False], []) for _ in string[shared:]]
        path[-1][0][0], last = True, string
    close(0)
    states = [(path[0][0][0], tuple(path[0][1])), *register]
    return Automaton(
        [dict(arcs) for _, arcs in states], {number for number, (final, _) in enumerate(states) if final}
    )


def determinised(
    start: S,
    arcs_of: Callable[[S], Iterable[tuple[Label, S]]],
    is_final: Callable[[S], bool],
    progress: Progress,
) -> Automaton:
    """The subset construction, over states that are found only as they are reached."""
    numbers: dict[S, int] = {start: 0}
    states = [start]
    silent: list[list[int]] = []
    spoken: list[list[tuple[Label, int]]] = []
    for state in states:
        silent.append([])
        spoken.append([])
        for label, target in arcs_of(state):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            silent[-1].append(numbers[target]) if label == SILENT else spoken[-1].append(
                (label, numbers[target])
            )
        progress("composing", len(silent))
    final = {number for number, state in enumerate(states) if is_final(state)}
    live = _leading_to(
        final, [own + [target for _, target in arcs] for own, arcs in zip(silent, spoken, strict=True)]
    )

    def closed(members: Iterable[int]) -> frozenset[int]:
        found = set(members)
        waiting = list(found)
        for member in waiting:
            fresh = [target for target in silent[member] if target not in found and target in live]
            found.update(fresh)
            waiting += fresh
        return frozenset(member for member in found if spoken[member] or member in final)

    result = Automaton()
    subsets = [closed([0])]
    known = {subsets[0]: 0}
    for number, subset in enumerate(subsets):
        onward: dict[Label, set[int]] = {}
        for label, member in (arc for own in subset for arc in spoken[own] if arc[1] in live):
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


def _leading_to(goals: set[int], successors: list[list[int]]) -> set[int]:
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
    """Moore's algorithm: states are told apart by where their arcs lead, until no more can be."""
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
            names.setdefault((block, *map(blocks.__getitem__, own)), len(names))
            for block, own in zip(blocks, targets, strict=True)
        ]
        progress("minimising", len(names))
    members = dict(zip(blocks, automaton.arcs, strict=True))
    arcs = [{label: blocks[target] for label, target in members[block].items()} for block in range(size)]
    return Automaton(arcs, {blocks[state] for state in automaton.final})
