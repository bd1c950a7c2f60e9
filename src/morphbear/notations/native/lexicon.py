"""The reader for `.lexicon` files.

So that a large lexicon loads quickly, only its distinct descriptions are parsed, and an `Entry` is made only
when a word reaches it.
"""

import re
from collections.abc import Iterator
from functools import partial

from morphbear.errors import GrammarError, suggestion
from morphbear.lexicon.entries import Entry, JoinedForms, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.lexicon.parts import BY_RULE
from morphbear.notations.glossings import ByLemma, ByMorphemes
from morphbear.notations.native.kinds import Kind, cached_kind, switch_of
from morphbear.notations.native.lexicon_scanner import (
    NONCONCATENATIVE,
    PATTERN,
    ambiguous_plus,
    index,
    merged_rows,
    unquoted,
)
from morphbear.notations.patr.reader import read_patr
from morphbear.notations.readers import Reading
from morphbear.orthography.pairs import BOUNDARY
from morphbear.orthography.primitives import Switches
from morphbear.support.source import Source
from morphbear.support.symbols import PLUS_SIGN, Splitter

_SWITCH = re.compile(r"(?<![^\s\]}])[-?+–−]\w[\w-]*\s*$")


def read_lexicons(sources: list[Source], reading: Reading) -> Lexicon:
    kinds: dict[str, Kind] = {}
    lexicon = Lexicon(glossing=ByMorphemes(), boundary=BOUNDARY)
    for source in sources:
        reader = _Reader(source, reading, kinds)
        lexicon.sections += reader.sections()
        lexicon.has_plus_signs |= bool(reader.index.with_plus)
        if reader.index.has_inflections:
            lexicon.glossing = ByLemma()
    lexicon.features += [kind.features for kind in kinds.values()]
    if any(section.is_nonconcatenative for section in lexicon.sections):
        from morphbear.lexicon.nonconcatenative_search import NonconcatenativeSearch

        lexicon.subnetwork = NonconcatenativeSearch
    return lexicon


class _Reader:
    def __init__(self, source: Source, reading: Reading, shared_kinds: dict[str, Kind]) -> None:
        """`shared_kinds` caches descriptions, less their rule features,
        across all the files of the lexicon.
        """
        self._shared_kinds = shared_kinds
        self._source = source
        self._patr = reading.made_by(read_patr)
        self._rule_names = reading.rule_names()
        self._loader = reading.loader
        self.index = index(source)
        self._fields = partial(self.index.fields, source)
        split = reading.splitter()
        if self.index.with_plus:
            split = Splitter([*split.long, PLUS_SIGN])
        for row in self.index.with_plus:
            form = unquoted((line := self._fields(row))["form"])
            if (cause := ambiguous_plus(form)) and not line["parts"]:
                cause += f', and if not, give the entry its parts: "< {form}"'
                self._loader.warn(source.at_word(row + 1, form), cause)
        self._listing = Listing(
            JoinedForms(self.index.forms, split), self._entry, lemmas=self._lemmas, split=split
        )
        self._split = split
        self._nonconcatenative = [
            r for r in self.index.patterns if NONCONCATENATIVE.fullmatch(self._fields(r)["form"])
        ]
        self._patterns = {
            row: match
            for row in self.index.patterns
            if (match := PATTERN.fullmatch(self._fields(row)["form"]))
        }
        self.kinds = {text: self._kind(text, rows[0]) for text, rows in self.index.described.items()}
        for row in self.index.by_rule:
            self._check_builders(row)

    def _check_builders(self, row: int) -> None:
        """Check that some word rule builds the category of an entry whose parts are left to the rules."""
        line = self._fields(row)
        names = (line["parts"].removeprefix(BY_RULE) or self.kinds[line["description"]].category).split("\t")
        built = {name for rule in self._patr.grammar.rules for name in rule.categories[0]}
        if built.isdisjoint(names):
            cause = f'no rule builds a "{names[0].strip()}", so none can find these parts'
            origin = self._source.at(row + 1, line.start("parts") + 1, len(line["parts"]))
            raise GrammarError(origin, cause + suggestion(names[0], built))

    def _kind(self, text: str, row: int) -> Kind:
        column = self._fields(row).start("description") + 1
        switches = set()
        while (found := _SWITCH.search(text)) and found[0].strip() not in self._patr.templates:
            written = self._source.fragment(found[0], row + 1, column + found.start())
            switches.add(switch_of(written, self._rule_names))
            text = text[: found.start()]
        text = text.rstrip()
        if text not in self._shared_kinds:
            self._shared_kinds[text] = cached_kind(self._source.fragment(text, row + 1, column), self._patr)
        kind = self._shared_kinds[text]
        return kind._replace(switches=frozenset(switches)) if switches else kind

    def sections(self) -> Iterator[Section]:
        grouped: dict[tuple[str, Switches], list[str]] = {}
        for text, kind in self.kinds.items():
            grouped.setdefault((kind.category, kind.switches), []).append(text)
        for (category, switches), rows in zip(
            grouped, merged_rows(self.index, [*grouped.values()]), strict=True
        ):
            if rows:
                yield Section(category, self._listing, rows, switches, continuation=category)
        for row, match in self._patterns.items():
            from morphbear.notations.native.pattern import read_pattern

            line = self._fields(row)
            kind = self.kinds[line["description"]]
            written = self._source.fragment(match[2], row + 1, line.start("form") + 1 + match.start(2))
            pattern = read_pattern(written, self._loader.limits)
            yield Section(kind.category, self._listing, [row], kind.switches, pattern, guessed=bool(match[1]))
        for row in self._nonconcatenative:
            entry = self._listing[row]
            yield Section(entry.section, self._listing, [row], entry.switches, is_nonconcatenative=True)

    def _lemma(self, line: re.Match[str]) -> str | None:
        return unquoted(line["lemma"]) if line["lemma"] else self.kinds[line["description"]].lemma

    def _lemmas(self) -> Iterator[tuple[int, str]]:
        named = set(self.index.with_lemma)
        named.update(*(rows for text, rows in self.index.described.items() if self.kinds[text].lemma))
        return ((row, self._lemma(self._fields(row)) or "") for row in sorted(named))

    def _entry(self, row: int) -> Entry:
        line = self.index.fields(self._source, row)
        form, lemma, description, weight, seldom, parts, _ = line.groups("")
        kind = self.kinds[description]
        is_fixed = row not in self._patterns and row not in self._nonconcatenative
        lexical = unquoted(form) if is_fixed and not form.isalpha() else form
        entry = Entry(
            lexical,
            self._split(lexical) if self._split.long else lexical,
            kind.category,
            self._source,
            row + 1,
            kind.gloss,
            unquoted(lemma) if lemma else kind.lemma,
            kind.features,
            kind.switches,
            float(weight or 0),
            not is_fixed and form.startswith("guess"),
            kind.category,
            parts,
            bool(seldom),
        )
        if row not in self._nonconcatenative:
            return entry
        from morphbear.notations.native.nonconcatenative import read_nonconcatenative

        written = self._source.fragment(line["form"], row + 1, line.start("form") + 1)
        return read_nonconcatenative(entry, written, self._split, self._loader.limits)
