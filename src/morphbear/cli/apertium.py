"""Apertium's stream format, in which running text is analysed and generated."""

import re
from collections.abc import Container, Iterator
from functools import partial
from io import StringIO
from itertools import islice

from morphbear.analysis import Analysis, Answers
from morphbear.analyzer import Analyzer
from morphbear.cli.streams import NUL
from morphbear.cli.words import attempt, report
from morphbear.engine.capitals import with_capitals
from morphbear.engine.engine import Engine
from morphbear.engine.generating import forms
from morphbear.engine.longest_match import longest_word
from morphbear.engine.requests import request_for
from morphbear.errors import LimitError
from morphbear.lexicon.glossing import Match, StreamTokeniser
from morphbear.notations.dix.post_generation import post_generator, rewritten
from morphbear.support.letters import HINTS, is_in_word, recased

_RESERVED = re.compile(r"[\[\]{}^$/\\@<>]")
_RESERVED_OR_TAG = re.compile(r"(<[^<>]+>)|[\[\]{}^$/\\@<>]")
_PLAIN_TAG = re.compile(r"<[^\s\[\]^$/\\]+>").fullmatch
_BLANK_OR_ESCAPE = re.compile(r"\[\[(?>\\.|[^\]\\])*+\]{0,2}|\[(?>\\.|[^\]\\])*+\]?|\\(.)", re.DOTALL)
_BLANK = "\n"
"""Marks the position of a superblank while a line is analysed. The grammar sees a space there."""
_WORK_OF_A_SPELLING = 100
_UNIT = re.compile(r"\\.|\^((?>\\.|[^$\\])*+)\$")
_ESCAPE = re.compile(r"\\(.)")
_GAP = re.compile(r"(\s+)")
_SPACE = re.compile(r"\s")
_CLOSED = re.compile(r"(?>\\.|[^\]\\])*+\]").match


def _escaped(text: str) -> str:
    return _RESERVED.sub(r"\\\g<0>", text)


def _with_tags(gloss: str, form: str, declared: Container[str]) -> str:
    """Escape a gloss, except for its tags. Text like `<b>` that came from the word itself is not a tag."""

    def written(found: re.Match[str]) -> str:
        is_tag = found[1] and found[1] not in form and (found[1] in declared or _PLAIN_TAG(found[1]))
        return found[0] if is_tag else _escaped(found[0])

    return _RESERVED_OR_TAG.sub(written, gloss)


def _of_parts(lemma: str, tags: list[str]) -> str:
    """Write `cat+PL` as `cat<PL>`, since in the stream format a plus sign joins two words."""
    return _escaped(lemma).replace("+", "\\+") + "".join(f"<{_escaped(tag)}>" for tag in tags)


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
        self._tokeniser = engine.glossing.tokeniser(engine)

    def _answer(self, line: str) -> Iterator[str]:
        marked, blanks = self._without_blanks(line)
        marked = self._tokeniser.cleaned(marked) if self._tokeniser else marked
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
                match, cut_short = self._by_tokeniser(self._tokeniser, text, start)
            else:
                match, cut_short = self._as_hfst_proc(text, start)
        except LimitError as error:
            space = _SPACE.search(text, start)
            match, cut_short = Match(space.start() if space else len(text)), str(error)
        report(text[start : start + 40], cut_short)
        return match

    def _by_tokeniser(self, tokeniser: StreamTokeniser, text: str, start: int) -> tuple[Match, str | None]:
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
        return Match(end, [self._written(analysis, form) for analysis in found]), found.cut_short

    def _written(self, analysis: Analysis, form: str) -> str:
        if parts := self._engine.glossing.lemma_and_tags(analysis.gloss, analysis.lemma):
            return _of_parts(recased(parts[0], form), parts[1])
        return _with_tags(recased(analysis.gloss, form), form, self._tags)


class StreamGenerator(_Stream):
    """Puts the forms of each `^analysis$` in its place as `lt-proc -g` does, and runs any post-generator."""

    def __init__(self, analyzer: Analyzer) -> None:
        super().__init__()
        self._engine = analyzer._generator
        self._post_generator = post_generator(analyzer._grammar)

    def _answer(self, line: str) -> Iterator[str]:
        marked, blanks = self._without_blanks(line, keeps_escapes=True)
        text = _UNIT.sub(lambda unit: unit[0] if unit[1] is None else self._generated(unit[1]), marked)
        pieces = [text]
        if engine := self._post_generator:
            pieces = attempt(line, lambda: Answers(_post_generated(engine, text))) or pieces
        for piece in pieces:
            yield re.sub(_BLANK, lambda _: next(blanks), piece)

    def _generated(self, unit: str) -> str:
        """An earlier step marks what it does not know by `*`, `%` or `@`. What has no form gets a `#`."""
        blanks, text = _BLANK * unit.count(_BLANK), _ESCAPE.sub(r"\1", unit.replace(_BLANK, "")).lstrip()
        mark, gloss = "=" * text.startswith("="), text.removeprefix("=")
        if not gloss or gloss[0] in "*%":
            return blanks + mark + _escaped(gloss)
        words = [] if gloss[0] == "@" else self._words(gloss)
        failure = "#" * (gloss[0] != "@") + gloss.partition("<")[0]
        return blanks + mark + "/".join(map(_escaped, words or [failure])).replace(_BLANK, " ")

    def _words(self, gloss: str) -> list[str]:
        engine = self._engine
        lemma, bracket, tags = gloss.partition("<")
        tags = engine.glossing.from_stream_tags(bracket + tags)
        decides_case = engine.glossing.decides_case
        for spelling in [lemma] if decides_case else attempt(gloss, partial(self._spellings, lemma)):
            request = request_for(engine, spelling + tags, None)
            if found := attempt(gloss, partial(forms, engine, request, False)):
                first, every = (spelling != lemma and lemma[at : at + 1].isupper() for at in (0, 1))
                return list(dict.fromkeys(with_capitals(_with_marks(word), first, every) for word in found))
        return []

    def _spellings(self, lemma: str) -> Answers[str]:
        """Only generation can tell which of them is a lemma, so each counts as the work of that."""
        budget = self._engine.begin(lemma)

        def is_affordable(_: str) -> bool:
            budget.spend(_WORK_OF_A_SPELLING)
            return True

        return Answers(self._engine.grammar.letters.smaller(lemma, is_affordable))


def _with_marks(analysis: Analysis) -> str:
    """The word, with the marks for the post-generator that only its lexical string has."""
    word, lexical = analysis.word, analysis.lexical
    if "~" in word or lexical.replace("~", "").upper() != word.upper():
        return word
    letters = iter(word)
    return "".join([symbol if symbol == "~" else next(letters, "") for symbol in lexical])


def _post_generated(engine: Engine, text: str) -> Iterator[str]:
    """The rules see a gap between words as one space. If they delete it, its superblanks follow the word."""
    inner = text.strip()
    pieces = _GAP.split(inner)
    gaps = iter([*pieces[1::2], text[len(text.rstrip()) :] if inner else ""])
    yield text[: len(text) - len(text.lstrip())]
    for stretch, taken in rewritten(engine, [_ESCAPE.sub(r"\1", word) for word in pieces[::2]]):
        its_gaps = list(islice(gaps, taken))
        *words, last = _escaped(stretch).split(" ")
        # A rule may have read the end of the line as a space.
        within, after = (its_gaps[:-1], its_gaps[-1]) if len(its_gaps) == taken else (its_gaps, "")
        yield from (word + "".join(within[at : at + 1] or " ") for at, word in enumerate(words))
        yield last + "".join(gap for gap in within[len(words) :] if gap != " ") + after
