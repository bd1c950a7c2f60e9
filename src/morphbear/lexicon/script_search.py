"""The search under a script, where the lexicon leads.

A script's rules cannot list beforehand the pairs that may spell a surface symbol. So the letter trees first
guide the rules to the few lexical strings that could spell the word, and then those are cut into morphemes.
"""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.flags import NO_SETTINGS
from morphbear.lexicon.lattice import ORIGIN, Link, linked
from morphbear.lexicon.letter_trees import Numbering, SymbolCodes
from morphbear.lexicon.network import Network
from morphbear.lexicon.node import Node
from morphbear.lexicon.patterns import PatternBranch
from morphbear.lexicon.search import NumberedRules, Search
from morphbear.limits import Budget
from morphbear.orthography.primitives import switching
from morphbear.orthography.scripted import Scripted, ScriptedRules
from morphbear.relations.expressions import EDGE, OTHER
from morphbear.relations.guides import Reversible
from morphbear.relations.lattices import LatticeState, applied, strings
from morphbear.relations.layout import END_OF_WORD
from morphbear.relations.transducer import (
    ANY_SYMBOL,
    END,
    EPSILON,
    FINAL,
    TO_FINAL,
    UNKNOWN,
    Arc,
    Resources,
    State,
    Transducer,
    closure,
    input_symbols_of,
)

if TYPE_CHECKING:
    from morphbear.lexicon.edit_search import Edits

_WRITTEN = attrgetter("line", "lexical", "gloss")


class ScriptSearch(Search):
    """It finds whole words, and cannot be stepped a symbol at a time."""

    is_stepwise = False

    def __init__(self, network: Network, rules: NumberedRules) -> None:
        super().__init__(network, rules)
        assert isinstance(rules.interpreter.rules, ScriptedRules)
        self._script = script = rules.interpreter.rules.script
        self._segmenter = Segmenter(network, script)
        self._guides = _Guides(self._segmenter)
        self._surface: _Surface | None = None
        self.guide = (
            None
            if script.has_lexicon
            else Reversible(self._guides.of([network.start]), script.backward_guide)
        )

    def kilobytes(self) -> float:
        surface = self._surface.size if self._surface else 0
        return len(self._guides) / 2 + self._segmenter.resources.memory.size + surface

    def paths(self, symbols: Sequence[str], most: int, budget: Budget) -> list[Morphemes] | None:
        found = self._paths(symbols, budget)
        return found if len(found) < most else None

    def lattice(self, symbols: Sequence[str], budget: Budget) -> list[Link]:
        return [
            link for path in self._paths(symbols, budget) for link in linked(None, [ORIGIN], path, budget)
        ]

    def _paths(self, symbols: Sequence[str], budget: Budget) -> list[Morphemes]:
        script = self._script
        return self.sequences(script.relation.up(script.split("".join(symbols)), budget, self.guide), budget)

    def may_begin(self, symbols: Sequence[str], budget: Budget) -> bool:
        return self.reach(symbols, budget) == len("".join(symbols))

    def reach(self, symbols: Sequence[str], budget: Budget) -> int:
        """How many characters of a text, at the most, a word that it begins with can have."""
        split = self._script.split("".join(symbols))
        return len("".join(split[: self._script.relation.reach(split, budget, self.guide)]))

    def nearby(self, edits: "Edits", most: int, found: dict[str, int], budget: Budget) -> None:
        relation = self._script.relation
        with relation.working(budget) as transducers, self._trees.lock:
            if self._surface is None or self._surface.resources is not transducers:
                start = relation.lower_start(transducers, self.guide)
                self._surface = _Surface(start, transducers, self._trees.codes)
            self._search_by_edits(self._surface).add_words(edits, most, found, budget)

    def sequences(self, lexical: LatticeState, budget: Budget) -> list[Morphemes]:
        """The sequences of morphemes that make any string of a lattice.

        They are sorted, since a lattice's order depends on which way through the rules was last quicker.
        """
        if self._script.has_lexicon:
            return [(whole_entry(self._script, upper),) for upper in sorted(strings(lexical, budget))]
        self._segmenter.resources.budget = budget
        found = strings(applied(lexical, self._segmenter.first, budget), budget) if lexical else ()
        return sorted(found, key=lambda morphemes: list(map(_WRITTEN, morphemes)))


class _Surface:
    """The side that a script's transducer reads, determinised on demand, with its subsets numbered."""

    def __init__(self, start: State, resources: Resources, codes: SymbolCodes) -> None:
        self.resources, self._codes = resources, codes
        self._subsets = Numbering[frozenset[State]]()
        self._subsets[frozenset()] = 0
        self._steps: dict[tuple[int, int], int] = {}
        self.start = self._subsets[closure([start], resources.budget)]
        self.size = 0.0
        """In kilobytes."""

    def following(self, subset: int, code: int) -> int:
        if (known := self._steps.get((subset, code))) is None:
            symbol, states = END if code == END_OF_WORD else self._codes.symbol(code), self._subsets.things
            self.resources.budget.spend(len(states[subset]) // 8)
            targets = closure(
                [to for state in states[subset] for _, to in state[symbol]], self.resources.budget
            )
            known = self._steps[subset, code] = FINAL in targets if symbol == END else self._subsets[targets]
            self.size += 0.2 + len(targets) / 16
        return known

    def next_symbols(self, subset: int) -> Collection[int] | None:
        symbols = input_symbols_of(self._subsets.things[subset])
        return None if symbols is None else [self._codes.code(s) for s in symbols if "\n" not in s]


def guide_of(network: Network, named: frozenset[str], shows_flags: bool = False) -> "_Guide":
    """For the strings that a network has. Its patterns are tried with the `named` symbols and one other."""
    segmenter = Segmenter(network)
    segmenter.hidden = {} if shows_flags else segmenter.hidden
    segmenter.named = named
    return _Guides(segmenter).of([network.start])


def whole_entry(script: Scripted, upper: Sequence[str]) -> Entry:
    """Where a script's lexicon is somewhere inside it, a word is one morpheme: the upper string."""
    text = script.text(upper)
    return Entry(text, script.relation.visible(upper), "", script.source, 1, text)


class Segmenter(Transducer):
    """Reads a lexical string and writes its entries. A key is a node and the settings of the flags."""

    has_lookahead = True

    def __init__(self, network: Network, script: Scripted | None = None) -> None:
        super().__init__(Resources())
        self.network = network
        self.named = script.relation.symbols if script else frozenset()
        self.shows_switches = bool(script and script.switches)
        self.hidden = {} if script and script.sees else network.flags
        """The flags that are obeyed here."""
        self.first = self.at((network.start, NO_SETTINGS, None))

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        node, settings, switches = state.key
        if switches is not None:
            return [((), self.at((node, settings, None)))] if symbol == switches else ()
        node.grow()
        if symbol == END:
            return TO_FINAL if node is self.network.end else ()
        if symbol != EPSILON:
            unnamed = [s for s in node.children if s not in self.named] if symbol == UNKNOWN else []
            children = (node.child(s) for s in (symbol, *unnamed) if s not in self.hidden and s != EDGE)
            return [((), self.at((child, settings, None))) for child in children if child is not None]
        arcs: list[Any] = [((), self.at((to, settings, mark))) for to, mark in self.links(node)]
        for lexical, child in node.children.items():
            if lexical == EDGE:
                arcs.append(((), self.at((child, settings, None))))
            elif lexical in self.hidden and (changed := self.hidden[lexical].apply(settings)) is not None:
                arcs.append(((), self.at((child, changed, None))))
        for continuation, sequences in node.endings.items():
            junction = self.at((self.network.after(continuation), settings, None))
            arcs += [(morphemes, junction) for morphemes in sequences]
        return arcs

    def links(self, node: Node) -> Iterator[tuple[Node, str | None]]:
        """Each with the symbol that stands for any rule features that start there."""
        for target, switches in node.links:
            yield target, switching(switches) if self.shows_switches and switches is not None else None

    def input_symbols(self, state: State) -> Collection[str] | None:
        node, _, switches = state.key
        node.grow()
        if switches is not None:
            return (switches,)
        return None if node.shape is not None else node.children.keys() - self.hidden.keys() - {EDGE}

    def input_bits(self, state: State) -> int:
        if (symbols := self.input_symbols(state)) is None:
            return ANY_SYMBOL
        bits = self.resources.bits
        found = bits[UNKNOWN] | (bits[END] if state.key[0] is self.network.end else 0)
        for symbol in symbols:
            found |= bits[symbol]
        return found


class _Guides(dict[Hashable, "_Guide"]):
    def __init__(self, segmenter: Segmenter) -> None:
        self.segmenter = segmenter

    def of(self, nodes: list[Node]) -> "_Guide":
        key = _likeness(nodes[0]) if len(nodes) == 1 else frozenset(map(_likeness, nodes))
        return self.get(key) or self.setdefault(key, _Guide(self, nodes))


def _likeness(node: Node) -> Hashable:
    return (node.shape, tuple(node.endings)) if isinstance(node, PatternBranch) else node


class _Guide:
    """The nodes that one lexical string leads to, whatever the flags on the way."""

    __slots__ = ("_arcs", "_guides", "_nodes")

    def __init__(self, guides: _Guides, nodes: list[Node]) -> None:
        self._guides = guides
        self._nodes = nodes
        self._arcs: dict[str, _Guide] | None = None

    def arcs(self) -> "dict[str, _Guide]":
        if self._arcs is None:
            self._arcs = {symbol: self._guides.of(nodes) for symbol, nodes in self._following().items()}
        return self._arcs

    def _following(self) -> dict[str, list[Node]]:
        segmenter = self._guides.segmenter
        network, hidden = segmenter.network, segmenter.hidden
        only = self._nodes[0]
        only.grow()
        is_plain = (
            not (only.endings or only.links or hidden) and only.shape is None and only is not network.end
        )
        if is_plain and len(self._nodes) == 1 and EDGE not in only.children:
            return {symbol: [child] for symbol, child in only.children.items()}
        following: dict[str, list[Node]] = {}
        nodes, seen = list(self._nodes), set(self._nodes)
        for node in nodes:
            node.grow()
            by_epsilon = [network.after(continuation) for continuation in node.endings]
            for target, mark in segmenter.links(node) if node.links else ():
                (by_epsilon if mark is None else following.setdefault(mark, [])).append(target)
            for symbol, child in node.children.items():
                (
                    by_epsilon if symbol in hidden or symbol == EDGE else following.setdefault(symbol, [])
                ).append(child)
            for symbol in (*sorted(segmenter.named), OTHER) if node.shape is not None else ():
                if symbol not in hidden and (matched := node.child(symbol)) is not None:
                    following.setdefault(symbol, []).append(matched)
            if node is network.end:
                following[END] = [node]
            for target in by_epsilon:
                if target not in seen:
                    seen.add(target)
                    nodes.append(target)
        return following
