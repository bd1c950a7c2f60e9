"""A whole lexicon: its sections, what may follow what, and how its words are glossed."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from morphbear.lexicon.entries import NO_TAG, Entry, FeatureClass, Morphemes, Section
from morphbear.lexicon.flags import Flag
from morphbear.lexicon.glossing import Glossing
from morphbear.lexicon.patterns import Symbols
from morphbear.lexicon.registers import SubnetworkBuilder
from morphbear.relations.expressions import leaves
from morphbear.support.symbols import PLUS_SIGN, unescaped


@dataclass(eq=False, repr=False)
class Lexicon:
    """The entries of all the lexicon files of one grammar."""

    sections: list[Section] = field(default_factory=list)
    continuations: dict[str, Sequence[str]] | None = None
    """For `START` and each entry's continuation, the sections that may come next, `END` among them.

    Where there are none, sections and continuations are categories, and the word grammar orders them.
    """
    glossing: Glossing = field(default_factory=Glossing)
    boundary: str = ""
    """The symbol that the analyser puts between morphemes."""
    has_plus_signs: bool = False
    """Has any listed form a `PLUS_SIGN`?"""
    flags: dict[str, Flag] = field(default_factory=dict)
    long_symbols: frozenset[str] | None = None
    """The symbols of several characters in its forms, where the lexicon and not the rules declares them."""
    features: list[FeatureClass] = field(default_factory=list)
    """All that its entries have."""
    subnetwork: SubnetworkBuilder | None = None
    """Builds the part of the network that is not a plain letter tree: see `registers`."""

    def joined(self, other: "Lexicon") -> "Lexicon":
        return replace(
            self,
            sections=self.sections + other.sections,
            glossing=self.glossing.joined(other.glossing),
            features=self.features + other.features,
            has_plus_signs=self.has_plus_signs or other.has_plus_signs,
            subnetwork=self.subnetwork or other.subnetwork,
        )

    @property
    def needs_plus_sign(self) -> bool:
        """Must the spelling rules spell a `PLUS_SIGN`, for a listed form or for a pattern?"""
        patterns = (section.pattern for section in self.sections if self.boundary and section.pattern)
        classes = (leaf for pattern in patterns for leaf in leaves(pattern) if isinstance(leaf, Symbols))
        return self.has_plus_signs or any(PLUS_SIGN in leaf.members for leaf in classes)

    def filled(self, morphemes: Morphemes) -> Morphemes | None:
        """With the letters of the copies and templates filled in, or None if one does not fit its base."""
        if not self.subnetwork:
            return morphemes
        from morphbear.lexicon.nonconcatenative import filled

        return filled(morphemes)

    def interlocked(self, morphemes: Morphemes) -> dict[int, Entry] | None:
        """The morphemes by place, with each root merged into its template. None with no templates."""
        if not self.subnetwork:
            return None
        from morphbear.lexicon.nonconcatenative import interlocked

        return interlocked(morphemes)

    def listed(self) -> Iterator[Entry]:
        return (entry for section in self.sections if section.pattern is None for entry in section)

    def with_lemma(self, lemma: str) -> list[Entry]:
        """The listed entries that state this lemma. The inflections state an empty one."""
        listings = dict.fromkeys(section.listing for section in self.sections)
        patterns = {(s.listing, s.rows[0]) for s in self.sections if s.pattern is not None}
        return [
            listing[number]
            for listing in listings
            for number in listing.rows_by_lemma.get(lemma, ())
            if (listing, number) not in patterns
        ]

    @cached_property
    def by_name(self) -> dict[str, list[Entry]]:
        """The entries by their forms, lemmas, glosses and tags. A tag that adds nothing is ""."""
        names: dict[str, list[Entry]] = {}
        for entry in self.listed():
            tag = entry.features and entry.features.tag
            every = {entry.lexical, entry.lemma or entry.lexical, entry.gloss or entry.lexical}
            for name in every | {"" if tag == NO_TAG else tag} if tag else every:
                names.setdefault(unescaped(name), []).append(entry)
        return names

    @cached_property
    def classes(self) -> list[list[Entry]]:
        """The listed entries, grouped so that those of a class differ only in their names and weights."""
        groups: dict[Hashable, list[Entry]] = {}
        for section in self.sections:
            for entry in section if section.pattern is None else ():
                has = (entry.lemma == "", bool(entry.gloss), bool(entry.lexical))
                key = (section.name, entry.continuation, entry.features, entry.switches, has)
                groups.setdefault(entry if section.is_nonconcatenative else key, []).append(entry)
        return list(groups.values())
