"""Walking the letter trees under the spelling rules, so that only real morphemes are proposed.

A *position* is a node of the lexicon, a state of the rules and the settings of the flags. A *move* goes
from one position to another by any number of silent steps and then one surface symbol. Moves are
remembered as they are found, and go with the interpreter whose states they name.
"""

from collections.abc import Hashable, Iterable, Sequence

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.flags import NO_SETTINGS, Settings
from morphbear.lexicon.lattice import LOOP, ORIGIN, Link
from morphbear.lexicon.network import Network
from morphbear.lexicon.tree import Node
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter, State
from morphbear.orthography.pairs import NULL, Pair

_WORD_END = "\nend"

Move = tuple["Position", Morphemes]
"""Where a move leads, and the entries that ended on the way."""

Column = dict["Position", list[Link]]
"""The positions that the word so far can lead to, each with the morphemes that ended last on the way."""


class Position:
    __slots__ = ("inserted", "moves", "node", "settings", "silent", "state")

    def __init__(self, node: Node, state: State, settings: Settings, inserted: bool) -> None:
        self.node = node
        self.state = state
        self.settings = settings
        self.inserted = inserted
        """After an insertion the next symbol must be this node's, or one path would be found twice."""
        self.silent: list[tuple[Position, Entry | None, bool]] | None = None
        """The silent steps from here: where to, the entry that ends, and whether it adds to the answer."""
        self.moves: dict[str, Sequence[Move]] = {}


class Walk:
    def __init__(self, network: Network, interpreter: Interpreter) -> None:
        self._network = network
        self._alphabet = interpreter.alphabet
        self._deletions: dict[str, list[int]] = {}
        for lexical, pair in self._alphabet.lexicals(NULL):
            self._deletions.setdefault(lexical, []).append(pair)
        self._unseen = self._deletions.pop(NULL, [])
        """In a cascade, the insertions that a later level takes out again."""
        self._silent_symbols = self._deletions.keys() | network.flags.keys()
        self._positions: dict[tuple[Node, State, Settings, bool], Position] = {}
        self._start = self.at(network.start, interpreter.start, NO_SETTINGS)
        self._finished = Position(network.end, interpreter.start, NO_SETTINGS, False)
        self.remembered = 0

    def lattice(self, symbols: Iterable[str], budget: Budget) -> list[Link]:
        """The last links of all the ways to read a word as morphemes."""
        column = self.opening()
        for symbol in symbols:
            column = self.advance(column, symbol, {}, budget)
            if not column:
                return []
        return self.closing(column, budget)

    def opening(self) -> Column:
        return {self._start: [ORIGIN]}

    def closing(self, column: Column, budget: Budget) -> list[Link]:
        return self.advance(column, _WORD_END, {}, budget).get(self._finished, [])

    def advance(self, column: Column, symbol: str, following: Column, budget: Budget) -> Column:
        """Add to `following` all that one more surface symbol leads to."""
        for position, links in column.items():
            moves = position.moves.get(symbol)
            if moves is None:
                moves = self._moves(position, symbol, _Search(budget), 0)
            for target, entries in moves:
                last = links
                for entry in entries:
                    last = [(entry, last)]
                if target in following:
                    budget.spend(len(following[target]))
                    last = list({id(link): link for link in following[target] + last}.values())
                following[target] = last
        budget.spend(len(following))
        return following

    def reachable(self, column: Column, budget: Budget) -> Column:
        """The column with every position that silent steps lead to from it, loops aside."""
        order: dict[Position, bool] = {}
        finished: list[Position] = []

        def visit(position: Position) -> None:
            order[position] = True
            if position.silent is None:
                position.silent = self._silent_steps(position)
            for target, _, _ in position.silent:
                if target not in order and budget.left > 0:
                    budget.left -= 1
                    visit(target)
            finished.append(position)

        for position in column:
            if position not in order:
                visit(position)
        found = dict(column)
        for position in reversed(finished):
            order[position] = False
            for target, entry, _ in position.silent or ():
                if order.get(target):
                    links = found[position] if entry is None else [(entry, found[position])]
                    found[target] = found.get(target, []) + links
        self.remembered += len(found)
        return found

    def at(self, node: Node, state: State, settings: Settings, inserted: bool = False) -> Position:
        key = (node, state, settings, inserted)
        position = self._positions.get(key)
        if position is None:
            node.grow()
            position = self._positions.setdefault(key, Position(node, state, settings, inserted))
        return position

    def _moves(self, position: Position, symbol: str, search: "_Search", said: int) -> Sequence[Move]:
        """`said` counts the silent steps on the way here that add to the answer."""
        search.budget.spend(1)
        self.remembered += 1
        moves = self._direct_moves(position, symbol)
        if position.silent is None:
            position.silent = self._silent_steps(position)
        loops_before = search.loops
        if position.silent:
            key = (position.node.shape, position.state, position.settings)
            visits = search.on_path.setdefault(key, [])
            if visits:
                search.loops += 1
                if visits[-1] == said:
                    return ()
                search.endless.add(key)
                if len(visits) > 1:
                    return ()
            visits.append(said)
            for target, entry, says in position.silent:
                further = target.moves.get(symbol)
                if further is None:
                    further = self._moves(target, symbol, search, said + says)
                if further:
                    search.budget.spend(len(further))
                    moves += further if entry is None else [(to, (entry, *rest)) for to, rest in further]
            visits.pop()
            if not visits and key in search.endless:
                moves = [(to, (LOOP, *rest)) for to, rest in moves]
        # What lies beyond a loop depends on where it was entered, so it cannot be remembered.
        if search.loops == loops_before:
            position.moves[symbol] = moves or ()
        return moves

    def _direct_moves(self, position: Position, symbol: str) -> list[Move]:
        node, state = position.node, position.state
        if symbol == _WORD_END:
            return [(self._finished, ())] if node is self._network.end and state.accepts else []
        moves: list[Move] = []
        for lexical, pair in self._alphabet.lexicals(symbol):
            child = node.child(lexical) if lexical else node if node.inserts else None
            if child is not None and (following := state[pair]) is not None:
                moves.append((self.at(child, following, position.settings, not lexical), ()))
        return moves

    def _silent_steps(self, position: Position) -> list[tuple[Position, Entry | None, bool]]:
        node, state, settings = position.node, position.state, position.settings
        steps: list[tuple[Position, Entry | None, bool]] = []
        for symbol in node.among(self._silent_symbols):
            child = node.child(symbol)
            assert child is not None
            flag = self._network.flags.get(symbol)
            for pair in self._deletions.get(symbol, ()):
                if (following := state[pair]) is not None:
                    steps.append((self.at(child, following, settings), None, flag is None))
            if flag is not None and (changed := flag.apply(settings)) is not None:
                # The rules do not see a flag unless their alphabet names it.
                own = self._alphabet.numbers.get(Pair(symbol, symbol))
                following = state if symbol not in self._alphabet else None if own is None else state[own]
                if following is not None:
                    steps.append((self.at(child, following, changed), None, False))
        for pair in self._unseen if node.inserts else ():
            if (following := state[pair]) is not None:
                steps.append((self.at(node, following, settings, True), None, False))
        if not position.inserted:
            for linked, switches in node.links:
                switched = state if switches is None else state.under(switches)
                steps.append((self.at(linked, switched, settings), None, False))
            for entry in node.entries:
                junction = self.at(self._network.after(entry.continuation), state, settings)
                steps.append((junction, entry, bool(entry.gloss or entry.lexical)))
        return steps


class _Search:
    """One search for moves. A silent loop is taken once if it adds to the answer, and else not at all."""

    __slots__ = ("budget", "endless", "loops", "on_path")

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.on_path: dict[Hashable, list[int]] = {}
        self.endless: set[Hashable] = set()
        self.loops = 0
