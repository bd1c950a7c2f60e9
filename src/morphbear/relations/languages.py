"""Expressions that denote languages: sets of symbols, complements, and projections of relations."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from morphbear.errors import LimitError
from morphbear.limits import Budget
from morphbear.relations.expressions import EDGE, OTHER
from morphbear.relations.lattices import LATTICE_END, LatticeState, applied, minimised
from morphbear.relations.rational import Concatenation, Star
from morphbear.relations.regex import LOWER, UPPER, AllBut, Regex, Side, TransducerCache
from morphbear.relations.terms import Term
from morphbear.relations.transducer import (
    END,
    EPSILON,
    FINAL,
    TO_FINAL,
    UNKNOWN,
    Arc,
    State,
    Transducer,
    input_symbols_of,
)

_WORKING_OUT = 40
"""Working out one nested complement may take this many times the work that a word may."""


class SymbolSet(Regex):
    """One symbol out of some, or with `but`, any one symbol except those."""

    def __init__(self, symbols: Iterable[str], but: bool = False) -> None:
        super().__init__()
        self.symbols = frozenset(symbols)
        self.but = but
        self.weight = 0 if but else len(self.symbols)

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.terms.letter(AllBut(self.symbols) if self.but else self.symbols)

    def is_closed(self) -> bool:
        return not self.but

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return self


class _Anything(Star):
    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.terms.anything


ANY = SymbolSet((), but=True)
ANYTHING = _Anything(ANY)


def literal(symbols: Iterable[str]) -> Regex:
    return Concatenation(*[SymbolSet([symbol]) for symbol in symbols])


def containing(regex: Regex) -> Regex:
    """`$A`, which is no lexicon however much A lists."""
    whole = Concatenation(ANYTHING, regex, ANYTHING)
    whole.weight = 0
    return whole


class Projection(Regex):
    """`A.u` or `A.l`: the language of one side."""

    def __init__(self, regex: Regex, side: Side) -> None:
        super().__init__(regex)
        self.is_language = True
        self.side = side

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        return transducers.term(self.parts[0], self.side)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Projection(parts[0], self.side)


class Complement(Regex):
    """`~A`: the strings that a language does not have.

    A state of the complement of a composition is a set of that composition's states. Where these nest, as
    they do when candidates compete in Optimality Theory, the sets of sets grow too large. Only such languages
    are built in full and minimised, when the first word needs them.
    """

    def __init__(self, regex: Regex) -> None:
        super().__init__(regex)
        self.is_language = True
        self.weight = 0
        self.depth += self.composes

    def term(self, transducers: TransducerCache, side: Side) -> Term:
        whole = None
        if self.depth > (0 if transducers.is_working_out else 1):
            whole = _worked_out(self.parts[0], transducers)
        inner = transducers.term(self.parts[0]) if whole is None else _LatticeTerm(transducers, whole).term()
        return transducers.terms.complement(inner)

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return Complement(*parts)


def _worked_out(regex: Regex, transducers: TransducerCache) -> LatticeState | None:
    """All the strings of a language, unless that takes too long."""
    if regex not in transducers.worked_out:
        before = transducers.budget, transducers.is_working_out
        if not transducers.is_working_out:
            limits = transducers.budget.limits
            transducers.budget = Budget(replace(limits, work=limits.work * _WORKING_OUT))
        transducers.is_working_out = True
        try:
            _range(regex, transducers)
        except LimitError:
            transducers.worked_out[regex] = None
        finally:
            transducers.budget, transducers.is_working_out = before
    return transducers.worked_out[regex]


def _range(regex: Regex, transducers: TransducerCache) -> LatticeState:
    """The lower side of an expression, with `OTHER` for the symbols that are named nowhere."""
    if (whole := transducers.worked_out.get(regex)) is not None:
        return whole
    if isinstance(regex, Projection):
        whole = _range(regex.parts[0] if regex.side is LOWER else regex.parts[0].inverse(), transducers)
    else:
        if len(regex.levels()) > 1 and len(regex.parts) > 1:
            whole, levels = (
                _range(regex.parts[0], transducers),
                regex.levels()[len(regex.parts[0].levels()) :],
            )
        else:
            whole, levels = every_string(transducers), [regex]
        for level in levels:
            whole = image(whole, level, transducers)
    transducers.worked_out[regex] = whole
    return whole


def every_string(transducers: TransducerCache) -> LatticeState:
    whole = LatticeState()
    whole.update(dict.fromkeys((*transducers.any[:-1], OTHER), whole), **{END: LATTICE_END})
    return whole


def image(language: LatticeState, regex: Regex, transducers: TransducerCache) -> LatticeState:
    """The lower strings of some upper ones, with `OTHER` for the symbols that are named nowhere."""
    transducer = _UnknownAsOther(transducers).at(transducers.start(regex, UPPER))
    return minimised(applied(language, transducer, transducers.budget), transducers.budget)


class _UnknownAsOther(Transducer):
    """A language need not tell `UNKNOWN` from `OTHER`, so this writes the second for both."""

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        return [
            (tuple([OTHER if s == UNKNOWN else s for s in output]), to if to is FINAL else self.at(to))
            for output, to in state.key[symbol]
        ]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return input_symbols_of([state.key])


class _LatticeTerm(NamedTuple):
    """A state of a language that has been built in full, as a term."""

    transducers: TransducerCache
    node: LatticeState

    def term(self) -> Term:
        terms = self.transducers.terms
        return terms.external(self, END in self.node) if self.node else terms.nothing

    def after(self, letter: str) -> Term:
        following = self.node.get(letter if letter in self.transducers.symbols or letter == EDGE else OTHER)
        return (
            self.transducers.terms.nothing
            if following is None
            else _LatticeTerm(self.transducers, following).term()
        )

    def first_symbols(self) -> Collection[str] | None:
        return None if OTHER in self.node else self.node.keys() - {END}


class EqualSubstrings(Regex):
    """For foma's `_eq`: the strings whose substrings between two delimiters are all the same."""

    def __init__(self, opening: frozenset[str], closing: frozenset[str]) -> None:
        super().__init__()
        self.symbols = opening | closing
        self.remembers = True
        self._marks = opening, closing

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Comparing(transducers, *self._marks).at((None, None))


class _Comparing(Transducer):
    """A key is the first substring and the one that is being read. Either may be None."""

    def __init__(
        self, transducers: TransducerCache, opening: frozenset[str], closing: frozenset[str]
    ) -> None:
        super().__init__(transducers)
        self._opening, self._closing = opening, closing

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol in (EPSILON, END):
            return TO_FINAL if symbol else ()
        first, current = state.key
        if current is not None and symbol in self._closing:
            if first is not None and first != current:
                return ()
            first, current = current, None
        elif symbol in self._opening:
            current = ()
        elif current is not None:
            current = (*current, symbol)
        return [((symbol,), self.at((first, current)))]

    def input_symbols(self, state: State) -> None:
        return None
