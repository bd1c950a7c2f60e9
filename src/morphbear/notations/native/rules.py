"""The reader for `.rules` files: Bear's spelling rules."""

from collections.abc import Iterator
from itertools import product, zip_longest
from math import prod

from morphbear.errors import GrammarError, suggestion
from morphbear.notations.parsing import Parsed, Syntax, Token, place, tokens, trees
from morphbear.notations.readers import Reading
from morphbear.orthography.expansion import (
    Operator,
    Rule,
    count_plain,
    plain_contexts,
    primitives,
    string_parts,
    string_primitives,
)
from morphbear.orthography.pairs import NULL, WORD_EDGE, Pair, Pairs, symbol_text
from morphbear.orthography.primitives import Context, RuleLabel
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import EDGE, Expression, Optional, Star, sequence, union
from morphbear.support.source import Loader, Source

_SYNTAX = Syntax(
    "native/rules",
    {
        "WORD": "a symbol",
        "LABEL": "a rule",
        "ALLOWED": '"allowed"',
        "DISALLOWED": '"disallowed"',
        "OPERATOR": '"<=>"',
        "_BARE_ARROW": '"->"',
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

Values = dict[str, str]


def read_rules(sources: list[Source], reading: Reading) -> RuleSet:
    return RulesReader(sources[0], reading.loader, reading.boundary).read(_SYNTAX)


def bracketed(kind: str, parts: list[Expression]) -> Expression:
    match kind:
        case "union":
            return union(parts)
        case "optional":
            return Optional((union(parts),))
        case "star":
            return Star((parts[0],))
    return sequence(parts)


class RulesReader:
    """The reader of `.sl` files subclasses this, to share its sets, defaults, labels and variables."""

    def __init__(self, source: Source, loader: Loader, boundary: str) -> None:
        self._loader = loader
        self._source = source
        self._limits = loader.limits
        self.rules = RuleSet.of_defaults(boundary)
        self._sets = self.rules.sets
        self._named: dict[str, None] = {}
        self._known_pairs: dict[object, Expression] = {}

    def read(self, syntax: Syntax) -> RuleSet:
        tree = syntax.parse(self._source, self._limits)
        for node in trees(tree, "set"):
            name, *members = tokens(node)
            if name in self._sets:
                raise self.error(name, f'the set "{name}" is already defined')
            self._sets[str(name)] = self._members(members, {})
            self._loader.defined["set", str(name)] = place(self._source, name)
        for node in trees(tree, "default"):
            for pair in trees(node):
                self.rules.defaults.update(self._centres(pair, tokens(pair), {}))
        for node in trees(tree, "rule", "piece"):
            self.statement(node)
        defaults = self.rules.defaults
        self.rules.pairs += [Pair(s, defaults.get(s, s)) for s in self._named if s not in (NULL, EDGE)]
        return self.rules

    def error(self, node: Parsed | Token, cause: str) -> GrammarError:
        return GrammarError(place(self._source, node), cause)

    def symbols(self, token: Token, values: Values) -> list[str]:
        """What a token stands for: one symbol, or the members of a set."""
        text = str(token)
        if token.type == "QUOTED":
            symbols = [text[1:-1]]
        elif token in values:
            symbols = [values[token]]
        elif token in self._sets:
            symbols = self._sets[token]
            self._loader.used.add(("set", str(token)))
        elif len(text) > 1:
            hint = suggestion(text, [*self._sets, *values])
            raise self.error(token, f'no set is named "{text}"' + (hint or "; put spaces between letters"))
        else:
            symbols = [{"0": NULL, "#": EDGE}.get(text, text)]
        self._named.update(dict.fromkeys(symbols))
        return symbols

    def _members(self, members: list[Token], values: Values) -> list[str]:
        found = [symbol for token in members for symbol in self.symbols(token, values)]
        if len(found) > self._limits.expansion * 10:
            raise self.error(members[0], self._limits.passed("expansion", "this has too many members"))
        return found

    def _centres(self, node: Parsed, sides: list[Token], values: Values) -> list[Pair]:
        if len(sides) != 2 or any(side.type == "ANY" for side in sides):
            raise self.error(node, 'a pair is needed here, with both its sides, such as "y/i"')
        above, below = (self.symbols(side, values) for side in sides)
        self._check_size(node, len(above) * len(below))
        pairs = [Pair(*pair) for pair in product(above, below)]
        if any(EDGE in pair or not any(pair) for pair in pairs):
            raise self.error(node, "a rule cannot change the word edge, or change nothing to nothing")
        return pairs

    def label(self, node: Parsed) -> RuleLabel:
        name = "".join(token[:-1] for token in tokens(node, "LABEL"))
        minor, condition = tokens(node, "MINOR"), ""
        if minor and not name:
            raise self.error(node, "a rule that is minor needs a name to be switched by")
        for token in tokens(node, "WHEN"):
            features = self._source.fragment(
                token[len("when") :], token.line or 1, (token.column or 1) + len("when")
            )
            condition = features.text.strip()
            self.rules.conditions.setdefault(condition, features)
        return RuleLabel(name, place(self._source, node), bool(minor), condition)

    def statement(self, node: Parsed) -> None:
        label = self.label(node)
        head, contexts = trees(node)[:2]
        if head.data == "change":
            operator, (above, below) = Operator.ARROW, map(tokens, trees(head))
        else:
            sides = tokens(trees(head)[0])
            operator, above, below = _OPERATORS[tokens(head)[0]], sides[:1], sides[1:]
        size = 0
        for values in self.assignments(node):
            written = [self._context(context, values) for context in trees(contexts)]
            excepted = [context for part in trees(node, "exceptions") for context in trees(trees(part)[0])]
            exceptions = tuple(self._context(context, values) for context in excepted)
            is_string = len(above) > 1 or len(below) > 1
            centres = (
                self._string(above, below, values)
                if is_string
                else self._centres(head, above + below, values)
            )
            size += len(centres) * sum(count_plain(c.left) * count_plain(c.right) for c in written)
            self._check_size(node, size)
            plain = tuple(one for context in written for one in plain_contexts(context))
            rules = [Rule(operator, centre, plain, label, exceptions) for centre in centres]
            self.rules.pairs += centres
            if is_string:
                self.rules.written += string_parts(rules[0], centres, self.rules.defaults)
                self.rules.primitives += string_primitives(rules[0], centres, self.rules.defaults)
            else:
                self.rules.written += rules
                self.rules.primitives += [p for rule in rules for p in primitives(rule, self.rules.defaults)]

    def _string(self, above: list[Token], below: list[Token], values: Values) -> list[Pair]:
        """Pair two strings symbol by symbol from the left, padding the shorter with 0."""
        for token in above + below:
            if len(self.symbols(token, values)) != 1 or self.symbols(token, values) == [EDGE]:
                raise self.error(
                    token, 'a string is made of single symbols; for a set, use a variable and "where"'
                )
        lexical, surface = (self._members(side, values) for side in (above, below))
        pairs = [Pair(*pair) for pair in zip_longest(lexical, surface, fillvalue=NULL) if any(pair)]
        if not pairs:
            raise self.error(above[0], "this rule changes nothing to nothing")
        return pairs

    def _check_size(self, node: Parsed, size: int) -> None:
        if size > self._limits.expansion:
            raise self.error(node, self._limits.passed("expansion", "this rule expands to too many others"))

    def assignments(self, rule: Parsed) -> Iterator[Values]:
        """Each way to give the `where` variables their values."""
        ranges: dict[str, list[str]] = {}
        for where in trees(rule, "where"):
            for binding in trees(where):
                variable, *members = tokens(binding)
                if binding.data == "set_binding" and members[0] not in self._sets:
                    hint = suggestion(members[0], self._sets)
                    raise self.error(members[0], f'no set is named "{members[0]}"{hint}')
                if variable in ranges or not members:
                    raise self.error(variable, f'"{variable}" needs one list of values')
                ranges[str(variable)] = self._members(members, {})
            if tokens(where, "MATCHED"):
                if len({len(values) for values in ranges.values()}) > 1:
                    raise self.error(where, "matched variables need the same number of values each")
                return (dict(zip(ranges, row, strict=True)) for row in zip(*ranges.values(), strict=True))
        self._check_size(rule, prod(map(len, ranges.values())))
        return (dict(zip(ranges, row, strict=True)) for row in product(*ranges.values()))

    def _context(self, node: Parsed, values: Values) -> Context:
        left, right = (self._expression(side, values) for side in trees(node))
        return Context(left, right)

    def _expression(self, node: Parsed, values: Values) -> Expression:
        if node.data == "pair":
            return self._pairs(node, values)
        return bracketed(node.data, [self._expression(part, values) for part in trees(node)])

    def _pairs(self, node: Parsed, values: Values) -> Expression:
        """A rule with a variable is read once for each value, so most pairs come many times."""
        written = tokens(node)
        key = tuple([(token.type, values.get(token), token) for token in written])
        if key not in self._known_pairs:
            self._known_pairs[key] = self._new_pairs(node, written, values)
        return self._known_pairs[key]

    def _new_pairs(self, node: Parsed, written: list[Token], values: Values) -> Expression:
        sides = [None if token.type == "ANY" else self.symbols(token, values) for token in written]
        text = "/".join(
            str(token)
            if symbols is None or (token in self._sets and token not in values)
            else symbol_text(symbols[0])
            for token, symbols in zip(written, sides, strict=True)
        )
        lexical, surface = sides[0], sides[1] if len(sides) > 1 else None
        if lexical == [EDGE]:
            return WORD_EDGE
        if len(sides) == 1 and lexical == [NULL]:
            return sequence(())
        if lexical and surface and len(lexical) == len(surface) == 1:
            self.rules.pairs += self._centres(node, written, values)
        return Pairs(
            text,
            None if lexical is None else frozenset(lexical),
            None if surface is None else frozenset(surface),
            defaults_only=len(sides) == 1 and lexical is not None,
            edge=EDGE in (lexical or ()),
        )
