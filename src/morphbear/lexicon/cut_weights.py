# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""A linear model that chooses the parts of a guessed stem. Its weights add to the grammar's own."""

from collections.abc import Container
from itertools import repeat

from morphbear.lexicon.entries import Entry

PART, WHOLE, KEEP = "part", "whole", "keep"
_LONGEST_PART, _LONGEST_STEM, _LONGEST_EDGE = 10, 16, 4


def part_features(entry: Entry, stem: str) -> list[str]:
    """Those of an entry as one part of a stem. `docs/notations/lexicons.md` lists them."""
    sizes = _size_features(entry, stem)
    if entry.guessed or not entry.lexical:
        return sizes
    return sizes + _listed_features(entry) + _edge_features(entry.lexical, stem)


def _size_features(entry: Entry, stem: str) -> list[str]:
    category, size = entry.section.replace("\t", "/"), len(entry.lexical)
    return [f"{category}:{min(size, _LONGEST_PART)}", f"{category}-{min(len(stem) - size, _LONGEST_PART)}"]


def _listed_features(entry: Entry) -> list[str]:
    form, category, weight = entry.lexical, entry.section.replace("\t", "/"), int(entry.weight) // 2 * 2
    return [form, f"{category}@{weight}", f"{category}:{min(len(form), _LONGEST_PART)}@{weight}"]


def _edge_features(form: str, stem: str) -> list[str]:
    small, size = stem.lower(), len(form)
    if small.startswith(form):
        return [f"{form}|", f"{form}|{small[size : size + 1]}", f"{form}|{small[size : size + 2]}"]
    if small.endswith(form):
        return [f"|{form}", f"{small[-size - 1 : -size]}|{form}", f"{small[-size - 2 : -size]}|{form}"]
    return []


def whole_features(stem: str) -> list[str]:
    """One that every stem has, its letter case with its length, and its first and last letters.

    >>> whole_features("Oxen")
    ['*', 'Capital:4', '#o', '#ox', '#oxe', 'n#', 'en#', 'xen#']
    """
    small, edges = stem.lower(), range(1, min(len(stem), _LONGEST_EDGE + 1))
    return [
        "*",
        f"{'Small' if stem == small else 'Capital'}:{min(len(stem), _LONGEST_STEM)}",
        *[f"#{small[:length]}" for length in edges],
        *[f"{small[-length:]}#" for length in edges],
    ]


def _total(weights: dict[str, float], features: list[str]) -> float:
    total = 0.0
    for feature in features:
        total += weights.get(feature, 0.0)
    return total


class CutWeights:
    """What the `.cuts` files of a grammar say. Most words need none of it, so the tables are made late."""

    def __init__(self, lines: list[tuple[str, float, str]]) -> None:
        """A line has a kind, a weight, and the features or words that it is about."""
        self._lines = lines
        self._tables: dict[str, dict[str, float]] = {}
        self._of_sizes: dict[tuple[str, int, int], float] = {}
        """The total of the features for a category and two lengths. A guess has no others."""
        self._of_listed: dict[tuple[str, str, float], float] = {}
        """The total of those that a listed entry has in any stem."""

    def _table(self, wanted: str) -> dict[str, float]:
        if (table := self._tables.get(wanted)) is None:
            table = {}
            for kind, weight, features in self._lines:
                if kind == wanted:
                    table.update(zip(features.split(), repeat(weight)))
            self._tables[wanted] = table
        return table

    @property
    def kept(self) -> Container[str]:
        """The words that `keep` lines name. No guess is put before their analyses."""
        return self._table(KEEP)

    def within(self, stem: str, entry: Entry) -> float:
        """The weight of an entry as a part of a guessed stem, or as all of it."""
        form, table = entry.lexical, self._table(PART)
        if entry.guessed and form == stem:
            return entry.weight + _total(self._table(WHOLE), whole_features(stem))
        sizes = entry.section, min(len(form), _LONGEST_PART), min(len(stem) - len(form), _LONGEST_PART)
        if (of_sizes := self._of_sizes.get(sizes)) is None:
            of_sizes = self._of_sizes[sizes] = _total(table, _size_features(entry, stem))
        if entry.guessed or not form:
            return entry.weight + of_sizes
        if (of_listed := self._of_listed.get(key := (form, entry.section, entry.weight))) is None:
            of_listed = self._of_listed[key] = _total(table, _listed_features(entry))
        return entry.weight + (of_sizes + of_listed + _total(table, _edge_features(form, stem)))
