"""Cutting a string into symbols, where some symbols have several characters."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

_MARK_RANGES = (0x300, 0x36F), (0x1AB0, 0x1ABE), (0x1DC0, 0x1DFF), (0x20D0, 0x20F0), (0xFE20, 0xFE2D)
COMBINING_MARKS = frozenset([chr(code) for first, last in _MARK_RANGES for code in range(first, last + 1)])
"""The characters that foma's `utf8iscombining` accepts."""


class Splitter:
    """Cuts from the left, always taking the longest symbol.

    >>> Splitter(["sh", "a"])("ashy")
    ['a', 'sh', 'y']
    """

    def __init__(self, symbols: Iterable[str]) -> None:
        self.long = frozenset(symbol for symbol in symbols if len(symbol) > 1 and "\n" not in symbol)
        self._lengths: dict[str, list[int]] = {}
        for first, length in sorted({(symbol[0], len(symbol)) for symbol in self.long}, reverse=True):
            self._lengths.setdefault(first, []).append(length)
        seconds: dict[str, set[str]] = {}
        for symbol in sorted(self.long):
            seconds.setdefault(symbol[0], set()).add(symbol[1])
        starts = (f"{re.escape(a)}(?=[{re.escape(''.join(sorted(b)))}])" for a, b in seconds.items())
        self.beginning = "|".join(starts) or "(?!)"
        """A pattern for the first character of what may be a long symbol."""
        self._candidate = re.compile(self.beginning).search

    def __call__(self, text: str) -> Sequence[str]:
        """If every symbol is one character, the string itself is returned, which saves making a list."""
        if not self.long or not self._candidate(text):
            return text
        symbols: list[str] = []
        done = 0
        for start, end in self.long_spans(text):
            symbols += text[done:start]
            symbols.append(text[start:end])
            done = end
        return [*symbols, *text[done:]] if done else text

    def long_spans(self, text: str) -> Iterator[tuple[int, int]]:
        """Where the symbols of several characters are."""
        position = 0
        while self.long and (found := self._candidate(text, position)):
            start, position = found.span()
            for length in self._lengths[found[0]]:
                if text[start : start + length] in self.long:
                    position = min(start + length, len(text))
                    yield start, position
                    break


class MarkJoiner(Splitter):
    r"""Like foma, attaches an undeclared combining mark to the symbol before it, making one unknown symbol.

    >>> [len(symbol) for symbol in MarkJoiner(["a"])("ba\u0301d")]
    [1, 2, 1]
    """

    def __init__(self, symbols: Collection[str]) -> None:
        super().__init__(symbols)
        self._symbols = symbols

    def __call__(self, text: str) -> Sequence[str]:
        if text.isascii() or COMBINING_MARKS.isdisjoint(text):
            return super().__call__(text)
        symbols: list[str] = []
        for symbol in super().__call__(text):
            if symbols and symbol not in self._symbols and symbol[0] in COMBINING_MARKS:
                symbols[-1] += symbol
            else:
                symbols.append(symbol)
        return symbols


def shared_length(one: str, other: str) -> int:
    """How many characters two strings have in common at their start."""
    length, most = 0, min(len(one), len(other))
    while length < most and one[length] == other[length]:
        length += 1
    return length


PLUS_SIGN = "\\+"
"""The lexical symbol for a plus sign that is part of a word, where `+` alone is the morpheme boundary."""


def unescaped(form: str) -> str:
    """A lexical form with its escaped plus signs written as plain ones."""
    return form.replace(PLUS_SIGN, "+")
