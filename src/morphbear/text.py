"""Cutting running text into words, by the shapes of characters and by what the lexicon knows."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from morphbear.analysis import Analysis, Answers
from morphbear.limits import noting_cut

_LETTER = r"[^\W_]"
_MARKS = (
    r"\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u064b-\u065f\u0900-\u0963\u0981-\u0df3\u0e31-\u0e4e\u200c\u200d"
)
_RUN = rf"{_LETTER}(?:{_LETTER}|[{_MARKS}])*+"
_TOKEN = rf"""(?x)(?:https?://|www\.)\S*[^\s.,;:!?)\]>"'’”]
    | [\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)+
    | (?:[^\W\d_]\.){{2,}}
    | {_RUN}(?:(?:['’-]|(?<=\d)[.,:/](?=\d)){_RUN})*+
    | ([.!?*=_-])\1*+ | \S"""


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


def token_spans(text: str, is_listed: Callable[[str], bool]) -> Iterator[tuple[int, int]]:
    """A word takes in a full stop or an apostrophe after it if the grammar knows the two together.

    It leaves a full stop that may end the sentence, and an apostrophe that may close a quotation.
    """
    search, position, quoting = re.compile(_TOKEN).search, 0, False
    while match := search(text, position):
        start, position = match.span()
        word, mark = match[0], text[position : position + 1]
        if word in "'’‘":
            quoting = start == 0 or not text[start - 1].isalnum()
        elif word[-1].isalpha() and (mark == "." or (mark in ("'", "’") and not quoting)):
            may_end = mark == "." and (word.islower() or position + 1 == len(text)) and is_listed(word)
            if not may_end and is_listed(word + mark):
                position += 1
        yield start, position
