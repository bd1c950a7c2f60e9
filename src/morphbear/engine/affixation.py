"""Putting affixes before, among and after the morphemes of a stem.

The ways to do that form a finite automaton over morphemes. The chart parses all its paths at once, which
intersects it with the word grammar (Bar-Hillel, Perles and Shamir 1961). For a gloss such as `aufmachen+3SG`,
the automaton has only the paths whose affixes add those tags. A cycle in the chart's forest means that the
forms have no end, and only then does the `affixes` limit apply.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import count, islice
from typing import NamedTuple, TypeVar

from morphbear.analysis import Answers
from morphbear.engine.engine import Engine
from morphbear.engine.local_search import best_first
from morphbear.engine.requests import Cells, Request
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import END, START, Entry, Morphemes
from morphbear.limits import Budget
from morphbear.orthography.circumfixes import open_after
from morphbear.wordgrammar.words import every_path

T = TypeVar("T", bound=Hashable)

_SMALL_LATTICE = 2_000
"""A lattice with fewer arcs is parsed at once. A larger one is first tried with few affixes."""


class Affixation:
    def __init__(
        self,
        engine: Engine,
        back_off: BackOffLevel,
        budget: Budget,
        affixes: Sequence[Entry],
        tags: str | None,
        relaxed: bool,
    ) -> None:
        """With `tags`, the morphemes must add just those to the lemma.

        If it is `relaxed`, it ignores the word grammar and the order of the sections.
        """
        self._engine = engine
        self._grammar = engine.grammar
        self._back_off = back_off
        self._budget = budget
        self._tags = tags
        self._relaxed = relaxed
        self._sections: dict[str, list[str]] = {}
        self._added = {} if tags is None else {entry: self._additions(entry, True) for entry in affixes}
        self._affixes = tuple([e for e in affixes if tags is None or any(a in tags for a in self._added[e])])

    def paths(
        self, stem: Morphemes, cells: Cells | None, depth: int, name: Hashable = None
    ) -> Answers[Morphemes]:
        """The sequences that may be words in some of the `cells`, shortest first.

        Cells that do not depend on the stem's own letters may be given a `name`, to remember them by.
        """
        if self._relaxed or (cells and name is None):
            return self._accepted(self._automaton(stem), cells, depth)
        models = self._engine.searches.models
        key = (self._kind_of(stem), self._affixes, self._tags, self._back_off.fallback_level, name, depth)
        if key not in models:
            models[key] = stem, self._accepted(self._automaton(stem), cells, depth)
            self._engine.searches.memory.size += len(models[key][1]) / 10
        model, found = models[key]
        in_place = dict(zip(model, stem, strict=True))
        return Answers(
            [tuple([in_place.get(entry, entry) for entry in path]) for path in found], found.cut_short
        )

    def by_local_search(self, stem: Morphemes, request: Request) -> Answers[Morphemes]:
        """Some forms that answer a request, where a stem has too many for `paths` to look through."""
        automaton, budget = self._automaton(stem), Budget(self._budget.limits)

        def distance(morphemes: Morphemes) -> int | None:
            structures, names = self._engine.structures(morphemes, self._back_off.fallback_level, budget)
            return min([request.distance(structure, names) for structure in structures], default=None)

        found = best_first(self._short_word(automaton, len(stem)), automaton.neighbours, distance, budget)
        return Answers(sorted(found, key=len))

    def _short_word(self, automaton: "_Automaton", stem_length: int) -> Morphemes:
        """A word with the fewest affixes. If the chart finds none, a shortest path, word or not."""
        shortest, budget = automaton.shortest_path(), Budget(self._budget.limits)
        with suppress(LimitError):
            for depth in range(len(shortest) - stem_length + budget.limits.affixes):
                for word in self._viable(automaton.unrolled(depth), None, budget):
                    return word
        return shortest

    def _kind_of(self, stem: Morphemes) -> Hashable:
        """All that the automaton and the chart can see of a stem."""
        shape, slots = self._engine.parser.shape, dict(self._slots)
        return tuple(
            [
                entry
                if entry in self._affixes
                else (
                    *(
                        shape(entry, slots),
                        stem.index(entry),
                        entry.section,
                        entry.continuation,
                        entry.switches,
                    ),
                    *(() if self._tags is None else self._additions(entry, False)),
                )
                for entry in stem
            ]
        )

    @cached_property
    def _slots(self) -> dict[str, str]:
        """Those of the affixes, since a rule may ask whether a stem has the same form as one of them."""
        slots: dict[str, str] = {}
        for entry in self._affixes:
            self._engine.parser.shape(entry, slots)
        return slots

    # Making the automaton.

    def _automaton(self, stem: Morphemes) -> "_Automaton":
        """Its paths are the stem with any affixes that the continuations allow, and that add the tags."""
        tags, additions = self._tags, self._added
        by_section: dict[str, list[Entry]] = {}
        for entry in self._affixes:
            by_section.setdefault(entry.section, []).append(entry)

        def leaving(state: _State) -> Iterator[tuple[Entry, _State]]:
            sections = self._sections_after(state.continuation)
            steps = [(e, 1) for e in stem[state.placed : state.placed + 1] if e.section in sections]
            for entry, placed in steps + [(e, 0) for name in sections for e in by_section.get(name, ())]:
                if tags is None:
                    yield entry, _State(state.placed + placed, 0, entry.continuation)
                    continue
                # Half a circumfix adds no tag, but it cannot come without the half that does.
                circumfixes = open_after(state.circumfixes, entry.switches)
                for added in self._additions(entry, False) if placed else additions[entry]:
                    if circumfixes is None or (not (placed or added) and _has_reopened(state, circumfixes)):
                        continue
                    if f"{tags}+".startswith(f"{added}+", state.tagged):
                        progress = (state.placed + placed, state.tagged + len(added))
                        yield entry, _State(*progress, entry.continuation, circumfixes)

        arcs: _Arcs = {_FIRST: []}
        for state in (states := [_FIRST]):
            arcs[state] = list(dict.fromkeys(leaving(state)))
            self._budget.spend(1 + len(arcs[state]) // 10)
            for _, target in arcs[state]:
                if target not in arcs:
                    arcs[target] = []
                    states.append(target)
        whole = (len(stem), len(tags or ""))
        finals = [s for s in states if s.progress == whole and END in self._sections_after(s.continuation)]
        return _Automaton(arcs, [state for state in finals if not state.circumfixes])

    def _additions(self, entry: Entry, is_affix: bool) -> Sequence[str]:
        return self._engine.glossing.additions(entry, is_affix)

    def _sections_after(self, continuation: str) -> list[str]:
        """The sections that may come next, past any null entries that only lead from one to another."""
        if continuation not in self._sections:
            grammar = self._grammar
            follow = grammar.continuations(self._back_off.fallback_level)
            names = self._sections[continuation] = list(follow.get(continuation, ()))
            if self._relaxed:
                names[:] = [*dict.fromkeys(section.name for section in grammar.words.sections), END]
            for name in names:
                for onward in grammar.leads.get(name, ()):
                    names += [more for more in follow[onward] if more not in names]
        return self._sections[continuation]

    def _misplaced(self, path: Morphemes) -> int:
        """How often a path breaks the continuation classes, as with a suffix before the stem."""
        follow = self._grammar.continuations(self._back_off.fallback_level)
        before, after = [START, *[e.continuation for e in path]], [*[e.section for e in path], END]
        return sum([name not in follow.get(earlier, ()) for earlier, name in zip(before, after, strict=True)])

    # Intersecting the automaton with the word grammar.

    def _accepted(self, automaton: "_Automaton", cells: Cells | None, depth: int) -> Answers[Morphemes]:
        """The paths that may be words in some of the `cells`, shortest first."""
        if not automaton.finals:
            return Answers()
        if self._relaxed:
            lattice = automaton.unrolled(1)
            every = every_path(lattice.arcs, [0], lattice.ends, self._budget)
            some = islice(every, self._budget.limits.forms)
            return Answers(sorted(some, key=lambda path: (len(path), self._misplaced(path))))
        if cells is None and (path := automaton.only_path()):
            # Most glosses have just one, and it is parsed more quickly by itself.
            return Answers([path])
        found = self._intersection(automaton, cells, depth)
        found.sort(key=len)
        return found

    def _intersection(self, automaton: "_Automaton", cells: Cells | None, depth: int) -> Answers[Morphemes]:
        """All the words, unless they are too many. `depth` bounds the affixes only where there is no end.

        A loop in the automaton need not make them endless, since the features may let a word go round it only
        so often. So the loop is given to the chart as empty edges. If the forest has no cycle, that is all.
        """
        limits = self._budget.limits
        is_large = automaton.looping_arcs * depth >= _SMALL_LATTICE
        if is_large and (shortest := self._deepening(automaton, cells, range(depth + 1))).cut_short:
            return shortest
        try:
            acyclic, has_cycle = self._without_cycles(automaton, cells)
        except LimitError:
            return self._deepening(automaton, cells, count())
        if not has_cycle:
            return acyclic
        try:
            found = self._parsed(automaton.unrolled(depth), cells, Budget(limits))
        except LimitError:
            return self._deepening(automaton, cells, range(depth + 1))
        reason = limits.passed("affixes", "longer forms may exist, with more affixes")
        return Answers(dict.fromkeys([*found, *acyclic]), reason)

    def _without_cycles(
        self, automaton: "_Automaton", cells: Cells | None
    ) -> tuple[Answers[Morphemes], bool]:
        """The words in the `cells` that go round no cycle of the grammar, and whether any others do."""
        limits, has_loops = self._budget.limits, automaton.looping_arcs > 0
        # Each affix on a loop is an empty edge, and so one more link in a chain of rules that read nothing.
        budget = Budget(replace(limits, chain=limits.chain + automaton.looping_arcs))
        if not self._grammar.patr.rules:
            return Answers(self._parsed(automaton.without_back_arcs(), cells, budget)), has_loops
        found = self._parsed(automaton.collapsed(), cells, budget)
        if has_loops:
            return Answers(filter(automaton.accepts, found)), budget.cut_short is not None
        return Answers(found, budget.cut_short), False

    def _deepening(
        self, automaton: "_Automaton", cells: Cells | None, depths: Iterable[int]
    ) -> Answers[Morphemes]:
        """Iterative deepening: one more affix in a row each time, until the words are too many."""
        limits, found = self._budget.limits, list[Morphemes]()
        budget = Budget(limits)
        for depth in depths:
            deeper: dict[Morphemes, None] = {}
            try:
                budget.spend(len((lattice := automaton.unrolled(depth)).arcs) // 10 + depth)
                for morphemes in self._viable(lattice, cells, budget):
                    if len(deeper) == limits.forms and morphemes not in deeper:
                        raise LimitError("")
                    deeper[morphemes] = None
            except LimitError:
                what = f"the forms with {depth} or more affixes in a row are too many to list"
                return Answers(found or deeper, limits.passed("forms" if budget.left > 0 else "work", what))
            found = list(deeper)
            if not automaton.looping_arcs and depth >= len(automaton.arcs):
                break
        return Answers(found)

    def _parsed(self, lattice: "_Lattice", cells: Cells | None, budget: Budget) -> list[Morphemes]:
        found: dict[Morphemes, None] = {}
        for morphemes in self._viable(lattice, cells, budget):
            found[morphemes] = None
            if len(found) > budget.limits.analyses:
                raise LimitError(budget.limits.passed("analyses", "there are too many forms"))
        return list(found)

    def _viable(self, lattice: "_Lattice", cells: Cells | None, budget: Budget) -> Iterable[Morphemes]:
        parser, level = self._engine.parser, self._back_off.fallback_level
        found = parser.viable(lattice.arcs, [0], lattice.ends, level, budget, cells) if lattice.ends else ()
        return filter(None, found)


class _State(NamedTuple):
    placed: int
    """How many morphemes of the stem lie before it."""
    tagged: int
    """How many characters of the tags the morphemes before it have added."""
    continuation: str
    circumfixes: tuple[str, ...] = ()
    """Those that are open."""

    @property
    def progress(self) -> tuple[int, int]:
        return self.placed, self.tagged


def _has_reopened(before: _State, circumfixes: tuple[str, ...]) -> bool:
    """A first half that adds no tag could do so without end."""
    return len(circumfixes) > len(before.circumfixes) and circumfixes[-1] in before.circumfixes


_FIRST = _State(0, 0, START)
_Arcs = dict[_State, list[tuple[Entry, _State]]]


class _Lattice(NamedTuple):
    """What the chart takes: morphemes between vertices that are numbered from the left, starting at 0."""

    arcs: list[tuple[int, int, Entry]]
    ends: list[int]


class _Automaton:
    """A finite automaton over morphemes. It may have loops, which a lattice for the chart may not."""

    def __init__(self, arcs: _Arcs, finals: list[_State]) -> None:
        """Only the states that lead to a final one are kept."""
        sources: dict[_State, list[_State]] = {}
        for state, leaving in arcs.items():
            for _, target in leaving:
                sources.setdefault(target, []).append(state)
        live = _reachable(finals, sources)
        self.arcs = {state: [arc for arc in arcs[state] if arc[1] in live] for state in arcs if state in live}
        self.finals = finals

    @cached_property
    def _component(self) -> dict[_State, int]:
        """The number of each state's strongly connected component. No arc goes to a lower number."""
        targets = {state: {target for _, target in leaving} for state, leaving in self.arcs.items()}
        ahead = {state: frozenset(_reachable([state], targets)) for state in targets}
        numbers: dict[frozenset[_State], int] = {}
        ordered = sorted(ahead, key=lambda state: -len(ahead[state]))
        return {state: numbers.setdefault(ahead[state], len(numbers)) for state in ordered}

    @cached_property
    def looping_arcs(self) -> int:
        """How many arcs lie on a loop."""
        component = self._component
        return sum([component[s] == component[target] for s in self.arcs for _, target in self.arcs[s]])

    def only_path(self) -> Morphemes | None:
        """Its path, if it has no other."""
        state, path = _FIRST, []
        while len(self.arcs[state]) == 1 and state not in self.finals:
            ((entry, state),) = self.arcs[state]
            path.append(entry)
        return None if self.arcs[state] else tuple(path)

    def shortest_path(self) -> Morphemes:
        paths: dict[_State, Morphemes] = {_FIRST: ()}
        for state in (states := [_FIRST]):
            for entry, target in self.arcs[state]:
                if target not in paths:
                    paths[target] = (*paths[state], entry)
                    states.append(target)
        return min(map(paths.__getitem__, self.finals), key=len)

    def neighbours(self, path: Morphemes) -> Iterator[Morphemes]:
        """The paths that have one morpheme more than a path, or one fewer, or one in the place of another."""
        # The states from which the rest of the path is accepted, from each place on.
        ending = [set(self.finals)]
        for entry in reversed(path):
            ending.insert(
                0, {s for s in self.arcs if not ending[0].isdisjoint(self._targets.get((s, entry), ()))}
            )
        states = [_FIRST]
        for at in range(len(path) + 1):
            arcs = [arc for state in states for arc in self.arcs[state]]
            yield from ((*path[:at], entry, *path[at:]) for entry, target in arcs if target in ending[at])
            if at < len(path):
                before, after = path[:at], path[at + 1 :]
                yield from ((*before, entry, *after) for entry, target in arcs if target in ending[at + 1])
                if not ending[at + 1].isdisjoint(states):
                    yield before + after
                states = list(dict.fromkeys([target for entry, target in arcs if entry is path[at]]))

    def accepts(self, morphemes: Morphemes) -> bool:
        states = {_FIRST}
        for morpheme in morphemes:
            states = {target for state in states for target in self._targets.get((state, morpheme), ())}
        return not states.isdisjoint(self.finals)

    @cached_property
    def _targets(self) -> dict[tuple[_State, Entry], list[_State]]:
        targets: dict[tuple[_State, Entry], list[_State]] = {}
        for state, leaving in self.arcs.items():
            for entry, target in leaving:
                targets.setdefault((state, entry), []).append(target)
        return targets

    def unrolled(self, depth: int) -> _Lattice:
        """The paths that have up to `depth` affixes in a row. One that adds a wanted tag is not counted."""
        Vertex = tuple[tuple[int, int], int, _State]
        vertices: list[Vertex] = [((0, 0), 0, _FIRST)]
        seen, arcs = set(vertices), []
        for vertex in vertices:
            progress, run, state = vertex
            for entry, target in self.arcs[state]:
                following = (target.progress, run + 1 if target.progress == progress else 0, target)
                if following[1] <= depth:
                    arcs.append((vertex, following, entry))
                    if following not in seen:
                        seen.add(following)
                        vertices.append(following)
        numbers = {vertex: number for number, vertex in enumerate(sorted(vertices))}
        numbered = [(numbers[start], numbers[end], entry) for start, end, entry in arcs]
        ends = [numbers[vertex] for vertex in vertices if vertex[2] in self.finals]
        return _Lattice(sorted(numbered, key=lambda arc: arc[0]), ends)

    def collapsed(self) -> _Lattice:
        """Each loop becomes one vertex, with its affixes as empty edges. That may let in more paths."""
        numbers = self._component
        arcs = [(numbers[s], numbers[target], entry) for s in numbers for entry, target in self.arcs[s]]
        ends = [numbers[state] for state in self.finals]
        return _Lattice(list(dict.fromkeys(arcs)), list(dict.fromkeys(ends)))

    def without_back_arcs(self) -> _Lattice:
        """Within a loop, an arc is kept only if it leads to a state that was found later."""
        ordered = sorted(self.arcs, key=self._component.__getitem__)
        numbers = {state: number for number, state in enumerate(ordered)}
        arcs = [(numbers[s], numbers[target], entry) for s in ordered for entry, target in self.arcs[s]]
        return _Lattice([arc for arc in arcs if arc[0] < arc[1]], [numbers[state] for state in self.finals])


def _reachable(starts: Iterable[T], neighbours: Mapping[T, Iterable[T]]) -> set[T]:
    found = set(waiting := list(starts))
    while waiting:
        for neighbour in neighbours.get(waiting.pop(), ()):
            if neighbour not in found:
                found.add(neighbour)
                waiting.append(neighbour)
    return found
