"""Descriptions of feature structures, as templates, rules, lexicons and tests all write them."""

import json
from collections.abc import Iterable, Mapping
from itertools import product
from math import prod
from typing import Self

from morphbear.errors import GrammarError, LimitError, suggestion
from morphbear.features import EMPTY, NOT, Dag, Default, Equation, Path, constrain, either, expansions
from morphbear.features.negation import DEFAULT
from morphbear.features.overwriting import erase
from morphbear.notations.parsing import Parsed, Token, place, tokens, trees
from morphbear.notations.patr.text import SYNTAX, separated
from morphbear.support.source import Loader, Source

Cases = list[list[Equation]]
"""Alternatives, each a list of equations that hold together."""

TAGS = "\ntags"
"""A scratch feature, under which each `$1` names its shared value until the equations are solved."""
_PATTERN = "\npattern"
FIRST, REST, END_OF_LIST = "first", "rest", "end"
_TEXTS = (("tag",), ("gloss",))
"""A gloss such as ~PL marks reduplication, so at these paths a tilde is part of the atom."""


class Marked(tuple[Path, Dag]):
    """An equation that says something more to a reader that knows of it. To any other it is as it looks."""

    name: str

    def __new__(cls, path: Path, value: Dag = EMPTY, name: str = "") -> Self:
        marked = super().__new__(cls, (path, value))
        marked.name = name
        return marked


class Inherited(Marked):
    """It comes from the template with this `name`."""


class Erasure(Marked):
    """What has been said at its path so far is taken back."""


class RuleUse(Marked):
    """The lexical rule with this `name` is to apply to the entry."""


class Templates:
    """The named descriptions of a grammar. Each is worked out when first used, in any order."""

    def __init__(self, loader: Loader) -> None:
        self.limits = loader.limits
        self.used = loader.used
        self.written: dict[str, tuple[Describer, Parsed]] = {}
        self._done: dict[str, list[Dag]] = {}
        self._packed: dict[str, list[Dag]] = {}
        self._under_way: list[str] = []
        self.lexical_rules: set[str] = set()
        self.ancestors: dict[str, set[str]] = {}
        """The templates that each one names, directly or through others."""
        self._effects: dict[str, Cases] = {}
        """For a template that overwrites or names a lexical rule, its alternatives with those marks."""

    def __contains__(self, name: str) -> bool:
        return name in self.written

    def __getitem__(self, name: str) -> list[Dag]:
        if name not in self._done:
            describer, node = self.written[name]
            if name in self._under_way:
                circle = " -> ".join([*self._under_way[self._under_way.index(name) :], name])
                raise describer.error(node, f"these templates are defined by each other: {circle}")
            if len(self._under_way) > self.limits.nesting:
                raise describer.error(node, self.limits.passed("nesting", "templates are nested too deeply"))
            self._under_way.append(name)
            try:
                self._work_out(name, describer, trees(node)[0])
            finally:
                self._under_way.pop()
            if not self._done[name]:
                raise describer.error(node, f'the template "{name}" contradicts itself')
        return self._done[name]

    def _work_out(self, name: str, describer: "Describer", node: Parsed) -> None:
        solved = [(effects(case), describer.solve(node, [case])) for case in describer.cases(node, ())]
        self._done[name] = [dag for _, dags in solved for dag in dags]
        if any(marks for marks, _ in solved):
            self._effects[name] = [
                [*marks, Inherited((), dag, name)] for marks, dags in solved for dag in dags
            ]

    def cases(self, name: str, at: Path, packed: bool) -> Cases:
        """What it means to name a template at a path."""
        dags = self[name]
        for heir in self._under_way[-1:]:
            self.ancestors.setdefault(heir, set()).update([name], self.ancestors.get(name, ()))
        if name in self._effects:
            return [
                [type(mark)(at + mark[0], mark[1], mark.name) for mark in case if isinstance(mark, Marked)]
                for case in self._effects[name]
            ]
        if packed:
            dags = self._packed.get(name) or self._packed.setdefault(name, _packed(dags))
        return [[Inherited(at, dag, name)] for dag in dags]


def effects(case: list[Equation]) -> list[Marked]:
    """What a description does besides saying what holds."""
    return [equation for equation in case if isinstance(equation, (Erasure, RuleUse))]


def _defaults(path: Path, dag: Dag) -> dict[Path, Dag]:
    """Each default of a value that stands at a path, by one path to it."""
    paths, found = {0: path}, {}
    for number, node in enumerate(dag.nodes):
        if isinstance(node, Default):
            found[paths[number]] = Dag((node,))
        for name, value in node.items() if isinstance(node, Mapping) else ():
            if isinstance(value, int):
                paths.setdefault(value, paths[number] if name == DEFAULT else (*paths[number], name))
    return found


def _solved(case: list[Equation], forget: str | None) -> list[Dag]:
    """The equations are taken in order, since an erasure takes back only what comes before it."""
    for at in reversed(range(len(case))):
        if isinstance(case[at], Erasure):
            erased = [erase(dag, case[at][0]) for dag in _solved(case[:at], None)]
            return [done for dag in erased for done in constrain([((), dag), *case[at + 1 :]], forget)]
    return constrain(case, forget)


def _packed(dags: list[Dag]) -> list[Dag]:
    whole = either(dags)
    return dags if whole is None else [whole]


class Describer:
    """Turns the descriptions in one source into equations.

    Where they are `packed`, a disjunction is one value. Elsewhere it makes separate cases, as it does in
    PC-PATR, whose counts of parses depend on that.
    """

    def __init__(self, source: Source, templates: Templates, packed: bool) -> None:
        self.source = source
        self.packed = packed
        self._templates = templates
        self.used: list[str] = []
        """The templates that it has named."""

    def use(self, name: str) -> None:
        self.used.append(name)
        self._templates.used.add(("template", name))

    def error(self, node: Parsed | Token, cause: str) -> GrammarError:
        return GrammarError(place(self.source, node), cause)

    def within(self, text: str, line: int, column: int) -> "Describer":
        """For a description that stands inside one token of this source."""
        return Describer(self.source.fragment(text, line, column), self._templates, self.packed)

    def parse(self) -> Parsed:
        """The whole source, as one description."""
        return SYNTAX.parse(
            self.source, self._templates.limits, "description", separated(self.source.text, self.packed)
        )

    def dags(self, node: Parsed) -> list[Dag]:
        return self.solve(node, self.cases(node, ()))

    def solve(self, node: Parsed, cases: Cases, forget: str | None = TAGS) -> list[Dag]:
        try:
            return [dag for case in cases for dag in _solved(case, forget)]
        except LimitError as error:
            raise self.error(node, str(error)) from None

    def path(self, token: Token) -> Path:
        path = tuple(token[1:-1].split())
        if len(path) > self._templates.limits.nesting:
            raise self.error(token, self._templates.limits.passed("nesting", "this path is too long"))
        return path

    def together(self, node: Parsed, parts: Iterable[Cases]) -> Cases:
        """The cases in which one case of each part holds."""
        every = list(parts)
        limits = self._templates.limits
        if prod(map(len, every)) > limits.expansion:
            raise self.error(node, limits.passed("expansion", "these alternatives multiply out to too many"))
        return [[equation for case in chosen for equation in case] for chosen in product(*every)]

    def cases(self, node: Parsed | Token, at: Path) -> Cases:
        """The equations that say that the value at a path fits a description."""
        if isinstance(node, Token):
            if node.type == "PATH":
                return [[(at, self.path(node))]]
            if at and at not in _TEXTS and self._is_negative(node):
                return self._negative(node, Token("WORD", node[1:], node.line, node.column + 1), at)
            return [[(at, Dag((self.atom(node),)))]] if at else self._template(node, at)
        match node.data:
            case "description" | "constraints":
                cases = self.together(node, (self.cases(child, at) for child in node.children))
                return list(map(self._with_nearest_defaults, cases))
            case "structure" if not node.children:
                return [[(at, EMPTY)]]
            case "structure":
                parts = (
                    self._template(c, at) if isinstance(c, Token) else self.cases(c, at)
                    for c in node.children
                )
                return list(map(self._with_nearest_defaults, self.together(node, parts)))
            case "feature":
                return self.cases(node.children[1], (*at, tokens(node)[0][:-1].rstrip()))
            case "equation":
                return self.cases(node.children[1], self.path(tokens(node)[0]))
            case "overwrite":
                path = self.path(tokens(node)[0])
                return [[Erasure(path), *case] for case in self.cases(node.children[1], path)]
            case "negative":
                return self._negative(node, node.children[1], at)
            case "sequence":
                return self._list(node, at)
            case "default":
                return [[(at, Dag((Default(self.atom(tokens(node)[0])),)))]]
            case "tagged":
                shared: Cases = [[(at, (TAGS, str(node.children[0])))]]
                return self.together(node, [shared, *(self.cases(value, at) for value in node.children[1:])])
            case "alternatives":
                return [case for child in node.children for case in self.cases(child, at)]
            case "disjunction":
                return self._disjunction(node, at)
        raise self.error(node, '"<=" and "==" belong in a rule, outside any braces; here "=>" overwrites')

    def _with_nearest_defaults(self, case: list[Equation]) -> list[Equation]:
        """Of two defaults the first wins. So one that should beat an inherited one is said again in front."""
        stating = [e for e in case if isinstance(e[1], Dag) and e[1].has_default()] if self.packed else []
        if len(stating) < 2:
            return case
        inherited = [equation for equation in stating if isinstance(equation, Inherited)]
        ancestors, ranked = self._templates.ancestors, []
        for equation in stating:
            name = equation.name if isinstance(equation, Inherited) else ""
            farther = [other for other in inherited if not name or other.name in ancestors.get(name, ())]
            for path, default in _defaults(*equation).items() if farther else ():  # type: ignore[arg-type]
                rivals = (dag.get(*path[len(at) :]) for at, dag in farther if path[: len(at)] == at)
                if any(rival and rival != default and rival.has_default() for rival in rivals):
                    again = Inherited(path, default, name) if name else (path, default)
                    ranked.append(((bool(name), -len(ancestors.get(name, ()))), again))
        return [*(again for _, again in sorted(ranked, key=lambda pair: pair[0])), *case]

    def _is_negative(self, token: Token) -> bool:
        """In PC-PATR's files `~x` is an atom."""
        is_word = token.type == "WORD" and token not in self._templates
        return self.packed and is_word and token.startswith(NOT) and len(token) > 1

    def _negative(self, node: Parsed | Token, negated: Parsed | Token, at: Path) -> Cases:
        if not self.packed:
            raise self.error(node, 'PC-PATR has no negative values; test with "==", or use a .patr file')
        cases = self.cases(negated, (_PATTERN,))
        solved = self.solve(Parsed("negative", [node]), cases)
        patterns = [pattern for dag in solved for pattern in expansions(dag.get(_PATTERN) or EMPTY)]
        if any(not isinstance(value, Dag) for case in cases for _, value in case) or any(
            pattern.has_default() or pattern.has_negation() or pattern.shared_paths() for pattern in patterns
        ):
            cause = 'a negative value has only features, atoms and disjunctions: no path, "$1", "!" or "~"'
            raise self.error(node, cause)
        return [[(at, Dag.of({NOT: pattern.plain()})) for pattern in patterns]]

    def _list(self, node: Parsed, at: Path) -> Cases:
        """`(a b)` is `[first: a, rest: [first: b, rest: end]]`."""
        tails = trees(node, "tail")
        members = node.children[: len(node.children) - len(tails)]
        if len(members) > self._templates.limits.nesting:
            raise self.error(node, self._templates.limits.passed("nesting", "this list is too long"))
        if not at:
            raise self.error(node, "a list is the value of a feature, as in <subcat> = (a b)")
        parts = [self.cases(member, (*at, *[REST] * number, FIRST)) for number, member in enumerate(members)]
        end = (*at, *[REST] * len(members))
        if tails and tails[0].children:
            return self.together(node, [*parts, self.cases(tails[0].children[0], end)])
        return self.together(node, [*parts, [[(end, EMPTY if tails else Dag((END_OF_LIST,)))]]])

    def _disjunction(self, node: Parsed, at: Path) -> Cases:
        cases = [case for child in node.children for case in self.cases(child, at)]
        if not self.packed or not at or any(not isinstance(v, Dag) for case in cases for _, v in case):
            return cases
        inner = self.solve(node, [[(path[len(at) :], value) for path, value in case] for case in cases])
        return [[(at, dag)] for dag in _packed(inner)]

    def _template(self, name: Token, at: Path) -> Cases:
        if name not in self._templates:
            if self._is_negative(name):
                template = Token("WORD", name[1:], name.line, name.column + 1)
                return self._negative(name, Parsed("structure", [template]), at)
            if name in self._templates.lexical_rules and not at:
                return [[RuleUse((), name=str(name))]]
            hint = suggestion(name, self._templates.written)
            raise self.error(name, f'no template is named "{name}"{hint}')
        self.use(str(name))
        return self._templates.cases(name, at, self.packed)

    def atom(self, token: Token) -> str:
        if token.type != "QUOTED":
            return str(token)
        try:
            return str(json.loads(f'"{token[1:-1]}"', strict=False))
        except ValueError:
            raise self.error(token, r"in quotes, a backslash is written \\") from None
