"""The reader for `.confusions` files, which say how words tend to be misspelt."""

import re
from collections.abc import Iterator
from itertools import product

from morphbear.errors import GrammarError, suggestion
from morphbear.notations.readers import Reading
from morphbear.orthography.confusions import Confusion, Confusions, Costs
from morphbear.support.source import Source

_TOKEN = re.compile(r'%.*|<->|->|[→↔{}]|@\s*[^\s%]*|#?["“][^"“”]+["”]#?|(?:(?!<?->)[^\s%{}@→↔"“”])+|\S')
_ONE_WAY, _BOTH_WAYS = ("->", "→"), ("<->", "↔")
_SIGNS = frozenset([*_ONE_WAY, *_BOTH_WAYS, *'{}"“”'])
_VERDICTS = {"accept": True, "refuse": False}
_LEAST_COST, _GREATEST_COST = 0.1, 100
_EXAMPLE = 'a line is written as "f -> ph @4", "{c k s} @5", "omitted @6", or "accept" or "refuse" and words'

_Tokens = list[re.Match[str]]


def read_confusions(sources: list[Source], reading: Reading) -> Confusions:
    found = Confusions()
    for source in sources:
        for number, line in enumerate(source.lines, 1):
            if tokens := [token for token in _TOKEN.finditer(line) if token[0][0] != "%"]:
                _Line(source, number).read(tokens, found, reading.loader.limits.expansion)
    return found


class _Line:
    def __init__(self, source: Source, number: int) -> None:
        self._source, self._number = source, number

    def read(self, tokens: _Tokens, found: Confusions, most: int) -> None:
        first = tokens[0]
        if first[0] in _VERDICTS and not tokens[-1][0].startswith("@"):
            words = [_unquoted(token[0]) for token in self._texts(tokens[1:])]
            found.verdicts.update(dict.fromkeys(words, _VERDICTS[first[0]]))
            return
        cost, tokens = self._cost(tokens[-1]), tokens[:-1]
        arrows = [at for at, token in enumerate(tokens) if token[0] in (*_ONE_WAY, *_BOTH_WAYS)]
        if arrows:
            arrow = tokens[at := arrows[0]]
            typed, meant = self._side(tokens[:at], arrow), self._side(tokens[at + 1 :], arrow)
            sides = [(typed, meant), (meant, typed)] if arrow[0] in _BOTH_WAYS else [(typed, meant)]
        elif first[0] == "{":
            sides = [(members := self._side(tokens, first), members)]
        elif len(tokens) == 1:
            if first[0] not in Costs._fields:
                hint = suggestion(first[0], Costs._fields) or f"; they are {', '.join(Costs._fields)}"
                raise self._error(first, f'no kind of mistake is named "{first[0]}"{hint}')
            found.costs = found.costs._replace(**{first[0]: cost})
            return
        else:
            raise self._error(first, _EXAMPLE)
        for typed, meant in sides:
            if len(typed) * len(meant) > most:
                raise self._error(first, f"this stands for over {most:,} confusions; make its sets smaller")
            found.listed += self._confusions(typed, meant, cost)

    def _cost(self, token: re.Match[str]) -> float:
        if not token[0].startswith("@"):
            raise self._error(token, f"a cost must end this line; {_EXAMPLE}")
        number = token[0][1:].strip()
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", number) or not _LEAST_COST <= float(number) <= _GREATEST_COST:
            raise self._error(token, f"a cost is a number from {_LEAST_COST} to {_GREATEST_COST}, as in @4.5")
        return float(number)

    def _side(self, tokens: _Tokens, beside: re.Match[str]) -> _Tokens:
        if len(tokens) > 2 and (tokens[0][0], tokens[-1][0]) == ("{", "}"):
            return self._texts(tokens[1:-1])
        if len(tokens) != 1:
            cause = "each side is one string with no spaces, a string in quotes, or a set such as {a e}"
            raise self._error(tokens[0] if tokens else beside, cause + "; write 0 for nothing" * (not tokens))
        return self._texts(tokens)

    def _texts(self, tokens: _Tokens) -> _Tokens:
        for token in tokens:
            if token[0] in _SIGNS or token[0].startswith("@"):
                raise self._error(token, f"{token[0]} cannot stand here; {_EXAMPLE}")
        return tokens

    def _confusions(self, typed: _Tokens, meant: _Tokens, cost: float) -> Iterator[Confusion]:
        """A word edge on either side holds for both."""
        for pair in product(typed, meant):
            at_start, at_end = (any(token[0][end] == "#" for token in pair) for end in (0, -1))
            for token in pair:
                if not token[0].strip("#"):
                    raise self._error(token, "write #0 for nothing at the start of a word, or 0# at its end")
            wrong, right = (_unquoted(text) if (text := t[0].strip("#")) != "0" else "" for t in pair)
            if wrong != right:
                yield Confusion(wrong, right, cost, at_start, at_end)

    def _error(self, token: re.Match[str], cause: str) -> GrammarError:
        return GrammarError(self._source.at(self._number, token.start() + 1, len(token[0])), cause)


def _unquoted(text: str) -> str:
    return text[1:-1] if text[0] in '"“' else text
