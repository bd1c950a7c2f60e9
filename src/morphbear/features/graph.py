"""The scratch form of a feature structure, in which the unifier merges nodes in place."""

from typing import Any

from frozendict import frozendict

from morphbear.features.dag import Choice, Dag, Default, Path


class Clash(Exception):
    """Two values disagree, or a structure would contain itself."""


class Cell:
    """A node that can still change. Once merged into another, it only points `forward` to that one."""

    __slots__ = ("arcs", "atom", "choices", "default", "forward")

    def __init__(self, atom: str | None = None) -> None:
        self.forward: Cell | None = None
        self.atom = atom
        self.default: str | None = None
        self.arcs: dict[str, Cell] = {}
        self.choices: tuple[Choice, ...] = ()
        """Disjunctions that must hold here, put off until all that is certain has been merged."""

    def find(self) -> "Cell":
        cell = self
        while cell.forward is not None:
            cell = cell.forward
        return cell

    def reach(self, path: Path) -> "Cell":
        """The cell at a path, made on the way if need be."""
        cell = self.find()
        for name in path:
            if cell.atom is not None:
                raise Clash
            if name not in cell.arcs:
                cell.arcs[name] = Cell()
            cell = cell.arcs[name].find()
        return cell

    def children(self) -> list["Cell"]:
        return [child.find() for child in self.arcs.values()]


def thaw(dag: Dag) -> Cell:
    cells = [Cell() for _ in dag.nodes]
    for cell, node in zip(cells, dag.nodes, strict=True):
        if isinstance(node, frozendict):
            cell.arcs = {name: Cell(v) if isinstance(v, str) else cells[v] for name, v in node.items()}
        elif isinstance(node, str):
            cell.atom = node
        elif isinstance(node, Choice):
            cell.choices = (node,)
        else:
            cell.default = node.atom
    return cells[0]


def merge(one: Cell, other: Cell) -> None:
    """Make two cells one, and so on down."""
    waiting = [(one, other)]
    while waiting:
        kept, gone = waiting.pop()
        kept, gone = kept.find(), gone.find()
        if kept is gone:
            continue
        if gone.atom is not None:
            if kept.arcs or kept.atom not in (None, gone.atom):
                raise Clash
            kept.atom = gone.atom
        elif gone.arcs and kept.atom is not None:
            raise Clash
        gone.forward = kept
        kept.default = kept.default or gone.default
        kept.choices += gone.choices
        for name, child in gone.arcs.items():
            mine = kept.arcs.setdefault(name, child)
            if mine is not child:
                waiting.append((mine, child))


def below(root: Cell) -> list[Cell]:
    """The cells under `root` and itself, atoms with no disjunction aside, each after all that it contains."""
    finished: dict[Cell, bool] = {}
    order: list[Cell] = []

    def visit(cell: Cell) -> None:
        finished[cell] = False
        for child in cell.arcs.values():
            child = child.find()
            if child.atom is None or child.choices:
                if child not in finished:
                    visit(child)
                elif not finished[child]:
                    raise Clash
        finished[cell] = True
        order.append(cell)

    visit(root.find())
    return order


def copy(root: Cell) -> dict[Cell, Cell]:
    """A twin for each cell of a graph with no cycle."""
    twins: dict[Cell, Cell] = {}
    for cell in below(root):
        twin = twins[cell] = Cell(cell.atom)
        twin.default, twin.choices = cell.default, cell.choices
        for name, child in cell.arcs.items():
            child = child.find()
            twin.arcs[name] = twins.get(child) or Cell(child.atom)
    return twins


def freeze(root: Cell) -> Dag:
    """The graph must have no cycle, and no cell with both a disjunction and anything else."""
    nodes: list[Any] = []
    places: dict[Cell, int] = {}

    def add(cell: Cell) -> int:
        place = places[cell] = len(nodes)
        nodes.append(cell.atom)
        if cell.choices:
            nodes[place] = cell.choices[0]
        elif cell.atom is None:
            arcs: dict[str, str | int] = {}
            for name in sorted(cell.arcs):
                child = cell.arcs[name].find()
                if child.atom is not None:
                    arcs[name] = child.atom
                else:
                    arcs[name] = places[child] if child in places else add(child)
            nodes[place] = frozendict(arcs) if arcs or cell.default is None else Default(cell.default)
        return place

    add(root.find())
    return Dag(tuple(nodes))
