"""The reader for `.twol` and `.twolc` files: Koskenniemi's two-level rules, as `hfst-twolc` reads them."""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

from morphbear.errors import GrammarError, suggestion
from morphbear.limits import check_size
from morphbear.notations.parsing import Parsed, Syntax, Token, place, tokens, trees
from morphbear.notations.readers import Reading
from morphbear.notations.xerox.invisible import warn_of_invisible
from morphbear.notations.xerox.twolc_adjustments import (
    ignoring_diacritics,
    refusing_edges,
    unpooled,
    without_edges,
)
from morphbear.notations.xerox.twolc_expressions import Expressions, Values, sides, symbol
from morphbear.orthography.expansion import Operator, Rule, long_primitives, primitives
from morphbear.orthography.pairs import EDGE_PAIR, NULL, OTHER_PAIR, Alphabet, Pair, Pairs
from morphbear.orthography.primitives import Context, RuleLabel
from morphbear.orthography.ruleset import RuleSet
from morphbear.relations.expressions import Expression
from morphbear.support.source import Loader, Source

_SYNTAX = Syntax(
    "xerox/twolc",
    {
        "PAIR": "a symbol or pair",
        "NAME": 'a name and "="',
        "RULE_NAME": "a rule's name in quotes",
        "OPERATOR": 'an operator such as "<=>"',
        "_RULES": '"Rules"',
        "_IN": '"in"',
    },
    hints={
        "_": 'a ";" may be missing before this context',
        '"': "this quotation is not closed on its line",
    },
)


class _Instance(NamedTuple):
    """A rule with its variables filled in.

    Its centre is a list of classes of pairs, or one longer expression.
    """

    label: RuleLabel
    operator: Operator
    centre: list[Pairs] | Expression
    contexts: tuple[Context, ...]
    exceptions: tuple[Context, ...]


def read_twolc(sources: list[Source], reading: Reading) -> RuleSet:
    return _Reader(sources[0], reading.loader).read(pools=reading.setting("resolve_right") is not False)


class _Reader:
    def __init__(self, source: Source, loader: Loader) -> None:
        self._source = source
        self._loader = loader
        self._expressions = Expressions(source, loader.limits)
        self._declared: dict[Pair, None] = {}

    def _error(self, node: Parsed | Token, cause: str) -> GrammarError:
        return GrammarError(place(self._source, node), cause)

    def read(self, pools: bool) -> RuleSet:
        """With `pools`, the `=>` rules for one pair share their contexts,
        as they do unless HFST is given `-D`.
        """
        warn_of_invisible(self._source, self._loader, str.isspace)
        tree = _SYNTAX.parse(self._source, self._loader.limits)
        self._declarations(tree)
        written = [rule for node in trees(tree, "rule") for rule in self._instances(node)]
        diacritics = self._expressions.diacritics
        pairs = [
            pair for pair in (*self._declared, *self._expressions.named) if pair.lexical not in diacritics
        ]
        pairs += [Pair(diacritic, NULL) for diacritic in sorted(diacritics)]
        rules = RuleSet(pairs=pairs, inserts_outside=True)
        for pair in reversed(self._declared):
            if Pair(pair.lexical, pair.lexical) not in self._declared and pair.lexical:
                rules.defaults[pair.lexical] = pair.surface
        alphabet = rules.alphabet()
        self._check(alphabet)
        simple = [one for rule in written for one in self._by_pair(rule, alphabet)]
        apart = [] if pools else unpooled(simple)
        if self._loader.resolve:
            from morphbear.orthography.conflicts import resolved

            simple = resolved(simple, alphabet)
        rules.written = simple
        rules.primitives = [primitive for rule in simple for primitive in primitives(rule, {})] + apart
        for rule in written:
            if isinstance(rule.centre, Expression):
                rules.primitives += long_primitives(
                    rule.operator, rule.centre, rule.contexts, rule.exceptions, rule.label
                )
        rules.primitives.sort(key=lambda primitive: primitive.rule.origin.line)
        if diacritics:
            rules.primitives = ignoring_diacritics(diacritics, rules.primitives)
        if label := refusing_edges(simple, alphabet):
            cause = (
                "this demands an insertion at the word's edge even after one is made, so, as in HFST, no "
                'rule sees an edge; put the inserted pair after "\\" on the other side, as in \\0:b _ .#.'
            )
            self._loader.warn(label.origin, cause)
            rules.primitives, rules.inserts_outside = without_edges(rules.primitives), False
        return rules

    def _declarations(self, tree: Parsed) -> None:
        expressions = self._expressions
        for token in (token for section in trees(tree, "alphabet") for token in tokens(section)):
            if "?" in sides(token, {}):
                raise self._error(token, 'a pair in the Alphabet needs both its sides; "%" escapes a sign')
            if any(pair := Pair(*map(symbol, sides(token, {})))):
                self._declared[pair] = None
        for section in trees(tree, "diacritics"):
            expressions.diacritics.update(map(symbol, tokens(section)))
        known = self._declared_symbols()
        for node in (node for section in trees(tree, "sets") for node in trees(section)):
            name, *members = tokens(node)
            for member in members:
                if len(set(sides(member, {}))) > 1:
                    raise self._error(member, "a set holds symbols; put pairs in a definition")
                self._check_name(member, str(member), known)
            expressions.sets[str(name)] = expressions.members(members)
            self._loader.defined["set", str(name)] = place(self._source, name)
        for node in (node for section in trees(tree, "definitions") for node in trees(section)):
            defined, origin = str(node.children[0]), place(self._source, node)
            expressions.definitions[defined] = expressions.lower(node.children[1], {})
            check_size(expressions.definitions[defined], self._loader.limits, origin)
            self._loader.defined["definition", defined] = origin
        for token in tree.every("PAIR"):
            self._loader.used.update(product(("set", "definition"), sides(token, {})))

    def _declared_symbols(self) -> set[str]:
        return {side for pair in self._declared for side in pair}

    def _check_name(self, token: Token, name: str, known: set[str]) -> bool:
        """Warn of a long symbol that is in no declared pair and looks like the name of a set."""
        expressions = self._expressions
        if len(name) < 2 or not name.isalnum() or name in known or name in expressions.sets:
            return False
        hint = suggestion(name, [*expressions.sets, *expressions.definitions])
        cause = f'"{name}" is no set, definition or declared symbol, so it is read as one new symbol{hint}'
        self._loader.warn(place(self._source, token), cause)
        return True

    def _check(self, alphabet: Alphabet) -> None:
        known = self._declared_symbols()
        undeclared: dict[tuple[int | None, int | None], tuple[Token, list[str]]] = {}
        for pair, token in self._expressions.named.items():
            if pair not in self._declared and not any(
                self._check_name(token, side, known) for side in set(pair)
            ):
                shown = ":".join(side or "0" for side in pair)
                undeclared.setdefault((token.line, token.column), (token, []))[1].append(shown)
        for token, shown_pairs in undeclared.values():
            cause = f"the Alphabet lacks {' '.join(shown_pairs)}, which this makes feasible"
            self._loader.warn(place(self._source, token), cause)
        for leaf, token in self._expressions.classes.items():
            if not alphabet.members(leaf):
                names = [*self._expressions.sets, *self._expressions.definitions]
                hints = (
                    suggestion(side, names)
                    for side in sides(token, {})
                    if len(side) > 1 and side not in names
                )
                self._loader.warn(
                    place(self._source, token), f'no feasible pair fits "{token}"{"".join(hints)}'
                )

    def _instances(self, node: Parsed) -> Iterator[_Instance]:
        name, sign = tokens(node)
        label = RuleLabel(name[1:-1], place(self._source, name))
        operator = Operator(sign.replace("==", "="))
        head, contexts = trees(node)[:2]
        lower = self._expressions.lower_in_rule

        def read(parts: list[Parsed], values: Values) -> tuple[Context, ...]:
            return tuple(
                Context(*(lower(side, values) for side in c.children)) for p in parts for c in trees(p)
            )

        for values in self._assignments(node):
            centre = (
                lower(head.children[0], values) if head.data == "long_centre" else self._centre(head, values)
            )
            yield _Instance(
                label, operator, centre, read([contexts], values), read(trees(node, "exceptions"), values)
            )

    def _centre(self, head: Parsed, values: Values) -> list[Pairs]:
        classes = []
        for token in tokens(head):
            pairs = self._expressions.pairs(token, values)
            if sides(token, values)[0] == "#":
                self._loader.warn(
                    place(self._source, token), 'a rule about a bare "#" does nothing; write "%#"'
                )
            else:
                classes.append(pairs)
        return classes

    def _assignments(self, rule: Parsed) -> list[Values]:
        """Each way to give the `where` variables of a rule their values."""
        blocks = [self._block(block) for where in trees(rule, "where") for block in trees(where)]
        limits = self._loader.limits
        rows = list(islice(product(*blocks), limits.expansion + 1))
        if len(rows) > limits.expansion:
            raise self._error(rule, limits.passed("expansion", "this rule expands to too many others"))
        return [{name: value for part in row for name, value in part.items()} for row in rows]

    def _block(self, block: Parsed) -> list[Values]:
        ranges = {str(tokens(b)[0]): self._expressions.members(tokens(b)[1:]) for b in trees(block)}
        mode = "".join(tokens(block))
        lengths = [len(values) for values in ranges.values()]
        if mode == "matched" and len(set(lengths)) > 1:
            raise self._error(block, f"matched variables need as many values each, and these have {lengths}")
        places = (
            [(at,) * len(ranges) for at in range(lengths[0])]
            if mode == "matched"
            else product(*map(range, lengths))
        )
        rows = list(islice(places, self._loader.limits.expansion + 1))
        if mode == "mixed" and len(rows) <= self._loader.limits.expansion:
            rows = [row for row in rows if len(set(row)) == len(row)]
        return [
            {name: values[at] for (name, values), at in zip(ranges.items(), row, strict=True)} for row in rows
        ]

    def _by_pair(self, rule: _Instance, alphabet: Alphabet) -> Iterator[Rule]:
        """Split a rule into one rule for each feasible pair of its centre."""
        for leaf in rule.centre if isinstance(rule.centre, list) else ():
            for number in sorted(alphabet.members(leaf)):
                if (pair := alphabet.pairs[number]) not in (EDGE_PAIR, OTHER_PAIR):
                    yield Rule(rule.operator, pair, rule.contexts, rule.label, rule.exceptions)
