"""What each kind of test asserts. Each function returns the reason for a failure, or None.

A guessed analysis passes a test that says what the analysis must be, by its lexical form, gloss or features.
It does not pass a test of a bare word, since a grammar that guesses would then pass almost any, and it does
not fail a starred one.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NoReturn, TypeVar
from unicodedata import normalize

from morphbear.analysis import Analysis, Answers, complete
from morphbear.analyzer import Analyzer
from morphbear.engine import generating
from morphbear.engine.analysing import analyses
from morphbear.engine.requests import What, request_for
from morphbear.errors import MorphbearError
from morphbear.explaining.explainer import account_of_rules, tracer_for
from morphbear.explaining.explanation import Explanation
from morphbear.features import (
    EMPTY,
    Dag,
    Disjunction,
    Equation,
    Path,
    admits,
    constrain,
    expansions,
    subsumes,
)
from morphbear.features.negation import DEFAULT, NOT
from morphbear.notations.native.wordtests import AllAnalyses, Listed, WordTest
from morphbear.orthography.pairs import Pair
from morphbear.testing.lacking import refuse_unknown_features, refuse_unknown_morphemes, unknown_features

T = TypeVar("T")


class Unexplaining(Analyzer):
    """For a caller that wants only verdicts. An explanation takes far longer than its test.

    A check asks for one only once it has failed, so to raise an error there leaves every verdict as it is.
    """

    def explain(self, word: str, lexical: str | None = None) -> NoReturn:
        raise MorphbearError("the test fails")

    def explain_generation(self, lemma: str, what: What = None) -> NoReturn:
        raise MorphbearError("the test fails")


class Brief(Analyzer):
    """Shares another analyser's tables, but explains nothing, so a failure's first line comes at once."""

    def __init__(self, analyzer: Analyzer) -> None:
        vars(self).update(vars(analyzer))

    def explain(self, word: str, lexical: str | None = None) -> Explanation:
        return Explanation(word)

    def explain_generation(self, lemma: str, what: What = None) -> Any:
        return Explanation(lemma)


def has_features(dag: Dag, wanted: Dag) -> bool:
    """Does `wanted` hold of some alternative? A feature that is there, but is left open, has every value."""
    if admits(dag, wanted):
        return True
    for case in expansions(dag) if _has_open_value(dag) else ():
        for option in expansions(wanted):
            filled = constrain([((), case), *_open_values(case, option, ())])
            if any(admits(whole, option) for whole in filled):
                return True
    return False


def _is_open(node: object) -> bool:
    """An open value may exclude some others, as `~3` does."""
    return isinstance(node, Mapping) and node.keys() <= {NOT, DEFAULT}


def _has_open_value(dag: Dag) -> bool:
    options = (option for node in dag.nodes if isinstance(node, Disjunction) for option in node.alternatives)
    return any(map(_is_open, dag.nodes)) or any(map(_has_open_value, options))


def _open_values(dag: Dag, wanted: Dag, path: Path) -> Iterator[Equation]:
    """Equations that give each open feature the value that is wanted there."""
    value, asked = dag.get(*path), wanted.get(*path)
    if path and value is not None and _is_open(value.nodes[0]) and asked is not None:
        yield path, asked
    elif value is not None and asked is not None and isinstance(names := asked.plain(), dict):
        yield from (equation for name in names for equation in _open_values(dag, wanted, (*path, name)))


def _matching_answers(answers: Answers[T], wanted: Callable[[T], object]) -> list[T]:
    """The answers that pass a test. If there are none and a limit cut the search short, raise an error."""
    found = list(filter(wanted, answers))
    if not found:
        complete(answers)
    return found


def _has(forms: Answers[str], form: str) -> bool:
    """Forms are compared in NFC, since a test and its grammar may encode accents differently."""
    return bool(_matching_answers(forms, lambda made: normalize("NFC", made) == normalize("NFC", form)))


def matching(test: WordTest, analyzer: Analyzer) -> list[Analysis]:
    def fits(analysis: Analysis) -> bool:
        is_written = test.lexical is None or analysis._is_written(test.lexical)
        return is_written and (test.features is None or has_features(analysis.dag, test.features))

    is_specific = not test.starred and (test.lexical is not None or test.features is not None)
    return _matching_answers(
        analyzer.analyze(test.word, guess=None if is_specific else False, seldom=True), fits
    )


def _unwanted(word: str, found: Sequence[Analysis], analyzer: Analyzer) -> str:
    accounts = [account for account in analyzer.explain(word).accounts if account.analysis in found]
    return f"{word} should not have this analysis\n{Explanation(word, accounts=accounts[:1])}"


def word_test(test: WordTest, analyzer: Analyzer) -> str | None:
    """The word must be analysed, and the analysis must generate it again, unless it is for analysis only."""
    if analyzer._grammar.lexicon is None and test.lexical is not None:
        return spelling(test.lexical, [test.word], analyzer, test.starred)
    found = matching(test, analyzer)
    if not found and test.starred:
        refuse_unknown_features([test.features], analyzer)
        if test.lexical is not None:
            refuse_unknown_morphemes(test.lexical, analyzer)
    if test.starred:
        return _unwanted(test.word, found, analyzer) if found else None
    if not found:
        analysed = analyzer.analyze(test.word, seldom=True)
        others = [a for a in analysed if test.lexical is None or a._is_written(test.lexical)]
        if others and test.features is None:
            way_out = f"if that is meant, give its lexical form, {others[0].lexical}"
            return (
                f"{test.word} is analysed only with a guessed stem; {way_out}\n{analyzer.explain(test.word)}"
            )
        if others:
            shown = "".join(f"\n  {analysis.lexical}  {analysis.dag!r}" for analysis in others)
            failure = f"no analysis of {test.word} has {test.features!r}; it has{shown}"
            return "\n".join([*unknown_features([test.features], analyzer), failure])
        wanted = f" as {test.lexical}" if test.lexical else ""
        return f"{test.word} is not analysed{wanted}\n{analyzer.explain(test.word, test.lexical)}"
    offered = [
        a for a in found if all(entry.features is None or entry.features.generated for entry in a._entries)
    ]
    if analyzer._grammar.is_two_way and not _matching_answers(analyses(analyzer._generator, test.word), bool):
        return None
    if offered and not any(analysis.word in analyzer.generate(analysis.gloss) for analysis in offered):
        forms = ", ".join(complete(analyzer.generate(offered[0].gloss))) or "nothing"
        why = analyzer.explain_generation(offered[0].gloss)
        reasons = "".join(f"\n{line}" for line in str(why).split("\n")[1:])
        return f"{test.word} is analysed as {offered[0].gloss}, but that generates {forms}{reasons}"
    return None


def all_analyses(test: AllAnalyses, analyzer: Analyzer) -> str | None:
    """Each alternative of each analysis must be listed, and each that is listed must be found."""
    found = complete(analyzer.analyze(test.word, seldom=True))

    def is_named(listed: Listed, analysis: Analysis) -> bool:
        return not listed.name or analysis._is_written(listed.name) or _is_result("", listed.name, analysis)

    lines = [
        f"  lacks {listed._replace(features=listed.features and option)}"
        for listed in test.analyses
        for option in expansions(listed.features or EMPTY)
        if not any(is_named(listed, a) and has_features(a.dag, option) for a in found)
    ]
    if lines:
        refuse_unknown_features([listed.features for listed in test.analyses], analyzer)
    lines += [
        f"  also has {analysis.lexical}  {analysis.gloss}" + f"  {case!r}" * (case != EMPTY)
        for analysis in found
        for case in expansions(analysis.dag)
        if not any(is_named(x, analysis) and subsumes(x.features or EMPTY, case) for x in test.analyses)
    ]
    why = "" if found else f"\n{analyzer.explain(test.word)}"
    return "\n".join([f"these are not the analyses of {test.word}; it", *lines]) + why if lines else None


def spelling(lexical: str, forms: Sequence[str], analyzer: Analyzer, forbidden: bool = False) -> str | None:
    spelt = analyzer.spell(lexical)
    wrong = [form for form in forms if _has(spelt, form) == forbidden]
    if not wrong:
        return None
    verdict = "should not be" if forbidden else "is not"
    return f"{lexical} {verdict} spelt {wrong[0]}\n{analyzer.explain(wrong[0], lexical)}"


def recognition(word: str, results: Sequence[tuple[str, str]], analyzer: Analyzer) -> str | None:
    """The word must have each result: a lexical form and a gloss, either of which may be left empty."""
    for lexical, gloss in results:
        found = analyzer.analyze(word, guess=None if lexical or gloss else False, seldom=True)
        if not _matching_answers(found, partial(_is_result, lexical, gloss)):
            others = f"; it has {', '.join(dict.fromkeys(a.gloss for a in found))}" if found else ""
            why = f"\n{analyzer.explain(word, lexical or None)}" if lexical or not found else ""
            return f"{word} is not analysed as {' '.join(filter(None, (lexical, gloss)))}{others}{why}"
    return None


def _is_result(lexical: str, gloss: str, analysis: Analysis) -> bool:
    has_gloss = not gloss or normalize("NFC", gloss) == normalize("NFC", analysis.gloss)
    return has_gloss and (not lexical or analysis._is_written(lexical))


def comparison(word: str, results: Sequence[tuple[str, str]], analyzer: Analyzer) -> str | None:
    if not results and _matching_answers(analyzer.analyze(word), bool):
        return f"{word} should have no analysis\n{analyzer.explain(word)}"
    return recognition(word, results, analyzer)


def both_ways(lexical: str, forms: Sequence[str], analyzer: Analyzer) -> str | None:
    failures = (recognition(form, [(lexical, "")], analyzer) for form in forms)
    return spelling(lexical, forms, analyzer) or next(filter(None, failures), None)


def gives_nothing(way: Callable[[Analyzer, str], Answers[str]], item: str, analyzer: Analyzer) -> str | None:
    """The check for a test that lists no forms: the grammar must give none."""
    forms = _matching_answers(way(analyzer, item), lambda form: True)
    return f"{item} should give nothing, and gives {', '.join(forms)}" if forms else None


def _why_nothing(gloss: str, form: str, analyzer: Analyzer) -> str:
    """Where the lexicon has the gloss, the form that was wanted shows best what the rules do wrong."""
    why = analyzer.explain_generation(gloss)
    lexical = why.misses[0].lexical if why.misses else ""
    return str(analyzer.explain(form, lexical)) if lexical else f"{why}\n{analyzer.explain(form)}"


def generation(gloss: str, forms: Sequence[str], analyzer: Analyzer) -> str | None:
    made = analyzer.generate(gloss)
    for form in forms:
        if not _has(made, form):
            if not made:
                return f"{gloss} gives nothing, and not {form}\n{_why_nothing(gloss, form, analyzer)}"
            first = generating.forms(analyzer._generator, request_for(analyzer._generator, gloss, None))[0]
            return f"{gloss} gives {', '.join(made)}, and not {form}\n{analyzer.explain(form, first.lexical)}"
    return None


def is_negated(form: str) -> bool:
    return form.startswith("~") and form != "~"


def yaml_test(gloss: str, forms: Sequence[str], analyzer: Analyzer) -> str | None:
    """The gloss must give just these forms, and each must be analysed as it. `~form` must be neither."""
    wanted = [form for form in forms if not is_negated(form)]
    for form in (form[1:] for form in forms if is_negated(form)):
        if found := _matching_answers(
            analyzer.analyze(form, guess=False, seldom=True), partial(_is_result, "", gloss)
        ):
            return _unwanted(form, found, analyzer)
        if _has(analyzer.generate(gloss), form):
            return f"{gloss} should not give {form}"
    return all_forms(gloss, wanted, analyzer) if wanted else None


def all_forms(gloss: str, wanted: Sequence[str], analyzer: Analyzer) -> str | None:
    """The gloss must give just these forms, and each must be analysed as it."""
    if analyzer._grammar.lexicon is None:
        extra = [form for form in complete(analyzer.spell(gloss)) if not _has(Answers(wanted), form)]
        return f"{gloss} is also spelt {', '.join(extra)}" if extra else spelling(gloss, wanted, analyzer)
    failure = generation(gloss, wanted, analyzer) or next(
        filter(None, (recognition(f, [("", gloss)], analyzer) for f in wanted)), None
    )
    if failure:
        return failure
    extra = _matching_answers(analyzer.generate(gloss), lambda form: not _has(Answers(wanted), form))
    if not extra:
        return None
    explanation = analyzer.explain(extra[0])
    explanation.accounts = sorted(explanation.accounts, key=lambda account: account.gloss != gloss)[:1]
    return f"{gloss} also gives {', '.join(extra)}\n{explanation}"


def pair_test(pairs: Sequence[Pair], accepted: bool, analyzer: Analyzer) -> str | None:
    trace = tracer_for(analyzer._engine).trace_pairs(pairs)
    if bool(trace.faults) != accepted:
        return None
    lexical, word = "".join(pair.lexical for pair in pairs), "".join(pair.surface for pair in pairs)
    explanation = Explanation(word, lexical, misses=[account_of_rules(lexical, trace)])
    return f"the rules {'refuse' if trace.faults else 'accept'} these pairs\n{explanation}"
