"""`suggest`: checking the spelling of words, or of running text."""

import os
from argparse import Namespace
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import chain
from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.cli.streams import STANDARD_INPUT, Overlong, batches_in, json_line, writer
from morphbear.cli.words import answer_each, load, report, show_warnings
from morphbear.errors import GrammarError, LimitError, MorphbearError, Origin
from morphbear.suggesting.proofreading import Proofreader

_REMEMBERED = 10_000

_Record = dict[str, Any]


def suggest(options: Namespace) -> int:
    names = options.items
    are_files = bool(names) and (all(map(os.path.isfile, names)) or any(map(_is_a_path, names)))
    for name in names if are_files or options.text else ():
        if not os.path.exists(name) or os.path.isdir(name):
            raise MorphbearError(
                f"there is no file {name}; the arguments must be all words or all text files"
            )
    analyzer = load(options)
    known = set(map(str, analyzer.warnings))
    show_warnings(options, [w for w in analyzer._suggester.engine.grammar.warnings if str(w) not in known])
    record = lru_cache(_REMEMBERED)(partial(_record, analyzer))
    if are_files or options.text:
        return _proofread(options, Proofreader(analyzer._suggester), record)

    def answer(line: str) -> str:
        found = record(word := line.strip())
        return json_line(found) if options.format == "json" else f"{word}\t{_shown(found)}\n" * bool(word)

    return answer_each(options, answer, options.jobs)


def _is_a_path(argument: str) -> bool:
    """A word may have a slash or a full stop in it too, as *and/or* has."""
    folder, extension = os.path.dirname(argument), os.path.splitext(argument)[1]
    is_there = os.path.isdir(folder) or (bool(extension) and os.path.isfile(argument))
    return is_there or extension.lower() in (".txt", ".md")


def _record(analyzer: Analyzer, word: str) -> _Record:
    """Where a limit leaves the verdict open, `correct` is null."""
    try:
        record = analyzer.suggest(word).to_json()
    except LimitError as error:
        record = {"word": word, "correct": None, "suggestions": [], "rules": {}, "cut_short": str(error)}
    report(word, record.get("cut_short"))
    return record


def _shown(record: _Record) -> str:
    if record["correct"] is not False:
        return "(correct)" if record["correct"] else "(not checked)"
    rules = record["rules"]
    each = (f"{s} (rule: {rules[s]['name']})" if s in rules else s for s in record["suggestions"])
    return ", ".join(each) or "(no suggestions)"


def _proofread(options: Namespace, proofreader: Proofreader, record: Callable[[str], _Record]) -> int:
    status, write = 0, writer()
    for name, number, line in _lines(options):
        for offset, word in proofreader.doubtful(line):
            place, status = {"file": name, "line": number, "column": offset + 1}, 1
            if options.format == "json":
                write(json_line(place | record(word)))
            else:
                write(f"{name}:{number}:{offset + 1}: {word}: {_shown(record(word))}\n")
    return status


def _lines(options: Namespace) -> Iterator[tuple[str, int, str]]:
    """Those of each file, or else of standard input, with its name and their numbers."""

    def numbered(name: str, batches: Iterator[list[str]]) -> Iterator[tuple[str, int, str]]:
        for number, line in enumerate(chain.from_iterable(batches), 1):
            if isinstance(line, Overlong):
                raise GrammarError(Origin(name, number), line)
            yield name, number, line

    if not options.items:
        yield from numbered(STANDARD_INPUT, batches_in(None, options))
    for name in options.items:
        with open(name, "rb") as file:
            yield from numbered(name, batches_in(file, options))
