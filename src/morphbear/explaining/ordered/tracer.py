"""The `Tracer` for a grammar that has a script among its levels."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache, cached_property
from itertools import islice
from math import inf
from typing import cast

from morphbear.analysis import Analysis
from morphbear.engine import generating
from morphbear.engine.analysing import written_as
from morphbear.engine.engine import Engine
from morphbear.engine.requests import request_for
from morphbear.errors import Diagnostic, MorphbearError, Origin
from morphbear.explaining import costs
from morphbear.explaining.explanation import Kind, Line, Place, Reason
from morphbear.explaining.ordered.candidates import CandidateSearch, guided_walk
from morphbear.explaining.ordered.derivation import Derivation, derive, divergences, place_of, relaxed
from morphbear.explaining.trace import Candidate, RuleUse, Trace, switches_of
from morphbear.explaining.two_level.tracer import TwoLevelTracer
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.script_search import whole_entry
from morphbear.limits import Budget
from morphbear.notations.xfst.glossing import GLOSS_SECTION, Filtered
from morphbear.orthography.levels import RuleLevel, TwoLevelRules, unwrapped
from morphbear.orthography.pairs import Pair
from morphbear.orthography.primitives import RuleLabel
from morphbear.orthography.ruleset import RuleSet
from morphbear.orthography.scripted import ScriptedRules
from morphbear.relations.regex import LOWER
from morphbear.relations.stepwise import cascades
from morphbear.relations.transducer import String

_RULES_BLAMED, _SEQUENCES_OF_GLOSS = 3, 8


class OrderedTracer:
    def __init__(self, engine: Engine) -> None:
        script = cast(ScriptedRules, engine.grammar.rules).script
        self._engine, self._script = engine, script
        self._cascades = cascades(script.relation.levels, script.relation.flags, script.has_lexicon)
        above = cascades(script.above.levels, {}) if script.above else []
        self._to_gloss = [cascade._replace(levels=cascade.levels[::-1], side=LOWER) for cascade in above]
        """The levels above the lexicon, which lead up from its upper side to the gloss."""
        self._relax = cache(relaxed)
        self._divergences: dict[tuple[String, str], list[Reason]] = {}
        """By lexical string and word. Homographs have the same, and they are slow to find."""

    @cached_property
    def _search(self) -> CandidateSearch:
        return CandidateSearch(self._engine, self._script, self._cascades, self._relax)

    def trace(
        self,
        morphemes: Morphemes,
        word: str | None,
        budget: Budget,
        reading: Analysis | None = None,
        mistyped: Entry | None = None,
        most: float = inf,
    ) -> Trace:
        engine, script, glossing = self._engine, self._script, self._engine.glossing
        entries = tuple(entry for entry in morphemes if entry.section != GLOSS_SECTION)
        lexical = script.joined(engine.speller.pieces(entries, switches_of(engine, reading)))
        if script.has_lexicon or not any(entry.section for entry in entries):
            entries = ()
        gloss = "".join(entry.gloss for entry in morphemes)
        lines: list[Line] = []
        applied: list[RuleLabel] = []
        faults: list[Reason] = []
        if script.above and isinstance(glossing, Filtered) and entries:
            with script.above.working(budget) as transducers:
                upwards = derive(
                    self._to_gloss, glossing.upper(entries), glossing.gloss(morphemes, str), transducers
                )
                lines, applied = upwards.steps(transducers)
            gloss, lines = upwards.form, [Line(upwards.form, (), "gloss"), *lines]
            faults += [upwards.rejection()] if upwards.is_rejected else []
        with script.relation.working(budget) as transducers:
            derivation = derive(self._cascades, lexical, word or script.text(lexical), transducers)
            more_lines, more_applied = derivation.steps(transducers)
        lines += [Line(derivation.cascade.text(lexical), (), "lexical"), *more_lines]
        blamed = self._blamed(derivation, word, entries, budget)
        faults += blamed[:1]
        refusing = [r for r in (*faults, *blamed) if r.kind in (Kind.BLOCKED, Kind.FILTER)]
        applied += [*more_applied, *(RuleLabel(p.name, p.origin) for r in refusing for p in r.places)]

        def grounds() -> list[Reason]:
            with script.relation.working(budget) as transducers:
                return list(dict.fromkeys(derivation.grounds(transducers)))

        return Trace(
            entries,
            gloss,
            {reason: costs.LETTER if reason.kind is Kind.SPELLING else costs.RULE for reason in faults},
            0,
            derivation.columns,
            grounds,
            lambda: [(label, "") for label in applied],
            tuple(lines),
            tuple(blamed[1:]),
        )

    def _blamed(
        self, derivation: Derivation, word: str | None, entries: Morphemes, budget: Budget
    ) -> list[Reason]:
        """The reasons, any one of which explains why a derivation does not end in the word."""
        if word is not None and (derivation.distance or derivation.is_rejected):
            key = derivation.first, word
            found = divergences(derivation, word, self._script.relation, self._relax, budget)
            reasons = self._divergences[key] if key in self._divergences else [*islice(found, _RULES_BLAMED)]
            if reasons or not budget.cut_short:
                self._divergences[key] = reasons
            if reasons:
                return reasons
        if derivation.is_rejected:
            return [derivation.rejection()]
        if word is None or not derivation.distance:
            return []
        longest = sorted(entries, key=lambda entry: -len(entry.lexical))[:1]
        places = tuple(map(Place.of, longest)) or place_of(derivation.cascade.levels[0])
        return [derivation.mismatch(word, places, is_certain=not budget.cut_short)]

    def trace_string(self, lexical: str, word: str, budget: Budget) -> Trace:
        return self.trace((whole_entry(self._script, self._script.split(lexical)),), word, budget)

    def trace_pairs(self, pairs: Sequence[Pair]) -> Trace:
        """Ordered rules have no pairs, so these are judged by the first level of two-level rules."""
        grammar = self._engine.grammar
        rules = next((level for level in grammar.rules.levels if level.pairs), None)
        if rules is None:
            raise MorphbearError("a test of pairs needs two-level rules, and a script has none; test words")
        engine = Engine(replace(grammar.ungrown(), rules=rules, alphabet=rules.alphabet()))
        return TwoLevelTracer(engine).trace_pairs(pairs)

    def sequences(self, lexical: str, guessing: bool, budget: Budget) -> list[Morphemes]:
        """The string may also be a gloss, which is what foma's `down` takes."""
        engine = self._engine
        if self._script.has_lexicon:
            return []
        if found := written_as(engine, lexical, budget, guessing):
            return found
        found_for_gloss = generating.candidates(
            engine, request_for(engine, lexical, None), BackOffLevel(guessing=guessing), budget
        )
        return list(islice(found_for_gloss, _SEQUENCES_OF_GLOSS))

    def candidates(self, word: str, faults: int, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        return self._search.candidates(word, faults, back_off, budget)

    def breaking_a_rule(self, word: str, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        return self._search.breaking_a_rule(word, back_off, budget)

    def dead_end(self, spellings: Sequence[str], budget: Budget) -> tuple[str, Reason]:
        search = guided_walk(self._engine, BackOffLevel(self._engine.grammar.patr.fallback_levels - 1))
        known, word = max(
            ((word[: search.reach(word, budget)], word) for word in spellings), key=lambda k: len(k[0])
        )
        if known == word:
            return word, Reason(Kind.MORPHEME, f'no word ends after "{word}"')
        message = (
            f'no word goes on from "{known}" as this does' if known else f'no word begins as "{word}" does'
        )
        return word, Reason(Kind.MORPHEME, message)

    def unexercised(self, used: Collection[RuleUse]) -> Iterator[tuple[Origin, str]]:
        """Only the rules that a derivation can name. Others are inside a level that is shown whole."""
        labels: list[RuleLabel] = []
        for cascade in (*self._cascades, *self._to_gloss):
            for level in (unwrapped(level.regex) for level in cascade.levels):
                if isinstance(level, RuleLevel):
                    labels += [primitive.rule for primitive in level.primitives]
                elif isinstance(level, TwoLevelRules):
                    labels += cast(RuleSet, level.rules).labels()
        exercised = {label.origin for label, _ in used}
        for label in dict.fromkeys(labels):
            if label.origin not in exercised:
                yield label.origin, f"spelling rule {label}"

    def findings(self) -> Iterator[Diagnostic]:
        from morphbear.checking.script_rules import script_findings

        yield from TwoLevelTracer(self._engine).findings()
        yield from script_findings(self._engine.grammar, self._script)
