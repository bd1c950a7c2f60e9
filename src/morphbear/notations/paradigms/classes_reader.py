"""The reader for `.classes` files: paradigms, inflective types, alternation types and lexemes."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import TypeVar

from morphbear.errors import GrammarError, suggestion
from morphbear.features import Dag, expansions, unify
from morphbear.lexicon.entries import FeatureClass
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.paradigms.classes import Alternation, Condition, inflect
from morphbear.notations.paradigms.words import Word, lexicon_of
from morphbear.notations.patr.mentions import Conditions
from morphbear.notations.patr.reader import PatrReader, read_patr
from morphbear.notations.readers import Reading
from morphbear.orthography.pairs import BOUNDARY
from morphbear.support.source import Loader, Source

T = TypeVar("T")

_HEADING = re.compile(r"(paradigm|inflection|alternation)\s+(\S+)\s*")
_LEXEME = re.compile(
    r"lexeme\s+(\S+)(?:\s+stem\s+(\S+))?\s+([^\s\[]+)\s+([^\s\[]+)(?:\s+([^\s\[]+))?\s*(\[.*)?"
)
_ENDING = re.compile(r"\s+([^\s\[]+)(.*)")
_CHANGE = re.compile(r"\s+(\S+)\s*(?:->|→)\s*([^\s\[]+)(?:\s+at\s+(-?[1-9]\d{0,3}))?(.*)")
_NEGATION = re.compile(r"(?<![^\s\]])not(?=\s*\[)|¬")
_SHAPES = {
    "": '"paradigm NAME", "inflection NAME", "alternation NAME" or "lexeme LEMMA PARADIGM INFLECTION"',
    "inflection": 'an ending and its features, such as "es [case: gen]"',
    "alternation": 'a change and its features, such as "u -> ü at 3 [number: pl]"',
}


def read_classes(sources: list[Source], reading: Reading) -> Lexicon:
    reader = _Reader(reading.made_by(read_patr), reading.loader)
    lexemes = [lexeme for source in sources for lexeme in reader.read(source)]
    reading.declare(Conditions(reader.conditions))
    return lexicon_of([word for lexeme in lexemes for word in reader.words(*lexeme)], reading)


def _string(written: str) -> str:
    return "" if written in ("0", "∅") else written


class _Reader:
    def __init__(self, patr: PatrReader, loader: Loader) -> None:
        self._patr = patr
        self._loader = loader
        self.conditions: list[tuple[Source, Dag]] = []
        self._cells: dict[str, list[Dag]] = {}
        self._endings: dict[str, list[tuple[str, Condition]]] = {}
        self._alternations: dict[str, list[Alternation]] = {}
        self._classes: dict[tuple[str, str], list[tuple[Dag, FeatureClass]]] = {}

    def read(self, source: Source) -> Iterator[tuple[Source, int, re.Match[str]]]:
        """Take in the types, and give the lexemes, which may name types that come later."""
        kind = name = ""
        for number, whole in enumerate(source.lines, 1):
            line = whole.partition("%")[0].rstrip()
            if heading := _HEADING.fullmatch(line):
                kind, name = heading.groups()
                table = {
                    "paradigm": self._cells,
                    "inflection": self._endings,
                    "alternation": self._alternations,
                }[kind]
                assert isinstance(table, dict)
                if name in table:
                    raise GrammarError(
                        source.at_word(number, name), f'the {kind} "{name}" is already defined'
                    )
                table[name] = []
                self._loader.name(kind, name, source.at(number, heading.start(2) + 1, len(name)))
            elif lexeme := _LEXEME.fullmatch(line):
                kind = ""
                yield source, number, lexeme
            elif line and not self._member(
                kind if line[0].isspace() else "", name, source.fragment(line, number)
            ):
                raise GrammarError(
                    source.at(number), f"expected {_SHAPES[kind if line[0].isspace() else '']}"
                )

    def _member(self, kind: str, name: str, line: Source) -> bool:
        if kind == "paradigm":
            limits = self._loader.limits
            cells = list(islice(expansions(self._patr.structure(line)), limits.expansion + 1))
            # A disjunction has no order of its own, so the cells take that in which their values are written.
            places = {
                word: at for at, word in reversed([*enumerate(re.findall(r"[^\s\[\]{}:,]+", line.text))])
            }
            self._cells[name] += sorted(
                cells, key=lambda cell: [places.get(atom, 0) for atom in cell.atoms()]
            )
            if len(self._cells[name]) > limits.expansion:
                raise GrammarError(line.at(1), limits.passed("expansion", "this paradigm has too many cells"))
        elif kind == "inflection" and (match := _ENDING.fullmatch(line.text)):
            self._endings[name].append((_string(match[1]), self._condition(line, match.start(2))))
        elif kind == "alternation" and (match := _CHANGE.fullmatch(line.text)):
            condition = self._condition(line, match.start(4))
            position = int(match[3]) if match[3] else None
            self._alternations[name].append(
                Alternation(_string(match[1]), _string(match[2]), position, condition)
            )
        else:
            return False
        return True

    def _condition(self, line: Source, start: int) -> Condition:
        marks = list(_NEGATION.finditer(line.text, start))
        starts, ends = [start, *(mark.end() for mark in marks)], [*(mark.start() for mark in marks), None]
        written = [line.fragment(line.text[a:b], 1, a + 1) for a, b in zip(starts, ends, strict=True)]
        dags = list(map(self._patr.structure, written))
        self.conditions += zip(written, dags, strict=True)
        return Condition(tuple(dags[:1]), tuple(dags[1:]))

    def words(self, source: Source, number: int, lexeme: re.Match[str]) -> Iterator[Word]:
        def named(table: dict[str, list[T]], group: int, kind: str) -> list[T]:
            if lexeme[group] is not None and lexeme[group] not in table:
                origin = source.at(number, lexeme.start(group) + 1, len(lexeme[group]))
                raise GrammarError(
                    origin, f'no {kind} is named "{lexeme[group]}"{suggestion(lexeme[group], table)}'
                )
            return table.get(lexeme[group], [])

        cells, endings = named(self._cells, 3, "paradigm"), named(self._endings, 4, "inflection")
        alternations, origin = named(self._alternations, 5, "alternation"), source.at(number)
        key = (lexeme[3], lexeme[6] or "")
        if key not in self._classes:
            inherent = self._patr.structure(source.fragment(key[1], number, max(0, lexeme.start(6)) + 1))
            wholes = ((cell, unify(cell, inherent)) for cell in cells)
            self._classes[key] = [
                (whole, FeatureClass((whole,), (), _tag(cell))) for cell, whole in wholes if whole
            ]
        for cell, features in self._classes[key]:
            forms = list(inflect(lexeme[2] or lexeme[1], cell, endings, alternations, origin))
            if not forms:
                self._loader.warn(
                    origin, f'"{lexeme[4]}" has no ending for the cell {cell!r}, so that form is missing'
                )
            yield from (
                Word(BOUNDARY.join(filter(None, form)), lexeme[1], features, source, number) for form in forms
            )


def _tag(cell: Dag) -> str:
    return "+".join(cell.atoms())
