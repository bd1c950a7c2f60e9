# cython: language_level=3, annotation_typing=False, infer_types=True, cdivision=True
"""Letter trees with integer nodes, each expanded when a search first reaches it.

A node has *children*, each by a symbol; *links*, which are epsilon arcs to other nodes; and *endings*, each
with a continuation class and the labels of the entries that end there. A node is one of two kinds:

- A *branch* stands for the keys that share a prefix. To expand it is to group them by their next symbol.
- An *external* node is described by the `Source`, for whatever is not a list of keys.

Symbols, labels and continuations are positive integers whose meaning is the source's affair. Node 0 is no
node. A list of labels is a linked list, and list 0 is the empty one.

>>> class Words:
...     def continuation(self, first, row): return 1
>>> trie = Trie(Words(), deletable=[])
>>> first = trie.add_keys(["cat", "cow", "dog"])
>>> root = trie.root([(trie.add_run(first, [0, 1, 2]), ())])
>>> [chr(symbol) for symbol, _ in trie.describe(root)[0]]
['c', 'd']

`trie.pxd` gives the C types with which this file is compiled.
"""

from array import array
from collections.abc import Iterable, Sequence
from typing import Protocol

from morphbear.relations.containers import GroupedTable, Ints, Keys, Table
from morphbear.relations.layout import (
    ARCS,
    BRANCH,
    BRANCH_WITHOUT_ENDINGS,
    CHILDREN,
    DELETABLE,
    DEPTH,
    END,
    ENDINGS,
    EXTERNAL,
    HEADER,
    INSERTS,
    KIND,
    LINKS,
    NODE_SIZE,
    PARTS,
    SHARED,
    SYMBOL_BITS,
)

Pairs = list[tuple[int, int]]
Run = tuple[int, int, int]
"""Some keys in `Keys.rows`: where they start and end, and the key that they are counted from."""


class Source(Protocol):
    def continuation(self, first: int, row: int) -> int:
        """The continuation class of the entry that has a key, which is counted from the key `first`."""

    def expand(self, node: int) -> None:
        """Call `define` for an external node."""

    def child(self, node: int, symbol: int) -> int:
        """The child of an open node, or 0."""


class Trie:
    def __init__(self, source: Source, deletable: Iterable[int]) -> None:
        """`deletable` are the symbols that may spell nothing."""
        self._source = source
        self.nodes, self.arcs, self.cells = Ints(), Ints(), Ints()
        self.children = GroupedTable(SYMBOL_BITS + 2)
        """By node and symbol, with a group for each node. The 2 is because nodes are numbered in fours."""
        self.deletable = Table()
        self._keys, self._continuations = Keys(), Ints()
        self._groups, self._scratch, self._endings = Ints(), Ints(), Ints()
        self.nodes.push4(0, 0, 0, 0)
        self.arcs.push(0)
        self.cells.push(0)
        for symbol in deletable:
            self.deletable.put(symbol, 1)

    def memory(self) -> int:
        """The bytes that the expanded nodes take."""
        return self.nodes.memory() + self.arcs.memory() + self.cells.memory() + self.children.memory()

    def add_keys(self, keys: list[str]) -> int:
        """Number some keys, as `Keys.add` does, and give the first number. A key's label is twice that."""
        return self._keys.add(keys)

    def add_run(self, first: int, rows: Sequence[int], continuation: int = 0) -> Run:
        """Some keys for a tree, which are counted from the key `first`.

        Unless they have one `continuation`, the source is asked for that of each.
        """
        start = self._continuations.size()
        self._keys.rows.truncate(start)
        self._keys.add_run(first, array("i", rows))
        self._continuations.extend(array("i", [continuation]).tobytes() * len(rows))
        return start, self._continuations.size(), first

    def empty_rows(self, run: Run) -> list[int]:
        start, end, first = run
        return self._keys.empty_rows(start, end, first)

    def root(self, runs: list[tuple[Run, tuple[int, ...]]], has_empty_keys: bool = True) -> int:
        """The root of one tree for some runs, each with the labels that come before its keys' own.

        A run with no keys, `(0, 0, continuation)`, stands for an ending that has only those labels.
        """
        node = self.nodes.size()
        self.nodes.push4(BRANCH if has_empty_keys else BRANCH_WITHOUT_ENDINGS, 0, 0, 0)
        for (start, end, first), before in runs:
            self._add_part(node, start, end, first, self.label_list(before))
        return node

    def external(self, is_shared: bool) -> int:
        node = self.nodes.size()
        self.nodes.push4(SHARED if is_shared else EXTERNAL, 0, 0, 0)
        return node

    def define(
        self, node: int, flags: int, children: Pairs, deletable: Pairs, links: Pairs, endings: Pairs
    ) -> None:
        """Give an external node its arcs. Endings with one continuation must stand together."""
        at = self.arcs.size()
        first_deletable = at + HEADER + 2 * len(children)
        first_link = first_deletable + 2 * len(deletable)
        first_ending = first_link + 2 * len(links)
        self.arcs.push3(flags, at + HEADER, first_deletable)
        self.arcs.push3(first_link, first_ending, first_ending + 2 * len(endings))
        for first, second in children + deletable + links + endings:
            self.arcs.push2(first, second)
        for symbol, child in children + deletable:
            self.children.put(node << SYMBOL_BITS | symbol, child)
        self.nodes.data[node + ARCS] = at

    def describe(self, node: int) -> tuple[Pairs, Pairs, Pairs, int]:
        """A node's children, those of them that may be deleted, its endings and its depth."""
        at = self.expanded(node)
        depth = self.nodes.data[node + DEPTH]
        return self._pairs(at + CHILDREN), self._pairs(at + DELETABLE), self._pairs(at + ENDINGS), depth

    def _pairs(self, bounds: int) -> Pairs:
        arcs = self.arcs.data
        return [(arcs[at], arcs[at + 1]) for at in range(arcs[bounds], arcs[bounds + 1], 2)]

    def label_list(self, labels: tuple[int, ...]) -> int:
        rest = 0
        for label in reversed(labels):
            rest = self.cons(label, rest)
        return rest

    def labels_in(self, cell: int) -> list[int]:
        labels = []
        while cell:
            labels.append(self.cells.data[cell])
            cell = self.cells.data[cell + 1]
        return labels

    def cons(self, label: int, rest: int) -> int:
        cell = self.cells.size()
        self.cells.push2(label, rest)
        return cell

    def concatenated(self, first: int, second: int) -> int:
        if not first or not second:
            return first or second
        head = self.cells.size()
        while first:
            following = self.cells.data[first + 1]
            self.cells.push2(self.cells.data[first], self.cells.size() + 2 if following else second)
            first = following
        return head

    def expanded(self, node: int) -> int:
        """Where a node's arcs are."""
        if not self.nodes.data[node + ARCS]:
            if self.nodes.data[node + KIND] >= EXTERNAL:
                self._expand_external(node)
            elif not self._expand_one_key(node):
                self._expand_branch(node)
        return self.nodes.data[node + ARCS]

    def open_child(self, node: int, symbol: int) -> int:
        child: int = self._source.child(node, symbol)
        self.children.put(node << SYMBOL_BITS | symbol, child)
        return child

    def _expand_external(self, node: int) -> int:
        self._source.expand(node)
        return 0

    def _continuation(self, at: int, first: int) -> int:
        """That of the key at a place in the runs."""
        return self._source.continuation(first, self._keys.rows.data[at])

    def _labels(self, at: int, first: int, before: int) -> int:
        """Some labels, and then that of the key at a place in the runs."""
        last = self.cons(2 * (first + self._keys.rows.data[at]), 0)
        return self.concatenated(before, last) if before else last

    def _add_part(self, node: int, start: int, end: int, first: int, before: int) -> int:
        """A branch's parts are a circular list in `cells`, and the node points to the last.

        A part is a run, the labels before its keys' own, and the next part.
        """
        cell, nodes = self.cells.size(), self.nodes.data
        last, nodes[node + PARTS] = nodes[node + PARTS], cell
        self.cells.push5(start, end, first, before, cell)
        if last:
            cells = self.cells.data
            cells[cell + 4], cells[last + 4] = cells[last + 4], cell
        return 0

    def _sole_part(self, node: int) -> int:
        """The part of a branch that has one key left, as most have, or else 0."""
        cells, part = self.cells.data, self.nodes.data[node + PARTS]
        return part if part and cells[part + 4] == part and cells[part + 1] == cells[part] + 1 else 0

    def copy_sole_key(self, node: int, symbols: Ints) -> int:
        """If a branch has one key left, replace `symbols` by the rest of it and a 0. If not, give 0."""
        part = self._sole_part(node)
        if part:
            cells = self.cells.data
            self._keys.copy_rest(cells[part], cells[part + 2], self.nodes.data[node + DEPTH], symbols)
        return part

    def descendant(self, node: int, further: int) -> int:
        """A new node, so many symbols further along a branch's sole key."""
        child = self.nodes.size()
        self.nodes.push4(BRANCH, self.nodes.data[node + DEPTH] + further, self.nodes.data[node + PARTS], 0)
        return child

    def _expand_one_key(self, node: int) -> int:
        """Give a branch its one child or ending. The result is 0 if that is not all that it needs."""
        part = self._sole_part(node)
        if not part:
            return 0
        cells, arcs = self.cells.data, self.arcs.size()
        at, first, before = cells[part], cells[part + 2], cells[part + 3]
        symbol = self._keys.symbol(at, first, self.nodes.data[node + DEPTH])
        start, end = arcs + HEADER, arcs + HEADER + 2
        if symbol and not self.deletable.get(symbol, 0):
            child = self.descendant(node, 1)
            self.children.put(node << SYMBOL_BITS | symbol, child)
            self.arcs.push4(INSERTS, start, end, end)
            self.arcs.push4(end, end, symbol, child)
        elif not symbol and self.nodes.data[node + KIND] == BRANCH:
            continuation = self._continuations.data[at] or self._continuation(at, first)
            self.arcs.push4(0, start, start, start)
            self.arcs.push4(start, end, continuation, self._labels(at, first, before))
        else:
            return 0
        self.nodes.data[node + ARCS] = arcs
        return 1

    def _expand_branch(self, node: int) -> int:
        # An expansion that was interrupted may have left children that are not whole. They are made again.
        first_new = new = self.nodes.size()
        self._scratch.clear()
        self._endings.clear()
        depth, may_end = self.nodes.data[node + DEPTH], self.nodes.data[node + KIND] == BRANCH
        last = part = self.nodes.data[node + PARTS]
        key = node << SYMBOL_BITS
        while part:
            cells = self.cells.data
            part = cells[part + 4]
            start, end, first, before = cells[part], cells[part + 1], cells[part + 2], cells[part + 3]
            part = 0 if part == last else part
            if not end:
                self._endings.push2(first, before)
                continue
            count = self._keys.group(start, end, first, depth, self._groups)
            groups = self._groups.data
            group = 0
            while group < count:
                symbol, end, group = groups[group], groups[group + 1], group + 2
                if not symbol:
                    if may_end:
                        self._add_endings(start, end, first, before)
                elif new > first_new and (child := self.children.get(key | symbol, 0)) >= first_new:
                    self._add_part(child, start, end, first, before)
                else:
                    cell = self.cells.size()
                    self.cells.push5(start, end, first, before, cell)
                    self.nodes.push4(BRANCH, depth + 1, cell, 0)
                    self.children.put(key | symbol, new)
                    self._scratch.push2(symbol, new)
                    new += NODE_SIZE
                start = end
        return self._finish_expansion(node)

    def _add_endings(self, start: int, end: int, first: int, before: int) -> int:
        for at in range(start, end):
            continuation = self._continuations.data[at] or self._continuation(at, first)
            self._endings.push2(continuation, self._labels(at, first, before))
        return 0

    def _finish_expansion(self, node: int) -> int:
        """Write the arcs that are in `_scratch` and `_endings`."""
        arcs, count = self.arcs.size(), self._scratch.size()
        at, deletable = arcs + HEADER, arcs + HEADER + count
        links = deletable
        self.arcs.push3(INSERTS if count else 0, at, deletable)
        self.arcs.push3(0, 0, 0)
        self.arcs.copy_from(self._scratch, 0)
        while at < deletable:
            if self.deletable.get(self.arcs.data[at], 0):
                self.arcs.push2(self.arcs.data[at], self.arcs.data[at + 1])
                links += 2
            at += 2
        endings, count = self._endings.data, self._endings.size()
        self.arcs.data[arcs + LINKS] = self.arcs.data[arcs + ENDINGS] = links
        self.arcs.data[arcs + END] = links + count
        for first in range(0, count, 2):
            continuation = endings[first]
            if continuation:
                for at in range(first, count, 2):
                    if endings[at] == continuation:
                        self.arcs.push2(continuation, endings[at + 1])
                        endings[at] = 0
        self.nodes.data[node + ARCS] = arcs
        return 0
