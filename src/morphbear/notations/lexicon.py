"""The reader for `.lexicon` files. Only the distinct descriptions, of which there are few, are parsed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from morphbear.errors import GrammarError, suggestion
from morphbear.lexicon.entries import Entry, FeatureClass, Lexicon, Listing, Section
from morphbear.notations.lexicon_scanner import PATTERN, fields, index, unquoted
from morphbear.notations.patr import PatrReader
from morphbear.orthography.pairs import BOUNDARY
from morphbear.orthography.primitives import Switches
from morphbear.source import Loader, Source
from morphbear.symbols import Splitter
from morphbear.wordgrammar.adjacency import section_name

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
        reader = _Reader(source, patr, rule_names, split, loader)
        lexicon.sections += reader.sections()
        lexicon.classes += [kind.features for kind in reader.kinds.values()]
        lexicon.marks_inflections |= reader.index.marks_inflections
    return lexicon


class _Reader:
    def __init__(
        self, source: Source, patr: PatrReader, rule_names: set[str], split: Splitter, loader: Loader
    ) -> None:
        self._source = source
        self._patr = patr
        self._rule_names = rule_names
        self._loader = loader
        self.index = index(source)
        forms = self.index.forms
        symbols: Sequence[Sequence[str]] = list(map(split, forms)) if split.long else forms
        self._listing = Listing(symbols, self._entry, lemmas=self._lemmas)
        self._patterns = {
            row: match
            for row in self.index.patterns
            if (match := PATTERN.fullmatch(fields(source, row)["form"]))
        }
        self.kinds = {text: self._kind(text, rows[0]) for text, rows in self.index.described.items()}

    def _kind(self, text: str, row: int) -> _Kind:
        column = fields(self._source, row).start("description") + 1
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
        for text, rows in self.index.described.items():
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

            line = fields(self._source, row)
            kind = self.kinds[line["description"]]
            written = self._source.fragment(match[2], row + 1, line.start("form") + 1 + match.start(2))
            pattern = read_pattern(written, self._loader.limits)
            yield Section(kind.category, self._listing, [row], kind.switches, pattern, guessed=bool(match[1]))

    def _lemma(self, line: re.Match[str]) -> str | None:
        return unquoted(line["lemma"]) if line["lemma"] else self.kinds[line["description"]].lemma

    def _lemmas(self) -> Iterator[tuple[int, str]]:
        named = set(self.index.with_lemma)
        named.update(*(rows for text, rows in self.index.described.items() if self.kinds[text].lemma))
        return ((row, self._lemma(fields(self._source, row)) or "") for row in sorted(named))

    def _entry(self, row: int) -> Entry:
        line = fields(self._source, row)
        kind = self.kinds[line["description"]]
        return Entry(
            self.index.forms[row],
            self._listing.forms[row],
            kind.category,
            self._source,
            row + 1,
            kind.gloss,
            self._lemma(line),
            kind.features,
            kind.switches,
            float(line["weight"] or 0),
            guessed=row in self._patterns and line["form"].startswith("guess"),
        )
