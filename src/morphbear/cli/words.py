"""The commands that answer for one word at a time."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from typing import Any

from morphbear.analysis import Answers
from morphbear.analyzer import Analyzer
from morphbear.cli import readable
from morphbear.cli.hfst import lookup_lines
from morphbear.cli.progress import Progress
from morphbear.cli.streams import Overlong, batches, harmless, input_read, json_line, note, writer
from morphbear.errors import Diagnostic, GrammarError, LimitError, MorphbearError
from morphbear.limits import Limits


def load(options: Namespace) -> Analyzer:
    limits = Limits(**dict(options.limit))
    analyzer = Analyzer.load(
        *options.grammar,
        guess=options.guess,
        resolve=options.resolve,
        encoding=options.encoding,
        limits=limits,
    )
    show_warnings(options, analyzer.warnings)
    return analyzer


def show_warnings(options: Namespace, warnings: list[Diagnostic]) -> None:
    for warning in () if options.quiet else warnings:
        note(warning)


def answer_each(options: Namespace, answer: Callable[[str], str], jobs: int = 1) -> int:
    """Write the answer to each line of the input. A line that is too long is answered as an empty one."""

    def guarded(line: str) -> str:
        if not isinstance(line, Overlong):
            return answer(line)
        note(f"morphbear: warning: {line}")
        empty = answer("")
        is_json = getattr(options, "format", "") == "json" and empty
        return json_line(json.loads(empty) | {"cut_short": line}) if is_json else empty

    with ExitStack() as stack:
        answers: Callable[[list[str]], Iterator[str]] = partial(map, guarded)
        if jobs > 1:
            from morphbear.cli.jobs import workers

            answers = stack.enter_context(workers(guarded, jobs))
        # Answers on the terminal show the progress themselves.
        progress = stack.enter_context(Progress(not (options.items or sys.stdout.isatty())))
        done, write = 0, writer()
        for lines in batches(options):
            fraction = input_read()
            for text in answers(lines):
                write(text)
                done += 1
                progress("lines", done, fraction)
    return 0


def attempt(item: str, work: Callable[[], Answers[Any]]) -> Answers[Any]:
    """An item that is past a limit has no answers, and the others go on."""
    try:
        answers = work()
    except LimitError as error:
        answers = Answers((), str(error))
    report(item, answers)
    return answers


def report(item: str, answers: Answers[Any]) -> None:
    if answers.cut_short:
        note(f'morphbear: warning: the answer for "{item[:40]}" is cut short: {answers.cut_short}')


def record(fields: dict[str, Any], answers: Answers[Any]) -> dict[str, Any]:
    return fields | {"cut_short": answers.cut_short} if answers.cut_short else fields


def _forms(options: Namespace, item: str, forms: Answers[str]) -> str:
    if options.format == "json":
        return json_line(record({"input": item, "forms": forms}, forms))
    if options.format == "hfst":
        return lookup_lines(item, [(form, 0.0) for form in forms])
    return harmless(readable.forms(item, forms))


def generate(options: Namespace) -> int:
    analyzer = load(options)
    items = options.items
    if len(items) == 2 and "\t" not in "".join(items) and analyzer._is_request(items[1]):
        options.items = ["\t".join(items)]
    refused = []

    def request(line: str) -> str:
        lemma, _, what = line.strip().partition("\t")
        try:
            return _forms(options, line, attempt(line, lambda: analyzer.generate(lemma.strip(), what)))
        except MorphbearError as error:
            refused.append(line)
            note(error if isinstance(error, GrammarError) else f"morphbear: error: {error}")
            return _forms(options, line, Answers((), str(error)))

    return answer_each(options, request) or 2 * bool(refused)


def paradigm(options: Namespace) -> int:
    analyzer = load(options)

    def lemma(line: str) -> str:
        line = line.strip()
        found = attempt(line, lambda: analyzer.paradigm(line))
        if options.format == "json":
            return json_line(
                record({"lemma": line, "forms": [{"word": a.word} | a.to_json() for a in found]}, found)
            )
        return harmless(readable.paradigm(line, found))

    return answer_each(options, lemma)


def spell(options: Namespace) -> int:
    analyzer = load(options)
    return answer_each(
        options, lambda line: _forms(options, line, attempt(line, lambda: analyzer.spell(line.strip())))
    )


def expand(options: Namespace) -> int:
    for primitive in load(options).expand():
        print(harmless(primitive))
    return 0
