"""A tagging model, and the text file that holds it.

The file has sections such as `[words]`. Each row is a key and its cells, divided by tabs, and a line with no
tab is a comment. A model has many rows and a text needs few, so a row's cells are parsed when first used.
"""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import repeat
from math import isfinite
from operator import itemgetter
from sys import byteorder
from typing import NamedTuple, TypeVar

from morphbear.errors import GrammarError
from morphbear.support.source import Source

T = TypeVar("T")
Getter = Callable[[Sequence[int]], tuple[int, ...]]

VERSION = "1"
SCALE = 100
"""Weights are held as whole numbers of hundredths."""
SAME = "="
"""In a conversion, this stands for the features that the grammar's reading has."""
LEMMA_RULES: dict[str, Callable[[str, str], str]] = {
    "lemma": lambda _, lemma: lemma,
    "small-lemma": lambda _, lemma: lemma.lower(),
    "capital-lemma": lambda _, lemma: lemma[:1].upper() + lemma[1:],
    "lemma-without-commas": lambda _, lemma: lemma.replace(",", "") or lemma,
    "form": lambda form, _: form,
    "small-form": lambda form, _: form.lower(),
}
"""How a treebank's lemma may be made from a word's form and the grammar's lemma."""

SECTIONS = {
    "model": "The version of this format, and the labels that context weights are given for.",
    "conversions": "A reading of the grammar, and the treebank's tags and lemma for such a word.",
    "words": "A form, and its readings in the treebank: count, UPOS, XPOS, features, and any other lemma.",
    "tokens": "A token, and the treebank's ways to divide it into words, each after its count.",
    "boundary weights": "For a token boundary between two characters.",
    "sentence weights": "For the end of a sentence between two tokens.",
    "division weights": "For one way to divide a token into words.",
    "reading weights": "For a reading, wherever it stands.",
    "context weights": "For the readings that have a label, where the context has a feature.",
    "end": "",
}
_HEADING = r'\n"?\[([a-z ]+)\]"?[ \t]*(?=\n)'
_WAY_OUT = '"morphbear train-tagger" makes one'
_BITS = 16
LARGEST_WEIGHT = 6
"""A context has fewer than fifty features, so the sum of their weights fits in those bits."""
_RANGE = f"from -{LARGEST_WEIGHT} to {LARGEST_WEIGHT}"


class Tags(NamedTuple):
    upos: str
    xpos: str
    feats: str

    def __str__(self) -> str:
        return " ".join([part or "_" for part in self])


def _rows(text: str) -> dict[str, str]:
    return dict([line.split("\t", 1) for line in text.split("\n") if "\t" in line])


class Table(dict[str, T]):
    """One section. As a dictionary it has the rows that have been parsed, so the file bounds its size."""

    def __init__(self, source: Source, text: str, parse: Callable[[list[str]], T], expected: str) -> None:
        self.rows = _rows(text)
        self._source, self._parse, self._expected = source, parse, expected

    def row(self, key: str) -> T | None:
        return self[key] if key in self.rows else None

    def each(self, keys: Iterable[str]) -> Iterator[T]:
        """The rows of those keys that have one."""
        return map(self.__getitem__, filter(self.rows.__contains__, keys))

    def __missing__(self, key: str) -> T:
        try:
            return self.setdefault(key, self._parse([*filter(str.strip, self.rows[key].split("\t"))]))
        except (ValueError, LookupError, OverflowError):
            at = self._source.text.find(f"\n{key}\t{self.rows[key]}\n") + len(key) + 2
            raise GrammarError(self._source.at_offset(at), f"this must be {self._expected}") from None


class Weights(dict[str, float]):
    """A section that has one weight in each row."""

    def __init__(self, source: Source, text: str) -> None:
        rows = _rows(text)
        with suppress(ValueError):
            self.update(zip(rows, map(float, rows.values()), strict=True))
        if len(self) < len(rows) or not isfinite(sum(self.values())):
            checked = Table(source, text, lambda cells: _weight("".join(cells)), f"a weight {_RANGE}")
            self.update({key: checked[key] / SCALE for key in rows if key or rows[key].strip()})

    def total(self, features: Iterable[str]) -> float:
        return sum(map(self.get, features, repeat(0.0)))


class Model:
    def __init__(self, source: Source) -> None:
        _, *parts = re.split(_HEADING, "\n" + source.text)
        texts = dict(zip(parts[::2], parts[1::2], strict=True))
        if "model" not in texts:
            raise GrammarError(source.at(1), f"this is not a tagging model; {_WAY_OUT}")
        header = Table(source, texts["model"], lambda cells: " ".join(cells).split(), "")
        if header.row("version") != [VERSION]:
            raise GrammarError(source.at(1), f"this model is not of version {VERSION}; {_WAY_OUT}")
        for name in SECTIONS:
            if name not in texts:
                cause = f"this model has no section [{name}], so it may be cut off; {_WAY_OUT}"
                raise GrammarError(source.at(len(source.lines) - 1), cause)

        def table(name: str, parse: Callable[[list[str]], T], expected: str) -> Table[T]:
            return Table(source, texts[name], parse, expected)

        self.labels = {label: at for at, label in enumerate(dict.fromkeys(header.row("labels") or ()))}
        rules = ", ".join(LEMMA_RULES)
        self.conversions = table("conversions", _conversions, f"UPOS, XPOS, features and one of {rules}")
        self.words = table("words", _words, "a count, UPOS, XPOS, features and any lemma")
        self.tokens = table("tokens", _divisions, "a count and some words")
        self.boundaries, self.sentences, self.divisions, self.readings = (
            Weights(source, texts[f"{name} weights"])
            for name in ("boundary", "sentence", "division", "reading")
        )
        self.contexts = table(
            "context weights", self._packed, f"labels of this model, each with a weight {_RANGE}"
        )
        self._size = (len(self.labels) + 1) * _BITS // 8
        self._zero = sum([1 << (_BITS * at + _BITS - 1) for at in self.labels.values()])

    def _packed(self, cells: list[str]) -> int:
        """The weights of all labels side by side in one integer, so that one addition sums them all."""
        parts, labels = " ".join(cells).split(), self.labels
        pairs = zip(parts[::2], parts[1::2], strict=True)
        return sum([_weight(weight) << (_BITS * labels[label]) for label, weight in pairs])

    def getter(self, labels: Iterable[str]) -> Getter:
        """What takes the scores of some labels from `label_scores`. Their last place always holds 0."""
        return itemgetter(*[self.labels[label] for label in labels if label in self.labels], -1, -1)

    def label_scores(self, features: Iterable[str], more: int = 0) -> "array[int]":
        """For each label in order, the sum of its weights for some features, and of `more` packed ones."""
        # Starting each sum at half of its range keeps a negative one from borrowing from its neighbour.
        total = sum(self.contexts.each(features), self._zero + more) ^ self._zero
        scores = array("h", total.to_bytes(self._size, "little"))
        if byteorder == "big":
            scores.byteswap()
        return scores


def _weight(text: str) -> int:
    if not abs(weight := float(text)) <= LARGEST_WEIGHT:
        raise ValueError
    return round(weight * SCALE)


@lru_cache(4096)
def _tags(upos: str, xpos: str, feats: str) -> Tags:
    return Tags(upos, "" if xpos == "_" else xpos, "" if feats == "_" else feats)


def _conversions(cells: list[str]) -> list[tuple[Tags, Callable[[str, str], str]]]:
    return [(_tags(u, x, feats), LEMMA_RULES[rule]) for u, x, feats, rule in map(str.split, cells)]


def _count(text: str) -> int:
    if (count := int(text)) < 1:
        raise ValueError
    return count


def _words(cells: list[str]) -> list[tuple[int, Tags, str]]:
    """The lemma is empty where it is the form."""
    rows = (cell.split(None, 4) for cell in cells)
    return [(_count(n), _tags(u, x, feats), "".join(lemma).strip()) for n, u, x, feats, *lemma in rows]


def _divisions(cells: list[str]) -> list[tuple[int, tuple[str, ...]]]:
    return [(_count(count), (first, *others)) for count, first, *others in map(str.split, cells)]


def model_lines(comments: Iterable[str], sections: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    """The text of a model, given the cells of each key in each section."""
    yield from (" ".join(["#", *comment.split()]) + "\n" for comment in comments)
    for name, meaning in SECTIONS.items():
        yield f"\n[{name}]\n" + f"# {meaning}\n" * bool(meaning)
        yield from (f"{key}\t{cells}\n" for key, cells in sections.get(name, {}).items())
