"""The routes for other programs. Each gives the JSON that the command of the same name prints."""

from collections.abc import Callable, Mapping
from typing import Any

from morphbear.analysis import Answers
from morphbear.analyzer import Analyzer
from morphbear.errors import LimitError, MorphbearError
from morphbear.explaining.explanation import Explanation

Json = dict[str, Any]
Query = Mapping[str, str]


def attempt(work: Callable[[], Answers[Any]]) -> Answers[Any]:
    try:
        return work()
    except LimitError as error:
        return Answers((), str(error))


def explained(analyzer: Analyzer, word: str, lexical: str | None) -> Explanation:
    try:
        return analyzer.explain(word, lexical)
    except LimitError as error:
        return Explanation(word, cut_short=str(error))


def _record(fields: Json, answers: Answers[Any]) -> Json:
    return fields | {"cut_short": answers.cut_short} if answers.cut_short else fields


def _given(query: Query, name: str) -> str:
    if name not in query:
        raise MorphbearError(f'the query needs "{name}"')
    return query[name]


def analyze(analyzer: Analyzer, query: Query) -> Json:
    word = _given(query, "word").strip()
    found = attempt(lambda: analyzer.analyze(word))
    return _record({"word": word, "analyses": [analysis.to_json() for analysis in found]}, found)


def generate(analyzer: Analyzer, query: Query) -> Json:
    """Either `input`, a line as the command reads it, or `lemma` with perhaps `what`."""
    line = query["input"] if "input" in query else _given(query, "lemma")
    line += f"\t{query['what']}" if query.get("what") else ""
    lemma, _, what = line.strip().partition("\t")
    forms = attempt(lambda: analyzer.generate(lemma.strip(), what))
    return _record({"input": line, "forms": forms}, forms)


def explain(analyzer: Analyzer, query: Query) -> Json:
    return explained(analyzer, _given(query, "word").strip(), query.get("lexical")).to_json()


def spell(analyzer: Analyzer, query: Query) -> Json:
    lexical = _given(query, "lexical")
    forms = attempt(lambda: analyzer.spell(lexical.strip()))
    return _record({"input": lexical, "forms": forms}, forms)


def paradigm(analyzer: Analyzer, query: Query) -> Json:
    lemma = _given(query, "lemma").strip()
    found = attempt(lambda: analyzer.paradigm(lemma))
    return _record({"lemma": lemma, "forms": [{"word": a.word} | a.to_json() for a in found]}, found)


COMMANDS: dict[str, Callable[[Analyzer, Query], Json]] = {
    command.__name__: command for command in (analyze, generate, explain, spell, paradigm)
}
