"""The reader for `.rules` files: Bear's spelling rules."""

from collections.abc import Iterator
from itertools import product
from math import prod
from unicodedata import normalize

from lark import Token

from morphbear.errors import GrammarError, suggestion
from morphbear.notations.parsing import Parsed, Syntax, place, tokens, trees
from morphbear.orthography.expansion import Operator, Rule, count_plain, plain_contexts, primitives
from morphbear.orthography.pairs import EDGE, NULL, WORD_EDGE, Pair, Pairs, symbol_text
from morphbear.orthography.primitives import Context, RuleLabel
from morphbear.orthography.ruleset import RuleSet
from morphbear.regular.expressions import Expression, Optional, Star, sequence, union
from morphbear.source import Loader, Source

_SYNTAX = Syntax(
    "rules",
    {
        "WORD": "a symbol",
        "LABEL": "a rule",
        "ALLOWED": '"allowed"',
        "DISALLOWED": '"disallowed"',
        "OPERATOR": '"<=>"',
        "_ARROW": '"->"',
        "_IN_CONTEXT": '"in context"',
        "_IN": '"in"',
        "_WHERE": '"where"',
        "_NL": "the end of the rule",
    },
)
_OPERATORS = {
    spelling: operator
    for operator, spellings in {
        Operator.ALLOWED: "allowed => ⇒ ⟹",
        Operator.DISALLOWED: "disallowed /<= /⇐",
        Operator.ALWAYS: "<= ⇐ ⟸",
        Operator.ALWAYS_AND_ONLY: "<=> ⇔ ⟺",
    }.items()
    for spelling in spellings.split()
}

_Values = dict[str, str]


def read_rules(source: Source, loader: Loader) -> RuleSet:
    return _Reader(source, loader).read()


class _Reader:
    def __init__(self, source: Source, loader: Loader) -> None:
        self._source = source
        self._limits = loader.limits
        self._rules = RuleSet.of_defaults()
        self._sets: dict[str, list[str]] = {}
        self._named: dict[str, None] = {}

    def read(self) -> RuleSet:
        tree = _SYNTAX.parse(self._source, self._limits)
        for node in trees(tree, "set"):
            name, *members = tokens(node)
            if name in self._sets:
                raise self._error(name, f'the set "{name}" is already defined')
            self._sets[str(name)] = self._members(members, {})
        for node in trees(tree, "default"):
            for pair in trees(node):
                self._rules.defaults.update(self._centres(pair, tokens(pair), {}))
        for node in trees(tree, "rule"):
            self._rule(node)
        defaults = self._rules.defaults
        self._rules.pairs += [Pair(s, defaults.get(s, s)) for s in self._named if s not in (NULL, EDGE)]
        return self._rules

    def _error(self, node: Parsed | Token, cause: str) -> GrammarError:
        return GrammarError(place(self._source, node), cause)

    def _symbols(self, token: Token, values: _Values) -> list[str]:
        """What a token stands for: one symbol, or the members of a set."""
        text = normalize("NFC", token)
        if token.type == "QUOTED":
            symbols = [text[1:-1]]
        elif token in values:
            symbols = [values[token]]
        elif token in self._sets:
            symbols = self._sets[token]
        elif len(text) > 1:
            hint = suggestion(text, [*self._sets, *values])
            raise self._error(token, f'no set is named "{text}"' + (hint or "; put spaces between letters"))
        else:
            symbols = [{"0": NULL, "#": EDGE}.get(text, text)]
        self._named.update(dict.fromkeys(symbols))
        return symbols

    def _members(self, members: list[Token], values: _Values) -> list[str]:
        return [symbol for token in members for symbol in self._symbols(token, values)]

    def _centres(self, node: Parsed, sides: list[Token], values: _Values) -> list[Pair]:
        if len(sides) != 2 or any(side.type == "ANY" for side in sides):
            raise self._error(node, 'a pair is needed here, with both its sides, such as "y/i"')
        pairs = [Pair(*pair) for pair in product(*(self._symbols(side, values) for side in sides))]
        if any(EDGE in pair or not any(pair) for pair in pairs):
            raise self._error(node, "a rule cannot change the word edge, or change nothing to nothing")
        return pairs

    def _rule(self, node: Parsed) -> None:
        name = "".join(token[:-1] for token in tokens(node, "LABEL"))
        label = RuleLabel(name, place(self._source, node), minor=bool(tokens(node, "MINOR")))
        if label.minor and not name:
            raise self._error(node, 'a minor rule needs a name for "+name" to switch it on by')
        head, contexts = trees(node)[:2]
        if head.data == "change":
            operator, sides = Operator.ARROW, tokens(head)
        else:
            operator, sides = _OPERATORS[tokens(head)[0]], tokens(trees(head)[0])
        size = 0
        for values in self._assignments(node):
            written = [self._context(context, values) for context in trees(contexts)]
            excepted = [context for part in trees(node, "exceptions") for context in trees(trees(part)[0])]
            exceptions = tuple(self._context(context, values) for context in excepted)
            centres = self._centres(head, sides, values)
            size += len(centres) * sum(count_plain(c.left) * count_plain(c.right) for c in written)
            self._check_size(node, size)
            plain = tuple(one for context in written for one in plain_contexts(context))
            for centre in centres:
                self._rules.pairs.append(centre)
                rule = Rule(operator, centre, plain, label, exceptions)
                self._rules.primitives += primitives(rule, self._rules.defaults)

    def _check_size(self, node: Parsed, size: int) -> None:
        if size > self._limits.expansion:
            raise self._error(node, self._limits.passed("expansion", "this rule expands to too many others"))

    def _assignments(self, rule: Parsed) -> Iterator[_Values]:
        """Each way to give the `where` variables their values."""
        ranges: dict[str, list[str]] = {}
        for where in trees(rule, "where"):
            for binding in trees(where):
                variable, *members = tokens(binding)
                if binding.data == "set_binding" and members[0] not in self._sets:
                    hint = suggestion(members[0], self._sets)
                    raise self._error(members[0], f'no set is named "{members[0]}"{hint}')
                if variable in ranges or not members:
                    raise self._error(variable, f'"{variable}" needs one list of values')
                ranges[str(variable)] = self._members(members, {})
            if tokens(where, "MATCHED"):
                if len({len(values) for values in ranges.values()}) > 1:
                    raise self._error(where, "matched variables need the same number of values each")
                return (dict(zip(ranges, row, strict=True)) for row in zip(*ranges.values(), strict=True))
        self._check_size(rule, prod(map(len, ranges.values())))
        return (dict(zip(ranges, row, strict=True)) for row in product(*ranges.values()))

    def _context(self, node: Parsed, values: _Values) -> Context:
        left, right = (self._expression(side, values) for side in trees(node))
        return Context(left, right)

    def _expression(self, node: Parsed, values: _Values) -> Expression:
        if node.data == "pair":
            return self._pairs(node, values)
        parts = [self._expression(part, values) for part in trees(node)]
        match node.data:
            case "union":
                return union(parts)
            case "optional":
                return Optional((union(parts),))
            case "star":
                return Star((parts[0],))
        return sequence(parts)

    def _pairs(self, node: Parsed, values: _Values) -> Expression:
        written = tokens(node)
        sides = [None if token.type == "ANY" else self._symbols(token, values) for token in written]
        text = "/".join(
            str(token) if symbols is None or (token in self._sets and token not in values) else symbol_text(symbols[0])
            for token, symbols in zip(written, sides, strict=True)
        )
        lexical, surface = sides[0], sides[1] if len(sides) > 1 else None
        if lexical == [EDGE]:
            return WORD_EDGE
        if len(sides) == 1 and lexical == [NULL]:
            return sequence(())
        if lexical and surface and len(lexical) == len(surface) == 1:
            self._rules.pairs += self._centres(node, written, values)
        return Pairs(
            text,
            None if lexical is None else frozenset(lexical),
            None if surface is None else frozenset(surface),
            defaults_only=len(sides) == 1 and lexical is not None,
            edge=EDGE in (lexical or ()),
        )
