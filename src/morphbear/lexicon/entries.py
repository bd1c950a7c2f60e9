# cython: language_level=3, annotation_typing=False, infer_types=True
"""Lexical entries, and the sections that they are filed in."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from morphbear.errors import Origin
from morphbear.features import Dag
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.relations.expressions import Expression
from morphbear.support.caching import digest
from morphbear.support.source import Source
from morphbear.support.symbols import PLUS_SIGN, Splitter, unescaped

if TYPE_CHECKING:
    import cython
else:
    from morphbear.support import directives as cython

# A newline cannot be part of a name in any notation, so no writer's name can clash with these.
START, END = "\nstart", "\nend"
WHOLE_WORDS = "\nwhole words"
"""The section for entries that stand alone, where no word grammar says what may."""
FORM_SLOT, GLOSS_SLOT, LEMMA_SLOT = "\nform", "\ngloss", "\nlemma"

NO_TAG = "\nno tag"
"""The tag of a morpheme that adds nothing to a gloss, not even its form. It is written `tag: ""`."""

GREATEST_WEIGHT = 1e30
"""Any sum of such weights is still a number, in JSON and in HFST's single precision."""
TOO_HEAVY = f"a weight must lie between -{GREATEST_WEIGHT} and {GREATEST_WEIGHT}"

_split_at_signs = Splitter([PLUS_SIGN])


@dataclass(eq=False, repr=False)
class FeatureClass:
    """The features that many entries share, with a slot where each has its own form, gloss or lemma."""

    dags: tuple[Dag, ...]
    """The alternatives."""
    slots: tuple[str, ...]
    tag: str = ""
    """What the entry adds to the gloss of a word."""
    generated: bool = True
    """False for a form that is recognised but never offered."""

    @cached_property
    def atoms(self) -> list[str]:
        return list(dict.fromkeys([atom for dag in self.dags for atom in dag.atoms()]))

    @cached_property
    def tables(self) -> str:
        """The alternatives as JSON."""
        return json.dumps([dag.table() for dag in self.dags])

    @cached_property
    def digest(self) -> str:
        """Of all that a word grammar can see of it."""
        return digest(f"{self.slots}{self.tables}")[:16]

    @property
    def is_marked(self) -> bool:
        """Is it offered only where its gloss, or all its features, are asked for?"""
        return any(dag.atom("generate") in ("marked", "periphrastic") for dag in self.dags)

    @property
    def is_periphrastic(self) -> bool:
        """Is it a word that does the work of an inflection? It is marked, unless such forms are asked for."""
        return any(dag.atom("generate") == "periphrastic" for dag in self.dags)


_ENTRY_FIELDS = (
    *("lexical", "symbols", "continuation", "source", "line", "gloss", "lemma", "features", "switches"),
    *("weight", "guessed", "section", "parts", "seldom"),
)


@cython.no_gc
@cython.cclass
class Entry:
    """One morpheme."""

    __slots__ = _ENTRY_FIELDS

    is_pattern_line = False
    """Is it no morpheme, but a marker for the line of a lexd pattern that a word follows?"""

    def __init__(
        self,
        lexical: str,
        symbols: Sequence[str],
        continuation: str,
        source: Source,
        line: int,
        gloss: str = "",
        lemma: str | None = None,
        features: FeatureClass | None = None,
        switches: Switches = NO_SWITCHES,
        weight: float = 0.0,
        guessed: bool = False,
        section: str = "",
        parts: str = "",
        seldom: bool = False,
    ) -> None:
        # In C the three texts must be plain strings, which a reader's tokens are not.
        self.lexical = str(lexical)
        self.symbols = symbols
        """The lexical form, symbol by symbol, with any flag diacritics in their places."""
        self.continuation = continuation
        self.source = source
        self.line = line
        self.gloss = str(gloss)
        self.lemma = lemma
        """What stands for the entry in a dictionary form, if not the entry itself. An inflection has ""."""
        self.features = features
        self.switches = switches
        self.weight = weight
        """A cost: the analysis with the least in all is the likeliest."""
        self.guessed = guessed
        self.section = section
        """The name of its section."""
        self.parts = str(parts)
        """What it is made of, if it says, as `lexicon.parts` reads that."""
        self.seldom = seldom
        """May an analysis that has it be left out, where the word has a much likelier one?"""

    def fields(self) -> dict[str, Any]:
        """The arguments that would make it again."""
        return {name: getattr(self, name) for name in _ENTRY_FIELDS} | getattr(self, "__dict__", {})

    def changed(self, **fields: Any) -> Self:
        return type(self)(**self.fields() | fields)

    @property
    def name(self) -> str:
        return self.lexical or self.gloss or "0"

    @property
    def origin(self) -> Origin:
        return self.source.at(self.line)

    def as_form(self, form: str, gloss: str, weight: float) -> "Entry":
        """A pattern's entry for one form that matches it. `changed` is too slow here."""
        symbols = _split_at_signs(form) if PLUS_SIGN in form else form
        return Entry(
            form, symbols, self.continuation, self.source, self.line, gloss, self.lemma, self.features,
            self.switches, weight, self.guessed, self.section, self.parts, self.seldom,
        )  # fmt: skip

    def filler(self, slot: str) -> str:
        if slot == GLOSS_SLOT:
            return self.gloss
        text = (slot == LEMMA_SLOT and self.lemma) or self.lexical
        return unescaped(text) if PLUS_SIGN in text else text

    def dags(self) -> list[Dag]:
        """The entry's own features, with the slots of its class filled."""
        if self.features is None:
            return []
        names = {slot: self.filler(slot) for slot in self.features.slots}
        return [dag.renamed(names) for dag in self.features.dags]


Morphemes = tuple[Entry, ...]


def joined_glosses(morphemes: Morphemes) -> str:
    return "".join([entry.gloss for entry in morphemes if entry.gloss])


def has_parts(morphemes: Morphemes) -> bool:
    for entry in morphemes:  # noqa: SIM110
        if entry.parts:
            return True
    return False


def constituents(row: Morphemes) -> Morphemes:
    """A row without the entries that are nothing to a word grammar, unless that leaves none."""
    return tuple([entry for entry in row if entry.features is not None]) or row


class JoinedForms(Sequence[Sequence[str]]):
    """Many forms in one string, with a NUL between each two. The letter trees read them as they are."""

    def __init__(self, text: str, split: Splitter) -> None:
        self.text = text
        self.split = split

    @cached_property
    def _each(self) -> Sequence[Sequence[str]]:
        forms = self.text.split("\0")
        return list(map(self.split, forms)) if self.split.long else forms

    def __len__(self) -> int:
        return len(self._each)

    def __getitem__(self, at: Any) -> Any:
        return self._each[at]

    def __iter__(self) -> Iterator[Sequence[str]]:
        return iter(self._each)


class Listing:
    """The entries of one file, by row. A lexicon is large, so an `Entry` is made when first reached."""

    def __init__(
        self,
        forms: Sequence[Sequence[str]],
        make: Callable[[int], Entry],
        glosses: Callable[[], Sequence[Sequence[str]]] = list,
        lemmas: Callable[[], Iterable[tuple[int, str]]] = list,
        split: Callable[[str], Sequence[str]] = str,
        continuation: Callable[[int], str] | None = None,
        is_unweighted: bool = False,
    ) -> None:
        """A search passes many entries that it does not take. `continuation` saves making those."""
        self.forms = forms
        self.is_unweighted = is_unweighted
        """Is it known, without making the entries, that none has a weight?"""
        self._make = make
        self._glosses = glosses
        self._lemmas = lemmas
        self._split = split
        self._continuation = continuation
        self._made: dict[int, Entry] = {}

    def __getitem__(self, row: int) -> Entry:
        return self._made.get(row) or self._made.setdefault(row, self._make(row))

    def continuation(self, row: int) -> str:
        return self[row].continuation if self._continuation is None else self._continuation(row)

    @cached_property
    def glosses(self) -> Sequence[Sequence[str]]:
        """Each row's gloss, symbol by symbol."""
        return self._glosses()

    @cached_property
    def lemma_forms(self) -> Sequence[Sequence[str]]:
        """What stands for each row in a lemma. For an inflection it is a symbol that no lemma has."""
        forms = list(self.forms)
        for lemma, rows in self.rows_by_lemma.items():
            for row in rows:
                forms[row] = self._split(lemma) if lemma else [LEMMA_SLOT]
        return forms

    @cached_property
    def rows_by_lemma(self) -> dict[str, list[int]]:
        """The rows that name a lemma."""
        index: dict[str, list[int]] = {}
        for row, lemma in self._lemmas():
            index.setdefault(lemma, []).append(row)
        return index


@dataclass(eq=False, repr=False)
class Section:
    """Entries that may stand in the same places and have the same rule features."""

    name: str
    listing: Listing
    rows: Sequence[int]
    switches: Switches = NO_SWITCHES
    pattern: Expression | None = None
    """Where there is one, the single row stands for every form that matches it."""
    guessed: bool = False
    is_nonconcatenative: bool = False
    """Whether the single row is a reduplicant or a template. Such a row is in no letter tree."""
    continuation: str | None = None
    """That of all its entries, where the reader knows that they have the same one."""

    def __iter__(self) -> Iterator[Entry]:
        return (self.listing[row] for row in self.rows)
