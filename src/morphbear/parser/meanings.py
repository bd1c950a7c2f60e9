"""The meaning that a request asks for: which edges could be part of it, and which have exactly it."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from frozendict import frozendict

from morphbear.features import EMPTY, NOT, Dag, Default, Disjunction, Path, admits, constrain, expansions
from morphbear.features.dag import Node
from morphbear.features.negation import DEFAULT
from morphbear.features.overwriting import erase
from morphbear.grammar import Grammar
from morphbear.wordgrammar.rules import MOTHER, PatrGrammar

USUAL_NAMES = frozenset(
    spelling
    for name in ("sem", "semantics", "trans", "translation", "lf", "meaning", "cont", "content", "logic")
    for spelling in (name, name.upper(), name.title())
)
"""What the feature that holds the meaning is taken to be called, where a grammar does not say."""


def arcs_of(dag: Dag, above: Path = ()) -> Iterator[tuple[Path, Dag]]:
    """Each feature at any depth with its value, shallowest first. A shared value is gone through once."""
    reached, seen = [(above, 0)], {0}
    for path, place in reached:
        node = dag.nodes[place]
        for alternative in node.alternatives if isinstance(node, Disjunction) else ():
            yield from arcs_of(alternative, path)
        for name, value in node.items() if isinstance(node, frozendict) else ():
            yield (*path, name), Dag((value,)) if isinstance(value, str) else Dag.rooted_at(value, dag.nodes)
            if isinstance(value, int) and value not in seen:
                seen.add(value)
                reached.append(((*path, name), value))


def constituents_of(grammar: Grammar) -> Iterator[Dag]:
    """All that a grammar's rules, templates and classes of lemmas say of single constituents."""
    patr = grammar.patr
    for rule in patr.rules:
        yield from filter(None, (dag.get(str(n)) for dag in rule.dags for n in range(rule.arity + 1)))
    yield from (dag for lemma_class in patr.classes for dag in lemma_class.dags)
    yield from (dag for dags in patr.templates.values() for dag in dags)


class Semantics:
    """Where a grammar has its meanings."""

    def __init__(self, patr: PatrGrammar, constituents: Iterable[Dag]) -> None:
        self._patr = patr
        self.names = frozenset(patr.meaning[-1:]) or USUAL_NAMES
        paths = {path for dag in set(constituents) for path, _ in arcs_of(dag)}
        rules = (rule for rule in patr.rules if not set(rule.categories[0]).isdisjoint(patr.start))
        mothers = (dag.get(MOTHER) or EMPTY for rule in rules for dag in rule.dags)
        self._of_sentences = {path[0] for dag in mothers for path, _ in arcs_of(dag)}
        named = sorted(path for path in paths if path[-1] in self.names)
        self.path = patr.meaning or min(named, key=len, default=())

    def completed(self, request: Dag) -> Dag:
        """A logical form that is given alone is put where a sentence has it."""
        features = {path[0] for path, _ in arcs_of(request)}
        is_whole = not features.isdisjoint([self._patr.category_feature, *self.path[:1], *self.names])
        is_alone = self.path and not is_whole and not features <= self._of_sentences
        return constrain([(self.path, request)])[0] if is_alone else request

    def paths_in(self, request: Dag) -> list[Path]:
        """Where a request has a meaning. If the grammar gives no sign, each of its structures is one."""
        stated = [path for path, value in arcs_of(request) if value != EMPTY]
        if self._patr.meaning:
            return [self._patr.meaning] if self._patr.meaning in stated else []
        named = [path for path in stated if path[-1] in self.names and self.names.isdisjoint(path[:-1])]
        if named or self.path:
            return [path for path in named if len(path) == len(named[0])]
        return [
            _inside_wrappers((name,), value)
            for name, value in request.plain().items()
            if _is_structure(value)
        ]


def _is_structure(plain: Any) -> bool:
    return isinstance(plain, dict) and bool(plain.keys() - {NOT})


def _inside_wrappers(path: Path, plain: dict[str, Any]) -> Path:
    """In `[head: [form: [pred: rain]]]` it is the innermost structure that is meant."""
    (name, inner), *others = plain.items()
    return _inside_wrappers((*path, name), inner) if _is_structure(inner) and not others else path


class Goal:
    """A request with no disjunction at its top."""

    def __init__(self, request: Dag, paths: Sequence[Path]) -> None:
        self._meanings = {path: list(expansions(request.get(*path) or EMPTY)) for path in paths}
        self.names = {path[-1] for path in paths}
        self.rest = request
        """What it says besides the meaning. A sentence must have that, and may have more."""
        for path in paths:
            self.rest = erase(self.rest, path)
        parts = [(path[-1], dag.plain()) for path, dags in self._meanings.items() for dag in dags]
        for _, part in parts:
            parts += part.items() if isinstance(part, dict) else ()
        self._parts = [part for _, part in parts]
        self.arcs = {(name, part) for name, part in parts if isinstance(part, str)}
        self._atom_counts = Counter(part for part in self._parts if isinstance(part, str))
        self.size = len(parts)

    def may_include(self, dag: Dag, taken_out: Collection[str] = ()) -> bool:
        """Shieber's filter: is each meaning that an edge holds, anywhere in it, a part of the goal's?

        A structure that has features which rules take out of it need not be. Their values must.
        """
        table = dag.nodes
        for node in table:
            if isinstance(node, frozendict):
                for name in self.names:
                    if name in node and not self._is_part(table, node[name], taken_out):
                        return False
            elif (
                isinstance(node, Disjunction)
                and node.atoms is None
                and not any(self.may_include(alternative, taken_out) for alternative in node.alternatives)
            ):
                return False
        return True

    def _is_part(self, table: Sequence[Node], value: str | int, taken_out: Collection[str]) -> bool:
        if any(_is_within(table, value, part) for part in self._parts):
            return True
        node = table[value] if isinstance(value, int) and taken_out else None
        if isinstance(node, Disjunction):
            return any(self._is_part(dag.nodes, 0, taken_out) for dag in node.alternatives)
        if not isinstance(node, frozendict) or node.keys().isdisjoint(taken_out):
            return False
        counts = Counter(Dag.rooted_at(int(value), table).atoms())
        return all(counts[atom] <= most for atom, most in self._atom_counts.items()) and all(
            self._is_part(table, inner, taken_out) for name, inner in node.items() if name in taken_out
        )

    def is_met(self, dag: Dag, exactly: bool) -> bool:
        """Unless `exactly`, two equal structures count as one that is shared. Variables never do."""

        def has_meaning(case: Dag) -> bool:
            return all(
                _normal(case.get(*path) or EMPTY, exactly) in [_normal(one, exactly) for one in wanted]
                for path, wanted in self._meanings.items()
            )

        cases = expansions(dag.settled()) if self._meanings else [dag.settled()]
        return any(has_meaning(case) and admits(case, self.rest) for case in cases)


def _is_within(table: Sequence[Node], value: str | int, part: Any) -> bool:
    """Does a value say nothing that a plain part of the goal does not? A part that is absent is None."""
    node = value if isinstance(value, str) else table[value]
    if isinstance(node, str):
        return bool(node == part)
    if isinstance(node, Disjunction):
        return any(_is_within(alternative.nodes, 0, part) for alternative in node.alternatives)
    if isinstance(node, Default):
        return True
    for name, inner in node.items():
        if name not in (NOT, DEFAULT) and not (
            isinstance(part, dict) and _is_within(table, inner, part.get(name))
        ):
            return False
    return True


def _normal(dag: Dag, keeps_sharing: bool) -> object:
    """A form for comparing meanings. It leaves out negations, and variables that occur only once."""
    uses = Counter(value for node in dag.nodes if isinstance(node, frozendict) for value in node.values())
    tags: dict[int, int] = {}

    def form(place: str | int) -> object:
        node = place if isinstance(place, str) else dag.nodes[place]
        if isinstance(place, str) or not isinstance(node, frozendict):
            return node
        arcs = [(name, form(value)) for name, value in node.items() if name not in (NOT, DEFAULT)]
        is_tagged = uses[place] > 1 and (keeps_sharing or not arcs)
        tag = tags.setdefault(place, len(tags) + 1) if is_tagged else 0
        return (tag, *[arc for arc in arcs if arc[1]]) if arcs or tag else None

    return form(0)


def taken_out(names: Collection[str], patr: PatrGrammar, words: Iterable[Dag]) -> set[str]:
    """The features that a rule or a word takes out of another constituent's meaning, leaving the rest."""
    in_rules = (pair for rule in patr.rules for dag in rule.dags for pair in _unshared(dag))
    found = {name for path, linked in in_rules if path[0] != MOTHER and path[-1] in names for name in linked}
    for dag in words:
        first_path = next((path for path, _ in arcs_of(dag) if path[-1] in names), None)
        found.update(*[linked for path, linked in _unshared(dag) if path[-1] in names and path != first_path])
    return found


def _unshared(dag: Dag) -> Iterator[tuple[Path, list[str]]]:
    """The paths on which nothing is shared, each with those of its value's features that lead to sharing."""
    uses = Counter(value for node in dag.nodes if isinstance(node, frozendict) for value in node.values())

    def inside(place: int) -> list[tuple[str, int]]:
        node = dag.nodes[place]
        arcs = node.items() if isinstance(node, frozendict) else ()
        return [(name, value) for name, value in arcs if isinstance(value, int)]

    def is_linked(place: int) -> bool:
        return uses[place] > 1 or any(is_linked(value) for _, value in inside(place))

    reached: list[tuple[Path, int]] = [((), 0)]
    for path, place in reached:
        if path:
            yield path, [name for name, value in inside(place) if is_linked(value)]
        reached += [((*path, name), value) for name, value in inside(place) if uses[value] < 2]
