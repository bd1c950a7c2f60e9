"""What the page shows of one word: its answer, its pictures, its paradigm and its likely corrections."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from morphbear.analysis import Analysis, Answers, may_have_any, within_limits
from morphbear.analyzer import Analyzer
from morphbear.drawing.alignments import alignment_figure, runs_right_to_left
from morphbear.drawing.answers import features_figure, spelling_figure
from morphbear.drawing.figures import Figure
from morphbear.drawing.trees import word_tree_figure
from morphbear.engine.engine import Engine
from morphbear.explaining.explanation import Account, Explanation
from morphbear.grammar import Grammar
from morphbear.integrations.replies import Json, explained
from morphbear.suggesting.suggester import Suggester
from morphbear.web.labels import features_of, label_of, told_apart

MOST_SHOWN = 40


def only_spells(analyzer: Analyzer) -> bool:
    """With no lexicon there is nothing to analyse, so the page's words are lexical strings."""
    return analyzer._grammar.lexicon is None


def answer(analyzer: Analyzer, word: str) -> Json:
    if only_spells(analyzer):
        labels = within_limits(lambda: analyzer.spell(word))
    else:
        found = within_limits(lambda: analyzer.analyze(word))
        labels = Answers(map(label_of, found), found.cut_short)
    return {"labels": list(dict.fromkeys(labels))[:MOST_SHOWN], "cut_short": labels.cut_short}


def detail(analyzer: Analyzer, word: str) -> Json:
    if only_spells(analyzer):
        forms = within_limits(lambda: analyzer.spell(word))
        each = [explained(analyzer, form, word) for form in forms[:MOST_SHOWN]]
        cut_short = forms.cut_short or next((e.cut_short for e in each if e.cut_short), None)
        explanation = Explanation(word, accounts=[a for e in each for a in e.accounts], cut_short=cut_short)
        undecided = bool(cut_short)
    else:
        explanation = explained(analyzer, word, None)
        # A limit may have stopped only the search for near misses, and then "no analysis" still holds.
        found = analyzer._or_none(word) if explanation.cut_short and not explanation.accounts else None
        undecided = found is not None and bool(found or found.cut_short)
    accounts = [*explanation.accounts, *explanation.misses]
    shown, is_found = accounts[:MOST_SHOWN], bool(explanation.accounts)
    labels = told_apart([_label(analyzer, account, is_found) for account in shown], shown)
    is_listed = any(not (account.analysis and account.analysis.guessed) for account in explanation.accounts)
    return {
        "found": is_found,
        "undecided": undecided and not is_found,
        "is_unknown": not (is_listed or undecided or only_spells(analyzer)),
        "count": len(accounts),
        "accounts": list(map(_account, shown, labels)),
        "cut_short": explanation.cut_short,
    }


def _label(analyzer: Analyzer, account: Account, is_found: bool) -> str:
    if only_spells(analyzer):
        return "".join(column.symbols[-1] for column in account.columns)
    if account.analysis:
        return label_of(account.analysis)
    if not account.columns:
        return "where the search stops"
    return account.lexical + " (near miss)" * is_found


def _account(account: Account, label: str) -> Json:
    def picture(figure: Figure, title: str) -> str | None:
        return figure.inline(f"{title} of {account.lexical}", links=True) if figure.body else None

    analysis = account.analysis
    # A regular expression in a lexicon is an entry for each of its letters.
    entries = [next(same) for _, same in groupby(account.entries, lambda entry: entry.origin)]
    return {
        "label": label,
        "lemma": analysis and analysis.lemma,
        "missed_lemma": account._missed and account._missed.lemma,
        "right_to_left": runs_right_to_left(account),
        "readings": analysis.readings if analysis else [],
        "columns": [column.to_json() for column in account.columns],
        "reasons": [reason.to_json() for reason in account.reasons],
        "entries": [entry.to_json() for entry in entries],
        "pairs": picture(alignment_figure(account, notes=False), "The pairs"),
        "spelling": picture(spelling_figure(account), "The spelling"),
        "tree": analysis and picture(word_tree_figure(analysis), "The tree"),
        "matrix": analysis and picture(features_figure(analysis), "The features"),
    }


def suggestions(grammar: Grammar, word: str) -> Json:
    return Suggester(Engine(grammar)).suggestions(word).to_json()


def paradigm(analyzer: Analyzer, lemmas: Sequence[str]) -> Json:
    """A table with a row for each form of the first of some lemmas that has any.

    A row is labelled by its gloss, and by its UD tags or else its features. A column that repeats an earlier
    one is left out, and a feature that is the same in every row is given once, as `shared`.
    """
    tables = ((lemma, within_limits(partial(analyzer.paradigm, lemma))) for lemma in lemmas)
    lemma, found = next((table for table in tables if may_have_any(table[1])), (lemmas[0], Answers()))
    rows = [(analysis, cells) for analysis in found for cells in _cells(analysis)]
    names = list(dict.fromkeys(name for _, cells in rows for name in cells))
    rows.sort(key=lambda row: [row[1].get(name, "") for name in names[:1]])
    columns = [("surface", [analysis.word for analysis, _ in rows])]
    for name in ("gloss", "lexical"):
        values = [getattr(analysis, name) for analysis, _ in rows]
        if any(values) and all(values != earlier for _, earlier in columns):
            columns.append((name, values))
    shared = []
    for name in names:
        values = [cells.get(name, "") for _, cells in rows]
        if len(set(values)) > 1:
            columns.append((name, values))
        elif values[0]:
            shared.append(f"{name}: {values[0]}")
    return {
        "lemma": lemma,
        "columns": [name for name, _ in columns],
        "rows": list(dict.fromkeys(zip(*(values for _, values in columns), strict=True))),
        "shared": shared,
        "cut_short": found.cut_short,
    }


def _cells(analysis: Analysis) -> list[dict[str, str]]:
    """UD features are divided by spaces, so that a narrow table can wrap them."""
    return [
        {"UPOS": r["upos"], "XPOS": r["xpos"], "features": r["feats"].replace("|", " ")}
        for r in analysis.readings
    ] or [features_of(dag, analysis._display_order) for dag in analysis.dag.alternatives]
