"""The `tag` and `train-tagger` commands."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain, count
from pathlib import Path

from morphbear.cli.conllu import warn_of_bare_tags
from morphbear.cli.inputs import blocks_of, recognised
from morphbear.cli.progress import Progress
from morphbear.cli.streams import STANDARD_INPUT, Overlong, harmless, input_read, json_line, note, writer
from morphbear.cli.words import load, report, show_warnings
from morphbear.errors import Diagnostic, MorphbearError, Origin
from morphbear.notations.conllu import Block
from morphbear.support.saving import write_whole
from morphbear.text.sentences import Sentence
from morphbear.text.tagger import BATCH, Tagger, Untagged

_SHOWN = 5
"""Of a word's readings, by `--why`."""


def tag(options: Namespace) -> int:
    analyzer = load(options)
    tagger = analyzer._tagger
    show_warnings(options, tagger.constraints.warnings if tagger.constraints else [])
    if tagger.model is None:
        warn_of_bare_tags(options, analyzer)
    form = options.format or ("text" if options.why else "conllu")
    if options.why and form == "conllu":
        raise MorphbearError("CoNLL-U has no place for what --why shows; use --format text or json")
    waiting, numbers, write = list[Untagged](), count(1), writer()
    tokens = words = 0

    def answer_waiting() -> None:
        nonlocal tokens, words
        batch, tokens = waiting[:], 0
        waiting.clear()
        for sentence in tagger.tagged(batch, options.why):
            write(_written(sentence, next(numbers), form, options))
            words += len(sentence.words)
        progress("words", words, input_read())

    def lines(batches: Iterable[list[str]]) -> Iterator[str]:
        """All that has been read is answered before more is read, since the writer may wait for that."""
        for batch in batches:
            yield from batch
            answer_waiting()

    with Progress(not (options.items or sys.stdout.isatty())) as progress:
        is_conllu, batches = recognised(options)
        try:
            for untagged in _input(lines(batches), is_conllu, options, tagger):
                waiting.append(untagged)
                if (tokens := tokens + len(untagged.tokens)) >= BATCH:
                    answer_waiting()
        except MorphbearError:
            answer_waiting()
            raise
        answer_waiting()
    return 0


def _written(sentence: Sentence, number: int, form: str, options: Namespace) -> str:
    for word in sentence.words:
        if word.cut_short:
            report(word.token, word.cut_short)
    if form == "conllu":
        return sentence.to_conllu(number)
    if form == "json":
        return json_line(sentence.to_json(options.alternatives or options.why))
    return harmless("".join(_readable(sentence, options.alternatives, options.why)))


def _input(lines: Iterable[str], is_conllu: bool, options: Namespace, tagger: Tagger) -> Iterator[Untagged]:
    if is_conllu:
        yield from tagger.of_conllu(blocks_of(lines, STANDARD_INPUT))
    elif options.tokens:
        offset = 0
        for forms in filter(None, map(str.split, _short(lines))):
            yield (untagged := tagger.of_words(forms, offset=offset))
            offset = untagged.sentence.end + 1
    else:
        yield from tagger.of_text(f"{line}\n" for line in _short(lines))


def _short(lines: Iterable[str]) -> Iterator[str]:
    for number, line in enumerate(lines, 1):
        if isinstance(line, Overlong):
            note(Diagnostic(Origin(STANDARD_INPUT, number), line))
        yield "" if isinstance(line, Overlong) else line


def _readable(sentence: Sentence, every: bool, why: bool) -> Iterator[str]:
    for word in sentence:
        if not (every or why):
            yield f"{word.form}\t{_reading(word.lemma, word.upos, word.xpos, word.feats)}\n"
            continue
        yield f"{word.form}\n"
        for other in word.alternatives[: None if every else _SHOWN]:
            source = other.analysis.gloss if other.analysis else "not from the grammar"
            yield f"  {other.probability:4.0%}  {_reading(*other[:4])}   ({source})\n"
        yield from (f"        {weight:+.2f}  {feature}\n" for feature, weight in word._reasons)
    yield "\n"


def _reading(*parts: str) -> str:
    return " ".join(filter(None, parts))


def train_tagger(options: Namespace) -> int:
    from morphbear.text.training import trained

    output = Path(options.output)
    if output.is_dir() or not output.parent.is_dir():
        raise MorphbearError(f'cannot write "{output}": it must be a file in a folder that exists')
    for name in options.items:
        if not os.path.exists(name) or os.path.isdir(name):
            raise MorphbearError(f'the treebank "{name}" is no file')
        if output.exists() and output.samefile(name):
            raise MorphbearError(f'the model would be written over the treebank "{name}"')
    analyzer = load(options)
    analyzer._engine.back_off_levels()
    warn_of_bare_tags(options, analyzer)
    names = ", ".join(map(os.path.basename, options.items))
    comments = [f"A model for morphbear's tagger, fitted to {names}.", *options.credit]
    with Progress() as progress:
        text = trained(analyzer._engine, _treebank(options), comments, progress)
    write_whole(output, [text.encode()])
    return 0


def _treebank(options: Namespace) -> Iterator[Block]:
    for name in options.items:
        with open(name, "rb") as file:
            yield from blocks_of(chain.from_iterable(recognised(options, file)[1]), name)
