# cython: annotation_typing=False, infer_types=True
"""The unifier.

Dags are immutable, so each is first *thawed* into a graph whose nodes can be merged in place, by union-find,
and the result is *frozen* again. What is certain is merged first, and disjunctions are resolved afterwards.
A disjunction stays packed where it is as long as nothing inside it is shared with the structure around it.
Otherwise the whole structure is split into one copy for each alternative.

Negations are checked last. What is certain of a negated pattern is taken out of it, so that it says only what
is still open, and it moves down to the lowest node that all of that is under.
"""

from collections.abc import Container, Iterable, Mapping, Sequence
from os.path import commonprefix
from typing import Any

from morphbear.errors import LimitError
from morphbear.features.dag import DEEPEST, EMPTY, Dag, Default, Disjunction, Node, Path, shared_arcs
from morphbear.features.negation import DEFAULT, NOT
from morphbear.features.subsumption import admits, expansions, most_general

Equation = tuple[Path, Path | Dag]
"""A path, and the other path or the value that it equals."""

MOST_SPLITS = 2_000
"""How many cases one unification may split into, beyond a few for each alternative that its inputs have."""
_QUICK_CHECK_DEPTH = 5
"""The quick check follows paths, and with much re-entrancy there are far more paths than nodes."""
_MOST_ATOMS = 10_000


def unify(one: Dag, other: Dag) -> Dag | None:
    """All that the two say together, or None if they disagree."""
    return either(unify_at(one, (), other, ()))


def either(alternatives: Iterable[Dag]) -> Dag | None:
    """The disjunction of some structures, without those that another already covers."""
    kept = list(dict.fromkeys([inner for dag in alternatives for inner in dag.alternatives]))
    if len(kept) > 1:
        kept = most_general(kept)
    if len(kept) < 2:
        return kept[0] if kept else None
    return Dag((Disjunction(kept),))


def constrain(equations: Iterable[Equation], forget: str | None = None) -> list[Dag]:
    """The most general structures in which all the equations hold: none, one, or several alternatives.

    The top-level feature `forget` is left out of the results.
    """
    root = GraphNode()
    try:
        for path, value in equations:
            _merge(root.reach(path), thaw(value) if isinstance(value, Dag) else root.reach(value))
    except Clash:
        return []
    return solutions(root, () if forget is None else (forget,))


def unify_at(whole: Dag, path: Path, part: Dag, forget: tuple[str, ...]) -> list[Dag]:
    """Unify `part` with the value at a path in `whole`, and then drop some top-level features."""
    if plainly_clash(whole, path, part):
        return []
    root = thaw(whole)
    try:
        _merge(root.reach(path), thaw(part))
    except Clash:
        return []
    return solutions(root, forget)


def project(dag: Dag, name: str) -> list[Dag]:
    """The value of a top-level feature, with whatever a negation elsewhere says of the values in it."""
    root = dag.nodes[0]
    if not dag.has_negation() or not isinstance(root, Mapping):
        return [dag.get(name) or EMPTY]
    others = tuple([other for other in root if other != name])
    return [kept.get(name) or EMPTY for kept in solutions(thaw(dag), others)]


def plainly_clash(whole: Dag, path: Path, part: Dag) -> bool:
    """A quick check that builds nothing. If it finds no clash at the path, unification may still fail."""
    place = whole.place(path)
    if place is None:
        return False
    node = place if isinstance(place, str) else whole.nodes[place]
    return _differ(node, whole.nodes, part.nodes[0], part.nodes, _QUICK_CHECK_DEPTH)


def _differ(
    one: Node, one_table: Sequence[Node], other: Node, other_table: Sequence[Node], depth: int
) -> bool:
    if isinstance(one, str):
        if isinstance(other, str):
            return one != other
        if isinstance(other, Disjunction):
            return not other.admits(one)
        return not isinstance(other, Default) and len(other) > 0 and NOT not in other
    if isinstance(other, str):
        return _differ(other, other_table, one, one_table, depth)
    if depth == 0 or isinstance(one, Default) or isinstance(other, Default):
        return False
    if isinstance(one, Disjunction):
        if isinstance(other, Disjunction):
            return bool(one.atoms and other.atoms) and one.atom_set.isdisjoint(other.atom_set)
        for alternative in one.alternatives:
            if not _differ(alternative.nodes[0], alternative.nodes, other, other_table, depth - 1):
                return False
        return True
    if isinstance(other, Disjunction):
        return _differ(other, other_table, one, one_table, depth)
    for name, value in one.items():
        if name not in other:
            continue
        other_value = other[name]
        if isinstance(value, str) and isinstance(other_value, str):
            if value != other_value and name != NOT:
                return True
            continue
        mine = value if isinstance(value, str) else one_table[value]
        theirs = other_value if isinstance(other_value, str) else other_table[other_value]
        if _differ(mine, one_table, theirs, other_table, depth - 1) and name != NOT:
            return True
    return False


class Clash(Exception):
    """Two values disagree, or a structure would contain itself."""


class GraphNode:
    """A node that can still change. Once merged into another, it only points `forward` to that one.

    A node with an atom has nothing else and never changes, so any number of graphs can share it.
    """

    __slots__ = ("arcs", "atom", "default", "disjunctions", "excluded", "forward")

    def __init__(self) -> None:
        self.forward: GraphNode | None = None
        self.atom: str | None = None
        self.default: Default | None = None
        self.arcs: dict[str, GraphNode] = {}
        self.disjunctions: tuple[Disjunction, ...] = ()
        """Those that must hold here. They are put off until all that is certain has been merged."""
        self.excluded: tuple[Dag, ...] = ()
        """The patterns that its value must never match. They have no disjunction."""

    def find(self) -> "GraphNode":
        node = self
        while node.forward is not None:
            node = node.forward
        return node

    def reach(self, path: Path) -> "GraphNode":
        """The node at a path, made on the way if need be."""
        node = self.find()
        for name in path:
            if node.atom is not None:
                raise Clash
            if name not in node.arcs:
                node.arcs[name] = GraphNode()
            node = node.arcs[name]
            node = node.find()
        return node

    def options(self, *path: str) -> Sequence[str]:
        """The atoms that a path may have. There are none if it could be anything else."""
        node = self.find()
        for name in path:
            if name not in node.arcs:
                return ()
            node = node.arcs[name].find()
        if node.atom is not None:
            return [node.atom]
        return (node.disjunctions[0].atoms or ()) if node.disjunctions else ()


_ATOMS: dict[str, GraphNode] = {}


def _new_atom(atom: str) -> GraphNode:
    if len(_ATOMS) > _MOST_ATOMS:
        _ATOMS.clear()
    node = GraphNode()
    node.atom = atom
    _ATOMS[atom] = node
    return node


def thaw(dag: Dag) -> GraphNode:
    table = dag.nodes
    nodes = [GraphNode() for _ in table]
    for place, frozen in enumerate(table):
        node = nodes[place]
        if isinstance(frozen, str):
            node.atom = frozen
        elif isinstance(frozen, Disjunction):
            node.disjunctions = (frozen,)
        elif type(frozen) is Default:
            node.default = frozen
        else:
            arcs = node.arcs
            for name, value in frozen.items():  # type: ignore[union-attr]
                arcs[name] = (
                    (_ATOMS.get(value) or _new_atom(value)) if isinstance(value, str) else nodes[value]
                )
            if NOT in arcs:
                _thaw_negation(node, Dag.rooted_at(place, table))
    return nodes[0]


def _thaw_negation(node: GraphNode, value: Dag) -> None:
    del node.arcs[NOT]
    node.excluded = tuple(expansions(value.get(NOT) or EMPTY))
    if node.arcs.pop(DEFAULT, None) is not None:
        node.default = Default(value.plain()[DEFAULT])


def _merge(one: GraphNode, other: GraphNode) -> None:
    """Make two nodes one, and likewise the values of each feature that both have."""
    waiting = [(one, other)]
    while waiting:
        kept, gone = waiting.pop()
        while kept.forward is not None:
            kept = kept.forward
        while gone.forward is not None:
            gone = gone.forward
        if kept is gone:
            continue
        if gone.atom is not None:
            _make_atom(kept, gone, gone.atom)
        elif kept.atom is not None:
            _make_atom(gone, kept, kept.atom)
        else:
            gone.forward = kept
            if kept.default is None:
                kept.default = gone.default
            arcs = kept.arcs
            for name, child in gone.arcs.items():
                earlier = arcs.setdefault(name, child)
                if earlier is not child:
                    waiting.append((earlier, child))
            if gone.excluded:
                kept.excluded += gone.excluded
            if gone.disjunctions:
                kept.disjunctions += gone.disjunctions
                if len(kept.disjunctions) == 2:
                    _intersect_atoms(kept)


def _make_atom(node: GraphNode, atomic: GraphNode, atom: str) -> None:
    if node.atom is None:
        if node.arcs:
            raise Clash
        for disjunction in node.disjunctions:
            if not disjunction.admits(atom):
                raise Clash
        for pattern in node.excluded:
            if pattern.nodes[0] in (atom, {}):
                raise Clash
        node.forward = atomic
    elif node.atom != atom:
        raise Clash


def _intersect_atoms(node: GraphNode) -> None:
    """Two disjunctions of atoms need not wait, since nothing else can bear on what they share."""
    first, second = node.disjunctions
    if first.atoms is None or second.atoms is None or node.excluded:
        return
    shared = first.atom_set & second.atom_set
    if not shared or node.arcs:
        raise Clash
    if len(shared) == 1:
        node.forward = thaw(Dag(tuple(shared)))
    elif len(shared) == len(first.atoms):
        node.disjunctions = (first,)
    elif len(shared) == len(second.atoms):
        node.disjunctions = (second,)
    else:
        node.disjunctions = (Disjunction([Dag((atom,)) for atom in shared]),)


def solutions(root: GraphNode, forget: tuple[str, ...] = ()) -> list[Dag]:
    """Resolve the disjunctions of a graph, and freeze each structure that it splits into."""
    found: dict[Dag, None] = {}
    waiting = [root]
    splits_left = MOST_SPLITS
    split_before: set[Disjunction] = set()
    negated: list[GraphNode] = []
    may_overlap = False
    while waiting:
        splits_left -= 1
        if splits_left < 0:
            raise LimitError(
                f"these disjunctions cannot stay packed, and split into over {MOST_SPLITS:,} cases"
            )
        root = waiting.pop()
        root = root.find()
        try:
            unresolved = _pack(root, negated)
        except Clash:
            continue
        if unresolved is None and negated and not root.arcs.keys().isdisjoint(forget):
            kept = GraphNode()
            unresolved = _keep_negations(root, negated, forget, kept)
            if unresolved is None:
                waiting.append(kept)
                continue
            may_overlap = True
        if unresolved is None:
            for name in forget:
                root.arcs.pop(name, None)
            found[freeze(root)] = None
            continue
        disjunction = unresolved.disjunctions[0]
        if disjunction not in split_before:
            split_before.add(disjunction)
            splits_left += 4 * len(disjunction.alternatives)
        waiting.extend(reversed(_split(root, unresolved)))
    return most_general(list(found)) if may_overlap else list(found)


def _pack(root: GraphNode, negated: list[GraphNode]) -> GraphNode | None:
    """Resolve each disjunction that can be resolved in place, and return the first node where one cannot.

    If there is none, `negated` is left with the nodes that have negations.
    """
    while True:
        nodes = _below(root)
        if negated:
            negated.clear()
        for node in nodes:
            if node.disjunctions:
                if node is root or _is_unresolved(node):
                    undecided: GraphNode | None = node
                    break
            elif node.excluded:
                negated.append(node)
                undecided = _check_negations(node)
                if undecided is not None:
                    break
        else:
            return None
        if undecided is not None and undecided is not node and undecided.excluded:
            continue
        if node is root or _is_shared_within(node, nodes):
            return undecided
        packed = either(solutions(_copy(node)[node]))
        if packed is None:
            raise Clash
        node.forward = thaw(packed)


def _is_unresolved(node: GraphNode) -> bool:
    """A frozen disjunction stands alone at its node."""
    return (
        len(node.disjunctions) > 1 or len(node.arcs) > 0 or node.default is not None or len(node.excluded) > 0
    )


_Open = list[tuple[GraphNode, Path, Dag]]
"""Each part of a pattern that is still open: a node, the path to it, and what it would have to match."""


def _check_negations(node: GraphNode) -> GraphNode | None:
    """Return a lower node that a pattern has moved to, or else one whose disjunction must be split."""
    patterns, node.excluded = node.excluded, ()
    pending = None
    for pattern in patterns:
        parts: _Open = []
        if not _find_open(node, (), pattern.plain(), (), parts):
            continue
        if not parts:
            raise Clash
        above = tuple(commonprefix([path for _, path, _ in parts]))  # noqa: RUF071
        lowest = node.reach(above)
        rest = constrain([(path[len(above) :], wanted) for _, path, wanted in parts])
        lowest.excluded += tuple(rest)
        if above:
            pending = lowest
        elif pending is None and all(_may_match(below, wanted) for below, _, wanted in parts):
            pending = parts[0][0]
    if len(node.excluded) > 1:
        node.excluded = tuple(most_general(list(dict.fromkeys(node.excluded))))
    return pending


def _may_match(node: GraphNode, pattern: Dag) -> bool:
    """Has the node a disjunction, of which some alternative matches already?"""
    return len(node.disjunctions) > 0 and admits(Dag(node.disjunctions[:1]), pattern)


def _find_open(node: GraphNode, path: Path, pattern: Any, ends: Container[GraphNode], parts: _Open) -> bool:
    """Add what is open of a pattern to `parts`, unless the node contradicts it. Go no further than `ends`."""
    node = node.find()
    if node.atom is not None or pattern == {}:
        return pattern in (node.atom, {})
    if node.disjunctions or node in ends or isinstance(pattern, str):
        parts.append((node, path, Dag.of(pattern)))
        if node.disjunctions:
            return unify(Dag(node.disjunctions[:1]), parts[-1][2]) is not None
        return not (node.arcs and isinstance(pattern, str))
    missing = {}
    for name, inner in pattern.items():
        if name not in node.arcs:
            missing[name] = inner
        elif not _find_open(node.arcs[name], (*path, name), inner, ends, parts):
            return False
    if missing:
        parts.append((node, path, Dag.of(missing)))
    return True


def _keep_negations(
    root: GraphNode, negated: list[GraphNode], forget: tuple[str, ...], kept: GraphNode
) -> GraphNode | None:
    """Make `kept` the root without some features, or return a node whose disjunction must be split first.

    A negation that is forgotten may bear on values that are not, as where a mother takes `per` and `nbr` one
    by one from a daughter's `agr`. It is then said again from the root.
    """
    kept.arcs = {name: child for name, child in root.arcs.items() if name not in forget}
    paths: dict[GraphNode, Path] = {kept: ()}
    reached = [kept]
    for node in reached:
        for name, child in node.arcs.items():
            if child.find() not in paths:
                paths[child.find()] = (*paths[node], name)
                reached.append(child.find())
    for node in negated:
        for pattern in () if node in paths else node.excluded:
            parts: _Open = []
            if node is root and all(pattern.place((name,)) is None for name in forget):
                kept.excluded += (pattern,)
            elif _find_open(node, (), pattern.plain(), paths, parts):
                lost = [(below, wanted) for below, _, wanted in parts if below not in paths]
                if not lost:
                    kept.excluded += tuple(constrain([(paths[below], wanted) for below, _, wanted in parts]))
                elif all(_may_match(below, wanted) for below, wanted in lost):
                    return lost[0][0]
    return None


def _is_shared_within(node: GraphNode, nodes: list[GraphNode]) -> bool:
    """Does an arc from elsewhere lead to something under this node?"""
    if not node.arcs:
        return False
    inside = set(_below(node)[:-1])
    for other in nodes:
        if other is not node and other not in inside:
            for child in other.arcs.values():
                if child.find() in inside:
                    return True
    return False


def _split(root: GraphNode, node: GraphNode) -> list[GraphNode]:
    """One copy of the graph for each alternative of the node's first disjunction that fits."""
    disjunction, node.disjunctions = node.disjunctions[0], node.disjunctions[1:]
    graphs = []
    for alternative in disjunction.candidates(node.options):
        copies = _copy(root)
        try:
            _merge(copies[node], thaw(alternative))
        except Clash:
            continue
        graphs.append(copies[root])
    return graphs


def _below(root: GraphNode) -> list[GraphNode]:
    """`root` and the nodes under it but for atoms, each after all that it contains. A cycle is a clash."""
    order: list[GraphNode] = []
    _visit(root.find(), {}, order, DEEPEST)
    return order


def _visit(node: GraphNode, finished: dict[GraphNode, bool], order: list[GraphNode], depth_left: int) -> None:
    if depth_left == 0:
        raise RecursionError("this feature structure nests too deeply")
    finished[node] = False
    for child in node.arcs.values():
        while child.forward is not None:
            child = child.forward
        if child.atom is None:
            if child not in finished:
                _visit(child, finished, order, depth_left - 1)
            elif not finished[child]:
                raise Clash
    finished[node] = True
    order.append(node)


def _copy(root: GraphNode) -> dict[GraphNode, GraphNode]:
    """A copy of each node of a graph with no cycle."""
    copies: dict[GraphNode, GraphNode] = {}
    for node in _below(root):
        copy = GraphNode()
        copy.atom, copy.default, copy.disjunctions = node.atom, node.default, node.disjunctions
        copy.excluded = node.excluded
        for name, child in node.arcs.items():
            while child.forward is not None:
                child = child.forward
            copy.arcs[name] = copies.get(child, child)
        copies[node] = copy
    return copies


def freeze(root: GraphNode) -> Dag:
    """The graph must have no cycle, and no node with both a disjunction and anything else."""
    table: list[Any] = []
    _freeze(root.find(), table, {})
    return Dag(tuple(table))


def _with_negation_as_arc(node: GraphNode) -> GraphNode:
    written = GraphNode()
    excluded = node.excluded[0] if len(node.excluded) == 1 else Dag((Disjunction(node.excluded),))
    written.arcs = node.arcs | {NOT: thaw(excluded)}
    if node.default is not None and not node.arcs:
        written.arcs[DEFAULT] = thaw(Dag((node.default,)))
    return written


def _freeze(node: GraphNode, table: list[Any], places: dict[GraphNode, int]) -> int:
    place = len(table)
    places[node] = place
    table.append(node.atom)
    if node.disjunctions:
        table[place] = node.disjunctions[0]
    elif node.arcs or node.excluded:
        if node.excluded:
            node = _with_negation_as_arc(node)
        arcs: list[str | int] = []
        names = list(node.arcs)
        names.sort()
        for name in names:
            child = node.arcs[name]
            while child.forward is not None:
                child = child.forward
            arcs.append(name)
            if child.atom is not None:
                arcs.append(child.atom)
            else:
                arcs.append(places[child] if child in places else _freeze(child, table, places))
        table[place] = shared_arcs(arcs)
    elif node.atom is None:
        table[place] = EMPTY.nodes[0] if node.default is None else node.default
    return place
