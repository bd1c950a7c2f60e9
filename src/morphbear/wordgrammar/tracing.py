"""Following a value that does not fit down to the word or the equation that gave it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from frozendict import frozendict

from morphbear.errors import Origin
from morphbear.features import EMPTY, NOT, Dag, Disjunction, Path, either, unify
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.forest import Derivation
from morphbear.wordgrammar.rules import MOTHER, Rule

_MOST_PATHS = 2_000
_MOST_ALIASES = 50


class Disagreement(NamedTuple):
    path: Path
    wanted: Dag
    given: Dag


def disagreements(wanted: Dag, given: Dag, features: Sequence[str], above: Path = ()) -> list[Disagreement]:
    """The deepest paths whose values do not unify, with those of the earlier `features` first.

    Of the alternatives in a disjunction, the one that comes nearest to fitting is taken.
    """
    if unify(wanted, given) is not None:
        return []

    def rank(found: Disagreement) -> int:
        name = found.path[-1] if found.path else ""
        return features.index(name) if name in features else len(features)

    def within(one: Dag, other: Dag) -> list[Disagreement]:
        mine, theirs = one.nodes[0], other.nodes[0]
        if not isinstance(mine, frozendict) or not isinstance(theirs, frozendict):
            return []
        shared = (name for name in mine if name in theirs and name != NOT)
        pairs = ((name, one.get(name) or EMPTY, other.get(name) or EMPTY) for name in shared)
        return [
            found
            for name, *pair in pairs
            for found in disagreements(pair[0], pair[1], features, (*above, name))
        ]

    tried = (
        sorted(within(one, other), key=rank) for one in wanted.alternatives for other in given.alternatives
    )
    nearest = min(filter(None, tried), key=lambda found: (len(found), rank(found[0])), default=None)
    return nearest or [Disagreement(above, wanted, given)]


class Source(NamedTuple):
    """Where a value arose: at a path of a leaf, or else of a rule."""

    path: Path
    leaf: Derivation | None = None
    rule: Rule | None = None


class Tracer:
    """What it holds is a cache."""

    def __init__(self, memory: Memory) -> None:
        self._paths = Memo[Rule, dict[int, list[Path]]](memory, 4)
        self._in_daughters = Memo[tuple[Rule, Path], list[tuple[int, Path]]](memory)
        self._equations = Memo[tuple[Rule, Path], tuple[str, Origin]](memory, 0.5)
        self._opposed = Memo[tuple[Dag, Path, Dag], int](memory, 0.3)

    def in_tree(self, node: Derivation, path: Path, other: Dag) -> Source:
        """The source of a node's value at a path, which disagrees with `other`."""
        if node.rule is None:
            return Source(path, leaf=node)
        return self.in_rule(node.rule, node.daughters, (MOTHER, *path), other)

    def in_rule(self, rule: Rule, daughters: Sequence[Derivation], path: Path, other: Dag) -> Source:
        best, found = 0, None
        if (aliases := self._in_daughters.get((rule, path))) is None:
            paths = self._aliases(rule, path)
            aliases = self._in_daughters[rule, path] = [(int(p[0]), p[1:]) for p in paths if p[0] != MOTHER]
        for number, below in aliases:
            if number <= len(daughters):
                daughter = daughters[number - 1]
                if (opposed := self._opposes(daughter.dag, below, other)) > best:
                    best, found = opposed, (daughter, below)
        if found is None or self._opposes(rule.dag, path, other) > best:
            return Source(path, rule=rule)
        return self.in_tree(*found, other)

    def _opposes(self, dag: Dag, path: Path, other: Dag) -> int:
        """2 if the value at a path disagrees with `other`, 1 if it is there but would fit, or else 0."""
        if (opposed := self._opposed.get((dag, path, other))) is None:
            value = either(_values(dag, path))
            opposed = 0 if value in (None, EMPTY) else 1 + (unify(value or EMPTY, other) is None)
            self._opposed[dag, path, other] = opposed
        return opposed

    def _aliases(self, rule: Rule, path: Path) -> list[Path]:
        """The paths that a rule makes equal to this one."""
        paths = self._paths.get(rule) or self._paths.setdefault(rule, _paths(rule.dag))
        places = ((size, rule.dag.place(path[:size])) for size in range(1, len(path) + 1))
        nodes = ((size, place) for size, place in places if isinstance(place, int))
        same = (alias + path[size:] for size, place in nodes for alias in paths.get(place, ()))
        found = list(dict.fromkeys([path, *same]))
        # Paths that come to one atom share no node, so only the equations still tell that they are equal.
        equal = [pair for _, sides in rule.lines if len(sides) == 2 for pair in (sides, sides[::-1])]
        for known in found:
            more = (other + known[len(one) :] for one, other in equal if known[: len(one)] == one)
            found += [
                alias for alias in dict.fromkeys(more) if alias not in found and len(found) < _MOST_ALIASES
            ]
        return [alias for alias in found if alias[0].isdigit()]

    def equation(self, rule: Rule, path: Path) -> tuple[str, Origin]:
        """The line of a rule that says the most of a path, and where it was written."""
        if (rule, path) not in self._equations:
            self._equations[rule, path] = self._equation(rule, path)
        return self._equations[rule, path]

    def _equation(self, rule: Rule, path: Path) -> tuple[str, Origin]:
        def shown(side: Path) -> str:
            return f"<{' '.join((rule.symbols[int(side[0])], *side[1:]))}>"

        related = [
            (sum(side[0] != MOTHER for side in paths), min(len(near), len(path)), -number)
            for number, (_, paths) in enumerate(rule.lines)
            for near in paths
            if near[: len(path)] == path[: len(near)]
        ]
        if not related:
            return f"the rule {rule.name}", rule.origin
        origin, paths = rule.lines[-max(related)[2]]
        value = shown(paths[1]) if len(paths) > 1 else repr(rule.dag.get(*paths[0]) or EMPTY)
        return f"{shown(paths[0])} = {value}", origin


def _paths(dag: Dag) -> dict[int, list[Path]]:
    found: dict[int, list[Path]] = {}
    waiting: list[tuple[int, Path]] = [(0, ())]
    for place, path in waiting:
        found.setdefault(place, []).append(path)
        if isinstance(node := dag.nodes[place], frozendict) and len(waiting) < _MOST_PATHS:
            waiting += [(value, (*path, name)) for name, value in node.items() if isinstance(value, int)]
    return found


def _values(dag: Dag, path: Path) -> Iterator[Dag]:
    """What a path leads to, through any disjunctions on the way."""
    if not path:
        yield dag
    elif isinstance(dag.nodes[0], Disjunction):
        for alternative in dag.alternatives:
            yield from _values(alternative, path)
    elif (inner := dag.get(path[0])) is not None:
        yield from _values(inner, path[1:])
