"""Finding where a name is written, given the statement or the entry whose features have it.

The name may be in the passage itself, in a template that it names, or, for a table, in the header.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import zip_longest

from morphbear.errors import Origin
from morphbear.features import Path
from morphbear.lexicon.entries import Entry, FeatureClass
from morphbear.lexicon.lexicon import Lexicon
from morphbear.notations.patr.descriptions import FIRST, REST
from morphbear.support.source import Source
from morphbear.wordgrammar.rules import PatrGrammar

_WORD = re.compile(r'"((?:[^"\\\n]|\\.)*)"|“([^”\n]*)”|([^\s(){}\[\]<>=:,!~"]*[^\s(){}\[\]<>=:,!~".*/])')
_RULE_NAME = re.compile(r"(?i)\\?rule\s*\{[^}\n]*\}")
_FAR = 10_000


class Passage:
    """A stretch of a file: one statement, one entry, or one feature structure that stands alone."""

    def __init__(self, source: Source, text: str, line: int, column: int, templates: "Templates") -> None:
        self.source = source
        self._text = text
        self._line, self._column = line, column
        self._templates = templates

    @cached_property
    def origin(self) -> Origin:
        return self.source.at(self._line, self._column)

    @cached_property
    def _matches(self) -> list[re.Match[str]]:
        named = _RULE_NAME.match(self._text)
        return list(_WORD.finditer(self._text, named.end() if named else 0))

    @cached_property
    def words(self) -> list[str]:
        return [match[match.lastindex or 0] for match in self._matches]

    def place(self, path: Path) -> Origin | None:
        """Where the last name of a path is written. The names before it tell one such place from another."""
        found = [
            (distance, depth, at, passage)
            for depth, passage in enumerate(self._with_templates)
            for distance, at in passage._occurrences(path)
        ]
        if not found:
            return None
        *_, at, passage = min(found, key=lambda one: one[:3])
        return passage._origin_of(at)

    @cached_property
    def _with_templates(self) -> "list[Passage]":
        passages = [self]
        for passage in passages:
            named = (self._templates[word] for word in passage.words if word in self._templates)
            passages += [template for template in dict.fromkeys(named) if template not in passages]
        return passages

    @cached_property
    def _positions(self) -> dict[str, list[int]]:
        """A rule's `NP_2` is a place where the category `NP` is written."""
        positions: dict[str, list[int]] = {}
        for at, word in enumerate(self.words):
            for name in {word, re.sub(r"_\d+$", "", word)}:
                positions.setdefault(name, []).append(at)
        return positions

    def _occurrences(self, path: Path) -> Iterator[tuple[int, int]]:
        """Each position of the path's last name, with how far before it the other names are."""
        for position in self._positions.get(path[-1], ()):
            distance, at = 0, position
            for name in reversed(path[:-1]):
                if name in (FIRST, REST):  # A list may be written in brackets, without these.
                    continue
                earlier = [before for before in self._positions.get(name, ()) if before < at]
                distance, at = (
                    (distance + at - earlier[-1], earlier[-1]) if earlier else (distance + _FAR, at)
                )
            yield distance, position

    def _origin_of(self, position: int) -> Origin:
        match = self._matches[position]
        above, newline, before = self._text[: match.start()].rpartition("\n")
        line = self._line + above.count("\n") + len(newline)
        return self.source.at(line, len(before) + (1 if newline else self._column), len(match[0]))


Templates = dict[str, Passage]
"""The statements that others can name: templates, lexical rules and constraints."""


class Entries:
    """The entries that have one class of features. A lexicon is large, so they are found only if need be."""

    def __init__(self, entries: Callable[[], Sequence[Entry]], passages: "Passages") -> None:
        self._entries = entries
        self._passages = passages

    @property
    def count(self) -> int:
        return len(self._entries())

    @property
    def origin(self) -> Origin:
        return self._entries()[0].origin if self.count else Origin("")

    @cached_property
    def _first_and_last(self) -> list[Passage]:
        entries = self._entries()
        return list(map(self._passages.of_entry, dict.fromkeys([*entries[:1], *entries[-1:]])))

    def places(self, path: Path) -> Iterator[Origin | None]:
        for passage in self._first_and_last:
            yield passage.place(path) or self._passages.elsewhere(passage, path)


class Passages:
    """Those of one grammar."""

    def __init__(self, patr: PatrGrammar, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self.templates: Templates = {}
        self.of_kind: dict[str, list[Passage]] = {}
        self.starting_at: dict[tuple[str, int, int], Passage] = {}
        self._word_entries: dict[tuple[str, int], Passage] = {}
        ends: dict[object, tuple[int, int]] = {}
        for name in dict.fromkeys(statement.source.name for statement in patr.statements):
            in_file = [statement for statement in patr.statements if statement.source.name == name]
            for statement, following in zip_longest(in_file, in_file[1:]):
                ends[statement] = (following.line, following.column) if following else (0, 0)
        lines = {text: text.split("\n") for text in {statement.text for statement in patr.statements}}
        for statement in patr.statements:
            kind, source, text, line, column = statement
            last, end = ends[statement]
            written = lines[text][line - 1 : last or None]
            written[-1] = written[-1][: end - 1 if last else None]
            passage = Passage(source, "\n".join(written)[column - 1 :], line, column, self.templates)
            self.of_kind.setdefault(kind, []).append(passage)
            self.starting_at[source.name, line, column] = passage
            if kind == "word":
                self._word_entries[source.name, line] = passage
            elif kind in ("template", "definition", "named_condition"):
                self.templates["".join(written[0][column - 1 :].split()[:1])] = passage

    def of_source(self, source: Source) -> Passage:
        return Passage(source, source.text, 1, 1, self.templates)

    def of_class(self, features: FeatureClass) -> Entries:
        return Entries(lambda: self._by_class.get(features, ()), self)

    @cached_property
    def _by_class(self) -> dict[FeatureClass | None, list[Entry]]:
        by_class: dict[FeatureClass | None, list[Entry]] = {}
        for entry in (entry for section in self._lexicon.sections for entry in section):
            by_class.setdefault(entry.features, []).append(entry)
        return by_class

    def of_entry(self, entry: Entry) -> Passage:
        """An entry is a line, or in SIL's files, all up to the next line with the same marker."""
        source = entry.source
        if (source.name, entry.line) in self._word_entries:
            return self._word_entries[source.name, entry.line]
        written = [source.lines[entry.line - 1]]
        if written[0].startswith("\\"):
            for number in range(entry.line, len(source.lines)):
                if source.lines[number].split()[:1] == written[0].split()[:1]:
                    break
                written.append(source.lines[number])
        elif source.name.endswith(".lexicon"):
            written = [written[0].partition(" %")[0]]
        return Passage(source, "\n".join(written), entry.line, 1, self.templates)

    def elsewhere(self, entry: Passage, path: Path) -> Origin | None:
        """Where a name that an entry does not write is: in a table's header, or a category's template."""
        source = entry.source
        if not source.name.endswith((".lexicon", ".lex", ".patr", ".grm")):
            name = re.compile(rf"(?i)(?<![\w-]){re.escape(path[-1])}(?![\w-])")
            if found := name.search(entry.origin.text):
                return source.at(entry.origin.line, found.start() + 1, len(found[0]))
            if found := name.search(source.text):
                return source.at_offset(found.start(), len(found[0]))
        return next(filter(None, (template.place(path) for template in self.templates.values())), None)
