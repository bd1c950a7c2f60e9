# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""Searching a lexicon under spelling rules, so that only real morphemes are proposed.

`kernel.py` has the algorithm, on integers. This gives it the lexicon's and the rules' answers, and turns what
it finds into entries.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import proxy

from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.flags import NO_SETTINGS, Flag, Settings
from morphbear.lexicon.kernel import Kernel
from morphbear.lexicon.lattice import ORIGIN, Link, PathReader, linked
from morphbear.lexicon.letter_trees import Trees
from morphbear.lexicon.network import Network
from morphbear.lexicon.node import Node
from morphbear.lexicon.patterns import PatternBranch
from morphbear.lexicon.rule_table import RuleTable
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter, State
from morphbear.orthography.pairs import NULL, Alphabet, Pair
from morphbear.orthography.state_tables import ConstraintState, StateTable
from morphbear.relations.expressions import EDGE
from morphbear.relations.layout import AFTER_FLAG, AFTER_PAIR, END_OF_WORD, INSERTED, IS_FINAL

if TYPE_CHECKING:
    from morphbear.lexicon.edit_search import Acceptor, Edits, EditSearch

WORD_END = "\nend"
"""Stands for the surface symbol after the last."""


class Configuration(NamedTuple):
    """Where a search stands: in the lexicon, in the spelling rules, and with its flag diacritics."""

    node: Node
    state: State
    settings: Settings
    inserted: bool = False
    """After an insertion the next symbol must be this node's, or one path would be found twice."""


Frontier = dict[Configuration, list[Link]]
"""The configurations that the word so far can lead to, each with the morphemes that ended last on the way."""

_Arc = tuple[Configuration, Morphemes]


class _PartNumbers(dict[Any, int]):
    """A number for each part of a state of the rules. None, for failure, has 0.

    The saved states of a constraint get a block of numbers in their own order. Their steps can then go to the
    kernel as they were saved, and a state becomes an object only if the kernel has to ask about it.
    """

    def __init__(self) -> None:
        self[None] = 0
        self.owners: list[Any] = [None]
        """For each number its part, or the table in whose block it lies."""
        self.offsets: dict[StateTable, int] = {}
        """What is added to a state's number in its table."""

    def __missing__(self, part: Any) -> int:
        if not isinstance(part, ConstraintState) or not part.number:
            self.owners.append(part)
            return self.setdefault(part, len(self.owners) - 1)
        if part.table not in self.offsets:
            self.offsets[part.table] = len(self.owners) - 1
            self.owners += [part.table] * part.table.last_number
        return self.setdefault(part, self.offsets[part.table] + part.number)

    def part(self, number: int) -> Any:
        owner = self.owners[number]
        return owner.numbered(number - self.offsets[owner]) if type(owner) is StateTable else owner


class NumberedRules:
    """The spelling rules and the flag diacritics, as the kernel asks about them.

    The parts of a state are the settings of the flags, and then the state of each constraint.
    """

    def __init__(self, interpreter: Interpreter, trees: Trees, flags: dict[str, Flag]) -> None:
        self.interpreter = interpreter
        self._alphabet, self._trees, self._flags = interpreter.alphabet, trees, flags
        self._parts = _PartNumbers()
        self._representatives: dict[StateTable, int] = {}
        self._numbers: dict[tuple[State, Settings], int] = {}
        self._states: dict[int, tuple[State, Settings]] = {}
        self._deletions: dict[str, list[int]] = {}
        for lexical, pair in self._alphabet.lexicals(NULL):
            self._deletions.setdefault(lexical, []).append(pair)
        self.table = RuleTable(self)

    def number(self, state: State, settings: Settings, inserted: bool = False) -> int:
        if (number := self._numbers.get((state, settings))) is None:
            parts = list(map(self._parts.__getitem__, (settings, *state.parts())))
            number = self._numbers[state, settings] = self.table.state_of(parts)
        return number | inserted

    def state(self, number: int) -> tuple[State, Settings, bool]:
        if (known := self._states.get(number >> 1)) is None:
            settings, *parts = map(self._parts.part, self.table.parts_of(number))
            known = self._states[number >> 1] = self.interpreter.start.with_parts(tuple(parts)), settings
        return *known, bool(number & INSERTED)

    def answer(self, question: int, number: int, argument: int) -> int:
        numbers = self._parts
        part = numbers.part(number)
        if isinstance(part, frozenset):
            return self._after_flag(argument, part) if question == AFTER_FLAG else number
        if question == AFTER_PAIR:
            return numbers[part[argument]]
        if question == IS_FINAL:
            return number if part.accepts else 0
        if question == AFTER_FLAG:
            pair = self._alphabet.numbers.get(Pair(flag := self._trees.codes.symbol(argument), flag))
            return number if pair is None else numbers[part[pair]]
        return numbers[part.under(self._trees.rule_features.things[argument])]

    def introduce(self, number: int) -> None:
        owner = self._parts.owners[number]
        table = owner.table if isinstance(owner, ConstraintState) else owner
        if not isinstance(table, StateTable):
            self.table.add_part(number, 0)
            return
        if table not in self._representatives:
            self._representatives[table] = self.table.add_representatives(table.representatives)
        self.table.add_part(number, self._representatives[table])
        if owner is table:
            offset = self._parts.offsets[table]
            labels, targets = table.saved_steps(number - offset)
            self.table.add_steps(number, labels, targets, offset)

    def _after_flag(self, code: int, settings: Settings) -> int:
        """The rules do not see a flag unless their alphabet names it, and then it must be its own pair."""
        flag = self._trees.codes.symbol(code)
        if flag in self._alphabet and Pair(flag, flag) not in self._alphabet.numbers:
            return 0
        return self._parts[self._flags[flag].apply(settings)]

    def underlying(self, surface: int) -> list[int]:
        codes = self._trees.codes
        pairs = sorted(self._alphabet.lexicals(codes.symbol(surface)), key=lambda pair: not pair[0])
        return [number for lexical, pair in pairs for number in (codes.code(lexical) if lexical else 0, pair)]

    def deletions(self, lexical: int) -> list[int]:
        symbol = self._trees.codes.symbol(lexical) if lexical else NULL
        return [symbol in self._flags, *self._deletions.get(symbol, ())]


class _Spellings(dict[int, list[tuple[int, int]]]):
    """What a lexical symbol may be spelt as, other than nothing. A tolerated pair is left out."""

    def __init__(self, alphabet: Alphabet, network: Network) -> None:
        self._alphabet, self._flags, self._codes = alphabet, network.flags, network.trees.codes

    def __missing__(self, code: int) -> list[tuple[int, int]]:
        lexical = self._codes.symbol(code) if code else NULL
        pairs = [] if lexical in self._flags else self._alphabet.surfaces(lexical)
        spelt = [(s, pair) for s, pair in pairs if s and pair not in self._alphabet.tolerated]
        return self.setdefault(code, [(self._codes.code(surface), pair) for surface, pair in spelt])


class Search:
    """The search through one network. Threads take turns at it."""

    is_stepwise = True
    """Can it be given a word a symbol at a time?"""

    def __init__(self, network: Network, rules: NumberedRules) -> None:
        self.network = network
        self._trees = trees = network.trees
        self._rules = rules
        self.known_entries, self.entry = trees.labels.known, trees.labels.entry
        self.spellings = _Spellings(rules.interpreter.alphabet, network)
        self._edit_search: EditSearch | None = None
        self._loop_nodes: dict[object, int] = {}
        self._arcs: dict[tuple[Configuration, str], list[_Arc]] = {}
        self._epsilon_arcs: dict[Configuration, list[_Arc]] = {}
        self._first = Configuration(network.start, rules.interpreter.start, NO_SETTINGS)
        self._finished = self._first._replace(node=network.end)
        with trees.lock:
            start, end = trees.number(network.start), trees.number(network.end)
            state = rules.number(*self._first[1:])
            # With no reference cycle, the kernel's tables are freed without the collector going through them.
            self._kernel = Kernel(proxy(self), trees.trie, rules.table, start, end, state)
        self.start = self._kernel.start
        """The frontier before a word's first symbol."""

    def kilobytes(self) -> float:
        tables = self._kernel.memory() + (self._edit_search.memory() if self._edit_search else 0)
        return tables / 1000 + (len(self._arcs) + len(self._epsilon_arcs)) / 2

    def paths(self, symbols: Sequence[str], most: int, budget: Budget) -> list[Morphemes] | None:
        """Each sequence of morphemes that spells a word, or None if there are as many as `most`."""
        search, trees = self._kernel, self._trees
        with trees.lock:
            paths = search.paths(trees.codes.encoded(symbols), most, budget)
            if len(paths) == most:
                return None
            if search.met_mark:
                paths = PathReader(trees.codes.decoded).paths(paths, budget)
            return paths if len(paths) < 2 or len(set(paths)) == len(paths) else list(dict.fromkeys(paths))

    def lattice(self, symbols: Sequence[str], budget: Budget) -> list[Link]:
        """The last links of all the ways to read a word as morphemes."""
        with self._working(budget) as search:
            steps = search.steps(self._trees.codes.encoded(symbols))
            return PathReader(self._trees.codes.decoded).lattice(steps, budget) if steps else []

    def after(self, frontier: int, symbol: str, budget: Budget) -> int | None:
        """The frontier after one more symbol, if any. `WORD_END` gives one only if a word ends here."""
        with self._working(budget) as search:
            return search.following(frontier, self._code(symbol)) or None

    def may_begin(self, symbols: Sequence[str], budget: Budget) -> bool:
        frontier = self.start
        with self._working(budget) as search:
            for code in self._trees.codes.encoded(symbols):
                if not (frontier := search.following(frontier, ord(code))):
                    return False
        return True

    def listed_symbols(self, frontier: int, budget: Budget) -> list[str]:
        """The lexical symbols that the trees have next, which with no rules are those that may be read."""
        with self._trees.lock:
            numbers = self._kernel.configurations_in(frontier)
            reached = self.reachable({self._configuration(number, ""): [] for number in numbers}, budget)
        symbols = dict.fromkeys(symbol for configuration in reached for symbol in configuration.node.children)
        return [symbol for symbol in symbols if symbol != EDGE and symbol not in self.network.flags]

    def nearby(self, edits: "Edits", most: int, found: dict[str, int], budget: Budget) -> None:
        """Add to `found` what some edits make of a word at a cost of up to `most`, if it may be a word."""
        with self._working(budget) as kernel:
            self._search_by_edits(kernel).add_words(edits, most, found, budget)

    def _search_by_edits(self, acceptor: "Acceptor") -> "EditSearch":
        if self._edit_search is None or self._edit_search.acceptor is not acceptor:
            from morphbear.lexicon.edit_search import EditSearch

            self._edit_search = EditSearch(acceptor, self._trees.codes)
        return self._edit_search

    # The same arcs a symbol at a time, for the tools that relax a constraint or read several spellings at
    # once.

    def opening(self) -> Frontier:
        return {self._first: [ORIGIN]}

    def closing(self, frontier: Frontier, budget: Budget) -> list[Link]:
        return self.advance(frontier, WORD_END, {}, budget).get(self._finished, [])

    def advance(self, frontier: Frontier, symbol: str, following: Frontier, budget: Budget) -> Frontier:
        """Add to `following` all that one more surface symbol leads to."""
        for source, links in frontier.items():
            arcs = self._arcs.get((source, symbol))
            for target, entries in self._new_arcs(source, symbol, budget) if arcs is None else arcs:
                following[target] = linked(following.get(target), links, entries, budget)
        budget.spend(len(following))
        return following

    def at(self, node: Node, state: State, settings: Settings, inserted: bool = False) -> Configuration:
        node.grow()
        return Configuration(node, state, settings, inserted)

    def reachable(self, frontier: Frontier, budget: Budget) -> dict[Configuration, list[Link]]:
        """The column with every configuration that epsilon steps lead to from it, loops aside."""
        steps: dict[Configuration, list[_Arc]] = {}
        finished: list[Configuration] = []

        def visit(source: Configuration) -> None:
            known = self._epsilon_arcs.get(source)
            steps[source] = self._new_epsilon_arcs(source) if known is None else known
            for target, _ in steps[source]:
                if target not in steps and budget.left > 0:
                    budget.left -= 1
                    visit(target)
            finished.append(source)

        for source in frontier:
            if source not in steps:
                visit(source)
        found = dict(frontier)
        for source in reversed(finished):
            for target, entries in steps.pop(source):
                if target in steps:
                    links = found[source]
                    for entry in entries:
                        links = [(entry, links)]
                    found[target] = found.get(target, []) + links
        return {Configuration(*source): links for source, links in found.items()}

    def _new_arcs(self, source: Configuration, symbol: str, budget: Budget) -> list[_Arc]:
        node, arcs = source[0], []
        with self._trees.lock:
            search, matched = self._kernel, node.text if isinstance(node, PatternBranch) else ""
            search.work_left = budget.left
            try:
                found = search.arcs(
                    self._trees.number(node), self._rules.number(*source[1:]), self._code(symbol)
                )
            finally:
                budget.spend(budget.left - search.work_left)
            reader = PathReader(self._trees.codes.decoded)
            for target, labels in found:
                entries, rest = reader.read(search.items_of(labels), matched)
                arcs.append((self._configuration(target, rest), entries))
        if not matched:
            self._arcs[source, symbol] = arcs
        return arcs

    def _new_epsilon_arcs(self, source: Configuration) -> list[_Arc]:
        (node, state, settings, inserted), trees = source, self._trees
        node.grow()
        matched = node.text if isinstance(node, PatternBranch) else None
        arcs: list[_Arc] = []
        with trees.lock:
            for target, number, code in self._kernel.epsilon_steps(
                trees.number(node), self._rules.number(*source[1:])
            ):
                rest = "" if matched is None else matched + trees.codes.symbol(code) * bool(code)
                arcs.append((Configuration(trees.node(target, rest), *self._rules.state(number)), ()))
        for continuation, ending in () if inserted else node.endings.items():
            junction = Configuration(self.network.after(continuation), state, settings)
            arcs += [(junction, entries) for entries in ending]
        if not matched:
            self._epsilon_arcs[source] = arcs
        return arcs

    @contextmanager
    def _working(self, budget: Budget) -> Iterator[Kernel]:
        search = self._kernel
        with self._trees.lock:
            allowed = search.work_left = budget.left
            try:
                yield search
            finally:
                budget.spend(allowed - search.work_left)

    def _code(self, symbol: str) -> int:
        return END_OF_WORD if symbol == WORD_END else self._trees.codes.code(symbol)

    def _configuration(self, configuration: int, matched: str) -> Configuration:
        node, state = self._kernel.node_and_state(configuration)
        return Configuration(self._trees.node(node, matched), *self._rules.state(state))

    # What the kernel asks.

    def junction(self, continuation: int) -> int:
        return self._trees.number(self.network.after(self._trees.continuations.things[continuation]))

    def is_visible(self, labels: int) -> bool:
        return any(entry.gloss or entry.lexical for entry in self._trees.entries(labels))

    def loop_node(self, node: int) -> int:
        shape = self._trees.node(node).shape
        return node if shape is None else self._loop_nodes.setdefault(shape, node)
