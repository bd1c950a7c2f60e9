"""The morpheme sequences that nearly make a word under ordered rules.

Each kind is found by the ordinary search, over a relaxed lexicon, relaxed rules, or all the words nearby.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import islice

from morphbear.engine.engine import Engine
from morphbear.explaining import costs
from morphbear.explaining.entry_model import EntryModel
from morphbear.explaining.explanation import Kind
from morphbear.explaining.lexicon_faults import with_lexicon
from morphbear.explaining.ordered.derivation import Relaxer, distance
from morphbear.explaining.pattern_faults import has_patterns, with_entries
from morphbear.explaining.relaxed_search import RelaxedSearch
from morphbear.explaining.trace import Candidate
from morphbear.explaining.work import remaining, share
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import END, START, Entry, Listing, Morphemes
from morphbear.lexicon.flags import ALWAYS
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.script_search import ScriptSearch, whole_entry
from morphbear.limits import Budget
from morphbear.orthography.scripted import Scripted
from morphbear.relations.composition import Composition
from morphbear.relations.lattices import LATTICE_END, LatticeState, lattice_of_paths, of_string, strings
from morphbear.relations.relation import Relation
from morphbear.relations.stepwise import Cascade

_SEQUENCES_PER_SEARCH, _SPELLINGS_COMPARED, _CANDIDATES_PER_KIND = 60, 64, 5
_FEW_SECTIONS, _RIVAL_CLASSES = 60, 4
_WORK_PER_SEARCH, _WORK_FOR_EDITS = 0.15, 0.9
"""The second is a fraction of the work that the other searches leave."""
_AFTER_FAULT = "\nafter the fault "
"""Begins the name of each section and continuation in the second copy of a lexicon."""


class CandidateSearch:
    def __init__(self, engine: Engine, script: Scripted, cascades: Sequence[Cascade], relax: Relaxer) -> None:
        self._engine, self._script, self._cascades, self._relax = engine, script, cascades, relax
        self._model = EntryModel(engine.grammar.words)

    def candidates(self, word: str, faults: int, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """A failed flag counts as no fault here, since the word is then spelt just as the rules say."""
        script, lexicon, symbols = self._script, self._engine.grammar.words, self._script.split(word)
        engine, relation, exact = self._engine, script.relation, of_string(symbols)
        if faults == 0:
            if lexicon.flags and not script.has_lexicon:
                engine = self._relaxed_engine(replace(lexicon, flags=dict.fromkeys(lexicon.flags, ALWAYS)))
                relation = Relation(relation.regex, dict.fromkeys(relation.flags, ALWAYS), relation.symbols)
            return self._nearest(self._look_up(engine, relation, exact, back_off, budget), word, 0, budget)
        found, by_edits = [], []
        if faults == 1:
            found = self.breaking_a_rule(word, back_off, budget) + self._in_wrong_order(
                word, back_off, budget
            )
        with share(budget, _WORK_FOR_EDITS * remaining(budget)) as part:
            by_edits = self._look_up(engine, relation, self._edits(symbols, faults, part), back_off, part, 1)
        return found + self._nearest(by_edits, word, costs.CENTRE, budget)

    def breaking_a_rule(self, word: str, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """The sequences that make the word if the rules are optional."""
        exact, found = of_string(self._script.split(word)), list[Morphemes]()
        for relation in self._with_optional_rules:
            found += self._look_up(self._engine, relation, exact, back_off, budget)
        return self._nearest(found, word, costs.RULE, budget)

    def _look_up(
        self,
        engine: Engine,
        relation: Relation,
        words: LatticeState,
        back_off: BackOffLevel,
        budget: Budget,
        fraction: float = _WORK_PER_SEARCH,
    ) -> list[Morphemes]:
        search, found = guided_walk(engine, back_off), list[Morphemes]()
        with share(budget, fraction) as part:
            uppers = relation.up(words, part, search.guide)
            if self._script.has_lexicon:
                script = replace(self._script, relation=relation)
                found += (
                    (whole_entry(script, s),) for s in islice(strings(uppers, part), _SEQUENCES_PER_SEARCH)
                )
            else:
                found += filter(None, search.sequences(uppers, part))
        return sorted(found, key=self._entry_cost)

    def _nearest(
        self, sequences: Sequence[Morphemes], word: str, fault_cost: float, budget: Budget
    ) -> list[Candidate]:
        """Tracing is slow, so only the few sequences whose own spellings are nearest to the word are kept."""
        engine, found = self._engine, {}
        for packed in sequences[: 2 * _SEQUENCES_PER_SEARCH]:
            with share(budget, _WORK_PER_SEARCH) as part:
                for candidate in with_entries(Candidate(packed, word, fault_cost=fault_cost), part):
                    morphemes = candidate.morphemes
                    key = (
                        engine.lexical(morphemes),
                        *((e.gloss, e.features) for e in morphemes if e.gloss or e.features),
                    )
                    if key not in found:
                        spellings = engine.speller.words(morphemes, part)[:_SPELLINGS_COMPARED]
                        letters = min((distance(spelling, word) for spelling in spellings), default=1)
                        found[key] = (
                            letters,
                            candidate._replace(entry_cost=self._entry_cost(morphemes) + letters),
                        )
        nearest = sorted(found.values(), key=lambda both: (both[0], both[1].entry_cost))
        return [candidate for _, candidate in nearest[:_CANDIDATES_PER_KIND]]

    def _in_wrong_order(self, word: str, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """The sequences that spell the word, but in which one entry may not follow the one before it."""
        engine, lexicon = self._engine, self._engine.grammar.words
        if has_patterns(lexicon):
            # Patterns are relaxed in a search without the rules, which finds only words that none changes.
            search = RelaxedSearch(engine, word, back_off, self._model, budget)
            found = search.candidates(search.order_passes(), budget)
        elif lexicon.subnetwork:
            found = []
        else:
            relaxed, exact = self._with_one_wrong_continuation, of_string(self._script.split(word))
            sequences = self._look_up(relaxed, self._script.relation, exact, back_off, budget)
            found = [self._blaming_continuation(morphemes, word) for morphemes in sequences]
        return sorted(found, key=lambda candidate: candidate.least_cost)[:_CANDIDATES_PER_KIND]

    @cached_property
    def _with_one_wrong_continuation(self) -> Engine:
        """Two copies of the lexicon. An entry of the first may go on to a wrong section of the second."""
        grammar = self._engine.grammar
        lexicon, follow = grammar.words, grammar.continuations(grammar.patr.fallback_levels - 1)
        listings = {
            listing: Listing(listing.forms, partial(_second_copy, listing))
            for listing in dict.fromkeys(section.listing for section in lexicon.sections)
        }
        second = [
            replace(s, name=_AFTER_FAULT + s.name, listing=listings[s.listing]) for s in lexicon.sections
        ]
        wrongly = self._wrong_continuations(follow)
        continuations: dict[str, Sequence[str]] = {_AFTER_FAULT + END: [END]}
        for name, sections in follow.items():
            continuations[name] = [*sections, *map(_in_second_copy, wrongly.get(name, ()))]
            continuations[_AFTER_FAULT + name] = list(map(_in_second_copy, sections))
        return self._relaxed_engine(
            replace(lexicon, sections=lexicon.sections + second, continuations=continuations)
        )

    def _wrong_continuations(self, follow: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
        """For each continuation class, the sections that it may have been meant to lead to.

        In a small lexicon those are all. In a large one, they are where the other entries of a section go.
        """
        sections = self._engine.grammar.words.sections
        names = [*dict.fromkeys(section.name for section in sections), END]
        if len(names) <= _FEW_SECTIONS:
            return {name: names for name in follow if name != START}
        rivals: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for section in (section for section in sections if section.rows):
            counts = self._model.continuations(section.listing[section.rows[0]])
            for name in counts:
                rivals[name].update(counts)
        return {
            name: [
                s
                for rival, _ in counts.most_common(_RIVAL_CLASSES)
                if rival != name
                for s in follow.get(rival, ())
            ]
            for name, counts in rivals.items()
        }

    def _blaming_continuation(self, copies: Morphemes, word: str) -> Candidate:
        morphemes = tuple(
            entry.changed(continuation=entry.continuation.removeprefix(_AFTER_FAULT)) for entry in copies
        )
        follow, blame_cost = self._engine.grammar.words.continuations or {}, 0.0
        for entry, section in zip(morphemes, [*(entry.section for entry in morphemes[1:]), END], strict=True):
            if follow and section not in follow.get(entry.continuation, ()):
                meant = [name for name in self._model.continuations(entry) if section in follow.get(name, ())]
                blame_cost += min(self._model.wrong_continuation(entry, name) for name in (*meant, None))
        entry_cost = self._entry_cost(morphemes)
        return Candidate(morphemes, word, entry_cost, costs.CONTINUATION, Kind.CONTINUATION, blame_cost)

    def _relaxed_engine(self, lexicon: Lexicon) -> Engine:
        return Engine(with_lexicon(self._engine.grammar, lexicon))

    def _entry_cost(self, morphemes: Morphemes) -> float:
        return sum(map(self._model.rarity, morphemes))

    @cached_property
    def _with_optional_rules(self) -> list[Relation]:
        return list(map(self._optional, self._cascades))

    def _optional(self, cascade: Cascade) -> Relation:
        """The cascade with all its rules optional, and without its filters."""
        levels = [
            self._relax(level.regex, False) or level.regex for level in cascade.levels if not level.is_lenient
        ]
        return Relation(Composition(*levels), cascade.flags, self._script.relation.symbols)

    def _edits(self, word: Sequence[str], most: int, budget: Budget) -> LatticeState:
        """The Levenshtein automaton of a word. A state is the number of symbols read and of edits made."""
        written = set().union(
            *(source.text for source in self._engine.grammar.files), self._script.split.long
        )
        letters = sorted(s for s in written if not s.isascii() or s.isalpha() or s in "-'")
        incoming: dict[object, list[tuple[object, tuple[str, ...]]]] = {
            LATTICE_END: [((len(word), edits), ()) for edits in range(most + 1)]
        }
        for at, edits in ((at, edits) for at in range(len(word) + 1) for edits in range(most + 1)):
            arcs = incoming[at, edits] = [((at - 1, edits), (word[at - 1],))] if at else []
            if edits:
                arcs += [((start, edits - 1), (s,)) for start in {at, max(0, at - 1)} for s in letters]
                arcs += [((at - 1, edits - 1), ())] if at else []
        return lattice_of_paths((0, 0), LATTICE_END, incoming, budget)


def guided_walk(engine: Engine, back_off: BackOffLevel) -> ScriptSearch:
    search = engine.search(back_off)
    assert isinstance(search, ScriptSearch)
    return search


def _in_second_copy(section: str) -> str:
    return section if section == END else _AFTER_FAULT + section


def _second_copy(listing: Listing, row: int) -> Entry:
    return listing[row].changed(continuation=_AFTER_FAULT + listing[row].continuation)
