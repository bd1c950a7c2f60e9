"""Reduplication and root-and-pattern morphology: morphemes that take their letters from a neighbour.

The neighbour is called the *base*. A reduplicant (`copy` in a lexicon) repeats all or part of its base, as
*su* does in Tagalog *su-sulat*. A template (`interlock`) has slots for the radicals of a root:

>>> perfect = Template(side=-1, slots=(0, "a", 1, "a", 2))
>>> "".join(perfect.of(tuple("ktb")))
'katab'

Such an entry has no letters until it stands in a morpheme sequence. `filled` gives it those letters, which is
all that generation needs. Analysis has to find the letters in the word: see `nonconcatenative_search`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.relations.expressions import Expression, Star
from morphbear.relations.terms import Term, Terms

Letters = tuple[str, ...]

RADICAL_SEPARATOR = "-"
COPY_GLOSS = "RED"
"""That of a reduplicant which states none."""


@dataclass(frozen=True, eq=False)
class Reduplication:
    """How a reduplicant is made from its base."""

    side: int
    """Where the base is: 1 for the next morpheme, and -1 for the one before."""
    pattern: Expression
    at_end: bool
    """Whether the longest matching suffix of the base is copied, rather than the longest matching prefix."""
    whole: bool
    """Whether the pattern must match the entire base."""
    before: Letters
    after: Letters
    """Fixed letters that stand before and after the copied part."""
    or_all: bool = False
    """Whether the entire base is copied when no part of it matches."""
    terms: Terms = field(default_factory=Terms)

    @cached_property
    def in_lemma(self) -> "Reduplication":
        """The version used in a lemma. It never fails, since the base's lemma need not match the pattern."""
        return replace(self, or_all=True)

    @cached_property
    def term(self) -> Term:
        return self.terms.of(self.pattern, lambda leaf: leaf.members)

    @property
    def is_unbounded(self) -> bool:
        """Whether the copied part can be of any length."""
        parts = [self.pattern]
        for part in parts:
            parts += part.operands
        return any(isinstance(part, Star) for part in parts)

    def _longest_match(self, letters: Sequence[str]) -> int:
        term, longest = self.term, 0
        for length, letter in enumerate(letters, 1):
            if (term := self.terms.derive(term, letter)) is self.terms.nothing:
                break
            longest = length if term.nullable else longest
        return longest

    def part(self, base: Letters) -> Letters | None:
        """The part of a base that is copied, or None if the pattern does not match."""
        if self.at_end or self.whole:
            suffixes = (base[start:] for start in range(1 if self.whole else len(base)))
            part = next((suffix for suffix in suffixes if self._longest_match(suffix) == len(suffix)), ())
        else:
            part = base[: self._longest_match(base)]
        return part or (base if self.or_all else None)

    def of(self, base: Letters) -> Letters | None:
        """The whole reduplicant for a base, with its fixed letters."""
        part = self.part(base)
        return part and (*self.before, *part, *self.after)


class Segment(NamedTuple):
    """One place in the pattern of an `IndexedReduplication`."""

    letters: frozenset[str]
    name: str = ""
    """The index by which the reduplicant refers to the letter that stands here."""


@dataclass(frozen=True, eq=False, kw_only=True)
class IndexedReduplication(Reduplication):
    """A reduplicant that names the letters which it takes, and so may skip or reorder them: `C1 a C2`."""

    bases: tuple[tuple[Segment, ...], ...]
    """The base has one of these at its near edge. The first that matches counts."""
    copy: tuple[Segment, ...]
    """A segment with no name has just one letter."""

    def part(self, base: Letters) -> Letters | None:
        for segments in self.bases:
            edge = base[-len(segments) :] if self.at_end else base[: len(segments)]
            named: dict[str, str] = {}
            if len(edge) == len(segments) and all(
                letter in letters and (not index or named.setdefault(index, letter) == letter)
                for letter, (letters, index) in zip(edge, segments, strict=True)
            ):
                copied = (named.get(index) if index else min(letters) for letters, index in self.copy)
                return tuple(filter(None, copied)) or None
        return base if self.or_all else None


@dataclass(frozen=True, eq=False)
class Template:
    """The pattern of root-and-pattern morphology, such as *CaCaC*."""

    side: int
    """Where the root is: 1 for the next morpheme, and -1 for the one before."""
    slots: tuple[str | int, ...]
    """Each slot is a fixed letter, or the number of a radical, counted from 0."""
    in_lemma: "Template | None" = None
    """The template of the dictionary form, if that is a different one."""

    @cached_property
    def size(self) -> int:
        """How many radicals a root must have."""
        return 1 + max(slot for slot in self.slots if isinstance(slot, int))

    def of(self, root: Letters) -> Letters | None:
        """The stem made from a root, or None if the root has the wrong number of radicals."""
        consonants = radicals(root)
        if len(consonants) != self.size:
            return None
        return tuple(
            letter
            for slot in self.slots
            for letter in (consonants[slot] if isinstance(slot, int) else [slot])
        )


def radicals(root: Letters) -> list[Letters]:
    """Split a root at its hyphens. In a root without hyphens, each letter is a radical."""
    if RADICAL_SEPARATOR not in root:
        return [(letter,) for letter in root]
    cuts = [at for at, letter in enumerate(root) if letter == RADICAL_SEPARATOR]
    return [root[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(root)], strict=True)]


class NonconcatenativeEntry(Entry):
    """A reduplicant or a template.

    Filling one sets its `symbols`. It also sets a reduplicant's `lexical`, but not a template's.
    """

    def __init__(
        self,
        process: Reduplication | Template,
        unfilled: "NonconcatenativeEntry | None" = None,
        **fields: Any,
    ) -> None:
        super().__init__(**fields)
        self.process = process
        self.unfilled = unfilled
        """For a filled entry, the entry as it is in the lexicon."""

    def filler(self, slot: str) -> str:
        """The features ignore the filled letters, so a sequence can be parsed before it is filled."""
        return Entry.filler(self.unfilled or self, slot)


def with_process(entry: Entry, process: Reduplication | Template) -> NonconcatenativeEntry:
    """An entry that takes its letters from its base, and not from its form."""
    return NonconcatenativeEntry(process, **entry.changed(symbols=()).fields())


@lru_cache(maxsize=1 << 12)
def _with_letters(entry: NonconcatenativeEntry, letters: Letters) -> NonconcatenativeEntry:
    lexical = "".join(letters) if isinstance(entry.process, Reduplication) else entry.lexical
    return entry.changed(lexical=lexical, symbols=letters, unfilled=entry)


def filled(morphemes: Morphemes) -> Morphemes | None:
    """Give each reduplicant and template its letters. Returns None if one does not fit its base."""
    unfilled = {at: entry for at, entry in enumerate(morphemes) if isinstance(entry, NonconcatenativeEntry)}
    letters: dict[int, Letters | None] = {
        at: tuple(entry.symbols) for at, entry in enumerate(morphemes) if at not in unfilled
    }
    roots = set()
    for at, entry in unfilled.items():
        if isinstance(entry.process, Template):
            root = at + entry.process.side
            if root in roots or root in unfilled or root not in letters:
                return None
            roots.add(root)
            # A reduplicant on either side copies the whole stem.
            letters[at] = letters[root] = entry.process.of(tuple(morphemes[root].symbols))
    result = list(morphemes)
    for start, entry in unfilled.items():
        chain: list[NonconcatenativeEntry] = []
        at = start
        while at not in letters:
            if at not in unfilled or len(chain) == len(unfilled):
                return None
            chain.append(unfilled[at])
            at += unfilled[at].process.side
        made = letters[at]
        for reduplicant in reversed(chain):
            made = made and reduplicant.process.of(made)
        if not made:
            return None
        result[start] = _with_letters(entry.unfilled or entry, made)
    return tuple(result)


def with_base(morphemes: Morphemes, at: int) -> Morphemes:
    """The entry at an index of a filled sequence, followed by its base if it takes its letters from one."""
    found = morphemes[at:][:1]
    if found and isinstance(found[0], NonconcatenativeEntry):
        return (*found, morphemes[at + found[0].process.side])
    return found


def interlocked(morphemes: Sequence[Entry]) -> dict[int, Entry]:
    """A filled sequence as the spelling rules see it, by index: each root is merged into its template."""
    spelt = dict(enumerate(morphemes))
    for at, entry in enumerate(morphemes):
        if isinstance(entry, NonconcatenativeEntry) and isinstance(entry.process, Template):
            switches = entry.switches | spelt.pop(at + entry.process.side, entry).switches
            spelt[at] = entry.changed(lexical="".join(entry.symbols), lemma=None, switches=switches)
    return dict(sorted(spelt.items()))


def interlocked_as_lemma(morphemes: Sequence[Entry]) -> list[Entry]:
    """The morphemes of a lemma, filled and merged so that they are ready to be spelt."""
    if not any(isinstance(entry, NonconcatenativeEntry) for entry in morphemes):
        return list(morphemes)
    return list(interlocked(filled_as_lemma(morphemes) or morphemes).values())


def filled_as_lemma(morphemes: Sequence[Entry]) -> Morphemes | None:
    """Like `filled`, but with the templates of the dictionary form, and copies of the base's lemma."""
    roots = {
        at + entry.process.side
        for at, entry in enumerate(morphemes)
        if isinstance(entry, NonconcatenativeEntry) and isinstance(entry.process, Template)
    }
    return filled(tuple(entry if at in roots else _in_lemma(entry) for at, entry in enumerate(morphemes)))


def _in_lemma(entry: Entry) -> Entry:
    if not isinstance(entry, NonconcatenativeEntry):
        return entry.changed(symbols=entry.lemma) if entry.lemma else entry
    return entry.changed(process=entry.process.in_lemma or entry.process, unfilled=None)
