"""A node of the lexicon, as Python sees it.

The lexicon is an automaton over lexical symbols whose nodes are expanded on demand. A notation that needs
more than lists of forms, such as patterns or reduplication, describes its part by subclasses of `Node`.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.orthography.primitives import Switches

NO_CHILDREN: Mapping[str, "Node"] = {}
NO_ENDINGS: Mapping[str, Iterable[Morphemes]] = {}


class Node:
    """This plain kind joins the letter trees to each other."""

    __slots__ = ("child", "children", "deletable", "endings", "grown", "inserts", "links")

    shape: Hashable = None
    """Only a node whose children cannot be listed has one. Nodes of one shape accept the same strings."""

    def __init__(
        self,
        children: "Mapping[str, Node]" = NO_CHILDREN,
        links: "Sequence[tuple[Node, Switches | None]]" = (),
        inserts: bool = False,
    ) -> None:
        self.grown = True
        """Until `grow` has made this true, the node has no other attribute."""
        self.children = children
        self.child: Callable[[str], Node | None] = children.get
        self.deletable: Sequence[str] = tuple(children)
        """The symbols of those children that may spell nothing, and perhaps of some that may not."""
        self.links = links
        """The nodes that follow with no symbol read, each with any rule features that start there."""
        self.endings = NO_ENDINGS
        """For each continuation, the sequences of entries that end here and go on to it."""
        self.inserts = inserts
        """May an inserted surface symbol stand here?"""

    def grow(self) -> None:
        """Make the children and endings ready."""

    @property
    def entries(self) -> list[Entry]:
        """The entries that end here."""
        return [morphemes[-1] for ending in self.endings.values() for morphemes in ending]


class AfterBoundary(Node):
    """Links a morpheme boundary to the trees that may follow it.

    The words that come here leave the rules in only a few states, so the search keeps this node's arcs.
    """

    __slots__ = ()
