"""The `analyze` command, and the simpler of its formats."""

import re
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from io import StringIO
from itertools import chain

from morphbear.analyzer import Analyzer
from morphbear.cli.inputs import texts
from morphbear.cli.streams import harmless, json_line, one_line, writer
from morphbear.cli.words import (
    Answer,
    analysed_words,
    answer_each,
    answer_in_batches,
    collect_seldom,
    load,
    tokens_of,
    words_of,
)
from morphbear.engine.json_text import analyses_text
from morphbear.errors import MorphbearError
from morphbear.text import Token

_TSV_ESCAPES = str.maketrans({"\t": "\\t", "\n": "\\n", "\r": "\\r"})
"""Characters that no TSV cell can hold. A word has one only if it came from an argument or a line with a tab.
"""
_HEADER = ("word", "lemma", "upos", "xpos", "feats", "lexical", "gloss", "guessed")
_STARTS_A_FORMULA = r"\s*[-=+@－＝＋＠]|[\t\r\n]"


def analyze(options: Namespace) -> int:
    if options.jobs > 1 and options.format in ("conllu", "apertium", "svg", "latex"):
        raise MorphbearError(
            f"--jobs does not go with --format {options.format}, whose lines belong together"
        )
    collect_seldom()
    analyzer = load(options)
    if options.format == "conllu":
        from morphbear.cli.conllu import write_conllu

        return write_conllu(options, analyzer)
    if options.format in ("svg", "latex"):
        from morphbear.cli.pictures import write_analyses

        return write_analyses(options, analyzer)
    if options.format == "csv":
        # Without the byte-order mark, Excel would not read the file as UTF-8.
        writer()("\ufeff" + _csv([[*_HEADER, *("start", "end") * options.text]]))
    if options.text or options.format.startswith(("leipzig", "apertium")):
        return answer_each(options, _text_answerer(options, analyzer), options.jobs, texts)
    if options.format == "json":
        return answer_in_batches(options, partial(_json_lines, analyzer, options), options.jobs)
    show = _token_writer(options)
    return answer_in_batches(
        options, lambda lines: map(show, words_of(lines, analyzer, options.seldom)), options.jobs
    )


def _text_answerer(options: Namespace, analyzer: Analyzer) -> Callable[[str], Answer]:
    if options.format == "apertium":
        from morphbear.cli.apertium import StreamAnalyzer

        return StreamAnalyzer(analyzer).line
    if options.format == "json":
        return partial(_text_json, analyzer, options)
    if options.format.startswith("leipzig"):
        return _interlinear(options, analyzer)
    show, ending = _token_writer(options), ["\n"] if options.format in ("tsv", "cg") else []
    return lambda line: chain(map(show, tokens_of(line, analyzer, True, options.seldom)), ending)


def _token_writer(options: Namespace) -> Callable[[Token], str]:
    shown: dict[str, Callable[[Token], str]] = {
        "text": partial(_readable, options.tree),
        "tsv": lambda token: _tsv(_rows(token, options.text)),
        "csv": lambda token: _csv(_rows(token, options.text)),
        "cg": _cohort,
        "hfst": _lookup,
    }
    return shown[options.format]


def _json_lines(analyzer: Analyzer, options: Namespace, lines: list[str]) -> Iterator[str]:
    for word, found in analysed_words(lines, analyzer, options.seldom):
        yield one_line(analyses_text(word, found, "", options.tree)) + "\n"


def _text_json(analyzer: Analyzer, options: Namespace, line: str) -> Iterator[str]:
    yield f'{{"text": {json_line(line)[:-1]}, "tokens": ['
    for number, token in enumerate(tokens_of(line, analyzer, True, options.seldom)):
        offsets = f'"start": {token.start}, "end": {token.end}, '
        yield ", " * bool(number) + one_line(analyses_text(token.word, token.analyses, offsets, options.tree))
    yield "]}\n"


def _interlinear(options: Namespace, analyzer: Analyzer) -> Callable[[str], Answer]:
    """Each line of the input is taken as a sentence, whether or not `--text` is given."""
    from morphbear.drawing.interlinear import as_html, as_latex, as_text
    from morphbear.exporting.interlinear import glossed

    show = {"leipzig": as_text, "leipzig-latex": as_latex, "leipzig-html": as_html}[options.format]

    def sentence(line: str) -> Answer:
        tokens = tokens_of(line, analyzer, True, options.seldom)
        return show(glossed(analyzer._engine, tokens)) if line.strip() else ""

    return sentence


def _readable(trees: bool, token: Token) -> str:
    from morphbear.cli.readable import analyses

    return harmless(analyses(token.word, token.analyses, trees))


def _lookup(token: Token) -> str:
    from morphbear.cli.hfst import lookup_lines

    return lookup_lines(token.word, [(analysis.gloss, analysis.weight) for analysis in token.analyses])


def _rows(token: Token, offsets: bool) -> Iterable[Sequence[str]]:
    """A row for each reading, with the columns of `_HEADER` and any offsets."""
    rows = [
        [a.lemma, *tags, a.lexical, a.gloss, "guessed" * a.guessed]
        for a in token.analyses
        for tags in [(r["upos"], r["xpos"], r["feats"]) for r in a.readings] or [("", "", "")]
    ]
    place = [str(token.start), str(token.end)] if offsets else []
    return dict.fromkeys((token.word, *row, *place) for row in rows or [[""] * 7])


def _tsv(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(cell.translate(_TSV_ESCAPES) for cell in row) + "\n" for row in rows)


def _csv(rows: Iterable[Sequence[str]]) -> str:
    """Rows as CSV that is safe to open in a spreadsheet.

    A cell that would be read as a formula gets a leading apostrophe. Every cell is quoted, since some
    spreadsheets also split at semicolons.
    """
    import csv

    is_formula = re.compile(_STARTS_A_FORMULA).match
    cells = ([f"'{cell}" if is_formula(cell) else cell for cell in row] for row in rows)
    csv.writer(text := StringIO(), quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(cells)
    return text.getvalue()


def _cohort(token: Token) -> str:
    from morphbear.text.constraint_grammar import cohort, reading_lines

    lines = dict.fromkeys(line for analysis in token.analyses for line in reading_lines(analysis))
    return cohort(token.word, list(lines)) if token.word else "\n"
