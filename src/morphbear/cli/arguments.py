"""The commands and their flags. A command's code is imported only when it runs."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import partial
from importlib import import_module

from morphbear.cli.streams import argument_text
from morphbear.limits import Limits
from morphbear.support.source import known_encoding
from morphbear.version import __version__

_LIMITS = [field.name for field in fields(Limits)]


def _limit(text: str) -> tuple[str, int]:
    name, _, number = text.replace(",", "").partition("=")
    if name not in _LIMITS or not number.isdecimal():
        raise ArgumentTypeError(f"write NAME=NUMBER, where NAME is one of {', '.join(_LIMITS)}")
    return name, int(number)


def _count(text: str) -> int:
    if not text.isdecimal():
        raise ArgumentTypeError("a whole number is needed")
    return int(text)


def _encoding(name: str) -> str:
    if (known := known_encoding(name)) is None:
        raise ArgumentTypeError(f'there is no text encoding "{name}"')
    return known


def _shared(sub: ArgumentParser, formats: str = "", item: str = "", grammars: bool = True) -> None:
    if item:
        sub.add_argument("items", nargs="*", metavar=item, help="with none, standard input, one a line")
    if grammars:
        meaning = (
            "a grammar file, a folder with a grammar.toml, a checkout, or a bundled language; may repeat"
        )
        sub.add_argument("-g", "--grammar", action="append", default=[], help=f"{meaning} (english)")
    if formats:
        sub.add_argument(
            "--format", choices=["text", *formats.split()], default="text", help="of the output (text)"
        )
    sub.add_argument("--encoding", type=_encoding, help="of files and input that are not Unicode")
    meaning = f"set one of {', '.join(_LIMITS)}; may repeat"
    sub.add_argument("--limit", type=_limit, action="append", default=[], metavar="NAME=N", help=meaning)
    sub.add_argument("-q", "--quiet", action="store_true", help="leave out warnings about the grammar")
    sub.add_argument("--no-guess", dest="guess", action="store_false", help="do not guess unknown stems")
    sub.add_argument("-R", "--resolve", action="store_true", help="resolve conflicts as hfst-twolc -R does")
    meaning = "let no twolc rule allow what another forbids, as hfst-twolc -D does"
    sub.add_argument("-D", "--dont-resolve-right", dest="resolve_right", action="store_false", help=meaning)
    sub.set_defaults(network=None)
    if item != "SENTENCE":
        sub.add_argument("--network", metavar="NAME", help="the one to run, of those that a script defines")


def _analyze(sub: ArgumentParser) -> None:
    _shared(sub, "json tsv csv conllu cg hfst apertium svg latex leipzig leipzig-latex leipzig-html", "WORD")
    sub.add_argument("--text", action="store_true", help="the input is running text")
    sub.add_argument("-j", "--jobs", type=_count, default=1, metavar="N", help="use N cores (1)")
    sub.add_argument("--seldom", action="store_true", help="also show the readings that are seldom met")
    sub.add_argument("--tree", action="store_true", help="show each word's tree")


def _tag(sub: ArgumentParser) -> None:
    sub.add_argument("items", nargs="*", metavar="TEXT", help="running text; with none, standard input")
    _shared(sub)
    sub.add_argument("--format", choices=["conllu", "json", "text"], help="of the output (conllu)")
    meaning = "each line is a sentence, whose words are divided by spaces"
    sub.add_argument("--tokens", action="store_true", help=meaning)
    meaning = "in JSON and text, also show the readings that were not chosen"
    sub.add_argument("--alternatives", action="store_true", help=meaning)
    meaning = "show each word's likeliest readings, and the features that decided between them"
    sub.add_argument("--why", action="store_true", help=meaning)


def _train_tagger(sub: ArgumentParser) -> None:
    sub.add_argument("items", nargs="+", metavar="TREEBANK", help="a CoNLL-U file")
    _shared(sub)
    sub.add_argument("-o", "--output", required=True, metavar="FILE", help="the model, such as my.tagger")
    meaning = "a line for the head of the file, such as the treebank's licence; may repeat"
    sub.add_argument("--credit", action="append", default=[], metavar="TEXT", help=meaning)


def _generate(sub: ArgumentParser) -> None:
    _shared(sub, "json hfst apertium", "REQUEST")
    sub.add_argument("--why", action="store_true", help="where there is no form, say why")
    meaning = 'where there is no inflected form, give a phrase such as "more beautiful"'
    sub.add_argument("--periphrastic", action="store_true", help=meaning)
    meaning = "the morphology of a sentence grammar; may repeat"
    sub.add_argument("--words", action="append", default=[], metavar="GRAMMAR", help=meaning)
    sub.add_argument("--count", type=_count, metavar="N", help="the most sentences (with no meaning, 20)")
    sub.add_argument("--seed", type=_count, metavar="N", help="with no meaning, draw sentences at random")


def _suggest(sub: ArgumentParser) -> None:
    _shared(sub, "json")
    sub.add_argument(
        "items", nargs="*", metavar="WORD", help="or a text file; with none, standard input, a word a line"
    )
    sub.add_argument("--text", action="store_true", help="the files, or standard input, are running text")
    sub.add_argument("-j", "--jobs", type=_count, default=1, metavar="N", help="use N cores on words (1)")


def _words(sub: ArgumentParser) -> None:
    meaning = "the morphology of a sentence grammar; may repeat"
    sub.add_argument("--words", action="append", default=[], metavar="GRAMMAR", help=meaning)


def _words_or_sentences(sub: ArgumentParser) -> None:
    _words(sub)
    meaning = "the rules build sentences, which goes without saying if they have words or Word entries"
    sub.add_argument("--sentences", action="store_true", help=meaning)


def _check(sub: ArgumentParser) -> None:
    _shared(sub, "json")
    _words(sub)
    meaning = "only print the declarations that the grammar implies"
    sub.add_argument("--declarations", action="store_true", help=meaning)


def _parse(sub: ArgumentParser) -> None:
    _shared(sub, "json", "SENTENCE")
    _words(sub)
    sub.add_argument("--max-parses", type=_count, default=10, metavar="N", help="how many to show (10)")


def _explain(sub: ArgumentParser) -> None:
    _shared(sub, "json svg", "WORD")
    _words_or_sentences(sub)
    sub.add_argument("--lexical", metavar="FORM", help="ask about this one underlying form")
    sub.add_argument(
        "--step", action="store_true", help="go pair by pair, with the contexts matched and on hold"
    )


def _coverage(sub: ArgumentParser) -> None:
    _shared(sub, "json")
    sub.add_argument(
        "items", nargs="*", metavar="CORPUS", help="text, a word list or CoNLL-U; with none, standard input"
    )
    sub.add_argument("-j", "--jobs", type=_count, default=1, metavar="N", help="use N cores (1)")
    sub.add_argument("--top", type=_count, metavar="N", help="the length of each list (20; in JSON, all)")
    _words_or_sentences(sub)
    meaning = "look for edits for the N commonest unknown words (3000)"
    sub.add_argument("--examine", type=_count, default=3000, metavar="N", help=meaning)


def _test(sub: ArgumentParser) -> None:
    _shared(sub, "json")
    sub.add_argument(
        "files", nargs="*", metavar="FILE", help="a test file or a folder of them (the grammar's own)"
    )
    sub.add_argument(
        "--coverage", action="store_true", help="list the rules and affixes that no test exercises"
    )
    sub.add_argument("--watch", action="store_true", help="run again whenever a file is saved")
    sub.add_argument("--update", action="store_true", help="accept today's answers in the snapshot files")
    meaning = "change the grammar in one small way at a time, and report the changes that no test notices"
    sub.add_argument("--mutate", action="store_true", help=meaning)
    meaning = "change only this file, FILE:LINE or named rule; may repeat"
    sub.add_argument("--only", action="append", default=[], metavar="WHAT", help=meaning)
    sub.add_argument("-j", "--jobs", type=_count, default=1, metavar="N", help="try mutants on N cores (1)")


def _diff(sub: ArgumentParser) -> None:
    _shared(sub, "json", grammars=False)
    _words_or_sentences(sub)
    for side in ("old", "new"):
        sub.add_argument(side, metavar=side.upper(), help="a grammar; join several files with commas")
    sub.add_argument(
        "items",
        nargs="*",
        metavar="WORD",
        help="or a file of words, or a UniMorph table; with none, standard input",
    )


def _export(sub: ArgumentParser) -> None:
    _shared(sub)
    sub.add_argument("-o", "--output", metavar="FILE", help="where to write it (standard output)")
    sub.add_argument(
        "--depth", type=_count, metavar="N", help="the most morphemes in a word of a word grammar"
    )
    meaning = "answer as generate does, or as analyze does (generation)"
    sub.add_argument("--direction", choices=["generation", "analysis"], help=meaning)
    meaning = "leave out the entries that are patterns"
    sub.add_argument("--no-patterns", dest="patterns", action="store_false", help=meaning)
    meaning = "leave out the words that only Fallback rules make"
    sub.add_argument("--no-fallback", dest="fallback", action="store_false", help=meaning)
    meaning = "give each combining mark an arc, which only HFST can look up"
    sub.add_argument("--separate-marks", action="store_true", help=meaning)
    sub.add_argument("--plain-spaces", action="store_true", help="write a space as itself, as foma reads it")


def _new(sub: ArgumentParser) -> None:
    sub.add_argument("folder", metavar="FOLDER")


def _adopt(sub: ArgumentParser) -> None:
    sub.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="the checkout (.)")
    sub.add_argument("--print", action="store_true", help="only print it")


def _serve(sub: ArgumentParser) -> None:
    _shared(sub)
    sub.add_argument(
        "--port", type=_count, default=8642, metavar="N", help="on this machine's loopback (8642)"
    )
    sub.add_argument("--no-browser", dest="browser", action="store_false", help="only print the address")


def _lsp(sub: ArgumentParser) -> None:
    _shared(sub)
    sub.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")


_COMMANDS: dict[str, tuple[str, Callable[[ArgumentParser], None], str]] = {
    "analyze": ("analyses", _analyze, "take words apart"),
    "tag": ("tagging", _tag, "find the sentences and words of running text, with one reading for each"),
    "train-tagger": ("tagging", _train_tagger, "fit a model for tag to a treebank"),
    "generate": ("forms", _generate, "inflect LEMMA<TAB>WHAT or a gloss, or make sentences from features"),
    "paradigm": ("forms", partial(_shared, formats="json", item="LEMMA"), "list all the forms of a lemma"),
    "spell": (
        "forms",
        partial(_shared, formats="json", item="LEXICAL"),
        "spell lexical strings such as box+s, by the rules alone",
    ),
    "suggest": (
        "suggestions",
        _suggest,
        "check the spelling of words or text files, and suggest corrections",
    ),
    "parse": ("sentences", _parse, "parse sentences"),
    "explain": ("authoring", _explain, "say how a word or a sentence is made, or why it is not"),
    "check": ("authoring", _check, "look for conflicts and other faults in a grammar"),
    "coverage": ("corpus", _coverage, "measure how much of a corpus is known, and propose edits"),
    "expand": ("forms", _shared, "print the primitives that the spelling rules expand to"),
    "test": ("testing", _test, "run word tests, YAML tests, pair tests and comparison files"),
    "diff": ("authoring", _diff, "show the words or sentences that gain, lose or change analyses"),
    "export": ("export", _export, "write the lexical transducer in AT&T text"),
    "new": ("authoring", _new, "start a small working grammar with tests"),
    "adopt": ("checkouts", _adopt, "write the grammar.toml that an Apertium or GiellaLT checkout is read as"),
    "serve": ("serve", _serve, "open the workbench in a browser"),
    "lsp": ("serve", _lsp, "run the language server for an editor, on standard input and output"),
}
"""For each command: the module that runs it, the function that declares its flags, and its summary."""


def _run(module: str, name: str, options: Namespace) -> int:
    status: int = getattr(import_module(f"morphbear.cli.{module}"), name.replace("-", "_"))(options)
    return status


def _parser(only: str = "") -> ArgumentParser:
    """If `only` names a command, just that one is declared,
    since declaring them all delays the first answer.
    """
    parser = ArgumentParser(
        prog="morphbear",
        description="Analyse and generate words from rule files, with no compile step.",
        epilog='Try "morphbear analyze swimmers", or "morphbear COMMAND --help".',
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"morphbear {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [only] if only in _COMMANDS else _COMMANDS:
        module, declare, summary = _COMMANDS[name]
        description = summary[0].upper() + summary[1:] + "."
        # No abbreviations: a script that used one would break when a similar flag was added.
        sub = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        sub.set_defaults(run=partial(_run, module, name))
        declare(sub)
    return parser


def parse_arguments(argv: Sequence[str] | None) -> Namespace:
    parser = _parser("".join((sys.argv[1:] if argv is None else argv)[:1]))
    options, rest = parser.parse_known_args(argv)
    # argparse stops taking words at the first flag, but people put flags anywhere.
    if rest and (not hasattr(options, "items") or any(word.startswith("-") for word in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.items += rest
    if getattr(options, "lexical", None):
        options.lexical = argument_text(options.lexical, options.encoding)
    options.limits = Limits(**dict(getattr(options, "limit", ())))
    return options
