"""Answers as SVG and as LaTeX."""

import sys
from argparse import Namespace
from collections.abc import Iterator

from morphbear.analyzer import Analyzer
from morphbear.cli.analyses import tokens_of
from morphbear.cli.streams import batches
from morphbear.drawing.figures import Figure, below
from morphbear.drawing.latex import escaped, matrix_latex
from morphbear.drawing.sheets import answers_figure, display_order, explanation_figure
from morphbear.errors import LimitError
from morphbear.explaining.explanation import Explanation
from morphbear.text import Token


def write_analyses(options: Namespace, analyzer: Analyzer) -> int:
    tokens = (token for line in _lines(options) for token in tokens_of(line, analyzer, options.text))
    if options.format == "latex":
        sys.stdout.writelines(map(_latex, tokens))
        return 0
    return _write([answers_figure(t.word, t.analyses, t.analyses.cut_short) for t in tokens], "Analyses")


def write_explanations(options: Namespace, analyzer: Analyzer) -> int:
    def explained(word: str) -> Explanation:
        try:
            return analyzer.explain(word, options.lexical)
        except LimitError as error:
            return Explanation(word, cut_short=str(error))

    return _write([explanation_figure(explained(word)) for word in _lines(options)], "Explanations")


def _lines(options: Namespace) -> Iterator[str]:
    return (line.strip() for lines in batches(options) for line in lines if line.strip())


def _write(figures: list[Figure], title: str) -> int:
    sys.stdout.write(below(figures, 40).document(title))
    return 0


def _latex(token: Token) -> str:
    head = rf"\noindent\textit{{{escaped(token.word)}}}\quad"
    paragraphs = [
        f"{head} {escaped(analysis.lexical)}\\quad {escaped(analysis.gloss)}\n"
        f"\\[\n{matrix_latex(analysis.dag, display_order(analysis))}\n\\]\n\n"
        for analysis in token.analyses
    ]
    return "".join(paragraphs) or f"{head} (no analysis)\n\n"
