"""From a word's features to its tags in Universal Dependencies and a treebank's own tag set."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypedDict

from frozendict import frozendict

from morphbear.features import Dag, expansions
from morphbear.features.subsumption import plainly_subsumes

UPOS = "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X"
"""UD's parts of speech."""

DECLARED = "UniMorph="
"""A reading with the feature `UniMorph=LGSPEC1` has that UniMorph tag."""


class Reading(TypedDict):
    upos: str
    xpos: str
    feats: str
    """As CoNLL-U writes them, `Number=Sing|Person=3`, or empty."""


class ReadingRule:
    """Where `pattern` holds, a word has these tags. With no tags, it adds its features to every reading."""

    def __init__(
        self, pattern: Dag, tags: tuple[str, str] | None, feats: tuple[str, ...], on_request: bool = False
    ) -> None:
        self.pattern = pattern
        self.tags = tags
        self.feats = feats
        self.on_request = on_request
        """Is it a `Request` line, which no analysis shows?"""

    @cached_property
    def glances(self) -> list[set[tuple[str, str]]]:
        """For each alternative, what rules out most words at a glance."""
        return [_top_atoms(dag) for dag in self.pattern.alternatives]

    @cached_property
    def names(self) -> set[str]:
        return {*(self.tags or ()), *self.feats, *single_features("|".join(self.feats))} - {""}


def _top_atoms(dag: Dag) -> set[tuple[str, str]]:
    """Each feature at the top with its atom, and also with none."""
    root = dag.nodes[0]
    arcs = root.items() if isinstance(root, frozendict) else ()
    atoms = {(name, value) for name, value in arcs if isinstance(value, str)}
    return atoms | {(name, "") for name, value in arcs}


def names_of(reading: Reading) -> frozenset[str]:
    """Its two tags, and each value of each feature: `Voice=Cau,Pass` is `Voice=Cau` and `Voice=Pass`."""
    return _names(reading["upos"], reading["xpos"], reading["feats"])


@lru_cache(maxsize=4096)
def _names(upos: str, xpos: str, feats: str) -> frozenset[str]:
    return frozenset({upos, xpos, *feats.split("|"), *single_features(feats)} - {""})


def single_features(feats: str) -> list[str]:
    parts = (feat.partition("=") for feat in feats.split("|") if feat)
    # The comma in `UniMorph=ERG(3,SG)` does not divide two values.
    return [
        name + sign + value for name, sign, values in parts for value in re.split(r",(?![^(]*\))", values)
    ]


def written(features: Iterable[str]) -> str:
    """As CoNLL-U wants them: each feature once, and features and values sorted whatever their case."""
    values: dict[str, set[str]] = {}
    for name, sign, value in (feat.partition("=") for feats in features for feat in single_features(feats)):
        values.setdefault(name + sign, set()).add(value)
    return "|".join(
        sorted((n + ",".join(sorted(each, key=str.lower)) for n, each in values.items()), key=str.lower)
    )


Need = tuple[frozenset[str], ...]
"""Alternatives, each some tags and features that hold together. `Number=_` holds where there is no number."""


class Wanted(NamedTuple):
    """What a request asks of a reading."""

    needs: tuple[Need, ...]
    barred: frozenset[str] = frozenset()
    shared: tuple[Need, ...] = ()
    """What the readings that fit must meet between them, where one form is to fill several cells."""
    tags: Mapping[Need, str] = frozendict()
    """The UniMorph tag that each need stands for."""

    @classmethod
    def all_of(cls, names: Iterable[str]) -> "Wanted":
        return cls(tuple((frozenset([name]),) for name in names))

    def fitting(self, readings: Sequence[Reading]) -> list[Reading]:
        """Those of one word's readings that are what was asked for."""
        found = [r for r in readings if self.barred.isdisjoint(names_of(r)) and not _unmet(self.needs, r)]
        return [] if self._unshared(found) else found

    @property
    def names(self) -> set[str]:
        """The tags and features that it mentions."""
        return {name for need in (*self.needs, *self.shared) for option in need for name in option}

    def unmet(self, reading: Reading) -> frozenset[Need]:
        return frozenset(_unmet(self.needs, reading))

    def _unshared(self, readings: Sequence[Reading]) -> list[Need]:
        return [need for need in self.shared if all(_unmet([need], reading) for reading in readings)]

    def nearest(self, readings: Sequence[Reading]) -> tuple[int, str]:
        """For a word that does not fit: in how many ways its nearest reading fails, and which they are."""
        misses = []
        for reading in readings:
            lacks = list(map(self._name, _unmet(self.needs, reading) or self._unshared(readings)))
            extra = sorted(self.barred & names_of(reading))
            parts = [f"lacks {', '.join(lacks)}"] * bool(lacks)
            parts += [f"has {', '.join(extra)}, which the bundle does not"] * bool(extra)
            shown = f"{reading['upos']} {reading['feats']}".rstrip()
            cause = " and ".join(parts) or "fills only some of the bundle's cells"
            misses.append((len(lacks + extra), f"{shown}: it {cause}"))
        return min(misses, key=lambda miss: miss[0])

    def _name(self, need: Need) -> str:
        name, tag = " ".join(sorted(need[0])), self.tags.get(need)
        if name.startswith(DECLARED):
            return f'{name} (a line "Reading {name} is [...]" says which words have it)'
        return f"{name} ({tag})" if tag and tag != name else name


def _unmet(needs: Sequence[Need], reading: Reading) -> list[Need]:
    names = names_of(reading)
    stated = {name.partition("=")[0] + "=_" for name in names}

    def holds(name: str) -> bool:
        return name not in stated if name.endswith("=_") else name in names

    return [need for need in needs if not any(all(map(holds, option)) for option in need)]


def names_in(rules: Iterable[ReadingRule]) -> set[str]:
    """Every tag and feature that some rules can give."""
    return {name for rule in rules for name in rule.names}


@lru_cache(maxsize=256)
def rules_for(wanted: Wanted, rules: tuple[ReadingRule, ...]) -> list[ReadingRule]:
    """The `Reading` lines, and those `Request` lines that bear on a request.

    One with a value that no `Reading` line has, such as a subjunctive, holds only where that is asked for.
    """
    asked, shown = wanted.names, names_in(rule for rule in rules if not rule.on_request)
    features = {name.partition("=")[0] for name in asked}

    def bears(rule: ReadingRule) -> bool:
        values = single_features("|".join(rule.feats))
        if new := {*values, *filter(None, rule.tags or ())} - shown:
            return not asked.isdisjoint(new)
        return any(value.partition("=")[0] in features for value in values)

    return [rule for rule in rules if not rule.on_request or bears(rule)]


def readings(dag: Dag, rules: Sequence[ReadingRule]) -> list[Reading]:
    """The readings in the order of the rules that give their tags, and then of those that add features."""
    return [Reading(upos=u, xpos=x, feats=feats) for u, x, feats in _tags(dag, tuple(rules))] if rules else []


@lru_cache(maxsize=4096)
def _tags(dag: Dag, rules: tuple[ReadingRule, ...]) -> list[tuple[str, str, str]]:
    found: dict[tuple[str, str, str], list[int]] = {}
    for plain in expansions(dag):
        atoms = _top_atoms(plain)
        matched = [
            (rank, rule)
            for rank, rule in enumerate(rules)
            if any(map(atoms.issuperset, rule.glances)) and plainly_subsumes(rule.pattern, plain)
        ]
        added = [feat for _, rule in matched if rule.tags is None for feat in rule.feats]
        ranks = [rank for rank, rule in matched if rule.tags is None]
        for rank, rule in matched:
            if rule.tags is not None:
                found.setdefault((*rule.tags, written([*rule.feats, *added])), [rank, *ranks])
    return sorted(found, key=found.__getitem__)
