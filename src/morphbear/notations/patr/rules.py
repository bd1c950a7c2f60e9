"""Lowering one written PATR rule.

Its daughters stay a regular expression. Alternatives among its constraints give a `Rule` each, unless they
speak of an optional daughter, in which case the chart takes them up when it knows what is present.
"""

import re
from collections.abc import Container, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from morphbear.errors import suggestion
from morphbear.features import EMPTY, Dag, Equation, Path, either
from morphbear.limits import Limits
from morphbear.notations.parsing import Parsed, Token, place, tokens, trees
from morphbear.notations.patr.descriptions import TAGS, Cases, Describer, Erasure
from morphbear.notations.patr.sentences import weight
from morphbear.support.source import Loader
from morphbear.wordgrammar.conditions import Condition
from morphbear.wordgrammar.rules import STOP, Constraint, Loop, PatrGrammar, Rule, slots_of

_INDEX = re.compile(r"_\d+$")
_VARIABLE, _STAR, _EMPTY = "X", "*", "0"
_NUMBERS = {"1": "0", "2": "1", "3": "2"}


def category_of(symbol: str) -> str | None:
    """`NP_2` is an NP, and `X` is anything."""
    name = _INDEX.sub("", symbol)
    return None if name == _VARIABLE else name


def rule_name(node: Parsed) -> str:
    return " ".join("".join(token[1:-1] for token in tokens(node, "RULE_NAME")).split())


def condition(node: Parsed | Token, describer: Describer, named: Mapping[str, Condition]) -> Condition:
    if isinstance(node, Token):
        if node not in named:
            raise describer.error(node, f'no constraint above is named "{node}"{suggestion(node, named)}')
        return named[node]
    if node.data == "structure":
        pattern = either(describer.dags(node))
        if pattern is None:
            raise describer.error(node, "this structure contradicts itself")
        return Condition(pattern)
    if node.data == "negation":
        return Condition(None, "~", (condition(node.children[0], describer, named),))
    left, operator, right = node.children
    return Condition(
        None, str(operator), (condition(left, describer, named), condition(right, describer, named))
    )


class _Expression(NamedTuple):
    """What Glushkov's construction needs to know of a part of a rule. Daughters are given by number."""

    first: list[int]
    last: list[int]
    may_be_empty: bool
    obligatory: set[str]
    """The symbols that every sequence has."""


class _Daughters:
    """The right-hand side of a rule: its symbols as they are written, and which may follow which."""

    def __init__(
        self, mother: Token, expansion: Parsed, describer: Describer, limits: Limits, built: Container[str]
    ) -> None:
        """A name that some rule has `built` is a category, even if it looks like `0`, `PP*` or `"to"`."""
        self._describer = describer
        self._built = built
        self.loops: list[Loop] = []
        self.words = [""]
        self._limits = limits
        self._arcs_left = limits.expansion * 10
        self.symbols = [str(mother)]
        self._follow: list[list[int]] = [[]]
        whole = self._read(expansion)
        self._follow[0] += whole.first
        for number in whole.last + [0] * whole.may_be_empty:
            self._follow[number].append(STOP)
        self.obligatory = whole.obligatory | {mother}

    @property
    def follow(self) -> tuple[tuple[int, ...], ...]:
        """As a `Rule` has it."""
        plain = [[number] for number in [*range(1, len(self.symbols)), STOP]]
        return () if self._follow == plain else tuple(map(tuple, self._follow))

    def _read(self, node: Parsed | Token) -> _Expression:
        if isinstance(node, Token):
            return self._symbol(node)
        parts: list[_Expression] = []
        start, previous = 0, None
        for child in node.children:
            is_group = isinstance(previous, Parsed) or (previous and previous.type == "QUOTED_WORD")
            if is_group and child == _STAR and self._is_notation(child):
                parts.append(self._repeated(child, parts.pop(), start))
            else:
                start = len(self.symbols)
                parts.append(self._read(child))
            previous = child
        if node.data == "constituents":
            return self._sequence(node, parts)
        if node.data == "optional":
            parts.append(_Expression([], [], True, set()))
        return _Expression(
            [number for part in parts for number in part.first],
            [number for part in parts for number in part.last],
            any(part.may_be_empty for part in parts),
            set.intersection(*[part.obligatory for part in parts]),
        )

    def _is_notation(self, token: Parsed | Token) -> bool:
        return self._describer.packed and token not in self._built

    def _symbol(self, token: Token) -> _Expression:
        number, symbol, word = len(self.symbols), str(token), ""
        is_notation = self._is_notation(token)
        if is_notation and token == _EMPTY:
            return _Expression([], [], True, set())
        if is_notation and token.type == "QUOTED_WORD":
            word = " ".join(self._describer.atom(Token("QUOTED", token, token.line, token.column)).split())
            symbol = f'"{word}"' + f"_{number}" * (word in self.words)
        is_repeated = is_notation and not word and token.endswith(_STAR) and token.strip(_STAR)
        self.symbols.append(symbol.rstrip(_STAR) if is_repeated else symbol)
        self.words.append(word)
        self._follow.append([])
        once = _Expression([number], [number], False, {self.symbols[-1]})
        return self._repeated(token, once, number) if is_repeated else once

    def _repeated(self, star: Parsed | Token, part: _Expression, start: int) -> _Expression:
        if self.loops and self.loops[-1].members.start >= start:
            raise self._describer.error(
                star, "this repeats a repetition; give the inner one a rule of its own"
            )
        self.loops.append(Loop(range(start, len(self.symbols)), tuple(part.first), tuple(part.last)))
        return _Expression(part.first, part.last, True, set())

    def _sequence(self, node: Parsed, parts: list[_Expression]) -> _Expression:
        first: list[int] = []
        last: list[int] = []
        may_be_empty = True
        for part in parts:
            self._arcs_left -= len(last) * len(part.first)
            if self._arcs_left < 0:
                cause = self._limits.passed("expansion", "this rule has too many optional daughters")
                raise self._describer.error(node, cause)
            for number in last:
                self._follow[number] += part.first
            first += part.first if may_be_empty else []
            last = last + part.last if part.may_be_empty else part.last
            may_be_empty &= part.may_be_empty
        return _Expression(first, last, may_be_empty, set().union(*[part.obligatory for part in parts]))


class RuleReader:
    def __init__(
        self,
        describer: Describer,
        loader: Loader,
        grammar: PatrGrammar,
        conditions: Mapping[str, Condition],
        built: Container[str],
    ) -> None:
        """`built` has the mothers of all the grammar's rules."""
        self._built = built
        self._lexical_feature = grammar.lexical_feature
        self._describer = describer
        self._loader = loader
        self._category_feature = grammar.category_feature
        self._conditions = conditions

    def numbered(self, node: Parsed) -> list[Rule]:
        for token in node.every("PATH"):
            if self._head(token) not in _NUMBERS:
                cause = 'in a numbered rule a path starts with 1, 2 or 3; any other rule starts with "Rule"'
                raise self._describer.error(token, cause)
        origin, feature = place(self._describer.source, node), self._category_feature
        blank = Rule("", origin, EMPTY, (), numbered=True, symbols=(*_NUMBERS,), category_feature=feature)
        slots: list[Equation] = [((slot,), EMPTY) for slot in _NUMBERS.values()]
        rules = [
            replace(rule, name="{} -> {} {}".format(*(self._constituent(rule.dag, slot) for slot in "012")))
            for rule in self._lower(node, blank, trees(node), slots)
        ]
        if not rules:
            raise self._describer.error(
                node, "these equations contradict each other; is a full stop missing?"
            )
        return rules

    def named(self, node: Parsed, fallback_level: int) -> list[Rule]:
        mother = tokens(node, "SYMBOL")[0]
        expansion, *constraints = trees(node)
        describer = self._describer
        daughters = _Daughters(mother, expansion, describer, self._loader.limits, self._built)
        symbols, words = tuple(daughters.symbols), tuple(daughters.words)
        named = (None if word else category_of(symbol) for symbol, word in zip(symbols, words, strict=True))
        categories = tuple((category,) if category else () for category in named)
        weights = [weight(token, place(describer.source, token)) for token in tokens(node, "WEIGHT")]
        blank = Rule(
            rule_name(node) or f"{mother} -> {_written(expansion)}".strip(),
            place(describer.source, node),
            EMPTY,
            categories,
            symbols=symbols,
            fallback_level=fallback_level,
            weight=sum(weights, 0.0),
            follow=daughters.follow,
            loops=tuple(daughters.loops),
            words=words if any(words) else (),
            is_named=bool(rule_name(node)),
            category_feature=self._category_feature,
        )
        paths = [path for constraint in constraints for path in constraint.every("PATH")]
        self._check_heads(paths, set(symbols))
        self._check_repeats(blank, paths)
        obligatory = [number for number, symbol in enumerate(symbols) if symbol in daughters.obligatory]
        slots = [blank.category_equation(number, blank.slot(number)) for number in obligatory]
        rules = [rule for rule in self._lower(node, blank, constraints, slots) if _can_apply(rule)]
        if not rules:
            self._complain(node, "the equations of this rule contradict each other, so it can never apply")
        return rules

    def _complain(self, node: Parsed | Token, cause: str) -> None:
        """PC-PATR runs a grammar with such a fault, so in one of its files that is only a warning."""
        if self._describer.packed:
            raise self._describer.error(node, cause)
        self._loader.warn(place(self._describer.source, node), cause)

    def _head(self, path: Token) -> str:
        return "".join(self._describer.path(path)[:1])

    def _check_heads(self, paths: list[Token], symbols: set[str]) -> None:
        for path in paths:
            if (head := self._head(path)) not in symbols:
                hint = "; is a full stop missing above?" if head in _NUMBERS else suggestion(head, symbols)
                self._complain(path, f'this rule has no "{head}", so the equation says nothing{hint}')

    def _check_repeats(self, rule: Rule, paths: list[Token]) -> None:
        symbols = rule.symbols
        repeated = {
            symbol
            for number, symbol in enumerate(symbols if paths and len(set(symbols)) < len(symbols) else ())
            if any(symbols[later] == symbol for later in rule.later(number))
        }
        repeated.update(
            symbols[number]
            for loop in rule.loops
            for number in loop.members
            if symbols.count(symbols[number]) > 1
        )
        for path in paths:
            if (head := self._head(path)) in repeated:
                self._complain(
                    path, f'this rule has two of "{head}"; tell them apart as {head}_1 and {head}_2'
                )

    def _lower(
        self, node: Parsed, blank: Rule, written: list[Parsed], slots: list[Equation]
    ) -> Iterator[Rule]:
        """Fill in a rule from its written constraints. `slots` makes room for what is always present."""
        describer = self._describer
        slot_of = {symbol: str(number) for number, symbol in reversed(list(enumerate(blank.symbols)))}
        slot_of[TAGS] = TAGS
        obligatory = {TAGS, *(path[0] for path, _ in slots)}

        def renamed(path: Path) -> Path:
            return (slot_of[path[0]], *path[1:]) if path and path[0] in slot_of else ()

        def kept(equations: list[Equation]) -> tuple[Equation, ...]:
            stated = (equation for equation in equations if not isinstance(equation, Erasure))
            moved = ((renamed(path), v if isinstance(v, Dag) else renamed(v)) for path, v in stated)
            return tuple((path, value) for path, value in moved if path and value != ())

        unions: list[Equation] = []
        conditions: list[tuple[Path, Condition]] = []
        always: list[Cases] = []
        optional: list[Constraint] = []

        def add(cases: tuple[tuple[Equation, ...], ...]) -> None:
            named = frozenset(slot for case in cases for equation in case for slot in slots_of(equation))
            if named <= obligatory:
                always.append([list(case) for case in cases])
            else:
                optional.append(Constraint(cases, named))

        for number, word in enumerate(blank.words):
            if word:
                add(((((str(number), self._lexical_feature), Dag((word,))),),))
        for constraint in written:
            paths_named = constraint.every("PATH") if len(blank.loops) > 1 else ()
            heads = {slot_of.get(self._head(path)) for path in paths_named}
            if sum(not heads.isdisjoint(map(str, loop.members)) for loop in blank.loops) > 1:
                cause = "this joins two parts that are each repeated; share the value with the mother instead"
                raise describer.error(constraint, cause)
            if constraint.data in ("union", "test"):
                path, value = describer.path(tokens(constraint)[0]), constraint.children[1]
                if constraint.data == "union":
                    unions += kept([equation for case in describer.cases(value, path) for equation in case])
                elif renamed(path):
                    conditions.append((renamed(path), condition(value, describer, self._conditions)))
                continue
            cases = tuple(dict.fromkeys(map(kept, describer.cases(constraint, ()))))
            for part in [((equation,),) for equation in cases[0]] if len(cases) == 1 else [cases]:
                add(part)

        lines = []
        for line in (part for whole in written for part in whole.parts() if isinstance(part, Parsed)):
            if line.data in ("equation", "union", "test"):
                paths = tuple([renamed(describer.path(path)) for path in tokens(line, "PATH")])
                if paths and all(paths):
                    lines.append((place(describer.source, line), paths))
        blank = replace(
            blank,
            unions=tuple(unions),
            conditions=tuple(conditions),
            lines=tuple(lines),
            constraints=tuple(optional),
        )
        combined = dict.fromkeys(map(tuple, describer.together(node, always)))
        forget = None if any(TAGS in constraint.slots for constraint in optional) else TAGS
        slots = slots if forget else [*slots, ((TAGS,), EMPTY)]
        for dag in describer.solve(node, [[*slots, *case] for case in combined], forget):
            rule = replace(blank, dag=dag)
            categories = tuple(self._categories(rule, number) for number in range(len(rule.symbols)))
            builds_gap = not describer.packed and not categories[0]
            is_changed = builds_gap or categories != rule.categories
            yield replace(rule, categories=categories, builds_gap=builds_gap) if is_changed else rule

    def _categories(self, rule: Rule, number: int) -> tuple[str, ...]:
        """Those that a symbol names. Of an `X`, those that the equations leave it."""
        if rule.categories and rule.categories[number]:
            return rule.categories[number]
        options = [dag.options(rule.slot(number), self._category_feature) for dag in rule.dags_with(number)]
        return tuple(dict.fromkeys(name for names in options for name in names)) if all(options) else ()

    def _constituent(self, dag: Dag, number: str) -> str:
        return dag.atom(number, "lex") or dag.atom(number, self._category_feature) or "X"


def _can_apply(rule: Rule) -> bool:
    """Is there a sequence of daughters of which none contradicts the rule?"""
    waiting, seen = [0], set()
    while waiting:
        number = waiting.pop()
        if number not in seen and rule.dags_with(number):
            if STOP in rule.successors(number):
                return True
            waiting += rule.successors(number)
        seen.add(number)
    return False


def _written(node: Parsed | Token) -> str:
    """Some daughters as the writer put them, with single spaces."""
    if isinstance(node, Token):
        return str(node)
    if node.data == "expansion":
        return " / ".join(map(_written, node.children))
    if node.data == "optional":
        return f"({_written(node.children[0])})"
    is_braced = [isinstance(child, Parsed) and child.data == "expansion" for child in node.children]
    parts = zip(map(_written, node.children), is_braced, strict=True)
    return " ".join(f"{{{text}}}" if braced else text for text, braced in parts).replace(" *", "*")
