# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""The letter trees of a lexicon, and the numbers by which the search knows its symbols, nodes and entries.

The trees themselves are a `Trie` of integers. `Trees` translates between that and the lexicon, and a `Branch`
shows one node of it to the tools that look at nodes in Python.
"""

from bisect import bisect_right
from collections.abc import Hashable, Iterable, Sequence
from threading import RLock
from typing import Generic, TypeVar

from morphbear.lexicon.entries import END, Entry, JoinedForms, Listing, Morphemes, Section
from morphbear.lexicon.node import NO_ENDINGS, AfterBoundary, Node
from morphbear.lexicon.patterns import PatternBranch
from morphbear.orthography.primitives import Switches
from morphbear.relations.layout import ECHOES, INSERTS, OPEN
from morphbear.relations.terms import Terms
from morphbear.relations.trie import Run, Trie

T = TypeVar("T", bound=Hashable)

Member = tuple[tuple[int, ...], Section | None]
"""For a union: the labels of the empty entries that lead to a section, and the section, or None for the end
of the word."""

_FIRST_LONG_CODE = 0x40000


class Numbering(dict[T, int], Generic[T]):
    """Gives each thing the next number when it is first looked up. `things[n]` is the one numbered `n`."""

    def __init__(self, reserved: int = 1) -> None:
        self.things: list[T] = [None] * reserved  # type: ignore[list-item]

    def __missing__(self, thing: T) -> int:
        number = self[thing] = len(self.things)
        self.things.append(thing)
        return number


class SymbolCodes:
    """A character for each symbol. A multicharacter symbol gets an unassigned code point."""

    def __init__(self) -> None:
        self._long: dict[int, str] = {}
        self._characters: dict[str, str] = {}

    def character(self, symbol: str) -> str:
        return self._characters.get(symbol) or self._new_character(str(symbol))

    def _new_character(self, symbol: str) -> str:
        # Code 0 ends a key or a word.
        if len(symbol) == 1 and symbol != "\0":
            return self._characters.setdefault(symbol, symbol)
        code = _FIRST_LONG_CODE + len(self._long)
        self._long[code] = symbol
        return self._characters.setdefault(symbol, chr(code))

    def code(self, symbol: str) -> int:
        return ord(self.character(symbol))

    def symbol(self, code: int) -> str:
        return self._long.get(code) or chr(code)

    def encoded(self, symbols: Sequence[str]) -> str:
        if isinstance(symbols, str) and "\0" not in symbols:
            return symbols
        return "".join([self.character(symbol) for symbol in symbols])

    def as_keys(self, forms: Sequence[Sequence[str]]) -> list[str]:
        """Some forms as `Trie.add_keys` takes them."""
        if isinstance(forms, JoinedForms):
            pieces, done = list[str](), 0
            for start, end in forms.split.long_spans(forms.text):
                pieces += forms.text[done:start], self.character(forms.text[start:end])
                done = end
            return ["".join([*pieces, forms.text[done:]])]
        return [form if type(form) is str else self.encoded(list(form)) for form in forms]

    def decoded(self, text: str) -> str:
        return text if text.isascii() else text.translate(self._long)


class Labels:
    """The entry of each label. An even one is twice a key's number, and other entries have odd ones."""

    def __init__(self) -> None:
        self.known: dict[int, Entry] = {}
        """Compiled entries are hidden from the cycle collector, and so is a plain dictionary of them."""
        self._firsts: list[int] = []
        self.listings: dict[int, Listing] = {}
        """Each by the number of its first key."""
        self._others: dict[Entry, int] = {}

    def add_listing(self, listing: Listing, first_key: int) -> None:
        self._firsts.append(first_key)
        self.listings[first_key] = listing

    def of(self, entry: Entry) -> int:
        if (label := self._others.get(entry)) is None:
            label = self._others[entry] = 2 * len(self._others) + 3
            self.known[label] = entry
        return label

    def entry(self, label: int) -> Entry:
        if (entry := self.known.get(label)) is None:
            first = self._firsts[bisect_right(self._firsts, label >> 1) - 1]
            entry = self.known[label] = self.listings[first][(label >> 1) - first]
        return entry


class Trees:
    """The trees over the forms, the glosses or the lemmas of a lexicon. Hold `lock` to use the numbers."""

    def __init__(self, deletable: Iterable[str], keys: str = "forms") -> None:
        """`deletable` are the symbols that may spell nothing. `keys` names an attribute of a `Listing`."""
        self.deletable = frozenset(deletable)
        self.by_gloss = keys == "glosses"
        self.by_lemma = keys == "lemma_forms"
        self._keys = keys
        self.lock = RLock()
        self.codes = SymbolCodes()
        self.labels = Labels()
        self.continuations = Numbering[str]()
        self.rule_features = Numbering[Switches]()
        self.trie = Trie(self, map(self.codes.code, sorted(self.deletable)))
        self._unknown_children = [(self.codes.code(symbol), -1) for symbol in sorted(self.deletable)]
        self._first_keys: dict[Listing, int] = {}
        self._runs: dict[Section, Run] = {}
        self._empty_entries: dict[Section, list[tuple[int, str]]] = {}
        self._terms = Terms()
        self._roots: dict[tuple[Section, ...], Node] = {}
        self._unions: dict[tuple[Member, ...], Node] = {}
        """An edit to the rules makes a new network, which finds its merged trees here."""
        self._numbers: dict[Hashable, int] = {}
        self._nodes: dict[int, Node] = {}

    def kilobytes(self) -> float:
        """A node that Python describes brings its registers and their trees with it."""
        return self.trie.memory() / 1000 + len(self._nodes) * 1.2 + len(self.labels.known) / 2

    def __getitem__(self, sections: tuple[Section, ...]) -> Node:
        """The root of one tree for some sections, which are all patterns or all lists."""
        with self.lock:
            if sections not in self._roots:
                self._roots[sections] = self._root(sections)
            return self._roots[sections]

    def _root(self, sections: tuple[Section, ...]) -> Node:
        if patterns := [(s.listing[s.rows[0]], s.pattern) for s in sections if s.pattern is not None]:
            return PatternBranch.root(patterns, self._terms)
        return self.node(self.trie.root([(self._run(section), ()) for section in sections]))

    def union(self, members: tuple[Member, ...]) -> Node:
        """One tree for the entries that are not empty, so that the rules take each step once for them all."""
        with self.lock:
            if (root := self._unions.get(members)) is None:
                end = (0, 0, self.continuations[END])
                runs = [(self._run(section) if section else end, before) for before, section in members]
                root = self._unions[members] = self.node(self.trie.root(runs, has_empty_keys=False))
            return root

    def _run(self, section: Section) -> Run:
        return self._runs.get(section) or self._new_run(section)

    def _new_run(self, section: Section) -> Run:
        listing = section.listing
        if listing not in self._first_keys:
            self._first_keys[listing] = self.trie.add_keys(self.codes.as_keys(getattr(listing, self._keys)))
            self.labels.add_listing(listing, self._first_keys[listing])
        continuation = 0 if section.continuation is None else self.continuations[section.continuation]
        run = self._runs[section] = self.trie.add_run(self._first_keys[listing], section.rows, continuation)
        return run

    def empty_entries(self, section: Section) -> list[tuple[int, str]]:
        """The label and continuation of each entry with no symbols, in the order that `find` has."""
        if (found := self._empty_entries.get(section)) is None:
            run = self._run(section)
            groups: dict[str, list[tuple[int, str]]] = {}
            for row in self.trie.empty_rows(run):
                continuation = section.listing.continuation(row)
                groups.setdefault(continuation, []).append((2 * (run[2] + row), continuation))
            found = self._empty_entries[section] = [entry for group in groups.values() for entry in group]
        return found

    def find(self, section: Section, symbols: Sequence[str]) -> Sequence[Entry]:
        """The entries of a section that have just this form."""
        node = self[section,]
        for symbol in symbols:
            node.grow()
            child = node.child(symbol)
            if child is None:
                return ()
            node = child
        node.grow()
        return node.entries

    def number(self, node: Node) -> int:
        if type(node) is Branch:
            return node.number
        # The letters that a pattern has matched are carried by labels, so it has only a few nodes.
        key = (node.shape, bool(node.text)) if type(node) is PatternBranch else node
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = self.trie.external(type(node) is AfterBoundary)
            self._nodes[number] = node
        return number

    def node(self, number: int, matched: str = "") -> Node:
        """`matched` is what a pattern has matched so far, if the node is in one."""
        node = self._nodes.get(number) or self._nodes.setdefault(number, Branch(self, number))
        return PatternBranch(node.shape, matched) if matched and isinstance(node, PatternBranch) else node

    def entries(self, labels: int) -> Morphemes:
        return tuple(map(self.labels.entry, self.trie.labels_in(labels)))

    def _label_list(self, morphemes: Morphemes) -> int:
        return self.trie.label_list(tuple([self.labels.of(entry) for entry in morphemes]))

    # What the trie asks.

    def continuation(self, first: int, row: int) -> int:
        return self.continuations[self.labels.listings[first].continuation(row)]

    def expand(self, number: int) -> None:
        node, codes = self._nodes[number], self.codes
        if isinstance(node, PatternBranch):
            self._expand_pattern(number, node)
            return
        node.grow()
        children, deletable, links, endings = [], [], [], []
        for symbol in node.deletable:
            if following := self.child(number, code := codes.code(symbol)):
                deletable.append((code, following))
        # Of several children most are never reached, so each gets its number when it is.
        is_alone = len(node.children) == 1
        for symbol, child in node.children.items():
            children.append((codes.code(symbol), self.number(child) if is_alone else -1))
        for to, features in node.links:
            links.append((self.number(to), 0 if features is None else self.rule_features[features]))
        for name, ending in node.endings.items():
            endings += [(self.continuations[name], self._label_list(ended)) for ended in ending]
        flags = INSERTS * node.inserts | OPEN * (node.shape is not None)
        self.trie.define(number, flags, children, deletable, links, endings)

    def _expand_pattern(self, number: int, node: PatternBranch) -> None:
        """The rules seldom allow a deletion, so a pattern is not asked for those children until they do."""
        endings = [
            (self.continuations[name], self._label_list((entry,)))
            for name, entries in (node.shape.matched.items() if node.text else ())
            for entry in entries
        ]
        self.trie.define(number, INSERTS | OPEN | ECHOES, [], self._unknown_children, [], endings)

    def child(self, number: int, symbol: int) -> int:
        node, text = self._nodes[number], self.codes.symbol(symbol)
        if isinstance(node, PatternBranch) and (known := self._numbers.get((node.shape.after(text), True))):
            return known
        child = node.child(text)
        return 0 if child is None else self.number(child)


class Branch(Node):
    """A node of the trie: the keys that begin with the same `depth` symbols."""

    __slots__ = ("_trees", "depth", "number")

    def __init__(self, trees: Trees, number: int) -> None:
        self.grown = False
        self._trees = trees
        self.number = number

    def grow(self) -> None:
        if self.grown:
            return
        trees, endings = self._trees, dict[str, list[Morphemes]]()
        with trees.lock:
            children, deletable, ended, self.depth = trees.trie.describe(self.number)
            self.children = {trees.codes.symbol(code): trees.node(child) for code, child in children}
            for continuation, labels in ended:
                endings.setdefault(trees.continuations.things[continuation], []).append(trees.entries(labels))
        self.child = self.children.get
        self.deletable = [trees.codes.symbol(code) for code, _ in deletable]
        self.endings = endings or NO_ENDINGS
        self.links = ()
        self.inserts = bool(children)
        self.grown = True
