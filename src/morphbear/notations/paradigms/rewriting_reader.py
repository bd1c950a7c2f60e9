"""The reader for `.crs` files: a controlled rewriting system and its dictionary."""

import re
from collections.abc import Callable
from functools import reduce

from morphbear.errors import GrammarError, suggestion
from morphbear.features import EMPTY
from morphbear.lexicon.entries import WHOLE_WORDS, Entry, FeatureClass, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.glossings import refuse_word_grammar
from morphbear.notations.native.pattern import read_pattern
from morphbear.notations.paradigms.boundaries import is_loose, possible_forms
from morphbear.notations.paradigms.rewriting import DONE, Rewrite, RewritingSystem
from morphbear.notations.paradigms.strings import Spec, Variable, variables
from morphbear.notations.readers import Reading
from morphbear.relations.terms import Terms
from morphbear.support.source import Loader, Source

_MEANINGS = re.compile(r"meanings\s+(.*)")
_VARIABLE = re.compile(r"variable\s+(\S+)\s*=\s*/(.+)/")
_NUMBERS = r"\{\s*(\d{1,9}(?:[\s,]+\d{1,9})*)\s*\}"
_RULE = re.compile(rf"{_NUMBERS}\s*\{{([^{{}}]*)\}}([^{{}}]*?)(?:->|→)([^{{}}]*){_NUMBERS}")
_WORD = re.compile(r"word\s+(.+?)\s+(\d{1,9})")
_SHAPES = (
    '"meanings ...", "variable X = /.../", "word LEMMA PATTERN" '
    'or "{LABELS} {MEANINGS} LEFT -> RIGHT {CONTINUATIONS}"'
)


def read_crs(sources: list[Source], reading: Reading) -> Lexicon:
    """The lexicon's one entry matches any form that the rules could make. The system then analyses it."""
    refuse_word_grammar(sources, reading)
    loader, (source, *others) = reading.loader, sources
    if others:
        raise GrammarError(others[0].at(1), f"a grammar has one rewriting system, and {source.name} is it")
    system = RewritingSystem(source, reading.splitter())
    for number, whole in enumerate(source.lines, 1):
        text = whole.partition("%")[0].rstrip()
        line = source.fragment(text.lstrip(), number, len(text) - len(text.lstrip()) + 1)
        if match := _MEANINGS.fullmatch(line.text):
            system.meanings += match[1].replace(",", " ").split()
        elif match := _VARIABLE.fullmatch(line.text):
            loader.name("variable", match[1], line.at(1, match.start(1) + 1, len(match[1])))
            system.types[Variable(match[1])] = _type(line.fragment(match[2], 1, match.start(2) + 1), loader)
        elif match := _WORD.fullmatch(line.text):
            system.dictionary.setdefault(match[1], {})[int(match[2])] = number
        elif match := _RULE.fullmatch(line.text):
            system.rules.append(_rule(match, line, system))
            for label in sorted(system.rules[-1].labels):
                loader.name("label", str(label), line.at(1))
        elif text:
            raise GrammarError(line.at(1), f"expected {_SHAPES}")
    labels = {DONE}.union(*(rule.labels for rule in system.rules))
    uses = [(label, rule.origin.line) for rule in system.rules for label in rule.continuations]
    for label, line_number in uses + [
        use for patterns in system.dictionary.values() for use in patterns.items()
    ]:
        if label not in labels:
            loader.warn(source.at(line_number), f"no rule has the label {label}, so this leads to no word")
    features = FeatureClass((EMPTY,), ())
    listing = Listing(
        [""], lambda number: Entry("", "", WHOLE_WORDS, source, 1, features=features, section=WHOLE_WORDS)
    )
    system.is_loose = is_loose(system)
    form = possible_forms(system)
    return Lexicon([Section(WHOLE_WORDS, listing, [0], pattern=form)], glossing=system, features=[features])


def _type(pattern: Source, loader: Loader) -> Callable[[str], bool]:
    terms = Terms()
    start = terms.of(read_pattern(pattern, loader.limits, keep_boundary=True), lambda leaf: leaf.members)
    return lambda text: reduce(terms.derive, text, start).nullable


def _rule(match: re.Match[str], line: Source, system: RewritingSystem) -> Rewrite:
    def numbers(group: int) -> frozenset[int]:
        return frozenset(map(int, re.findall(r"\d+", match[group])))

    def side(group: int) -> Spec:
        for word in match[group].split():
            if word.isupper() and Variable(word) not in system.types:
                cause = f'no variable above is named "{word}"; put a capital letter in quotes'
                raise GrammarError(
                    line.at(1, line.text.index(word, match.start(group)) + 1, len(word)), cause
                )
        return tuple(
            Variable(word) if Variable(word) in system.types else word.strip('"') or '"'
            for word in match[group].split()
        )

    meanings = match[2].replace(",", " ").split()
    for meaning in meanings:
        if meaning not in system.meanings:
            hint = suggestion(meaning, system.meanings)
            raise GrammarError(line.at_word(1, meaning), f'"{meaning}" is not among the meanings above{hint}')
    before, after = side(3), side(4)
    for variable in set(variables(before)) ^ set(variables(after)):
        raise GrammarError(
            line.at_word(1, variable.name),
            f"{variable} must be on both sides, so that the rule can run backwards",
        )
    if DONE in numbers(1):
        raise GrammarError(line.at(1), f"{DONE} ends a derivation, so it is no rule's label")
    return Rewrite(numbers(1), frozenset(meanings), before, after, numbers(5), line.at(1))
