"""From a word to its explanation: an account of each analysis, or else the ranked near misses."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import islice, product
from math import inf

from morphbear.analysis import Analysis, Answers
from morphbear.engine.analysing import as_written, nearest_cases, remembered_analyses, with_other_cuts
from morphbear.engine.engine import Engine
from morphbear.explaining import costs
from morphbear.explaining.explanation import Account, Explanation, Kind, Place, Reason
from morphbear.explaining.feature_sources import feature_reasons
from morphbear.explaining.lexicon_faults import blocking_reasons, guess_reasons, lexicon_faults
from morphbear.explaining.ranking import NearMiss, cost_of_faults, ranked
from morphbear.explaining.trace import Candidate, Trace, Tracer
from morphbear.explaining.two_level.tracer import TwoLevelTracer
from morphbear.explaining.word_grammar_faults import WordGrammarFaults
from morphbear.explaining.work import remaining, share, without_collections
from morphbear.features import expansions
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Morphemes, constituents, has_parts
from morphbear.lexicon.parts import morphemes as morphemes_in
from morphbear.limits import Budget
from morphbear.orthography.primitives import NO_SWITCHES

_MISSES_SHOWN, _DEAD_END_RANK, _CANDIDATES_EXAMINED = 4, 3, 45
_FARTHEST = costs.LETTER + 2 * costs.RULE + 1
"""A candidate whose spelling costs more than this is no near miss."""
_WORK_TO_SEARCH, _WORK_TO_GUESS = 0.75, 0.3
"""The fractions of the remaining work that the searches for candidates may take."""
_WORK_PER_CANDIDATE = 0.25
"""A fraction of the work limit."""


def tracer_for(engine: Engine) -> Tracer:
    """Rules with pairs are traced pair by pair, and any others level by level."""
    if engine.grammar.rules.has_pairs:
        return TwoLevelTracer(engine)
    from morphbear.explaining.ordered.tracer import OrderedTracer

    return OrderedTracer(engine)


@without_collections()
def explanation(engine: Engine, word: str, lexical: str | None) -> Explanation:
    grammar = engine.grammar
    analyses = remembered_analyses(engine, word, None) if lexical is None or grammar.lexicon else Answers()
    analyses = with_other_cuts(engine, analyses, None)
    engine.begin(lexical or "")
    budget = engine.begin(word)
    budget.cut_short = analyses.cut_short
    explainer = Explainer(engine)
    if lexical is None:
        result = explainer.of_word(word, analyses, budget)
    else:
        result = explainer.of_lexical(word, as_written(grammar, lexical), analyses, budget)
    return replace(result, cut_short=budget.cut_short)


class Explainer:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self.tracer = tracer_for(engine)
        self._word_grammar = WordGrammarFaults(engine)

    def of_word(self, word: str, analyses: Sequence[Analysis], budget: Budget) -> Explanation:
        """A guess can hide a faulty rule, so a word that is only guessed gets near misses as well."""
        result = Explanation(word, accounts=[self._account(analysis, budget) for analysis in analyses])
        if word and all(analysis.guessed for analysis in analyses):
            dead_end = [] if analyses else self._dead_end(word, budget)
            result.misses = self._shown(self.near_misses(word, bool(analyses), budget))
            result.misses[_DEAD_END_RANK:_DEAD_END_RANK] = dead_end
        return result

    def of_lexical(
        self, word: str, lexical: str, analyses: Sequence[Analysis], budget: Budget
    ) -> Explanation:
        """The entries' features count if the lexicon has the morphemes. If not, only the rules do."""
        named = [analysis for analysis in analyses if analysis._is_written(lexical)]
        named = named or [analysis for analysis in analyses if analysis.gloss == lexical]
        result = Explanation(word, lexical, [self._account(analysis, budget) for analysis in named])
        with share(budget, 1) as part:
            sequences = self._sequences(lexical, bool(named), part)
            if not sequences or any(has_parts(analysis._entries) for analysis in named):
                spelt = [analysis._entries for analysis in named]
            else:
                spelt = sequences
            result.spellings = self._spellings(lexical, spelt, part)
            spellings = self._cases(word)
            if all(analysis.guessed for analysis in named):
                candidates = product(sequences[:_CANDIDATES_EXAMINED], spellings)
                misses = []
                for morphemes, spelling in candidates:
                    with share(part, _WORK_PER_CANDIDATE) as small:
                        misses += self.examine(Candidate(morphemes, spelling), small, spellings)
                result.misses = self._shown(miss for _, miss in ranked(misses, 1))
            if not named and not result.misses:
                trace = self.tracer.trace_string(lexical, spellings[0], part)
                (result.misses if trace.faults else result.accounts).append(account_of_rules(lexical, trace))
        return result

    def near_misses(self, word: str, is_guessed: bool, budget: Budget) -> list[NearMiss]:
        """Those with the fewest faults, best first.

        A guess counts as a fault here. So a word that `is_guessed` is tried only with listed stems and one
        fault, and for any other word a guessed stem may have only one fault besides.
        """
        engine, spellings = self._engine, self._cases(word)
        listed, last = BackOffLevel(engine.grammar.patr.fallback_levels - 1), engine.back_off_levels()[-1]
        for faults in (0, 1) if is_guessed else (0, 1, 2):
            candidates = []
            with share(budget, _WORK_TO_SEARCH * remaining(budget)) as part:
                for spelling in spellings:
                    candidates += self.tracer.candidates(spelling, faults, listed, part)
            with share(budget, _WORK_TO_GUESS * remaining(budget)) as part:
                for spelling in spellings if last.guessing and not is_guessed and faults < 2 else ():
                    candidates += self.tracer.candidates(spelling, faults, last, part)
            if misses := self._best(candidates, spellings, budget):
                return misses
        return []

    def examine(
        self, candidate: Candidate, budget: Budget, spellings: Sequence[str] = (), most: float = inf
    ) -> list[NearMiss]:
        """All the reasons against a candidate, unless its spelling alone costs more than `most`.

        There is a near miss for each way to repair the word grammar. `spellings` are the word's letter cases.
        """
        engine, word = self._engine, candidate.word
        readings = self._readings(candidate.morphemes, word, budget)
        reading = readings[0] if readings else None
        trace = self.tracer.trace(candidate.morphemes, word, budget, reading, candidate.mistyped, most)
        if trace.cost > most:
            return []
        if trace.recased != word and trace.recased in spellings:
            return self.examine(candidate._replace(word=trace.recased), budget, spellings, most)
        faults, morphemes = dict(trace.faults), trace.morphemes
        options = [faults]
        if morphemes:
            faults |= lexicon_faults(engine.grammar.words, morphemes)
            if not readings and engine.grammar.patr.rules:
                repairs = self._word_grammar.of(morphemes, budget)
                options = [faults | {reason: cost} for reason, cost in repairs.items()]
            elif not faults:
                faults |= dict.fromkeys(blocking_reasons(engine, morphemes, word, budget), 0)
        lexical, misses = engine.lexical(candidate.morphemes), []
        for option in filter(None, options):
            blame = candidate.blame_cost * any(reason.kind is candidate.relaxed for reason in option)
            cost = candidate.entry_cost + blame + (trace.cost + cost_of_faults(option))
            misses.append(NearMiss(cost, lexical, tuple(option), trace, reading))
        return misses

    def _best(
        self, candidates: Sequence[Candidate], spellings: Sequence[str], budget: Budget
    ) -> list[NearMiss]:
        """Examine the likeliest candidates, until none of the rest could be among the best."""
        misses: list[NearMiss] = []
        best: list[tuple[float, NearMiss]] = []
        for least_cost, candidate in islice(self._best_first(candidates, budget), _CANDIDATES_EXAMINED):
            if len(best) == _MISSES_SHOWN and best[-1][0] <= least_cost:
                break
            with share(budget, _WORK_PER_CANDIDATE) as part:
                misses += self.examine(candidate, part, spellings, _FARTHEST)
            best = ranked(misses, _MISSES_SHOWN)
        return [miss for _, miss in best]

    def _best_first(
        self, candidates: Sequence[Candidate], budget: Budget
    ) -> Iterator[tuple[float, Candidate]]:
        """A candidate is parsed when it heads the queue. If it has no parse, it goes further back."""
        queue = [(candidate.least_cost, number, False) for number, candidate in enumerate(candidates)]
        heapify(queue)
        seen = set()
        while queue:
            cost, number, was_parsed = heappop(queue)
            candidate, is_ready = candidates[number], was_parsed
            with share(budget, _WORK_PER_CANDIDATE) as part:
                part.spend(1)
                is_ready = was_parsed or bool(self._readings(candidate.morphemes, candidate.word, part))
                if not is_ready:
                    heappush(queue, (cost + costs.COINCIDENCE * bool(candidate.relaxed), number, True))
            if budget.left <= 0 and budget.cut_short:
                return
            if is_ready and (key := (candidate.morphemes, candidate.word, candidate.mistyped)) not in seen:
                seen.add(key)
                yield cost, candidate

    def _account(self, analysis: Analysis, budget: Budget) -> Account:
        """Once the work limit is reached, an account names its analysis and has no trace."""
        morphemes = analysis._entries
        account = Account(analysis.lexical, (), (), (), analysis.gloss, analysis)
        with share(budget, 1) as part:
            trace = self.tracer.trace(morphemes, analysis.word, part, analysis)
            reasons = (
                *trace.grounds(),
                *_parts_reasons(analysis),
                *guess_reasons(morphemes),
                *feature_reasons(self._engine, analysis),
            )
            entries = _places(trace.morphemes)
            account = replace(
                account,
                columns=trace.columns(),
                reasons=reasons,
                entries=entries,
                derivation=trace.derivation,
            )
        return account

    def _shown(self, misses: Iterable[NearMiss]) -> list[Account]:
        return [
            Account(
                lexical,
                trace.columns(),
                (*reasons, *trace.alternatives, *guess_reasons(trace.morphemes)),
                _places(trace.morphemes),
                trace.gloss,
                derivation=trace.derivation,
                _missed=reading,
            )
            for _, lexical, reasons, trace, reading in misses
        ]

    def _dead_end(self, word: str, budget: Budget) -> list[Account]:
        accounts = []
        with share(budget, _WORK_PER_CANDIDATE) as part:
            spelling, reason = self.tracer.dead_end(self._cases(word), part)
            accounts.append(Account(spelling, (), (reason,)))
        return accounts

    def _sequences(self, lexical: str, is_analysed: bool, budget: Budget) -> list[Morphemes]:
        """As in analysis, a stem is guessed only if the listed entries give nothing."""
        engine = self._engine
        if engine.grammar.lexicon is None:
            return []
        listed = self.tracer.sequences(lexical, False, budget)
        if listed or is_analysed or not engine.back_off_levels()[-1].guessing:
            return listed
        guessed = self.tracer.sequences(lexical, True, budget)
        guessed.sort(key=lambda morphemes: sum(entry.weight for entry in morphemes))
        return [morphemes for morphemes in guessed if self._readings(morphemes, lexical, budget)] or guessed

    def _spellings(self, lexical: str, sequences: Sequence[Morphemes], budget: Budget) -> list[str]:
        """A rule with a `when` is on or off according to the features that each sequence has."""
        speller, words = self._engine.speller, []
        if not sequences:
            return speller.of_forms([(lexical, NO_SWITCHES)], budget)
        for morphemes in sequences:
            readings = self._readings(morphemes, lexical, budget) if self._engine.grammar.conditions else []
            cases = [speller.switches_for(dag) for reading in readings for dag in expansions(reading.dag)]
            for switches in dict.fromkeys(cases or [NO_SWITCHES]):
                words += speller.words(morphemes, budget, switches)
        return list(dict.fromkeys(words))

    def _readings(self, morphemes: Morphemes, word: str, budget: Budget) -> list[Analysis]:
        """The analyses that the word would have if these morphemes spelt it."""
        engine, parsed = self._engine, constituents(morphemes)
        structures, names = engine.structures(parsed, engine.grammar.patr.fallback_levels - 1, budget)
        return [Analysis(word, parsed, structure, names, engine) for structure in structures]

    def _cases(self, word: str) -> list[str]:
        return nearest_cases(self._engine.grammar, as_written(self._engine.grammar, word))


def account_of_rules(lexical: str, trace: Trace) -> Account:
    """The account of a string that was traced by the spelling rules alone."""
    reasons = (*trace.faults, *trace.alternatives) or tuple(trace.grounds())
    return Account(lexical, trace.columns(), reasons, gloss=trace.gloss, derivation=trace.derivation)


def _places(morphemes: Morphemes) -> tuple[Place, ...]:
    return tuple(map(Place.of, morphemes))


def _parts_reasons(analysis: Analysis) -> Iterator[Reason]:
    for entry, parts in zip(analysis._entries, analysis._found_parts(), strict=True):
        if parts not in ((), entry.lexical):
            shown = "+".join(morphemes_in(parts))
            message = f"{entry.lexical} is taken whole, and its entry shows it as {shown}"
            yield Reason(Kind.PARTS, message, (Place.of(entry),))
