"""Enumerating the words of a word grammar up to a number of morphemes, since it need not be finite-state.

Entries that the grammar cannot tell apart form a class. One chart parses a representative of each class in
every position, and only the sequences that it accepts are multiplied out and spelt.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, product
from math import prod
from typing import NamedTuple, NoReturn

from morphbear.analysis import Analysis, Answers
from morphbear.engine import generating
from morphbear.engine.analysing import analyses, parsed, usual
from morphbear.engine.engine import Engine
from morphbear.engine.requests import paradigm_of, request_for
from morphbear.errors import LimitError
from morphbear.exporting.automata import Automaton, Progress, of_pairs
from morphbear.features import Dag
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import END, START, Entry, Morphemes, Section
from morphbear.limits import Budget
from morphbear.wordgrammar.items import Constituent, Item
from morphbear.wordgrammar.rules import EMPTY_CATEGORY

_WORDS_OF_WORK = 10
"""The `work` limit is meant for one word. A whole lexicon may take this many times as much."""

_ENDLESS = 32
"""A grammar that has words of this many morphemes is taken to have no longest word."""

_ANY_TEXT = "\nany text"


class _Lattice(NamedTuple):
    spans: list[tuple[int, int, Entry]]
    lengths: dict[int, int]
    """For each vertex at which a word may end, its number of morphemes."""
    is_cut: bool
    """Whether the continuations allow words that are longer than the depth."""


class Lister:
    def __init__(
        self, engine: Engine, sections: Sequence[Section], fallback_level: int, analysing: bool
    ) -> None:
        """`fallback_level` is the last level of `Fallback` rules whose words are included."""
        self._engine = engine
        self._fallback_level = fallback_level
        self._analysing = analysing
        self._limits = engine.grammar.limits
        self.has_morphemes = engine.glossing.lemmas() is None
        """False for a rewriting system, whose words are derived whole from lemmas."""
        self._classes: dict[Entry, list[Entry]] = {}
        """The entries that neither continuations nor word grammar can tell apart, by representative."""
        representatives: dict[Hashable, Entry] = {}
        for section in sections:
            for entry in section:
                if analysing or entry.features is None or entry.features.generated:
                    representative = self._representative(entry, section)
                    key = (section.name, engine.parser.shape(representative, {}), entry.continuation)
                    self._classes.setdefault(representatives.setdefault(key, representative), []).append(
                        entry
                    )

    def _representative(self, entry: Entry, section: Section) -> Entry:
        """An entry with every text that no rule mentions replaced by one placeholder.

        All placeholders are equal, so a rule that requires two morphemes to have the same form still applies.
        """
        mentioned = self._engine.grammar.mentioned
        lexical, gloss, lemma = (
            text if text in mentioned else _ANY_TEXT
            for text in (entry.lexical, entry.gloss, entry.lemma or entry.lexical)
        )
        place = (entry.continuation, entry.source, entry.line)
        return Entry(lexical, (), *place, gloss, lemma, entry.features, section=section.name)

    def longest(self) -> int | None:
        """An upper bound on the number of morphemes in a word, if the continuations or the rules give one."""
        lattice = self._lattice(_ENDLESS)
        bounds = [] if lattice.is_cut else [max(lattice.lengths.values(), default=1)]
        bounds += [self._longest_by_rules()] if self._engine.grammar.patr.rules else []
        return min((bound for bound in bounds if bound < _ENDLESS), default=None)

    def _longest_by_rules(self) -> int:
        """Run a chart without positions, in which each passive and active edge records its
        greatest length.
        """
        patr, items, budget = self._engine.grammar.patr, self._engine.parser.items, Budget(self._limits)
        budget.left *= _WORDS_OF_WORK
        passive: dict[Constituent, int] = {}
        active: dict[Item, int] = {}
        agenda: list[tuple[int, int, Constituent | Item]] = []
        order, longest = count(), 1

        def add(edges: Iterable[Constituent | Item], length: int) -> None:
            for edge in edges:
                heappush(agenda, (-min(length, _ENDLESS), next(order), edge))

        def advanced(item: Item, daughter: Constituent) -> Sequence[Item]:
            if item.wants and daughter.category not in (None, item.wants):
                return []
            budget.left -= len(daughter.dag.nodes)
            return items.advance(item, daughter, Budget(self._limits))

        dags = (dag for entry in self._classes for dag in entry.dags())
        add((items.constituent(dag, False, False, False) for dag in dags), 1)
        initial = items.initial(budget)
        add((item for item in initial if item.position.rule.fallback_level <= self._fallback_level), 0)
        if any(rule.numbered for rule in patr.rules):
            add([items.constituent(Dag.of({patr.category_feature: EMPTY_CATEGORY}), False, True, False)], 0)
        while agenda and longest < _ENDLESS and budget.left > 0:
            negated, _, edge = heappop(agenda)
            length = -negated
            if isinstance(edge, Constituent):
                if passive.get(edge, -1) < length:
                    passive[edge] = length
                    budget.left -= len(active) // 10 + len(edge.dag.nodes) ** 2
                    is_word = not patr.start or edge.category in patr.start
                    longest = max(longest, length * is_word)
                    for item, before in active.items():
                        add(advanced(item, edge), before + length)
            elif edge.is_complete:
                add(items.mothers(edge), length)
            elif active.get(edge, -1) < length:
                active[edge] = length
                budget.left -= len(passive) // 10
                for daughter, after in passive.items():
                    add(advanced(edge, daughter), length + after)
        return _ENDLESS if agenda else longest

    def automaton(self, depth: int | None, progress: Progress) -> Automaton:
        found = (a for a in self._analyses(depth, progress) if a.word or not self._analysing)
        return of_pairs((analysis.gloss, analysis.word, analysis.weight) for analysis in found)

    def _analyses(self, depth: int | None, progress: Progress) -> Iterator[Analysis]:
        """The analyses to export. If blocking could remove one, the engine's answer for that word is used."""
        engine, patr = self._engine, self._engine.grammar.patr
        sequences, size = (
            self._sequences(depth) if depth and self.has_morphemes else (self._rewritten(depth), 0)
        )
        may_all_be_blocked = self._analysing and (
            patr.fallback_levels > 1
            or patr.blocking_feature is not None
            or any(entry.seldom for entries in self._classes.values() for entry in entries)
        )
        doubtful: dict[str, set[tuple[str, str]]] = {}
        for done, morphemes in enumerate(filter(None, map(engine.grammar.words.filled, sequences)), 1):
            budget = Budget(self._limits)
            for word in engine.speller.words(morphemes, budget):
                certain = [] if may_all_be_blocked else parsed(engine, word, [morphemes], 0, budget)
                yield from certain
                if may_all_be_blocked or self._fallback_level:
                    every = parsed(engine, word, [morphemes], self._fallback_level, budget)
                    for gloss in {a.gloss for a in every} - {a.gloss for a in certain}:
                        doubtful.setdefault(word if self._analysing else gloss, set()).add((gloss, word))
            if budget.cut_short:
                _refuse("+".join(entry.name for entry in morphemes), budget.cut_short)
            progress("listing", done, size and done / size)
        for done, (item, candidates) in enumerate(doubtful.items(), 1):
            found = self._answer(item)
            if found.cut_short and not candidates <= {(a.gloss, a.word) for a in found}:
                _refuse(item, found.cut_short)
            yield from found
            progress("blocking", done, done / len(doubtful))

    def _answer(self, item: str) -> Answers[Analysis]:
        """The analyses of a word in exactly this spelling, or when generating, the forms of a gloss."""
        if not self._analysing:
            return generating.forms(self._engine, request_for(self._engine, item, None), guess=False)
        found = usual(analyses(self._engine, item, guess=False))
        return Answers([analysis for analysis in found if analysis.word == item], found.cut_short)

    def _rewritten(self, depth: int | None) -> Iterator[Morphemes]:
        """In a rewriting system the depth is the number of rules that apply."""
        engine = self._engine
        for lemma in engine.glossing.lemmas() or ():
            budget = Budget(replace(self._limits, chain=depth) if depth else self._limits)
            yield from generating.candidates(engine, paradigm_of(engine, lemma), BackOffLevel(), budget)
            if budget.cut_short and not depth:
                _refuse(lemma, f"{budget.cut_short}; --depth N keeps the forms of up to N rules")

    def shapes(self, depth: int, budget: Budget) -> Iterator[list[list[Entry]]]:
        """The sequences of up to `depth` classes that the word grammar may accept, with their entries."""
        lattice, seen = self._lattice(depth), set[Morphemes]()
        ends = list(lattice.lengths)
        for morphemes in self._engine.parser.viable(lattice.spans, [0], ends, self._fallback_level, budget):
            if morphemes not in seen:
                seen.add(morphemes)
                yield [self._classes[entry] for entry in morphemes]

    def _sequences(self, depth: int) -> tuple[Iterator[Morphemes], int]:
        """The morpheme sequences that the word grammar may accept, and how many there are."""
        budget = Budget(self._limits)
        budget.left *= _WORDS_OF_WORK
        ways_out = (
            f"lower --depth, {'add --no-fallback, ' * bool(self._fallback_level)}or raise --limit work=N"
        )
        try:
            shapes = list(self.shapes(depth, budget))
        except LimitError:
            cause = f"words of up to {depth} morphemes take the word grammar too many steps"
            raise LimitError(f"{cause}; {ways_out}") from None
        if budget.cut_short:
            _refuse("the word grammar", budget.cut_short)
        size = sum(prod(map(len, shape)) for shape in shapes)
        if size > self._limits.work * _WORDS_OF_WORK:
            cause = f"there are {size:,} words of up to {depth} morphemes, which is too many"
            raise LimitError(f"{cause}; {ways_out}")
        return (morphemes for shape in shapes for morphemes in product(*shape)), size

    def _lattice(self, depth: int) -> _Lattice:
        follow = self._engine.grammar.continuations(self._fallback_level)
        by_section: dict[str, list[Entry]] = {}
        for entry in self._classes:
            by_section.setdefault(entry.section, []).append(entry)

        def after(continuation: str) -> tuple[list[Entry], bool]:
            """The representatives that may come next, past any null entries, and whether the word may end."""
            names, entries = list(follow.get(continuation, ())), []
            for name in names:
                for entry in by_section.get(name, ()):
                    if entry.features is None:
                        names += [more for more in follow.get(entry.continuation, ()) if more not in names]
                    else:
                        entries.append(entry)
            return entries, END in names

        onward = {name: after(name) for name in {START, *(entry.continuation for entry in self._classes)}}
        vertices, spans, lengths, is_cut = [(0, START)], [], {}, False
        numbers = {vertices[0]: 0}
        for number, (length, continuation) in enumerate(vertices):
            entries, may_end = onward[continuation]
            if may_end and length:
                lengths[number] = length
            is_cut |= length == depth and bool(entries)
            for entry in entries if length < depth else ():
                if (vertex := (length + 1, entry.continuation)) not in numbers:
                    numbers[vertex] = len(vertices)
                    vertices.append(vertex)
                spans.append((number, numbers[vertex], entry))
        return _Lattice(spans, lengths, is_cut)


def _refuse(item: str, cut_short: str) -> NoReturn:
    raise LimitError(f"the transducer would lack some forms of {item[:40]}: {cut_short}")
