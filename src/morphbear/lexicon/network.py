"""The letter trees of a lexicon, joined by continuations, boundaries and the word edges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from morphbear.lexicon.entries import END, START, Entry, Lexicon, Section
from morphbear.lexicon.tree import Branch, Node, PatternBranch
from morphbear.orthography.pairs import EDGE
from morphbear.orthography.primitives import Switches


class Trees(dict[Section, Node]):
    """The root of each section's tree: over its forms, or over its glosses."""

    def __init__(self, by_gloss: bool = False) -> None:
        self._by_gloss = by_gloss

    def __missing__(self, section: Section) -> Node:
        listing = section.listing
        if section.pattern is not None:
            return self.setdefault(
                section,
                PatternBranch.root(replace(listing[section.rows[0]], section=section.name), section.pattern),
            )
        keys = listing.glosses if self._by_gloss else listing.forms
        return self.setdefault(section, Branch(section, keys, section.rows))

    def find(self, section: Section, symbols: Sequence[str]) -> Sequence[Entry]:
        """The entries of a section that have just this form."""
        node = self[section]
        for symbol in symbols:
            node.grow()
            child = node.child(symbol)
            if child is None:
                return ()
            node = child
        node.grow()
        return node.entries


class Network:
    def __init__(
        self,
        lexicon: Lexicon,
        trees: Trees,
        continuations: Mapping[str, Sequence[str]],
        *,
        guessing: bool = False,
        inserts_outside: bool = False,
    ) -> None:
        self.flags = lexicon.flags
        self._boundary = lexicon.boundary
        self._trees = trees
        self._continuations = continuations
        self._sections: dict[str, list[Section]] = {}
        for section in lexicon.sections:
            if guessing or not section.guessed:
                self._sections.setdefault(section.name, []).append(section)
        self._junctions: dict[str, Node] = {}
        self.end = Node(inserts=inserts_outside)
        self._closing = Node({EDGE: self.end}, inserts=True)
        self.start = Node({EDGE: self.after(START)}, inserts=inserts_outside)

    def after(self, continuation: str) -> Node:
        """The node that follows an entry with this continuation."""
        known = self._junctions.get(continuation)
        return known or self._junctions.setdefault(
            continuation, self._junction(self._continuations.get(continuation, ()), continuation == START)
        )

    @cached_property
    def anywhere(self) -> Node:
        """What would follow an entry that could go on to any section."""
        return self._junction([*self._sections, END], first=False)

    def _junction(self, names: Sequence[str], first: bool) -> Node:
        sections = [section for name in names for section in self._sections.get(name, ())]
        roots: list[tuple[Node, Switches | None]] = [(self._trees[s], s.switches) for s in sections]
        closing: list[tuple[Node, Switches | None]] = [(self._closing, None)] if END in names else []
        if self._boundary and roots and not first:
            return Node({self._boundary: Node(links=roots)}, closing, inserts=True)
        return Node(links=closing + roots)
