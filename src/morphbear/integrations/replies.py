"""Answers in the form that the commands, the web routes and the integrations give them.

Here a word that passes a limit gets an answer marked `cut_short`, rather than an exception, so that the words
after it are still answered.
"""

import json
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from morphbear.analysis import Analysis, Answers, within_limits
from morphbear.analyzer import Analyzer
from morphbear.errors import LimitError
from morphbear.limits import noting_cut

if TYPE_CHECKING:
    from morphbear.engine.requests import What
    from morphbear.explaining.explanation import Explanation

Json = dict[str, Any]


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


def forms_json(line: str, forms: Answers[str]) -> Json:
    guessed = {"guessed": True} if forms.guessed else {}
    return noting_cut({"input": line, "forms": forms} | guessed, forms.cut_short)


def paradigm_json(lemma: str, found: Answers[Analysis]) -> Json:
    forms = [{"word": analysis.word} | analysis.to_json() for analysis in found]
    return noting_cut({"lemma": lemma, "forms": forms}, found.cut_short)
