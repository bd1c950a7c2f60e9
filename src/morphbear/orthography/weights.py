"""The weights in a script, such as the 2 of `a (->) b::2`.

As in HFST, a path weighs the sum of the weights on it, and a pair of strings weighs as much as its lightest
path (the tropical semiring). Weights never decide whether there is a path, so words are looked up without
them. Each answer is then weighed by a *marked* copy of the expression, which writes each weight that it meets
into its output, as a symbol that later levels pass over.

>>> from morphbear.limits import Limits
>>> from morphbear.relations.languages import SymbolSet
>>> a_to_b = Weighted(CrossProduct(SymbolSet("a"), SymbolSet("b")), 2.0)
>>> Weigher(Star(Union(SymbolSet("a"), a_to_b))).weights("aa", ["aa", "ab", "bb"], Budget(Limits()))
[0.0, 2.0, 4.0]
"""

from collections import deque
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import cache
from math import inf
from typing import NamedTuple, Protocol, runtime_checkable

from morphbear.errors import GrammarError, MorphbearError
from morphbear.limits import Budget
from morphbear.orthography.levels import RuleLevel
from morphbear.orthography.replacements import Operand, Replacement
from morphbear.relations.composition import Composition, LenientComposition, in_reading_order
from morphbear.relations.flags import Flags, FlagsEliminated, PassThrough
from morphbear.relations.languages import Complement, Projection
from morphbear.relations.lattices import LatticeState
from morphbear.relations.paths import Interleaved, Intersection
from morphbear.relations.rational import MARK, Concatenation, CrossProduct, Star, Union, Weighted
from morphbear.relations.regex import UPPER, Inverse, Regex, Side, TransducerCache
from morphbear.relations.relation import Relation
from morphbear.relations.substitution import Renamed, Substituted
from morphbear.relations.transducer import END, EPSILON, FINAL, TO_FINAL, UNKNOWN, Arc, State, Transducer
from morphbear.relations.word_lists import ContinuationClass, ContinuationClasses


def mark(weight: float) -> str:
    return f"{MARK}{weight!r}"


@runtime_checkable
class SelfMarking(Protocol):
    def marked(self) -> Regex:
        """The same relation, writing its weights on whichever side is its output."""


class Weigher:
    def __init__(
        self, regex: Regex, flags: Flags | None = None, symbols: frozenset[str] = frozenset()
    ) -> None:
        self.relation = Relation(marked(regex), flags, symbols)

    def weights(
        self, upper: Sequence[str], lowers: Iterable[str], budget: Budget, flags: bool = True
    ) -> list[float]:
        """The weight of an upper string with each of some lower ones, which are given as text."""
        lattice = self.relation.down(upper, budget, flags)
        return [self._lightest(lattice, lower, budget) for lower in lowers]

    def _lightest(self, lattice: LatticeState, text: str, budget: Budget) -> float:
        """The Bellman-Ford algorithm, since a weight may be negative."""
        least, waiting = {(lattice, 0): 0.0}, deque([(lattice, 0)])
        while waiting:
            state, at = waiting.popleft()
            budget.spend(len(state))
            for symbol, following in state.items():
                weight, after = least[state, at], at
                if symbol.startswith(MARK):
                    weight += float(symbol.removeprefix(MARK))
                elif symbol == UNKNOWN and at < len(text):
                    after += 1
                elif text.startswith(symbol, at):
                    after += len(symbol)
                elif symbol not in self.relation.flags:
                    continue
                if weight < least.get((following, after), inf):
                    least[following, after] = weight
                    waiting.append((following, after))
        return min((w for (state, at), w in least.items() if END in state and at == len(text)), default=0.0)


def marked(whole: Regex) -> Regex:
    """A copy of an expression that writes its weights. It is only to be read from its upper side."""

    @cache
    def copy(regex: Regex, side: Side) -> Regex:
        """`side` is the one that is read."""
        if not regex.has_weights or isinstance(regex, Complement):
            return regex
        first = regex.parts[0] if regex.parts else regex
        match regex:
            case Weighted():
                return Concatenation(copy(first, side), _Mark(regex.amount))
            case Concatenation():
                return Concatenation(*[copy(part, side) for part in regex.parts])
            case Union():
                return Union(*[copy(part, side) for part in regex.parts])
            case Star():
                return Star(copy(first, side))
            case Inverse():
                return Inverse(copy(first, side.other))
            case Composition():
                return cascade(regex.levels(), side)
            case LenientComposition():
                candidates, constraint = (_OverMarks(copy(part, side)) for part in regex.parts)
                return LenientComposition(candidates, constraint) if side is UPPER else _refuse(regex)
            case CrossProduct():
                upper, lower = (
                    Projection(part, s) if not part.is_language else part
                    for part, s in zip(regex.parts, Side, strict=True)
                )
                return cascade([upper, _Unweighted(regex), lower], side)
            case Projection():
                return _MarksOnly(copy(first, regex.side), regex.side)
            case Intersection() if regex.without and not first.has_weights:
                return regex
            case Intersection() if regex.without and first.is_language:
                return cascade([first, _Unweighted(regex)], side)
            case Intersection() if all(part.is_language for part in regex.parts):
                return cascade(regex.parts, side)
            case Interleaved() if not regex.inside:
                return Interleaved(copy(first, side), copy(regex.parts[1], side), shuffled=regex.shuffled)
            case PassThrough():
                return PassThrough(copy(first, side), regex.passed)
            case FlagsEliminated():
                return FlagsEliminated(copy(first, side), regex.flags)
            case Renamed():
                return Renamed(copy(first, side), regex.old, regex.new)
            case Substituted() if not regex.parts[1].has_weights:
                return Substituted(copy(first, side), regex.old, regex.parts[1])
            case RuleLevel():
                # As in HFST, a weight in a context counts for nothing.
                return RuleLevel.of([rule(each, side) for each in regex.rules]) if regex.rules else regex
            case ContinuationClasses():
                return _MarkedClasses(regex)
            case SelfMarking():
                return regex.marked()
        return _refuse(regex)

    def cascade(levels: Sequence[Regex], side: Side) -> Regex:
        """The levels before the first weight meet no marks."""
        levels = in_reading_order(levels, side)
        at = next((at for at, level in enumerate(levels) if level.has_weights), len(levels))
        rest = [_OverMarks(copy(level, side)) for level in levels[at:]]
        return Composition(*in_reading_order([*levels[:at], *rest], side))

    def rule(written: Replacement, side: Side) -> Replacement:
        # These rules tell by the pairs' symbols where a match begins and ends, and a mark would pass for one.
        is_directed = written.arrow.match and side.other in written.arrow.replaces
        if written.centre.has_weights and (is_directed or (written.once and side is not UPPER)):
            _refuse(written.centre)

        def context(operand: Operand, read_on: Side) -> Operand:
            is_clear = read_on is side or not operand.text
            return (
                operand if is_clear else operand._replace(regex=Projection(_OverMarks(operand.regex), UPPER))
            )

        left_side, right_side = written.context_sides
        contexts = [
            (context(left, left_side), context(right, right_side)) for left, right in written.contexts
        ]
        return written._replace(centre=copy(written.centre, side), contexts=tuple(contexts))

    return copy(whole, UPPER)


def _refuse(regex: Regex) -> Regex:
    origins = (part.written_at if isinstance(part, Weighted) else None for part in regex.every())
    origin = next(filter(None, origins), None) or next(filter(None, (p.origin for p in regex.every())), None)
    cause = (
        "a weight here cannot be carried through the operator that is applied to it; "
        "put it on a level of its own, or take it out"
    )
    raise GrammarError(origin, cause) if origin else MorphbearError(cause)


class _Unweighted(Concatenation):
    """An expression whose weights are counted elsewhere."""

    def __init__(self, regex: Regex) -> None:
        super().__init__(regex)
        self.has_weights = False


class _Mark(Regex):
    def __init__(self, weight: float) -> None:
        super().__init__()
        self.is_language, self._symbol = False, mark(weight)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Writing(transducers).at(self._symbol)


class _Writing(Transducer):
    """A key is the symbol that is still to be written, if any."""

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if state.key is None:
            return TO_FINAL if symbol == END else ()
        return [((state.key,), self.at(None))] if symbol == EPSILON else ()


class _OverMarks(Regex):
    """A level that copies the marks which it reads, and acts as if they were not there."""

    def __init__(self, regex: Regex) -> None:
        super().__init__(regex)
        # It lists nothing, so that it is never taken for a lexicon and read from the other side.
        self.is_language, self.weight = False, 0

    def triggers(self, transducers: TransducerCache) -> frozenset[str] | None:
        return self.parts[0].triggers(transducers)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _CopyingMarks(transducers).at(transducers.start(self.parts[0], side, aligned))


class _CopyingMarks(Transducer):
    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol.startswith(MARK):
            return [((symbol,), state)]
        return [(output, FINAL if to is FINAL else self.at(to)) for output, to in state.key[symbol]]

    def input_symbols(self, state: State) -> None:
        return None


class _MarksOnly(Regex):
    """A marked projection. It copies the strings of one side, and keeps only the marks of the other."""

    def __init__(self, regex: Regex, side: Side) -> None:
        super().__init__(regex)
        self.is_language, self.weight, self._side = False, 0, side

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _KeepingMarks(transducers).at(transducers.start(self.parts[0], self._side, aligned))


class _KeepingMarks(Transducer):
    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        read = () if symbol in (EPSILON, END) else (symbol,)
        return [
            ((*read, *[s for s in output if s.startswith(MARK)]), FINAL if to is FINAL else self.at(to))
            for output, to in state.key[symbol]
        ]

    def input_symbols(self, state: State) -> Collection[str] | None:
        inner: State = state.key
        return inner.input_symbols()


class _Weighed(NamedTuple):
    """Names a class whose only entry writes a weight, and goes on to another class."""

    weight: float
    following: Hashable


class _MarkedClasses(ContinuationClasses):
    def __init__(self, classes: ContinuationClasses) -> None:
        super().__init__(classes.first, {}, classes.symbols, 0)
        self._unmarked = classes

    def resolved(self, name: Hashable) -> Hashable:
        if isinstance(name, _Weighed):
            return name.following
        following, weight = self._unmarked.resolved(name), self._unmarked.weight_of(name)
        return _Weighed(weight, following) if weight else following

    def class_named(self, name: Hashable) -> ContinuationClass:
        if isinstance(name, _Weighed):
            return ContinuationClass((), [(_Mark(name.weight), name)])
        return self._unmarked.class_named(name)
