"""The reader for PC-KIMMO's `.lex` files: a main file of declarations, and the entries that it includes."""

from collections.abc import Sequence
from functools import cache

from morphbear.errors import GrammarError, suggestion
from morphbear.lexicon.entries import END, START, Entry, FeatureClass, Listing, Section
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.kimmo.glossing import KimmoGlossing, squeezed
from morphbear.notations.kimmo.rules import Tokens
from morphbear.notations.patr.lexicon import is_patr_lexicon, read_patr_lexicon
from morphbear.notations.patr.reader import read_patr
from morphbear.notations.patr.records import Records, lexicon_comment, read_records
from morphbear.notations.patr.text import Signs
from morphbear.notations.readers import Gives, Reading
from morphbear.relations.expressions import OTHER
from morphbear.support.source import Source

_KEYWORDS = ("ALTERNATION", "FEATURES", "FIELDCODE", "INCLUDE", "END")
_FORM, _SUBLEXICON, _ALTERNATION, _FEATURES, _GLOSS = _FIELDS = tuple("ULAFG")
_INITIAL = "INITIAL"


def read_lex(sources: list[Source], reading: Reading) -> Lexicon:
    """PC-PATR's lexicons also end in `.lex`, so the content decides which reader is used."""
    if all(map(is_patr_lexicon, sources)):
        return read_patr_lexicon(sources, reading)
    return _Reader(reading).read(sources)


class _Reader:
    def __init__(self, reading: Reading) -> None:
        self._signs = signs = reading.declared(Signs) or Signs()
        self._split = reading.splitter()
        self._feasible = reading.lexical_symbols()
        self._patr = reading.made_by(read_patr) if reading.files(Gives.WORD_GRAMMAR) else None
        if self._patr and self._patr.grammar.tags and not self._patr.grammar.rules:
            # This word grammar has no rules and only says what tags mean, so words are not parsed with it.
            self._patr = None
        self._loader = reading.loader
        self._follow: dict[str, Sequence[str]] = {START: [_INITIAL], signs.boundary: [END]}
        self._codes: dict[str, str] = {}
        self._features: set[str] = set()
        self._classes: dict[tuple[str, str], FeatureClass] = {}
        self._unknown: set[str] = set()
        self._glossing = KimmoGlossing(parsed=self._patr is not None)
        self._lexicon = Lexicon([], self._follow, self._glossing)

    def read(self, sources: list[Source]) -> Lexicon:
        included: list[Source] = []
        mentions = []
        for source in sources:
            tokens = Tokens(source, lexicon_comment(source, self._signs.comment))
            if tokens.peek().startswith("\\"):
                included.append(source)
                continue
            while tokens.peek() and (keyword := tokens.take("a keyword")) != "END":
                if keyword == "INCLUDE":
                    included.append(self._loader.include(tokens.take("a file's name"), tokens.origin, [])[0])
                elif keyword == "FIELDCODE":
                    code = tokens.take("a field's code")
                    self._codes[tokens.take("one of U, L, A, F and G", r"[ULAFG](?!\w)")] = code.removeprefix(
                        "\\"
                    )
                elif keyword in ("ALTERNATION", "FEATURES"):
                    name = tokens.take("the alternation's name") if keyword == "ALTERNATION" else None
                    if name is not None:
                        self._loader.name("alternation", name, tokens.origin)
                    words = []
                    while tokens.peek() not in ("", *_KEYWORDS):
                        words.append((tokens.take("a name"), tokens.origin))
                    if name is None:
                        self._features.update(word for word, _ in words)
                    else:
                        self._follow[name] = [
                            END if word == self._signs.boundary else word for word, _ in words
                        ]
                        mentions += words
                else:
                    raise tokens.error(f'expected one of {", ".join(_KEYWORDS)}, not "{keyword}"')
        if not self._codes:
            cause = "this has neither PC-KIMMO's FIELDCODE declarations nor PC-PATR's \\w entries"
            raise GrammarError(sources[0].at(1), cause)
        for field in (_FORM, _SUBLEXICON, _ALTERNATION):
            if field not in self._codes:
                raise GrammarError(sources[0].at(1), f"a FIELDCODE declaration for {field} is missing")
        for source in included:
            comment = lexicon_comment(source, self._signs.comment)
            self._entries(
                read_records(source, self._codes[_FORM], self._codes.values(), comment, self._loader)
            )
        names = {section.name for section in self._lexicon.sections}
        if _INITIAL not in names:
            raise GrammarError(
                sources[0].at(1), f"no entry is in the sublexicon {_INITIAL}, where every word starts"
            )
        for name, origin in mentions:
            if name not in names and name != self._signs.boundary:
                self._loader.warn(origin, f'no entry is in the sublexicon "{name}"{suggestion(name, names)}')
        first = (entry for section in self._lexicon.sections if section.name == _INITIAL for entry in section)
        self._glossing.initial = frozenset(
            name for entry in first for name in self._follow[entry.continuation]
        )
        self._lexicon.features += self._classes.values()
        return self._lexicon

    def _entries(self, records: Records) -> None:
        form, sublexicon, alternation, features, gloss = (self._codes.get(field, "") for field in _FIELDS)
        rows, null = records.rows, self._signs.null
        written = [row[form].strip() for row in rows]
        forms = ["" if text == null else text for text in written]
        symbols = list(map(self._split, forms))
        self._glossing.has_boundaries |= any("+" in text for text in forms)
        kinds: dict[tuple[str | None, ...], list[int]] = {}
        for number, row in enumerate(rows):
            kinds.setdefault((row.get(sublexicon), row.get(alternation), row.get(features)), []).append(
                number
            )
        if "" in written:
            records.require(written.index(""), form, f"a form, or {null} for none")
        for symbol in () if OTHER in self._feasible else set().union(*symbols) - self._feasible:
            number = next(number for number, spelling in enumerate(symbols) if symbol in spelling)
            self._loader.warn(
                records.place(number, form), f'"{symbol}" has no feasible pair, so no word has it'
            )

        @cache
        def glosses() -> list[str]:
            """An empty gloss field stands for the form."""
            return [
                " ".join(row[gloss].split()) or lexical if gloss in row else ""
                for row, lexical in zip(rows, forms, strict=True)
            ]

        def continuation(number: int) -> str:
            return rows[number][alternation].split()[0]

        def entry(number: int) -> Entry:
            row = rows[number]
            section = row[sublexicon].strip()
            gloss_text, names = glosses()[number], " ".join(row.get(features, "").split())
            # A null entry with no gloss or features is only an epsilon arc, which the word grammar ignores.
            described = self._classes.get((section, names)) if forms[number] or gloss_text or names else None
            return Entry(
                forms[number],
                symbols[number],
                continuation(number),
                records.source,
                records.line(number),
                gloss_text,
                None,
                described,
                section=section,
            )

        listing = Listing(symbols, entry, lambda: list(map(squeezed, glosses())), continuation=continuation)
        sections: dict[str, list[int]] = {}
        for numbers in kinds.values():
            name = records.require(numbers[0], sublexicon, "a sublexicon")
            following, *more = records.require(numbers[0], alternation, "an alternation").split()
            if more:
                self._loader.warn(
                    records.place(numbers[0], alternation),
                    f'an entry has one alternation, so "{more[0]}" is left out',
                )
            if following not in self._follow:
                cause = f'no ALTERNATION is named "{following}"{suggestion(following, self._follow)}'
                raise GrammarError(records.place(numbers[0], alternation), cause)
            self._describe(records, numbers[0], name)
            sections.setdefault(name, []).extend(numbers)
        self._lexicon.sections += [
            Section(name, listing, sorted(numbers)) for name, numbers in sections.items()
        ]

    def _describe(self, records: Records, row: int, sublexicon: str) -> None:
        """Build the feature class for a row's sublexicon and feature names, unless it is known already."""
        code = self._codes.get(_FEATURES, "")
        names = records.rows[row].get(code, "").split()
        patr, key = self._patr, (sublexicon, " ".join(names))
        if key in self._classes:
            return
        defined = [
            name for name in names if patr is None or name in patr.templates or name in patr.lexical_rules
        ]
        for name in names:
            if name not in self._unknown and not (name in defined and name in self._features):
                self._unknown.add(name)
                cause = (
                    "is not among the FEATURES" if name in defined else "is no template, so it is left out"
                )
                self._loader.warn(records.place(row, code), f'"{name}" {cause}')
        if patr is not None:
            self._classes[key] = patr.class_of_names(records.fragment(row, code), defined, sublexicon)
            if not self._classes[key].dags:
                self._loader.warn(
                    records.place(row, code), f"these features contradict each other or {sublexicon}"
                )
