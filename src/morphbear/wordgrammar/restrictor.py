"""A restrictor (Shieber 1985): the features of a word that can make a difference to a parse.

If no rule passes a feature on, then its value matters only where some rule names that very atom. The others
are kept out of the chart. So all singular nouns are one dag there, whatever their lemmas.
"""

from collections.abc import Sequence

from frozendict import frozendict

from morphbear.features import NOT, Dag, Disjunction, Path
from morphbear.wordgrammar.rules import PatrGrammar

OTHER = "\nother"
"""Stands for each atom that the grammar never names."""
_ALL = "\nall"
"""Stands for every feature, or for every atom of one."""


_Tests = list[tuple[Sequence[str], set[tuple[str, str]]]]
"""Some categories, or none for all, and the features and atoms that are looked for in them."""


def tested_by_rules(grammar: PatrGrammar) -> _Tests:
    tests: _Tests = [((), {(grammar.category_feature, _ALL)})]
    for rule in grammar.rules:
        parts = [(dag, _uses(dag)) for dag in rule.dags]
        for number, categories in enumerate(rule.categories[1:], 1):
            slot, tested = rule.slot(number), set[tuple[str, str]]()
            for dag, uses in parts:
                if isinstance(place := dag.place((slot,)), int):
                    tested |= _tested_at(dag, (slot,), uses)
                    # What a disjunction of whole daughters asks about counts for every category.
                    categories = () if isinstance(dag.nodes[place], Disjunction) else categories
            for path, value in rule.unions:
                tested |= _passed(path, slot) | (set() if isinstance(value, Dag) else _passed(value, slot))
            for path, condition in rule.conditions:
                if path == (slot,):
                    tested.update(*map(_tested_in, condition.patterns()))
                else:
                    tested |= _passed(path, slot)
            tests.append((categories, tested))
    return tests


def tested_before_the_chart(grammar: PatrGrammar) -> _Tests:
    """Templates and classes of lemmas look at a word too."""
    tests: _Tests = [([name], _tested_in(dag)) for name, dags in grammar.templates.items() for dag in dags]
    dags = (dag for lemma_class in grammar.classes for dag in lemma_class.dags)
    return tests + [(dag.options(grammar.category_feature), _tested_in(dag)) for dag in dags]


class Restrictor:
    def __init__(self, tests: _Tests) -> None:
        self._tested: dict[str | None, set[tuple[str, str]]] = {None: set()}
        """Features and their atoms, by the category that they are looked for in. None stands for any."""
        for categories, tested in tests:
            names: Sequence[str | None] = categories
            for category in names or [None]:
                self._tested.setdefault(category, set()).update(tested)
        for tested in self._tested.values():
            tested |= self._tested[None]
        self._features = {category: {name for name, _ in tested} for category, tested in self._tested.items()}

    def features(self, category: str | None) -> set[str]:
        """Those that the grammar asks about in words of a category."""
        return self._features.get(category, self._features[None])

    def split(
        self, category: str | None, arcs: dict[str, str | int]
    ) -> tuple[dict[str, str | int], dict[str, str]]:
        """A word's top-level features as they go on the chart, and the atoms that are kept off it."""
        tested = self._tested.get(category, self._tested[None])
        if category is None or (_ALL, _ALL) in tested:
            return arcs, {}
        named = self.features(category)
        visible: dict[str, str | int] = {}
        hidden: dict[str, str] = {}
        for name, value in arcs.items():
            if isinstance(value, str) and (name, value) not in tested and (name, _ALL) not in tested:
                hidden[name] = value
                if name in named:
                    visible[name] = OTHER
            else:
                visible[name] = value
        return visible, hidden


def _uses(dag: Dag) -> list[int]:
    """How many arcs lead to each node."""
    uses = [0] * len(dag.nodes)
    for node in dag.nodes:
        for value in node.values() if isinstance(node, frozendict) else ():
            if isinstance(value, int):
                uses[value] += 1
    return uses


def _tested_in(dag: Dag) -> set[tuple[str, str]]:
    return _tested_at(dag, (), _uses(dag))


def _passed(path: Path, place: str) -> set[tuple[str, str]]:
    return {((*path, _ALL)[1], _ALL)} if path[0] == place else set()


def _tested_at(dag: Dag, path: Path, uses: list[int]) -> set[tuple[str, str]]:
    place = dag.place(path)
    node = dag.nodes[place] if isinstance(place, int) and uses[place] < 2 else None
    if isinstance(node, Disjunction):
        return set().union(*(_tested_at(inner, (), _uses(inner)) for inner in node.alternatives))
    if not isinstance(node, frozendict) or NOT in node:
        return {(_ALL, _ALL)}
    return {
        # An atom such as ^1 in a condition takes whatever it meets.
        (name, _ALL if atom.startswith("^") else atom)
        for name, value in node.items()
        for atom in ([value] if isinstance(value, str) else _atoms(dag, value, uses))
    }


def _atoms(dag: Dag, place: int, uses: list[int]) -> list[str]:
    """Those that a value tells from all others. `~{a b}` tells the same ones as `{a b}`."""
    node = dag.nodes[place]
    if uses[place] > 1:
        return [_ALL]
    if isinstance(node, frozendict) and node.keys() == {NOT}:
        negated = node[NOT]
        return [negated] if isinstance(negated, str) else _atoms(dag, negated, uses)
    return node.atoms if isinstance(node, Disjunction) and node.atoms else [_ALL]
