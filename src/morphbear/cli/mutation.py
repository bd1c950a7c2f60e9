"""`test --mutate`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

from morphbear.analyzer import Analyzer
from morphbear.cli.progress import Progress
from morphbear.cli.streams import harmless, json_line, note
from morphbear.errors import MorphbearError, suggestion
from morphbear.testing.cases import Case
from morphbear.testing.mutation.change import Change
from morphbear.testing.mutation.changes import changes, own_files
from morphbear.testing.mutation.trials import Trials, Verdict


def mutate(options: Namespace, suites: Sequence[tuple[Analyzer, list[Case]]]) -> int:
    """The status is 1 if a mutant with a known difference survives, or if a test fails already."""
    chosen = _chosen([analyzer for analyzer, _ in suites], options.only)
    verdicts: list[tuple[Change, Verdict, str]] = []
    failing = 0
    for (analyzer, cases), listed in zip(suites, chosen, strict=True):
        trials = Trials(analyzer, cases)
        failing += len(cases) - len(trials.passing)
        for change, verdict in _verdicts(options, trials, listed):
            verdicts.append((change, verdict, trials.extension))
            if options.format == "json":
                print(json_line(_record(*verdicts[-1])), end="", flush=True)
    survivors = [(change, verdict.test) for change, verdict, _ in verdicts if not verdict.killed_by]
    known = [(change, test) for change, test in survivors if test]
    unknown = [change for change, test in survivors if not test]
    if options.format != "json":
        _print_survivors(known, unknown)
    if failing:
        note(f"morphbear: warning: {failing:,} of the tests fail on the unchanged grammar, and were left out")
    summary = (
        f"{len(verdicts):,} mutant{'s' * (len(verdicts) != 1)}: {len(verdicts) - len(survivors):,} killed, "
        f"{len(known):,} survived, {len(unknown):,} with no difference found"
    )
    print(summary, file=sys.stderr if options.format == "json" else sys.stdout)
    return 1 if known or failing else 0


def _chosen(analyzers: list[Analyzer], only: list[str]) -> list[list[Change]]:
    """The changes to each grammar that `--only` asks for: by a file, a line of one, or a rule's name."""
    chosen, unmatched, names = [], list(only), set[str]()
    for analyzer in analyzers:
        places = {wanted: _places(wanted, list(analyzer.files)) for wanted in only}
        files = [file for file, _ in places.values() if file]
        files += own_files(analyzer._grammar) if len(files) < len(only) or not only else []
        every = changes(analyzer, list(dict.fromkeys(files)))
        matches = {wanted: {id(c) for c in every if _is_at(c, wanted, *places[wanted])} for wanted in only}
        chosen.append([c for c in every if not only or any(id(c) in found for found in matches.values())])
        unmatched = [wanted for wanted in unmatched if not matches[wanted]]
        names.update(change.name for change in every)
    for wanted in unmatched:
        cause = f'--only takes a file, FILE:LINE or the name of a rule, and "{wanted}" has nothing to change'
        raise MorphbearError(cause + suggestion(wanted, names - {""}))
    return chosen


def _places(wanted: str, files: list[str]) -> tuple[str, int]:
    """The file that is meant, by its path or by its name alone, and the line or else 0."""
    name, _, line = wanted.rpartition(":")
    name, line = (name, line) if name and line.isdecimal() else (wanted, "0")
    same = [file for file in files if os.path.realpath(file) == os.path.realpath(name)]
    return next(iter(same or [file for file in files if os.path.basename(file) == name]), ""), int(line)


def _is_at(change: Change, wanted: str, file: str, line: int) -> bool:
    if not file:
        return change.name == wanted
    return change.origin.file == file and line in (0, change.origin.line, change.statement.line)


def _verdicts(options: Namespace, trials: Trials, listed: list[Change]) -> Iterator[tuple[Change, Verdict]]:
    with ExitStack() as stack:
        verdicts: Iterator[Verdict | None] = map(trials.verdict, listed)
        if options.jobs > 1 and listed:
            from morphbear.cli.jobs import workers

            def verdict_on(number: int) -> Verdict | None:
                return trials.verdict(listed[number])

            verdicts = stack.enter_context(workers(verdict_on, options.jobs, share=4))([*range(len(listed))])
        progress = stack.enter_context(Progress(options.format != "json" or not sys.stdout.isatty()))
        for done, (change, verdict) in enumerate(zip(listed, verdicts, strict=True), 1):
            progress("mutants", done, done / len(listed))
            if verdict is not None:
                yield change, verdict


def _record(change: Change, verdict: Verdict, extension: str) -> dict[str, object]:
    origin, killer = change.origin, verdict.killed_by
    return {
        "file": origin.file,
        "line": origin.line,
        "column": origin.column,
        "rule": change.name,
        "change": str(change),
        "killed": killer is not None,
        "killed_by": killer and {"file": killer.file, "line": killer.line},
        "test": verdict.test,
        "test_extension": verdict.test and extension,
    }


def _print_survivors(known: list[tuple[Change, str]], unknown: list[Change]) -> None:
    if known:
        print("No test notices these changes. Under each is a test that would; add it if it is true.")
    for change, test in known:
        print(harmless(f"{change.origin.file}:{change.origin.line}: {change}\n    {test}"))
    if unknown:
        print("\n" * bool(known) + "No difference was found for these, so what they change may be needless.")
    for change in unknown:
        print(harmless(f"{change.origin.file}:{change.origin.line}: {change}"))
    print(end="\n" * bool(known or unknown))
