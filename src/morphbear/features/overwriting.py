"""The two operations that, unlike unification, replace what is there: priority union and assignment."""

from collections.abc import Iterable

from morphbear.features.dag import Dag, Path
from morphbear.features.graph import Cell, Clash, thaw
from morphbear.features.subsumption import expansions
from morphbear.features.unification import Equation, solutions


def prefer(dag: Dag, unions: Iterable[Equation]) -> list[Dag]:
    """Priority union: in turn, each path takes on its value, which wins wherever the two disagree.

    Only that path changes. Another that was re-entrant with it keeps the old value.
    """
    return _overwrite(dag, list(unions), keep=True)


def assign(dag: Dag, assignments: Iterable[Equation]) -> list[Dag]:
    """In turn, each path is pointed at its value, whatever it held. A value that is missing is skipped."""
    return _overwrite(dag, list(assignments), keep=False)


def _overwrite(dag: Dag, equations: list[Equation], keep: bool) -> list[Dag]:
    results = []
    for plain in expansions(dag):
        root = thaw(plain)
        try:
            for path, value in equations:
                new = thaw(value) if isinstance(value, Dag) else _existing(root, value)
                if new is not None:
                    arcs = _structure_at(root, path[:-1]).arcs
                    arcs[path[-1]] = _laid_over(arcs.get(path[-1]), new) if keep else new
        except Clash:
            continue
        results += solutions(root)
    return results


def _existing(root: Cell, path: Path) -> Cell | None:
    cell: Cell | None = root
    for name in path:
        cell = cell.arcs.get(name) if cell else None
    return cell


def _structure_at(root: Cell, path: Path) -> Cell:
    cell = root.reach(path)
    if cell.atom is not None:
        raise Clash
    return cell


def _laid_over(old: Cell | None, new: Cell) -> Cell:
    if old is None:
        return new
    if not new.arcs:
        return old if new.atom is None and new.default is None and not new.choices else new
    union = Cell()
    union.arcs = old.arcs | {name: _laid_over(old.arcs.get(name), cell) for name, cell in new.arcs.items()}
    return union
