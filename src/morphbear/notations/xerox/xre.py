"""The regular expressions of a lexc file, lowered to continuation classes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from morphbear.errors import GrammarError, LimitError
from morphbear.limits import Budget
from morphbear.notations.xerox.calculus.expressions import Scope, read_expression
from morphbear.notations.xerox.calculus.tokens import FOMA, HFST
from morphbear.relations.expressions import EDGE, OTHER
from morphbear.relations.paths import arcs_of
from morphbear.relations.rational import MARK
from morphbear.relations.regex import Regex
from morphbear.relations.transducer import UNKNOWN
from morphbear.relations.word_lists import WordList
from morphbear.support.source import Loader, Source

_PLAIN = re.compile(r'%.|"[^"\n]*"|\{[^}\n]*\}|![^\n]*')
_ONLY_FOMA = re.compile(r"(?<!\^)[<>]|\./\.|///|_eq\(")
"""Matches syntax that HFST's lexc lacks, which shows that an expression is in foma's dialect."""

UNNAMED = OTHER
"""Any symbol that the expression does not name."""


class Step(NamedTuple):
    upper: Sequence[str]
    lower: Sequence[str]
    weight: float = 0.0


class XreReader:
    def __init__(self, loader: Loader, scope: Scope | None) -> None:
        """With the `scope` of a script that reads the file, the two share their definitions, as in foma."""
        self._in_script = scope is not None
        self._scope = replace(scope) if scope else Scope(loader)

    def define(self, name: str, source: Source) -> None:
        self._scope.regexes[name] = self._read(source)

    def network(self, source: Source) -> tuple[list[tuple[int, Step, int | None]], set[str]]:
        """The arcs of an expression's automaton, and the symbols that it names.

        States are numbered from 0, and an arc whose target is None leaves the expression.
        """
        regex, limits = self._read(source), self._scope.loader.limits
        named = {symbol for symbol in regex.symbols if "\n" not in symbol}
        if isinstance(regex, WordList):
            return [(0, Step(*pair), None) for pair in regex.pairs], named
        try:
            if regex.has_weights:
                from morphbear.orthography.weights import marked

                regex = marked(regex)
            arcs = arcs_of(regex, Budget(replace(limits, work=limits.expansion * 100)))
        except (LimitError, RecursionError):
            raise GrammarError(
                source.at(1), limits.passed("expansion", "this expression is too large")
            ) from None
        return [(start, _step(*pair), end) for start, pair, end in arcs], named

    def _read(self, source: Source) -> Regex:
        is_foma = self._in_script or _ONLY_FOMA.search(_PLAIN.sub("", source.text))
        return read_expression(source, self._scope, FOMA if is_foma else HFST)


def _step(upper: str, lower: str) -> Step:
    if lower.startswith(MARK):
        return Step("", "", float(lower.removeprefix(MARK)))
    if upper == UNKNOWN or (upper == OTHER and lower != OTHER):
        upper = "?"
    names = {UNKNOWN: UNNAMED, EDGE: ".#."}
    sides = ([names.get(symbol, symbol)] if symbol else "" for symbol in (upper, lower))
    return Step(next(sides), next(sides))
