# cython: annotation_typing=False, infer_types=True
"""From a derivation to the tree that a user sees, or straight to that tree's JSON.

A node shows all that the whole tree says of it. That depends only on its rule, its daughters and what comes
from above, so it is worked out once.
"""

import json
from typing import Any

from frozendict import frozendict

from morphbear.features import Dag
from morphbear.features.printing import sharing
from morphbear.parser.leaves import Token
from morphbear.support.memory import Memory
from morphbear.wordgrammar.forest import Derivation
from morphbear.wordgrammar.trees import Tree, informed, penn_token

encoded = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_NO_TOKEN = Token("", "", (), {}, 0.0)
_DEEPEST_TREE = 450
"""The methods of a `Tree` are recursive, and Python could not run them on a deeper one."""


class _Node:
    __slots__ = ("below", "bracket", "category", "dag", "json", "leaf")

    def __init__(self, category: str, dag: Dag, below: list[Dag], bracket: str, json: str) -> None:
        self.category = category
        self.dag = dag
        self.below = below
        """What each of its daughters is told from above."""
        self.bracket = bracket
        self.json = json
        """These two are the beginnings of its bracketing and of its JSON, or for a leaf all of them."""
        self.leaf: Tree | None = None


class Nodes:
    """All that it holds is a cache."""

    def __init__(self, category_feature: str, memory: Memory) -> None:
        self._category = category_feature
        self._memory = memory
        self._known: dict[tuple[object, ...], _Node] = {}
        self._held: list[object] = []
        """Dags are looked up by their `id`, which is theirs only while they live."""
        self._dags: dict[Dag, Dag] = {}
        self._shown: dict[Dag, tuple[Dag, str, str, Any, dict[str, Any]]] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Nodes, (self._category, Memory())

    def tree(self, derivation: Derivation, dag: Dag, depth: int = 0) -> Tree:
        """`dag` is the derivation's own, with what the tree above says of it."""
        if depth > _DEEPEST_TREE:
            raise RecursionError
        node, rule = self._node(derivation, dag), derivation[1]
        if rule is None:
            if node.leaf is None:
                node.leaf = _leaf(node.category, node.dag, derivation.token)
            return node.leaf
        children, weight = [], rule.weight
        for number, daughter in enumerate(derivation[2]):
            child = self.tree(daughter, node.below[number], depth + 1)
            children.append(child)
            weight += child.weight
        return Tree(node.category, node.dag, tuple(children), rule.name, "", "", weight)

    def json(self, derivation: Derivation, more: str = "") -> str:
        """The text of the tree's `to_json`, after its bracketing and any `more` fields."""
        brackets: list[str] = []
        texts: list[str] = []
        self._write(derivation, derivation.dag, brackets, texts)
        return f'{{"bracketing": {encoded("".join(brackets)[1:])}, {more}{"".join(texts)[1:]}'

    def _write(self, derivation: Derivation, dag: Dag, brackets: list[str], texts: list[str]) -> None:
        node = self._node(derivation, dag)
        brackets.append(node.bracket)
        texts.append(node.json)
        if derivation[1] is not None:
            for number, daughter in enumerate(derivation[2]):
                if number:
                    texts.append(", ")
                self._write(daughter, node.below[number], brackets, texts)
            brackets.append(")")
            texts.append("]}")

    def _node(self, derivation: Derivation, dag: Dag) -> _Node:
        rule, daughters = derivation[1], derivation[2]
        key: tuple[object, ...]
        if rule is None:
            key = (derivation[3], id(dag))
        elif len(daughters) == 1:
            key = (rule, id(dag), id(daughters[0][0]))
        else:
            key = (rule, id(dag), *[id(daughter[0]) for daughter in daughters])
        node = self._known.get(key)
        if node is None:
            self._held += [dag, *[daughter.dag for daughter in daughters]]
            node = self._known.setdefault(key, self._new(derivation, dag))
            self._memory.size += 2
        return node

    def _new(self, derivation: Derivation, dag: Dag) -> _Node:
        """The JSON is that of `Tree.to_json`, written without the cost of making a tree."""
        if dag not in self._shown:
            shown = dag.settled()
            category = shown.atom(self._category) or "X"
            self._shown[dag] = (shown, category, f" ({penn_token(category)}", shown.plain(), sharing(shown))
        shown, category, bracket, features, shared = self._shown[dag]
        if derivation.rule is not None:
            daughters = [daughter.dag for daughter in derivation.daughters]
            below = [self._dags.setdefault(told, told) for told in informed(derivation.rule, dag, daughters)]
            record = {"category": category, "features": features, **shared, "rule": derivation.rule.name}
            return _Node(category, shown, below, bracket, f'{encoded(record)[:-1]}, "children": [')
        token = derivation.token or _NO_TOKEN
        if token.hidden and isinstance(features, dict):
            features = dict(sorted({**features, **token.hidden}.items()))
        record = {
            "category": category,
            "features": features,
            **shared,
            "text": token.text,
            "gloss": token.gloss,
        }
        bracket = f"{bracket} {penn_token(token.text)})" if token.text else f"{bracket})"
        return _Node(category, shown, [], bracket, encoded(record))


def _leaf(category: str, dag: Dag, token: Token | None) -> Tree:
    if token is None:
        return Tree(category, dag)
    if token.hidden and isinstance(root := dag.nodes[0], frozendict):
        dag = Dag((frozendict(sorted({**root, **token.hidden}.items())), *dag.nodes[1:]))
    return Tree(category, dag, (), "", token.text, token.gloss, token.weight)
