"""From a word to the verdict on its spelling, and its corrections."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import inf
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from morphbear.analysis import Analysis
from morphbear.engine.analysing import analyses, as_written, at_back_off_level, chosen
from morphbear.engine.engine import Engine, within_depth
from morphbear.errors import LimitError, MorphbearError
from morphbear.explaining import costs
from morphbear.explaining.corpus.catch_alls import nonsense, without_catch_alls
from morphbear.explaining.entry_model import EntryModel
from morphbear.explaining.explanation import Kind, Place
from morphbear.explaining.trace import Candidate
from morphbear.explaining.work import without_collections
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget, noting_cut
from morphbear.notations.loading import for_suggestions
from morphbear.orthography.confusions import Confusions
from morphbear.suggesting.mistakes import UNIT, Mistakes

if TYPE_CHECKING:
    from morphbear.explaining.trace import Tracer

_SHOWN = 10
_WEIGHT_SHARE = 0.5
"""A word's weight counts for half, since a rare word is misspelt more often than a common one."""
_MARGIN = 0.5
"""How much further than the nearest correction the search goes, in edits."""
_STEPS_PER_ANALYSIS = 20
_RULES_TRACED, _SAMPLE = 5, 20_000
_JOINT = re.compile("([- ])")


@dataclass
class Suggestions:
    """The verdict on a word's spelling. If it is not `correct`, the `suggestions` are best first."""

    word: str
    correct: bool
    suggestions: list[str] = field(default_factory=list)
    rules: dict[str, Place] = field(default_factory=dict)
    """For each suggestion that the word misses only by breaking a spelling rule, that rule."""
    cut_short: str | None = None
    """If a limit stopped the search for suggestions, which."""

    def to_json(self) -> dict[str, Any]:
        rules = {suggestion: rule.to_json() for suggestion, rule in self.rules.items()}
        record = {"word": self.word, "correct": self.correct, "suggestions": self.suggestions, "rules": rules}
        return noting_cut(record, self.cut_short)


class _Correction(NamedTuple):
    spelling: str
    cost: float
    """That of the mistake."""
    weight: float
    rule: Place | None = None

    @property
    def total(self) -> float:
        return self.cost + _WEIGHT_SHARE * self.weight


_rank = attrgetter("total", "spelling")


class Suggester:
    def __init__(self, engine: Engine) -> None:
        self._analyser = engine
        if engine.grammar.suggesting.files or engine.grammar.is_two_way:
            engine = Engine(for_suggestions(engine.grammar))
        self.engine = engine = without_catch_alls(engine)[0]
        grammar = engine.grammar
        self._settings, self._letters = grammar.suggesting, grammar.letters
        confusions = grammar.confusions or Confusions()
        self._costs, self._verdicts = confusions.costs, confusions.verdicts
        every = engine.back_off_levels(guess=False)
        self._levels = every[: self._settings.fallback + 1]
        self._rule_level = every[: self._settings.fallback + 2][-1]
        """A listed word may also be derived by the next `Fallback` rules, which then show the broken rule."""
        if grammar.rules.has_lexicon:
            self._refuse_guesser()

    def _refuse_guesser(self) -> None:
        """A catch-all that is inside a script cannot be taken out, and would make every word correct."""
        grammar, found = self.engine.grammar, list[Analysis]()
        probes = nonsense(grammar, "".join([source.text[-_SAMPLE:] for source in grammar.files]))[::2]
        for word in probes:
            with suppress(LimitError), within_depth():
                if not (found := self._vouched(word, self.engine.begin(word))):
                    return
        if found:
            raise MorphbearError(
                f'this grammar takes any string for a word, even "{found[0].word}" ({found[0].gloss}), so it '
                "cannot check spelling; choose a --network with no guesser, or name the guesser's tag in "
                'grammar.toml: suggest = {error_tags = ["+Guess"]}'
            )

    def suggestions(self, word: str) -> Suggestions:
        if self.is_correct(word):
            return Suggestions(word, True)
        typed, budget = as_written(self.engine.grammar, word), self.engine.begin(word)
        with without_collections():
            shown = self._best(typed, budget)
        rules = {correction.spelling: correction.rule for correction in shown if correction.rule}
        return Suggestions(word, False, [c.spelling for c in shown], rules, budget.cut_short)

    # ---- The verdict

    def is_correct(self, word: str) -> bool:
        """Raises `LimitError` if a limit leaves that open."""
        budget, typed = self.engine.begin(word), as_written(self.engine.grammar, word)
        with within_depth():
            is_correct = not typed or self._is_word(typed, budget) or self._is_compound(typed, budget)
        if budget.cut_short and not is_correct:
            raise LimitError(budget.cut_short)
        return is_correct

    def _is_word(self, word: str, budget: Budget) -> bool:
        """A word may gain a first capital or be all in capitals, but may not lose one."""
        letters, spellings = self._letters, [word]
        if self._settings.capitals and word.isupper():
            spellings = letters.smaller(word, lambda text: self.engine.may_begin_a_word(text, budget))
            spellings += letters.smaller(word, as_preferred=False)
        elif self._settings.capitals:
            spellings += [letters.lower(word[0], as_preferred) + word[1:] for as_preferred in (True, False)]
        spellings += [] if word.isascii() else list(map(letters.without_hints, spellings))
        for spelling in dict.fromkeys(spellings):
            if self._verdicts.get(spelling) or self._vouched(spelling, budget):
                return True
            if spelling in self._post_generated and self._verdicts.get(spelling, True):
                return True
        small, capitals = self._without_capitals(word)
        mixed: dict[str, int] = {}
        if capitals > 1:
            # MCDONALD stands for McDonald.
            self.engine.searches[self._levels[-1]].nearby(
                self._mistakes.edits(small, capitals), 0, mixed, budget
            )
        return any(self._vouched(spelling, budget) for spelling in mixed)

    def _vouched(self, spelling: str, budget: Budget) -> list[Analysis]:
        """The analyses by which the grammar vouches for just this spelling."""
        engine, errors = self.engine, self._settings.error_tags
        for level in self._levels if spelling and self._verdicts.get(spelling, True) else ():
            for variant in (spelling, *engine.grammar.accents.variants(spelling)):
                if found := at_back_off_level(engine, variant, level, budget):
                    found = [
                        analysis for analysis in found if not any(tag in analysis.gloss for tag in errors)
                    ]
                    if found := found and chosen(engine, found, level, (), budget):
                        return found
        return []

    def _is_compound(self, word: str, budget: Budget) -> bool:
        """Hyphens show where the parts are, so even a `Fallback` rule does not find them by chance."""
        parts = _JOINT.split(word)[::2]
        if (
            len(parts) == 1
            or not all(parts)
            or word in self._verdicts
            or not self._is_word(parts[-1], budget)
        ):
            return False
        found = analyses(self.engine, word, guess=False)
        found[:] = [a for a in found if not any(tag in a.gloss for tag in self._settings.error_tags)]
        prefixes = {entry.lexical for analysis in found for entry in analysis._entries[:1]}
        firsts = parts[1:-1] if self._letters.lower(parts[0]) in prefixes else parts[:-1]
        return bool(found) and all(self._is_word(part, budget) for part in firsts)

    # ---- The corrections

    def _best(self, word: str, budget: Budget) -> list[_Correction]:
        """Almost any string can be cut into short words, so a cut must be nearly the best correction."""
        best: dict[str, _Correction] = {}
        found = sorted([c for c in self._corrections(word, budget) if c.spelling != word], key=_rank)
        for correction in found:
            is_cut = correction.spelling.count(" ") > word.count(" ")
            if not is_cut or correction.total <= found[0].total + self._mistakes.one_edit / 3:
                best.setdefault(self._letters.lower(correction.spelling), correction)
        return list(best.values())[:_SHOWN]

    def _corrections(self, word: str, budget: Budget) -> list[_Correction]:
        """Those that are found before any limit is passed, which the budget then notes."""
        typed, capitals = self._without_capitals(word)
        found: list[_Correction] = []
        try:
            with within_depth():
                found += self._stated(typed, budget)
                found += self._by_generation(word[:1] + typed[1:], budget)
                for spelling in dict.fromkeys([typed, word[:1] + typed[1:]]):
                    found += self._by_rules(spelling, budget)
                found += self._by_spaces(word if capitals == 1 else typed, budget)
                found += self._by_parts(word, budget)
                nearest = min((c.cost for c in found if " " not in c.spelling), default=inf)
                found += self._by_edits(typed, capitals, nearest, budget)
        except LimitError as error:
            budget.cut(str(error))
        return [c._replace(spelling=self._with_capitals(c.spelling, capitals)) for c in found]

    def _weight(self, spelling: str, budget: Budget) -> float | None:
        """That of the likeliest analysis, if the word may be offered. A missing weight is estimated."""
        budget.spend(_STEPS_PER_ANALYSIS)
        rarity = self._model.rarity
        weights = [
            analysis.weight + sum([rarity(entry) for entry in analysis._entries if not entry.weight])
            for analysis in self._vouched(spelling, budget)
            if self._may_be_offered(analysis._entries)
        ]
        return min(weights, default=None)

    def _may_be_offered(self, entries: Morphemes) -> bool:
        """A pattern of letters, such as that of a hashtag, would make a word of any mistake.

        Some notations make it an entry for each letter, and then a continuation that recurs gives it away.
        """
        lettered = [entry for entry in entries if any(map(str.isalpha, entry.lexical))]
        if any((entry.source.name, entry.line) in self._patterns for entry in lettered):
            return False
        letters = [(e.source.name, e.line, e.continuation) for e in lettered if len(e.lexical) == 1]
        if any(one == other for one, other in pairwise(letters)):
            return False
        return all(entry.features is None or entry.features.generated for entry in entries)

    def _stated(self, typed: str, budget: Budget) -> Iterator[_Correction]:
        for meant, cost in self._mistakes.of_whole_word(typed).items():
            weights = [self._weight(part, budget) for part in meant.split()]
            if weights and None not in weights:
                yield _Correction(meant, cost, sum(filter(None, weights)))

    def _by_generation(self, typed: str, budget: Budget) -> Iterator[_Correction]:
        """The standard spellings of a word that a two-way grammar reads but does not write."""
        if not self._analyser.grammar.is_two_way:
            return
        from morphbear.engine.generating import forms
        from morphbear.engine.requests import request_for

        with suppress(LimitError):
            glosses = dict.fromkeys(a.gloss for a in analyses(self._analyser, typed, guess=False))
            for gloss in list(glosses)[:_SHOWN]:
                for form in forms(self.engine, request_for(self.engine, gloss, None), guess=False):
                    if (weight := self._weight(form.word, budget)) is not None:
                        yield _Correction(form.word, self._costs.rule, weight)

    def _by_rules(self, typed: str, budget: Budget) -> Iterator[_Correction]:
        """The right spellings of the morphemes that would make the word but for one spelling rule.

        As in an explanation, only the likeliest are examined, and those have a work limit of their own.
        """
        engine, limits = self.engine, budget.limits
        candidates: list[Candidate] = []
        with suppress(LimitError):
            candidates = self._tracer.breaking_a_rule(typed, self._rule_level, Budget(limits))
        named, traced, part = set[str](), 0, Budget(limits)
        with suppress(LimitError):
            for morphemes, *_ in candidates:
                structures, names = engine.structures(morphemes, self._rule_level.fallback_level, part)
                spellings = engine.speller.words(morphemes, part) if structures else []
                weights = {
                    s: w for s in spellings if s not in named and (w := self._weight(s, part)) is not None
                }
                if weights and (traced := traced + 1) <= _RULES_TRACED:
                    reading = Analysis(typed, morphemes, structures[0], names, engine)
                    if rule := self._broken_rule(reading, part):
                        named.update(weights)
                        yield from (_Correction(s, self._costs.rule, w, rule) for s, w in weights.items())

    def _broken_rule(self, reading: Analysis, budget: Budget) -> Place | None:
        """None if its context is far, or a letter is just left out: elision does not explain *blong*."""
        most = costs.RULE + costs.DISTANT
        trace = self._tracer.trace(reading._entries, reading.word, budget, reading, most=most)
        is_by_rules = all(r.kind in (Kind.BLOCKED, Kind.UNLICENSED) and r.places for r in trace.faults)
        if not trace.faults or not is_by_rules or trace.cost + sum(trace.faults.values()) >= most:
            return None
        fault = next(iter(trace.faults))
        if fault.kind is Kind.UNLICENSED and fault.column is not None and not trace.derivation:
            lexical, *_, surface = trace.columns()[fault.column].symbols
            if lexical.isalpha() and not surface:
                return None
        return fault.places[0]

    def _by_spaces(self, word: str, budget: Budget) -> Iterator[_Correction]:
        """The likeliest ways to cut the word into several, by the Viterbi algorithm."""
        search, split = self.engine.searches[self._levels[-1]], self.engine.grammar.split_word
        best = {0: _Correction("", -self._costs.space, 0)}
        for start in range(len(word)):
            if (before := best.get(start)) is None:
                continue
            for end in range(start + 1, len(word) + bool(start)):
                part = word[start:end]
                spellings = [part] if start else list(dict.fromkeys([part, self._without_capitals(part)[0]]))
                weights = [weight for s in spellings if (weight := self._weight(s, budget)) is not None]
                if weights and part[0].isalpha() and part[-1] not in "- ":
                    cost, weight = before.cost + self._costs.space, before.weight + min(weights)
                    longer = _Correction(f"{before.spelling} {part}".lstrip(), cost, weight)
                    if end < len(word):
                        best[end] = min(best.get(end, longer), longer, key=_rank)
                    elif cost <= self._mistakes.one_edit * len(word) / 3:
                        yield longer
                elif not split.long and not any(search.may_begin(s, budget) for s in spellings):
                    break

    def _by_parts(self, word: str, budget: Budget) -> Iterator[_Correction]:
        """The corrections of the one wrong part of a word that has hyphens or spaces."""
        pieces = _JOINT.split(word)
        parts = range(0, len(pieces), 2) if len(pieces) > 1 else ()
        wrong = [at for at in parts if pieces[at] and not self._is_word(pieces[at], budget)]
        for at in wrong if len(wrong) == 1 else ():
            for correction in self._best(pieces[at], budget):
                whole = "".join([*pieces[:at], correction.spelling, *pieces[at + 1 :]])
                if self._is_word(whole, budget) or self._is_compound(whole, budget):
                    yield correction._replace(spelling=whole)

    def _by_edits(self, typed: str, capitals: int, nearest: float, budget: Budget) -> Iterator[_Correction]:
        """Iterative deepening: all within one edit, and then further, to a margin beyond the nearest."""
        mistakes, search = self._mistakes, self.engine.searches[self._levels[-1]]
        edits, margin = mistakes.edits(typed, capitals), _MARGIN * mistakes.one_edit
        found: dict[str, int] = {}
        weights: dict[str, float | None] = {}
        reached, most = 0.0, mistakes.one_edit
        while reached < most:
            try:
                search.nearby(edits, round(most * UNIT), found, budget)
            except LimitError as error:
                # What has been found by then is still to be analysed, so that gets work of its own.
                budget.cut(str(error))
                budget.left = budget.limits.work // 4
            for spelling in sorted(found.keys() - weights.keys(), key=lambda s: (found[s], s)):
                is_word = any(map(str.isalpha, spelling)) and spelling == spelling.strip()
                weight = weights[spelling] = self._weight(spelling, budget) if is_word else None
                if weight is not None:
                    nearest = min(nearest, found[spelling] / UNIT)
                    yield _Correction(spelling, found[spelling] / UNIT, weight)
            if budget.cut_short:
                return
            reached, most = most, min(min(nearest, most) + margin, mistakes.most(len(typed)))

    # ---- Letter case

    def _without_capitals(self, word: str) -> tuple[str, int]:
        """A word without a first capital, or in small letters if it has none, and how many it has lost."""
        if not self._settings.capitals or not any(map(str.isupper, word)):
            return word, 0
        if word.isupper():
            return (small := self._letters.lower(word)), len(small)
        return (self._letters.lower(word[0]) + word[1:], 1) if word[0].isupper() else (word, 0)

    def _with_capitals(self, spelling: str, capitals: int) -> str:
        end = len(spelling) if capitals > 1 else capitals * (not spelling[1:2].isupper())
        return "".join([self._letters.larger(c)[0].upper() for c in spelling[:end]]) + spelling[end:]

    # ---- What only a misspelt word needs

    @cached_property
    def _post_generated(self) -> set[str]:
        """A contraction such as Catalan *del* is only for analysis, since a post-generator writes it."""
        if not self._analyser.grammar.is_two_way:
            return set()
        from morphbear.notations.dix.post_generation import written_words

        written = written_words(self._analyser.grammar)
        return {word for word in written if analyses(self._analyser, word, guess=False)}

    @cached_property
    def _mistakes(self) -> Mistakes:
        return Mistakes(self.engine.grammar)

    @cached_property
    def _patterns(self) -> set[tuple[str, int]]:
        """The file and line of each entry that is a pattern, where there are listed entries beside them."""
        sections = [
            s for s in self.engine.grammar.words.sections if s.pattern and not self._mistakes.in_patterns
        ]
        return {(entry.source.name, entry.line) for section in sections for entry in section}

    @cached_property
    def _model(self) -> EntryModel:
        return EntryModel(self.engine.grammar.words)

    @cached_property
    def _tracer(self) -> "Tracer":
        from morphbear.explaining.explainer import tracer_for

        return tracer_for(self.engine)
