"""Making lexical entries from the records of spreadsheets and dictionaries."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from morphbear.errors import GrammarError
from morphbear.lexicon.entries import NO_TAG, Entry, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.nonconcatenative import COPY_GLOSS, with_process
from morphbear.notations.dictionaries import infixes, morphs
from morphbear.notations.dictionaries.describing import Describer, Descriptions
from morphbear.notations.dictionaries.glossings import WithStemFeatures
from morphbear.notations.dictionaries.records import (
    CLASS,
    FORM,
    GLOSS,
    INFLECTION,
    LEMMA,
    MORPH,
    Columns,
    Records,
    Row,
    with_others,
)
from morphbear.notations.dictionaries.restrictions import Restrictions
from morphbear.notations.dictionaries.tables import read_delimited, read_workbook
from morphbear.notations.dictionaries.toolbox import read_toolbox
from morphbear.notations.glossings import ByLemma, ByMorphemes
from morphbear.notations.mistaken import TOOLBOX, likely_formats
from morphbear.notations.native.lexicon_scanner import PATTERN, ambiguous_plus, is_quoted, unquoted
from morphbear.notations.patr.reader import read_patr
from morphbear.notations.readers import Gives, Reading
from morphbear.orthography.pairs import BOUNDARY
from morphbear.orthography.primitives import Switches
from morphbear.relations.expressions import Expression
from morphbear.support.source import Loader, Source
from morphbear.support.symbols import PLUS_SIGN, Splitter
from morphbear.wordgrammar.adjacency import OPEN
from morphbear.wordgrammar.rules import PatrGrammar

_Format = Callable[[Source, Columns, Loader], Iterator[Records]]


def read_dictionaries(sources: list[Source], reading: Reading) -> Lexicon:
    columns = Columns(reading.manifests())
    every = [records for source in sources for records in _format(source)(source, columns, reading.loader)]
    reading.loader.warnings += columns.unused()
    descriptions = Descriptions(reading.made_by(read_patr))
    restrictions = Restrictions(reading)
    files = [_File(records, descriptions, restrictions, reading) for records in every]
    if any(records.distributions for records in every) or restrictions.rules.pairs:
        reading.declare(restrictions.rules)
    rows = [row for records in every for row in records.rows]
    has_inflections = any(row.get(LEMMA) == INFLECTION for row in rows)
    lexicon = Lexicon(boundary=BOUNDARY)
    # With no word rules and no other lexicon, the morph types decide the order of morphemes.
    by_morph = (
        not descriptions.patr.grammar.rules
        and len(reading.files(Gives.ENTRIES)) == len(sources)
        and any(MORPH in row for row in rows)
        and all(MORPH in row or row.get(LEMMA) != INFLECTION for row in rows)
    )
    for file in files:
        stems = (stem for other in files for stem in other.stems())
        file.check_infixes(stems, descriptions.patr.grammar, reading)
        lexicon.sections += file.sections(by_morph)
        lexicon.has_plus_signs |= file.has_plus_signs
    lexicon.glossing = WithStemFeatures() if by_morph else ByLemma() if has_inflections else ByMorphemes()
    if by_morph:
        lexicon.continuations = morphs.order({section.name for section in lexicon.sections})
    lexicon.features += dict.fromkeys(kind.features for file in files for kind in file.kinds)
    if any(file.reduplicants for file in files):
        from morphbear.lexicon.nonconcatenative_search import NonconcatenativeSearch

        lexicon.subnetwork = NonconcatenativeSearch
    return lexicon


def _format(source: Source) -> _Format:
    """The reader for a file. Toolbox and Excel both save as `.txt`, so there the content decides."""
    match os.path.splitext(source.name)[1].lower():
        case ".csv" | ".tsv":
            return read_delimited
        case ".xlsx":
            return read_workbook
        case ".lift":
            from morphbear.notations.dictionaries.lift import read_lift

            return read_lift
        case ".txt" if TOOLBOX not in likely_formats(source):
            return read_delimited
    return read_toolbox


def _form(row: Row) -> str:
    """A row's lexical form. The morph type that its hyphens show is written into the row."""
    written = row[FORM]
    if MORPH in row:
        row[MORPH] = morphs.type_name(row[MORPH])
    if written.isalpha():
        return written
    if is_quoted(written):
        return unquoted(written)
    form, shown = morphs.marked(written)
    if shown and morphs.category(row.setdefault(MORPH, shown)) != morphs.STEM:
        row.setdefault(LEMMA, INFLECTION)
    return "" if morphs.is_null(written) else unquoted(form)


class _File:
    """The entries of one file, or of one sheet."""

    def __init__(
        self, records: Records, descriptions: Descriptions, restrictions: Restrictions, reading: Reading
    ) -> None:
        restricted = restrictions.switches(records)
        self._records = records
        self._loader = reading.loader
        self._forms = list(map(_form, records.rows))
        self.reduplicants = {
            number: restrictions.reduplication(records, number, form)
            for number, form in enumerate(self._forms)
            if morphs.is_reduplicant(form) and not is_quoted(written := records.rows[number][FORM])
            if not PATTERN.fullmatch(written)
        }
        for row in map(records.rows.__getitem__, self.reduplicants):
            # Its letters differ from word to word, so it needs a fixed gloss, and it has no lemma of its own.
            row.setdefault(GLOSS, COPY_GLOSS)
            if row.get(LEMMA, INFLECTION) != INFLECTION:
                del row[LEMMA]
        self._describer = describer = Describer(records, descriptions, reading.rule_names())
        numbers = range(len(records.rows))
        self.kinds = list(map(describer.kind, numbers))
        for number, switches in restricted.items():
            self.kinds[number] = self.kinds[number]._replace(switches=self.kinds[number].switches | switches)
        self._weights = list(map(describer.weight, numbers))
        self._sections = [kind.category for kind in self.kinds]
        self._left_out: set[int] = set()
        split = reading.splitter()
        self.has_plus_signs = any(BOUNDARY in row[FORM] + row.get(LEMMA, "") for row in records.rows)
        if self.has_plus_signs:
            split = Splitter([*split.long, PLUS_SIGN])
            for number, form in enumerate(self._forms):
                if (cause := ambiguous_plus(form)) and not PATTERN.fullmatch(form):
                    self._loader.warnings.append(records.warning(number, FORM, cause))
        symbols: Sequence[Sequence[str]] = list(map(split, self._forms)) if split.long else self._forms
        self._listing = Listing(symbols, self._entry, lemmas=self._lemmas, split=split)
        self._loader.warnings += describer.likely_typos()

    def _warn_of_the_classless(self) -> None:
        """A row with no class may stand anywhere in a word,
        but it is more often a total or an unfinished entry.
        """
        rows = self._records.rows
        bare = [n for n, kind in enumerate(self.kinds) if kind.category == OPEN and CLASS not in rows[n]]
        if bare and any(kind.category != OPEN for kind in self.kinds):
            cause = f'"{self._forms[bare[0]]}" has no class or category, so it may stand anywhere in a word'
            self._loader.warnings.append(
                self._records.warning(bare[0], CLASS, cause + with_others(len(bare), "rows"))
            )

    def _of_category(self, category: str) -> list[int]:
        types = [row.get(MORPH, "") for row in self._records.rows]
        wanted = {name for name in set(types) if morphs.category(name) == category}
        return [n for n, name in enumerate(types) if name in wanted and self._forms[n]] if wanted else []

    def _spelt_alone(self, number: int) -> tuple[str, Switches]:
        """A form with the rule features that its row states, but without those for its environments."""
        return self._forms[number], self._describer.kind(number).switches

    def stems(self) -> Iterator[tuple[str, Switches]]:
        return map(self._spelt_alone, self._of_category(morphs.STEM))

    def check_infixes(
        self, stems: Iterable[tuple[str, Switches]], grammar: PatrGrammar, reading: Reading
    ) -> None:
        """Warn of infixes that no rule places.

        They are left out, unless there are word rules that may use them.
        """
        numbers = self._of_category(morphs.INFIX)
        sample = infixes.sample(stems, reading) if numbers else []
        unplaced = [
            number
            for number in numbers
            if not infixes.is_between_stems(self.kinds[number].category, grammar)
            and not infixes.is_moved(self._spelt_alone(number), sample, reading)
        ]
        if unplaced:
            self._left_out.update(() if grammar.rules else unplaced)
            letters = " ".join(self._forms[unplaced[0]])
            cause = "no spelling rule puts this infix inside its stem" + ", so it is left out" * (
                not grammar.rules
            )
            cause += f"{with_others(len(unplaced), 'infixes')}; write one in a .rules file, such as "
            cause += f'"{letters} + C -> C {letters} / # _ where C in {{b d}}"'
            self._loader.warnings.append(self._records.warning(unplaced[0], FORM, cause))

    def sections(self, by_morph: bool) -> Iterator[Section]:
        rows = self._records.rows
        if by_morph:
            self._sections = [morphs.slot(row.get(MORPH, "")) for row in rows]
        else:
            self._warn_of_the_classless()
        halves = {number for number, place in self._records.distributions.items() if place.half}
        if empty := [n for n, form in enumerate(self._forms) if by_morph and not form and n not in halves]:
            self._left_out.update(empty)
            cause = "with no word grammar an empty form could stand in every word, so it is left out"
            cause += with_others(len(empty), "forms")
            self._loader.warnings.append(self._records.warning(empty[0], FORM, cause))
        grouped: dict[tuple[str, Switches], list[int]] = {}
        for number, (name, kind) in enumerate(zip(self._sections, self.kinds, strict=True)):
            if "/" in (written := rows[number][FORM]) and (match := PATTERN.fullmatch(written)):
                pattern = self._pattern(number, match[2])
                yield Section(name, self._listing, [number], kind.switches, pattern, guessed=bool(match[1]))
            elif number in self.reduplicants:
                yield Section(name, self._listing, [number], kind.switches, is_nonconcatenative=True)
            elif number not in self._left_out:
                grouped.setdefault((name, kind.switches), []).append(number)
        for (name, switches), numbers in grouped.items():
            yield Section(name, self._listing, numbers, switches, continuation=name)

    def _pattern(self, number: int, text: str) -> Expression:
        from morphbear.notations.native.pattern import read_pattern

        try:
            return read_pattern(Source("", text), self._loader.limits)
        except GrammarError as error:
            raise self._records.error(number, FORM, error.cause) from None

    def _lemma(self, number: int) -> str | None:
        written = self._records.rows[number].get(LEMMA)
        if written is None:
            return self.kinds[number].lemma
        is_marked = MORPH in self._records.rows[number] and not is_quoted(written)
        lemma = unquoted(morphs.marked(written)[0] if is_marked else written)
        return None if lemma and lemma == self._forms[number] else lemma

    def _lemmas(self) -> Iterator[tuple[int, str]]:
        lemmas = enumerate(map(self._lemma, range(len(self._forms))))
        return (
            (number, lemma) for number, lemma in lemmas if lemma is not None and number not in self._left_out
        )

    def _entry(self, number: int) -> Entry:
        row, kind = self._records.rows[number], self.kinds[number]
        pattern = PATTERN.fullmatch(row[FORM])
        features = self._describer.features(number, kind)
        if (place := self._records.distributions.get(number)) and place.half and not place.half.opens:
            # A gloss names a circumfix once, where its first half stands.
            features = replace(features, tag=NO_TAG)
        entry = Entry(
            self._forms[number],
            self._listing.forms[number],
            self._sections[number],
            self._records.source,
            self._records.lines[number],
            row.get(GLOSS, kind.gloss),
            self._lemma(number),
            features,
            kind.switches,
            self._weights[number],
            guessed=bool(pattern and pattern[1]),
            section=self._sections[number],
        )
        return with_process(entry, self.reduplicants[number]) if number in self.reduplicants else entry
