"""Lowering the regular expressions of a twolc file, and collecting the feasible pairs that they mention."""

import re
from collections.abc import Callable, Mapping
from functools import lru_cache

from morphbear.errors import GrammarError
from morphbear.limits import Limits, check_size
from morphbear.notations.parsing import Parsed, Token, place, tokens
from morphbear.notations.xerox.operators import COPYING, combined, powers, unescaped
from morphbear.orthography.pairs import NULL, WORD_EDGE, Pair, Pairs, symbol_text
from morphbear.relations import expressions as regular
from morphbear.relations.expressions import Expression
from morphbear.support.source import Source

ANY_PAIR = Pairs("=", edge=True)
EDGE = ".#."

Values = Mapping[str, str]
"""Each variable's value, as it was written."""

_SIDES = re.compile(r"((?:%.|[^:])*)(?::(.*))?")


def symbol(written: str) -> str:
    return NULL if written == "0" else unescaped(written)


def sides(token: str, values: Values) -> tuple[str, str]:
    """The two sides of a pair as written. `a` is `a:a`, and `a:` is `a:?`."""
    lexical, surface = _written_sides(token)
    return values.get(lexical, lexical), values.get(surface, surface)


@lru_cache(maxsize=4096)
def _written_sides(token: str) -> tuple[str, str]:
    match = _SIDES.fullmatch(token)
    assert match is not None
    return match[1] or "?", match[1] if match[2] is None else match[2] or "?"


class Expressions:
    def __init__(self, source: Source, limits: Limits) -> None:
        self._source = source
        self._limits = limits
        self.sets: dict[str, list[str]] = {}
        """The members of each set, as written."""
        self.definitions: dict[str, Expression] = {}
        self.diacritics: set[str] = set()
        self.named: dict[Pair, Token] = {}
        """Each pair that is written out in a rule or a definition, with its first occurrence."""
        self.classes: dict[Pairs, Token] = {}
        """Each class of pairs, with its first occurrence."""
        self._lowered: dict[tuple[object, ...], Expression] = {}
        self._words: dict[Parsed, frozenset[str]] = {}

    def members(self, written: list[Token]) -> list[str]:
        found = [member for token in written for member in self.sets.get(token, [str(token)])]
        if len(found) > self._limits.expansion * 10:
            cause = self._limits.passed("expansion", "this has too many members")
            raise GrammarError(place(self._source, written[0]), cause)
        return found

    def lower_in_rule(self, node: Parsed | Token, values: Values) -> Expression:
        """Like `lower`, but memoised. Most of a rule is the same for every assignment of its variables."""
        if isinstance(node, Token):
            key: tuple[object, ...] = sides(node, values)
        else:
            if node not in self._words:
                self._words[node] = frozenset(side for pair in node.every("PAIR") for side in sides(pair, {}))
            key = (node, *[binding for binding in values.items() if binding[0] in self._words[node]])
        if key not in self._lowered:
            self._lowered[key] = self._lower(node, values, self.lower_in_rule)
        return self._lowered[key]

    def lower(self, node: Parsed | Token, values: Values) -> Expression:
        return self._lower(node, values, self.lower)

    def _lower(
        self, node: Parsed | Token, values: Values, lower: Callable[[Parsed | Token, Values], Expression]
    ) -> Expression:
        if isinstance(node, Token):
            return self._leaf(node, values)
        operator = "".join(tokens(node, "BINARY", "REPEAT", "PREFIX", "POWER"))
        operands = (c for c in node.children if not isinstance(c, Token) or c.type in ("PAIR", "EDGE"))
        parts = tuple([lower(child, values) for child in operands])
        whole = self._operation(node, operator, parts)
        if node.data in COPYING:
            check_size(whole, self._limits, place(self._source, node))
        return whole

    def _operation(self, node: Parsed, operator: str, parts: tuple[Expression, ...]) -> Expression:
        match node.data, operator:
            case "repeated", _:
                return regular.repeated(parts[0], int(operator == "+"), None)
            case "powered", _:
                bounds = powers(operator, self._limits, place(self._source, tokens(node, "POWER")[0]))
                return regular.repeated(parts[0], bounds[0], bounds[-1])
            case "prefixed", "~":
                return regular.Complement(parts)
            case "prefixed", "\\":
                return regular.Difference((ANY_PAIR, *parts))
            case "prefixed", "$":
                return regular.containing(parts[0])
            case "prefixed", _:
                return regular.containing_once(parts[0])
        return combined(node.data, operator, parts)

    def _leaf(self, token: Token, values: Values) -> Expression:
        lexical, surface = sides(token, values)
        if lexical == surface and lexical in self.definitions:
            return self.definitions[lexical]
        if lexical == EDGE:
            return WORD_EDGE
        if lexical == surface == "0":
            return regular.EMPTY
        if lexical == "#":
            # An unescaped # is both the word edge and a symbol of the lexicon.
            return regular.union([WORD_EDGE, self.pairs(token, values, needed=False)])
        leaf = self.pairs(token, values)
        if lexical == "?" != surface and self.diacritics:
            return regular.Difference((leaf, Pairs("Diacritics", frozenset(self.diacritics))))
        return leaf

    def pairs(self, token: Token, values: Values, needed: bool = True) -> Pairs:
        written = sides(token, values)
        if written == ("?", "?"):
            return ANY_PAIR
        if symbol(written[0]) in self.diacritics:
            return Pairs.only(Pair(symbol(written[0]), NULL))
        names = [
            "=" if side == "?" else side if side in self.sets else symbol_text(symbol(side))
            for side in written
        ]
        lexical, surface = (
            None if side == "?" else frozenset(map(symbol, self.sets.get(side, [side]))) for side in written
        )
        leaf = Pairs(
            names[0] if names[0] == names[1] and written[0] not in self.sets else "/".join(names),
            lexical,
            surface,
        )
        if "?" not in written and self.sets.keys().isdisjoint(written):
            self.named.setdefault(Pair(*map(symbol, written)), token)
        elif needed:
            self.classes.setdefault(leaf, token)
        return leaf
