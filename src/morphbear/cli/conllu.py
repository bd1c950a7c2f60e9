"""CoNLL-U output: writing it for words or running text, and filling the gaps in an already tagged file."""

import re
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import chain, count, pairwise
from unicodedata import normalize

from morphbear.analyzer import Analyzer
from morphbear.cli.inputs import blocks_of, recognised
from morphbear.cli.streams import STANDARD_INPUT, Overlong, note, writer
from morphbear.cli.words import attempt, tokens_of
from morphbear.engine.engine import Engine
from morphbear.engine.treebank import (
    OTHER,
    Given,
    Word,
    best_word,
    candidates,
    in_text,
    words_among,
    words_of,
)
from morphbear.errors import Diagnostic, Origin
from morphbear.notations.conllu import Row, cell, is_word, token_lines, value
from morphbear.text import Token
from morphbear.wordgrammar.readings import Reading, written

_FEATURES = re.compile(r"[^=|]+=[^=|]+(\|[^=|]+=[^=|]+)*")
_ODD_SPACE = re.compile(r"\s\s+|[^\S ]")


def warn_of_bare_tags(options: Namespace, analyzer: Analyzer) -> None:
    if not options.quiet and not analyzer._grammar.patr.readings and analyzer._engine.glossing.declared:
        cure = "add -g apertium-tags, -g giellalt-tags, or a .patr file with Tag and Reading lines"
        note(
            f"morphbear: warning: nothing says what this grammar's tags are in Universal Dependencies; {cure}"
        )


def write_conllu(options: Namespace, analyzer: Analyzer) -> int:
    """If the input is itself CoNLL-U, fill in its empty cells. Otherwise write new rows for its words."""
    warn_of_bare_tags(options, analyzer)
    is_conllu, batches = recognised(options)
    lines, write = chain.from_iterable(batches), writer()
    for line in _filled_lines(lines, analyzer) if is_conllu else _new_lines(lines, options, analyzer):
        write(normalize("NFC", line) + "\n")
    return 0


def _filled_lines(lines: Iterable[str], analyzer: Analyzer) -> Iterator[str]:
    for block in blocks_of(lines, STANDARD_INPUT):
        forms = [row["FORM"] for _, row in block if row and is_word(row)]
        in_tokens = words_among(analyzer._engine, forms)
        for line, row in block:
            others = next(in_tokens) if row and is_word(row) else []
            yield "\t".join(_filled(row, others, analyzer).values()) if row else line.strip()
        yield ""


def _filled(row: Row, in_token: list[Word], analyzer: Analyzer) -> Row:
    """A row with its lemma and features filled in, where it has those columns and they are empty."""
    lemma, upos, xpos, feats = (value(row, name) for name in ("LEMMA", "UPOS", "XPOS", "FEATS"))
    form, cells = row["FORM"], {}
    if feats and _FEATURES.fullmatch(feats):
        cells["FEATS"] = written([feats])
    if is_word(row) and not (lemma and feats):
        given = Given(lemma and normalize("NFC", lemma), upos, xpos, feats or "")
        found = attempt(form, lambda: candidates(analyzer._engine, form, given))
        chosen = best_word(form, in_token, found, given)
        unknown = "" if found.cut_short else form
        cells["LEMMA"] = lemma or cell(chosen.lemma if chosen else found[0].lemma if found else unknown)
        if chosen and chosen.reading and not feats:
            cells["FEATS"] = cell(chosen.reading["feats"])
    return {name: cells.get(name, text) for name, text in row.items()}


def _new_lines(lines: Iterable[str], options: Namespace, analyzer: Analyzer) -> Iterator[str]:
    sentences = count(1)
    for number, line in enumerate(lines, 1):
        if isinstance(line, Overlong):
            note(Diagnostic(Origin(STANDARD_INPUT, number), line))
        elif line.strip():
            yield f"# sent_id = {next(sentences)}"
            yield f"# text = {_ODD_SPACE.sub(' ', line.strip())}"
            yield from _rows(tokens_of(line, analyzer, options.text, options.seldom), analyzer._engine)
            yield ""


def _rows(tokens: Iterable[Token], engine: Engine) -> Iterator[str]:
    number = 1
    for token, following in pairwise(chain(tokens, [None])):
        assert token is not None
        found = in_text(engine, token.word, token.analyses)
        words = words_of(engine, token.word, found[0]) if found else [Word(token.word, "", None)]
        if len(token.word.split()) > 1:
            # A multiword token may not have a space in it.
            words = [words[0]._replace(form=token.word)]
        joined = following is not None and following.start == token.end
        caveats = ["CutShort=Yes"] * bool(found.cut_short)
        caveats += ["Guessed=Yes"] * bool(found and found[0].guessed)
        cells = [
            (word.form, word.lemma, tags["upos"], tags["xpos"], tags["feats"])
            for word in words
            for tags in [word.reading or Reading(upos=OTHER, xpos="", feats="")]
        ]
        yield from token_lines(number, (token.word, token.start, token.end), joined, cells, caveats)
        number += len(words)
