"""The parser that goes with a loaded grammar, for the tools that are handed an analyser."""

from collections.abc import Callable
from pathlib import Path
from weakref import WeakKeyDictionary

from morphbear.analyzer import Analyzer
from morphbear.grammar import Grammar
from morphbear.notations.files import MANIFEST, bundled_folder
from morphbear.notations.manifest import read_manifest
from morphbear.parser import Parser
from morphbear.support.source import Source

_PARSERS: WeakKeyDictionary[Analyzer, Parser] = WeakKeyDictionary()
_MORPHOLOGIES: WeakKeyDictionary[Analyzer, Analyzer] = WeakKeyDictionary()
_SENTENCE_GRAMMARS: WeakKeyDictionary[Analyzer, Callable[[], Grammar]] = WeakKeyDictionary()


def lend_words(analyzer: Analyzer, words: Analyzer) -> None:
    """Use this morphology for a sentence grammar, in place of reading the one that it names."""
    _MORPHOLOGIES[analyzer] = words


def lend_sentences(analyzer: Analyzer, grammar: Callable[[], Grammar]) -> None:
    """At a morphology's first sentence, ask for this sentence grammar, in place of reading the one named."""
    _SENTENCE_GRAMMARS[analyzer] = grammar


def words_of(analyzer: Analyzer) -> Analyzer:
    """The morphology that a sentence grammar names. Any other grammar is its own."""
    grammar = analyzer._grammar
    if grammar.word_sources and analyzer not in _MORPHOLOGIES:
        recipe = grammar.recipe
        _MORPHOLOGIES[analyzer] = Analyzer.load(
            *grammar.word_sources,
            guess=analyzer._engine.guess,
            resolve=recipe.resolve,
            resolve_right=bool(recipe.settings.get("resolve_right", True)),
            encoding=recipe.encoding,
            limits=recipe.limits,
        )
    return _MORPHOLOGIES.get(analyzer, analyzer)


def parser_of(analyzer: Analyzer) -> Parser:
    """A morphology, with whatever is added to it, goes with the sentence grammar that it names."""
    if analyzer not in _PARSERS:
        grammar = analyzer._grammar
        if grammar.word_sources:
            _PARSERS[analyzer] = Parser(grammar, words_of(analyzer))
        elif name := _sentence_grammar(analyzer):
            # The parser must not keep its own key alive.
            twin = Analyzer(grammar, analyzer._engine.guess)
            lent = _SENTENCE_GRAMMARS.get(analyzer)
            _PARSERS[analyzer] = (
                Parser(lent(), twin) if lent else Parser.load(name, words=twin, limits=grammar.limits)
            )
        else:
            _PARSERS[analyzer] = Parser(grammar, None)
    return _PARSERS[analyzer]


def has_sentences(analyzer: Analyzer) -> bool:
    """PATR rules over a lexicon that needs spelling rules are taken to build words."""
    grammar = analyzer._grammar
    has_words_and_rules = bool(grammar.patr.rules and grammar.lexicon and not grammar.rules.labels())
    return bool(grammar.word_sources or has_words_and_rules or _sentence_grammar(analyzer))


def _sentence_grammar(analyzer: Analyzer) -> str | None:
    """The one that its `grammar.toml` names, or else that of a bundled language whose files it uses."""
    grammar = analyzer._grammar
    if name := grammar.sentences.get("grammar"):
        return str(name)
    for folder in dict.fromkeys(Path(source.name).resolve().parent for source in grammar.files):
        path = folder / MANIFEST
        if folder.parent == bundled_folder().resolve() and path.is_file():
            settings = read_manifest(Source(str(path), path.read_text("utf-8"))).sentences
            if "grammar" in settings:
                return str(settings["grammar"])
    return None
