"""The `test` command."""

import os
import sys
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from textwrap import indent

from morphbear.analyzer import Analyzer
from morphbear.cli.streams import harmless, json_line, note
from morphbear.cli.words import load, show_warnings
from morphbear.errors import GrammarError, MorphbearError
from morphbear.notations.files import MANIFEST, grammar_near
from morphbear.support.saving import stamp
from morphbear.testing import snapshots
from morphbear.testing.cases import Case, read_cases
from morphbear.testing.checks import Brief, Unexplaining
from morphbear.testing.coverage import Coverage
from morphbear.testing.finding import tests_in
from morphbear.testing.project_tests import project_cases
from morphbear.testing.unimorph import Row, by_cause, shares, skipped_rows

_POLL_SECONDS = 0.2
_MANY_CASES, _EXPLAINED_OF_MANY = 1000, 3
"""In a large grammar one explanation can take as long as a thousand tests, so a long run has only a few."""
_ROW_CHANGES: dict[tuple[bool, ...], str] = {
    (False, True): "repaired",
    (True, False): "broken",
    (False, False): "still wrong",
    (True, True): "still right",
}
"""By whether a row passes before an edit, and after it."""


def test(options: Namespace) -> int:
    """Without `-g`, each file is tested against the nearest `grammar.toml`, or the checkout that it is in."""
    if options.mutate and (options.update or options.coverage):
        raise MorphbearError("--mutate is a run of its own; give --update or --coverage without it")
    if not options.mutate and (options.only or options.jobs > 1 or options.format != "text"):
        raise MorphbearError("--only, --jobs and --format are for --mutate")
    session = _Session(options)
    return session.watch() if options.watch else session.run()


def _test_files(options: Namespace) -> dict[Path, list[str]]:
    """The test files to run, each with the names of the grammar that it belongs to."""
    homes = [
        Path(name) if os.path.isdir(name) else Path(name).parent
        for name in options.grammar
        if os.path.exists(name)
    ]
    paths = [Path(name) for name in options.files] or list(dict.fromkeys(homes)) or [Path()]
    files: dict[Path, list[str]] = {}
    for path in paths:
        files |= tests_in(path) if path.is_dir() else {path: grammar_near(path)}
    if not files:
        raise MorphbearError(
            f"there is no test_*.words or test_*.sentences file in {', '.join(map(str, paths))}"
        )
    return files


def _stamps(paths: Iterable[str]) -> dict[str, tuple[int, ...]]:
    return {path: stamp(path) for path in paths}


def _run(cases: list[Case], analyzer: Analyzer) -> int:
    """Print each failure, and give their number. Those of tables come last, since they are grouped."""
    failed, rows = 0, dict[Row, str]()
    has_table = any(isinstance(case.check, Row) for case in cases)
    for case in cases:
        if (failure := case.run(analyzer)) is not None:
            failed += 1
            if isinstance(analyzer, Brief):
                failure = failure.partition("\n")[0]
            elif len(cases) > _MANY_CASES and failed == _EXPLAINED_OF_MANY and not has_table:
                failure += "\nLater failures are not explained. Test one file by itself to see why they fail."
                analyzer = Brief(analyzer)
            report = f"{case.origin.file}:{case.origin.line}: FAILED {case.name}\n{indent(failure, '  ')}\n"
            if isinstance(case.check, Row):
                rows[case.check] = report
            else:
                print(harmless(report))
    for text in by_cause(rows, (case.check for case in cases)):
        print(harmless(text))
    print(harmless(shares(case.check for case in cases)), end="")
    return failed


def diff_table(options: Namespace, table: str, old: Analyzer, new: Analyzer) -> int:
    """`diff` on a UniMorph table: the rows that an edit repaired and broke."""
    sides = [Unexplaining(side._grammar, options.guess) for side in (old, new)]
    counts: Counter[str] = Counter()
    for cases in zip(*(read_cases(table, side) for side in sides), strict=True):
        passes = tuple(case.run(side) is None for case, side in zip(cases, sides, strict=True))
        change = _ROW_CHANGES[passes]
        counts[change] += 1
        before, after = (case.check for case in cases)
        assert isinstance(before, Row) and isinstance(after, Row)
        if options.format == "json":
            row = {
                "line": cases[0].origin.line,
                "lemma": after.lemma,
                "form": after.form,
                "tags": after.bundle,
            }
            print(json_line(row | {"change": change, "old": [*before.made], "new": [*after.made]}), end="")
        elif passes[0] != passes[1]:
            was, now = (", ".join(row.made) or "nothing" for row in (before, after))
            print(
                harmless(
                    f"{table}:{cases[0].origin.line}: {change} {cases[0].name}\n  gave {was}; gives {now}"
                )
            )
    note(", ".join(f"{counts[change]} {change}" for change in _ROW_CHANGES.values()))
    return 0


class _Session:
    def __init__(self, options: Namespace) -> None:
        self._options = options
        self._analyzers: dict[tuple[str, ...], Analyzer] = {}
        self._watched = {*options.files, *options.grammar, MANIFEST}

    def _analyzer(self, names: tuple[str, ...]) -> Analyzer:
        known = self._analyzers.get(names)
        self._analyzers[names] = (
            known.edited() if known else load(Namespace(**vars(self._options) | {"grammar": names}))
        )
        self._watched.update(self._analyzers[names].files)
        return self._analyzers[names]

    def run(self) -> int:
        options = self._options
        by_grammar: dict[tuple[str, ...], list[Path]] = {}
        spelt: dict[str, str] = {}
        for path, grammar in _test_files(options).items():
            self._watched.update((str(path), str(path.parent)))
            near = (spelt.setdefault(os.path.realpath(name), name) for name in grammar)
            by_grammar.setdefault(tuple(options.grammar or near), []).append(path)
        if options.mutate:
            return self._mutate(by_grammar)
        passed = failed = 0
        unread: list[GrammarError] = []
        for names, paths in by_grammar.items():
            analyzer = self._analyzer(names)
            for path in (path for path in paths if options.update and path.suffix.lower() == ".snapshot"):
                for snapshot in snapshots.update(path, analyzer):
                    print(harmless(f"{path}: updated {snapshot.name}"))
            cases = []
            for path in paths:
                try:
                    cases += project_cases(path, analyzer)
                except GrammarError as error:
                    unread.append(error)
            show_warnings(options, skipped_rows(case.check for case in cases))
            failures = _run(cases, analyzer)
            passed, failed = passed + len(cases) - failures, failed + failures
            for origin, gap in Coverage(analyzer, cases).gaps() if options.coverage else ():
                print(harmless(f"{origin.file}:{origin.line}: no test exercises the {gap}"))
        if passed + failed or not unread:
            print(f"{passed} passed, {failed} failed")
        if unread:
            for other in unread[:-1]:
                note(other)
            raise unread[-1]
        if not passed + failed:
            raise MorphbearError("the files hold no tests")
        return 1 if failed else 0

    def _mutate(self, by_grammar: dict[tuple[str, ...], list[Path]]) -> int:
        from morphbear.cli.mutation import mutate

        suites = []
        for names, paths in by_grammar.items():
            analyzer = self._analyzer(names)
            suites.append((analyzer, [case for path in paths for case in project_cases(path, analyzer)]))
        return mutate(self._options, suites)

    def watch(self) -> int:
        """Run again after each save.

        An error, as from a half-written file, is shown and does not end the watch.
        """
        while True:
            before = _stamps(self._watched)
            try:
                self.run()
            except MorphbearError as error:
                self._watched.update([error.origin.file] if isinstance(error, GrammarError) else [])
                note(error)
            print("waiting for a change; Ctrl-C stops")
            sys.stdout.flush()
            seen = _stamps(self._watched) | before
            while _stamps(self._watched) == seen:
                time.sleep(_POLL_SECONDS)
            time.sleep(_POLL_SECONDS / 2)
