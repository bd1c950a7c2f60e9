"""The names that a grammar defines, and the hover text for a name, a rule or a word."""

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from morphbear.analyzer import Analyzer
from morphbear.editor.feature_names import declared_names
from morphbear.editor.places import Span, Texts, name_at, occurrences
from morphbear.errors import Origin
from morphbear.features import EMPTY
from morphbear.features.printing import one_line
from morphbear.integrations.replies import explained
from morphbear.support.source import Name
from morphbear.web.columns import decomposed

SPELLING_RULE = "spelling rule"
_MOST_SHOWN = 40


class Names:
    """The names of a grammar that loaded. They stay in use while a half-typed edit keeps it from loading."""

    def __init__(self, analyzer: Analyzer, texts: Texts) -> None:
        self.analyzer = analyzer
        self.texts = texts
        self._grammar = analyzer._grammar
        self._real: Callable[[str], str] = cache(os.path.realpath)

    @cached_property
    def by_name(self) -> dict[str, list[Name]]:
        grammar = self._grammar
        every = [
            *grammar.names,
            *(Name(SPELLING_RULE, label.name, label.origin) for label in grammar.rules.labels()),
            *(
                Name("rule", rule.name.strip("{}"), rule.origin)
                for rule in grammar.patr.rules
                if not rule.numbered
            ),
        ]
        found: dict[str, dict[tuple[str, int], Name]] = {}
        for name in every:
            found.setdefault(name.name, {}).setdefault((name.origin.file, name.origin.line), name)
        # A sublexicon or a category that nothing declares is defined by its first entry.
        for section in grammar.words.sections:
            if section.rows and section.name not in found and section.name.isprintable():
                found[section.name] = {("", 0): Name("category", section.name, next(iter(section)).origin)}
        return {name: list(places.values()) for name, places in found.items() if name.strip()}

    def completions(self, before: str) -> dict[str, str]:
        """The names that may follow a line's text so far, each with its kind."""
        patr = self._grammar.patr
        declared, is_all = declared_names(patr, before) if patr.declarations else ({}, False)
        defined = {name: definitions[0].kind for name, definitions in self.by_name.items()}
        return declared if is_all else declared | defined

    def in_file(self, file: str) -> Iterator[Name]:
        return (name for names in self.by_name.values() for name in names if self._is_in(name.origin, file))

    def _is_in(self, origin: Origin, file: str) -> bool:
        return self._real(origin.file) == file

    def at(self, file: str, line: str, column: int) -> list[Name]:
        """The definitions of the name at a column. If the same file defines it, other files' are left out."""
        found = name_at(line, column, self.by_name)
        return self._seen_from(file, found[0]) if found else []

    def _seen_from(self, file: str, name: str) -> list[Name]:
        every = self.by_name[name]
        return [definition for definition in every if self._is_in(definition.origin, file)] or every

    def place(self, name: Name, now: Texts) -> Span:
        """Where the name stands in its definition, in the text as it is `now`."""
        span = self.texts.span(name.origin)
        later = [(start, end) for start, end in occurrences(span.text, name.name) if start >= span.start]
        if later:
            span = span._replace(start=later[0][0], end=later[0][1])
        return now.moved(span) or span

    def uses(self, definitions: list[Name], files: Iterable[str], now: Texts) -> Iterator[Span]:
        """Every occurrence of a name that refers to one of these definitions."""
        name = definitions[0].name
        rivals = [other for other in self.by_name if decomposed(name) in decomposed(other)]
        for file in files:
            if any(definition in definitions for definition in self._seen_from(file, name)):
                for number, line in enumerate(now.lines(file)):
                    for start, end in occurrences(line, name):
                        if name_at(line, start, rivals) == (name, start, end):
                            yield Span(file, number, start, end, line)

    def about(self, name: Name) -> list[str]:
        origin = name.origin
        lines = [f"{name.kind} {name.name} ({os.path.basename(origin.file)}:{origin.line})"]
        if name.kind == SPELLING_RULE:
            return lines + self._primitives(origin.file, origin.line)
        dags = self._grammar.patr.templates.get(name.name, []) if name.kind == "template" else []
        return lines + (list(map(one_line, dags)) or [origin.text.strip()[:200]])

    def rule_around(self, file: str, number: int, now: Texts) -> list[str]:
        """The primitives of the rule that a line belongs to, which may start on an earlier line."""
        origins = [label.origin for label in self._grammar.rules.labels() if self._is_in(label.origin, file)]
        starts = {span.line: origin for origin in origins if (span := now.moved(self.texts.span(origin)))}
        others = {self.place(name, now).line for name in self.in_file(file)} if starts else set()
        for above in range(number, -1, -1) if starts else ():
            if above in starts:
                return self._primitives(starts[above].file, starts[above].line)
            if above in others or not now.line(file, above).strip():
                break
        return []

    def _primitives(self, file: str, line: int) -> list[str]:
        rules = self._grammar.rules

        def is_there(origin: Origin) -> bool:
            return (origin.file, origin.line) == (file, line)

        found = [str(primitive) for primitive in rules.primitives if is_there(primitive.rule.origin)]
        found += [f"{p.centre} allowed as one piece" for p in rules.pieces if is_there(p.rule.origin)]
        return _few(found)

    def of_word(self, word: str) -> list[str]:
        """A word's analyses, or else why it has none, or the limit that stopped the search."""
        analyses = self.analyzer._or_none(word, guess=False)
        if not analyses and not analyses.cut_short:
            return _few(str(explained(self.analyzer, word, None)).splitlines())
        lines = [
            f"{a.lexical}  {a.gloss}  {'' if a.dag == EMPTY else one_line(a.dag)}".rstrip() for a in analyses
        ]
        return _few(lines) + [f"This is cut short: {analyses.cut_short}"] * bool(analyses.cut_short)


def _few(lines: list[str]) -> list[str]:
    more = len(lines) - _MOST_SHOWN
    return lines[:_MOST_SHOWN] + [f"and {more:,} more"] * (more > 0)
