"""Tokenising running text, by the classes of its characters and by what the lexicon knows."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, Self

from morphbear.analysis import Analysis, Answers, may_have_any
from morphbear.engine.analysing import analyses_of_each, as_written, nearest_cases
from morphbear.engine.engine import Engine, within_depth
from morphbear.errors import LimitError
from morphbear.grammar import BackOffLevel
from morphbear.limits import noting_cut
from morphbear.support.letters import is_in_word
from morphbear.wordgrammar.tags import CLITIC

Span = tuple[int, int]

_BEFORE_A_SENTENCE = frozenset(".!?…:。！？¿¡“‘«„")
_MARK, _JOINER, _NUMBER = "\u0300", "\u200d", "²"
_LETTER = rf"[^\W_{_NUMBER}]"
_RUN = rf"{_LETTER}(?>{_LETTER}|[{_MARK}{_JOINER}]|(?<=\d){_NUMBER})*+"
_PICTURE = "[©®‼⁉™\u2190-\u2bff\U0001f000-\U0001faff]"
_EMOJI = rf"""[\U0001f1e6-\U0001f1ff]{{2}}
    | {_PICTURE}(?>[{_MARK}\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]|{_JOINER}{_PICTURE})*+"""
"""A flag, or a picture with its skin tone and with the pictures that are joined to it."""
_TOKEN = rf"""(?x)(?:https?://|www\.)\S*[^\s.,;:!?)\]>"'’”]
    | [\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)+
    | (?:[^\W\d_]\.){{2,}}
    | {_RUN}(?>(?:['’-]|(?<=\d)[.,:/](?=\d)){_RUN})*+
    | ([.!?*=_-])\1*+ | {_EMOJI} | \S"""
_APOSTROPHES = ("'", "’")
_CLOSING_QUOTE = r"['’](?!\w)"
_LONGEST_QUOTATION = 100
_MOST_JOINED = 12
"""A listed word may be so many of the pattern's tokens."""
_REMEMBERED = 20_000


class _Shapes(dict[int, str]):
    """A translation table that simplifies text for the token pattern.

    Every combining mark becomes `_MARK`, and every number that is not a digit, such as ² or ½, becomes
    `_NUMBER`. What the grammar reads as an apostrophe or a hyphen becomes that.
    """

    def __init__(self, read_as: Mapping[int, str]) -> None:
        self.update({code: text for code, text in read_as.items() if text in (*_APOSTROPHES, "-")})
        self[ord(_JOINER)] = _JOINER

    def __missing__(self, code: int) -> str:
        character = chr(code)
        in_word = is_in_word(character)
        shape = character if in_word == character.isalnum() else _MARK if in_word else _NUMBER
        return self.setdefault(code, shape) if code < 0x10000 else shape


@dataclass(frozen=True, slots=True)
class Token:
    """A word of running text. `text[start:end]` is the word."""

    word: str
    start: int
    end: int
    analyses: Answers[Analysis]

    def to_json(self) -> dict[str, Any]:
        analyses = [analysis.to_json() for analysis in self.analyses]
        record = {"word": self.word, "start": self.start, "end": self.end, "analyses": analyses}
        return noting_cut(record, self.analyses.cut_short)


class Tokeniser:
    """Cuts text by the classes of its characters, and then joins again what the grammar lists as one word."""

    def __init__(
        self,
        is_listed: Callable[[str], bool],
        may_begin: Callable[[str], bool],
        read_as: Mapping[int, str],
        phrases: bool,
    ) -> None:
        """`may_begin` says whether a listed word could begin so. With `phrases`, one may have spaces."""
        self.is_listed = is_listed
        self._may_begin = may_begin
        self._phrases = phrases
        self._shapes = _Shapes(read_as)
        self._changes_ascii = any(code < 128 for code in self._shapes)
        self._search = re.compile(_TOKEN).search

    @classmethod
    def of(cls, engine: Engine, is_listed: Callable[[str], bool] | None = None) -> Self:
        remembered, grammar = lru_cache(_REMEMBERED), engine.grammar
        is_listed = remembered(partial(_is_one_word, engine, is_listed))
        return cls(is_listed, remembered(partial(_may_begin, engine)), grammar.read_as, grammar.phrases)

    def spans(self, text: str) -> Iterator[Span]:
        """The start and end of each token."""
        search, end, quoting = self._search, 0, False
        shapes = text if text.isascii() and not self._changes_ascii else text.translate(self._shapes)
        while match := search(shapes, end):
            start, end = match.span()
            if self._phrases or not text.startswith(" ", end):
                end = self._longest(text, shapes, start, end, quoting)
            if end == start + 1 and shapes[start] in "'’‘":
                quoting = start == 0 or not text[start - 1].isalnum()
            yield start, end

    def _longest(self, text: str, shapes: str, start: int, end: int, quoting: bool) -> int:
        """Where the longest listed word ends that begins with a token, as *km/h* and *etc.* do.

        But a full stop that may end the sentence stays separate, and so does an apostrophe that may open or
        close a quotation.
        """
        longest = end
        for _ in range(_MOST_JOINED):
            if text.startswith(" ", end) and not (self._phrases and self._may_begin(text[start : end + 1])):
                break
            following = self._search(shapes, end)
            if following is None or text[end : following.start()] not in ("", " "):
                break
            word, mark, end = text[start:end], shapes[end : following.end()], following.end()
            if mark == "," and word[-1].isalpha() and not text[end : end + 1].strip():
                break
            # `may_begin` knows only the ordinary rules, and these marks also end the words of the others.
            is_usual = word[-1].isalpha() and mark in (".", _NUMBER, *_APOSTROPHES)
            if not (is_usual and (mark != "." or "-" in word)) and not self._may_begin(text[start:end]):
                break
            if mark == ".":
                may_end = word.islower() or word[0].isdigit() or end == len(text)
                stays_apart = may_end and word[-1].isalnum() and self.is_listed(word)
            elif shapes[start] in _APOSTROPHES:
                stays_apart = bool(re.search(_CLOSING_QUOTE, shapes[end : end + _LONGEST_QUOTATION]))
            else:
                stays_apart = quoting and mark in _APOSTROPHES
            if not stays_apart and self.is_listed(text[start:end]):
                longest = end
        return longest


def _is_one_word(engine: Engine, is_listed: Callable[[str], bool] | None, text: str) -> bool:
    """A grammar may take a word together with a clitic that is written apart, but they are two tokens."""
    if is_listed and " " not in text:
        return is_listed(text)
    every = analyses_of_each(engine, _cases(engine, text), False, True)
    if " " in text:
        return any(analysis.dag.get(CLITIC) is None for found in every for analysis in found)
    return any(map(may_have_any, every))


def _cases(engine: Engine, text: str) -> list[str]:
    """With a tag file, a word of running text is also tried with fewer capitals."""
    is_folded = engine.tags is not None and not (engine.grammar.fold_case or " " in text or text.islower())
    return engine.grammar.letters.smaller(text) if is_folded else [text]


def _may_begin(engine: Engine, text: str) -> bool:
    grammar = engine.grammar
    try:
        budget, search = engine.begin(text), engine.search(BackOffLevel())
        with within_depth():
            spellings = (
                s
                for cased in _cases(engine, text)
                for s in nearest_cases(grammar, as_written(grammar, cased))
            )
            return any(search.may_begin(grammar.split_word(spelling), budget) for spelling in spellings)
    except LimitError:
        # The token is then analysed by itself, and its answer says so if that passes the limit too.
        return False


def telling_capitals(words: Iterable[str]) -> Iterator[bool]:
    """For each word of a text, whether it has a capital that neither its place nor shouting accounts for.

    >>> list(telling_capitals(["Pay", "the", "Bill", ".", "PAY", "IT"]))
    [False, False, True, False, False, False]
    """
    inside = quiet = quoting = False
    for word in words:
        yield inside and word[:1].isupper() and (quiet or not word.isupper())
        quoting ^= word == '"'
        if word.isalpha() or any(map(str.isalpha, word)):
            inside, quiet = True, quiet or not word.isupper()
        elif word[-1:] in _BEFORE_A_SENTENCE or (word == '"' and quoting):
            inside = quiet = False


def capitals_first(word: str, found: Answers[Analysis]) -> Answers[Analysis]:
    """The analyses that keep the word's capitals come first, and otherwise the order stays."""
    wanted = _capitals(word)
    return Answers(sorted(found, key=lambda analysis: _capitals(analysis.word) != wanted), found.cut_short)


def _capitals(word: str) -> int:
    return sum(map(str.isupper, word))
