"""Where two structures disagree."""

from collections.abc import Iterable, Iterator

from frozendict import frozendict

from morphbear.features.dag import EMPTY, Dag, Path
from morphbear.features.negation import NOT
from morphbear.features.unification import GraphNode, freeze, thaw, unify


def clashes(one: Dag, other: Dag, above: Path = ()) -> Iterator[tuple[Path, Dag, Dag]]:
    """The deepest paths whose two values do not unify, with those values."""
    if unify(one, other) is not None:
        return
    mine, theirs = one.nodes[0], other.nodes[0]
    shared = (
        [name for name in mine if name in theirs and name != NOT]
        if isinstance(mine, frozendict) and isinstance(theirs, frozendict)
        else []
    )
    deeper = [
        found
        for name in shared
        for found in clashes(one.get(name) or EMPTY, other.get(name) or EMPTY, (*above, name))
    ]
    yield from deeper or [(above, one, other)]


def without(dag: Dag, paths: Iterable[Path]) -> Dag:
    """The structure with nothing said at these paths."""
    root = thaw(dag)
    for path in paths:
        node = root.reach(path)
        if node.atom is None:
            node.forward = GraphNode()
        elif path:
            root.reach(path[:-1]).arcs[path[-1]] = GraphNode()
        else:
            root = GraphNode()
    return freeze(root)
