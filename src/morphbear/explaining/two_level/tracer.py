"""The `Tracer` for two-level rules, and for cascades of them."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf

from morphbear.analysis import Analysis
from morphbear.engine.analysing import written_as
from morphbear.engine.engine import Engine
from morphbear.errors import Diagnostic, Origin
from morphbear.explaining import costs
from morphbear.explaining.alignment import AlignedPair, OverruledSteps, align
from morphbear.explaining.entry_model import EntryModel
from morphbear.explaining.explanation import Kind, Reason
from morphbear.explaining.relaxed_search import Pass, RelaxedSearch
from morphbear.explaining.trace import Candidate, RuleUse, Trace, switches_of
from morphbear.explaining.two_level.pair_string import PairString
from morphbear.explaining.two_level.reasons import faults, grounds
from morphbear.grammar import BackOffLevel
from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.limits import Budget
from morphbear.orthography.constraint import Outcome
from morphbear.orthography.pairs import EDGE_PAIR, Pair
from morphbear.orthography.primitives import NO_SWITCHES, Context, Primitive, RuleLabel

_OTHER_SPELLINGS, _FEW = 4, 50


class TwoLevelTracer:
    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._word = ""
        self._known: OverruledSteps = {}
        """Kept only while the candidates for one word are traced."""

    @cached_property
    def _model(self) -> EntryModel:
        return EntryModel(self._engine.grammar.words)

    def trace(
        self,
        morphemes: Morphemes,
        word: str | None,
        budget: Budget,
        reading: Analysis | None = None,
        mistyped: Entry | None = None,
        most: float = inf,
    ) -> Trace:
        engine, switches = self._engine, switches_of(self._engine, reading)
        pieces = engine.speller.pieces(morphemes, switches)
        if word is None:
            defaults = engine.grammar.rules.defaults
            by_defaults = "".join(defaults.get(symbol, symbol) for form, _ in pieces for symbol in form)
            word = next(iter(engine.speller.words(morphemes, budget, switches)), by_defaults)
        if word.casefold() != self._word:
            self._word, self._known = word.casefold(), {}

        def aligned(spelling: str) -> tuple[PairString, float]:
            symbols = engine.grammar.split_word(spelling)
            blamed = morphemes.index(mistyped) if mistyped else None
            steps, cost = align(engine.interpreter, pieces, symbols, budget, blamed, most, self._known)
            budget.spend(len(steps) * len(engine.interpreter.constraints))
            return PairString(engine, steps, morphemes), cost

        def with_free_variants() -> list[Reason]:
            reasons = grounds(string)
            others = engine.speller.words(morphemes, budget, switches)[:_OTHER_SPELLINGS]
            return reasons + [_optional(s, reasons + grounds(aligned(s)[0])) for s in others if s != word]

        string, cost = aligned(word)
        return replace(_trace_of(string, cost, reading, mistyped), grounds=with_free_variants)

    def trace_string(self, lexical: str, word: str, budget: Budget) -> Trace:
        grammar = self._engine.grammar
        pieces = [(grammar.alphabet.split_lexical(lexical), NO_SWITCHES)]
        steps, cost = align(self._engine.interpreter, pieces, grammar.split_word(word), budget)
        return _trace_of(PairString(self._engine, steps), cost)

    def trace_pairs(self, pairs: Sequence[Pair]) -> Trace:
        steps = []
        for lexical, surface in (EDGE_PAIR, *pairs, EDGE_PAIR):
            number = dict(self._engine.grammar.alphabet.surfaces(lexical)).get(surface)
            steps.append(AlignedPair(lexical, surface, number, NO_SWITCHES, 0, number is not None))
        return _trace_of(PairString(self._engine, steps), 0)

    def sequences(self, lexical: str, guessing: bool, budget: Budget) -> list[Morphemes]:
        return written_as(self._engine, lexical, budget, guessing)

    def candidates(self, word: str, faults: int, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """Correctly spelt sequences are ranked with those of one fault, as their features may clash."""
        if not faults:
            return []
        search = RelaxedSearch(self._engine, word, back_off, self._model, budget)
        if faults == 1:
            passes = [
                Pass([]),
                Pass([search.rule], costs.RULE, Kind.BLOCKED),
                Pass([search.centre], costs.CENTRE, Kind.SPELLING),
                *search.order_passes(),
                Pass([search.letter], costs.LETTER, Kind.SPELLING),
                *[Pass([search.flag], costs.FLAG, Kind.FLAG)] * bool(self._engine.grammar.words.flags),
            ]
        else:
            passes = [
                Pass([search.rule, search.rule], 2 * costs.RULE),
                Pass([search.letter, search.rule], costs.LETTER + costs.RULE),
            ]
        return search.candidates(passes, budget)

    def breaking_a_rule(self, word: str, back_off: BackOffLevel, budget: Budget) -> list[Candidate]:
        """Most misspellings are no string of morphemes under any rules, which is quick to find out."""
        engine, level = self._engine, back_off.fallback_level
        loose = engine.searches.by_pairs_alone(back_off).paths(engine.grammar.split_word(word), _FEW, budget)
        if loose is not None and not any(
            not engine.grammar.patr.rules or engine.structures(path, level, budget)[0] for path in loose
        ):
            return []
        search = RelaxedSearch(engine, word, back_off, self._model, budget, merged=True)
        return search.candidates([Pass([search.rule], costs.RULE, Kind.BLOCKED)], budget)

    def dead_end(self, spellings: Sequence[str], budget: Budget) -> tuple[str, Reason]:
        level = BackOffLevel(self._engine.grammar.patr.fallback_levels - 1)
        searches = {word: RelaxedSearch(self._engine, word, level, self._model, budget) for word in spellings}
        word = max(searches, key=lambda word: searches[word].last_entry()[0])
        return word, searches[word].dead_end()

    def unexercised(self, used: Collection[RuleUse]) -> Iterator[tuple[Origin, str]]:
        rules, exercised = self._engine.grammar.rules, {label for label, _ in used}
        never_refusing = {table.label for table in rules.tables if all(map(all, table.rows))}
        for label in rules.labels():
            if label not in exercised and label not in never_refusing:
                yield label.origin, f"spelling rule {label}"
        contexts: dict[tuple[RuleLabel, str], list[Primitive]] = {}
        for primitive in rules.primitives:
            if primitive.rule in exercised and primitive.context != Context():
                contexts.setdefault((primitive.rule, str(primitive.context)), []).append(primitive)
        for (label, context), primitives in contexts.items():
            if not any((label, str(primitive)) in used for primitive in primitives):
                yield label.origin, f"context of {label}: {context}"

    def findings(self) -> Iterator[Diagnostic]:
        from morphbear.checking.spelling_rules import spelling_findings

        return spelling_findings(self._engine)


def _trace_of(
    string: PairString, cost: float, reading: Analysis | None = None, mistyped: Entry | None = None
) -> Trace:
    fired = (Outcome.LICENSED, Outcome.BLOCKED)
    return Trace(
        string.morphemes,
        "".join(entry.gloss for entry in string.morphemes),
        faults(string, reading, mistyped) if string.steps else {},
        cost,
        string.columns,
        lambda: grounds(string),
        lambda: [(event.rules[0], event.detail) for event in string.events if event.outcome in fired],
        recased=_with_lexical_capitals(string),
    )


def _optional(other: str, both_grounds: list[Reason]) -> Reason:
    """It cites the rules that applied in only one of two spellings."""
    differing = (r for r in both_grounds if r.kind is Kind.LICENSED and both_grounds.count(r) == 1)
    places = tuple(dict.fromkeys(place for reason in differing for place in reason.places))
    return Reason(Kind.OPTIONAL, f"the rules allow {other} too, and none insists on either", places)


def _with_lexical_capitals(string: PairString) -> str:
    surfaces = string.engine.interpreter.alphabet.surfaces
    return "".join(
        step.surface.upper()
        if step.lexical.isupper() and not any(surface.islower() for surface, _ in surfaces(step.lexical))
        else step.surface
        for step in string.steps
    )
