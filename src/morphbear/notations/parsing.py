"""What the readers that use lark share: loading a grammar, and turning its errors into a writer's terms."""

import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree
from lark import __version__ as lark_version
from lark.exceptions import UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.grammar import Rule
from lark.lexer import TerminalDef

from morphbear.caching import remembered
from morphbear.errors import GrammarError, Origin
from morphbear.limits import Limits
from morphbear.source import Source

Parsed = Tree[Token]


@cache
def _parser(notation: str, starts: tuple[str, ...]) -> Lark:
    """lark's own cache is a pickle, which can run code. This one keeps the same tables as JSON."""
    path = Path(__file__).parent / f"{notation}.lark"
    # One grammar may import another, so the tables depend on them all.
    texts = "".join(own.read_text("utf-8") for own in sorted(path.parent.glob("*.lark")))
    built: list[Lark] = []

    def tables() -> str:
        built.append(Lark.open(str(path), parser="lalr", start=list(starts), maybe_placeholders=False))
        return json.dumps(built[0].memo_serialize([TerminalDef, Rule]))

    saved = remembered(f"{lark_version} {notation} {starts} {texts}", tables)
    if built:
        return built[0]
    data, memo = json.loads(saved, object_pairs_hook=_with_number_keys)
    return Lark.load({"data": data, "memo": memo})


def _with_number_keys(items: list[tuple[str, object]]) -> dict[str | int, object]:
    return {int(key) if key.isdecimal() else key: value for key, value in items}


class Syntax:
    """A `.lark` grammar beside this file. `terms` says what to call its terminals in a message."""

    def __init__(
        self,
        notation: str,
        terms: Mapping[str, str],
        starts: tuple[str, ...] = ("start",),
        hints: Mapping[str, str] | None = None,
    ) -> None:
        """`hints` give the likely cause where a certain character is unexpected."""
        self._hints = hints or {}
        self._notation = notation
        self._terms = terms
        self._starts = starts

    def parse(self, source: Source, limits: Limits, start: str = "start", text: str | None = None) -> Parsed:
        """`text` is the source's own with some of it blanked out, so that positions still hold."""
        parser = _parser(self._notation, self._starts)
        try:
            tree = parser.parse(source.text if text is None else text, start)
        except UnexpectedInput as error:
            raise self._explain(parser, source, error) from None
        level = [tree]
        for _ in range(limits.nesting):
            level = [
                child for node in level for child in _flattened(node).children if isinstance(child, Tree)
            ]
            if not level:
                return tree
        raise GrammarError(place(source, level[0]), limits.passed("nesting", "this is nested too deeply"))

    def _explain(self, parser: Lark, source: Source, error: UnexpectedInput) -> GrammarError:
        if isinstance(error, UnexpectedCharacters):
            origin, found, expected = source.at(error.line, error.column), f'"{error.char}"', error.allowed
        else:
            assert isinstance(error, UnexpectedToken)
            token, expected = error.token, error.accepts or error.expected
            if token.type == "$END":
                origin, found = source.at(token.end_line or 1, token.end_column or 1), "end of the text"
            else:
                origin, found = (
                    place(source, token),
                    f'"{token[:40]}"' if token.strip() else "end of the line",
                )
        if found[1:-1] in self._hints:
            return GrammarError(origin, f"unexpected {found}; {self._hints[found[1:-1]]}")
        before = error.token_history[-1] if error.token_history else None
        if "_END" in (expected or ()) and before is not None and before.end_line < origin.line:
            return GrammarError(source.at(before.end_line, before.end_column), 'a ";" is missing here')
        wanted = sorted({name for terminal in expected or () if (name := self._term(parser, terminal))})
        choices = " or ".join(filter(None, (", ".join(wanted[:-1]), *wanted[-1:])))
        return GrammarError(origin, f"unexpected {found}" + (f"; expected {choices}" if choices else ""))

    def _term(self, parser: Lark, terminal: str) -> str:
        if terminal in self._terms or terminal.startswith(("$", "<")):
            return self._terms.get(terminal, "")
        pattern = parser.get_terminal(terminal).pattern
        return f'"{pattern.value}"' if pattern.type == "str" else ""


def _flattened(node: Parsed) -> Parsed:
    """`a | b | c` parses as a chain of twos, but it is one long union and no deep one."""
    later: list[list[Parsed | Token]] = []
    while (
        node.data == "union"
        and node.children
        and isinstance(first := node.children[0], Tree)
        and first.data == "union"
    ):
        later.append(node.children[1:])
        node.children = first.children
    node.children += [child for children in reversed(later) for child in children]
    return node


def place(source: Source, node: Parsed | Token) -> Origin:
    """Where a token is, or the first token of a tree."""
    waiting = [node]
    while waiting:
        first = waiting.pop()
        if isinstance(first, Token):
            return source.at(first.line or 1, first.column or 1, len(first.partition("\n")[0]))
        waiting.extend(reversed(first.children))
    return source.at(1)


def trees(node: Parsed, *kinds: str) -> list[Parsed]:
    """The children that are trees, of the given kinds if any are given."""
    return [
        child for child in node.children if isinstance(child, Tree) and (not kinds or child.data in kinds)
    ]


def tokens(node: Parsed, *kinds: str) -> list[Token]:
    """The children that are tokens, of the given kinds if any are given."""
    return [
        child for child in node.children if isinstance(child, Token) and (not kinds or child.type in kinds)
    ]
