"""Names in a test that its grammar lacks. With one of them a test could never pass, or never fail."""

import re
from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

from morphbear.analyzer import Analyzer
from morphbear.checking.inventory import Inventory
from morphbear.engine.analysing import as_written, written_as
from morphbear.errors import MorphbearError, suggestion
from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.parser.pairing import words_of
from morphbear.support.symbols import unescaped


class _Names:
    def __init__(self, grammar: Grammar, words: Grammar | None) -> None:
        self._grammar = grammar
        self._words = words

    @cached_property
    def inventory(self) -> Inventory:
        return Inventory(self._grammar, self._words)

    @cached_property
    def morphemes(self) -> set[str]:
        lexicon, found = self._grammar.words, set[str]()
        for entry in lexicon.listed():
            form = entry.lexical
            for symbol in self._grammar.hidden:
                form = form.replace(symbol, "")
            found.update(re.split(r"[\[\]+]", f"{form}+{entry.parts}") if lexicon.boundary else [form])
        return found


_NAMES: WeakKeyDictionary[Analyzer, _Names] = WeakKeyDictionary()


def _names(analyzer: Analyzer) -> _Names:
    if analyzer not in _NAMES:
        words = words_of(analyzer)._grammar if analyzer._grammar.word_sources else None
        _NAMES[analyzer] = _Names(analyzer._grammar, words)
    return _NAMES[analyzer]


def lend_names(analyzer: Analyzer, other: Analyzer) -> None:
    """Judge one grammar's tests by the names of another, so that no mutant fails by lacking one."""
    _NAMES[analyzer] = _names(other)


def unknown_features(dags: Iterable[Dag | None], analyzer: Analyzer) -> list[str]:
    """A message for each feature, value or category that the grammar lacks."""
    # Rules that are tested before they have any words must be given the values that those will supply.
    has_words = analyzer._grammar.lexicon or analyzer._grammar.word_sources
    return [
        f"error: {cause}"
        for dag in filter(None, dags)
        for name, cause in _names(analyzer).inventory.lacking(dag)
        if has_words or name not in dag.atoms()
    ]


def refuse_unknown_features(dags: Iterable[Dag | None], analyzer: Analyzer) -> None:
    if messages := unknown_features(dags, analyzer):
        raise MorphbearError("\n".join(messages))


def refuse_unknown_morphemes(lexical: str, analyzer: Analyzer) -> None:
    """Their order does not count, since a starred test may well be about that."""
    engine, lexical = analyzer._engine, as_written(analyzer._grammar, lexical)
    for guessing in dict.fromkeys(level.guessing for level in engine.back_off_levels(True)):
        if written_as(engine, lexical, engine.begin(lexical), guessing):
            return
    known = _names(analyzer).morphemes
    if boundary := analyzer._grammar.words.boundary:
        for name in (name for name in lexical.split(boundary) if name and name not in known):
            if unescaped(name) not in known:
                raise MorphbearError(f'error: this grammar has no morpheme "{name}"{suggestion(name, known)}')
        return
    ends = [0]
    for start in ends:
        later = range(start + 1, len(lexical) + 1)
        ends += [end for end in later if end not in ends and lexical[start:end] in known]
    if max(ends) < len(lexical):
        raise MorphbearError(f'error: no morpheme of this grammar begins "{lexical[max(ends) :]}"')
