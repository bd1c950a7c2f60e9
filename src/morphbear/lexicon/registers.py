"""Registers: how the search remembers an entry that shows in several places of one word.

A reduplicated stem, a root whose radicals are spread through a template, and a lexd lexicon that a pattern
names twice are all long-distance dependencies. A finite-state network can only express them by repeating,
for every entry, all that lies between the places. A network with registers need not.

Think of the entries as the rows of a table. Each place in the word reads one *column*: the whole form, the
part that is copied, or one radical. The search does not commit to an entry at the first place. Its register
holds the `Candidates`, all the rows that agree with the word so far, and the next place reads a letter tree
of only those rows. Here the first radical is *k*, which leaves two possible last radicals:

>>> roots = ["ktb", "klm", "drs"]
>>> first, last = (lambda row: roots[row][0]), (lambda row: roots[row][2])
>>> with_k = CandidateSets().of(range(3)).tree(first).grown().children["k"].grown().ending
>>> sorted(with_k.tree(last).grown().children)
['b', 'm']
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Generic, NamedTuple, TypeVar

from morphbear.lexicon.entries import Entry, Section
from morphbear.lexicon.node import NO_ENDINGS, Node
from morphbear.orthography.primitives import Switches

T = TypeVar("T")

Column = Callable[[int], Sequence[str] | None]
"""Gives the symbols that a row has in one place of the word, or None if the row cannot stand there."""

Links = list[tuple[Node, Switches | None]]
"""Epsilon arcs: the target of each, and the rule features that come into force there."""


class NetworkContext(NamedTuple):
    """What a subnetwork needs to know about the `Network` that it is part of."""

    sections: Mapping[str, Sequence[Section]]
    follow: Mapping[str, Sequence[str]]
    """For each continuation, the names of the sections that may come next."""
    boundary: str
    deletable: Collection[str]
    """The symbols that may correspond to nothing on the surface."""
    by_gloss: bool
    find: Callable[[Section, Sequence[str]], Sequence[Entry]]
    """Looks up the entries of a section that have a given form."""
    by_lemma: bool = False


SubnetworkBuilder = Callable[[NetworkContext], Callable[[Sequence[str]], Links]]
"""Makes the part of a lexicon's network that is not a plain letter tree.

The network asks the result at each junction between morphemes. It passes the names of the sections that may
come next, and gets back the arcs into the subnetwork.
"""


class DirectContinuation(str):
    """A continuation that points straight at the next node, because that node depends on the registers.

    An ordinary continuation is a name, which the network looks up. These are compared by identity.
    """

    __slots__ = ("junction",)
    __hash__ = object.__hash__
    __eq__ = object.__eq__

    junction: Node


class CandidateSets(dict[tuple[int, ...], "Candidates"]):
    """Interns `Candidates`, so that paths with equal registers merge and cycles can be detected."""

    def __missing__(self, rows: tuple[int, ...]) -> "Candidates":
        return self.setdefault(rows, Candidates(rows, self))

    def of(self, rows: Iterable[int]) -> "Candidates":
        return self[tuple(rows)]


class Candidates:
    """The value of a register: the rows of a listing that still agree with the word."""

    __slots__ = ("_filtered", "_sets", "_trees", "rows")

    def __init__(self, rows: tuple[int, ...], sets: CandidateSets) -> None:
        self.rows = rows
        self._sets = sets
        self._trees: dict[Column, ColumnTree] = {}
        self._filtered: dict[Callable[[int], bool], Candidates] = {}

    def tree(self, column: Column) -> "ColumnTree":
        """The letter tree of what these rows have in one column."""
        if column not in self._trees:
            texts = zip(map(column, self.rows), self.rows, strict=True)
            keyed = [(text, row) for text, row in texts if text is not None]
            self._trees.setdefault(column, ColumnTree(keyed, 0, self._sets))
        return self._trees[column]

    def where(self, admits: Callable[[int], bool] | None) -> "Candidates":
        """The rows that pass a test, or all of them if there is no test."""
        if admits is None:
            return self
        if admits not in self._filtered:
            self._filtered[admits] = self._sets.of(filter(admits, self.rows))
        return self._filtered[admits]


class ColumnTree:
    """A node in the letter tree of a column: the rows whose texts begin with the same `depth` symbols.

    It does not know what comes after the column, so every place that reads the column can share it.
    """

    __slots__ = ("_is_grown", "_keyed", "_sets", "children", "depth", "ending")

    children: dict[str, "ColumnTree"]
    ending: Candidates
    """The rows whose texts end here."""

    def __init__(self, keyed: list[tuple[Sequence[str], int]], depth: int, sets: CandidateSets) -> None:
        self._keyed = keyed
        self._sets = sets
        self._is_grown = False
        self.depth = depth

    def grown(self) -> "ColumnTree":
        """This node, with its `children` and `ending` worked out."""
        if not self._is_grown:
            depth, ended = self.depth, []
            children: dict[str, ColumnTree] = {}
            for keyed in self._keyed:
                if len(keyed[0]) == depth:
                    ended.append(keyed[1])
                elif (symbol := keyed[0][depth]) in children:
                    children[symbol]._keyed.append(keyed)
                else:
                    children[symbol] = ColumnTree([keyed], depth + 1, self._sets)
            self.children, self.ending, self._is_grown = children, self._sets.of(ended), True
        return self


class RegisterNode(Node, Generic[T]):
    """A node of the lexicon's network that goes down several column trees at once.

    Each tree comes with a payload of type `T`, which says why it is being read. Where texts end, `finish` is
    given the candidates that end there with their payloads, and it sets the node's links and endings.
    """

    __slots__ = ("_finish", "_may_be_silent", "_trees", "depth")

    def __init__(
        self,
        trees: list[tuple[ColumnTree, T]] | Callable[[], list[tuple[ColumnTree, T]]],
        deletable: Collection[str],
        finish: Callable[[Node, list[tuple[Candidates, T]]], None],
        depth: int = 0,
    ) -> None:
        self.grown = False
        self._trees = trees
        self._may_be_silent = deletable
        self._finish = finish
        self.depth = depth

    def grow(self) -> None:
        if self.grown:
            return
        groups: dict[str, list[tuple[ColumnTree, T]]] = {}
        trees = self._trees() if callable(self._trees) else self._trees
        ended = []
        for tree, payload in trees:
            for symbol, child in tree.grown().children.items():
                groups.setdefault(symbol, []).append((child, payload))
            if tree.ending.rows:
                ended.append((tree.ending, payload))
        deletable, depth = self._may_be_silent, self.depth + 1
        children: dict[str, Node] = {}
        silent = []
        for symbol, subtrees in groups.items():
            children[symbol] = RegisterNode(subtrees, deletable, self._finish, depth)
            if symbol in deletable:
                silent.append(symbol)
        self.children, self.child, self.deletable = children, children.get, silent
        self.inserts = bool(groups)
        self.links, self.endings = (), NO_ENDINGS
        if ended:
            self._finish(self, ended)
        self.grown = True
