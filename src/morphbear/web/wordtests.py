"""The grammar's word tests: running them, and making new ones from an answer."""

import os
from contextlib import suppress
from threading import Event
from typing import Any

from morphbear.analysis import Analysis, Answers
from morphbear.analyzer import Analyzer
from morphbear.errors import Diagnostic, GrammarError, LimitError, MorphbearError
from morphbear.features import EMPTY
from morphbear.features.printing import one_line
from morphbear.integrations.replies import Json
from morphbear.notations.native.wordtests import as_field
from morphbear.parser import Parses
from morphbear.parser.pairing import words_of
from morphbear.testing import read_cases
from morphbear.testing.cases import Case
from morphbear.testing.checks import Brief
from morphbear.testing.unimorph import Row, skipped_rows
from morphbear.web.columns import problem_json
from morphbear.web.views import MOST_SHOWN, only_spells
from morphbear.web.workspace import Revision, until_abandoned


def cases_in(revision: Revision, names: list[str]) -> tuple[list[Case], list[Diagnostic]]:
    cases, errors = [], []
    for name in names:
        try:
            draft = revision.drafts.get(os.path.realpath(name))
            if draft is not None or os.path.exists(name):
                cases += read_cases(name, revision.analyzer, draft)
        except GrammarError as error:
            errors.append(Diagnostic(error.origin, error.cause, "error"))
    return cases, errors + skipped_rows(case.check for case in cases)


def sample_words(revision: Revision, names: list[str], count: int = 6) -> list[str]:
    """A few right words taken evenly from the tests, to fill a page on which none has been typed yet."""
    cases = [] if only_spells(words_of(revision.analyzer)) else cases_in(revision, names)[0]
    words = list(dict.fromkeys(word for case in cases if not case.is_starred for word in case.words))
    return words[:: max(1, len(words) // count)][:count]


def run_tests(revision: Revision, names: list[str], abandoned: Event) -> Json:
    cases, errors = cases_in(revision, names)
    results = []
    for case in until_abandoned(cases, abandoned):
        failure = case.run(revision.analyzer)
        place = {"file": case.origin.file, "line": case.origin.line}
        about = {"name": case.name, "words": list(case.words), "is_sentence": case.is_sentence}
        row = case.check if failure is not None and isinstance(case.check, Row) else None
        results.append(
            place | about | {"failure": failure, "cause": row and row.cause, "lemma": row and row.lemma}
        )
    return {"cases": results, "problems": list(map(problem_json, errors))}


def lines_to_keep(analyzer: Analyzer, word: str) -> list[str]:
    """Lines for a `.words` file that record the current answer for a word."""
    if only_spells(analyzer):
        refuse_undecided(forms := analyzer.spell(word))
        lines = [f"{as_field(form)}  {as_field(word)}" for form in forms]
        if not lines:
            raise MorphbearError("the rules give this no spelling, so there is no answer to keep")
    else:
        refuse_undecided(analyses := analyzer.analyze(word, guess=False))
        lines = [_line(analyzer, word, analysis) for analysis in analyses[:MOST_SHOWN]]
    return list(dict.fromkeys(lines)) or [f"*{as_field(word)}"]


def contradicted(revision: Revision, names: list[str], item: str) -> list[Json]:
    """The lines that test just this item and that fail. To keep its present answer is to replace them."""
    analyzer = revision.analyzer
    is_lexical = only_spells(analyzer)

    def is_about_item(case: Case) -> bool:
        if case.is_sentence:
            return case.words[0].split() == item.split()
        return case._lexical == item if is_lexical else case._request is None and [*case.words] == [item]

    cases = filter(is_about_item, cases_in(revision, names)[0])
    return [
        {"file": case.origin.file, "text": case.origin.text}
        for case in cases
        if case.run(Brief(analyzer)) is not None
    ]


def refuse_undecided(found: Answers[Any] | Parses) -> None:
    """Refuse to record "no answer" when the search was cut short. Any answers found before that are right."""
    if found.cut_short and not found:
        raise LimitError(f"this answer is cut short, so it is not kept: {found.cut_short}")


def _line(analyzer: Analyzer, word: str, analysis: Analysis) -> str:
    """The features are left out if they would not read back the same,
    as when an atom is a template's name.
    """
    plain = f"{as_field(word)}  {as_field(analysis.lexical)}"
    if analysis.dag != EMPTY:
        full = f"{plain}  {one_line(analysis.dag)}"
        with suppress(GrammarError):
            if all(case.run(analyzer) is None for case in read_cases("kept.words", analyzer, full)):
                return full
    return plain
