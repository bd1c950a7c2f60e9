"""A feature structure as the paths that it has."""

from collections.abc import Iterator

from frozendict import frozendict

from morphbear.features.dag import Dag, Path
from morphbear.features.negation import NOT

_MOST_PATHS = 2_000
"""Re-entrancy can give a small structure exponentially many."""


def paths_in(dag: Dag) -> Iterator[tuple[Path, str | int]]:
    """Each path with the atom or the node that it leads to, shortest first. None goes into a negation."""
    found: list[tuple[Path, str | int]] = [((), 0)]
    for path, place in found:
        yield path, place
        node = dag.nodes[place] if isinstance(place, int) else None
        if isinstance(node, frozendict) and len(found) < _MOST_PATHS:
            found += [((*path, name), value) for name, value in node.items() if name != NOT]
