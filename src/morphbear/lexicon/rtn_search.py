"""Looking a word up in a recursive transition network (see `rtn`).

Many patterns can be under way at one point of a word, and following each by itself would take exponential
time. So all are followed at once, in three stages:

1. `StackGraph` keeps their call stacks as one graph-structured stack, as Tomita's parser does. From the tops
   of the stacks it works out the epsilon closure, which gives the `PendingArc`s that can read an entry next.
2. `RtnSearch` offers the letter trees of all those arcs as one node, so a lexicon is searched once however
   many patterns name it. Where letters end, it reports one `PackedEntry` for all the `TakenArc`s.
3. When a whole word has been found, `unpacked` goes back from its end, and works out which patterns and which
   entries its packed entries stand for.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from heapq import heappop, heappush
from itertools import product
from typing import NamedTuple

from morphbear.lexicon.entries import END, Entry, Listing, Morphemes
from morphbear.lexicon.node import Node
from morphbear.lexicon.registers import (
    Candidates,
    CandidateSets,
    ColumnTree,
    DirectContinuation,
    Links,
    NetworkContext,
    RegisterNode,
)
from morphbear.lexicon.rtn import Arc, Mention, State
from morphbear.limits import Budget
from morphbear.support.source import Source

RTN_START = "\npatterns"
"""The section name under which the start of a word leads into the network."""

# 1. The graph-structured stack

Registers = tuple[tuple[str, Candidates], ...]
"""The name and value of each register that the current line of a pattern has set."""


class Parents(dict["StackNode", None]):
    """The ordered set of nodes that a pattern may return to. These are interned, and compared by identity."""

    __hash__ = object.__hash__  # type: ignore[assignment]
    __eq__ = object.__eq__


NO_PARENTS = Parents()
"""The parents of the outermost pattern. When that one ends, so does the word."""


class StackNode(NamedTuple):
    """A node of the graph-structured stack: a position in a pattern, and where the pattern may return to."""

    state: State
    registers: Registers = ()
    parents: Parents = NO_PARENTS


Stack = tuple[StackNode, ...]
"""One path through the parents of a node, starting with the nearest."""


class EpsilonPath(NamedTuple):
    """One way of getting from an entry to the next by epsilon arcs, calls and returns."""

    source: StackNode
    """The node that the earlier entry led to."""
    stack: Stack
    """The stack below `source`."""
    lines: Morphemes
    """The markers of the pattern lines that began on the way."""
    closed: Registers
    """The final values of the registers of the lines that ended on the way."""


class ClosureItem:
    """A node in an epsilon closure, with back-pointers to the items that it was reached from."""

    __slots__ = ("callers", "is_source", "node", "returns")

    def __init__(self, node: StackNode, is_source: bool = False) -> None:
        self.node, self.is_source = node, is_source
        self.returns: list[tuple[ClosureItem, Morphemes, Registers]] = []
        """The items whose patterns ended and returned here."""
        self.callers: dict[StackNode, list[tuple[ClosureItem, Morphemes]]] = {}
        """The items that called this pattern, by the node that each would return to."""

    def paths(self, stack: Stack, lines: Morphemes, closed: Registers) -> Iterator[EpsilonPath]:
        """The paths that reach this item with `stack` below it, each extended by `lines` and `closed`."""
        if not stack or stack[0] in self.node.parents:
            if self.is_source:
                yield EpsilonPath(self.node, stack, lines, closed)
            for item, begun, registers in self.returns:
                yield from item.paths((self.node, *stack), begun + lines, registers + closed)
            for item, begun in self.callers.get(stack[0], ()) if stack else ():
                yield from item.paths(stack[1:], begun + lines, closed)


class PendingArc(NamedTuple):
    """An arc that can read the next entry. If `arc` is None, the word can end here."""

    item: ClosureItem
    lines: Morphemes
    """The markers of the pattern lines that begin between `item` and the arc."""
    registers: Registers
    arc: Arc | None


_Exits = list[tuple[Morphemes, Registers, Arc | None]]


class StackGraph:
    """Builds the nodes of the graph-structured stack, and their epsilon closures."""

    def __init__(self) -> None:
        self._candidates = CandidateSets()
        self._all_rows = cache(lambda size: self._candidates.of(range(size)))
        self._parent_sets: dict[frozenset[StackNode], Parents] = {frozenset(): NO_PARENTS}
        self._exits = cache(self._find_exits)
        self.has_words = cache(self._has_words)

    def all_rows(self, listing: Listing) -> Candidates:
        return self._all_rows(len(listing.forms))

    def one_row(self, row: int) -> Candidates:
        return self._candidates.of([row])

    def candidates(self, registers: Registers, mention: Mention) -> Candidates:
        """The rows that a mention may take, before its tag filter is applied."""
        for name, candidates in registers:
            if name == mention.register:
                return candidates
        return self.all_rows(mention.listing)

    def advance(self, pending: PendingArc, taken: Candidates | None) -> StackNode:
        """The node after an arc. The rows `taken` go into the arc's register, if it has one."""
        item, _, registers, arc = pending
        assert arc is not None
        return StackNode(
            arc.target, _stored(registers, arc.takes, taken) if taken else registers, item.node.parents
        )

    def merged(self, nodes: Iterable[StackNode]) -> list[StackNode]:
        """Join the nodes that differ only in their parents."""
        groups: dict[tuple[State, Registers], list[Parents]] = {}
        for state, registers, parents in nodes:
            groups.setdefault((state, registers), []).append(parents)
        return [
            StackNode(*key, sets[0] if len(sets) == 1 else self._parents(n for nodes in sets for n in nodes))
            for key, sets in groups.items()
        ]

    def _parents(self, nodes: Iterable[StackNode]) -> Parents:
        parents = Parents.fromkeys(nodes)
        assert isinstance(parents, Parents)
        return self._parent_sets.setdefault(frozenset(parents), parents)

    def pending_arcs(self, nodes: Iterable[StackNode]) -> list[PendingArc]:
        """The arcs that read an entry in the epsilon closure of some nodes.

        Returns are followed first, and then calls. Calls go in order of rank, outermost first, so that all
        the callers of a pattern are known when it is entered and it need be entered only once.
        """
        known = {node: ClosureItem(node, is_source=True) for node in nodes}
        found: list[PendingArc] = []
        called: dict[State, dict[StackNode, list[tuple[ClosureItem, Morphemes]]]] = {}
        agenda: list[tuple[int, int, State]] = []

        def expand(item: ClosureItem) -> Iterator[tuple[Morphemes, Registers]]:
            """Record the item's arcs and calls, and yield the ways in which its pattern can end."""
            for lines, registers, arc in self._exits(*item.node[:2]):
                if arc is None:
                    yield lines, registers
                elif arc.calls is None:
                    found.append(PendingArc(item, lines, registers, arc))
                else:
                    if arc.calls not in called:
                        heappush(agenda, (-arc.calls.rank, len(called), arc.calls))
                    after = StackNode(arc.target, registers, item.node.parents)
                    called.setdefault(arc.calls, {}).setdefault(after, []).append((item, lines))

        items = list(known.values())
        for item in items:
            for lines, registers in expand(item):
                if item.node.parents is NO_PARENTS:
                    found.append(PendingArc(item, lines, registers, None))
                for parent in item.node.parents:
                    if parent not in known:
                        items.append(known.setdefault(parent, ClosureItem(parent)))
                    known[parent].returns.append((item, lines, registers))
        while agenda:
            start = heappop(agenda)[2]
            item = ClosureItem(StackNode(start, (), self._parents(called[start])))
            item.callers = called[start]
            # If the pattern can be empty, `_find_exits` has already taken its callers past it.
            list(expand(item))
        return found

    def _find_exits(self, state: State, registers: Registers) -> _Exits:
        """The epsilon closure of a state within its own pattern.

        It lists each arc that reads an entry or calls a pattern, and None where the pattern can end.
        """
        found: _Exits = []
        agenda: list[tuple[State, Registers, Morphemes]] = [(state, registers, ())]
        seen, ends = set(), set()
        while agenda:
            state, registers, lines = agenda.pop()
            if (state, registers) in seen:
                continue
            seen.add((state, registers))
            if state.is_final and registers not in ends:
                ends.add(registers)
                found.append((lines, registers, None))
            found += [(lines, registers, arc) for arc in state.arcs if arc.takes or arc.calls]
            for arc in reversed(state.arcs):
                if arc.calls:
                    empty = [inner for inner, _, exit_arc in self._exits(arc.calls, ()) if exit_arc is None]
                    agenda += [(arc.target, registers, lines + inner) for inner in empty[:1]]
                elif not arc.takes and (after := self._narrowed(registers, arc.narrows)) is not None:
                    agenda.append((arc.target, after, (*lines, arc.begins) if arc.begins else lines))
        return found

    def _narrowed(self, registers: Registers, mention: Mention | None) -> Registers | None:
        """The registers after a mention's tag filter is applied, or None if no row passes it."""
        if mention is None:
            return registers
        candidates = self.candidates(registers, mention).where(mention.admits)
        return _stored(registers, mention, candidates) if candidates.rows else None

    def _has_words(self, start: State) -> bool:
        """Whether any sequence of entries fits the pattern that starts here."""
        agenda: list[tuple[State, Registers]] = [(start, ())]
        seen = set()
        while agenda:
            state, registers = agenda.pop()
            if state.is_final:
                return True
            for arc in state.arcs:
                after = self._narrowed(registers, arc.takes or arc.narrows)
                is_passable = arc.calls is None or self.has_words(arc.calls)
                if is_passable and after is not None and (arc.target, after) not in seen:
                    seen.add((arc.target, after))
                    agenda.append((arc.target, after))
        return False


def _stored(registers: Registers, mention: Mention | None, candidates: Candidates) -> Registers:
    if mention and mention.register:
        return tuple({**dict(registers), mention.register: candidates}.items())
    return registers


# 2. The nodes that the search for a word goes through


class TakenArc(NamedTuple):
    """A pending arc that has read some letters, with the node that it led to and the rows that it matched."""

    pending: PendingArc
    target: StackNode | None = None
    """None at the end of the word."""
    mention: Mention | None = None
    candidates: Candidates | None = None


_Configuration = tuple[State, Registers] | None
"""A stack node without its parents, or None for the end of the word."""


class PackedEntry(Entry):
    """Stands for all the entries that match the same letters at one point. Its fields are the first's."""

    arcs: dict[_Configuration, list[TakenArc]]
    """The arcs that read it, by where they lead."""

    @classmethod
    def of(cls, arcs: list[TakenArc]) -> "PackedEntry":
        entries = (mention.listing[taken.rows[0]] for _, _, mention, taken in arcs if mention and taken)
        packed = cls("", "", "", Source("", ""), 1)
        if first := next((entry for entry in entries if entry.gloss or entry.lexical), None):
            packed = cls(
                first.lexical, first.symbols, "", first.source, first.line, first.gloss, section=first.section
            )
        packed.arcs = {}
        for arc in arcs:
            packed.arcs.setdefault(arc.target and arc.target[:2], []).append(arc)
        return packed


class Junction(RegisterNode[list[PendingArc]]):
    """The point between two entries: the root of the letter trees of all the arcs that are pending there."""

    __slots__ = ("search", "tops", "variants")

    def __init__(self, search: "RtnSearch", tops: list[StackNode]) -> None:
        super().__init__(lambda: search.trees(tops), search.context.deletable, search.finish)
        self.search, self.tops = search, tops
        self.variants: dict[Hashable, Node] = {}
        """Versions of this node that tolerate an error, which `explain` makes and keeps here."""


@dataclass(frozen=True, repr=False)
class TransitionNetwork:
    """A whole recursive transition network. It serves as the `subnetwork` of its `Lexicon`."""

    start: State
    mentions: Sequence[Mention]

    def __call__(self, context: NetworkContext) -> "RtnSearch":
        return RtnSearch(self, context)


class RtnSearch:
    """Presents a transition network as nodes of the lexicon, which are made as the search reaches them."""

    def __init__(self, network: TransitionNetwork, context: NetworkContext) -> None:
        self.network = network
        self.context = context
        self.stacks = StackGraph()
        self._continuations: dict[frozenset[StackNode], DirectContinuation] = {}
        self._no_letters = CandidateSets().of([0]).tree(lambda row: "")

    def __call__(self, names: Sequence[str]) -> Links:
        if RTN_START not in names:
            return []
        return [(self._continuation([StackNode(self.network.start)]).junction, None)]

    def tree(self, candidates: Candidates, mention: Mention) -> ColumnTree:
        return candidates.tree(mention.glosses if self.context.by_gloss else mention.forms)

    def _continuation(self, reached: Iterable[StackNode]) -> DirectContinuation:
        tops = self.stacks.merged(reached)
        if (key := frozenset(tops)) not in self._continuations:
            continuation = DirectContinuation()
            continuation.junction = Junction(self, tops)
            self._continuations.setdefault(key, continuation)
        return self._continuations[key]

    def trees(self, tops: list[StackNode]) -> list[tuple[ColumnTree, list[PendingArc]]]:
        """The letter trees that can be read from the tops of the stacks, each with the arcs that read it."""
        trees: dict[ColumnTree, list[PendingArc]] = {}
        for pending in self.stacks.pending_arcs(tops):
            mention = pending.arc and pending.arc.takes
            tree = self.tree(self.stacks.candidates(pending.registers, mention), mention) if mention else None
            trees.setdefault(tree or self._no_letters, []).append(pending)
        return list(trees.items())

    def finish(self, node: Node, ended: list[tuple[Candidates, list[PendingArc]]]) -> None:
        """Take each pending arc whose tag filter admits an entry that ends at a node."""
        taken = []
        for candidates, arcs in ended:
            for pending in arcs:
                if (mention := pending.arc and pending.arc.takes) is None:
                    taken.append(TakenArc(pending))
                elif (admitted := candidates.where(mention.admits)).rows:
                    taken.append(TakenArc(pending, self.stacks.advance(pending, admitted), mention, admitted))
        self.set_endings(node, taken)

    def set_endings(self, node: Node, taken: list[TakenArc]) -> None:
        """Give a node one packed entry for the arcs that end the word, and one for those that go on."""
        endings: dict[str, list[Morphemes]] = {}
        if last := [arc for arc in taken if arc.target is None]:
            endings[END] = [(PackedEntry.of(last),)]
        if onward := [arc for arc in taken if arc.target]:
            continuation = self._continuation(arc.target for arc in onward if arc.target)
            endings[continuation] = [(PackedEntry.of(onward),)]
        node.endings = endings


# 3. Unpacking a word that has been found

_Derivation = tuple[tuple[EpsilonPath, TakenArc], ...]
"""One path through the network: for each packed entry, the epsilon path to an arc that read it."""


def unpacked(path: Morphemes, budget: Budget) -> Iterator[Morphemes]:
    """The morpheme sequences that some packed entries stand for, with their `PatternLine` markers."""
    for derivation in _derivations(path, budget):
        slots, choices = _slots(derivation)
        for rows in product(*(candidates.rows for candidates in choices)):
            budget.spend(len(slots))
            yield tuple([slot if isinstance(slot, Entry) else slot[0][rows[slot[1]]] for slot in slots])


def _derivations(path: Morphemes, budget: Budget) -> Iterable[_Derivation]:
    """Follow the back-pointers from the end of the word.

    Derivations that take the same entries through different patterns give the same analysis, so only the
    first is kept. To tell which those are, each distinct sequence of entries is given a number.
    """
    later: dict[tuple[_Configuration, Stack, int], _Derivation] = {(None, (), 0): ()}
    numbers: dict[Hashable, int] = {}
    for packed in reversed(path):
        assert isinstance(packed, PackedEntry)
        earlier: dict[tuple[_Configuration, Stack, int], _Derivation] = {}
        for (configuration, stack, rest), after in later.items():
            for arc in packed.arcs.get(configuration, ()):
                (item, lines, registers, _), target, mention, candidates = arc
                taken = mention and (mention.listing, mention.register, candidates)
                for before in item.paths(stack, lines, () if target else registers):
                    budget.spend(1)
                    number = numbers.setdefault((rest, taken, before.closed), len(numbers) + 1)
                    earlier.setdefault((before.source[:2], before.stack, number), ((before, arc), *after))
        later = earlier
    return later.values()


def _slots(derivation: _Derivation) -> tuple[list[Entry | tuple[Listing, int]], list[Candidates]]:
    """The slots of a derivation's morpheme sequence, and the independent choices of row that fill them.

    A slot is the marker of a pattern line, or a listing and the index of a choice. Mentions that share a
    register share a choice, whose candidates are those left in the register when its line ends.
    """
    slots: list[Entry | tuple[Listing, int]] = []
    choices: list[Candidates] = []
    indexes: dict[str, int] = {}
    for before, (_, _, mention, candidates) in derivation:
        for register, final in before.closed:
            if register in indexes:
                choices[indexes.pop(register)] = final
        slots += before.lines
        if mention and candidates:
            index = indexes.setdefault(mention.register, len(choices)) if mention.register else len(choices)
            if index == len(choices):
                choices.append(candidates)
            slots.append((mention.listing, index))
    return slots, choices
