"""Counting the words of a corpus, and then asking what the unknown ones lack."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import product
from math import inf
from typing import Any

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.engine.analysing import analyses, as_written, nearest_cases
from morphbear.engine.engine import Engine, within_depth
from morphbear.errors import LimitError
from morphbear.explaining.corpus.catch_alls import without_catch_alls
from morphbear.explaining.corpus.drafted_stems import DraftedStems
from morphbear.explaining.corpus.edits import Edit, Proposals, chosen
from morphbear.explaining.corpus.likelihood import Likelihood
from morphbear.explaining.corpus.new_stems import GuessedStems, NewStems
from morphbear.explaining.corpus.repairs import Repairs
from morphbear.explaining.corpus.report import Gain, Report, Share
from morphbear.explaining.corpus.stem_classes import StemClasses
from morphbear.explaining.pattern_faults import has_patterns

_WORDS_LEARNT_FROM, _ANALYSES_LEARNT_FROM, _SAMPLE = 4_000, 8, 50
_RECASED = 5.0
"""What it costs to take an unknown word's capital for a small letter. Most such words are names."""

Mapped = Callable[[list[str]], Iterator[Any]]
Workers = Callable[[Callable[[str], Any]], AbstractContextManager[Mapped]]
"""Gives a way to apply a function to many words, perhaps on several cores."""
Progress = Callable[[str, int, float], None]


def alone(work: Callable[[str], Any]) -> AbstractContextManager[Mapped]:
    return nullcontext(partial(map, work))


class Survey:
    """It keeps two numbers for each distinct word, and nothing of the text."""

    def __init__(self, engine: Engine) -> None:
        engine.back_off_levels()
        self._engine, self._catch_alls = without_catch_alls(engine)
        self.tokens: Counter[str] = Counter()
        self._ambiguity: dict[str, int] = {}
        self._guessed: list[str] = []
        self._cut_short: dict[str, str] = {}

    def analyses(self, word: str) -> Answers[Analysis]:
        return within_limits(lambda: analyses(self._engine, word, guess=False))

    def judged(self, word: str) -> tuple[int, bool, str | None]:
        """The number of analyses with listed stems, whether there are only guesses, and any limit passed."""
        found = self.analyses(word)
        may_guess = not found and self._engine.back_off_levels()[-1].guessing
        return (
            len(found),
            may_guess and bool(within_limits(lambda: analyses(self._engine, word))),
            found.cut_short,
        )

    def count(self, words: Sequence[str], judged: Mapped | None = None) -> None:
        """Each distinct word is analysed once. `judged` may do the work of that method elsewhere."""
        self.tokens.update(words)
        fresh = [word for word in dict.fromkeys(words) if word not in self._ambiguity]
        verdicts = judged(fresh) if judged else map(self.judged, fresh)
        for word, (count, is_guessed, cut_short) in zip(fresh, verdicts, strict=True):
            if is_guessed:
                self._guessed.append(word)
            self._ambiguity[word] = count
            if cut_short and not count:
                self._cut_short[word] = cut_short

    def report(self, most: int, workers: Workers = alone, progress: Progress | None = None) -> Report:
        """Edits are looked for only for the `most` commonest unknown words."""
        tokens, ambiguity = self.tokens, self._ambiguity
        known = [word for word, _ in tokens.most_common() if ambiguity[word]]
        unknown = {word: count for word, count in tokens.most_common() if not ambiguity[word]}
        examined = [*unknown][:most]
        proposals = self._proposals(examined, known, workers, progress) if examined else {}
        gains = [
            Gain(edit, {word: tokens[word] for word in sorted(words, key=lambda word: -tokens[word])}, others)
            for edit, words, others in chosen(proposals)
        ]
        return Report(
            Share(
                tokens.total(), sum(tokens[w] for w in known), sum(tokens[w] * ambiguity[w] for w in known)
            ),
            Share(len(tokens), len(known), sum(ambiguity.values())),
            unknown,
            self._guessed,
            len(examined),
            sorted(gains, key=lambda gain: (-gain.tokens, gain.edit.cost)),
            self._catch_alls,
            self._cut_short,
        )

    def _proposals(
        self, words: list[str], known: list[str], workers: Workers, progress: Progress | None
    ) -> dict[str, Proposals]:
        """A slow kind of miss is looked for in a sample, and in the other words only if it recurs there."""
        proposer = _Proposer(self._engine, map(self.analyses, known[:_WORDS_LEARNT_FROM]), words)
        sample = dict.fromkeys([*words[:_SAMPLE], *words[:: len(words) // _SAMPLE + 1]])
        proposals: dict[str, Proposals] = {}
        for part in (list(sample), [word for word in words if word not in sample]):
            with workers(proposer) as each:
                for word, (edits, cut_short) in zip(part, each(part), strict=True):
                    proposals[word] = edits
                    if cut_short:
                        self._cut_short.setdefault(word, f"in the search for an edit, {cut_short}")
                    if progress:
                        progress("unknown words", len(proposals), len(proposals) / len(words))
            proposer.repairs.slow_kinds &= {
                choice.edit.kind for choice in chosen(proposals) if len(choice.words) > 1
            }
        return {word: proposals[word] for word in words}


class _Proposer:
    """Proposes every edit that would give an unknown word an analysis."""

    def __init__(self, engine: Engine, known: Iterable[Sequence[Analysis]], words: Sequence[str]) -> None:
        self._grammar = grammar = engine.grammar
        classes = StemClasses(grammar.words)
        known, words = list(known), [as_written(grammar, word) for word in words]
        sequences = ([analysis._entries for analysis in found[:_ANALYSES_LEARNT_FROM]] for found in known)
        likelihood = Likelihood(grammar, classes, sequences)
        self._stems: list[NewStems | DraftedStems | GuessedStems] = []
        # A script's symbols are fixed when it is read, so a pattern that is added later would not match.
        takes_patterns = grammar.rules.has_pairs
        if takes_patterns and not has_patterns(grammar.words):
            self._stems.append(NewStems(grammar, classes, likelihood, words))
        if grammar.words.subnetwork or not takes_patterns:
            self._stems.append(DraftedStems(grammar, classes, likelihood, words, known))
        if engine.back_off_levels()[-1].guessing:
            self._stems.append(GuessedStems(engine, likelihood))
        self.repairs = Repairs(engine, classes, likelihood)

    def __call__(self, word: str) -> tuple[Proposals, str | None]:
        """The edits, and the limit that stood in the way if there are none."""
        costs: dict[Edit, float] = {}
        passed: list[str] = []

        def take(proposals: Iterable[tuple[Edit, float]]) -> None:
            # What was proposed before a limit was reached still holds.
            try:
                with within_depth():
                    for edit, cost in proposals:
                        costs[edit] = min(cost, costs.get(edit, inf))
            except LimitError as error:
                passed.append(str(error))

        take(self.repairs.of_capitals(word))
        spellings = [] if costs else nearest_cases(self._grammar, as_written(self._grammar, word))
        for spelling, stems in product(spellings, self._stems):
            found = stems.proposals(spelling)
            take((e, cost + _RECASED * _is_recased(spellings[0], spelling, e.stem)) for e, cost in found)
        for spelling in spellings:
            take(
                self.repairs.proposals(
                    spelling, min((e.cost + cost for e, cost in costs.items()), default=inf)
                )
            )
        cheapest = min((edit.cost + cost for edit, cost in costs.items()), default=inf)
        useful = {edit: cost for edit, cost in costs.items() if cost <= cheapest}
        return useful, passed[0] if passed and not useful else None


def _is_recased(word: str, spelling: str, stem: str) -> bool:
    """The spelling rules, too, may let a capital stand for a stem's small letter."""
    return spelling != word or (word[:1].isupper() and stem[:1] == word[:1].lower() and stem not in word)
