"""Feature structures as text: on one line as grammars write them, or as the matrix that textbooks draw."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, Protocol

from frozendict import frozendict

from morphbear.features.negation import DEFAULT, NOT
from morphbear.widths import padded, width


class Printable(Protocol):
    """A `Dag`, which prints itself with this module and so cannot be imported by it."""

    @property
    def nodes(self) -> Sequence[Any]: ...

    def atom(self) -> str | None: ...

    def shared_paths(self) -> Sequence[object]: ...


_BARE = re.compile(r'[^\s(){}\[\]<>=:,;%|"!$~][^\s(){}\[\]<>=:,;%|"]*(?<![./])')


def one_line(dag: Printable, order: Sequence[str] = ("cat",)) -> str:
    """`order` names the features to show first. The others follow by the alphabet."""
    return _Printer(order, flat=True).lines(dag)[0]


def matrix(dag: Printable, order: Sequence[str] = ("cat",)) -> str:
    """
    >>> from morphbear.features import Dag
    >>> print(matrix(Dag.of({"cat": "verb", "form": ["inf", {"tense": "pres", "pers": ["1", "2"]}]})))
    [ cat:  verb                 ]
    [ form: { inf              } ]
    [       { or               } ]
    [       { [ pers:  {1 2} ] } ]
    [       { [ tense: pres  ] } ]
    """
    return "\n".join(_Printer(order, flat=False).lines(dag))


def sharing(dag: Printable) -> dict[str, Any]:
    """The JSON field that says which values are shared, if any are."""
    return {"shared": paths} if (paths := dag.shared_paths()) else {}


def _atom(atom: str) -> str:
    return atom if _BARE.fullmatch(atom) else json.dumps(atom, ensure_ascii=False)


def _boxed(lines: list[str], brackets: str) -> list[str]:
    columns = max(map(width, lines))
    return [f"{brackets[0]} {padded(line, columns)} {brackets[1]}" for line in lines]


def _headed(head: str, lines: list[str]) -> list[str]:
    return [head + lines[0], *(" " * width(head) + line for line in lines[1:])]


class _Printer:
    def __init__(self, order: Sequence[str], flat: bool) -> None:
        self._ranks = {name: rank for rank, name in enumerate(order)}
        self._flat = flat
        self._tags = count(1)

    def lines(self, dag: Printable) -> list[str]:
        uses = Counter(v for node in dag.nodes if isinstance(node, frozendict) for v in node.values())
        tags: dict[int, str] = {}

        def show(place: str | int) -> list[str]:
            if isinstance(place, str):
                return [_atom(place)]
            if place in tags:
                return [tags[place]]
            tag = tags.setdefault(place, f"${next(self._tags)}") if uses[place] > 1 else ""
            node = dag.nodes[place]
            if isinstance(node, str):
                return show(node)
            if isinstance(node, frozendict):
                return _headed(tag, self._structure({name: show(node[name]) for name in self._names(node)}))
            if hasattr(node, "alternatives"):
                return _headed(tag, self._choice(node.alternatives))
            return [f"{tag}!{_atom(node.atom)}"]

        return show(0)

    def _names(self, arcs: Iterable[str]) -> list[str]:
        return sorted(arcs, key=lambda name: (self._ranks.get(name, len(self._ranks)), name))

    def _choice(self, alternatives: Sequence[Printable]) -> list[str]:
        blocks = [self.lines(alternative) for alternative in alternatives]
        if self._flat or all(alternative.atom() is not None for alternative in alternatives):
            return ["{" + " ".join(block[0] for block in blocks) + "}"]
        return _boxed([line for block in blocks for line in ("or", *block)][1:], "{}")

    def _structure(self, values: dict[str, list[str]]) -> list[str]:
        unnamed: list[str] = []
        if NOT in values:
            unnamed = values.pop(DEFAULT, []) + _headed(NOT, values.pop(NOT))
            if not values and not unnamed[0].startswith(DEFAULT):
                return unnamed
        if self._flat or not values:
            return [
                "[" + ", ".join([*(f"{name}: {lines[0]}" for name, lines in values.items()), *unnamed]) + "]"
            ]
        columns = max(map(width, values)) + 2
        rows = [row for name, lines in values.items() for row in _headed(padded(f"{name}:", columns), lines)]
        return _boxed(rows + unnamed, "[]")
