"""Our own regular expressions mean the same in every Python that we support.

Before 3.11.5, and so in Debian 12, a possessive repeat such as `(?:ab)*+` keeps what its last, failed turn
has read (CPython's gh-106052). With an atomic group, `(?>ab)*+`, it does not.
"""

import ast
import re

from support import ROOT

PIECE = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?>|\(|\)[*+?]\+|\)", re.S)


def repeats_a_plain_group_possessively(pattern):
    opened = []
    for piece in PIECE.findall(pattern):
        if piece[0] == "(":
            opened.append(piece)
        elif piece[0] == ")" and opened and opened.pop() == "(" and piece != ")":
            return True
    return False


def strings(path):
    text = path.read_text("utf-8")
    for node in ast.walk(ast.parse(text)) if re.search(r"\)[*+?]\+", text) else ():
        if isinstance(node, ast.JoinedStr):
            yield "".join(part.value if isinstance(part, ast.Constant) else "x" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value


def test_the_check_tells_a_plain_group_from_an_atomic_one():
    assert repeats_a_plain_group_possessively(r"(?:a(?>b)[)]\))*+")
    assert not repeats_a_plain_group_possessively(r"(?>a(?:b)[(]\()*+(?:c)*")


def test_only_atomic_groups_are_repeated_possessively():
    assert [
        (path.name, text)
        for path in (ROOT / "src").rglob("*.py")
        for text in strings(path)
        if repeats_a_plain_group_possessively(text)
    ] == []
