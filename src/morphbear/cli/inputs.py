"""The items that a command works on: its arguments, the lines of its input,
or the words of a CoNLL-U file.
"""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import BinaryIO

from morphbear.analyzer import Analyzer
from morphbear.cli.streams import STANDARD_INPUT, Overlong, batches, batches_in
from morphbear.notations import conllu
from morphbear.notations.conllu import Row

Batches = Iterator[list[str]]
OfSentence = Callable[[Sequence[Row]], Iterable[str]]
"""Gives the items that a command takes from one sentence of CoNLL-U."""


def forms(sentence: Sequence[Row]) -> list[str]:
    return [row["FORM"] for row in conllu.tokens(sentence)]


def texts(sentence: Sequence[Row]) -> list[str]:
    return [conllu.text(sentence)]


def lemmas(sentence: Sequence[Row]) -> list[str]:
    return [conllu.value(row, "LEMMA") or row["FORM"] for row in filter(conllu.is_word, sentence)]


def requests(sentence: Sequence[Row]) -> list[str]:
    """Each word's lemma, with its part of speech and features."""
    tags = (
        "|".join(filter(None, (conllu.value(row, "UPOS"), conllu.value(row, "FEATS"))))
        for row in filter(conllu.is_word, sentence)
    )
    return [f"{lemma}\t{what}" for lemma, what in zip(lemmas(sentence), tags, strict=True)]


def items(options: Namespace, of_sentence: OfSentence = forms, file: BinaryIO | None = None) -> Batches:
    """The items of a file, or else of the command's arguments or standard input,
    in batches as they arrive.
    """
    is_conllu, lines = recognised(options, file)
    return sentence_items(lines, file.name if file else STANDARD_INPUT, of_sentence) if is_conllu else lines


def recognised(options: Namespace, file: BinaryIO | None = None) -> tuple[bool, Batches]:
    """Whether the input is CoNLL-U, and its lines. The input is `file`, or else the command's own."""
    lines = batches_in(file, options) if file else batches(options)
    first = next(lines, [])
    is_named = file is not None and file.name.lower().endswith(conllu.EXTENSIONS)
    is_conllu = is_named or (bool(file or not options.items) and conllu.begins_conllu(first))
    return is_conllu, _with_room(chain(filter(None, [first]), lines), options)


def _with_room(lines: Batches, options: Namespace) -> Batches:
    for batch in lines:
        if isinstance(analyzer := getattr(options, "loaded", None), Analyzer):
            analyzer._engine.make_room_for(max(batch, key=len))
        yield batch


def row_of(line: str, reader: conllu.Reader) -> Row | None:
    """An overlong line is an error here, because skipping it would corrupt the rest of its sentence."""
    if isinstance(line, Overlong):
        reader.read("")
        raise reader.error("", line)
    return reader.read(line)


def blocks_of(lines: Iterable[str], name: str) -> Iterator[conllu.Block]:
    reader = conllu.Reader(name)
    return conllu.blocks(lines, lambda line: row_of(line, reader))


def sentence_items(lines: Batches, name: str, of_sentence: OfSentence) -> Batches:
    reader, sentence = conllu.Reader(name), list[Row]()
    for batch in chain(lines, [[""]]):
        found: list[str] = []
        for line in batch:
            row = row_of(line, reader)
            # Concatenated files may lack the empty line between two sentences.
            is_next = row is None or (row.get("ID") == "1" and sentence and conllu.is_word(sentence[-1]))
            if sentence and is_next:
                found += of_sentence(sentence)
                sentence = []
            sentence += [row] if row else []
        if found:
            yield found
