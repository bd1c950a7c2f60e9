"""`coverage`: how much of a corpus a grammar knows, and what to add to it."""

import os
import re
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO

from morphbear.analysis import may_have_any
from morphbear.cli.authoring import for_words
from morphbear.cli.inputs import forms, recognised, sentence_items
from morphbear.cli.jobs import workers
from morphbear.cli.progress import Progress
from morphbear.cli.streams import STANDARD_INPUT, Overlong, harmless, input_read, json_line, note
from morphbear.errors import MorphbearError
from morphbear.explaining.corpus.survey import Survey, Workers, alone
from morphbear.text.tokens import Tokeniser

if TYPE_CHECKING:
    from morphbear.explaining.corpus.report import Report
    from morphbear.parser.survey import SentenceSurvey

_SHOWN, _AT_A_TIME = 20, 20_000
_WORDLIKE = re.compile(r"[^\W_]")


def coverage(options: Namespace) -> int:
    names = options.items or ["-"]
    for name in names:
        if name != "-" and (os.path.isdir(name) or not os.path.exists(name)):
            what = "is a folder; name the files in it" if os.path.isdir(name) else "is no file"
            raise MorphbearError(f'the corpus "{name}" {what}')
    if (analyzer := for_words(options)) is None:
        from morphbear.cli import sentence_tools

        return _print(options, sentence_tools.coverage(options, names))
    survey = Survey(analyzer._engine)
    tokeniser = Tokeniser.of(analyzer._engine, lambda word: may_have_any(survey.analyses(word)))
    cores: Workers = partial(workers, count=options.jobs) if options.jobs > 1 else alone
    with Progress() as progress:
        with cores(survey.judged) as judged:
            counted = 0
            for number, name in enumerate(names):
                for words, read in _words_in(name, options, tokeniser):
                    survey.count(words, judged)
                    counted += len(words)
                    progress("tokens", counted, read and (number + read) / len(names))
        report = survey.report(options.examine, cores, progress)
    return _print(options, report)


def _print(options: Namespace, report: "Report | SentenceSurvey") -> int:
    if options.format == "json":
        print(json_line(report.to_json(options.top)), end="")
    else:
        print(harmless("\n".join(report.lines(_SHOWN if options.top is None else options.top))))
    return 0


def _words_in(
    name: str, options: Namespace, tokeniser: Tokeniser
) -> Iterator[tuple[list[str], float | None]]:
    """The words, a batch at a time, each with how much of the file has been read. Punctuation is no word."""
    with ExitStack() as stack:
        file: BinaryIO | None = None if name == "-" else stack.enter_context(open(name, "rb"))
        is_conllu, batches = recognised(Namespace(**vars(options) | {"items": []}), file)
        if is_conllu:
            batches = sentence_items(batches, name if file else STANDARD_INPUT, forms)
        for batch in batches:
            words = filter(_WORDLIKE.search, batch if is_conllu else _tokens(batch, name, tokeniser))
            while some := list(islice(words, _AT_A_TIME)):
                yield some, input_read(file)


def _tokens(lines: list[str], name: str, tokeniser: Tokeniser) -> Iterator[str]:
    for line in lines:
        if isinstance(line, Overlong):
            note(f"morphbear: warning: in {name}, {line}")
        else:
            yield from (line[start:end] for start, end in tokeniser.spans(line))
