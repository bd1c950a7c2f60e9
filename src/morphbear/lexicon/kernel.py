# cython: language_level=3, annotation_typing=False, infer_types=True, cdivision=True
"""Bear's search for a word (his section 2.5), on integers.

A *configuration* is a node of the lexicon and a state of the spelling rules. An *arc* leads from one to
another by any number of steps that spell nothing and then one surface symbol, and is labelled with the
entries that end on the way. The configurations that a word's first symbols lead to are a *frontier*. A *step*
leads from a frontier to the next by one symbol, and records the arcs that it took, so that the morphemes can
be read back from the end of the word.

All of this is worked out when a word first needs it, and kept. The exception is a stretch with no choice in
it, such as the end of a stem, which gets its steps only when a second word comes that way.

Whatever the tables lack is asked of Python, so nothing here knows what a rule, a flag or an entry means.
`kernel.pxd` gives the C types with which this file is compiled, and `search.py` is the way in. Some small
loops and look-ups are written out in place of a call, since calls are the main cost when it is not compiled.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Protocol

from morphbear.errors import LimitError
from morphbear.lexicon.rule_table import RuleTable
from morphbear.limits import Budget
from morphbear.relations.containers import Ints, Table, Tuples
from morphbear.relations.layout import (
    AFTER_FLAG,
    AFTER_PAIR,
    AFTER_RULE_FEATURES,
    ARCS,
    CHILDREN,
    DELETABLE,
    ECHOES,
    END,
    END_OF_WORD,
    ENDINGS,
    FLAGS,
    INSERTED,
    INSERTS,
    IS_FINAL,
    KIND,
    LINKS,
    LOOP_LABEL,
    OPEN,
    SHARED,
    SYMBOL_BITS,
)
from morphbear.relations.trie import Trie

if TYPE_CHECKING:
    import cython
else:
    from morphbear.support import directives as cython

_DEEPEST = 300
_NEVER_MET, _MET_ONCE = -1, -2
"""In the place of something that is kept only when it is met a second time."""


Items = tuple[Any, ...]
"""The entries that some labels stand for. A *mark* stays a number: `LOOP_LABEL`, or a symbol that a pattern
matched."""


class LexiconSource(Protocol):
    @property
    def known_entries(self) -> dict[int, Any]:
        """Those of the labels that have been asked about."""

    def entry(self, label: int) -> Any: ...

    def junction(self, continuation: int) -> int:
        """The node that follows an entry of a continuation class."""

    def is_visible(self, labels: int) -> bool:
        """Do some entries add anything to an analysis?"""

    def loop_node(self, node: int) -> int:
        """The node that stands for an open one where loops are looked for."""

    @property
    def spellings(self) -> Mapping[int, list[tuple[int, int]]]:
        """The surface symbols of each lexical one, and of 0 for insertions, each with its pair."""


class Kernel:
    """The search through one network. It may be used by one thread at a time."""

    def __init__(self, source: LexiconSource, trie: Trie, rules: RuleTable, start: int, end: int, state: int):
        """`start` and `end` are the network's nodes, and `state` is the rules' first."""
        self._source, self._trie, self._rules, self._end = source, trie, rules, end
        self._junctions, self._loop_nodes = Table(), Table()
        # A configuration is a record of its node and its state, and of the latest step to reach it and how.
        self._configurations, self._configuration_numbers = Ints(), Table()
        # A list of arcs begins with where it ends. Each arc is a target and labels. A list's key is a
        # configuration, a symbol and a bit. The bit is 1 for a list that was found without meeting a loop,
        # and so may be used again whichever epsilon steps led to the configuration.
        self._arcs, self._arc_lists = Ints(), Table()
        self._frontiers = Tuples()
        # A step is a frontier and then, for each configuration of that, the first arc of a list in
        # `_incoming`. Each of those is its source's index in the frontier before, its labels, and the next
        # arc.
        self._steps, self._step_numbers, self._incoming = Ints(), Table(), Ints()
        self._epsilons, self._epsilon_lists = Ints(), Table()
        self._children = self._trie.children
        self._found, self._visits, self._key = Ints(), Ints(), Ints()
        self._targets, self._trail, self._choices = Ints(), Ints(), Ints()
        self._labels = source.known_entries
        # Each list of labels that has been read back twice has the place of its entries in `_entries`.
        self._entry_places = Table()
        self._entries: list[Items] = [()]
        self._beginnings: dict[int, set[int]] = {}
        """The symbols that may come next after each configuration that lies between two morphemes."""
        self._configurations.push4(0, 0, 0, 0)
        self._arcs.push(1)
        self._epsilons.push(1)
        self._steps.push(0)
        self._incoming.push(0)
        self._underlying = 0
        """The place in the rules' `lists` of the feasible pairs of the symbol that is being read."""
        self._loops = self._stamp = self._depth = self.work_left = 0
        self.met_mark = False
        """Is there any mark on the paths that `paths` gave last?"""
        hidden = self._rules.pairs_of(0, 0)
        self._hides_insertions = self._rules.lists.data[hidden] > hidden + 2
        self.finished = self.configuration(end, state)
        self._targets.push(self.configuration(start, state))
        self.start = self._frontiers.place_of(self._targets)

    def memory(self) -> int:
        """The bytes that its tables take."""
        tables = [self._configuration_numbers, self._arc_lists, self._epsilon_lists, self._step_numbers]
        lists = [self._configurations, self._arcs, self._epsilons, self._steps, self._incoming]
        size = sum([table.memory() for table in tables]) + sum([numbers.memory() for numbers in lists])
        return size + self._frontiers.memory() + 160 * len(self._entries) + 1000 * len(self._beginnings)

    # ---- A word

    def paths(self, symbols: str, most: int, budget: Budget) -> list[Items]:
        """What is on each path that spells a word, for no more than `most` paths."""
        self._begin(symbols)
        self.met_mark, self.work_left = False, budget.left
        try:
            with cython.nogil:
                is_word = self._read_word()
        finally:
            budget.left = self.work_left
            if self.work_left < 0:
                budget.spend(0)
        return self._read_back(most) if is_word else []

    def steps(self, symbols: str) -> list[dict[int, list[tuple[int, Items]]]]:
        """Those that spell a word, if any. Each has the arcs into the configurations that lead to its end."""
        self._begin(symbols)
        steps, live = [], {0}
        for at in reversed(range(self._trail.size() if self._read_word() else 0)):
            into = {index: self._arcs_into(self._trail.data[at], index) for index in live}
            live = {arc[0] for arcs in into.values() for arc in arcs}
            steps.append(into)
        return steps[::-1]

    def _begin(self, symbols: str) -> None:
        self._clear()
        self._trail.push_code_points(symbols)
        self._trail.push(END_OF_WORD)

    def _clear(self) -> None:
        """A search that passed a limit may have left something on the stacks."""
        self._depth = 0
        self._found.clear()
        self._visits.clear()
        self._trail.clear()

    def _read_word(self) -> int:
        """Replace the symbols in `_trail` by the steps that read them. The result is 1 if all were read."""
        frontier, trail, size = self.start, self._trail.data, self._trail.size()
        at = count = 0
        while at < size:
            step = self._step_numbers.get(frontier << SYMBOL_BITS | trail[at], _NEVER_MET)
            if step <= 0:
                if step == _NEVER_MET and self._frontiers.items.data[frontier] == frontier + 2:
                    self._step_numbers.put(frontier << SYMBOL_BITS | trail[at], _MET_ONCE)
                    at = self._past_single_arcs(self._frontiers.items.data[frontier + 1], at)
                    frontier = self._frontiers.place_of(self._targets)
                    step = self._step_numbers.get(frontier << SYMBOL_BITS | trail[at], _NEVER_MET)
                if step < 0:
                    step = self._new_step(frontier, trail[at])
                if not step:
                    return 0
            trail[count], frontier = step, self._steps.data[step]
            at, count = at + 1, count + 1
        self._trail.truncate(count)
        return 1

    def _past_single_arcs(self, configuration: int, at: int) -> int:
        """Read on within a morpheme while each symbol has just one arc, and give the next symbol's place.

        There is no choice to read back, and few words share the end of a stem, so no steps are made unless a
        second word comes this way. Where only one key is left, not even the nodes that are `passed` are made.
        The configuration that is reached is left in `_targets`.
        """
        node, state = self._configurations.data[configuration], self._configurations.data[configuration + 1]
        trail, passed, sole = self._trail.data, 0, 0
        while trail[at] and not self._hides_insertions:
            arcs = self._trie.nodes.data[node + ARCS]
            if sole or (not arcs and self._trie.copy_sole_key(node, self._key)):
                sole = self._key.data[passed]
                if not sole or self._trie.deletable.get(sole, 0):
                    break
            else:
                arcs = arcs or self._trie.expanded(node)
                header = self._trie.arcs.data
                if header[arcs + FLAGS] != INSERTS or header[arcs + DELETABLE] != header[arcs + END]:
                    break
            pair = self._rules.pairs_of(trail[at], 1) + 1
            pairs, count, next_node, next_state = self._rules.lists.data, 0, 0, 0
            end = pairs[pair - 1]
            while pair < end:
                lexical = pairs[pair]
                if sole or not lexical:
                    child = node if lexical == sole or not lexical else 0
                else:
                    child = self._children.get(node << SYMBOL_BITS | lexical, 0)
                    if child < 0:
                        child = self._trie.open_child(node, lexical)
                following = self._rules.answer(AFTER_PAIR, state, pairs[pair + 1]) if child else 0
                if following:
                    # An insertion is always left to a step.
                    count, next_node, next_state = count + (1 if lexical else 2), child, following
                pair += 2
            if count != 1:
                break
            node, state, at = next_node, next_state, at + 1
            if sole:
                passed += 1
        self._targets.clear()
        self._targets.push(self.configuration(self._trie.descendant(node, passed) if passed else node, state))
        return at

    def _read_back(self, most: int) -> list[Items]:
        """Go through the paths depth first from the word's end.

        `_choices` has the arc that is taken at each step, and `tails` the entries from each step on.
        """
        steps, incoming = self._steps.data, self._incoming.data
        length, trail = self._trail.size(), self._trail.data
        while self._choices.size() < length:
            self._choices.push(0)
        choices, places, known = self._choices.data, self._entry_places, self._entries
        paths: list[Items] = []
        tails: list[Items] = [()] * (length + 1)
        at = length - 1
        arc = steps[trail[at] + 1]
        while arc and len(paths) < most:
            tail = tails[at + 1]
            while True:
                labels = incoming[arc + 1]
                if labels:
                    place = places.get(labels, 0)
                    tail = (known[place] if place > 0 else self.items_of(labels)) + tail
                choices[at], tails[at] = arc, tail
                if not at:
                    break
                at -= 1
                arc = steps[trail[at] + 1 + incoming[arc]]
            paths.append(tail)
            arc = incoming[arc + 2]
            while not arc and at < length - 1:
                at += 1
                arc = incoming[choices[at] + 2]
        return paths

    def items_of(self, labels: int) -> Items:
        """They are kept when they are asked for a second time, which those of most stems never are."""
        if (place := self._entry_places.get(labels, _NEVER_MET)) > 0:
            return self._entries[place]
        items, cell, has_mark = [], labels, False
        cells, entries = self._trie.cells.data, self._labels
        while cell:
            label, cell = cells[cell], cells[cell + 1]
            if label > LOOP_LABEL:
                items.append(entries.get(label) or self._source.entry(label))
            else:
                items.append(label)
                self.met_mark = has_mark = True
        found = tuple(items)
        if place == _NEVER_MET:
            self._entry_places.put(labels, _MET_ONCE)
        elif not has_mark:
            self._entries.append(found)
            self._entry_places.put(labels, len(self._entries) - 1)
        return found

    # ---- From one frontier to the next

    def following(self, frontier: int, symbol: int) -> int:
        """The frontier after a symbol, or 0."""
        self._clear()
        step = self._step_numbers.get(frontier << SYMBOL_BITS | symbol, -1)
        if step < 0:
            step = self._new_step(frontier, symbol)
        return self._steps.data[step]

    def configurations_in(self, frontier: int) -> list[int]:
        items = self._frontiers.items.data
        return [items[at] for at in range(frontier + 1, items[frontier])]

    def _arcs_into(self, step: int, index: int) -> list[tuple[int, Items]]:
        """Those by which a step reaches one of its configurations: each one's source and items."""
        arcs, arc = [], self._steps.data[step + 1 + index]
        while arc:
            arcs.append((self._incoming.data[arc], self.items_of(self._incoming.data[arc + 1])))
            arc = self._incoming.data[arc + 2]
        return arcs

    def _new_step(self, frontier: int, symbol: int) -> int:
        step, sources = self._steps.size(), self._frontiers.items.data
        self._steps.push(0)
        self._targets.clear()
        self._stamp = stamp = self._stamp + 1
        self._underlying = self._rules.pairs_of(symbol, 1) if symbol else 0
        arc, count = self._incoming.size(), 0
        for index in range(sources[frontier] - frontier - 1):
            self._push_arcs_from(sources[frontier + 1 + index], symbol)
            if not (size := self._found.size()):
                continue
            found, configurations = self._found.data, self._configurations.data
            at = 0
            while at < size:
                target = found[at]
                self._incoming.push3(index, found[at + 1], 0)
                if configurations[target + 2] == stamp:
                    self._incoming.data[configurations[target + 3] + 2] = arc
                else:
                    configurations[target + 2] = stamp
                    self._targets.push(target)
                    self._steps.push(arc)
                    count += 1
                configurations[target + 3] = arc
                arc, at = arc + 3, at + 2
            self._found.clear()
        if count:
            self._spend(count)
            following = self._frontiers.place_of(self._targets)
            self._steps.data[step] = following
        else:
            self._steps.truncate(step)
            step = 0
        self._step_numbers.put(frontier << SYMBOL_BITS | symbol, step)
        return step

    # ---- The symbols that may come next

    def next_symbols(self, frontier: int) -> set[int]:
        """Each that leads on from a frontier, except into a pattern, and perhaps a few that do not."""
        return self._symbols_after(self.configurations_in(frontier), True)

    def _symbols_after(self, configurations: list[int], stops_at_junctions: bool) -> set[int]:
        """Many words come to the same few junctions, so what follows those is worked out apart, and kept."""
        found: set[int] = set()
        seen, spellings = set(configurations), self._source.spellings
        for configuration in configurations:
            self._spend(1)
            node, state = self.node_and_state(configuration)
            arcs = self._trie.expanded(node)
            header = self._trie.arcs.data
            flags, endings, end = header[arcs + FLAGS], header[arcs + ENDINGS], header[arcs + END]
            lexicals = [0] if flags & INSERTS else []
            for at in range(header[arcs + CHILDREN], header[arcs + DELETABLE], 2):
                lexicals.append(header[at])
            for lexical in lexicals:
                for surface, pair in spellings[lexical]:
                    if self._rules.answer(AFTER_PAIR, state, pair):
                        found.add(surface)
            targets = []
            if not flags & OPEN:
                steps = self._epsilon_lists.get(node << 31 | state, -1)
                if steps < 0:
                    steps = self._list_epsilon_steps(node, arcs, state)
                for at in range(steps + 1, self._epsilons.data[steps], 4):
                    targets.append(self.configuration(self._epsilons.data[at], self._epsilons.data[at + 1]))
            for at in range(end if state & INSERTED else endings, end, 2):
                continuation = self._trie.arcs.data[at]
                junction = self._junctions.get(continuation, 0) or self._ask_junction(continuation)
                target = self.configuration(junction, state)
                if not stops_at_junctions:
                    targets.append(target)
                elif target not in seen:
                    seen.add(target)
                    if target not in self._beginnings:
                        self._beginnings[target] = self._symbols_after([target], False)
                    found |= self._beginnings[target]
            for target in targets:
                if target not in seen:
                    seen.add(target)
                    configurations.append(target)
        return found

    # ---- The arcs from one configuration

    def configuration(self, node: int, state: int) -> int:
        number = self._configuration_numbers.get(node << 31 | state, 0)
        if not number:
            number = self._configurations.size()
            self._configurations.push4(node, state, 0, 0)
            self._configuration_numbers.put(node << 31 | state, number)
        return number

    def node_and_state(self, configuration: int) -> tuple[int, int]:
        return self._configurations.data[configuration], self._configurations.data[configuration + 1]

    def arcs(self, node: int, state: int, symbol: int) -> list[tuple[int, int]]:
        """Those by a surface symbol: each one's target and labels."""
        self._clear()
        self._underlying = self._rules.pairs_of(symbol, 1) if symbol else 0
        self._push_arcs_from(self.configuration(node, state), symbol)
        return [(self._found.data[at], self._found.data[at + 1]) for at in range(0, self._found.size(), 2)]

    def epsilon_steps(self, node: int, state: int) -> list[tuple[int, int, int]]:
        """The steps within a morpheme that spell nothing: the node and state after each, and its symbol."""
        first = self._list_epsilon_steps(node, self._trie.expanded(node), state)
        steps = self._epsilons.data
        return [(steps[at], steps[at + 1], steps[at + 2]) for at in range(first + 1, steps[first], 4)]

    def _push_arcs_from(self, configuration: int, symbol: int) -> int:
        """Push them onto `_found`, which is empty.

        They are kept only if they took epsilon steps to find, and if the node has been reached before.
        """
        node, state = self._configurations.data[configuration], self._configurations.data[configuration + 1]
        known = self._trie.nodes.data[node + ARCS]
        arcs = known or self._trie.expanded(node)
        header = self._trie.arcs.data
        if symbol and header[arcs + DELETABLE] == header[arcs + END] and not self._hides_insertions:
            return self._read_symbol(node, header[arcs + FLAGS], state)
        if not known:
            return self._collect(node, state, symbol, 0)
        key = (configuration << SYMBOL_BITS | symbol) << 1
        arcs = self._arc_lists.get(key, -1)
        if arcs < 0:
            self._collect(node, state, symbol, 0)
            arcs = self._stored(0)
            self._arc_lists.put(key, arcs)
        if arcs:
            self._found.copy_range(self._arcs, arcs + 1, self._arcs.data[arcs])
        return 0

    def _stored(self, start: int) -> int:
        """Make a list of the arcs in `_found` from `start` on."""
        count = self._found.size() - start
        if not count:
            return 0
        arcs = self._arcs.size()
        self._arcs.push(arcs + 1 + count)
        self._arcs.copy_from(self._found, start)
        return arcs

    def _collect(self, node: int, state: int, symbol: int, visible: int) -> int:
        """Push the arcs onto `_found`. `visible` counts the symbols deleted so far that show."""
        arcs = self._trie.nodes.data[node + ARCS] or self._trie.expanded(node)
        header = self._trie.arcs.data
        flags, deletable = header[arcs + FLAGS], header[arcs + DELETABLE]
        endings, end = header[arcs + ENDINGS], header[arcs + END]
        if symbol == END_OF_WORD:
            if node == self._end and self._rules.answer(IS_FINAL, state, 0):
                self._found.push2(self.finished, 0)
        elif flags or header[arcs + CHILDREN] < deletable:
            self._read_symbol(node, flags, state)
        if deletable < endings or self._hides_insertions:
            steps = self._epsilon_lists.get(node << 31 | state, -1)
            if steps < 0:
                steps = self._list_epsilon_steps(node, arcs, state)
            if steps:
                self._follow_epsilons(steps, flags, symbol, visible)
        if endings < end and not state & INSERTED:
            self._go_on_to_next_morpheme(endings, end, state, symbol, visible)
        return 0

    def _read_symbol(self, node: int, flags: int, state: int) -> int:
        """Take each feasible pair that has the surface symbol, if the lexicon has its lexical one here."""
        pairs, key = self._rules.lists.data, node << SYMBOL_BITS
        at, last = self._underlying - 1, pairs[self._underlying] - 2
        unknown = -1 if flags & OPEN else 0
        while at < last:
            at += 2
            lexical = pairs[at]
            child = self._children.get(key | lexical, unknown) if lexical else node * (flags & INSERTS)
            if not child:
                continue
            if child < 0:
                child = self._trie.open_child(node, lexical)
            following = self._rules.answer(AFTER_PAIR, state, pairs[at + 1]) if child else 0
            if following:
                target = self.configuration(child, following if lexical else following | INSERTED)
                self._found.push2(target, self._trie.cons(-lexical, 0) if lexical and flags & ECHOES else 0)
        return 0

    def _list_epsilon_steps(self, node: int, arcs: int, state: int) -> int:
        """A list in `_epsilons`. A step is a node, a state, any deleted symbol, and whether that shows."""
        first, parts = self._epsilons.size(), self._trie.arcs.data
        self._epsilons.push(0)
        for at in range(parts[arcs + DELETABLE], parts[arcs + LINKS], 2):
            self._delete(node, parts[at], parts[at + 1], state, 0)
        if self._hides_insertions and parts[arcs + FLAGS] & INSERTS:
            # In a cascade, one level may insert what a later one deletes.
            self._delete(node, 0, node, state, INSERTED)
        if not state & INSERTED:
            for at in range(parts[arcs + LINKS], parts[arcs + ENDINGS], 2):
                features = parts[at + 1]
                following = self._rules.answer(AFTER_RULE_FEATURES, state, features) if features else state
                self._epsilons.push4(parts[at], following, 0, 0)
        self._epsilons.data[first] = self._epsilons.size()
        if self._epsilons.size() == first + 1:
            self._epsilons.truncate(first)
            first = 0
        self._epsilon_lists.put(node << 31 | state, first)
        return first

    def _delete(self, node: int, lexical: int, child: int, state: int, inserted: int) -> int:
        """List the steps by which a lexical symbol spells nothing. A `child` of -1 is not yet known."""
        first = self._rules.pairs_of(lexical, 0)
        pairs = self._rules.lists.data
        is_flag = pairs[first + 1]
        for at in range(first + 2, pairs[first] + is_flag):
            if at < pairs[first]:
                following = self._rules.answer(AFTER_PAIR, state, pairs[at])
            else:
                following = self._rules.answer(AFTER_FLAG, state, lexical)
            if following:
                if child < 0:
                    child = self._open_child(node, lexical)
                if child:
                    self._epsilons.push4(child, following | inserted, lexical, not (is_flag or inserted))
        return 0

    def _open_child(self, node: int, lexical: int) -> int:
        child = self._children.get(node << SYMBOL_BITS | lexical, -1)
        return child if child >= 0 else self._trie.open_child(node, lexical)

    def _follow_epsilons(self, first: int, flags: int, symbol: int, visible: int) -> int:
        end = self._epsilons.data[first]
        self._descend((end - first) >> 2)
        for at in range(first + 1, end, 4):
            steps = self._epsilons.data
            child, state, deleted, shown = steps[at], steps[at + 1], steps[at + 2], visible + steps[at + 3]
            if flags & OPEN or state & INSERTED:
                further = -1
                if flags & ECHOES:
                    key = (self.configuration(child, state) << SYMBOL_BITS | symbol) << 1 | 1
                    further = self._arc_lists.get(key, -1)
                if further < 0:
                    further = self._arcs_past_loops(child, state, symbol, shown, flags, 0, 0)
                if further:
                    self._push_after(
                        self._trie.cons(-deleted, 0) if deleted and flags & ECHOES else 0, further
                    )
            elif self._trie.nodes.data[child + KIND] == SHARED:
                self._collect_once(child, state, symbol, shown)
            else:
                self._collect(child, state, symbol, shown)
        self._depth -= 1
        return 0

    def _collect_once(self, node: int, state: int, symbol: int, visible: int) -> int:
        """`_collect` for a node at which many paths meet, so that its arcs are worth keeping."""
        key = (self.configuration(node, state) << SYMBOL_BITS | symbol) << 1 | 1
        arcs = self._arc_lists.get(key, -1)
        if arcs < 0:
            loops, start = self._loops, self._found.size()
            self._collect(node, state, symbol, visible)
            if self._loops != loops:
                return 0
            arcs = self._stored(start)
            self._arc_lists.put(key, arcs)
        if arcs:
            self._spend((self._arcs.data[arcs] - arcs) >> 1)
            self._found.copy_range(self._arcs, arcs + 1, self._arcs.data[arcs])
        return 0

    def _go_on_to_next_morpheme(self, at: int, end: int, state: int, symbol: int, visible: int) -> int:
        """The endings from `at` to `end` are grouped by their continuation classes."""
        while at < end:
            endings, first = self._trie.arcs.data, at
            continuation = endings[at]
            while at < end and endings[at] == continuation:
                at += 2
            junction = self._junctions.get(continuation, 0) or self._ask_junction(continuation)
            key = (self.configuration(junction, state) << SYMBOL_BITS | symbol) << 1 | 1
            further = self._arc_lists.get(key, -1)
            if further < 0:
                further = self._arcs_past_loops(junction, state, symbol, visible, 0, first, at)
            if further:
                for ending in range(first, at, 2):
                    self._push_after(self._trie.arcs.data[ending + 1], further)
        return 0

    def _push_after(self, labels: int, arcs: int) -> int:
        """Push some arcs onto `_found`, each with more labels before its own."""
        self._spend((self._arcs.data[arcs] - arcs) >> 1)
        at, end = arcs + 1, self._arcs.data[arcs]
        while at < end:
            further = self._arcs.data[at + 1]
            self._found.push2(
                self._arcs.data[at], self._trie.concatenated(labels, further) if further else labels
            )
            at += 2
        return 0

    def _arcs_past_loops(
        self, node: int, state: int, symbol: int, visible: int, flags: int, ended: int, end: int
    ) -> int:
        """The arcs from a configuration that epsilon steps could lead back to.

        A loop is taken once if it shows in the analysis, and otherwise not at all. `_visits` has a record for
        each configuration on the way here: itself, its `visible`, whether it begins such a loop, and the
        endings from `ended` to `end` that led to it.
        """
        loop_node = (self._loop_nodes.get(node, 0) or self._ask_loop_node(node)) if flags & OPEN else node
        configuration = self.configuration(loop_node, state)
        loops, here, count = self._loops, self._visits.size(), 0
        first = latest = -1
        for at in range(0, here, 5):
            if self._visits.data[at] == configuration:
                first, latest, count = at if first < 0 else first, at, count + 1
        self._visits.push3(configuration, visible, 0)
        self._visits.push2(ended, end)
        if count:
            self._loops += 1
            shows = self._visits.data[latest + 1] != visible or self._ask_visible(latest + 5)
            if shows:
                self._visits.data[first + 2] = 1
            if count > 1 or not shows:
                self._visits.truncate(here)
                return 0
        start = self._found.size()
        self._descend(1)
        self._collect(node, state, symbol, visible)
        self._depth -= 1
        if self._visits.data[here + 2]:
            for at in range(start + 1, self._found.size(), 2):
                marked = self._trie.cons(LOOP_LABEL, self._found.data[at])
                self._found.data[at] = marked
        self._visits.truncate(here)
        arcs = self._stored(start)
        # What lies beyond a loop depends on where it was entered, so it cannot be kept. Of the open nodes,
        # only a pattern's are few enough to be met again.
        if self._loops == loops and (flags & ECHOES or not flags & OPEN):
            if loop_node != node:
                configuration = self.configuration(node, state)
            self._arc_lists.put((configuration << SYMBOL_BITS | symbol) << 1 | 1, arcs)
        return arcs

    # ---- Limits, and what is asked of Python

    def _spend(self, work: int) -> int:
        self.work_left -= work
        return self._refuse(0) if self.work_left < 0 else 0

    def _descend(self, work: int) -> int:
        """Count the depth of the recursion, which in C nothing else bounds."""
        self._depth += 1
        self.work_left -= work
        return self._refuse(self.work_left >= 0) if self._depth > _DEEPEST or self.work_left < 0 else 0

    def _refuse(self, is_too_deep: int) -> int:
        """The caller's budget turns a lack of work into a message that names the limit."""
        raise RecursionError if is_too_deep else LimitError

    def _ask_junction(self, continuation: int) -> int:
        junction = self._source.junction(continuation)
        self._junctions.put(continuation, junction)
        return junction

    def _ask_visible(self, first: int) -> int:
        """Does any entry that led to a visit, from the first given on, show in an analysis?"""
        for visit in range(first, self._visits.size(), 5):
            for at in range(self._visits.data[visit + 3], self._visits.data[visit + 4], 2):
                if self._source.is_visible(self._trie.arcs.data[at + 1]):
                    return 1
        return 0

    def _ask_loop_node(self, node: int) -> int:
        loop_node = self._source.loop_node(node)
        self._loop_nodes.put(node, loop_node)
        return loop_node
