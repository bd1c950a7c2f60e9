"""Reading an entry's description, such as `[cat: verb] -doubling`, for lexicons and spreadsheets alike.

A large lexicon has few distinct descriptions. Each is read once, into a `Kind` that its entries share.
"""

import json
from collections.abc import Collection
from functools import cached_property
from typing import Any, NamedTuple

from morphbear.errors import GrammarError, suggestion
from morphbear.features import Dag
from morphbear.lexicon.entries import FeatureClass
from morphbear.notations.patr.descriptions import Describer
from morphbear.notations.patr.reader import PatrReader
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.support.caching import noted
from morphbear.support.source import Source
from morphbear.wordgrammar.adjacency import section_name

LEMMA_FEATURES = ("lemma", "word")


class Kind(NamedTuple):
    """All that a description says about the entries that have it."""

    features: FeatureClass
    switches: Switches
    category: str
    lemma: str | None
    gloss: str


def kind_of(written: Source, patr: PatrReader, glossed: bool = False) -> Kind:
    """Read a description that has no rule features. `glossed` says that each entry brings its own gloss."""
    return _kind(patr.describer(written), patr, glossed)


class _CachedClass(FeatureClass):
    """A feature class from the cache on disk. Its dags are decoded only when a word first needs them."""

    def __init__(
        self, tables: str, atoms: list[str], slots: tuple[str, ...], tag: str, generated: bool
    ) -> None:
        self.tables, self.atoms = tables, atoms
        self.slots, self.tag, self.generated = slots, tag, generated

    @cached_property
    def dags(self) -> tuple[Dag, ...]:  # type: ignore[override]
        return tuple(map(Dag.of_table, json.loads(self.tables)))


def cached_kind(written: Source, patr: PatrReader) -> Kind:
    """Like `kind_of`, but the result is kept in the cache on disk."""
    describer, made = patr.describer(written), []

    def note() -> list[Any]:
        made.append(kind := _kind(describer, patr, False))
        features = kind.features
        # A name may be a subclass of `str`, which the cache cannot hold.
        atoms, used = [*map(str, features.atoms)], [*map(str, describer.used)]
        return [
            (features.tables, atoms, features.slots, str(features.tag), features.generated),
            used,
            *[text and str(text) for text in (kind.category, kind.lemma, kind.gloss)],
        ]

    fields, used, *rest = noted(f"kind {patr.digest} {written.text}", note)
    for name in used:
        describer.use(name)
    return made[0] if made else Kind(_CachedClass(*fields), NO_SWITCHES, *rest)


def _kind(describer: Describer, patr: PatrReader, glossed: bool) -> Kind:
    written = describer.source
    features = patr.feature_class(describer, describer.parse(), glossed=glossed)
    if not features.dags:
        raise GrammarError(written.at(1, 1, len(written.text)), "these features contradict each other")
    grammar = patr.grammar

    def stated(name: str) -> str | None:
        atoms = {dag.atom(name) for dag in features.dags}
        atom = atoms.pop()
        return None if atoms or atom in features.slots else atom

    lemma = next(filter(None, map(stated, LEMMA_FEATURES)), None)
    options = [dag.options(grammar.category_feature) for dag in features.dags]
    category = section_name(name for names in options for name in names if all(options))
    return Kind(features, NO_SWITCHES, category, lemma, stated(grammar.gloss_feature) or "")


def switch_of(written: Source, rule_names: Collection[str]) -> str:
    """Read a rule feature: `-name`, `?name` or `+name`. Any kind of dash counts as the minus."""
    sign, name = written.text[0], written.text[1:].strip()
    if name not in rule_names:
        cause = f'no spelling rule is named "{name}"{suggestion(name, rule_names)}'
        raise GrammarError(written.at(1, 1, len(name) + 1), cause)
    return (sign if sign in "?+" else "-") + name
