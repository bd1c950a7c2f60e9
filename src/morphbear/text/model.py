"""A tagging model, and the text file that holds it.

The file has sections such as `[words]`. Each row is a key and its cells, divided by tabs, and a line with no
tab is a comment. A model has many rows and a text needs few, so a row's cells are parsed when first used.
"""

import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from itertools import repeat, starmap
from math import isfinite
from operator import itemgetter, lshift
from sys import byteorder
from typing import Any, Generic, NamedTuple, Self, TypeVar

from morphbear.errors import GrammarError
from morphbear.grammar import Grammar, NamedFile
from morphbear.support.caching import WORTH_CACHING, remembered
from morphbear.support.saving import stamp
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
_HEADING = r'"?\[([a-z ]+)\]"?[ \t]*(?=\n)'
_WAY_OUT = '"morphbear train-tagger" makes one'
_PLAIN = 100
"""A word that the treebank has so often, and with one reading, needs no context."""
_BITS = 16
LARGEST_WEIGHT = 6
"""A context has fewer than fifty features, so the sum of their weights fits in those bits."""
_RANGE = f"from -{LARGEST_WEIGHT} to {LARGEST_WEIGHT}"


class Tags(NamedTuple):
    upos: str
    xpos: str
    feats: str

    @property
    def tag(self) -> str:
        return f"{self.upos}/{self.xpos}"

    def __str__(self) -> str:
        return " ".join([part or "_" for part in self])


def _rows(text: str) -> dict[str, str]:
    parts = map(str.partition, text.split("\n"), repeat("\t"))
    return {key: cells for key, tab, cells in parts if tab}


class Table(Generic[T]):
    """One section. A row's text gives way to its value when it is first used."""

    def __init__(
        self, source: Callable[[], Source], rows: dict[str, str], parse: Callable[[str], T], expected: str
    ) -> None:
        self.rows: dict[str, Any] = rows
        self._source, self._parse, self._expected = source, parse, expected

    def row(self, key: str) -> T | None:
        row: T | str | None = self.rows.get(key)
        return self._parsed(key, row) if isinstance(row, str) else row

    def each(self, keys: Sequence[str]) -> list[T]:
        """The rows of those keys that have one."""
        return [
            self._parsed(key, row) if type(row) is str else row
            for key in keys
            if (row := self.rows.get(key)) is not None
        ]

    def _parsed(self, key: str, text: str) -> T:
        try:
            row = self.rows[key] = self._parse(text)
        except (ValueError, LookupError, OverflowError):
            at = (source := self._source()).text.find(f"\n{key}\t{text}\n") + len(key) + 2
            raise GrammarError(source.at_offset(at), f"this must be {self._expected}") from None
        return row


class Weights(dict[str, float]):
    """A section that has one weight in each row."""

    def total(self, features: Iterable[str]) -> float:
        return sum(map(self.get, features, repeat(0.0)))


class Segmenting(NamedTuple):
    """The weights for the ends of tokens, for the ends of sentences, and for the words of a token."""

    boundaries: Weights
    sentences: Weights
    divisions: Weights


class Model:
    @classmethod
    def of(cls, file: NamedFile, grammar: Grammar) -> Self:
        saved = stamp(file.path) if file.text is None else ()
        is_large = saved and saved[-1] >= WORTH_CACHING
        return cls(lambda: file.read(grammar), f"{file.path} {saved}" if is_large else "")

    def __init__(self, read: Callable[[], Source], key: str = "") -> None:
        """With a `key` that changes whenever the file does, its rows are kept in the cache on disk."""
        self._source, self._key = cache(read), key
        header, conversions, words, tokens = self._rows_of("model", "conversions", "words", "tokens")
        self.labels = {label: at for at, label in enumerate(dict.fromkeys(header.get("labels", "").split()))}
        expected = f"UPOS, XPOS, features and one of {', '.join(LEMMA_RULES)}"
        self.conversions = Table(self._source, conversions, _conversions, expected)
        self.words = Table(self._source, words, _words, "a count, UPOS, XPOS, features and any lemma")
        self.tokens = Table(self._source, tokens, _divisions, "a count and some words")
        self._shifts = {label: _BITS * at for label, at in self.labels.items()}
        self._size = (len(self.labels) + 1) * _BITS // 8
        self._zero = sum([1 << (shift + _BITS - 1) for shift in self._shifts.values()])

    def only_reading(self, form: str) -> Tags | None:
        """That of a word which needs no context."""
        seen = self.words.row(form)
        return seen[0][1] if seen and len(seen) == 1 and seen[0][0] >= _PLAIN else None

    # The weights are read on first use, since a parser may need none of them.

    @cached_property
    def contexts(self) -> Table[int]:
        expected = f"labels of this model, each with a weight {_RANGE}"
        return Table(self._source, self._rows_of("context weights")[0], self._packed, expected)

    @cached_property
    def readings(self) -> Weights:
        return Weights(self._rows_of("reading weights")[0])

    @cached_property
    def segmenting(self) -> Segmenting:
        every = self._rows_of("boundary weights", "sentence weights", "division weights")
        return Segmenting(*map(Weights, every))

    def _rows_of(self, *sections: str) -> list[dict[str, Any]]:
        def read() -> list[dict[str, Any]]:
            return [self._read_section(name) for name in sections]

        return remembered(f"model {self._key} {sections}", read) if self._key else read()

    def _read_section(self, name: str) -> dict[str, Any]:
        rows = _rows(self._source().text[self._places[name]])
        if not name.endswith("weights") or name == "context weights":
            return rows
        with suppress(ValueError):
            if isfinite(sum(weights := list(map(float, rows.values())))):
                return dict(zip(rows, weights, strict=True))
        keys = [key for key in rows if key or rows[key].strip()]
        checked = Table(self._source, rows, _weight, f"a weight {_RANGE}").each(keys)
        return {key: weight / SCALE for key, weight in zip(keys, checked, strict=True)}

    @cached_property
    def _places(self) -> dict[str, slice]:
        """Where the rows of each section are."""
        text = (source := self._source()).text
        headings = [*filter(None, [re.match(_HEADING, text)]), *re.finditer(rf"\n{_HEADING}", text)]
        ends = [*(heading.start() for heading in headings[1:]), None]
        places = {found[1]: slice(found.end(), end) for found, end in zip(headings, ends, strict=False)}
        if "model" not in places:
            raise GrammarError(source.at(1), f"this is not a tagging model; {_WAY_OUT}")
        if _rows(text[places["model"]]).get("version", "").split() != [VERSION]:
            raise GrammarError(source.at(1), f"this model is not of version {VERSION}; {_WAY_OUT}")
        for name in SECTIONS:
            if name not in places:
                cause = f"this model has no section [{name}], so it may be cut off; {_WAY_OUT}"
                raise GrammarError(source.at(len(source.lines) - 1), cause)
        return places

    def _packed(self, text: str) -> int:
        """The weights of all labels side by side in one integer, so that one addition sums them all."""
        parts = text.split()
        shifts = map(self._shifts.__getitem__, parts[::2])
        return sum(starmap(lshift, zip(map(_weight, parts[1::2]), shifts, strict=True)))

    def getter(self, labels: Iterable[str]) -> Getter:
        """What takes the scores of some labels from `label_scores`. Their last place always holds 0."""
        return itemgetter(*[self.labels[label] for label in labels if label in self.labels], -1, -1)

    def weights_of(self, features: Sequence[str], more: int = 0) -> int:
        """The sum of some features' packed weights, and `more`."""
        try:
            return sum(filter(None, map(self.contexts.rows.get, features)), more)
        except TypeError:
            # Some row is still text.
            return sum(self.contexts.each(features), more)

    def label_scores(self, features: Sequence[str], more: int = 0) -> "array[int]":
        """For each label in order, the sum of its weights for some features, and of `more` packed ones."""
        # Starting each sum at half of its range keeps a negative one from borrowing from its neighbour.
        total = self.weights_of(features, self._zero + more) ^ self._zero
        scores = array("h", total.to_bytes(self._size, "little"))
        if byteorder == "big":
            scores.byteswap()
        return scores


@lru_cache(4096)
def _weight(text: str) -> int:
    if not abs(weight := float(text)) <= LARGEST_WEIGHT:
        raise ValueError
    return round(weight * SCALE)


@lru_cache(4096)
def _tags(upos: str, xpos: str, feats: str) -> Tags:
    return Tags(upos, "" if xpos == "_" else xpos, "" if feats == "_" else feats)


def _cells(text: str) -> Iterator[str]:
    return filter(str.strip, text.split("\t"))


def _conversions(text: str) -> list[tuple[Tags, Callable[[str, str], str]]]:
    return [(_tags(u, x, feats), LEMMA_RULES[rule]) for u, x, feats, rule in map(str.split, _cells(text))]


def _count(text: str) -> int:
    if (count := int(text)) < 1:
        raise ValueError
    return count


def _words(text: str) -> list[tuple[int, Tags, str]]:
    """The lemma is empty where it is the form."""
    rows = (cell.split(None, 4) for cell in _cells(text))
    return [(_count(n), _tags(u, x, feats), "".join(lemma).strip()) for n, u, x, feats, *lemma in rows]


def _divisions(text: str) -> list[tuple[int, tuple[str, ...]]]:
    return [(_count(count), (first, *others)) for count, first, *others in map(str.split, _cells(text))]


def model_lines(comments: Iterable[str], sections: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    """The text of a model, given the cells of each key in each section."""
    yield from (" ".join(["#", *comment.split()]) + "\n" for comment in comments)
    for name, meaning in SECTIONS.items():
        yield f"\n[{name}]\n" + f"# {meaning}\n" * bool(meaning)
        yield from (f"{key}\t{cells}\n" for key, cells in sections.get(name, {}).items())
