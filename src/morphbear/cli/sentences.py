"""The `parse` command."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from itertools import islice
from textwrap import indent

from morphbear.cli.inputs import texts
from morphbear.cli.streams import harmless, one_line
from morphbear.cli.words import answer_in_batches, in_brief, report, show_warnings
from morphbear.errors import LimitError
from morphbear.features.printing import matrix
from morphbear.parser import Parser, Parses

_GROUP_SIZE = 500_000
"""Bounds the forests that are held at once. It is the sum of the squares of their sentences' lengths."""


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
    show_warnings(options, in_brief(parser.warnings))
    options.loaded = parser
    return parser


def answer_sentences(options: Namespace, parser: Parser, shown: Callable[[Parses], str]) -> int:
    """A sentence that is past a limit is shown as cut short, and the rest go on."""

    def answer(lines: list[str]) -> Iterator[str]:
        for group in _groups([line.strip() for line in lines]):
            for parses in parser._each(group):
                try:
                    yield shown(parses)
                except LimitError as error:
                    yield shown(parser._cut_short(parses.sentence, error))

    return answer_in_batches(options, answer, of_sentence=texts)


def _groups(sentences: list[str]) -> Iterator[list[str]]:
    group, size = list[str](), 0
    for sentence in sentences:
        group.append(sentence)
        if (size := size + len(sentence) ** 2) > _GROUP_SIZE:
            yield group
            group, size = [], 0
    yield group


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
