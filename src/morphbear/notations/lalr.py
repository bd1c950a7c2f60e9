"""All that needs the lark library: building a parser, running it, and explaining its errors to the writer."""

import json
from collections.abc import Mapping
from functools import cache
from os.path import basename
from typing import Any, Protocol

from lark import Lark, Token, Tree
from lark import __version__ as lark_version
from lark.exceptions import UnexpectedCharacters, UnexpectedInput, UnexpectedToken
from lark.grammar import Rule
from lark.lexer import TerminalDef

from morphbear.errors import GrammarError, Origin
from morphbear.limits import Limits
from morphbear.support.caching import CacheFile
from morphbear.support.source import Source

_Tree = Tree[Token]


class Syntax(Protocol):
    starts: tuple[str, ...]
    terms: Mapping[str, str]
    hints: Mapping[str, str]


@cache
def _parser(path: str, starts: tuple[str, ...], spans: bool) -> Lark:
    """Build a parser, or load its tables from the cache on disk.

    lark's own cache is a pickle, and loading a pickle can run code. So the same tables are kept as JSON.
    """
    file = CacheFile(f"{lark_version} {basename(path)} {starts}")
    if text := file.read():
        data, memo = json.loads(text, object_pairs_hook=_with_number_keys)
        data["options"]["propagate_positions"] = spans
        return Lark.load({"data": data, "memo": memo})
    parser = Lark.open(
        path, parser="lalr", start=list(starts), maybe_placeholders=False, propagate_positions=spans
    )
    if file.is_on:
        file.write(json.dumps(parser.memo_serialize([TerminalDef, Rule])))
    return parser


def _with_number_keys(items: list[tuple[str, object]]) -> dict[str | int, object]:
    return {int(key) if key.isdecimal() else key: value for key, value in items}


def plain_tree(
    syntax: Syntax, path: str, source: Source, limits: Limits, start: str, text: str, spans: bool
) -> list[Any]:
    """Parse a text into nested lists, which can be cached as JSON.

    A tree is `[kind, children]`, and a token is `[kind, text, line, column]`.
    With `spans`, a tree that is not empty has a third item: the offsets of its start and its end.
    """
    parser = _parser(path, syntax.starts, spans)
    try:
        tree = parser.parse(text, start)
    except UnexpectedInput as error:
        raise _explained(error, parser, syntax, source) from None
    whole: list[Any] = [str(tree.data), []]
    bracketed = _bracketed(parser)
    waiting: list[tuple[_Tree, list[Any], dict[str, int]]] = [(tree, whole[1], {})]
    while waiting:
        node, children, depths = waiting.pop()
        # One pair of brackets adds several levels to the tree, so depth is counted separately for each kind.
        kind = "()" if node.data in bracketed else node.data
        depths = depths | {kind: depths.get(kind, 0) + 1}
        if depths[kind] > limits.nesting + (kind != "()"):
            raise GrammarError(_place(source, node), limits.passed("nesting", "this is nested too deeply"))
        for child in _flattened(node).children:
            if isinstance(child, Tree):
                children.append([str(child.data), []])
                if spans and not child.meta.empty:
                    children[-1].append((child.meta.start_pos, child.meta.end_pos))
                waiting.append((child, children[-1][1], depths))
            else:
                children.append([child.type, str(child), child.line, child.column])
    return whole


@cache
def _bracketed(parser: Lark) -> set[str]:
    """The kinds of node that stand between brackets."""
    opening = {terminal.name for terminal in parser.terminals if terminal.pattern.value in ("(", "[", "{")}
    rules = (rule for rule in parser.rules if any(symbol.name in opening for symbol in rule.expansion[:1]))
    return {str(rule.alias or rule.origin.name) for rule in rules}


def _place(source: Source, node: _Tree | Token) -> Origin:
    while isinstance(node, Tree) and node.children:
        node = node.children[0]
    if isinstance(node, Tree):
        return source.at(1)
    return source.at(node.line or 1, node.column or 1, len(node.partition("\n")[0]))


def _explained(error: UnexpectedInput, parser: Lark, syntax: Syntax, source: Source) -> GrammarError:
    if isinstance(error, UnexpectedCharacters):
        origin, found, expected = source.at(error.line, error.column), f'"{error.char}"', error.allowed
    else:
        assert isinstance(error, UnexpectedToken)
        token, expected = error.token, error.accepts or error.expected
        if token.type == "$END":
            origin, found = source.at(token.end_line or 1, token.end_column or 1), "end of the text"
        else:
            origin, found = (
                _place(source, token),
                f'"{token[:40]}"' if token.strip() else "end of the line",
            )
    if found[1:-1] in syntax.hints:
        return GrammarError(origin, f"unexpected {found}; {syntax.hints[found[1:-1]]}")
    before = error.token_history[-1] if error.token_history else None
    if "_END" in (expected or ()) and before is not None and before.end_line < origin.line:
        return GrammarError(source.at(before.end_line, before.end_column), 'a ";" is missing here')
    wanted = sorted({name for terminal in expected or () if (name := _term(parser, syntax, terminal))})
    choices = " or ".join(filter(None, (", ".join(wanted[:-1]), *wanted[-1:])))
    return GrammarError(origin, f"unexpected {found}" + (f"; expected {choices}" if choices else ""))


def _term(parser: Lark, syntax: Syntax, terminal: str) -> str:
    """What to call a terminal in a message, or "" if it should not be mentioned."""
    if terminal in syntax.terms or terminal.startswith(("$", "<")):
        return syntax.terms.get(terminal, "")
    pattern = parser.get_terminal(terminal).pattern
    return f'"{pattern.value}"' if pattern.type == "str" else ""


def _flattened(node: _Tree) -> _Tree:
    """Turn the binary tree of `a | b | c` into one node,
    so that a long union does not count as deep nesting.
    """
    later: list[list[_Tree | Token]] = []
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
