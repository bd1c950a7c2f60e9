"""Running a UniMorph table as tests.

Each row has a lemma, a form and a bundle of tags such as `N;PL`. The form must be analysed as that lemma and
bundle, and must be generated from them.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from morphbear.analysis import Analysis, may_have_any, within_limits
from morphbear.analyzer import Analyzer
from morphbear.engine.analysing import as_written
from morphbear.engine.requests import request_for
from morphbear.engine.treebank import is_other
from morphbear.errors import Diagnostic, GrammarError, Origin
from morphbear.notations.dictionaries.cells import Cells, column_name, delimited
from morphbear.notations.dictionaries.records import folded, tidy
from morphbear.support.source import Loader, Source
from morphbear.wordgrammar.readings import Wanted
from morphbear.wordgrammar.unimorph import begins_as_bundle, wanted_by

_COLUMNS = ("lemma", "form", "tags")
_HEADINGS = {
    **{name: name for name in _COLUMNS},
    **dict.fromkeys(("word", "wordform", "word form", "inflected", "inflected form", "inflection"), "form"),
    **dict.fromkeys(("tag", "features", "feats", "bundle", "msd", "unimorph"), "tags"),
}
_NO_FORM = re.compile("--+|[—–]")
_EXTENSION = re.compile(r"(?i)(\.(args|segmentations|um4|sm|trn|train|dev|tst|test|gold|\d+))?")
_TOP = 30
_UNDECIDED = "the row cannot be decided"
_EXPLAINED, _EXPLAINED_IN_BUNDLE = 40, 3
"""How many failures get a full explanation. Those of one bundle mostly have the same cause."""


class Outcome(NamedTuple):
    analysed: bool = False
    generated: bool = False
    first: bool = False


@dataclass(eq=False)
class Row:
    """The test of one row. Calling it runs the test, and records the outcome for `shares`."""

    lemma: str
    form: str
    bundle: str
    explained: "dict[Row, str]" = field(repr=False)
    """Shared by the rows of a table: those that have had a full explanation, with their bundles."""
    outcome: Outcome = field(default_factory=Outcome)
    skipped: Sequence[Diagnostic] = ()
    """The first test of a table holds the warnings about rows that are not run."""
    made: Sequence[str] = ()
    """What its lemma and bundle generated."""
    cause: str = ""
    """Why it failed, in words that are the same for the rows that fail alike."""

    @property
    def has_form(self) -> bool:
        return not _NO_FORM.fullmatch(self.form)

    def __call__(self, analyzer: Analyzer) -> str | None:
        self.outcome, self.made, self.cause, grammar = Outcome(), (), _UNDECIDED, analyzer._grammar
        wanted = wanted_by(self.bundle, grammar.patr.requestable)
        lemma, form = (as_written(grammar, text) for text in (self.lemma, self.form))
        # The closing semicolon keeps a bundle of one tag, such as ADJ, from being read as a UD tag.
        bundle = f"{self.bundle};"
        self.made = made = analyzer.generate(lemma, bundle)
        if not self.has_form:
            is_absent = not made and not made.cut_short
            self.outcome = Outcome(True, is_absent, is_absent)
            if made:
                self.cause = "a form is generated where the table says that there is none"
                return f"there should be no such form, but it gives {', '.join(made)}"
            return made.cut_short and _undecided(f"{lemma} {self.bundle}", made.cut_short)
        found = analyzer.analyze(form, seldom=True)
        of_lemma = [analysis for analysis in found if analysis.lemma == lemma]
        is_analysed = any(wanted.fitting(analysis.readings) for analysis in of_lemma)
        if not is_analysed and form in made:
            # A `Request` line may have given it, or it may leave a feature unmarked.
            request = request_for(analyzer._engine, lemma, bundle)
            requests = filter(None, (request, request.loosened and request.loosened()))
            is_analysed = any(any(map(each.fits, of_lemma)) for each in requests)
        self.outcome = Outcome(is_analysed, form in made, made[:1] == [form])
        if is_analysed and form in made:
            return None
        if not made.cut_short and not found.cut_short:
            self.cause = self._cause(analyzer, lemma, form, bool(of_lemma))
        lines = []
        if form not in made:
            gives = f"{lemma} {self.bundle} gives {', '.join(made) or 'nothing'}"
            lines.append(_undecided(f"{lemma} {self.bundle}", made.cut_short) if made.cut_short else gives)
        if not is_analysed and found.cut_short:
            return "\n".join([*lines, _undecided(form, found.cut_short)])
        if not is_analysed:
            lines.append(
                _wrong_features(form, of_lemma, wanted) if of_lemma else _other_lemmas(form, lemma, found)
            )
        if not of_lemma and self._is_to_be_explained():
            if lexical := _lexical(analyzer, lemma, made, wanted):
                lines.append(str(analyzer.explain(form, lexical)))
            elif all(analysis.guessed or is_other(analysis) for analysis in found):
                lines.append(
                    str(analyzer.explain_generation(lemma, bundle) if found else analyzer.explain(form))
                )
        elif not made and not made.cut_short and is_analysed and self._is_to_be_explained():
            lines.append(str(analyzer.explain_generation(lemma, bundle)))
        return "\n".join(lines)

    def _cause(self, analyzer: Analyzer, lemma: str, form: str, is_of_lemma: bool) -> str:
        if form in self.made:
            return "the form is generated, but is not analysed with these tags"
        if is_of_lemma:
            return f"the form has other tags than {self.bundle}"
        if self.made:
            return min((_differences(made, form) for made in self.made), key=len)
        if may_have_any(within_limits(lambda: analyzer.paradigm(lemma))):
            return f"nothing is generated for {self.bundle}"
        return "the lemma is not in the lexicon"

    def _is_to_be_explained(self) -> bool:
        alike = sum([bundle == self.bundle for bundle in self.explained.values()])
        if len(self.explained) < _EXPLAINED and alike < _EXPLAINED_IN_BUNDLE:
            self.explained[self] = self.bundle
        return self in self.explained


def _differences(made: str, wanted: str) -> str:
    """
    >>> print(_differences("Buchs", "Büches"))
    the generated form has "u" for "ü" and lacks "e"
    """
    said = {"replace": 'has "{}" for "{}"', "insert": 'lacks "{1}"', "delete": 'has "{}" too many'}
    edits = SequenceMatcher(None, made, wanted).get_opcodes()
    parts = (said[edit].format(made[a:b], wanted[c:d]) for edit, a, b, c, d in edits if edit in said)
    return f"the generated form {' and '.join(parts)}"


def _lexical(analyzer: Analyzer, lemma: str, made: list[str], wanted: Wanted) -> str | None:
    """The lexical form that the grammar generates for this cell,
    which the wanted form is then aligned with.
    """
    found = analyzer.analyze(made[0], seldom=True) if made else ()
    return next((a.lexical for a in found if a.lemma == lemma and wanted.fitting(a.readings)), None)


def _other_lemmas(form: str, lemma: str, found: list[Analysis]) -> str:
    others = ", ".join(dict.fromkeys(f"{a.gloss}{' (guessed)' * a.guessed}" for a in found[:6]))
    return f"{form} is not analysed as a form of {lemma}" + f"; it is {others}" * bool(others)


def _undecided(item: str, cut_short: str) -> str:
    return f"the answer for {item} is cut short, so this row is not decided: {cut_short}"


def _wrong_features(form: str, found: list[Analysis], wanted: Wanted) -> str:
    misses = [(*wanted.nearest(a.readings), a.gloss) for a in found if a.readings]
    if not misses:
        return f"{form} is {found[0].gloss}, but no Reading line fits {found[0].dag!r}"
    _, miss, gloss = min(misses, key=lambda miss: miss[0])
    return f"{form} is {gloss}, {miss}"


def read_table(source: Source, analyzer: Analyzer) -> Iterator[tuple[Origin, Row]]:
    """The tests of a table. Its columns are identified by a header, or else by which of them holds tags."""
    rows = _rows(source)
    columns, start, header = _layout(source, rows[:_TOP])
    if not analyzer._grammar.patr.readings:
        cure = 'add "Reading" lines, or for a lemma and tags -g apertium-tags or -g giellalt-tags'
        raise GrammarError(source.at(rows[start - 1].line), f"a UniMorph table needs UD readings; {cure}")
    explained: dict[Row, str] = {}
    # Sorting a spreadsheet can move tests above its header, so only a row with no tags is taken for a title.
    above = [cells for cells in rows[:start] if list(map(folded, cells.texts)) != header]
    titles = [cells for cells in above if not any(map(begins_as_bundle, map(tidy, cells.texts)))]
    skipped = [_not_run(source, cells) for cells in titles]
    for cells in [*(cells for cells in above if cells not in titles), *rows[start:]]:
        texts = [tidy(cells.texts[at]) if at < len(cells.texts) else "" for at in columns]
        if list(map(folded, cells.texts)) == header:
            continue
        for name, at, text in zip(_COLUMNS, columns, texts, strict=True):
            if not text:
                place = f"row {cells.number}, column {column_name(at)}"
                raise GrammarError(cells.origin(source, at), f"{place}: this row has no {name}")
        yield source.at(cells.line), Row(texts[0], texts[1], texts[2], explained, skipped=skipped)
        skipped = []


def _not_run(source: Source, cells: Cells) -> Diagnostic:
    cause = f"row {cells.number} has no tags and is above the tests, so it is not run"
    return Diagnostic(source.at(cells.line), f'{cause}; if it is a title, start it with "# "')


def skipped_rows(checks: Iterable[object]) -> list[Diagnostic]:
    """The warnings about rows that are not run, for the tables that some checks come from."""
    return [warning for row in checks if isinstance(row, Row) for warning in row.skipped]


def is_named_as_table(path: Path) -> bool:
    """Whether a file is named as in UniMorph or SIGMORPHON: `eng`, `eng.args`, `fin.1`,
    `english-train-low`.
    """
    return bool(_EXTENSION.fullmatch(path.suffix))


def is_table(path: Path) -> bool:
    """Whether a file is laid out as a UniMorph table. A `test_*.tsv` could be for some other program."""
    try:
        # The layout shows in ASCII, so an encoding that accepts every byte will do for any legacy file.
        source = Loader(encoding="latin-1").open(path)
        return bool(_layout(source, _rows(source)[:_TOP]))
    except GrammarError:
        return False


def _rows(source: Source) -> list[Cells]:
    """The rows that are neither empty nor comments.

    A semicolon is the separator only if bundles are quoted.
    """
    for separator in "\t,;|":
        with suppress(GrammarError):
            rows = [row for row in delimited(source, separator) if tidy("".join(row.texts))]
            rows = [row for row in rows if not _is_comment(row.texts)]
            whole = separator != ";" or '"' in source.text
            cells = (tidy(text) for row in rows[:_TOP] if len(row.texts) > 1 for text in row.texts)
            if whole and any(map(begins_as_bundle, cells)):
                return rows
    raise GrammarError(
        source.at(1), "a UniMorph table has a lemma, a form and tags such as N;PL, divided by tabs"
    )


def _is_comment(texts: list[str]) -> bool:
    """A lemma may start with `#`, so such a row is a comment only if it does not look like a test."""
    cells_of_prose = 2 if texts[0].startswith(("# ", "##")) else 1
    return texts[0].startswith(("#", "```")) and not any(texts[cells_of_prose:])


def _layout(source: Source, top: list[Cells]) -> tuple[list[int], int, list[str] | None]:
    """The columns of the lemma, form and tags; the number of rows above the table's body; and any header."""
    for number, cells in enumerate(top, 1):
        names = [_HEADINGS.get(folded(text)) for text in cells.texts]
        if set(_COLUMNS) <= set(names):
            return [names.index(name) for name in _COLUMNS], number, list(map(folded, cells.texts))
    votes = Counter(at for row in top for at, text in enumerate(row.texts) if begins_as_bundle(tidy(text)))
    tags = max(votes, key=lambda at: (votes[at], at))
    start = next(n for n, row in enumerate(top) if any(map(begins_as_bundle, map(tidy, row.texts[tags:]))))
    others = [at for at, text in enumerate(top[start].texts) if at != tags and tidy(text)]
    titles = [row for row in top[:start] if sum(map(bool, map(tidy, row.texts))) > 2]
    if len(others) < 2 or titles or tags < others[0]:
        columns = ", ".join(_COLUMNS)
        cause = f"this row does not have a lemma, and then a form and tags; a header may name them {columns}"
        raise GrammarError(source.at([*titles, top[start]][0].line), cause)
    return [*others[:2], tags], start, None


def by_cause(failures: Mapping[Row, str], checks: Iterable[object]) -> Iterator[str]:
    """The reports of some failed rows, under a heading for each cause and lemma, the largest group first.

    `checks` are all that ran. Their rows tell which forms are generated and should not be.
    """
    rows, listed = [row for row in checks if isinstance(row, Row)], dict[tuple[str, str], set[str]]()
    for row in rows:
        listed.setdefault((row.lemma, row.bundle), set()).add(normalize("NFC", row.form))

    def unwanted(some: Iterable[Row]) -> str:
        forms = (
            f for row in some for f in row.made if normalize("NFC", f) not in listed[row.lemma, row.bundle]
        )
        return ", ".join(dict.fromkeys(forms))

    for cause, alike in _groups(failures, attrgetter("cause")):
        yield f"== {_counted(alike)}: {cause}"
        for lemma, of_lemma in _groups(alike, attrgetter("lemma")):
            wrong = unwanted(of_lemma)
            yield f"-- {lemma}, {_counted(of_lemma)}" + f"; should not generate {wrong}" * bool(wrong)
            yield from (failures[row] for row in of_lemma)
    if failures and (passed := [row for row in rows if row not in failures and unwanted([row])]):
        yield f"== {_counted(passed)} passed, with other forms generated beside the table's"
        for lemma, of_lemma in _groups(passed, attrgetter("lemma")):
            yield f"-- {lemma}, {_counted(of_lemma)}; should not generate {unwanted(of_lemma)}"
        yield ""


def _groups(rows: Iterable[Row], key: Callable[[Row], str]) -> list[tuple[str, list[Row]]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return sorted(groups.items(), key=lambda group: -len(group[1]))


def _counted(rows: list[Row]) -> str:
    return f"{len(rows):,} row{'s' * (len(rows) > 1)}"


def shares(checks: Iterable[object]) -> str:
    """A table, by bundle, of the share of rows that passed. Checks that are not rows are ignored."""
    by_bundle: dict[str, list[Outcome]] = {}
    for row in checks:
        if isinstance(row, Row):
            by_bundle.setdefault(row.bundle, []).append(row.outcome)
    groups = sorted(by_bundle.items(), key=lambda group: (-sum([not all(o[:2]) for o in group[1]]), group[0]))
    groups += [("all", [outcome for _, outcomes in groups for outcome in outcomes])] if groups else []
    lines: list[tuple[str, ...]] = [("bundle", "rows", *Outcome._fields)] if groups else []
    for bundle, outcomes in groups:
        right = (_percent(sum(column), len(column)) for column in zip(*outcomes, strict=True))
        lines.append((bundle, f"{len(outcomes):,}", *right))
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "".join(
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]) + "\n"
        for name, *cells in lines
    )


def _percent(right: int, total: int) -> str:
    """Rounded down, so that 100% is never shown beside a miss."""
    return f"{1000 * right // total / 10:.1f}%"
