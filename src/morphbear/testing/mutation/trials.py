"""Trying mutants against a grammar's tests."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import islice
from typing import NamedTuple

from morphbear.analyzer import Analyzer
from morphbear.engine.engine import Engine
from morphbear.errors import MorphbearError, Origin
from morphbear.parser.pairing import lend_words, words_of
from morphbear.testing.cases import Case
from morphbear.testing.checks import Unexplaining
from morphbear.testing.lacking import lend_names
from morphbear.testing.mutation.change import Change
from morphbear.testing.mutation.differences import Differences
from morphbear.testing.mutation.reach import Footprint, Reach, footprint, spellings

_FIRST_TRIED = 2


class Verdict(NamedTuple):
    killed_by: Origin | None = None
    """A test that fails."""
    test: str | None = None
    """For a survivor, a line that would kill it, if a difference was found."""


class Mutant(Unexplaining):
    def __init__(self, original: Analyzer, change: Change) -> None:
        super().__init__(change.apply(original._grammar), original._engine.guess)
        self._original = original
        self.change = change
        lend_names(self, original)
        if original._grammar.word_sources:
            lend_words(self, words_of(original))

    @cached_property
    def _generator(self) -> Engine:
        if not self._grammar.is_two_way:
            return self._engine
        return Engine(self.change.apply(self._original._generator.grammar), self._engine.guess)


def _length(case: Case) -> int:
    return sum(map(len, case.words))


class Trials:
    def __init__(self, analyzer: Analyzer, cases: Sequence[Case]) -> None:
        self._original = original = Unexplaining(analyzer._grammar, analyzer._engine.guess)
        self.passing = sorted((case for case in cases if case.run(original) is None), key=_length)
        """A test that fails already can tell nothing of a mutant. Those of short words are quickest."""
        self._spelt = cache(partial(spellings, original._engine))
        self._footprints = [footprint(case, original) for case in self.passing]
        self._differences = Differences(original, cases, self._spelt)
        self.extension = self._differences.extension

    def verdict(self, change: Change) -> Verdict | None:
        """None if the change leaves no grammar that can be loaded, so that no test is needed to notice it."""
        try:
            mutant = Mutant(self._original, change)
        except MorphbearError:
            return None
        reach = self.reach(mutant)
        if killer := self.killer(mutant, reach):
            return Verdict(killer.origin)
        return Verdict(None, self._differences.test_for(change, mutant, reach))

    def reach(self, mutant: Mutant) -> Reach:
        return Reach(mutant.change, self._original._grammar, mutant._engine, self._spelt)

    def _likeliest_first(self, reach: Reach) -> list[tuple[Case, Footprint]]:
        """A few tests that use what was changed show whether anything is lost, and the starred ones whether
        anything is gained. Generation waits for those, since it is slow in a mutant with endless words.
        """
        tests = list(zip(self.passing, self._footprints, strict=True))
        using = {id(case): case for case, used in tests if reach.is_used_by(used)}
        first = [*islice((key for key, case in using.items() if case._only_wants), _FIRST_TRIED)]

        def turn(case: Case) -> int:
            if id(case) not in using:
                return 1 if case.is_starred else 4
            return 0 if id(case) in first else 3 if case._only_wants else 2 if case._request else 0

        return sorted(tests, key=lambda test: turn(test[0]))

    def killer(self, mutant: Mutant, reach: Reach) -> Case | None:
        """A test that fails."""
        steps = cache(partial(Mutant, change=mutant.change))
        for case, used in self._likeliest_first(reach):
            if case._alone is None:
                if reach.may_fail(used) and case.run(mutant) is not None:
                    return case
            elif mutant.change.origin.file in case._alone.files and replace(
                case, _alone=steps(case._alone)
            ).run(mutant):
                return case
        return None
