"""Subsumption: one structure subsumes another if it says nothing that the other does not."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product

from frozendict import frozendict

from morphbear.features.dag import Dag, Default, Disjunction, Node
from morphbear.features.negation import DEFAULT, NOT, rules_out


def expansions(dag: Dag) -> Iterator[Dag]:
    """The structures with no disjunction that a packed one stands for."""
    packed = {place: node for place, node in enumerate(dag.nodes) if isinstance(node, Disjunction)}
    if packed and dag.has_negation():
        # ~{a b} is one value, and not a choice between ~a and ~b.
        for node in dag.nodes:
            if isinstance(node, frozendict) and isinstance(excluded := node.get(NOT), int):
                packed.pop(excluded, None)
    if not packed:
        yield dag
        return
    options = [
        [plain for alternative in disjunction.alternatives for plain in expansions(alternative)]
        for disjunction in packed.values()
    ]
    for chosen in product(*options):
        table = list(dag.nodes)
        for place, plain in zip(packed, chosen, strict=True):
            offset = len(table)
            table += [_shifted(node, offset) for node in plain.nodes]
            table[place] = table[offset]
        yield Dag.rooted_at(0, table)


def _shifted(node: Node, offset: int) -> Node:
    """The node as it is once its table has been appended to another of `offset` nodes."""
    if not isinstance(node, frozendict):
        return node
    return frozendict({name: to if isinstance(to, str) else to + offset for name, to in node.items()})


def most_general(dags: Sequence[Dag]) -> list[Dag]:
    """Those of some distinct structures that none of the others plainly subsumes.

    A structure subsumes only those that have all its arcs. So each is filed under its rarest arc, and is
    compared only with those that have that arc.
    """
    arcs = {dag: _arcs(dag) for dag in dags}
    counts = Counter(arc for dag in dags for arc in arcs[dag])
    filed: dict[tuple[str, ...], list[Dag]] = {}
    for dag in dags:
        filed.setdefault(min(arcs[dag], key=counts.__getitem__), []).append(dag)
    dropped: set[Dag] = set()
    for dag in reversed(dags):
        others = (other for arc in arcs[dag] for other in filed.get(arc, ()) if other is not dag)
        if any(other not in dropped and plainly_subsumes(other, dag) for other in others):
            dropped.add(dag)
    return [dag for dag in dags if dag not in dropped]


def _arcs(dag: Dag) -> set[tuple[str, ...]]:
    """Each feature anywhere in the structure, alone and with its atom, and the empty tuple.

    Those in a negation are left out, since a more specific structure need not have them.
    """
    root = dag.nodes[0]
    found: set[tuple[str, ...]] = {(), ("", root)} if isinstance(root, str) else {()}
    negated: set[str | int] = set()
    for place, node in enumerate(dag.nodes):
        for name, value in node.items() if isinstance(node, frozendict) else ():
            if place in negated or name in (NOT, DEFAULT):
                negated.add(value)
            else:
                found.update([(name,), (name, value)] if isinstance(value, str) else [(name,)])
    return found


def subsumes(general: Dag, specific: Dag) -> bool:
    """Does `general` hold of every alternative that `specific` stands for?"""
    if plainly_subsumes(general, specific):
        return True
    return all(plainly_subsumes(general, plain) for plain in expansions(specific))


def admits(dag: Dag, pattern: Dag) -> bool:
    """Does `pattern` hold of at least one alternative that `dag` stands for?"""
    if not _Comparison(pattern, dag, optimistic=True).holds(0, 0):
        return False
    if plainly_subsumes(pattern, dag):
        return True
    return any(plainly_subsumes(pattern, plain) for plain in expansions(dag))


def plainly_subsumes(general: Dag, specific: Dag) -> bool:
    """Subsumption seen without expanding. It can miss a case only where `specific` has a disjunction."""
    return _Comparison(general, specific, optimistic=False).holds(0, 0)


class _Comparison:
    """An `optimistic` comparison lets every disjunction match, so it is quick but can only rule out."""

    def __init__(self, general: Dag, specific: Dag, optimistic: bool) -> None:
        self._general = general
        self._specific = specific
        self._optimistic = optimistic
        self._images: dict[int, str | int] = {}

    def _part(self, place: str | int) -> Dag:
        return Dag((place,)) if isinstance(place, str) else Dag.rooted_at(place, self._specific.nodes)

    def holds(self, mine: str | int, theirs: str | int) -> bool:
        other = self._specific.nodes[theirs] if isinstance(theirs, int) else theirs
        if self._optimistic and isinstance(other, Disjunction):
            return True
        if isinstance(mine, str):
            return mine == other
        if mine in self._images:
            return self._images[mine] == theirs
        self._images[mine] = theirs
        node = self._general.nodes[mine]
        if isinstance(node, Disjunction):
            return self._optimistic or all(
                any(plainly_subsumes(alternative, inner) for alternative in node.candidates(inner.options))
                for inner in self._part(theirs).alternatives
            )
        if isinstance(node, str | Default):
            return node == other
        if NOT in node:
            value = other if isinstance(other, str) else self._part(theirs).plain()
            excluded = Dag.rooted_at(mine, self._general.nodes).get(NOT)
            assert excluded is not None
            if not self._optimistic and not all(rules_out(value, p.plain()) for p in expansions(excluded)):
                return False
            node = frozendict({name: value for name, value in node.items() if name not in (NOT, DEFAULT)})
        if not isinstance(other, frozendict):
            return not node
        return all(name in other and self.holds(value, other[name]) for name, value in node.items())
