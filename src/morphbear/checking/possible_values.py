"""The values that every constituent of a category is sure to have at a path, worked out from the entries up.

The answer may hold a value that never occurs, but it never lacks one that does. So an equation that wants
another value always fails.
"""

from frozendict import frozendict

from morphbear.checking.inventory import MAPPING_RULE, Inventory
from morphbear.features import NOT, Dag, Disjunction, Path
from morphbear.features.paths import paths_in
from morphbear.notations.patr.mentions import is_slot
from morphbear.wordgrammar.rules import MOTHER, Rule

Values = frozenset[str] | None
"""None if a constituent may say nothing there, or if there is no telling."""

STRUCTURE = "[...]"
"""Stands for every value that has features."""

_LONGEST_PATH = 8


def values_at(dag: Dag, path: Path, place: str | int = 0) -> Values:
    node = dag.nodes[place] if isinstance(place, int) else place
    if isinstance(node, Disjunction):
        return _union([values_at(alternative, path) for alternative in node.alternatives])
    if isinstance(node, str):
        return frozenset() if path else None if is_slot(node) else frozenset([node])
    if not isinstance(node, frozendict) or not node or (NOT in node and not path):
        return None
    if not path:
        return frozenset([STRUCTURE])
    return values_at(dag, path[1:], node[path[0]]) if path[0] in node else None


def _union(every: list[Values]) -> Values:
    return None if None in every else frozenset().union(*filter(None, every))


class PossibleValues:
    def __init__(self, inventory: Inventory) -> None:
        self._inventory = inventory
        self._patr = patr = inventory.grammar.patr
        self._words = PossibleValues(inventory.words) if inventory.words else None
        self._entries: dict[str, list[Dag]] = {}
        for dag in (dag for features in inventory.grammar.words.features for dag in features.dags):
            for name in dag.options(patr.category_feature) or ("",):
                self._entries.setdefault(name, []).append(dag)
        self._rules: dict[str, list[Rule]] = {}
        for rule in patr.rules:
            for name in rule.categories[0] or ("",):
                self._rules.setdefault(name, []).append(rule)
        self._paths: dict[Rule, list[tuple[Path, str | int]]] = {}
        self._known: dict[tuple[str, Path], Values] = {}
        self._unsettled: dict[tuple[str, Path], Values] = {}

    def of(self, categories: tuple[str, ...], path: Path) -> Values:
        """Rules are recursive, so the answers start empty and grow until none changes."""
        self._so_far(categories, path)
        earlier = None
        while earlier != self._unsettled:
            earlier = dict(self._unsettled)
            for key in earlier:
                self._unsettled[key] = _union([earlier[key], self._of_category(*key)])
        self._known |= self._unsettled
        self._unsettled = {}
        return self._so_far(categories, path)

    def _so_far(self, categories: tuple[str, ...], path: Path) -> Values:
        if not categories or len(path) > _LONGEST_PATH:
            return None
        keys = [(name, path) for name in categories]
        return _union(
            [self._known[k] if k in self._known else self._unsettled.setdefault(k, frozenset()) for k in keys]
        )

    def _of_category(self, category: str, path: Path) -> Values:
        found = [values_at(dag, path) for name in (category, "") for dag in self._entries.get(name, ())]
        if category in self._inventory.word_categories:
            if self._patr.tags or MAPPING_RULE in self._patr.lexical_rules:
                return None
            if self._words and category in self._words._inventory.start:
                found.append(self._words.of((category,), path))
        if None in found:
            return None
        rules = (rule for name in (category, "") for rule in self._rules.get(name, ()))
        found += [self._of_rule(rule, (MOTHER, *path)) for rule in rules]
        return _union(found) if found else None

    def _of_rule(self, rule: Rule, path: Path) -> Values:
        if any(target[: len(path)] == path[: len(target)] for target, _ in rule.unions):
            return None
        if rule not in self._paths:
            self._paths[rule] = list(paths_in(rule.dag))
        limits = [values_at(rule.dag, path)]
        for size in range(1, len(path) + 1):
            if isinstance(shared := rule.dag.place(path[:size]), int):
                aliases = (p for p, place in self._paths[rule] if place == shared and p[0].isdigit())
                limits += [
                    self._so_far(rule.categories[int(slot)], (*below, *path[size:]))
                    for slot, *below in aliases
                    if slot != MOTHER
                ]
        known = [limit for limit in limits if limit is not None]
        return frozenset.intersection(*known) if known else None
