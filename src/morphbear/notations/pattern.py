"""The patterns by which one entry of a `.lexicon` file stands for many forms."""

import re

from lark import Token

from morphbear.errors import GrammarError
from morphbear.lexicon.tree import Symbols
from morphbear.limits import Limits
from morphbear.notations.parsing import Parsed, Syntax, place, tokens
from morphbear.orthography.pairs import BOUNDARY
from morphbear.regular.expressions import Expression, repeated, sequence, union
from morphbear.source import Source

_SYNTAX = Syntax("pattern", {"LETTER": "a letter", "CLASS": "a class such as [a-z]"})
_RANGE = re.compile(r"\\?(.)(?:-\\?(.))?")
_COUNTS = {"*": "{0,}", "+": "{1,}", "?": "{0,1}"}


def read_pattern(source: Source, limits: Limits) -> Expression:
    def lower(node: Parsed | Token) -> Expression:
        if isinstance(node, Token):
            ranges = _RANGE.findall(node[1:-1] if node.type == "CLASS" else node)
            if any(last and last < first for first, last in ranges):
                raise GrammarError(place(source, node), "a range runs from an earlier letter to a later one")
            codes = (code for first, last in ranges for code in range(ord(first), ord(last or first) + 1))
            # A boundary spells nothing, so a class that took it in would match any number of them anywhere.
            return Symbols(str(node), frozenset(map(chr, codes)) - {BOUNDARY})
        if node.data == "repeat":
            count = tokens(node, "COUNT")[0]
            bounds = _COUNTS.get(count, count)[1:-1].split(",")
            return repeated(lower(node.children[0]), int(bounds[0]), int(bounds[-1]) if bounds[-1] else None)
        return (sequence if node.data == "sequence" else union)(map(lower, node.children))

    return lower(_SYNTAX.parse(source, limits))
