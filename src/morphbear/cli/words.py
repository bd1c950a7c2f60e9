"""What the commands share: loading the grammar, and answering the input a line at a time."""

import gc
import json
import re
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain, groupby
from typing import TypeVar

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.cli.inputs import OfSentence, forms, items
from morphbear.cli.progress import Progress
from morphbear.cli.streams import Overlong, input_read, json_line, note, writer
from morphbear.errors import Diagnostic
from morphbear.limits import noting_cut
from morphbear.text import Token

T = TypeVar("T")

Answer = str | Iterator[str]
"""The text to write for one item. A text that may be long is given in pieces."""

_Batch = Callable[[list[str]], Iterable[Answer]]

_BATCH = 256
"""The lines that are answered together: enough to outweigh the cost of sending them to a worker."""
_LONG_LINE = 50_000
_WARNINGS_OF_A_KIND = 10


def load(options: Namespace) -> Analyzer:
    analyzer = Analyzer.load(
        *options.grammar,
        guess=options.guess,
        resolve=options.resolve,
        resolve_right=options.resolve_right,
        network=options.network,
        encoding=options.encoding,
        limits=options.limits,
    )
    show_warnings(options, in_brief(analyzer.warnings))
    options.loaded, options.letters = analyzer, analyzer._grammar.letters
    return analyzer


def collect_seldom() -> None:
    """Run the garbage collector seldom: words leave few cycles, and it would visit a script's every state."""
    gc.set_threshold(3_000_000, 0, 0)


def show_warnings(options: Namespace, warnings: list[Diagnostic]) -> None:
    for warning in () if options.quiet else warnings:
        note(warning)


def in_brief(warnings: list[Diagnostic]) -> list[Diagnostic]:
    """The first few of each kind. Two are of one kind if they begin alike, apart from what they quote."""
    kinds = [tuple(re.sub('"[^"]*"', "", warning.cause).split()[:3]) for warning in warnings]
    counts, seen, kept = Counter(kinds), Counter[tuple[str, ...]](), []
    for kind, warning in zip(kinds, warnings, strict=True):
        seen[kind] += 1
        if seen[kind] == _WARNINGS_OF_A_KIND < counts[kind]:
            more = f' (and {counts[kind] - seen[kind]:,} more like it, which "morphbear check" lists)'
            kept.append(Diagnostic(warning.origin, warning.cause + more))
        elif seen[kind] <= _WARNINGS_OF_A_KIND:
            kept.append(warning)
    return kept


def answer_each(
    options: Namespace, answer: Callable[[str], Answer], jobs: int = 1, of_sentence: OfSentence = forms
) -> int:
    return answer_in_batches(options, partial(map, answer), jobs, of_sentence)


def answer_in_batches(
    options: Namespace, answer: _Batch, jobs: int = 1, of_sentence: OfSentence = forms
) -> int:
    """Write the answer to each item of the input. A line that is too long is answered as an empty one."""

    def guarded(lines: list[str]) -> Iterator[Answer]:
        texts = answer(["" if isinstance(line, Overlong) else line for line in lines])
        for line, text in zip(lines, texts, strict=True):
            if isinstance(line, Overlong):
                note(f"morphbear: warning: {line}")
                if (text := "".join(text)) and getattr(options, "format", "") == "json":
                    text = json_line(noting_cut(json.loads(text), line))
            yield text

    with ExitStack() as stack:
        answers: Callable[[list[str]], Iterator[Answer]] = partial(_in_batches, partial(map, guarded))
        if jobs > 1:
            from morphbear.cli.jobs import workers

            def whole(lines: list[str]) -> list[str]:
                return list(map("".join, guarded(lines)))

            shared = stack.enter_context(workers(whole, jobs, share=1))
            answers = partial(_short_lines_shared, answers, partial(_in_batches, shared))
        # When the answers go to the terminal, they show the progress well enough.
        progress = stack.enter_context(Progress(not (options.items or sys.stdout.isatty())))
        done, answered, write = 0, 0.0, writer()
        for lines in items(options, of_sentence):
            read = input_read()
            share = 0.0 if read is None else (read - answered) / len(lines)
            for text in answers(lines):
                for piece in (text,) if isinstance(text, str) else text:
                    write(piece)
                done, answered = done + 1, answered + share
                progress("lines", done, read and answered)
    return 0


def _in_batches(
    each: Callable[[list[list[str]]], Iterable[Iterable[Answer]]], lines: list[str]
) -> Iterator[Answer]:
    return chain.from_iterable(each([lines[at : at + _BATCH] for at in range(0, len(lines), _BATCH)]))


def _short_lines_shared(here: _Batch, shared: _Batch, lines: list[str]) -> Iterator[Answer]:
    """Send short lines to the workers, but answer long ones here,
    where the answer can be written in pieces.
    """
    for is_long, group in groupby(lines, lambda line: len(line) > _LONG_LINE):
        yield from (here if is_long else shared)(list(group))


def analysed_words(
    lines: list[str], analyzer: Analyzer, seldom: bool
) -> Iterator[tuple[str, Answers[Analysis]]]:
    """Each line as one word."""
    words = [line.strip() for line in lines]
    for word, found in zip(words, analyzer.analyze_many(words, seldom=seldom), strict=True):
        if found.cut_short:
            report(word, found.cut_short)
        yield word, found


def words_of(lines: list[str], analyzer: Analyzer, seldom: bool) -> Iterator[Token]:
    return (Token(word, 0, len(word), found) for word, found in analysed_words(lines, analyzer, seldom))


def tokens_of(line: str, analyzer: Analyzer, running_text: bool, seldom: bool = False) -> Iterator[Token]:
    if not running_text:
        yield from words_of([line], analyzer, seldom)
        return
    for token in analyzer._tokens(line, seldom):
        report(token.word, token.analyses.cut_short)
        yield token


def attempt(item: str, work: Callable[[], Answers[T]]) -> Answers[T]:
    """Do the work for one item.

    If it passes a limit, warn and give no answers, so that the rest can go on.
    """
    answers = within_limits(work)
    report(item, answers.cut_short)
    return answers


def report(item: str, cut_short: str | None) -> None:
    if cut_short:
        note(f'morphbear: warning: the answer for "{item[:40]}" is cut short: {cut_short}')
