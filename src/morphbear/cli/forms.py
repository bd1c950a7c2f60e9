"""The commands that go from the lexicon to the word: `generate`, `paradigm`, `spell` and `expand`."""

import re
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from morphbear.analysis import Answers, Forms, within_limits
from morphbear.cli import readable
from morphbear.cli.hfst import lookup_lines
from morphbear.cli.inputs import lemmas, requests
from morphbear.cli.streams import harmless, json_line, note
from morphbear.cli.words import answer_each, attempt, load
from morphbear.engine.requests import is_what, request_for
from morphbear.errors import GrammarError, MorphbearError
from morphbear.integrations.replies import forms_json, generated, paradigm_json, request_in

if TYPE_CHECKING:
    from morphbear.analyzer import Analyzer
    from morphbear.parser import Parser

_NO_TAB = re.compile(r"[^\s,;]+[ ,;]+([^\t]+)")
_STRUCTURE = re.compile(r"[\[{][^\t]*:[^\t]*[\]}]|<[^\t<>]+>\s*=[^\t]+")
"""A feature structure with no lemma before it, which asks for sentences."""
_GUESS_WEIGHT = 100.0
"""The stream of `hfst-lookup` has only the weight to mark a guess by."""


def _forms(options: Namespace, item: str, forms: Answers[str]) -> str:
    if options.format == "json":
        return json_line(forms_json(item, forms))
    if options.format == "hfst":
        if isinstance(forms, Forms) and not forms.guessed:
            return lookup_lines(item, list(forms.weights.items()))
        return lookup_lines(item, [(form, _GUESS_WEIGHT * forms.guessed) for form in forms])
    return harmless(readable.forms(item, forms))


def generate(options: Namespace) -> int:
    if options.words:
        from morphbear.cli.sentences import load_parser

        parser = load_parser(options)
        return _answer_requests(options, lambda line: _sentences(options, parser, line))
    analyzer = whole = load(options)
    if whole._grammar.word_sources:
        from morphbear.parser.pairing import words_of

        analyzer = words_of(whole)
    if options.format == "apertium":
        from morphbear.cli.apertium import StreamGenerator

        return answer_each(options, StreamGenerator(analyzer).line)
    items = options.items
    is_pair = len(items) == 2 and "\t" not in "".join(items) and not _STRUCTURE.fullmatch(items[0])
    if is_pair and is_what(analyzer._engine, items[1]):
        options.items = ["\t".join(items)]

    def request(line: str) -> str:
        if _STRUCTURE.fullmatch(line.strip()) or (analyzer is not whole and line.startswith("[")):
            from morphbear.parser.pairing import has_sentences, parser_of

            if has_sentences(whole):
                return _sentences(options, parser_of(whole), line)
        forms = attempt(line, lambda: generated(analyzer, line))
        phrases = forms if forms or forms.cut_short else _phrases(analyzer, line)
        forms = phrases if options.periphrastic else forms
        if not forms and (parts := _NO_TAB.fullmatch(line.strip())) and is_what(analyzer._engine, parts[1]):
            note(f'morphbear: warning: "{line[:40]}" has no tab after its lemma, so it is read as one gloss')
        if options.why and not forms and line.strip() and not forms.cut_short:
            why = analyzer.explain_generation(*request_in(line))
            if options.format == "json":
                return json_line(why.to_json() | forms_json(line, forms))
            if options.format == "text":
                return harmless(f"{why}\n")
            note(why)
        if phrases and not forms and options.format == "json":
            return json_line(forms_json(line, forms) | {"periphrastic": phrases})
        if phrases and not forms and options.format == "text":
            return harmless(readable.no_inflected_form(line, phrases))
        return _forms(options, line, forms)

    return _answer_requests(options, request)


def _phrases(analyzer: "Analyzer", line: str) -> Answers[str]:
    """The periphrastic forms for a request that has no others."""
    from morphbear.engine.generating import periphrastic_forms

    engine = analyzer._generator
    found = within_limits(lambda: periphrastic_forms(engine, request_for(engine, *request_in(line))))
    return Answers(dict.fromkeys(a.word for a in found), found.cut_short, any(a.guessed for a in found))


def _answer_requests(options: Namespace, answer: Callable[[str], str]) -> int:
    """A request that is refused does not stop the others, and makes the exit status 2."""
    refused = []

    def request(line: str) -> str:
        try:
            return answer(line)
        except MorphbearError as error:
            refused.append(line)
            note(error if isinstance(error, GrammarError) else f"morphbear: error: {error}")
            if options.format == "json":
                return json_line(forms_json(line, Answers()) | {"error": str(error)})
            return _forms(options, line, Answers())

    return answer_each(options, request, of_sentence=requests) or 2 * bool(refused)


def _sentences(options: Namespace, parser: "Parser", line: str) -> str:
    if not line.strip():
        return _forms(options, line, Answers())
    found = attempt(line, lambda: parser.generate(line, count=options.count, seed=options.seed))
    if options.why and not found and not found.cut_short:
        atoms = ", ".join(f'"{atom}"' for atom in parser._generating().unsupplied(parser._request(line)))
        note(f"no word or rule has {atoms}" if atoms else "the grammar has each atom, but never just these")
    if options.format != "text":
        return _forms(options, line, found)
    shown = found or ["(cut short)" if found.cut_short else "(no sentence)"]
    return harmless("\n  ".join([line.strip(), *shown]) + "\n")


def paradigm(options: Namespace) -> int:
    analyzer = load(options)

    def lemma(line: str) -> str:
        line = line.strip()
        found = attempt(line, lambda: analyzer.paradigm(line))
        if options.format == "json":
            return json_line(paradigm_json(line, found))
        return harmless(readable.paradigm(line, found))

    return answer_each(options, lemma, of_sentence=lemmas)


def spell(options: Namespace) -> int:
    analyzer = load(options)
    return answer_each(
        options, lambda line: _forms(options, line, attempt(line, lambda: analyzer.spell(line.strip())))
    )


def expand(options: Namespace) -> int:
    for primitive in load(options).expand():
        print(harmless(primitive))
    return 0
