"""Putting an explanation together."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from heapq import heapify, heappop, heappush
from itertools import islice
from math import inf

from morphbear.analysis import Analysis
from morphbear.engine import Engine
from morphbear.errors import LimitError
from morphbear.explaining.alignment import CENTRE_FAULT, LETTER_FAULT, RULE_FAULT, align
from morphbear.explaining.explanation import Account, Explanation, Place, Reason
from morphbear.explaining.grammar_reasons import grammar_reasons
from morphbear.explaining.lexicon_reasons import continuation_reasons, flag_reasons
from morphbear.explaining.misses import Fault, Proposal, Wanderer
from morphbear.explaining.provenance import sources, value_paths
from morphbear.explaining.spelling_reasons import Traced
from morphbear.explaining.suspicion import Suspicion
from morphbear.features import expansions
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget
from morphbear.orthography.primitives import NO_SWITCHES, Switches
from morphbear.orthography.spelling import spell

MOST_MISSES = 5
_COSTS = {"equation": 3.0, "flag": 3.0, "continuation": 6.0, "structure": 8.0}
_COINCIDENCE = 4.0
_FARTHEST = LETTER_FAULT + 2 * RULE_FAULT + 1
"""An alignment that costs more is no near miss."""
_ROWS_PROPOSED, _ROWS_EXAMINED = 150, 45

_Scored = tuple[float, Account, Traced]
"""A miss with its cost. Its columns are slow to make, so they wait until it is chosen."""


class Explainer:
    def __init__(self, engine: Engine, budget: Budget) -> None:
        self._engine = engine
        self._grammar = engine.grammar
        self._budget = budget

    def of_word(self, word: str, variants: Sequence[str], analyses: Sequence[Analysis]) -> Explanation:
        """A guess is no analysis to a grammar's writer, so a word that has only guesses gets its misses."""
        if any(not analysis.guessed for analysis in analyses) or not word:
            return Explanation(
                word, accounts=list(map(self.account, analyses)), cut_short=self._budget.cut_short
            )
        misses = self._misses(variants, [analysis for analysis in analyses if analysis.guessed])
        return Explanation(word, misses=misses, cut_short=self._budget.cut_short)

    def of_lexical(
        self, word: str, variants: Sequence[str], lexical: str, analyses: Sequence[Analysis]
    ) -> Explanation:
        """Where the lexicon has the morphemes their rule features count. Otherwise the rules stand alone."""
        engine, budget = self._engine, self._budget
        rows = engine.written_as(lexical, budget) if self._grammar.lexicon else []
        pieces = (
            engine.pieces(rows[0]) if rows else [(self._grammar.alphabet.split_lexical(lexical), NO_SWITCHES)]
        )
        spellings = (
            [w for row in rows for w in engine.spellings(row, budget)]
            if rows
            else spell(engine.interpreter, pieces, budget)
        )
        explanation = Explanation(word, lexical, spellings=list(dict.fromkeys(spellings)))
        explanation.accounts = [self.account(a) for a in analyses if a.lexical == lexical and not a.guessed]
        if rows and not explanation.accounts:
            scored = [
                pair
                for row in rows[:_ROWS_EXAMINED]
                for variant in variants
                for pair in self._examine(row, variant)
            ]
            explanation.misses = _best(scored, 1)
        if not explanation.accounts and not explanation.misses:
            traced = Traced(
                engine,
                align(engine.interpreter, pieces, self._grammar.split_word(variants[0]), budget)[0],
                (),
            )
            faults = traced.faults()
            account = Account(lexical, traced.columns(), tuple(faults or traced.grounds()))
            (explanation.misses if faults else explanation.accounts).append(account)
        explanation.cut_short = budget.cut_short
        return explanation

    def _traced(
        self, row: Morphemes, word: str, decided: Switches = NO_SWITCHES, trusting: bool = False
    ) -> tuple[Traced, float]:
        engine = self._engine
        steps, cost = align(
            engine.interpreter,
            engine.pieces(row, decided),
            self._grammar.split_word(word),
            self._budget,
            trusting,
        )
        return Traced(engine, steps, row), cost

    def account(self, analysis: Analysis) -> Account:
        row, structure = analysis._entries, analysis._structure
        decided = self._engine.switches_for(next(expansions(analysis.dag)))
        traced = self._traced(row, analysis.word, decided)[0]
        reasons = traced.grounds()
        for other in self._engine.spellings(row, self._budget, decided)[:4]:
            if other != analysis.word:
                grounds = [*reasons, *self._traced(row, other, decided)[0].grounds()]
                places = (
                    place
                    for reason in grounds
                    if reason.kind == "licensed" and grounds.count(reason) == 1
                    for place in reason.places
                )
                reasons.append(
                    Reason(
                        "optional",
                        f"the rules allow {other} too, and none insists on either",
                        tuple(dict.fromkeys(places)),
                    )
                )
        for path, value in value_paths(analysis.dag):
            found = sources(structure.derivation, path, row) if structure.derivation else [Place.of(row[0])]
            reasons.append(Reason("feature", f"<{' '.join(path)}> = {value!r}", tuple(found)))
        return Account(
            analysis.lexical,
            traced.columns(),
            tuple(reasons),
            tuple(map(Place.of, row)),
            analysis.gloss,
            analysis,
        )

    def _misses(self, variants: Sequence[str], guesses: Sequence[Analysis]) -> list[Account]:
        suspicion = Suspicion(self._grammar.words)
        wanderers = {
            word: Wanderer(self._engine, self._grammar.split_word(word), suspicion, self._budget)
            for word in variants
        }
        scored: list[_Scored] = []
        for twice in (False, True):
            try:
                for least, word, kind, (cost, doubt, row) in islice(
                    self._best_first(wanderers, twice), _ROWS_EXAMINED
                ):
                    if len(_distinct([pair for pair in scored if pair[0] <= least])) >= MOST_MISSES - 1:
                        break
                    for faults, account, traced in self._examine(row, word, kind == "spelling", _FARTHEST):
                        is_blamed = any(reason.kind == kind for reason in account.reasons)
                        scored.append((cost + faults + doubt * is_blamed, account, traced))
            except LimitError as error:
                self._budget.cut(str(error))
            if scored or guesses:
                break
        best = _best(scored, MOST_MISSES - 1)
        return [*best[:3], self._missing_morpheme(wanderers[variants[-1]], variants[-1], guesses), *best[3:]]

    def _best_first(
        self, wanderers: dict[str, Wanderer], twice: bool
    ) -> Iterator[tuple[float, str, str, Proposal]]:
        """Each row with the least that it can cost in all. It is parsed only when it comes to the front."""
        proposed = [
            (least + proposal.cost + proposal.doubt, word, kind, proposal)
            for word, wanderer in wanderers.items()
            for least, kind, proposal in self._proposals(wanderer, twice)
        ]
        waiting = [(own[0], number, False) for number, own in enumerate(proposed)]
        heapify(waiting)
        seen = set()
        while waiting:
            least, number, is_parsed = heappop(waiting)
            _, word, kind, proposal = proposed[number]
            if not is_parsed and not self._parses(proposal.row):
                heappush(waiting, (least + _COSTS["equation"], number, True))
            elif (key := (proposal.row, word, kind == "spelling")) not in seen:
                seen.add(key)
                yield least, word, kind, proposal

    def _proposals(self, wanderer: Wanderer, twice: bool) -> Iterator[tuple[float, str, Proposal]]:
        """Each row with the least that its faults cost, and the kind of reason that blames an entry."""
        rule, letter = wanderer.rule, wanderer.letter
        passes: list[tuple[list[Fault], float, str]] = [
            ([], 0, ""),
            ([rule], RULE_FAULT, ""),
            ([wanderer.centre], CENTRE_FAULT, ""),
            ([wanderer.continuation], _COSTS["continuation"], "continuation"),
            ([letter], LETTER_FAULT, "spelling"),
        ]
        if self._grammar.words.flags:
            passes.append(([wanderer.flag], _COSTS["flag"], ""))
        if twice:
            passes = [([rule, rule], 2 * RULE_FAULT, ""), ([letter, rule], RULE_FAULT + LETTER_FAULT, "")]
        for faults, least, kind in passes:
            # Without its rule a deletion can make whole morphemes silent, and the search endless.
            self._budget.left = self._budget.limits.work // (8 if rule in faults else 1)
            try:
                yield from ((least, kind, proposal) for proposal in wanderer.rows(faults, _ROWS_PROPOSED))
            except LimitError:
                if rule in faults:
                    once = partial(rule, lasting=False)
                    passes.append(([once if fault == rule else fault for fault in faults], least, kind))
                    continue
                self._budget.cut(
                    self._budget.limits.passed("work", "some misses take too many steps to find")
                )
        self._budget.left = self._budget.limits.work

    def _parses(self, row: Morphemes) -> bool:
        return bool(
            self._engine.structures(
                self._engine.constituents(row), self._grammar.patr.tiers - 1, self._budget
            )[0]
        )

    def _examine(self, row: Morphemes, word: str, trusting: bool = False, most: float = inf) -> list[_Scored]:
        """The row's faults and their cost. Where the word grammar could be mended in several ways, each."""
        engine, lexicon = self._engine, self._grammar.words
        structures, names = engine.structures(
            engine.constituents(row), self._grammar.patr.tiers - 1, self._budget
        )
        decided = (
            engine.switches_for(next(expansions(structures[0].dag.renamed(names))))
            if structures
            else NO_SWITCHES
        )
        traced, cost = self._traced(row, word, decided, trusting)
        if cost > most:
            return []
        certain = [*traced.faults(), *continuation_reasons(lexicon, row), *flag_reasons(lexicon, row)]
        ways: list[list[Reason]] = [[]]
        if not structures and self._grammar.patr.rules:
            ways = [
                [reason]
                for reason in grammar_reasons(engine.parser.items, engine.constituents(row), self._budget)[:2]
            ]
        elif lexicon.rewriting and not certain:
            certain = [
                Reason(
                    "morpheme",
                    f"the rewriting rules lead back from {row[0].lexical} to no word of the dictionary",
                )
            ]
        account = Account(
            engine.lexical(row),
            (),
            (),
            tuple(map(Place.of, row)),
            "".join(e.gloss for e in row),
        )
        return [
            (
                cost + _cost(reasons) + rank,
                replace(account, reasons=tuple(reasons)),
                traced,
            )
            for rank, way in enumerate(ways)
            if (reasons := certain + way)
        ]

    def _missing_morpheme(self, wanderer: Wanderer, word: str, guesses: Sequence[Analysis]) -> Account:
        if guesses:
            stems = [entry for entry in guesses[0]._entries if entry.guessed]
            reason = Reason(
                "morpheme",
                f'the lexicon has no stem "{stems[0].lexical}", so it is guessed',
                (Place.of(stems[0]),),
            )
            return replace(self.account(guesses[0]), reasons=(reason,), analysis=None)
        symbols = self._grammar.split_word(word)
        ends = (
            (j, e)
            for j, column in enumerate(wanderer.reached)
            for position in column
            for e in position.node.entries
            if e.lexical
        )
        done, last = max(ends, key=lambda end: end[0], default=(0, None))
        if last is None:
            return Account(word, (), (Reason("morpheme", f'no entry spells the beginning of "{word}"'),))
        known, rest = "".join(symbols[:done]), "".join(symbols[done:])
        message = (
            f'"{known}" is the most that the lexicon spells, and no entry that may follow it spells "{rest}"'
        )
        return Account(
            word,
            (),
            (
                Reason(
                    "morpheme",
                    message if rest else f'nothing can end the word after "{known}"',
                    (Place.of(last),),
                ),
            ),
        )


def _cost(reasons: list[Reason]) -> float:
    """What the alignment has not counted. Two faults at once are far rarer than either."""
    culprits = {reason.places[:1] for reason in reasons}
    further = _COINCIDENCE * (len(culprits) - 1) + len({reason.message for reason in reasons}) - 1
    return further + sum(_COSTS.get(reason.kind, 0) for reason in reasons)


def _likeness(reason: Reason, account: Account) -> object:
    if reason.kind == "continuation":
        return reason.kind, account.lexical
    if reason.places:
        return reason.kind, reason.places[0].name, reason.kind == "equation" and reason.message
    return reason


def _best(scored: list[_Scored], most: int) -> list[Account]:
    return [replace(account, columns=traced.columns()) for account, traced in _distinct(scored)[:most]]


def _distinct(scored: list[_Scored]) -> list[tuple[Account, Traced]]:
    """The best miss for each set of reasons. Entries that are spelt alike and fail alike share one."""
    best: dict[tuple[object, ...], tuple[Account, Traced]] = {}
    for _, account, traced in sorted(scored, key=lambda pair: pair[0]):
        key = tuple(_likeness(reason, account) for reason in account.reasons)
        if key not in best and any(
            known.lexical == account.lexical and set(own) < set(key) for own, (known, _) in best.items()
        ):
            continue
        first, traced = best.setdefault(key, (account, traced))
        best[key] = replace(first, reasons=tuple(map(_merged, first.reasons, account.reasons))), traced
    # A third way to blame one lexical form for one kind of fault says less than the first of another.
    ways: Counter[tuple[str, ...]] = Counter()
    fresh: list[tuple[Account, Traced]] = []
    stale: list[tuple[Account, Traced]] = []
    for account, traced in best.values():
        ways[way := (account.lexical, *(reason.kind for reason in account.reasons))] += 1
        (fresh if ways[way] < 3 else stale).append((account, traced))
    return fresh + stale


def _merged(reason: Reason, alike: Reason) -> Reason:
    """An entry of the other reason goes beside those of its name, and no line is cited twice."""
    if alike.kind == "continuation":
        places = [*reason.places, *(place for place in alike.places[:1] if place.name != "0")]
    else:
        names = [place.name for place in reason.places]
        places = [*reason.places, *(place for place in alike.places if place.name in names)]
        if reason.kind == "equation":
            places[1:] = sorted(
                places[1:], key=lambda place: names.index(place.name, place.name in names[1:])
            )
    lines: dict[tuple[str, int], Place] = {}
    for place in places:
        lines.setdefault((place.origin.file, place.origin.line), place)
    return replace(reason, places=tuple(lines.values()))
