# cython: language_level=3, annotation_typing=False, infer_types=True
"""A linear model that chooses the parts of a guessed stem. Its weights add to the grammar's own."""

from collections.abc import Container
from functools import cached_property

from morphbear.lexicon.entries import Entry

PART, WHOLE, KEEP = "part", "whole", "keep"
_LONGEST_PART, _LONGEST_STEM, _LONGEST_EDGE = 10, 16, 4


def part_features(entry: Entry, stem: str) -> list[str]:
    """Those of an entry as one part of a stem. `docs/notations/lexicons.md` lists them."""
    form, category, small = entry.lexical, entry.section.replace("\t", "/"), stem.lower()
    size, weight = len(form), int(entry.weight) // 2 * 2
    with_size = f"{category}:{min(size, _LONGEST_PART)}"
    found = [with_size, f"{category}-{min(len(stem) - size, _LONGEST_PART)}"]
    if entry.guessed or not form:
        return found
    found += form, f"{category}@{weight}", f"{with_size}@{weight}"
    if small.startswith(form):
        found += f"{form}|", f"{form}|{small[size : size + 1]}", f"{form}|{small[size : size + 2]}"
    elif small.endswith(form):
        found += f"|{form}", f"{small[-size - 1 : -size]}|{form}", f"{small[-size - 2 : -size]}|{form}"
    return found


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
        self._of_guesses: dict[tuple[str, int, int], float] = {}
        """Most parts are guesses, whose features are only of their category and of two lengths."""

    def _table(self, wanted: str) -> dict[str, float]:
        table: dict[str, float] = {}
        for kind, weight, features in self._lines:
            if kind == wanted:
                table.update(dict.fromkeys(features.split(), weight))
        return table

    @cached_property
    def _of_parts(self) -> dict[str, float]:
        return self._table(PART)

    @cached_property
    def _of_wholes(self) -> dict[str, float]:
        return self._table(WHOLE)

    @cached_property
    def kept(self) -> Container[str]:
        """The words that `keep` lines name. No guess is put before their analyses."""
        return self._table(KEEP)

    def within(self, stem: str, entry: Entry) -> float:
        """The weight of an entry as a part of a guessed stem, or as all of it."""
        if not entry.guessed:
            return entry.weight + _total(self._of_parts, part_features(entry, stem))
        if entry.lexical == stem:
            return entry.weight + _total(self._of_wholes, whole_features(stem))
        size = len(entry.lexical)
        key = entry.section, min(size, _LONGEST_PART), min(len(stem) - size, _LONGEST_PART)
        if (weight := self._of_guesses.get(key)) is None:
            weight = self._of_guesses[key] = _total(self._of_parts, part_features(entry, stem))
        return entry.weight + weight
