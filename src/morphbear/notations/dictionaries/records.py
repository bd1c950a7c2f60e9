"""The records that every kind of dictionary is first read into, and the meanings of their fields' names."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple
from unicodedata import normalize

from morphbear.errors import Diagnostic, GrammarError, Origin, suggestion
from morphbear.notations.manifest import Manifest
from morphbear.support.source import Source

FORM, LEMMA, GLOSS, CLASS, RULES, WEIGHT = RESERVED = (
    "form",
    "lemma",
    "gloss",
    "class",
    "rules",
    "weight",
)
"""The field names that have a fixed meaning. Any other name in a row is that of a feature."""
MORPH, POS, INFLECTION_CLASS = "morph", "pos", "infl_class"
INFLECTION = "0"
"""The value in the lemma field that marks a morpheme as an inflection, which is left out of lemmas."""

Row = dict[str, str]
"""Maps the meaning of each field to its text. Empty fields are left out."""


def tidy(text: str) -> str:
    """Remove the extra spaces, line breaks and zero-width characters that nobody sees in a cell."""
    return " ".join(text.split()).strip("\u200b\ufeff ")


def folded(name: str) -> str:
    return tidy(normalize("NFKC", name).casefold()).removeprefix("\\")


class Field(NamedTuple):
    text: str
    line: int
    label: str


class Allomorph(NamedTuple):
    form: str
    category: str
    environments: tuple[Field, ...]


class Half(NamedTuple):
    """One of the two halves of a circumfix."""

    circumfix: int
    """The circumfix's number within the file. Each of its senses has a different number."""
    headword: Field
    opens: bool


class Distribution(NamedTuple):
    """Where an allomorph may stand: in one of its environments, and in none of an `earlier` allomorph's."""

    allomorph: Allomorph
    earlier: tuple[Allomorph, ...]
    half: Half | None


class Alternation(NamedTuple):
    """A spelling across a boundary, as `ied` is of `y+ed`. The rest of the morpheme on one side is unsaid."""

    surface: Field
    underlying: Field
    is_of_suffix: bool


@dataclass
class Records:
    source: Source
    rows: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    """The line of the file that each row's form is on."""
    distributions: dict[int, Distribution] = field(default_factory=dict)
    """The restrictions on allomorphs, by row. A row that is not here may stand anywhere."""
    alternations: list[Alternation] = field(default_factory=list)

    def where(self, row: int, name: str) -> tuple[Origin, str]:
        """Where a value is in the file, and how its program would name that place, such as "row 3,
        column B".
        """
        raise NotImplementedError

    def templates(self, row: Row) -> list[str]:
        """The names of templates that apply to a row, provided that the grammar defines them."""
        return []

    def error(self, row: int, name: str, cause: str) -> GrammarError:
        origin, label = self.where(row, name)
        return GrammarError(origin, f"{label}: {cause}")

    def warning(self, row: int, name: str, cause: str) -> Diagnostic:
        error = self.error(row, name, cause)
        return Diagnostic(error.origin, error.cause)


def with_others(count: int, what: str) -> str:
    """The end of a warning that stands for `count` cases of the same problem."""
    return f" (as for {count - 1:,} more {what})" if count > 1 else ""


class Columns:
    """The `columns` settings of a grammar's manifests. A manifest overrides those that it includes."""

    def __init__(self, manifests: Iterable[Manifest]) -> None:
        self._written = {
            folded(name): (name, meaning, manifest)
            for manifest in manifests
            for name, meaning in manifest.columns.items()
        }
        self._seen: dict[str, str] = {}

    def is_named(self, name: str) -> bool:
        return folded(name) in self._written

    def meaning(self, name: str, default: str | None) -> str | None:
        """What a column holds, or None if it is ignored."""
        meaning = self._written[key][1] if (key := folded(name)) in self._written else default
        if not isinstance(meaning, str):
            return None
        return folded(meaning) if folded(meaning) in (*RESERVED, MORPH, POS) else meaning

    def meanings(self, names: Iterable[str], defaults: Mapping[str, str]) -> dict[str, str]:
        """The meaning of each of a dictionary's fields.

        A field that `columns` names displaces the default one.
        """
        every = list(dict.fromkeys(names))
        self.note(every)
        chosen = {name: self.meaning(name, None) for name in every if self.is_named(name)}
        usual = {name: meaning for name, meaning in defaults.items() if meaning not in chosen.values()}
        return {name: meaning for name, meaning in (usual | chosen).items() if meaning}

    def note(self, names: Iterable[str]) -> None:
        """Record that a file has fields with these names."""
        self._seen.update((folded(name), name) for name in names)

    def unused(self) -> Iterator[Diagnostic]:
        """A warning for each name in `columns` that no file has."""
        for key, (name, _, manifest) in self._written.items():
            if key not in self._seen:
                hint = suggestion(name, self._seen.values())
                yield Diagnostic(manifest.origin(name), f'no lexicon has a column or field "{name}"{hint}')
