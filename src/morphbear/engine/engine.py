# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""A grammar with all that is remembered of it. That is only a cache, so forgetting changes no answer."""

import atexit
import gc
import sys
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakSet

from morphbear.analysis import Analysis, Answers
from morphbear.engine.parts import PartFinder
from morphbear.engine.saved_tables import SavedTables
from morphbear.engine.searches import Searches
from morphbear.engine.speller import Speller
from morphbear.errors import LimitError, MorphbearError
from morphbear.features import expansions
from morphbear.grammar import BackOffLevel, Grammar
from morphbear.lexicon.entries import Entry, Morphemes, has_parts
from morphbear.lexicon.network import Network
from morphbear.lexicon.parts import UNSHOWN, Parts, morphemes
from morphbear.lexicon.search import Search
from morphbear.limits import Budget
from morphbear.orthography.interpreter import Interpreter
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.structures import Results, Structure
from morphbear.wordgrammar.tags import TagReader, priority_union
from morphbear.wordgrammar.words import WordParser

TOO_DEEP = "the grammar nests too deeply for this word"
_LEAST_WORK = 50
_LEMMA_SIZE = 0.15
"""In the units of `Memory`."""
_WORTH_COLLECTING = 20_000

_IN_USE: WeakSet["Engine"] = WeakSet()
_NEVER_FREED: list["Engine"] = []
"""Compiled, this list outlives the interpreter. To free an engine object by object as the process ends would
take a third as long as the work that filled it."""
atexit.register(_NEVER_FREED.extend, _IN_USE)


class Engine:
    def __init__(self, grammar: Grammar, guess: bool = True) -> None:
        self.guess = guess
        """May stems be guessed, where a caller does not say?"""
        self._budget, self._uncounted, self._reserved = Budget(grammar.limits), 0, 0
        self._changeable: frozenset[str] | None = None
        _IN_USE.add(self)
        saved = SavedTables(grammar)
        self._start(grammar, saved.parses())
        self.save = saved.kept_for(self, self.interpreter, self.parser.results)
        """Write what has been worked out to the cache on disk, which is otherwise done at the end."""

    def _start(self, grammar: Grammar, saved_parses: dict[str, Any] | None = None) -> None:
        self.memory = Memory()
        grammar.rules.start_afresh(self.memory)
        self.glossing = grammar.words.glossing
        self._boundary, self._hidden = grammar.words.boundary, tuple(grammar.hidden)
        self._has_subnetwork = bool(grammar.words.subnetwork)
        self.joins_glosses = self.glossing.joins_glosses
        self.interpreter = Interpreter(grammar.rules, grammar.alphabet, self.memory)
        self.parser = WordParser(
            grammar.patr, grammar.mentioned, self.memory, Results(grammar.patr, self.memory, saved_parses)
        )
        self.tags = (
            TagReader(
                grammar.patr.tags,
                grammar.patr.category_feature,
                self.glossing.declared,
                grammar.mentioned,
                self.memory,
            )
            if grammar.patr.tags
            else None
        )
        dag = None if self.tags else self.glossing.fixed_dag
        self._of_every_word = None if dag is None else (self.parser.bare(dag), dict[str, str]())
        """What `structures` gives, if that is always the same."""
        self.recent: dict[tuple[str, bool | None], list[Analysis] | None] = {}
        """The analyses of the words that came twice of late, and None for those that came once."""
        self.lemmas: dict[str, str] = {}
        """The likeliest lemmas of the words that came of late."""
        self.guesses_ahead = Memo[Hashable, Answers[Analysis]](self.memory)
        """For a word's first analysis, the guess that the weights of cuts put before it, if any."""
        self._start_searches(grammar)

    def _start_searches(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.searches = Searches(grammar, self.interpreter)
        self.speller = Speller(grammar, self.interpreter, self.searches.memory)
        self.parts = PartFinder(self.searches, self.parser)

    def begin(self, text: str) -> Budget:
        """Make ready for one word or request, and give the work that it may take."""
        limits = self.grammar.limits
        if len(text) > limits.word_length:
            raise LimitError(limits.passed("word_length", f"this word has {len(text):,} characters"))
        # What is remembered grows with the work done, so it need not be counted for every word.
        self._uncounted += limits.work - self._budget.left + _LEAST_WORK
        if self._uncounted * 20 > limits.cache:
            self._uncounted = 0
            self._forget(max(limits.cache - self._reserved, limits.cache // 4))
        self._budget = budget = Budget(limits)
        return budget

    def make_room_for(self, line: str) -> None:
        """Count a line of input towards the `cache` limit, with the few copies that its answer makes."""
        self._reserved = 5 * sys.getsizeof(line) // 1000
        if self._reserved > self.grammar.limits.cache // 20:
            self._uncounted = self.grammar.limits.cache
            self.begin("")

    def _forget(self, most: int) -> None:
        """The searches grow fastest and are soonest made again, so the rest is kept if there is room."""
        if (size := self.memory.size + self.searches.kilobytes()) > most:
            if 2 * self.memory.size > most:
                self.save()
                self._start(self.grammar.ungrown())
            else:
                self._start_searches(self.grammar.ungrown())
            if size > _WORTH_COLLECTING:
                # The tables are in reference cycles, and are too few objects to set off the collector.
                gc.collect()

    def remember_lemma(self, word: str, lemma: str) -> str:
        self.lemmas[word] = lemma
        self.memory.size += _LEMMA_SIZE
        return lemma

    def back_off_levels(self, guess: bool | None = None) -> Sequence[BackOffLevel]:
        if self.grammar.lexicon is None:
            raise MorphbearError("this grammar has no lexicon, so it can only spell lexical strings")
        back_off_levels = self.grammar.back_off_levels
        return (
            back_off_levels
            if (self.guess if guess is None else guess) or not back_off_levels[-1].guessing
            else back_off_levels[:-1]
        )

    def search(self, back_off: BackOffLevel, merged: bool = True) -> Search:
        return self.searches[back_off] if merged else self.searches.of(self.grammar.network(back_off, merged))

    def may_begin_a_word(self, text: str, budget: Budget) -> bool:
        """Could a word that is no guess begin so? It may say yes where none does."""
        symbols, search = self.grammar.split_word(text), self.searches[self.back_off_levels(False)[-1]]
        # The last few characters may be the beginning of a longer symbol.
        unsure = max(map(len, self.grammar.split_word.long), default=1) - 1
        return search.may_begin(symbols[: max(0, len(symbols) - unsure)], budget)

    def unruled(self, network: Network) -> Search:
        """A search with no spelling rules, for looking up a gloss or a lexical string."""
        return self.searches.of(network, ruled=False)

    def structures(
        self, entries: Morphemes, fallback_level: int, budget: Budget
    ) -> tuple[Sequence[Structure], dict[str, str]]:
        """The structures of a sequence of morphemes, and what fills each of their slots."""
        # Another thread may replace these. Compiled code keeps a local alive, but not an attribute.
        parser, tags, of_every_word = self.parser, self.tags, self._of_every_word
        if of_every_word is not None:
            return of_every_word
        dag = self.glossing.dag(entries)
        if tags is None:
            return parser.parse(entries, fallback_level, budget) if dag is None else (parser.bare(dag), {})
        gloss = self.glossing.gloss(entries, str)
        if dag is not None:
            dag, names = tags.features(gloss)
            return parser.bare(dag), names
        (structures, names), told = parser.parse(entries, fallback_level, budget), tags.words(gloss)[0].dag
        return [
            structure.changed(priority_union(structure.dag, told).settled()) for structure in structures
        ], names

    def lexical(self, entries: Morphemes, parts: Sequence[Parts] = ()) -> str:
        """Each entry is whole, as the search took it, unless the `parts` of each are given."""
        if self._has_subnetwork or has_parts(entries):
            forms: list[str] = []
            for at, entry in (self.grammar.words.interlocked(entries) or dict(enumerate(entries))).items():
                if entry.parts != UNSHOWN:
                    forms += morphemes(parts[at]) if parts and entry.parts else [entry.lexical]
        else:
            forms = [entry.lexical for entry in entries if entry.lexical or self._boundary]
        text = self._boundary.join(forms)
        for symbol in self._hidden:
            text = text.replace(symbol, "")
        return text

    def stands_alone(self, entry: Entry) -> bool:
        return bool(self.structures((entry,), 0, Budget(self.grammar.limits))[0])

    def is_cited_as_written(self, entry: Entry) -> bool:
        """A stem that is a word by itself is cited as that word, which the rules may spell otherwise."""
        if self._changeable is None:
            self._changeable = self.grammar.rules.changeable_within_morpheme()
        if self._changeable.isdisjoint(entry.symbols):
            return True
        return self.grammar.rules.defaults.keys().isdisjoint(entry.symbols) and not self.stands_alone(entry)

    def citation_switches(self, morphemes: Morphemes) -> Switches:
        """Of the words that the morphemes make, the lemma is the one that switches on fewest rules."""
        if not self.grammar.conditions:
            return NO_SWITCHES
        structures, names = self.structures(morphemes, 0, Budget(self.grammar.limits))
        cases = (case.renamed(names) for structure in structures for case in expansions(structure.dag))
        every = map(self.speller.switches_for, cases)
        return min(every, key=lambda switches: sum(s.startswith("!+") for s in switches), default=NO_SWITCHES)

    def spelt(self, forms: Sequence[tuple[str, Switches]]) -> list[str]:
        return self.speller.of_forms(forms, Budget(self.grammar.limits))


@contextmanager
def within_depth() -> Iterator[None]:
    """Turn Python's limit on recursion into an error that names the cause."""
    try:
        yield
    except RecursionError:
        raise LimitError(TOO_DEEP) from None
