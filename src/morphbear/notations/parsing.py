"""Parse trees for the readers whose syntax is a `.lark` grammar.

These classes stand in for lark's, so that a grammar whose trees are all in the cache on disk can load without
the cost of importing lark.
"""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from morphbear.errors import Origin
from morphbear.limits import Limits
from morphbear.notations.keeping import Passage, is_keeping, kept
from morphbear.support.caching import noted
from morphbear.support.source import Source

FOLDER = Path(__file__).parent


class Token(str):
    __slots__ = ("column", "line", "type")

    type: str
    line: int
    column: int

    def __new__(cls, kind: str, text: str, line: int = 1, column: int = 1) -> Self:
        token = super().__new__(cls, text)
        token.type, token.line, token.column = kind, line, column
        return token

    def __reduce__(self) -> tuple[Any, ...]:
        # A token can end up in a grammar as a name. Copies and pickles of it need only be plain strings.
        return str, (str(self),)


class Parsed:
    __slots__ = ("children", "data", "span")

    def __init__(
        self, data: str, children: "list[Parsed | Token]", span: tuple[int, int] | None = None
    ) -> None:
        self.data = data
        """The name of the `.lark` rule that built this node."""
        self.children = children
        self.span = span
        """The offsets of its start and end, brackets included. Only a tree that is being kept has them."""

    def parts(self) -> "Iterator[Parsed | Token]":
        """This node and all its descendants, in the order of the text."""
        waiting: list[Parsed | Token] = [self]
        while waiting:
            yield (part := waiting.pop())
            if isinstance(part, Parsed):
                waiting += reversed(part.children)

    def every(self, kind: str) -> list[Token]:
        """The tokens of one kind, at any depth."""
        found = []
        for child in self.children:
            if isinstance(child, Parsed):
                found += child.every(kind)
            elif child.type == kind:
                found.append(child)
        return found


def _rebuilt(plain: list[Any]) -> Parsed:
    """A large grammar has ten thousand tokens, so `Token.__new__` is written out here."""
    children: list[Parsed | Token] = []
    for child in plain[1]:
        if len(child) < 4:
            children.append(_rebuilt(child))
        else:
            children.append(token := str.__new__(Token, child[1]))
            token.type, _, token.line, token.column = child
    return Parsed(plain[0], children, *plain[2:])


class Syntax:
    """A `.lark` grammar, such as "native/rules". `terms` says what to call its terminals in a message."""

    def __init__(
        self,
        notation: str,
        terms: Mapping[str, str],
        starts: tuple[str, ...] = ("start",),
        hints: Mapping[str, str] | None = None,
    ) -> None:
        """`hints` maps a character to the likely cause when that character is unexpected."""
        self.hints = hints or {}
        self.notation = notation
        self.terms = terms
        self.starts = starts

    def parse(self, source: Source, limits: Limits, start: str = "start", text: str | None = None) -> Parsed:
        """If given, `text` is parsed instead: the source with parts blanked out,
        so that positions still hold.
        """
        written = source.text if text is None else text
        path = str(FOLDER / f"{self.notation}.lark")

        def plain() -> list[Any]:
            from morphbear.notations.lalr import plain_tree

            return plain_tree(self, path, source, limits, start, written, is_keeping())

        if is_keeping():
            return kept(Passage(self.notation, source, start), lambda: _rebuilt(plain()))
        return _rebuilt(noted(f"{self.notation} {start} {limits.nesting} {written}", plain))


def place(source: Source, node: Parsed | Token) -> Origin:
    """Where a token is, or the first token of a tree."""
    if (token := first_token(node)) is None:
        return source.at(1)
    return source.at(token.line, token.column, len(token.partition("\n")[0]))


def first_token(node: Parsed | Token) -> Token | None:
    if isinstance(node, Token):
        return node
    for child in node.children:
        if (token := first_token(child)) is not None:
            return token
    return None


def trees(node: Parsed, *kinds: str) -> list[Parsed]:
    """The children that are trees, of the given kinds if any are given."""
    return [
        child for child in node.children if isinstance(child, Parsed) and (not kinds or child.data in kinds)
    ]


def tokens(node: Parsed, *kinds: str) -> list[Token]:
    """The children that are tokens, of the given kinds if any are given."""
    return [
        child for child in node.children if isinstance(child, Token) and (not kinds or child.type in kinds)
    ]
