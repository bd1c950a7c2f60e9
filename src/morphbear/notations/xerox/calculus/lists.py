"""The text files that stand for an expression: lists of words, and arcs in AT&T's format."""

import re
from collections.abc import Hashable
from typing import Any

from morphbear.errors import GrammarError
from morphbear.lexicon.entries import GREATEST_WEIGHT, TOO_HEAVY
from morphbear.relations.languages import SymbolSet
from morphbear.relations.rational import EMPTY, CrossProduct
from morphbear.relations.regex import Regex
from morphbear.relations.word_lists import ContinuationClass, ContinuationClasses, ListedPair, WordList
from morphbear.support.source import Source

_EMPTY = ("@0@", "@_EPSILON_SYMBOL_@")
_ANY = ("@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@")
_ATT_LINE = r"(?:\d+(?:\t\d+\t[^\t]+\t[^\t]+)?(?:\t(-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)?)?)?"
_BLANKS = {"@_SPACE_@": " ", "@_TAB_@": "\t"}


def word_list(source: Source, spaced: bool) -> Regex:
    """A word a line. If `spaced`, spaces part its symbols, and two lines together are its two sides."""
    if not spaced:
        return WordList([(line, line) for line in source.lines if line])
    pairs, lines = [], []
    for line in [*source.lines, ""]:
        if line.strip(" "):
            lines.append([{"0": "", "%0": "0"}.get(symbol, symbol) for symbol in line.split(" ") if symbol])
        if lines and (len(lines) == 2 or not line.strip(" ")):
            pairs.append((tuple(filter(None, lines[0])), tuple(filter(None, lines[-1]))))
            lines = []
    return WordList(pairs)


def att_arcs(source: Source) -> Regex:
    arcs, weights = [], []
    for number, line in enumerate(source.lines, 1):
        if not (match := re.fullmatch(_ATT_LINE, line)):
            raise GrammarError(
                source.at(number), 'a line is "from, to, upper, lower" or a final state, with tabs'
            )
        if abs(weight := float(match[1] or 0)) > GREATEST_WEIGHT:
            raise GrammarError(source.at(number), TOO_HEAVY)
        if line:
            arcs.append([_BLANKS.get(field, field) for field in line.split("\t")])
            weights.append(weight)
    symbols = {symbol for arc in arcs for symbol in arc[2:4]}.difference(_EMPTY, _ANY)
    unnamed = SymbolSet(symbols, but=True)
    items: dict[Hashable, list[ListedPair]] = {}
    regexes: dict[Hashable, list[tuple[Regex, Hashable]]] = {}
    for (start, *rest), weight in zip(arcs, weights, strict=True):
        if len(rest) < 3:
            items.setdefault(start, []).append(((), (), (None, weight)))
        elif rest[1] in _ANY or rest[2] in _ANY:
            sides = [unnamed if s in _ANY else EMPTY if s in _EMPTY else SymbolSet([s]) for s in rest[1:3]]
            regexes.setdefault(start, []).append(
                (unnamed if rest[1] == _ANY[0] else CrossProduct(*sides), (rest[0], weight))
            )
        else:
            upper, lower = ([] if symbol in _EMPTY else [symbol] for symbol in rest[1:3])
            items.setdefault(start, []).append((upper, lower, (rest[0], weight)))
    classes = {
        name: ContinuationClass(items.get(name, ()), regexes.get(name, ())) for name in (*items, *regexes)
    }
    regex = _Arcs("0", classes, symbols, len(arcs))
    regex.has_weights = any(weights)
    return regex


class _Arcs(ContinuationClasses):
    """Each arc is listed with its target and its weight."""

    def resolved(self, name: Any) -> Hashable:
        target: Hashable = name[0]
        return target

    def weight_of(self, name: Any) -> float:
        return float(name[1])
