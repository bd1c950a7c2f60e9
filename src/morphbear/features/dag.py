# cython: annotation_typing=False, infer_types=True
"""The immutable form of a feature structure.

A `Dag` is a table of nodes, with the root first and the others in the order in which a depth-first search,
by sorted feature names, meets them. So structures that are alike, re-entrancy included, have equal tables.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from frozendict import frozendict

from morphbear.errors import MorphbearError
from morphbear.features.negation import DEFAULT, NOT, may_match, rules_out
from morphbear.features.printing import matrix, one_line
from morphbear.support.pictures import Pictured

if TYPE_CHECKING:
    import cython
else:
    from morphbear.support import directives as cython

Path = tuple[str, ...]

DEEPEST = 1_000
"""Compiled code has no recursion limit, so the functions that go down a structure stop at this depth."""
_FEW_ALTERNATIVES = 8
_MOST_SHARED = 20_000


class Default:
    """An atom that gives way to any other value."""

    __slots__ = ("atom",)

    def __init__(self, atom: str) -> None:
        self.atom = atom

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Default) and self.atom == other.atom

    def __hash__(self) -> int:
        return ~hash(self.atom)

    def __reduce__(self) -> tuple[Any, ...]:
        return Default, (self.atom,)


@cython.no_gc
@cython.cclass
class Disjunction:
    """A disjunction. Its alternatives share nothing with the structure around them.

    They are sorted, atoms first, so that equal disjunctions look alike however each was written or derived.
    """

    __slots__ = ("_hash", "_index", "alternatives", "atom_set", "atoms")

    def __init__(self, alternatives: Iterable["Dag"]) -> None:
        self.alternatives = tuple(sorted(dict.fromkeys(alternatives), key=_sort_key))
        self._hash = hash(self.alternatives)
        self._index: dict[Path, _AtomIndex] | None = None
        atoms = [dag.nodes[0] for dag in self.alternatives]
        self.atom_set = frozenset([atom for atom in atoms if isinstance(atom, str)])
        """Those of the alternatives that are atoms."""
        self.atoms = sorted(self.atom_set) if len(self.atom_set) == len(atoms) else None
        """The alternatives, if they are all atoms."""

    def admits(self, atom: str) -> bool:
        """Does the atom unify with some alternative?"""
        if atom in self.atom_set:
            return True
        for dag in self.alternatives if self.atoms is None else ():
            root = dag.nodes[0]
            if (
                isinstance(root, Default)
                or root == {}
                or (isinstance(root, Disjunction) and root.admits(atom))
                or (isinstance(root, frozendict) and NOT in root and not rules_out(dag.plain(), atom))
            ):
                return True
        return False

    def candidates(self, atoms_at: Callable[..., Sequence[str]]) -> Sequence["Dag"]:
        """The alternatives that might unify with a structure, which allows `atoms_at(*path)` at a path.

        A long disjunction is indexed by its atoms, so that two of them unify without trying every pair.
        """
        if len(self.alternatives) <= _FEW_ALTERNATIVES:
            return self.alternatives
        if self._index is None:
            self._index = _indexed(self.alternatives)
        tests = [(index, atoms_at(*path)) for path, index in self._index.items()]
        tests = sorted([test for test in tests if test[1]], key=lambda test: test[0].count(test[1]))
        if not tests:
            return self.alternatives
        numbers = tests[0][0].numbers(tests[0][1])
        for index, atoms in tests[1:]:
            numbers = [number for number in numbers if index.allows(number, atoms)]
        return [self.alternatives[number] for number in numbers]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Disjunction) and self.alternatives == other.alternatives

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Disjunction, (self.alternatives,)


class _AtomIndex:
    """Which of a disjunction's alternatives, by number, allow which atoms at one path."""

    def __init__(self, stated: dict[int, frozenset[str]], size: int) -> None:
        self._stated = stated
        self._unstated = [number for number in range(size) if number not in stated]
        self._by_atom: dict[str, list[int]] = {}
        for number, atoms in stated.items():
            for atom in atoms:
                self._by_atom.setdefault(atom, []).append(number)

    def count(self, atoms: Sequence[str]) -> int:
        return len(self._unstated) + sum([len(self._by_atom.get(atom, ())) for atom in atoms])

    def numbers(self, atoms: Sequence[str]) -> list[int]:
        return sorted(set(self._unstated).union(*[self._by_atom.get(atom, ()) for atom in atoms]))

    def allows(self, number: int, atoms: Sequence[str]) -> bool:
        return number not in self._stated or not self._stated[number].isdisjoint(atoms)


def _indexed(alternatives: Sequence["Dag"]) -> dict[Path, _AtomIndex]:
    """A path at which few alternatives have atoms could rule out only those few, so it is left out."""
    stated: dict[Path, dict[int, frozenset[str]]] = {}
    for number, dag in enumerate(alternatives):
        waiting: list[tuple[Path, str | int]] = [((), 0)]
        seen: set[str | int] = set()
        for path, place in waiting:
            node = place if isinstance(place, str) else dag.nodes[place]
            if isinstance(node, str):
                stated.setdefault(path, {})[number] = frozenset([node])
            elif isinstance(node, Disjunction) and node.atoms is not None:
                stated.setdefault(path, {})[number] = node.atom_set
            elif isinstance(node, frozendict) and place not in seen:
                seen.add(place)
                waiting += [((*path, name), value) for name, value in node.items()]
    size = len(alternatives)
    return {path: _AtomIndex(atoms, size) for path, atoms in stated.items() if 4 * len(atoms) >= size}


def _sort_key(dag: "Dag") -> list[tuple[Any, ...]]:
    key: list[tuple[Any, ...]] = []
    for node in dag.nodes:
        if isinstance(node, str):
            key.append((0, node))
        elif isinstance(node, Default):
            key.append((1, node.atom))
        elif isinstance(node, Disjunction):
            key.append((3, *map(_sort_key, node.alternatives)))
        else:
            key.append((2, *[(name, isinstance(value, int), value) for name, value in node.items()]))
    return key


Arcs = frozendict[str, str | int]
"""A structure's features. Each leads to an atom, or to another node by its place in the table."""

Node = Arcs | str | Disjunction | Default


_SHARED: dict[tuple[str | int, ...], Arcs] = {}


def shared_arcs(names_and_values: list[str | int]) -> Arcs:
    """The node with these arcs, given as name, value, name, value and so on, in the order of the names.

    Few distinct nodes occur, and a `frozendict` is slow to build and to hash, so equal nodes are one object.
    """
    key = tuple(names_and_values)
    arcs = _SHARED.get(key)
    if arcs is None:
        if len(_SHARED) >= _MOST_SHARED:
            _SHARED.clear()
        values = [value if isinstance(value, int) else str(value) for value in key[1::2]]
        arcs = _SHARED[key] = frozendict(zip(map(str, key[::2]), values, strict=True))
    return arcs


@cython.no_gc
@cython.cclass
class Dag:
    """An immutable, hashable feature structure."""

    __slots__ = ("_hash", "nodes")

    def __init__(self, nodes: tuple[Node, ...]) -> None:
        self.nodes = nodes
        self._hash = hash(nodes)

    @classmethod
    def of(cls, plain: Any) -> "Dag":
        """Build from nested mappings, with a string for an atom and a list for a disjunction."""
        return _of_plain(plain, 0)

    def table(self) -> list[Any]:
        """The nodes as JSON can hold them, with their re-entrancy and defaults."""

        def plain(node: Node) -> Any:
            if isinstance(node, Disjunction):
                return [alternative.table() for alternative in node.alternatives]
            return [node.atom] if isinstance(node, Default) else node if isinstance(node, str) else dict(node)

        return list(map(plain, self.nodes))

    @classmethod
    def of_table(cls, table: list[Any]) -> "Dag":
        def node(plain: Any) -> Node:
            if isinstance(plain, list):
                is_default = isinstance(plain[0], str)
                return Default(plain[0]) if is_default else Disjunction(map(cls.of_table, plain))
            return plain if isinstance(plain, str) else frozendict(plain)

        return cls(tuple(map(node, table)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Dag) and self.nodes == other.nodes

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # A string's hash differs between processes, so the stored one must not travel.
        return Dag, (self.nodes,)

    def __repr__(self) -> str:
        return one_line(self)

    def __str__(self) -> str:
        return matrix(self)

    def _repr_html_(self) -> str:
        return Pictured.painter(self)

    @property
    def alternatives(self) -> tuple["Dag", ...]:
        """The alternatives of a structure that is a disjunction as a whole, or else the structure alone."""
        root = self.nodes[0]
        return root.alternatives if isinstance(root, Disjunction) else (self,)

    def place(self, path: Path) -> str | int | None:
        """The atom that a path leads to, or the number of its node."""
        place: str | int | None = 0
        for name in path:
            node = self.nodes[place] if isinstance(place, int) else None
            place = node.get(name) if isinstance(node, frozendict) else None
        return place

    def shares(self, one: Path, other: Path) -> bool:
        """Do two paths lead to one value?"""
        return self.place(one) is not None and self.place(one) == self.place(other)

    def atom(self, *path: str) -> str | None:
        """The atom at a path, if there is just one."""
        root = self.nodes[0]
        place = root.get(path[0]) if len(path) == 1 and isinstance(root, frozendict) else self.place(path)
        value = self.nodes[place] if isinstance(place, int) else place
        return value if isinstance(value, str) else None

    def options(self, *path: str) -> tuple[str, ...]:
        """The atoms that a path may have. There are none if it could be anything else."""
        if atom := self.atom(*path):
            return (atom,)
        atoms = [alternative.atom() or "" for alternative in (self.get(*path) or EMPTY).alternatives]
        return tuple(atoms) if all(atoms) else ()

    def get(self, *path: str) -> "Dag | None":
        """The value at a path, as a structure of its own."""
        place = self.place(path)
        if not isinstance(place, int):
            return None if place is None else Dag((place,))
        return self.rooted_at(place, self.nodes)

    @staticmethod
    def rooted_at(root: int, table: Sequence[Node]) -> "Dag":
        """Renumber the nodes below `root`, writing any atoms among them into the arcs."""
        nodes: list[Node] = []
        _renumber(root, table, nodes, {})
        return Dag(tuple(nodes))

    def settled(self) -> "Dag":
        """The same structure with each default that is still standing made an ordinary atom."""
        if not self.has_default():
            return self
        table: list[Node] = self._with_allowed_defaults() if self.has_negation() else list(self.nodes)
        for place, node in enumerate(table):
            if isinstance(node, Default):
                table[place] = node.atom
            elif isinstance(node, Disjunction):
                table[place] = Disjunction([alternative.settled() for alternative in node.alternatives])
        return self.rooted_at(0, table)

    def _with_allowed_defaults(self) -> list[Node]:
        """A default gives way to a negation too. Of two that may not both hold, the first by name does."""
        table: list[Node] = list(self.nodes)
        defaults, patterns = {}, {}
        for place, node in enumerate(self.nodes):
            if isinstance(node, Default):
                defaults[place], table[place] = node.atom, frozendict()
            elif isinstance(node, frozendict) and NOT in node:
                value = self.rooted_at(place, self.nodes).plain()
                patterns[place] = value[NOT]
                if DEFAULT in node:
                    defaults[place], table[place] = value[DEFAULT], frozendict({NOT: node[NOT]})
        for place, atom in defaults.items():
            undecided, table[place] = table[place], atom
            if any(may_match(self.rooted_at(at, table).plain(), patterns[at]) for at in patterns):
                table[place] = undecided
        return table

    def has_negation(self) -> bool:
        """Outside its disjunctions, that is."""
        for node in self.nodes:  # noqa: SIM110
            if isinstance(node, frozendict) and NOT in node:
                return True
        return False

    def has_default(self) -> bool:
        for node in self.nodes:
            if isinstance(node, Default):
                return True
            if isinstance(node, Disjunction) and node.atoms is None:
                for alternative in node.alternatives:
                    if alternative.has_default():
                        return True
        return False

    def renamed(self, names: Mapping[str, str]) -> "Dag":
        """The same structure with some atoms replaced. No two may end up alike that were not."""
        nodes = list(self.nodes)
        for place, node in enumerate(nodes):
            if isinstance(node, frozendict):
                if not names.keys().isdisjoint(node.values()):
                    arcs: list[str | int] = []
                    for name, value in node.items():
                        arcs.append(name)
                        arcs.append(names.get(value, value) if isinstance(value, str) else value)
                    nodes[place] = shared_arcs(arcs)
            elif isinstance(node, Disjunction):
                if node.atoms is None or not names.keys().isdisjoint(node.atoms):
                    nodes[place] = Disjunction(
                        [alternative.renamed(names) for alternative in node.alternatives]
                    )
            elif isinstance(node, str):
                nodes[place] = names.get(node, node)
        return Dag(tuple(nodes))

    def atoms(self) -> Iterator[str]:
        for node in self.nodes:
            if isinstance(node, frozendict):
                yield from (value for value in node.values() if isinstance(value, str))
            elif isinstance(node, Disjunction):
                for alternative in node.alternatives:
                    yield from alternative.atoms()
            else:
                yield node if isinstance(node, str) else node.atom

    def shared_paths(self, above: tuple[str | int, ...] = ()) -> list[list[list[str | int]]]:
        """For each value that is shared, a path by way of each feature that leads to it.

        A number in a path picks an alternative of a disjunction.

        >>> Dag((frozendict(agent=1, patient=1), frozendict())).shared_paths()
        [[['agent'], ['patient']]]
        """
        paths, inner = {0: [above]}, []
        for place, node in enumerate(self.nodes):
            if isinstance(node, frozendict):
                for name, value in node.items():
                    if isinstance(value, int):
                        paths.setdefault(value, []).append((*paths[place][0], name))
            elif isinstance(node, Disjunction) and node.atoms is None:
                for number, alternative in enumerate(node.alternatives):
                    inner += alternative.shared_paths((*paths[place][0], number))
        return [[list(path) for path in ways] for ways in paths.values() if len(ways) > 1] + inner

    def plain(self, names: Mapping[str, str] = frozendict()) -> Any:
        """Nested dictionaries, with a list for a disjunction. Re-entrancy shows only as equal values."""
        return self._plain(self.nodes[0], names)

    def _plain(self, node: Node, names: Mapping[str, str]) -> Any:
        if isinstance(node, frozendict):
            plain = {}
            for name, value in node.items():
                plain[name] = (
                    names.get(value, value)
                    if isinstance(value, str)
                    else self._plain(self.nodes[value], names)
                )
            return plain
        if isinstance(node, Disjunction):
            if node.atoms is not None:
                return [names.get(atom, atom) for atom in node.atoms]
            return [alternative._plain(alternative.nodes[0], names) for alternative in node.alternatives]
        return names.get(node, node) if isinstance(node, str) else node.atom


def _of_plain(plain: Any, depth: int) -> Dag:
    nodes: list[Any] = []
    _add_plain(plain, nodes, depth)
    return Dag(tuple(nodes))


def _add_plain(value: Any, nodes: list[Any], depth: int) -> int:
    if depth > DEEPEST:
        raise RecursionError("this feature structure nests too deeply")
    place = len(nodes)
    nodes.append(value)
    if isinstance(value, Mapping):
        arcs = {
            name: inner if isinstance(inner, str) else _add_plain(inner, nodes, depth + 1)
            for name, inner in sorted(value.items())
        }
        nodes[place] = frozendict(arcs)
    elif isinstance(value, list):
        nodes[place] = Disjunction([_of_plain(inner, depth + 1) for inner in value])
    elif not isinstance(value, str):
        raise MorphbearError(f"a feature's value is a string, a dictionary or a list, and {value!r} is none")
    return place


def _renumber(old: int, table: Sequence[Node], nodes: list[Node], places: dict[int, int]) -> int:
    places[old] = new = len(nodes)
    node = table[old]
    nodes.append(node)
    if isinstance(node, frozendict):
        arcs: list[str | int] = []
        for name, value in node.items():
            arcs.append(name)
            target = value if isinstance(value, str) else table[value]
            if isinstance(target, str):
                arcs.append(target)
            elif isinstance(value, int):
                arcs.append(places[value] if value in places else _renumber(value, table, nodes, places))
        nodes[new] = shared_arcs(arcs)
    return new


EMPTY = Dag((frozendict(),))
