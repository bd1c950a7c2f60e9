"""Answers in the form that the commands, the web routes and the integrations give them.

Here a word that passes a limit gets an answer marked `cut_short`, rather than an exception, so that the words
after it are still answered.
"""

import json
import re
from contextlib import suppress
from functools import lru_cache
from json.encoder import encode_basestring as _quoted
from typing import TYPE_CHECKING, Any

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.errors import LimitError
from morphbear.features.printing import sharing
from morphbear.limits import noting_cut
from morphbear.wordgrammar.structures import Structure

if TYPE_CHECKING:
    from morphbear.engine.requests import What
    from morphbear.explaining.explanation import Explanation

Json = dict[str, Any]

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_SLOT = re.compile(r'"\\n\w+"')


def explained(analyzer: Analyzer, word: str, lexical: str | None) -> "Explanation":
    from morphbear.explaining.explanation import Explanation

    try:
        return analyzer.explain(word, lexical)
    except LimitError as error:
        return Explanation(word, cut_short=str(error))


def request_in(line: str) -> "tuple[str, What]":
    """`lemma<TAB>what`, or a gloss. *What* may be the `features` of an analysis, as JSON."""
    lemma, _, what = map(str.strip, line.partition("\t"))
    if len(what) > 2 and what[0] == what[-1] == '"':
        # A spreadsheet quotes a cell that has a comma in it.
        what = what[1:-1].replace('""', '"')
    with suppress(ValueError, RecursionError):
        if what.startswith("{"):
            return lemma, json.loads(what)
    return lemma, what


def generated(analyzer: Analyzer, line: str) -> Answers[str]:
    return within_limits(lambda: analyzer.generate(*request_in(line)))


def analyses_json(word: str, found: Answers[Analysis]) -> Json:
    return noting_cut({"word": word, "analyses": [analysis.to_json() for analysis in found]}, found.cut_short)


def analyses_text(word: str, found: Answers[Analysis], more: str = "", trees: bool = False) -> str:
    """`analyses_json` as text, with any `more` fields after the word.

    This way is quicker, since most of the text is the same for all the words of a structure.
    """
    texts = [
        _encode(a.to_json() | ({"tree": a.tree.to_json()} if trees and a.tree else {}))
        if trees or a._entries[0].is_pattern_line or (a.lexical and a._describer.parts.has_been_cut)
        else f'{{"lexical": {_quoted(a.lexical)}, "gloss": {_quoted(a.gloss)}, "lemma": {_quoted(a.lemma)}, '
        f"{_features_text(a._structure, a._names)}, "
        f'"guessed": {"true" if a._has_guess() else "false"}, "bracketing": {_quoted(a._bracketing())}, '
        f'"weight": {round(a.weight, 6)}}}'
        for a in found
    ]
    cut = f', "cut_short": {_quoted(found.cut_short)}' if found.cut_short else ""
    return f'{{"word": {_quoted(word)}, {more}"analyses": [{", ".join(texts)}]{cut}}}'


def _features_text(structure: Structure, names: dict[str, str]) -> str:
    return _features_template(structure) % (names and {slot: _quoted(name) for slot, name in names.items()})


@lru_cache(maxsize=4096)
def _features_template(structure: Structure) -> str:
    """With a place for `%` to fill wherever the structure has a slot."""
    dag = structure.dag
    text = _encode({"features": dag.plain(), **sharing(dag), "readings": structure.readings})[1:-1]
    return _SLOT.sub(lambda slot: f"%({json.loads(slot[0])})s", text.replace("%", "%%"))


def forms_json(line: str, forms: Answers[str]) -> Json:
    guessed = {"guessed": True} if forms.guessed else {}
    return noting_cut({"input": line, "forms": forms} | guessed, forms.cut_short)


def paradigm_json(lemma: str, found: Answers[Analysis]) -> Json:
    forms = [{"word": analysis.word} | analysis.to_json() for analysis in found]
    return noting_cut({"lemma": lemma, "forms": forms}, found.cut_short)
