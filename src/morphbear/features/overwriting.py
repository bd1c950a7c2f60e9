"""The operations that, unlike unification, replace what is there: priority union, assignment and erasure."""

from collections.abc import Iterable

from morphbear.features.dag import EMPTY, Dag, Path
from morphbear.features.subsumption import expansions
from morphbear.features.unification import Clash, Equation, GraphNode, either, solutions, thaw


def prefer(dag: Dag, unions: Iterable[Equation]) -> list[Dag]:
    """Priority union: in turn, each path takes on its value, which wins wherever the two disagree.

    Only that path changes. Another that was re-entrant with it keeps the old value.
    """
    return _overwrite(dag, list(unions), keep=True)


def assign(dag: Dag, assignments: Iterable[Equation]) -> list[Dag]:
    """In turn, each path is pointed at its value, whatever it held. A value that is missing is skipped."""
    return _overwrite(dag, list(assignments), keep=False)


def erase(dag: Dag, path: Path) -> Dag:
    """The structure without the feature that a path ends in. Its disjunctions stay packed."""
    root = node = thaw(dag)
    for depth, name in enumerate(path):
        if node.disjunctions:
            alternatives = node.disjunctions[0].alternatives
            node.forward = thaw(either(erase(inner, path[depth:]) for inner in alternatives) or EMPTY)
            break
        if name not in node.arcs:
            return dag
        node = node.arcs.pop(name) if depth == len(path) - 1 else node.arcs[name]
    return (either(solutions(root)) or dag) if path else EMPTY


def _overwrite(dag: Dag, equations: list[Equation], keep: bool) -> list[Dag]:
    results = []
    for plain in expansions(dag):
        root = thaw(plain)
        try:
            for path, value in equations:
                new = thaw(value) if isinstance(value, Dag) else _existing(root, value)
                if new is not None:
                    arcs = _structure_at(root, path[:-1]).arcs
                    arcs[path[-1]] = _priority_union(arcs.get(path[-1]), new) if keep else new
        except Clash:
            continue
        results += solutions(root)
    return results


def _existing(root: GraphNode, path: Path) -> GraphNode | None:
    node: GraphNode | None = root
    for name in path:
        node = node.arcs.get(name) if node else None
    return node


def _structure_at(root: GraphNode, path: Path) -> GraphNode:
    node = root.reach(path)
    if node.atom is not None:
        raise Clash
    return node


def _priority_union(old: GraphNode | None, new: GraphNode) -> GraphNode:
    if old is None:
        return new
    if not new.arcs:
        says_nothing = new.atom is None and new.default is None and not new.disjunctions
        return old if says_nothing and not new.excluded else new
    union = GraphNode()
    union.arcs = old.arcs | {
        name: _priority_union(old.arcs.get(name), node) for name, node in new.arcs.items()
    }
    untouched = (pattern for pattern in old.excluded if all(pattern.get(name) is None for name in new.arcs))
    union.excluded = (*new.excluded, *untouched)
    return union
