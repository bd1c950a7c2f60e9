"""Apertium's stream format, in which running text is analysed and generated."""

import re
from collections.abc import Container, Iterator
from io import StringIO
from itertools import islice

from morphbear.analysis import Analysis
from morphbear.analyzer import Analyzer
from morphbear.cli.streams import NUL
from morphbear.cli.words import report
from morphbear.engine.longest_match import longest_word
from morphbear.errors import LimitError
from morphbear.notations.dix.glossing import DixGlossing
from morphbear.notations.dix.tokenising import Match, Tokeniser
from morphbear.notations.glossings import ByMorphemes
from morphbear.support.letters import HINTS, is_in_word, recased

_RESERVED = re.compile(r"[\[\]{}^$/\\@<>]")
_RESERVED_OR_TAG = re.compile(r"(<[^<>]+>)|[\[\]{}^$/\\@<>]")
_PLAIN_TAG = re.compile(r"<[^\s\[\]^$/\\]+>").fullmatch
_BLANK_OR_ESCAPE = re.compile(r"\[\[(?:\\.|[^\]\\])*+\]{0,2}|\[(?:\\.|[^\]\\])*+\]?|\\(.)", re.DOTALL)
_BLANK = "\n"
"""Marks the position of a superblank while a line is analysed. The grammar sees a space there."""
_SOFT_HYPHEN = "\xad"
_UNIT = re.compile(r"\\.|\^((?:\\.|[^$\\])*+)\$")
_ESCAPE = re.compile(r"\\(.)")
_GAP = re.compile(r"(\s+)")
_SPACE = re.compile(r"\s")
_CLOSED = re.compile(r"(?:\\.|[^\]\\])*+\]").match


def _escaped(text: str) -> str:
    return _RESERVED.sub(r"\\\g<0>", text)


def _with_tags(gloss: str, form: str, declared: Container[str]) -> str:
    """Escape a gloss, except for its tags. Text like `<b>` that came from the word itself is not a tag."""

    def written(found: re.Match[str]) -> str:
        is_tag = found[1] and found[1] not in form and (found[1] in declared or _PLAIN_TAG(found[1]))
        return found[0] if is_tag else _escaped(found[0])

    return _RESERVED_OR_TAG.sub(written, gloss)


def _with_tags_of_parts(analysis: Analysis, form: str) -> str:
    """Write `cat+PL` as `cat<PL>`, since in the stream format a plus sign joins two words."""
    parts, lemma = analysis.gloss, analysis.lemma
    if f"+{lemma}+" not in f"+{parts}+":
        lemma = parts.partition("+")[0]
    tags = filter(None, f"+{parts}+".replace(f"+{lemma}+", "+", 1).split("+"))
    stem = _escaped(recased(lemma, form)).replace("+", "\\+")
    return stem + "".join(f"<{_escaped(tag)}>" for tag in tags)


class _Stream:
    """Reads an Apertium stream. A superblank `[...]` and a word-bound blank `[[...]]` pass through unchanged.

    A line that ends in a NUL is answered with a NUL in the place of the newline.
    """

    def __init__(self) -> None:
        self._open = ""
        """The opening brackets of a blank that the previous line left unclosed."""

    def line(self, line: str) -> Iterator[str]:
        yield from self._answer(line.removesuffix(NUL).replace("\n", " "))
        yield NUL if line.endswith(NUL) else "\n"

    def _answer(self, line: str) -> Iterator[str]:
        raise NotImplementedError

    def _without_blanks(self, line: str, keeps_escapes: bool = False) -> tuple[str, Iterator[str]]:
        """The text with `_BLANK` for each blank, and the blanks in order."""
        opened = self._open + " " * bool(self._open)
        line, text, done, self._open = opened + line, StringIO(), 0, ""
        for unit in _BLANK_OR_ESCAPE.finditer(line):
            text.write(line[done : unit.start()] + (unit[0 if keeps_escapes else 1] if unit[1] else _BLANK))
            done = unit.end()
            if not unit[1] and not _CLOSED(unit[0]):
                self._open = "[[" if unit[0].startswith("[[") else "["
        text.write(line[done:])
        blanks = (unit for unit in _BLANK_OR_ESCAPE.finditer(line) if not unit[1])
        return text.getvalue(), (line[max(unit.start(), len(opened)) : unit.end()] for unit in blanks)


class StreamAnalyzer(_Stream):
    """Marks up each longest match as `^form/analysis$`, as `hfst-proc` does, or for a `.dix`, `lt-proc`."""

    def __init__(self, analyzer: Analyzer) -> None:
        super().__init__()
        self._engine = engine = analyzer._engine
        self._tags = frozenset(engine.glossing.declared)
        self._tokeniser = (
            Tokeniser(engine, engine.glossing) if isinstance(engine.glossing, DixGlossing) else None
        )

    def _answer(self, line: str) -> Iterator[str]:
        marked, blanks = self._without_blanks(line)
        marked = marked.replace(_SOFT_HYPHEN, "") if self._tokeniser else marked
        text, start = marked.replace(_BLANK, " "), 0
        while start < len(text):
            end, glosses, before, after = Match(start) if text[start].isspace() else self._match(text, start)
            if end == start:
                yield next(blanks) if marked[start] == _BLANK else _escaped(text[start])
            else:
                form = _escaped(text[start:end])
                yield f"{before}^{form}/{'/'.join(dict.fromkeys(glosses)) or '*' + form}$"
                yield from islice(blanks, marked.count(_BLANK, start, end))
                yield after
            start = max(end, start + 1)

    def _match(self, text: str, start: int) -> Match:
        """The word at `start`, with its glosses escaped.

        If a limit stops the search, the text up to the next space counts as one unknown word.
        """
        try:
            if self._tokeniser:
                match, cut_short = self._as_lt_proc(self._tokeniser, text, start)
            else:
                match, cut_short = self._as_hfst_proc(text, start)
        except LimitError as error:
            space = _SPACE.search(text, start)
            match, cut_short = Match(space.start() if space else len(text)), str(error)
        report(text[start : start + 40], cut_short)
        return match

    def _as_lt_proc(self, tokeniser: Tokeniser, text: str, start: int) -> tuple[Match, str | None]:
        match = tokeniser.match(text, start, budget := self._engine.begin(""))
        glosses = [_with_tags(gloss, text[start : match.end], self._tags) for gloss in match.glosses]
        return match._replace(glosses=glosses), budget.cut_short

    def _as_hfst_proc(self, text: str, start: int) -> tuple[Match, str | None]:
        if text[start] in HINTS:
            return Match(start), None
        end, found = longest_word(self._engine, text, start)
        while not found and end < len(text) and is_in_word(text[end]):
            end += 1
        form = text[start:end]
        if isinstance(self._engine.glossing, ByMorphemes):
            glosses = [_with_tags_of_parts(analysis, form) for analysis in found]
        else:
            glosses = [_with_tags(recased(analysis.gloss, form), form, self._tags) for analysis in found]
        return Match(end, glosses), found.cut_short
