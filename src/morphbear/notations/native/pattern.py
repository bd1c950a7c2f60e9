"""The regular expressions with which one entry of a `.lexicon` file stands for many forms."""

import re
from functools import lru_cache

from morphbear.errors import GrammarError
from morphbear.lexicon.patterns import AllBut, Symbols
from morphbear.limits import Limits, check_size
from morphbear.notations.parsing import Parsed, Syntax, Token, place, tokens
from morphbear.orthography.pairs import BOUNDARY
from morphbear.relations.expressions import EDGE, Difference, Expression, repeated, sequence, union
from morphbear.support.source import Source
from morphbear.support.symbols import PLUS_SIGN

_SYNTAX = Syntax("native/pattern", {"LETTER": "a letter", "CLASS": "a class such as [a-z]"})
_RANGE = re.compile(r"\\?(.)(?:-\\?(.))?")
_COUNTS = {"*": "{0,}", "+": "{1,}", "?": "{0,1}"}


def _never(keep_boundary: bool) -> set[str]:
    return set() if keep_boundary else {BOUNDARY}


@lru_cache(maxsize=256)
def _symbols(text: str, is_class: bool, keep_boundary: bool) -> Symbols | None:
    """What a letter or a class stands for, or None if a range runs backwards."""
    if text == "\\s":
        return Symbols(text, frozenset(" "))
    negated, never = is_class and (text == "." or text[1] == "^"), _never(keep_boundary)
    ranges = _RANGE.findall(text[1 + negated : -1] if is_class else text)
    if any(last and last < first for first, last in ranges):
        return None
    named = {chr(code) for first, last in ranges for code in range(ord(first), ord(last or first) + 1)}
    if BOUNDARY in named and not keep_boundary:
        named.add(PLUS_SIGN)
    return Symbols(text, AllBut(named | never | {EDGE}) if negated else frozenset(named - never))


def read_pattern(source: Source, limits: Limits, keep_boundary: bool = False) -> Expression:
    """Read a regular expression. Unless `keep_boundary` is set, `+` in a class is the literal plus sign.

    A morpheme boundary is spelt as nothing, so a class that included it could match any number of them
    anywhere.
    """

    def lower(node: Parsed | Token) -> Expression:
        if isinstance(node, Token):
            if (symbols := _symbols(str(node), node.type == "CLASS", keep_boundary)) is None:
                raise GrammarError(place(source, node), "a range runs from an earlier letter to a later one")
            return symbols
        if node.data == "repeat":
            count = tokens(node, "COUNT")[0]
            bounds = _COUNTS.get(count, count)[1:-1].split(",")
            least, most = int(bounds[0]), int(bounds[-1]) if bounds[-1] else None
            if most is not None and most < least:
                raise GrammarError(place(source, count), "a count runs from a smaller number to a larger one")
            whole = repeated(lower(node.children[0]), least, most)
            check_size(whole, limits, place(source, count))
            return whole
        if node.data == "unless":
            beginning, whole = map(lower, node.children)
            anything = repeated(Symbols(".", AllBut(_never(keep_boundary) | {EDGE})), 0, None)
            return Difference((whole, sequence([beginning, anything])))
        return (sequence if node.data == "sequence" else union)(map(lower, node.children))

    return lower(_SYNTAX.parse(source, limits))
