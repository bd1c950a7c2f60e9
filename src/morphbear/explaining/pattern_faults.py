"""Faults in a lexicon whose morphemes are ordered by patterns, as lexd's are.

The patterns form a recursive transition network. `relaxing` lets the search take one arc of it wrongly, which
leaves a `FaultMarker` among the morphemes, and `pattern_faults` then turns each marker into a reason.
"""

from collections.abc import Iterator
from dataclasses import replace
from enum import Enum
from functools import cached_property, partial
from itertools import islice
from typing import Any

from morphbear.explaining import costs
from morphbear.explaining.explanation import Kind, Place, Reason
from morphbear.explaining.trace import Candidate
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.node import Node
from morphbear.lexicon.registers import Candidates, ColumnTree, RegisterNode
from morphbear.lexicon.rtn import Mention, PatternLine
from morphbear.lexicon.rtn_search import (
    ClosureItem,
    Junction,
    PackedEntry,
    PendingArc,
    TakenArc,
    TransitionNetwork,
    unpacked,
)
from morphbear.lexicon.search import Configuration
from morphbear.limits import Budget
from morphbear.support.source import Source

_SEQUENCES_UNPACKED = 3
_NOWHERE = Source("", "")
_LexicalArc = tuple[PendingArc, Mention]
"""An arc that takes an entry, with the lexicon that the pattern names there."""


class PatternFault(Enum):
    TAGS = "an entry does not fit a filter"
    MISMATCH = "a lexicon that is named twice gives two different entries"
    MISSING = "an entry is left out"
    STRAY = "an entry is of another lexicon"

    @property
    def cost(self) -> float:
        return costs.FLAG if self in (PatternFault.TAGS, PatternFault.MISMATCH) else costs.CONTINUATION


class FaultMarker(Entry):
    """Stands just before the entry that is at fault, or where one is missing."""

    def __init__(self, *place: Any, fault: PatternFault, wanted: Mention | None, **fields: Any) -> None:
        super().__init__(*place, **fields)
        self.fault = fault
        self.wanted = wanted


def has_patterns(lexicon: Lexicon) -> bool:
    return isinstance(lexicon.subnetwork, TransitionNetwork)


def relaxing(
    fault: PatternFault, position: Configuration, _: str | None
) -> Iterator[tuple[Configuration, None, bool]]:
    """A relaxation for `RelaxedSearch`."""
    if isinstance(junction := position.node, Junction):
        if fault not in junction.variants:
            junction.variants[fault] = _FaultyArcs(junction).node(fault)
        yield position._replace(node=junction.variants[fault]), None, False


def with_entries(candidate: Candidate, budget: Budget) -> Iterator[Candidate]:
    """The search packs the entries that are spelt alike. This gives the first few ways to unpack them."""
    packed = candidate.morphemes
    if not isinstance(packed[0], PackedEntry):
        yield candidate
        return
    for morphemes in islice(unpacked(packed, budget), _SEQUENCES_UNPACKED):
        taken = [entry for entry in morphemes if not isinstance(entry, PatternLine | FaultMarker)]
        mistyped = candidate.mistyped and dict(zip(packed, taken, strict=False)).get(candidate.mistyped)
        yield candidate._replace(morphemes=morphemes, mistyped=mistyped)


def pattern_faults(morphemes: Morphemes) -> Iterator[tuple[Reason, float]]:
    for at, marker in enumerate(morphemes):
        if isinstance(marker, FaultMarker):
            before, after = (
                [e for e in side if type(e) is Entry] for side in (morphemes[:at], morphemes[at:])
            )
            lines = [entry for entry in morphemes[:at] if isinstance(entry, PatternLine)]
            message, culprits = _described(marker, before, after)
            places = map(Place.of, [*culprits, *([marker.wanted.line] if marker.wanted else lines[-1:])])
            yield Reason(Kind.PATTERN, message, tuple(dict.fromkeys(places))), marker.fault.cost


def _described(marker: FaultMarker, before: list[Entry], after: list[Entry]) -> tuple[str, list[Entry]]:
    last = [entry for entry in before if entry.lexical][-1:]
    where = f'after "{last[0].name}"' if last else "at the start"
    wanted = marker.wanted
    if wanted and marker.fault is PatternFault.MISSING:
        return f"the pattern has {wanted.name} {where}, and the word has no entry of it there", []
    entry = after[0]
    if wanted is None:
        return f'"{entry.name}" is of {entry.section}, which no pattern has {where}', [entry]
    if marker.fault is PatternFault.TAGS:
        asked = wanted.name + wanted.filter_text
        return f'the tags of "{entry.name}" do not fit {asked}, which is wanted here', [entry]
    if marker.fault is PatternFault.STRAY:
        return f'"{entry.name}" is of {entry.section}, but the pattern has {wanted.name} {where}', [entry]
    earlier = [other for other in before if other.section == entry.section][-1:]
    message = f'{wanted.name} must be the same entry each time in this line, but "{entry.name}" is another'
    return message + (f' than "{earlier[0].name}"' if earlier else ""), [entry, *earlier]


def _marked(arc: PendingArc, fault: PatternFault, wanted: Mention | None) -> PendingArc:
    place = (wanted.line.source, wanted.line.line) if wanted else (_NOWHERE, 1)
    return arc._replace(lines=(*arc.lines, FaultMarker("", "", "", *place, fault=fault, wanted=wanted)))


class _FaultyArcs:
    """The arcs that would leave a point between two morphemes, if one kind of fault were allowed."""

    def __init__(self, junction: Junction) -> None:
        self._search = junction.search
        self._stacks = junction.search.stacks
        self._tops = junction.tops
        pending = self._stacks.pending_arcs(junction.tops)
        self._arcs = [(item, item.arc.takes) for item in pending if item.arc and item.arc.takes]

    def node(self, fault: PatternFault) -> Node:
        search, stacks, deletable = self._search, self._stacks, self._search.context.deletable
        if fault is PatternFault.MISSING:
            node = Node()
            skipped = [TakenArc(_marked(a, fault, m), stacks.advance(a, None)) for a, m in self._overt_arcs]
            search.set_endings(node, skipped)
        elif fault is PatternFault.STRAY:
            mentions = {mention.listing: mention for mention in search.network.mentions}.values()
            node = RegisterNode([(self._whole_tree(m), m) for m in mentions], deletable, self._end_stray)
        else:
            trees: dict[ColumnTree, list[_LexicalArc]] = {}
            for arc, mention in self._arcs:
                held, every = stacks.candidates(arc.registers, mention), stacks.all_rows(mention.listing)
                if mention.admits if fault is PatternFault.TAGS else held is not every:
                    tree = search.tree(held if fault is PatternFault.TAGS else every, mention)
                    trees.setdefault(tree, []).append((arc, mention))
            node = RegisterNode(list(trees.items()), deletable, partial(self._end_refused, fault))
        node.grow()
        return node

    def _whole_tree(self, mention: Mention) -> ColumnTree:
        return self._search.tree(self._stacks.all_rows(mention.listing), mention)

    @cached_property
    def _overt_arcs(self) -> list[_LexicalArc]:
        """Those whose lexicon has an entry with letters."""
        return [(arc, mention) for arc, mention in self._arcs if self._whole_tree(mention).grown().children]

    def _end_refused(
        self, fault: PatternFault, node: Node, ended: list[tuple[Candidates, list[_LexicalArc]]]
    ) -> None:
        """Accept the entries that end here but lack the tags, or differ from the one in the register."""
        stacks, taken = self._stacks, []
        for entries, arcs in ended:
            for arc, mention in arcs:
                fitting, held = entries.where(mention.admits), stacks.candidates(arc.registers, mention)
                marked = _marked(arc, fault, mention)
                if fault is PatternFault.TAGS and not fitting.rows:
                    taken.append(TakenArc(marked, stacks.advance(arc, entries), mention, entries))
                elif (
                    fault is PatternFault.MISMATCH
                    and fitting.rows
                    and set(fitting.rows).isdisjoint(held.rows)
                ):
                    taken.append(TakenArc(marked, stacks.advance(arc, None), _unbound(mention), fitting))
        self._search.set_endings(node, taken)

    def _end_stray(self, node: Node, ended: list[tuple[Candidates, Mention]]) -> None:
        """Accept an entry of any lexicon, in place of the one that is wanted or where none is."""
        taken = []
        for entries, stray in ended if isinstance(node, RegisterNode) and node.depth else ():
            unbound = _unbound(stray)
            for arc, wanted in self._overt_arcs:
                if wanted.name != stray.name:
                    marked = _marked(arc, PatternFault.STRAY, wanted)
                    taken.append(TakenArc(marked, self._stacks.advance(arc, None), unbound, entries))
            for top in self._tops:
                staying = PendingArc(ClosureItem(top, is_source=True), (), top.registers, None)
                taken.append(TakenArc(_marked(staying, PatternFault.STRAY, None), top, unbound, entries))
        self._search.set_endings(node, taken)


def _unbound(mention: Mention) -> Mention:
    return replace(mention, register=None) if mention.register else mention
