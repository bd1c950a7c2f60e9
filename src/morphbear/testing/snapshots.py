"""Snapshots: files that hold the answers for some words and lemmas, as they were last accepted.

A line in the first column is a word, or `paradigm` and a lemma. The indented lines under it are its answer,
one analysis a line. They are sorted and are not aligned, so that a change shows in a diff as just itself.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from unicodedata import normalize

from morphbear.analysis import Analysis, complete
from morphbear.analyzer import Analyzer
from morphbear.errors import GrammarError, LimitError, Origin
from morphbear.features import EMPTY
from morphbear.features.printing import one_line
from morphbear.notations.native.wordtests import FIELD, as_field, unquoted
from morphbear.support.saving import write_whole
from morphbear.support.source import Source, decoded, plain_lines

_HEADING = re.compile(rf"(?:(paradigm)\s+)?({FIELD})\s*(?:%.*)?")
_NONE = "(none)"
_UPDATE = '"morphbear test --update"'


@dataclass
class Snapshot:
    """The test of one word or lemma. Calling it runs the test."""

    origin: Origin
    item: str
    is_paradigm: bool
    lines: dict[int, str] = field(default_factory=dict)
    """The answer that was accepted, by the numbers of its lines."""

    @property
    def name(self) -> str:
        return "paradigm " * self.is_paradigm + self.item

    @property
    def words(self) -> list[str]:
        firsts = (re.match(FIELD, line.strip()) for line in self.lines.values() if line.strip() != _NONE)
        return [unquoted(first[0]) for first in firsts if first] if self.is_paradigm else [self.item]

    def answer(self, analyzer: Analyzer) -> list[str]:
        if analyzer._grammar.lexicon is None:
            return sorted(map(as_field, complete(analyzer.spell(self.item)))) or [_NONE]
        found = analyzer.paradigm(self.item) if self.is_paradigm else analyzer.analyze(self.item, seldom=True)
        lines = {self._line(analysis) for analysis in complete(found)}
        return sorted(lines) or [_NONE]

    def _line(self, analysis: Analysis) -> str:
        first = as_field(analysis.word if self.is_paradigm else analysis.lexical)
        features = one_line(analysis.dag, analysis._display_order) * (analysis.dag != EMPTY)
        return "  ".join(filter(None, (first, analysis.gloss, features, "(guessed)" * analysis.guessed)))

    def __call__(self, analyzer: Analyzer) -> str | None:
        old, new = (
            {_key(line): line.strip() for line in lines}
            for lines in (self.lines.values(), self.answer(analyzer))
        )
        if self.is_paradigm and _NONE in new:
            return f'{self.item} has no forms; is it a lemma? Try "morphbear analyze"'
        if not old:
            return f"no answer is recorded for this; {_UPDATE} records it"
        changes = [
            f"  {sign} {line}"
            for sign, these, others in (("-", old, new), ("+", new, old))
            for key, line in these.items()
            if key not in others and key != _NONE
        ]
        heading = f"these are lost (-) or gained (+); if that is right, {_UPDATE} accepts them"
        return "\n".join([heading, *changes]) if changes else None


def _key(line: str) -> str:
    return normalize("NFC", " ".join(line.split()))


def read_snapshots(source: Source) -> Iterator[Snapshot]:
    current: Snapshot | None = None
    for number, line in enumerate(source.lines, 1):
        if not line.strip() or line.lstrip().startswith("%"):
            continue
        if line[0].isspace() and current:
            current.lines[number] = line
        elif heading := _HEADING.fullmatch(line):
            yield from filter(None, [current])
            current = Snapshot(source.at(number), unquoted(heading[2]), bool(heading[1]))
        else:
            cause = 'expected a word, or "paradigm" and a lemma, in the first column; quotes keep a space'
            raise GrammarError(source.at(number), cause)
    yield from filter(None, [current])


def update(path: Path, analyzer: Analyzer) -> list[Snapshot]:
    """Write today's answers in the place of those that differ, and give the tests that were changed.

    An answer that is cut short is left as it was. So are comments, line ends and the encoding.
    """
    text, encoding = decoded(path.read_bytes(), str(path), analyzer._grammar.encoding)
    source = Source(str(path), plain_lines(text))
    lines, changed = {number: [line] for number, line in enumerate(source.lines, 1)}, []
    for snapshot in read_snapshots(source):
        try:
            answer = snapshot.answer(analyzer)
        except LimitError:
            continue
        is_no_lemma = snapshot.is_paradigm and answer == [_NONE]
        if not is_no_lemma and set(map(_key, answer)) != set(map(_key, snapshot.lines.values())):
            lines |= {number: [] for number in snapshot.lines}
            lines[snapshot.origin.line] += [f"    {line}" for line in answer]
            changed.append(snapshot)
    if changed:
        text = ("\r\n" if "\r\n" in text else "\n").join(line for some in lines.values() for line in some)
        try:
            write_whole(path, [text.encode(encoding)])
        except UnicodeEncodeError:
            write_whole(path, [text.encode()])
    return changed
