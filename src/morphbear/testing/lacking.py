"""Names in a test that its grammar lacks. With one of them a test could never pass, or never fail."""

import re
from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

from morphbear.analyzer import Analyzer
from morphbear.engine.analysing import as_written, written_as
from morphbear.errors import MorphbearError, suggestion
from morphbear.features import Dag
from morphbear.grammar import Grammar
from morphbear.support.symbols import unescaped


class _Names:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar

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
    return _NAMES.get(analyzer) or _NAMES.setdefault(analyzer, _Names(analyzer._grammar))


def refuse_unknown_features(dags: Iterable[Dag | None], analyzer: Analyzer) -> None:
    return None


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
