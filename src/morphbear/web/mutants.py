"""Mutation testing for the page, a little in each request, so that it can show the survivors as they come."""

import os
from collections.abc import Sequence
from threading import Event
from time import monotonic

from morphbear.analyzer import Analyzer
from morphbear.integrations.replies import Json
from morphbear.testing.cases import Case
from morphbear.testing.mutation.changes import changes, own_files
from morphbear.testing.mutation.trials import Trials
from morphbear.web.columns import place_json
from morphbear.web.workspace import until_abandoned

_SECONDS_PER_REQUEST = 0.3


class MutationRun:
    def __init__(self, analyzer: Analyzer, cases: Sequence[Case], first_file: str) -> None:
        """A large grammar takes long, so the changes to the file that the writer is looking at come first."""
        files = sorted(own_files(analyzer._grammar), key=lambda name: os.path.realpath(name) != first_file)
        self._changes = changes(analyzer, files)
        self._trials = Trials(analyzer, cases)
        self._failing = len(cases) - len(self._trials.passing)
        self._done = self._killed = 0

    def advance(self, abandoned: Event) -> Json:
        """Try the next few mutants. The reply has those of them that survive, and the totals so far."""
        deadline, survivors = monotonic() + _SECONDS_PER_REQUEST, []
        for change in until_abandoned(self._changes[self._done :], abandoned):
            verdict = self._trials.verdict(change)
            self._done += 1
            if verdict and verdict.killed_by:
                self._killed += 1
            elif verdict:
                survivors.append(place_json(change.origin) | {"change": str(change), "test": verdict.test})
            if monotonic() > deadline:
                break
        return {
            "survivors": survivors,
            "extension": self._trials.extension,
            "done": self._done,
            "total": len(self._changes),
            "killed": self._killed,
            "failing": self._failing,
        }
