"""Cutting a gloss such as `PV/e+nipa+V` or `ev<n><loc>+i<cop>` into its stems and its tags."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from morphbear.support.symbols import Splitter

_ANGLED = r"<[^<>\s]+>"
_AFTER_PLUS = r"\+[^+#<>\s]+"
_OPEN_TAG = re.compile(r"(?<=.)(?:<[^<>]*|\+|#)$")
_COMPOUND_BOUNDARY = re.compile("(?<=.)#(?=.)")


class Piece(NamedTuple):
    text: str
    is_tag: bool


def pattern_of(name: str) -> str:
    """The regular expression for a tag's name, in which a star stands for the rest of the tag."""
    return r"[^+#<>\s]*".join(map(re.escape, name.split("*"))) if name != "*" else re.escape(name)


def _is_tag(symbol: str) -> bool:
    """A symbol of several characters is a tag unless it looks like a letter, as `ch` does."""
    return len(symbol) > 1 and (not symbol[0].isalnum() or symbol.endswith("+"))


class TagSplitter:
    """A tag is one that the lexicon declares, or else one that a `Tag` line names, or else has a tag's shape.

    >>> [piece.text for piece in TagSplitter(["PV/e+", "+V"]).pieces("PV/e+nipa+V+Ind")]
    ['PV/e+', 'nipa', '+V', '+Ind']
    """

    def __init__(self, symbols: Iterable[str], named: Iterable[str] = ()) -> None:
        tags = list(filter(_is_tag, symbols))
        # Beside tags of the usual shapes, a symbol in braces is an archiphoneme that has got into a lemma.
        has_usual = any(tag[0] in "<+" for tag in tags)
        self._declared = Splitter(tag for tag in tags if not (has_usual and tag[0] == "{"))
        whole = [
            pattern_of(name) + r"(?![^\W_]|/)" * name[-1].isalnum()
            for name in sorted(set(named), key=lambda name: (-len(name), name))
        ]
        self._tags = re.compile("|".join([*whole, _ANGLED]))
        self._tags_after_plus = re.compile("|".join([*whole, _AFTER_PLUS]))

    def pieces(self, gloss: str) -> list[Piece]:
        return list(self._each_piece(gloss))

    def lemma(self, gloss: str) -> str:
        """With no compound boundary it is the first stem, so the rest of the gloss need not be cut."""
        if "#" in gloss:
            return lemma_of(self.pieces(gloss))
        start, _ = next(self._declared.long_spans(gloss), (0, 0))
        if gloss[:start].isalpha() and not self._tags.search(gloss, 0, start):
            return gloss[:start]
        return next((text for text, is_tag in self._each_piece(gloss) if not is_tag), "")

    def _each_piece(self, gloss: str) -> Iterator[Piece]:
        done, last = 0, ""
        for start, end in chain(self._declared.long_spans(gloss), [(len(gloss), len(gloss))]):
            if start > done:
                # Apertium's plus sign joins two words, and one inside a declared tag's lemma is a letter.
                is_open = last[0] == gloss[done] == "+" if last else start == len(gloss)
                tags = self._tags_after_plus if is_open and "<" not in gloss else self._tags
                yield from _undeclared(gloss[done:start], tags)
            if end > start:
                yield Piece(last := gloss[start:end], True)
            done = end


def _undeclared(text: str, tags: re.Pattern[str]) -> Iterator[Piece]:
    done = 0
    for found in tags.finditer(text):
        if found.start() > done:
            yield Piece(text[done : found.start()], False)
        yield Piece(found[0], True)
        done = found.end()
    if done < len(text):
        yield Piece(text[done:], False)


def without_open_tag(beginning: str) -> str:
    """Where a lexicon does not declare its tags, the beginning of a gloss may end inside one."""
    return _OPEN_TAG.sub("", beginning)


def lemma_of(pieces: Sequence[Piece]) -> str:
    """The first stem, with each later one that `#` joins to it.

    >>> lemma_of(TagSplitter(["+N", "+Cmp", "+Sg"]).pieces("hus+N+Cmp#båt+N+Sg"))
    'husbåt'
    """
    stems: list[str] = []
    for at, (text, tag) in enumerate(pieces):
        if not tag and not stems:
            stems.append(text)
        elif not tag and (text[0] == "#" or pieces[at - 1].text[-1] == "#"):
            stems.append(text.removeprefix("#"))
    return "".join([_COMPOUND_BOUNDARY.sub("", stem) for stem in stems])
