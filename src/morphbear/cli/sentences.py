"""The `parse` command."""

from argparse import Namespace
from collections.abc import Callable
from itertools import islice
from textwrap import indent

from morphbear.cli.inputs import texts
from morphbear.cli.streams import harmless, one_line
from morphbear.cli.words import answer_each, report, show_warnings
from morphbear.errors import LimitError
from morphbear.features.printing import matrix
from morphbear.parser import Parser, Parses


def load_parser(options: Namespace) -> Parser:
    parser = Parser.load(
        *options.grammar,
        words=options.words,
        guess=options.guess,
        resolve=options.resolve,
        resolve_right=options.resolve_right,
        encoding=options.encoding,
        limits=options.limits,
    )
    show_warnings(options, parser.warnings)
    options.loaded = parser
    return parser


def answer_sentences(options: Namespace, parser: Parser, shown: Callable[[Parses], str]) -> int:
    """A sentence that is past a limit is shown as cut short, and the rest go on."""

    def sentence(line: str) -> str:
        try:
            return shown(parser.parse(line.strip()))
        except LimitError as error:
            return shown(parser._cut_short(line.strip(), error))

    return answer_each(options, sentence, of_sentence=texts)


def parse(options: Namespace) -> int:
    parser = load_parser(options)

    def shown(parses: Parses) -> str:
        report(parses.sentence, parses.cut_short)
        if options.format == "json":
            return one_line(parses._json(options.max_parses)) + "\n"
        return harmless(_readable(parses, options.max_parses, parser._grammar.patr.display_order))

    return answer_sentences(options, parser, shown)


def _readable(parses: Parses, most: int, order: tuple[str, ...]) -> str:
    if not parses.sentence:
        return "\n"
    if parses:
        lines = [
            f"{parses.count:,} parse{'s' * (parses.count > 1)}"
            + f"; the first {most}:" * (parses.count > most > 0)
        ]
        lines += [f"\n{tree}\n{matrix(tree.dag, order)}" for tree in islice(parses, most)]
    else:
        lines = parses._reasons()
    return f"{parses.sentence}\n" + indent("\n".join(lines), "  ") + "\n"
