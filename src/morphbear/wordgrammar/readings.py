"""From a word's features to its tags in Universal Dependencies and a treebank's own tag set."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict, TypeVar

from frozendict import frozendict

from morphbear.features import Dag, expansions
from morphbear.features.subsumption import plainly_subsumes

T = TypeVar("T")


class Reading(TypedDict):
    upos: str
    xpos: str
    feats: str
    """As CoNLL-U writes them, `Number=Sing|Person=3`, or empty."""


@dataclass(frozen=True)
class ReadingRule:
    """Where `pattern` holds, a word has these tags. With no tags, it adds its features to every reading."""

    pattern: Dag
    tags: tuple[str, str] | None
    feats: tuple[str, ...]

    @cached_property
    def atoms(self) -> set[tuple[str, str]]:
        """What rules out most words at a glance."""
        return _top_atoms(self.pattern)


def _top_atoms(dag: Dag) -> set[tuple[str, str]]:
    root = dag.nodes[0]
    arcs = root.items() if isinstance(root, frozendict) else ()
    return {(name, value) for name, value in arcs if isinstance(value, str)}


def fit(reading: Reading, upos: str | None, xpos: str | None) -> int:
    """How well a reading suits the tags that are given. The treebank tag says more, so it counts more."""
    return 2 * (xpos in (None, reading["xpos"])) + (upos in (None, reading["upos"]))


def best_reading(
    candidates: Iterable[tuple[T, Reading]], upos: str | None, xpos: str | None
) -> tuple[T, Reading] | None:
    """The first that suits the tags best, provided that it has one of them."""
    tagged = (
        c for c in candidates if (upos, xpos) == (None, None) or c[1]["upos"] == upos or c[1]["xpos"] == xpos
    )
    return max(tagged, key=lambda candidate: fit(candidate[1], upos, xpos), default=None)


def readings(dag: Dag, rules: Sequence[ReadingRule]) -> list[Reading]:
    """The readings in the order of the rules that give their tags."""
    found: dict[tuple[str, str, str], int] = {}
    for plain in expansions(dag) if rules else ():
        atoms = _top_atoms(plain)
        matched = [
            (rank, rule)
            for rank, rule in enumerate(rules)
            if rule.atoms <= atoms and plainly_subsumes(rule.pattern, plain)
        ]
        added = [feat for _, rule in matched if rule.tags is None for feat in rule.feats]
        for rank, rule in matched:
            if rule.tags is not None:
                found.setdefault((*rule.tags, "|".join(sorted({*rule.feats, *added}, key=str.lower))), rank)
    return [Reading(upos=u, xpos=x, feats=feats) for u, x, feats in sorted(found, key=found.__getitem__)]
