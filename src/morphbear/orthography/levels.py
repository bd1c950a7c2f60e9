"""The two kinds of level in a script's cascade that have primitives: replace rules, and two-level rules.

Neither is compiled. Each is a transducer that proposes pairs of symbols, and keeps those that Bear's
interpreter allows.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from operator import is_
from typing import Any

from morphbear.orthography import interpreter
from morphbear.orthography.pairs import NULL, Alphabet
from morphbear.orthography.primitives import SWITCHING, Primitive, RuleLabel
from morphbear.orthography.replacements import (
    NO_CONTEXT,
    MarkedPair,
    Replacement,
    from_the_end,
    has_far_context,
    is_optional,
    made_optional,
    merged,
    primitives,
    relaxed,
    spells_archiphoneme,
    waits,
)
from morphbear.orthography.tracking import Tracked, Tracker, centres_of
from morphbear.relations.expressions import EDGE, OTHER
from morphbear.relations.flags import PassThrough
from morphbear.relations.languages import SymbolSet
from morphbear.relations.lattices import LatticeState, output_symbols
from morphbear.relations.paths import pair_determinised, paths
from morphbear.relations.regex import UPPER, Inverse, Regex, Side, TransducerCache
from morphbear.relations.terms import first_symbols
from morphbear.relations.transducer import END, EPSILON, TO_FINAL, Arc, EpsilonRemoval, State, Transducer


class RuleLevel(Regex):
    """Replace rules that apply in parallel, or with no `rules`, a restriction: `A => L _ R`."""

    def __init__(
        self, primitives: Sequence[Primitive], parts: Iterable[Regex], rules: Sequence[Replacement] = ()
    ) -> None:
        super().__init__(*parts)
        self.primitives, self.rules = primitives, rules
        self.symbols -= {EDGE}
        self.is_language, self.has_rules, self.weight, self.length = not rules, True, 0, 1
        far = [rule for rule in rules if has_far_context(rule)]
        self.has_far_context, self.archiphoneme_rules = bool(far), any(map(spells_archiphoneme, far))
        self.runs_from = rules[0].arrow.replaces[0] if rules else UPPER
        self.is_optional = bool(rules) and all(map(is_optional, rules))
        self.is_memoryless = self.is_symbol_by_symbol and all(type(r.lower.regex) is SymbolSet for r in rules)
        self.waits = max(map(waits, rules), key=abs, default=0)
        self.name, self.origin = primitives[0].rule.name, primitives[0].rule.origin

    @classmethod
    def of(cls, rules: Sequence[Replacement]) -> "RuleLevel":
        contexts = [side.regex for rule in rules for context in rule.contexts for side in context]
        expanded = [primitive for number in range(len(rules)) for primitive in primitives(rules, number)]
        return cls(expanded, [*(rule.centre for rule in rules), *contexts], rules)

    @property
    def is_symbol_by_symbol(self) -> bool:
        """Does each rule replace single symbols that it names, wherever they stand?"""
        return bool(self.rules) and all(
            rule.arrow.replaces == (UPPER,)
            and type(rule.upper.regex) is SymbolSet
            and not rule.upper.regex.but
            and not any(side.text for context in rule.contexts for side in context)
            for rule in self.rules
        )

    def optional(self, anywhere: bool = False) -> "RuleLevel":
        """The same changes, each optional, and if they may be `anywhere`, with no context."""
        return RuleLevel.of([made_optional(rule, NO_CONTEXT if anywhere else None) for rule in self.rules])

    def _relax(self) -> Regex:
        rules = [relaxed(rule) for rule in self.rules]
        return self if all(map(is_, rules, self.rules)) else RuleLevel.of(rules)

    def from_the_end(self) -> Regex | None:
        if not self.rules or any(rule.arrow.match for rule in self.rules):
            return None
        return RuleLevel.of([from_the_end(rule) for rule in self.rules])

    def triggers(self, transducers: TransducerCache) -> frozenset[str] | None:
        if not self.rules or any(rule.arrow.replaces != (UPPER,) for rule in self.rules):
            return None
        replaced = transducers.terms.union([transducers.term(rule.upper.regex) for rule in self.rules])
        symbols = None if replaced.nullable else first_symbols(replaced)
        return None if symbols is None or EDGE in symbols else frozenset(symbols)

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        if len(rules := merged(self.rules)) < len(self.rules):
            return RuleLevel.of(rules).transducer(transducers, side, aligned)
        first = Replacing(transducers, self, side).first()
        if aligned:
            return pair_determinised(transducers, first)
        after_insertions = (
            transducers.term(right.regex) for rule in self.rules if rule.once for _, right in rule.contexts
        )
        joins = all(right.nullable or first_symbols(right) is not None for right in after_insertions)
        return EpsilonRemoval(transducers, None if self.remembers else self.symbols, joins).first(first)


class Replacing(Transducer):
    """Proposes marked pairs, and keeps those that the primitives allow.

    A key is the state of the primitives. Within a centre it also has the rule's number, the state of the
    centre's transducer, and whether the centre's last upper symbol has been passed.
    """

    def __init__(self, transducers: TransducerCache, level: RuleLevel, side: Side) -> None:
        super().__init__(transducers)
        self._side = side
        self._pairs: dict[tuple[Any, ...], Any] = {}
        centres = centres_of(level.primitives, lambda leaf: leaf.term(transducers), transducers.terms)
        self.tracker = Tracker(centres, transducers.terms)
        self._centres = [paths(transducers, rule.centre, side) for rule in level.rules]
        self._beginning_with: dict[str, list[tuple[int, State]]] = {}

    def first(self) -> State:
        tracked = self.tracker.step(self.tracker.start(), self.unchanged(EDGE))
        return Transducer(self.resources).at(None) if tracked is None else self.at((tracked,))

    def unchanged(self, symbol: str) -> Any:
        return self._pair(symbol, symbol, None, False, False)

    def _pair(self, *fields: Any) -> Any:
        return self._pairs.get(fields) or self._pairs.setdefault(fields, MarkedPair(*fields))

    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol != END:
            return [(output, self.at(key)) for _, output, key in self.steps(state.key, symbol)]
        tracked = self.tracker.step(state.key[0], self.unchanged(EDGE)) if len(state.key) == 1 else None
        return TO_FINAL if tracked is not None and self.tracker.accepts(tracked) else ()

    def steps(self, key: Any, symbol: str) -> Iterator[tuple[MarkedPair, tuple[str, ...], Any]]:
        """Each pair that may come next, with what it writes and the key after it."""
        if len(key) > 1:
            yield from self._in_centre(key[0], key[1], key[2], key[3], symbol, opens=False)
            return
        if symbol and (tracked := self.tracker.step(key[0], pair := self.unchanged(symbol))) is not None:
            yield pair, (symbol,), (tracked,)
        if symbol not in self._beginning_with:
            self._beginning_with[symbol] = [
                numbered for numbered in enumerate(self._centres) if numbered[1][symbol]
            ]
        for number, centre in self._beginning_with[symbol]:
            yield from self._in_centre(key[0], number, centre, False, symbol, opens=True)

    def _in_centre(
        self, before: Tracked, number: int, centre: State, closed: bool, symbol: str, opens: bool
    ) -> Iterator[tuple[MarkedPair, tuple[str, ...], Any]]:
        for output, rest in centre[symbol]:
            sides = (symbol, "".join(output))[:: 1 if self._side is UPPER else -1]
            if closed and sides[0]:
                continue
            goes_on = bool(rest[EPSILON]) or (symbols := rest.input_symbols()) is None or bool(symbols)
            may_trail = bool(rest[EPSILON]) if self._side is UPPER else goes_on
            for closes in (True,) if closed else (False, True) if sides[0] or opens else (False,):
                stays, leaves = may_trail if closes else goes_on, closes and rest[END]
                if stays or leaves:
                    pair = self._pair(*sides, number, opens, closes)
                    if (tracked := self.tracker.step(before, pair)) is not None:
                        if leaves:
                            yield pair, output, (tracked,)
                        if stays:
                            yield pair, output, (tracked, number, rest, closes)

    def input_symbols(self, state: State) -> Collection[str] | None:
        if len(state.key) == 1:
            return None
        centre: State = state.key[2]
        return () if state.key[3] and self._side is UPPER else centre.input_symbols()


def unwrapped(regex: Regex) -> Regex:
    """A level without any `PassThrough` or `Inverse` around it."""
    while isinstance(regex, PassThrough | Inverse):
        regex = regex.parts[0]
    return regex


def rewrapped(regex: Regex, inner: Regex) -> Regex:
    """A level with another in the place of its `unwrapped` self."""
    if isinstance(regex, PassThrough):
        return PassThrough(rewrapped(regex.parts[0], inner), regex.passed)
    return Inverse(rewrapped(regex.parts[0], inner)) if isinstance(regex, Inverse) else inner


def rules_applied(
    regex: Regex, lattice: LatticeState, side: Side, transducers: TransducerCache
) -> list[RuleLabel]:
    """Those of a level's replace rules that apply to any string of a lattice."""
    level = unwrapped(regex)
    if not isinstance(level, RuleLevel) or not level.rules:
        return []
    if (_Marks, regex, side) not in transducers.shared:
        transducers.shared[_Marks, regex, side] = transducers.start(rewrapped(regex, _Marks(level)), side)
    marks = output_symbols(lattice, transducers.shared[_Marks, regex, side], transducers.budget)
    return list(
        dict.fromkeys(rule.label for number, rule in enumerate(level.rules) if f"\n{number}" in marks)
    )


class _Marks(Regex):
    """Writes only the number of each rule of a level that applies."""

    def __init__(self, level: RuleLevel) -> None:
        super().__init__(level)
        self._level = level

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        return _Marking(transducers, self._level, side).first()


class _Marking(Replacing):
    def arcs(self, state: State, symbol: str) -> Iterable[Arc]:
        if symbol == END:
            return super().arcs(state, symbol)
        steps = self.steps(state.key, symbol)
        return [((f"\n{pair.rule}",) if pair.opens else (), self.at(key)) for pair, _, key in steps]


class TwoLevelRules(Regex):
    """Rules that the interpreter runs over feasible pairs."""

    runs_from = UPPER

    def __init__(self, rules: interpreter.Rules, alphabet: Alphabet) -> None:
        super().__init__()
        self.rules, self.alphabet = rules, alphabet
        self.symbols = frozenset(s for pair in alphabet.pairs for s in pair) - {NULL, EDGE, OTHER}
        self.is_language, self.has_rules = False, True

    def transducer(self, transducers: TransducerCache, side: Side, aligned: bool) -> State:
        rules = interpreter.Interpreter(self.rules, self.alphabet)
        first = _Pairing(transducers, rules, side).at((rules.start, _BEFORE))
        return first if aligned else EpsilonRemoval(transducers, None).first(first)


_BEFORE, _WITHIN, _AFTER = range(3)


class _Pairing(Transducer):
    """A key is the interpreter's state, and whether that is before, between or after the word edges."""

    def __init__(self, transducers: TransducerCache, rules: interpreter.Interpreter, side: Side) -> None:
        super().__init__(transducers)
        self._side = side
        self._edge, self._outside = rules.alphabet.edge, rules.inserts_outside
        self._opposite = rules.alphabet.surfaces if side is UPPER else rules.alphabet.lexicals

    def arcs(self, state: State, symbol: str) -> Iterator[Arc]:
        rules, place = state.key
        if symbol == END:
            yield from TO_FINAL if place == _AFTER and rules.accepts else ()
        elif symbol.startswith(SWITCHING):
            switches = frozenset(filter(None, symbol.removeprefix(SWITCHING).split("\n")))
            yield from [((symbol,), self.at((rules.under(switches), place)))] if place == _WITHIN else ()
        else:
            for other, pair in self._opposite(symbol):
                inserts = self._outside and not self._is_lexical(symbol, other)
                if pair != self._edge and (place == _WITHIN or inserts) and (to := rules[pair]) is not None:
                    yield (other,) if other else (), self.at((to, place))
            if symbol == EPSILON and place != _AFTER and (to := rules[self._edge]) is not None:
                yield (), self.at((to, place + 1))

    def _is_lexical(self, read: str, output: str) -> bool:
        return bool(read if self._side is UPPER else output)

    def input_symbols(self, state: State) -> Collection[str] | None:
        return None if state.key[1] == _WITHIN or (self._outside and self._side is not UPPER) else ()
