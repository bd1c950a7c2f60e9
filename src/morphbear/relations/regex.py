"""Regular expressions in the sense of xfst, which denote relations, and the cache of their transducers."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from morphbear.errors import Origin
from morphbear.relations.expressions import EDGE, OTHER
from morphbear.relations.guides import AcceptorState as AcceptorState
from morphbear.relations.lattices import LatticeState
from morphbear.relations.terms import Term, Terms, first_symbols
from morphbear.relations.transducer import (
    END,
    EPSILON,
    FINAL,
    TO_FINAL,
    UNKNOWN,
    Arc,
    Resources,
    State,
    Transducer,
    closure,
    input_symbols_of,
)
from morphbear.support.memory import Memory


class Side(IntEnum):
    UPPER = 0
    LOWER = 1

    @property
    def other(self) -> "Side":
        return Side(1 - self)


UPPER, LOWER = Side


class Regex:
    """A relation between upper and lower strings, as the tree of operators that a script wrote for it.

    Each operator is a subclass. It defines `transducer`, or only `term` if it always makes a language.
    """

    name = ""
    origin: Origin | None = None
    """Where it was written, if it may be a level of a cascade."""
    sees_flags = False
    """As a step of a chain, does it take for symbols even the flags that it does not name?"""
    is_optional = False
    """Is it a rule that only adds other spellings, as those that relax an orthography do?"""
    is_memoryless = False
    """Is it a rule that replaces single symbols by single symbols, wherever they stand?"""
    waits = 0
    """For a rule that deletes: 1 if it has a right context, and -1 if it has only a left one."""
    runs_from: Side | None = None
    """For a rule, the side that it is meant to read. Read from the other, it has far more paths."""

    def __init__(self, *parts: "Regex") -> None:
        self.parts = parts
        self.symbols: frozenset[str] = frozenset().union(*[part.symbols for part in parts])
        """Those that it names. It treats all others alike."""
        self.is_language: bool = True
        """Is it known to be an identity relation, which pairs each of its strings with itself alone?"""
        self.weight: int = 0
        """How many symbols it lists. A rule lists none, and the heaviest level is the lexicon."""
        self.length: int = 1
        """The most parts that follow one another in it, when it is written out."""
        self.height: int = 0
        """How deeply its parts nest."""
        self.depth: int = 0
        """How deeply it nests complements of compositions."""
        self.has_far_context: bool = False
        """Has any of its rules a context that reaches over a stretch of any length?"""
        self.archiphoneme_rules: int = 0
        """How many of its levels have such a rule for a symbol of several characters."""
        self.composes: bool = False
        self.has_rules: bool = False
        self.has_weights: bool = False
        self.remembers: bool = False
        """Does it tell apart even the symbols that it does not name, as foma's `_eq` does?"""
        for part in parts:
            self.is_language &= part.is_language
            self.weight += part.weight
            self.length = max(self.length, part.length)
            self.height = max(self.height, part.height + 1)
            self.depth = max(self.depth, part.depth)
            self.has_far_context |= part.has_far_context
            self.archiphoneme_rules += part.archiphoneme_rules
            self.composes |= part.composes
            self.has_rules |= part.has_rules
            self.has_weights |= part.has_weights
            self.remembers |= part.remembers

    def transducer(self, transducers: "TransducerCache", side: Side, aligned: bool) -> State:
        """The start state of a transducer that reads a side. If `aligned`, no arc writes several symbols."""
        raise NotImplementedError

    def term(self, transducers: "TransducerCache", side: Side) -> Term:
        """The language of one side."""
        return transducers.projected([self.transducer(transducers, side, False)])

    def acceptor(self, transducers: "TransducerCache", side: Side, banned: frozenset[str]) -> AcceptorState:
        """A guide that has all the strings of a side, and perhaps more.

        It may leave out those that are paired with a string that has a `banned` symbol.
        """
        return transducers.guide(transducers.term(self, side))

    def is_closed(self) -> bool:
        """Is it known to have only the symbols that it names?"""
        return False

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        """Is it known that, wherever one of some symbols stands on a side, it is paired with itself?"""
        return self.is_language or (
            bool(self.parts) and all(part.copies(symbols, side) for part in self.parts)
        )

    def triggers(self, transducers: "TransducerCache") -> frozenset[str] | None:
        """Where it is known, symbols without which an upper string is paired with itself and nothing else."""
        return None

    @cached_property
    def relaxed(self) -> "Regex":
        """A relation that includes this one, in which rules may apply whatever stands far from them."""
        # In Python 3.11 each cached property has a lock, so several that called each other could deadlock.
        return self._relax()

    def _relax(self) -> "Regex":
        return self

    def inverse(self) -> "Regex":
        return self if self.is_language else Inverse(self).named_as(self)

    def mirrored(self, parts: "Sequence[Regex]") -> "Regex | None":
        """Its reversal, if that can be made from `parts`, the reversals of its parts."""
        return None

    def from_the_end(self) -> "Regex | None":
        """For a rule, one that relates the same strings read backwards, however it aligns them."""
        return None

    def levels(self) -> "list[Regex]":
        """The expressions that it is the composition of, from the upper side down."""
        return [self]

    def named_as(self, other: "Regex") -> "Regex":
        self.name, self.origin = other.name, other.origin
        return self

    def every(self) -> "Iterator[Regex]":
        """Itself and all that it is made of, each once, in the order written."""
        seen, waiting = set(), [self]
        while waiting:
            if (regex := waiting.pop()) not in seen:
                seen.add(regex)
                yield regex
                waiting += reversed(regex.parts)


class Inverse(Regex):
    """`A.i`: the same pairs, with the sides exchanged."""

    def __init__(self, regex: Regex) -> None:
        super().__init__(regex)
        self.runs_from = None if regex.runs_from is None else regex.runs_from.other

    def transducer(self, transducers: "TransducerCache", side: Side, aligned: bool) -> State:
        return transducers.start(self.parts[0], side.other, aligned)

    def term(self, transducers: "TransducerCache", side: Side) -> Term:
        return transducers.term(self.parts[0], side.other)

    def acceptor(self, transducers: "TransducerCache", side: Side, banned: frozenset[str]) -> AcceptorState:
        return transducers.acceptor(self.parts[0], side.other, banned)

    def copies(self, symbols: Collection[str], side: Side) -> bool:
        return self.parts[0].copies(symbols, side.other)

    def _relax(self) -> Regex:
        return self.parts[0].relaxed.inverse()

    def inverse(self) -> Regex:
        return self.parts[0]

    def mirrored(self, parts: Sequence[Regex]) -> Regex:
        return parts[0].inverse()


@dataclass(frozen=True, slots=True, repr=False)
class AllBut:
    """Every symbol but some. The word edge is no symbol."""

    symbols: frozenset[str]

    def __contains__(self, symbol: object) -> bool:
        return symbol not in self.symbols and symbol != EDGE


class TransducerCache(Resources):
    """The transducers, terms and acceptors that have been made of some expressions. It is only a cache."""

    def __init__(
        self,
        symbols: frozenset[str],
        worked_out: dict[Regex, LatticeState | None] | None = None,
        memory: Memory | None = None,
    ) -> None:
        super().__init__(memory)
        self.symbols = symbols - {EDGE}
        self.any = (*sorted(self.symbols), UNKNOWN)
        """The outputs of an arc that may write any symbol."""
        self.terms = Terms(self.memory)
        self.worked_out = {} if worked_out is None else worked_out
        """The few languages that `Complement` builds in full. These outlive the cache."""
        self.is_working_out = False
        self.shared: dict[Hashable, State] = {}
        """Start states, each under a key that says of what."""
        self.lookups: dict[Hashable, Callable[[LatticeState], LatticeState]] = {}
        self._terms: dict[tuple[Regex, Side], Term] = {}
        self._acceptors: dict[Hashable, AcceptorState] = {}
        self._guides: dict[Term, LanguageState] = {}
        self._language = _Identity(self)

    def start(self, regex: Regex, side: Side, aligned: bool = False) -> State:
        if regex.is_language:
            return self._language.at(self.term(regex))
        if (regex, side, aligned) not in self.shared:
            self.shared[regex, side, aligned] = regex.transducer(self, side, aligned)
        return self.shared[regex, side, aligned]

    def term(self, regex: Regex, side: Side = UPPER) -> Term:
        key = (regex, UPPER if regex.is_language else side)
        if key not in self._terms:
            self._terms[key] = regex.term(self, key[1])
        return self._terms[key]

    def acceptor(self, regex: Regex, side: Side, banned: frozenset[str] = frozenset()) -> AcceptorState:
        if (key := (regex, side, banned)) not in self._acceptors:
            self._acceptors[key] = regex.acceptor(self, side, banned)
        return self._acceptors[key]

    def each_term(self, parts: Sequence[Regex], side: Side = UPPER) -> list[Term]:
        """Where some parts name the word edge, the others must not take it for a symbol like any other."""
        terms, found = self.terms, [self.term(part, side) for part in parts]
        if not any(EDGE in part.symbols for part in parts):
            return found
        inside = terms.star(terms.letter(AllBut(frozenset())))
        return [
            term if EDGE in part.symbols or first_symbols(term) == () else terms.intersection((term, inside))
            for part, term in zip(parts, found, strict=True)
        ]

    def projected(self, states: Iterable[State]) -> Term:
        """The language that is read from any of some states."""
        reached = closure(states, self.budget)
        kept = frozenset([state for state in reached if not state.has_only_epsilon_arcs()])
        if not kept:
            return self.terms.nothing
        accepts = FINAL in closure([to for state in kept for _, to in state[END]], self.budget)
        return self.terms.external(_Projection(self, kept), accepts)

    def guide(self, term: Term) -> "LanguageState":
        """The acceptor of a term."""
        return self._guides.get(term) or self._guides.setdefault(term, LanguageState(self, term))


class _Projection(NamedTuple):
    """A state of the subset construction on the input side of a transducer."""

    transducers: TransducerCache
    states: frozenset[State]

    def after(self, letter: str) -> Term:
        return self.transducers.projected([to for state in self.states for _, to in state[letter]])

    def first_symbols(self) -> Collection[str] | None:
        return input_symbols_of(self.states)


class _Identity(Transducer):
    """The transducer of any language, which writes what it reads. A key is the term for what may follow."""

    resources: TransducerCache

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol in (EPSILON, END):
            return TO_FINAL if symbol == END and state.key.nullable else ()
        terms = self.resources.terms
        rest = terms.derive(state.key, symbol)
        return () if rest is terms.nothing else [((symbol,), self.at(rest))]

    def input_symbols(self, state: State) -> Collection[str] | None:
        return first_symbols(state.key)


class LanguageState:
    """A term as an `AcceptorState`: its arcs lead to its derivatives."""

    __slots__ = ("_arcs", "_term", "_transducers")

    def __init__(self, transducers: TransducerCache, term: Term) -> None:
        self._transducers = transducers
        self._term = term
        self._arcs: dict[str, LanguageState] | None = None

    def arcs(self) -> "dict[str, LanguageState]":
        if self._arcs is None:
            transducers, symbols = self._transducers, first_symbols(self._term)
            rests = {
                symbol: transducers.terms.derive(self._term, symbol)
                for symbol in ((*transducers.any[:-1], OTHER) if symbols is None else sorted(symbols))
            }
            arcs = {
                s: transducers.guide(rest)
                for s, rest in rests.items()
                if rest is not transducers.terms.nothing
            }
            self._arcs = arcs | {END: self} if self._term.nullable else arcs
        return self._arcs
