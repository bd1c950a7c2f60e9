"""The `analyze` command, and the simpler of its formats."""

import re
from argparse import Namespace
from collections.abc import Callable
from typing import Any

from morphbear.analysis import Analysis
from morphbear.analyzer import Analyzer
from morphbear.cli import readable
from morphbear.cli.hfst import StreamAnalyzer, lookup_lines
from morphbear.cli.streams import harmless, json_line
from morphbear.cli.words import answer_each, attempt, load, record, report
from morphbear.errors import MorphbearError
from morphbear.text import Token

_TSV_ESCAPES = str.maketrans({"\\": "\\\\", "\t": "\\t"})


def analyze(options: Namespace) -> int:
    if options.jobs > 1 and options.format in ("conllu", "apertium", "svg", "latex"):
        raise MorphbearError(
            f"--jobs does not go with --format {options.format}, whose lines belong together"
        )
    analyzer = load(options)
    if options.format == "conllu":
        from morphbear.cli.conllu import write_conllu

        return write_conllu(options, analyzer)
    if options.format in ("svg", "latex"):
        from morphbear.cli.pictures import write_analyses

        return write_analyses(options, analyzer)
    return answer_each(options, _answerer(options, analyzer), options.jobs)


def tokens_of(line: str, analyzer: Analyzer, running_text: bool) -> list[Token]:
    if not running_text:
        word = line.strip()
        return [Token(word, 0, len(word), attempt(word, lambda: analyzer.analyze(word)))]
    tokens = analyzer.analyze_text(line)
    for token in tokens:
        report(token.word, token.analyses)
    return tokens


def _answerer(options: Namespace, analyzer: Analyzer) -> Callable[[str], str]:
    if options.format == "apertium":
        return StreamAnalyzer(analyzer, report).line
    if options.format == "json":
        return lambda line: json_line(_json(line, tokens_of(line, analyzer, options.text), options))
    shown: dict[str, Callable[[Token], str]] = {
        "text": lambda token: harmless(readable.analyses(token.word, token.analyses, options.tree)),
        "tsv": lambda token: _tsv(token, options.text),
        "cg": _cohort,
        "hfst": lambda token: lookup_lines(token.word, [(a.gloss, a.weight) for a in token.analyses]),
    }
    show = shown[options.format]
    ending = "\n" if options.text and options.format in ("tsv", "cg") else ""
    return lambda line: "".join(map(show, tokens_of(line, analyzer, options.text))) + ending


def _json(line: str, tokens: list[Token], options: Namespace) -> dict[str, Any]:
    def described(analysis: Analysis) -> dict[str, Any]:
        tree = analysis.tree if options.tree else None
        return analysis.to_json() | {"tree": tree.to_json()} if tree else analysis.to_json()

    def whole(token: Token, **offsets: int) -> dict[str, Any]:
        return record(
            {"word": token.word, **offsets, "analyses": list(map(described, token.analyses))}, token.analyses
        )

    if not options.text:
        return whole(tokens[0])
    return {"text": line, "tokens": [whole(token, start=token.start, end=token.end) for token in tokens]}


def _tsv(token: Token, offsets: bool) -> str:
    """A row for each reading: word, lemma, UPOS, XPOS, features, lexical, gloss, guessed, and any offsets."""
    rows = [
        [a.lemma, *tags, a.lexical, a.gloss, "guessed" * a.guessed]
        for a in token.analyses
        for tags in [(r["upos"], r["xpos"], r["feats"]) for r in a.readings] or [("", "", "")]
    ]
    place = [str(token.start), str(token.end)] if offsets else []
    lines = (
        "\t".join(cell.translate(_TSV_ESCAPES) for cell in (token.word, *row, *place))
        for row in rows or [[""] * 7]
    )
    return harmless("".join(f"{line}\n" for line in dict.fromkeys(lines)))


def _cohort(token: Token) -> str:
    """A Constraint Grammar cohort. An unknown word has the one tag `?`."""

    def quoted(text: str) -> str:
        return text.replace("\\", "\\\\").replace('"', '\\"').replace("\t", " ")

    lines = []
    for analysis in token.analyses:
        own = re.findall(r'[^\s<>+"]+', analysis.gloss.replace(analysis.lemma, "", 1))
        mapped = [[r["upos"], r["xpos"], *filter(None, r["feats"].split("|"))] for r in analysis.readings]
        for tags in mapped or [own]:
            lines.append(
                " ".join([f'\t"{quoted(analysis.lemma)}"', *tags, *(["<guessed>"] * analysis.guessed)])
            )
    head = f'"<{quoted(token.word)}>"'
    return (
        harmless("\n".join([head, *dict.fromkeys(lines or [f'\t"{quoted(token.word)}" ?'])]) + "\n")
        if token.word
        else "\n"
    )
