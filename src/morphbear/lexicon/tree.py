"""Letter trees, grown only where a word walks."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass

from morphbear.lexicon.entries import Entry, Section
from morphbear.orthography.primitives import Switches
from morphbear.regular.expressions import Expression, Leaf
from morphbear.regular.terms import Term, Terms

ITS_FORM = "\nits form"
"""As the gloss of a pattern, stands for whatever form matched."""

_GUESSED_LETTER = 1.5
"""The weight of each letter of a guessed stem, so that a guess which the grammar explains more of wins."""


class Node:
    """A place in the lexicon. This plain kind joins the trees to each other."""

    __slots__ = ("children", "entries", "inserts", "links")

    def __init__(
        self,
        children: "dict[str, Node] | None" = None,
        links: "Sequence[tuple[Node, Switches | None]]" = (),
        inserts: bool = False,
    ) -> None:
        self.children = children or {}
        self.links = links
        """The nodes that follow with no symbol read, each with any rule features that start there."""
        self.entries: Sequence[Entry] = ()
        """The entries that end here."""
        self.inserts = inserts
        """May an inserted surface symbol stand here?"""

    def grow(self) -> None:
        """Make the children and entries ready."""

    def child(self, symbol: str) -> "Node | None":
        return self.children.get(symbol)

    def among(self, symbols: Collection[str]) -> Iterable[str]:
        """Those of `symbols` that lead on from here."""
        return [symbol for symbol in self.children if symbol in symbols]

    @property
    def shape(self) -> Hashable:
        """Equal for two nodes if going from one to the other is going round a loop."""
        return self


class Branch(Node):
    """The rows of a listing whose keys begin with the same `depth` symbols."""

    __slots__ = ("_depth", "_keys", "_rows", "_section")

    def __init__(
        self, section: Section, keys: Sequence[Sequence[str]], rows: list[int], depth: int = 0
    ) -> None:
        self._section = section
        self._keys = keys
        self._rows: list[int] | None = rows
        self._depth = depth

    def grow(self) -> None:
        section, rows, keys, depth = self._section, self._rows, self._keys, self._depth
        if rows is None:
            return
        groups: dict[str, list[int]] = {}
        entries = []
        for row in rows:
            key = keys[row]
            if len(key) == depth:
                entries.append(section.listing[row])
                entries[-1].section = section.name
            elif key[depth] in groups:
                groups[key[depth]].append(row)
            else:
                groups[key[depth]] = [row]
        self.children = {symbol: Branch(section, keys, rows, depth + 1) for symbol, rows in groups.items()}
        self.entries = entries
        self.links = ()
        self.inserts = bool(groups)
        self._rows = None


@dataclass(frozen=True, slots=True)
class Symbols(Leaf):
    """A class of lexical symbols: the leaf of a pattern."""

    members: frozenset[str]


class AllBut(frozenset[str]):
    """Every symbol but the ones that it is made from."""

    def __contains__(self, symbol: object) -> bool:
        return not super().__contains__(symbol)


class PatternBranch(Node):
    """The endless tree of the forms that match a pattern. It keeps no children, so it holds no memory."""

    __slots__ = ("_entry", "_term", "_terms", "_text")

    def __init__(self, entry: Entry, terms: Terms, term: Term, text: str) -> None:
        super().__init__(inserts=True)
        self._entry = entry
        self._terms = terms
        self._term = term
        self._text = text
        if term.nullable and text:
            weight = entry.weight + _GUESSED_LETTER * len(text) * entry.guessed
            gloss = text if entry.gloss == ITS_FORM else entry.gloss
            self.entries = [entry.as_form(text, gloss, weight)]

    @classmethod
    def root(cls, entry: Entry, pattern: Expression) -> "PatternBranch":
        terms = Terms()
        return cls(entry, terms, terms.of(pattern, lambda leaf: leaf.members), "")

    def child(self, symbol: str) -> Node | None:
        rest = self._terms.derive(self._term, symbol)
        if rest is self._terms.nothing:
            return None
        return PatternBranch(self._entry, self._terms, rest, self._text + symbol)

    def among(self, symbols: Collection[str]) -> Iterable[str]:
        return [s for s in symbols if self._terms.derive(self._term, s) is not self._terms.nothing]

    @property
    def shape(self) -> Hashable:
        return self._term
