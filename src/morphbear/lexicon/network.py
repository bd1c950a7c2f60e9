"""The letter trees of a lexicon, joined by continuations, boundaries and the word edges."""

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from itertools import chain

from morphbear.lexicon.entries import END, START, Listing, Section
from morphbear.lexicon.letter_trees import Member, Trees
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.node import AfterBoundary, Node
from morphbear.lexicon.registers import DirectContinuation, NetworkContext
from morphbear.orthography.primitives import Switches
from morphbear.relations.expressions import EDGE

_MOST_MERGED = 300
"""Sequences of empty entries can multiply, and past this many it is better to find them word by word."""


class Network:
    def __init__(
        self,
        lexicon: Lexicon,
        trees: Trees,
        continuations: Mapping[str, Sequence[str]],
        *,
        guessing: bool = False,
        inserts_outside: bool = False,
        merged: bool = True,
    ) -> None:
        """`continuations` gives the sections that may follow each continuation class.

        Where the letter trees are not `merged`, the words are the same, but each tree and each empty entry
        is a step of its own.
        """
        self.flags = lexicon.flags
        self._boundary = lexicon.boundary
        self._merged = merged
        self._has_switches = any(section.switches for section in lexicon.sections)
        self.trees = trees
        self._continuations = continuations
        self._sections: dict[str, list[Section]] = {}
        for section in lexicon.sections:
            if guessing or not section.guessed:
                self._sections.setdefault(section.name, []).append(section)
        about = (trees.deletable, trees.by_gloss, trees.find, trees.by_lemma)
        context = NetworkContext(self._sections, continuations, lexicon.boundary, *about)
        self._subnetwork = lexicon.subnetwork and lexicon.subnetwork(context)
        self._alike: dict[Hashable, Node] = {}
        self.end = Node(inserts=inserts_outside)
        self._closing = Node({EDGE: self.end}, inserts=True)
        self._junctions: dict[str, Node] = {END: self._closing}
        self.start = Node({EDGE: self.after(START)}, inserts=inserts_outside)

    def after(self, continuation: str) -> Node:
        """The node that follows an entry with this continuation."""
        known = self._junctions.get(continuation)
        if known is None:
            if isinstance(continuation, DirectContinuation):
                return continuation.junction
            key = (tuple(self._continuations.get(continuation, ())), continuation == START)
            known = self._alike.get(key) or self._alike.setdefault(key, self._junction(*key))
            self._junctions[continuation] = known
        return known

    @cached_property
    def anywhere(self) -> Node:
        """What would follow an entry that could go on to any section."""
        return self._junction([*self._sections, END], first=False)

    def _junction(self, names: Sequence[str], first: bool) -> Node:
        if self._merged and not self._boundary and not self._has_switches and not self._subnetwork:
            members: list[Member] = []
            with self.trees.lock:
                if self._gather(names, (), members):
                    return self.trees.union(tuple(members))
        roots = self._roots(
            [s for name in names for s in self._sections.get(name, ()) if not s.is_nonconcatenative]
        )
        roots += self._subnetwork(names) if self._subnetwork else ()
        closing: list[tuple[Node, Switches | None]] = [(self._closing, None)] if END in names else []
        if self._boundary and roots and not first:
            return Node({self._boundary: AfterBoundary(links=roots)}, closing, inserts=True)
        return Node(links=closing + roots)

    def _roots(self, sections: list[Section]) -> list[tuple[Node, Switches | None]]:
        """The trees of some sections, with those that have the same rule features merged."""
        if not self._merged:
            return [(self.trees[section,], section.switches) for section in sections]
        groups: dict[tuple[Switches, bool], dict[Listing | None, list[Section]]] = {}
        for section in sections:
            is_listed = section.pattern is None
            group = groups.setdefault((section.switches, is_listed), {})
            group.setdefault(section.listing if is_listed else None, []).append(section)
        return [
            (self.trees[tuple(chain.from_iterable(group.values()))], switches)
            for (switches, _), group in groups.items()
        ]

    def _gather(self, names: Sequence[str], before: tuple[int, ...], members: list[Member]) -> bool:
        """Add the trees behind any sequence of empty entries. False if they cannot all be merged."""
        if END in names:
            members.append((before, None))
        for name in names:
            for section in self._sections.get(name, ()):
                if section.pattern is not None or len(members) > _MOST_MERGED:
                    return False
                members.append((before, section))
                for label, continuation in self.trees.empty_entries(section):
                    onward = self._continuations.get(continuation, ())
                    if label in before or not self._gather(onward, (*before, label), members):
                        return False
        return True
