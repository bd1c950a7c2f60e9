"""Changes to the statements of an xfst or foma script, which are held as lists of tokens."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from morphbear.notations.xerox.calculus.tokens import Token
from morphbear.testing.mutation.change import quoted

_OPENERS, _CLOSERS = ("[", "[.", "(", "call", "builtin"), ("]", ".]", ")")
_BEFORE_CONTEXTS = ("||", "//", "\\\\", "\\/", "=>")
_PREFIXES, _SUFFIXES = ("\\", "~", "$", "$.", "$?", ":"), ("*", "+", "power", ":", ".u", ".l", ".i", ".r")
_LONGEST_CLASS = 100
"""A union of more is a list of words, which are not for rules' tests to cover."""


class Edit(NamedTuple):
    token: Token
    action: str
    statement: list[Token]


def edits(statement: list[Token]) -> Iterator[Edit]:
    return _Statement(statement).expression(range(len(statement) - 1))


class _Statement:
    """Each method takes a range of the tokens, and divides it at its loosest operator."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens

    def _quoted(self, part: range) -> str:
        first, last = self._tokens[part[0]], self._tokens[part[-1]]
        return quoted(first.source.text[first.start : last.start + len(last.text)])

    def _edit(self, part: range, action: str, new: Sequence[Token] = (), at: int | None = None) -> Edit:
        changed = [*self._tokens[: part.start], *new, *self._tokens[part.stop :]]
        return Edit(self._tokens[part.start if at is None else at], action, changed)

    def _outside_brackets(self, part: range) -> Iterator[int]:
        """The tokens that no bracket encloses, with each opening bracket."""
        depth = 0
        for at in part:
            yield from [at] * (not depth)
            depth += (self._tokens[at].kind in _OPENERS) - (self._tokens[at].kind in _CLOSERS)

    def _split(self, part: range, *kinds: str) -> list[range]:
        cuts = [at for at in self._outside_brackets(part) if self._tokens[at].kind in kinds]
        return [range(before + 1, after) for before, after in pairwise([part.start - 1, *cuts, part.stop])]

    def _each_dropped(self, parts: list[range], action: str) -> Iterator[Edit]:
        """Each goes with the operator before it, or the first with the one after."""
        for number, part in enumerate(parts if 1 < len(parts) <= _LONGEST_CLASS else ()):
            if part:
                whole = range(part.start - 1, part.stop) if number else range(part.start, part.stop + 1)
                yield self._edit(whole, action.replace("{}", self._quoted(part), 1), at=part.start)

    def expression(self, whole: range) -> Iterator[Edit]:
        if len(parts := self._split(whole, ".o.")) > 1 or len(parts := self._split(whole, ",,")) > 1:
            yield from self._each_dropped(parts, "delete {}")
        elif len(parts := self._split(whole, *_BEFORE_CONTEXTS)) == 2:
            yield from self._contexts(self._split(parts.pop(), ","))
        elif len(parts := self._split(whole, ",")) > 1:
            yield from self._each_dropped(parts, "delete {}")
        elif len(parts := self._split(whole, "arrow")) > 1:
            arrow = self._tokens[at := parts[0].stop]
            text = arrow.text.strip("()") if arrow.text[0] == "(" else f"({arrow.text})"
            action = f"make {self._quoted(whole)} {'optional' if text[0] == '(' else 'obligatory'}"
            yield self._edit(range(at, at + 1), action, [arrow._replace(text=text)])
        elif len(parts := self._split(whole, "-")) > 1:
            for part in filter(None, parts[1:]):
                part = range(part.start - 1, part.stop)
                yield self._edit(part, f"drop {self._quoted(part)} from {self._quoted(whole)}")
        elif len(parts := self._split(whole, "|")) > 1 or len(parts := self._split(whole, "&")) > 1:
            yield from self._each_dropped(parts, f"drop {{}} from {self._quoted(whole)}")
        else:
            parts = [
                range(start + 1, stop - 1)
                for start, stop in pairwise([*self._outside_brackets(whole), whole.stop])
                if self._tokens[start].kind in _OPENERS
            ]
        for part in parts:
            yield from self.expression(part)

    def _contexts(self, contexts: list[range]) -> Iterator[Edit]:
        yield from self._each_dropped(contexts, "drop the context {}")
        for context in contexts:
            for side, edge in zip(self._split(context, "_"), ("start", "end"), strict=False):
                factors = self._factors(side) if len(self._split(side, "|", "&", "-", "/")) == 1 else []
                for factor in factors:
                    action = f"drop {self._quoted(factor)} from "
                    if self._tokens[factor[-1]].kind == "*" or self._tokens[factor[0]].kind == "(":
                        yield self._edit(factor, action + self._quoted(context))
                    elif factor == factors[0 if edge == "start" else -1]:
                        yield self._edit(factor, f"{action}the {edge} of {self._quoted(context)}")
                yield from self.expression(side)

    def _factors(self, part: range) -> list[range]:
        """The expressions that follow one another in a concatenation."""
        starts = [
            at
            for at in self._outside_brackets(part)
            if at == part.start
            or not (self._tokens[at].kind in _SUFFIXES or self._tokens[at - 1].kind in _PREFIXES)
        ]
        return [range(start, stop) for start, stop in pairwise([*starts, part.stop])]
