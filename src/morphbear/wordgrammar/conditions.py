"""PC-PATR's logical constraints: tests by subsumption that change nothing."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from morphbear.features import EMPTY, Dag, Path, expansions, subsumes

_VARIABLE = re.compile(r"\^[1-9]")


class Condition(NamedTuple):
    """A pattern, which holds if it subsumes the value, or an operator over other conditions.

    In a pattern, `^1` to `^9` take the atom that they first meet, and must then meet the same one.
    """

    pattern: Dag | None = None
    operator: str = ""
    operands: tuple["Condition", ...] = ()

    def select(self, dag: Dag, path: Path) -> list[Dag]:
        """The alternatives of `dag` whose value at `path` meets the condition, packed if all do."""
        cases = list(expansions(dag))
        kept = [case for case in cases if self._holds(case.get(*path) or EMPTY, {})]
        return [dag] if len(kept) == len(cases) else kept

    def patterns(self) -> Iterator[Dag]:
        if self.pattern is not None:
            yield self.pattern
        for operand in self.operands:
            yield from operand.patterns()

    def _holds(self, value: Dag, bound: dict[str, str]) -> bool:
        if self.pattern is not None:
            value = value.settled()
            _bind(self.pattern.plain(), value.plain(), bound)
            return subsumes(self.pattern.renamed(bound), value)
        truths = [operand._holds(value, bound) for operand in self.operands]
        match self.operator:
            case "~":
                return not truths[0]
            case "&":
                return all(truths)
            case "/":
                return any(truths)
            case "->":
                return truths[1] or not truths[0]
        return truths[0] == truths[1]


def _bind(pattern: object, value: object, bound: dict[str, str]) -> None:
    if isinstance(pattern, dict) and isinstance(value, dict):
        for name, inner in pattern.items():
            _bind(inner, value.get(name), bound)
    elif isinstance(pattern, str) and isinstance(value, str) and _VARIABLE.fullmatch(pattern):
        bound.setdefault(pattern, value)
