"""The reader for `.lexicon` files.

A lexicon runs to megabytes, so one regular expression cuts up all its lines. Only the distinct
descriptions, of which there are few, are parsed.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from unicodedata import normalize

from morphbear.errors import GrammarError, suggestion
from morphbear.lexicon.entries import Entry, FeatureClass, Lexicon, Listing, Section
from morphbear.notations.patr import PatrReader
from morphbear.orthography.pairs import BOUNDARY
from morphbear.orthography.primitives import Switches
from morphbear.source import Loader, Source
from morphbear.symbols import Splitter
from morphbear.wordgrammar.adjacency import section_name

_FORM = r'"(?:[^"\\\n]|\\.)+"|[^\s%]\S*+'
_LINE = re.compile(
    rf"""^[^\S\n]*+ (guess[^\S\n]+/\S+/|{_FORM})? [^\S\n]*+
    (?:=[^\S\n]++({_FORM}) [^\S\n]*+)?
    ((?:[^\n@%"]++|"[^"\n]*+")*+)
    (?:@(-?\d++(?:\.\d++)?)[^\S\n]*+)? (?:%.*+)? (.*+)""",
    re.MULTILINE | re.VERBOSE,
)
_SPECIAL_FORM = re.compile(r'\n[^\S\n]*+(?:["/0]|guess\s+/)')
_PATTERN = re.compile(r"(guess\s+)?/(.+)/")
_SWITCH = re.compile(r"(?<![^\s\]}])[-?+–−]\w[\w-]*\s*$")
_LEMMA_FEATURES = ("lemma", "word")


@dataclass(frozen=True, slots=True)
class _Kind:
    """What one description says."""

    features: FeatureClass
    switches: Switches
    category: str
    lemma: str | None
    gloss: str


def read_lexicons(
    sources: list[Source], patr: PatrReader, rule_names: set[str], split: Splitter, loader: Loader
) -> Lexicon:
    lexicon = Lexicon(boundary=BOUNDARY)
    for source in sources:
        reader = _Reader(Source(source.name, normalize("NFC", source.text)), patr, rule_names, split, loader)
        lexicon.sections += reader.sections()
        lexicon.classes += [kind.features for kind in reader.kinds.values()]
        lexicon.marks_inflections |= reader.marks_inflections()
    return lexicon


def _unquoted(form: str) -> str:
    if len(form) > 2 and form[0] == form[-1] == '"':
        return re.sub(r"\\(.)", r"\1", form[1:-1])
    return "" if form == "0" else form


class _Reader:
    def __init__(
        self, source: Source, patr: PatrReader, rule_names: set[str], split: Splitter, loader: Loader
    ) -> None:
        self._source = source
        self._patr = patr
        self._rule_names = rule_names
        self._loader = loader
        self._rows: list[tuple[str, str, str, str, str]] = _LINE.findall(source.text)
        self._forms = [row[0] for row in self._rows]
        self._patterns: dict[int, re.Match[str]] = {}
        row, offset = 0, 0
        for special in _SPECIAL_FORM.finditer("\n" + source.text):
            row, offset = row + source.text.count("\n", offset, special.start()), special.start()
            if pattern := _PATTERN.fullmatch(self._forms[row]):
                self._patterns[row] = pattern
            self._forms[row] = _unquoted(self._forms[row])
        symbols: Sequence[Sequence[str]] = list(map(split, self._forms)) if split.long else self._forms
        self._listing = Listing(symbols, self._entry, lemmas=self._lemmas)
        self._described: dict[str, list[int]] = {}
        for row, (form, _, description, _, rest) in enumerate(self._rows):
            if rest or not form:
                self._refuse(row, rest)
            elif description in self._described:
                self._described[description].append(row)
            else:
                self._described[description] = [row]
        self.kinds = {text: self._kind(text, rows[0]) for text, rows in self._described.items()}

    def _refuse(self, row: int, rest: str) -> None:
        if rest:
            origin = self._source.at(row + 1, len(self._source.lines[row]) - len(rest) + 1, len(rest))
            cause = (
                "this quotation is not closed" if rest[0] == '"' else 'a weight such as "@2.5" ends the entry'
            )
            raise GrammarError(origin, cause)

    def _span(self, row: int, group: int) -> int:
        match = _LINE.match(self._source.lines[row])
        assert match is not None
        return match.start(group) + 1

    def _kind(self, text: str, row: int) -> _Kind:
        column = self._span(row, 3)
        switches = set()
        while (found := _SWITCH.search(text)) and found[0].strip() not in self._patr.templates:
            sign, name = found[0][0], found[0][1:].strip()
            if name not in self._rule_names:
                origin = self._source.at(row + 1, column + found.start(), len(name) + 1)
                raise GrammarError(
                    origin, f'no spelling rule is named "{name}"{suggestion(name, self._rule_names)}'
                )
            switches.add((sign if sign in "?+" else "-") + name)
            text = text[: found.start()]
        describer = self._patr.describer(self._source.fragment(text, row + 1, column))
        features = self._patr.feature_class(describer, describer.parse())
        if not features.dags:
            raise GrammarError(
                self._source.at(row + 1, column, len(text)), "these features contradict each other"
            )
        grammar = self._patr.grammar

        def stated(name: str) -> str | None:
            atoms = {dag.atom(name) for dag in features.dags}
            atom = atoms.pop()
            return None if atoms or atom in features.slots else atom

        lemma = next(filter(None, map(stated, _LEMMA_FEATURES)), None)
        options = [dag.options(grammar.category_feature) for dag in features.dags]
        category = section_name(name for names in options for name in names if all(options))
        return _Kind(features, frozenset(switches), category, lemma, stated(grammar.gloss_feature) or "")

    def sections(self) -> Iterator[Section]:
        grouped: dict[tuple[str, Switches], list[int]] = {}
        for text, rows in self._described.items():
            kind = self.kinds[text]
            plain = (
                rows
                if self._patterns.keys().isdisjoint(rows)
                else [r for r in rows if r not in self._patterns]
            )
            grouped.setdefault((kind.category, kind.switches), []).extend(plain)
        for (category, switches), rows in grouped.items():
            if rows:
                yield Section(category, self._listing, sorted(rows), switches)
        for row, match in self._patterns.items():
            from morphbear.notations.pattern import read_pattern

            kind = self.kinds[self._rows[row][2]]
            written = self._source.fragment(match[2], row + 1, self._span(row, 1) + match.start(2))
            pattern = read_pattern(written, self._loader.limits)
            yield Section(kind.category, self._listing, [row], kind.switches, pattern, guessed=bool(match[1]))

    def marks_inflections(self) -> bool:
        return "0" in map(itemgetter(1), self._rows)

    def _lemma(self, row: int) -> str | None:
        _, lemma, description, _, _ = self._rows[row]
        return _unquoted(lemma) if lemma else self.kinds[description].lemma

    def _lemmas(self) -> Iterator[tuple[int, str]]:
        named = {row for row, fields in enumerate(self._rows) if fields[1]}
        named.update(*(rows for text, rows in self._described.items() if self.kinds[text].lemma))
        return ((row, self._lemma(row) or "") for row in sorted(named))

    def _entry(self, row: int) -> Entry:
        written, _, description, weight, _ = self._rows[row]
        kind = self.kinds[description]
        return Entry(
            self._forms[row],
            self._listing.forms[row],
            kind.category,
            self._source,
            row + 1,
            kind.gloss,
            self._lemma(row),
            kind.features,
            kind.switches,
            float(weight or 0),
            guessed=row in self._patterns and written.startswith("guess"),
        )
