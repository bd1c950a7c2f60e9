r"""The regular expressions of `<re>`.

They have `|`, `*`, `+`, `?`, parentheses and classes of characters. A full stop is only itself.

>>> print(parsed(r"[0-9]+(\-.)?", ValueError, Limits()))
[0-9] [0-9]* (- .)
"""

from collections.abc import Callable

from morphbear.lexicon.patterns import Symbols
from morphbear.limits import Limits
from morphbear.relations.expressions import Expression, Optional, repeated, sequence, union

_RESERVED = "()[]*?+-^\\|"
_REPETITIONS = {"*": (0, None), "+": (1, None), "?": (0, 1)}
_LATIN_1 = frozenset(map(chr, range(1, 256)))


def parsed(text: str, error: Callable[[str], Exception], limits: Limits) -> Expression:
    """`error` makes the exception for a cause."""
    parser = _Parser(text, error, limits)
    whole = parser.alternatives(0)
    if parser.next:
        raise parser.unexpected()
    return whole


class _Parser:
    def __init__(self, text: str, error: Callable[[str], Exception], limits: Limits) -> None:
        self._text, self._at = text, 0
        self._error = error
        self._limits = limits

    @property
    def next(self) -> str:
        return self._text[self._at : self._at + 1]

    def _takes(self, character: str) -> bool:
        is_next = self.next == character
        self._at += is_next
        return is_next

    def unexpected(self) -> Exception:
        if not self.next:
            return self._error("this regular expression ends too soon")
        cause = f'"{self.next}" cannot be character {self._at + 1} of this regular expression'
        return self._error(f"{cause}; for the sign itself, write \\{self.next}")

    def alternatives(self, depth: int) -> Expression:
        if depth > self._limits.nesting:
            raise self._error(self._limits.passed("nesting", "this regular expression is nested too deeply"))
        options: list[Expression] = []
        while not options or self._takes("|"):
            terms = [self._term(depth)]
            while self.next not in ("", "|", ")"):
                terms.append(self._term(depth))
            options.append(sequence(terms))
        return union(options)

    def _term(self, depth: int) -> Expression:
        if self._takes("("):
            term = self.alternatives(depth + 1)
            if not self._takes(")"):
                raise self.unexpected()
        elif self._takes("["):
            term = self._class()
        else:
            letter = self._letter()
            term = Symbols(letter, frozenset(letter))
        if bounds := _REPETITIONS.get(self.next):
            self._at += 1
            return repeated(term, *bounds)
        return term

    def _class(self) -> Expression:
        """`lt-comp` takes a complement within Latin-1, whose code 0 is its symbol for the empty string."""
        start, is_negated, members = self._at - 1, self._takes("^"), set[str]()
        while not self._takes("]"):
            first = self._letter()
            last = self._letter() if self._takes("-") else first
            if last < first:
                raise self._error(f'the range "{first}-{last}" in this regular expression runs backwards')
            members.update(map(chr, range(ord(first), ord(last) + 1)))
        written = self._text[start : self._at]
        if is_negated:
            return Optional((Symbols(written, _LATIN_1 - members),))
        return Symbols(written, frozenset(members))

    def _letter(self) -> str:
        is_escaped, letter = self._takes("\\"), self.next
        if not letter or (letter in _RESERVED and not is_escaped):
            raise self.unexpected()
        if is_escaped and letter not in _RESERVED:
            raise self._error(f'"\\{letter}" means nothing here; a backslash goes only before {_RESERVED}')
        self._at += 1
        return letter
