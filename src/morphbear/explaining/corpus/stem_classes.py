"""The classes that a new stem could join, found by looking at the stems that the lexicon has.

Stems are of one class if they differ only in their letters: they share a section, a continuation, features,
rule features, and any marks before and after the letters, such as the `{v}` of `kitap{v}`.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import takewhile
from typing import NamedTuple
from unicodedata import category

from morphbear.features import Dag
from morphbear.lexicon.entries import Entry, FeatureClass
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.rtn_search import TransitionNetwork

_ROWS_SAMPLED, _MODELS_SAMPLED, _MOST_CLASSES, _LONGEST_RECORD = 40_000, 60, 48, 12
_LEAST_SHARE = 0.0005
"""Of all the stems. A smaller class is taken to be closed."""
_HOLE = "\0"
RADICAL_JOINER = "-"
_ROOT = re.compile(r"[^\W\d_]{1,2}(?:-[^\W\d_]{1,2}){2,}")
_ELEMENT = re.compile(r"<e\b(?:(?!<e\b).)*</e>")
_LEXC_ENTRY = re.compile(r'(?:\s*LEXICON\s+\S+\s)?((?>%.|"[^"]*"|[^;])++;)')
_COMMENT = re.compile(r"\s%.*|(?<=;)\s*!.*|\s#\s[^;]*$")


@cache
def is_letter(symbol: str) -> bool:
    """A digraph such as `ch` is one, and so is a vowel sign."""
    return all(category(character)[0] in "LM" for character in symbol)


def without_comment(line: str) -> str:
    return re.sub("  +", " ", _COMMENT.sub("", line).rstrip())


def section_of(entry: Entry) -> str:
    """The section of an entry with several categories is named for them all."""
    return "/".join(entry.section.partition("\n")[0].split()) or "the lexicon"


class Shape(NamedTuple):
    """A stem's letters, and the diacritics before and after them."""

    before: tuple[str, ...]
    letters: str
    after: tuple[str, ...]

    @classmethod
    def of(cls, entry: Entry) -> "Shape | None":
        """None for what cannot be the model of a new stem: an inflection, an irregular form, a phrase."""
        symbols = entry.symbols
        before = tuple(takewhile(lambda symbol: not is_letter(symbol), symbols))
        is_root = _ROOT.fullmatch(entry.lexical)
        inner = tuple(symbols if is_root else takewhile(is_letter, symbols[len(before) :]))
        letters, after = "".join(inner), tuple(symbols[len(before) + len(inner) :])
        if len(letters) < 2 or any(map(is_letter, after)) or entry.guessed:
            return None
        if entry.lemma is not None and letters.lower() not in entry.lemma.lower():
            return None
        # With no features, only a gloss that begins as a lemma does tells a stem from an affix.
        is_stem = entry.features is not None or letters in entry.gloss or entry.gloss[:1].isalpha()
        return cls(before, letters, after) if is_stem else None


@dataclass(eq=False)
class StemClass:
    size: int = 0
    stems: list[str] = field(default_factory=list)
    """The letters of its members, or of a sample."""
    templates: dict[str, list[Entry]] = field(default_factory=dict)
    """Some members, by how each is written with its letters taken out."""
    model: Entry = field(init=False)
    shape: Shape = field(init=False)
    _template: str = field(init=False)

    def choose_model(self) -> None:
        """The model is a member that is written in the commonest way, and so has no peculiarity."""
        self._template = max(self.templates, key=lambda text: (len(self.templates[text]), -len(text)))
        self.model = self.templates[self._template][0]
        self.shape = Shape.of(self.model) or Shape((), "", ())

    def written(self, stem: str) -> str:
        """The entry for a stem, in the notation of the lexicon."""
        return self._template.replace(_HOLE, stem)

    def form(self, stem: str) -> str:
        return self.model.lexical.replace(self.shape.letters, stem, 1)


class StemClasses:
    def __init__(self, lexicon: Lexicon) -> None:
        self._unglossed = cache(_unglossed)
        self._has_patterns = isinstance(lexicon.subnetwork, TransitionNetwork)
        self._chosen_by = (
            _chosen_by(lexicon.subnetwork) if isinstance(lexicon.subnetwork, TransitionNetwork) else {}
        )
        classes: dict[Hashable, StemClass] = {}
        for section in lexicon.sections:
            stride = len(section.rows) // _ROWS_SAMPLED + 1
            for row in section.rows[::stride] if section.pattern is None else ():
                if shape := Shape.of(entry := section.listing[row]):
                    kind = classes.setdefault(self._key(entry, shape), StemClass())
                    kind.size += stride
                    kind.stems.append(shape.letters)
                    if len(kind.stems) <= _MODELS_SAMPLED:
                        kind.templates.setdefault(_template(entry, shape.letters), []).append(entry)
        self.size = sum(kind.size for kind in classes.values())
        largest = sorted(classes, key=lambda key: -classes[key].size)[:_MOST_CLASSES]
        self._open = {key: classes[key] for key in largest if classes[key].size >= _LEAST_SHARE * self.size}
        for kind in self:
            kind.choose_model()
        self.letters = Counter(letter for kind in self for stem in kind.stems for letter in stem)

    def __iter__(self) -> Iterator[StemClass]:
        return iter(self._open.values())

    def of(self, entry: Entry) -> StemClass | None:
        shape = Shape.of(entry)
        return self._open.get(self._key(entry, shape)) if shape else None

    def _key(self, entry: Entry, shape: Shape) -> Hashable:
        features = entry.features and self._unglossed(entry.features, entry.gloss, entry.lemma)
        marks = (shape.before, shape.letters[0].isupper(), is_letter(shape.letters), shape.after)
        if self._has_patterns:
            further_columns = _COMMENT.sub("", entry.origin.text).rpartition(shape.letters)[2].strip()
            return (
                entry.section,
                marks,
                further_columns,
                *self._chosen_by.get((entry.source.name, entry.line), ()),
            )
        return entry.section, entry.continuation, features, entry.switches, marks


def _chosen_by(patterns: TransitionNetwork) -> dict[tuple[str, int], list[int]]:
    """For the line of each entry, which of the patterns' filters let it through."""
    found: dict[tuple[str, int], list[int]] = {}
    filters = dict.fromkeys((m.listing, m.admits) for m in patterns.mentions if m.admits)
    for number, (listing, admits) in enumerate(filters):
        for row in filter(admits, range(len(listing.forms))):
            found.setdefault((listing[row].source.name, listing[row].line), []).append(number)
    return found


def _unglossed(features: FeatureClass, gloss: str, lemma: str | None) -> Sequence[Dag]:
    """Where each entry states its gloss or lemma among its features, that makes no class of it."""
    names = {name: _HOLE for name in (gloss, lemma) if name}
    return tuple(dag.renamed(names) for dag in features.dags) if names else features.dags


def _template(entry: Entry, letters: str) -> str:
    """Its line without a comment, or its record of `\\marker` fields.

    It is empty for one in markup, unless the line is one whole `<e>` element.
    """
    lines = [entry.origin.text.strip()]
    if lines[0].startswith("\\"):
        marker, below = lines[0].split()[0], entry.source.lines[entry.line : entry.line + _LONGEST_RECORD]
        lines += takewhile(lambda line: line.startswith("\\") and line.split()[0] != marker, below)
    text = "\n".join(map(without_comment, lines))
    if entry.features is None and text.endswith(";"):
        # A line of lexc may have several entries, and a heading before them.
        on_line = [written.strip() for written in _LEXC_ENTRY.findall(text)]
        has_stem = re.compile(rf"(?<![^\W\d_]){re.escape(letters)}(?![^\W\d_])").search
        text = next(filter(has_stem, on_line), text)
    meaning = re.split(r"[<+]", entry.gloss)[0]
    for name in filter(None, (entry.lemma, meaning, letters)):
        hollow = name.replace(letters, _HOLE) if letters in name else _HOLE
        text = hollow.join(re.split(rf"(?<![^\W\d_]){re.escape(name)}", text))
    return text if _HOLE in text and (not text.startswith("<") or _ELEMENT.fullmatch(text)) else ""
