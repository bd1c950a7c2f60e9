"""Taking a lattice through the levels of a cascade, from one side to the other.

The levels before the lexicon are crossed in one search, which the lexicon guides. The lexicon and the levels
after it are then applied in turn, each to the lattice that the one before it gave.

The search follows all its rules at once, so its states multiply where many rules look far to the left or the
right. Such a cascade is analysed by synthesis, as in HermitCrab. The same search runs under *relaxed* rules,
which may apply whatever stands far away, and so finds some candidates too many. Each candidate is then run
forwards through the real rules, and is kept if it spells the word.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count

from morphbear.errors import LimitError
from morphbear.limits import Budget
from morphbear.relations.composition import (
    SMALL,
    Composition,
    RestrictedInverse,
    composed,
    distributed,
    in_reading_order,
    lexicon_position,
    restricted_inverse,
)
from morphbear.relations.flags import Flags, PassThrough, obeying
from morphbear.relations.guides import backwards, spliced
from morphbear.relations.languages import ANY, ANYTHING, Projection, SymbolSet
from morphbear.relations.lattices import (
    LatticeState,
    accepts,
    applied,
    few_strings,
    of_string,
    of_strings,
    only_string,
    reversed_strings,
    rewritten,
    states_of,
    united,
)
from morphbear.relations.paths import reversal
from morphbear.relations.rational import EMPTY, Concatenation, CrossProduct, Star, Union
from morphbear.relations.regex import LOWER, UPPER, AcceptorState, Regex, Side, TransducerCache
from morphbear.relations.substitution import Substituted
from morphbear.relations.transducer import STATE_SIZE, UNKNOWN, State, String

Lookup = Callable[[LatticeState], LatticeState]

# Each of these chooses between ways to the same answer.
_GROUP_SIZE = 8
"""How many rules are composed to take a lattice in one step. More would multiply each other's paths."""
_FAR_IN_GROUP = 2
"""How many of those may look far away, since each can double the paths until the word ends."""
MANY_ARCHIPHONEME_RULES = 8
"""With so many that look far away, synthesis is tried first, since relaxing them adds few candidates."""
_FEW_CANDIDATES = 40
"""So many are synthesised one by one. More are synthesised together, as a lattice."""
_MANY_OPTIONAL = 4
"""So many optional rules next to the word are run backwards on it."""
_MANY_WAITING = 12
"""With so many rules that delete before a right context, a word is read from its end."""
_FIRST_TURN = 40_000
"""The steps that one way through the rules may take before another has a turn."""


def lookup(
    transducers: TransducerCache,
    levels: Sequence[Regex],
    side: Side,
    flags: Flags,
    guide: AcceptorState | None = None,
) -> Lookup:
    """The function from a lattice of one side to that of the other. `levels` run from the upper side down.

    The `flags` are obeyed on the side that is read. A `guide` is a lexicon that lies beyond the last level.
    """
    key = (side, bool(flags), guide, *levels)
    if key not in transducers.lookups:
        transducers.lookups[key] = _planned(transducers, in_reading_order(levels, side), side, flags, guide)
    return transducers.lookups[key]


def _planned(
    transducers: TransducerCache, levels: list[Regex], side: Side, flags: Flags, guide: AcceptorState | None
) -> Lookup:
    at = len(levels) if guide is not None else lexicon_position(levels) if levels else 0
    if first := relaxing(levels[:at], side, flags):
        respelt = _InTurn(transducers, levels[:first], side, {}, _GROUP_SIZE)
        further = _planned(transducers, levels[first:] or [ANYTHING], side, flags, guide)
        return lambda lattice: further(respelt(lattice))
    if guide is not None and levels:
        return _search(transducers, levels, side, flags, guide)
    if levels and levels[at].weight > SMALL:
        # In a union of cascades, some flags may be those of the other lexicons.
        flags = {name: flag for name, flag in flags.items() if any(name in level.symbols for level in levels)}
    if side is not UPPER and levels and isinstance(level := levels[at], Substituted) and _hides_rules(level):
        before, after = (
            _InTurn(transducers, part, side, {}, _GROUP_SIZE) for part in (levels[:at], levels[at + 1 :])
        )
        through = _through_substitutes(transducers, level, flags)
        return lambda lattice: after(through(before(lattice)))
    if not at:
        return _InTurn(transducers, levels, side, flags, _GROUP_SIZE)
    search = _search(transducers, levels[:at], side, flags, transducers.acceptor(levels[at], side))
    rest = _InTurn(transducers, levels[at:], side, {}, _GROUP_SIZE)
    return lambda lattice: rest(search(lattice))


def _hides_rules(level: Substituted) -> bool:
    """Is it made from a lexicon with many rules below it, which no search could then lead?"""
    cascades = (part.levels() for part in level.base.every() if isinstance(part, Composition))
    return level.base.weight > SMALL and any(len(c) - lexicon_position(c) > _GROUP_SIZE for c in cascades)


def _through_substitutes(transducers: TransducerCache, level: Substituted, flags: Flags) -> Lookup:
    """The word is first looked up with the old symbols in the place of any substitutes that it may have.

    Substitutes are then put into the upper strings that were found, and those are confirmed by synthesis.
    """
    # A substitute may have flags, which the word does not show.
    shown = Star(Union(SymbolSet(flags, but=True), CrossProduct(SymbolSet(flags), EMPTY)))
    lowers = {
        old: Composition(new, shown) if new.symbols & flags.keys() else new
        for old, new in level.substitutes.items()
    }
    olds = [CrossProduct(SymbolSet([old]), Projection(new, LOWER)) for old, new in lowers.items()]
    restoring = transducers.start(Star(Union(ANY, *olds)), LOWER)
    base = lookup(transducers, distributed(level.base.levels()), LOWER, flags)

    def look_up(words: LatticeState) -> LatticeState:
        if not (uppers := base(applied(words, restoring, transducers.budget))):
            return uppers
        guide = spliced(
            uppers, {old: transducers.acceptor(new, UPPER) for old, new in level.substitutes.items()}
        )
        start = RestrictedInverse(transducers).at((guide, transducers.start(level, UPPER)))
        found = applied(words, checked := obeying(transducers, start, flags), transducers.budget)
        for used in (checked, start):
            used.transducer.forget()
        return found

    return look_up


def relaxing(levels: Sequence[Regex], side: Side, flags: Flags) -> int:
    """How many levels at the start only relax the spelling, if they are better run backwards on the word.

    Run forwards, they multiply each other's outputs for every symbol that the lexicon proposes.
    """
    count, is_plain = 0, True
    for level in levels if side is not UPPER else ():
        inner = level.parts[0] if isinstance(level, PassThrough) else level
        has_rule_inside = inner.has_rules and isinstance(inner, Concatenation | Union) and not inner.composes
        if not (inner.is_optional or has_rule_inside):
            break
        if flags and not (isinstance(level, PassThrough) and flags.keys() <= level.passed):
            break
        count, is_plain = count + 1, is_plain and not has_rule_inside
    return 0 if is_plain and count < _MANY_OPTIONAL else count


def _search(
    transducers: TransducerCache, levels: Sequence[Regex], side: Side, flags: Flags, guide: AcceptorState
) -> Lookup:
    """Where suffixes make many rules delete, the search starts at the end of the word.

    From the start, each symbol could be one that is deleted, and no letter of the word would show otherwise
    until the suffix came. From the end, the suffix is known first. Few arcs then write nothing, so to look
    ahead past them would cost more than it saves. Each rule that looks far away counts against this, since
    a long left context that was known from the start would have to be guessed from the end.
    """
    if side is UPPER or flags or sum(level.waits - level.has_far_context for level in levels) < _MANY_WAITING:
        return _Search(transducers, levels, side, flags, guide)
    mirrored = [reversal(level) if level.is_language else level.from_the_end() for level in levels]
    if not all(mirrored) or (from_end := backwards(guide)) is None:
        return _Search(transducers, levels, side, flags, guide)
    search = _Search(transducers, list(filter(None, mirrored)), side, {}, from_end, looks_ahead=False)

    def look_up(words: LatticeState) -> LatticeState:
        search.make_room()
        return reversed_strings(search(reversed_strings(words, transducers.budget)), transducers.budget)

    return look_up


class _Search:
    """Crosses some levels, given in the order in which they are met, to the strings that a guide accepts."""

    def __init__(
        self,
        transducers: TransducerCache,
        levels: Sequence[Regex],
        side: Side,
        flags: Flags,
        guide: AcceptorState,
        looks_ahead: bool = True,
    ) -> None:
        self._transducers, self._levels, self._side = transducers, levels, side
        self._flags, self._guide, self._looks_ahead = flags, guide, looks_ahead
        self._can_relax = any(level.has_far_context for level in levels)
        self._synthesises = sum(level.archiphoneme_rules for level in levels) >= MANY_ARCHIPHONEME_RULES
        self._had_many_candidates = False

    def __call__(self, words: LatticeState) -> LatticeState:
        """Whether relaxing pays cannot be foreseen, so the two ways take turns with ever more steps.

        Each keeps the states that it has made, and the one that finishes has the first turn at the next word.
        """
        if not self._can_relax:
            return self._exactly(words)
        transducers, budget = self._transducers, self._transducers.budget
        for turn in count():
            doublings, is_second = divmod(turn, 2)
            synthesises = self._synthesises != is_second
            trial = transducers.budget = Budget(budget.limits)
            trial.left = allowed = min(budget.left, _FIRST_TURN * 2**doublings // (4 if is_second else 1))
            self._had_many_candidates = False
            try:
                found = self._by_synthesis(words) if synthesises else self._exactly(words)
            except LimitError:
                continue
            finally:
                transducers.budget = budget
                budget.spend(allowed - trial.left)
            self._synthesises = synthesises and not self._had_many_candidates
            return found
        raise AssertionError

    def make_room(self) -> None:
        """The states of the search itself fill most of a cache, and are sooner made again than the rest."""
        largest = [self._exact.transducer, self._exact.key[1].transducer]
        if (
            sum([len(each.states) for each in largest]) * STATE_SIZE
            > self._transducers.budget.limits.cache / 5
        ):
            for each in largest:
                each.forget()

    @cached_property
    def _exact(self) -> State:
        return self._inverse_of(self._levels)

    @cached_property
    def _relaxed(self) -> State:
        return self._inverse_of([level.relaxed for level in self._levels])

    def _inverse_of(self, levels: Sequence[Regex]) -> State:
        start = restricted_inverse(self._transducers, levels, self._side, self._guide, self._looks_ahead)
        return obeying(self._transducers, start, self._flags)

    def _exactly(self, words: LatticeState) -> LatticeState:
        return applied(words, self._exact, self._transducers.budget)

    def _by_synthesis(self, words: LatticeState) -> LatticeState:
        candidates = applied(words, self._relaxed, self._transducers.budget)
        if not candidates:
            return candidates
        if any(UNKNOWN in node for node in states_of(candidates)):
            # It stands for many symbols, of which the real rules may allow only some.
            return self._exactly(words)
        if (listed := few_strings(candidates, _FEW_CANDIDATES)) is not None:
            return of_strings([candidate for candidate in listed if self._spells(candidate, words)])
        self._had_many_candidates = True
        return self._those_that_spell(candidates, words)

    @cached_property
    def _synthesis(self) -> "_InTurn":
        return _InTurn(self._transducers, self._levels[::-1], self._side.other, {}, 1)

    def _spells(self, candidate: String, words: LatticeState) -> bool:
        spellings = self._synthesis(of_string(candidate))
        if not self._flags and (only := only_string(spellings)) is not None and UNKNOWN not in only:
            return accepts(words, only)
        return bool(self._back_through(ANYTHING, spellings, words, self._flags))

    def _those_that_spell(self, candidates: LatticeState, words: LatticeState) -> LatticeState:
        """The candidates go forwards a level at a time, and the words come back through those lattices."""
        transducers, side, lattices = self._transducers, self._side.other, [candidates]
        for level in reversed(self._levels):
            lattices.append(applied(lattices[-1], transducers.start(level, side), transducers.budget))
        words = self._back_through(ANYTHING, lattices.pop(), words, self._flags)
        for level in self._levels:
            words = self._back_through(level, lattices.pop(), words, {})
        return words

    def _back_through(
        self, level: Regex, inputs: LatticeState, outputs: LatticeState, flags: Flags
    ) -> LatticeState:
        """Those inputs of a level that give one of some outputs."""
        transducers = self._transducers
        start = RestrictedInverse(transducers).at((inputs, transducers.start(level, self._side.other)))
        return applied(outputs, obeying(transducers, start, flags), transducers.budget)


class _InTurn:
    """Applies some levels in the order given. No lattice is made while a word is still one string."""

    def __init__(
        self, transducers: TransducerCache, levels: Sequence[Regex], side: Side, flags: Flags, size: int
    ) -> None:
        self._transducers = transducers
        self._groups = [
            _Group(transducers, group, side, {} if at else flags)
            for at, group in enumerate(_grouped(levels, side, size))
        ]

    def __call__(self, lattice: LatticeState) -> LatticeState:
        budget, string = self._transducers.budget, only_string(lattice)
        for group in self._groups:
            if string is None and not lattice:
                break
            if string is not None and group.triggers is not None and group.triggers.isdisjoint(string):
                continue
            if (
                string is None
                or group.branches
                or (outputs := rewritten(string, group.start, budget)) is None
            ):
                lattice = group.applied_to(lattice if string is None else of_string(string))
                string = only_string(lattice)
            elif len(outputs) == 1:
                string = outputs[0]
            else:
                lattice, string = of_strings(outputs), None
        return lattice if string is None else of_string(string)


def _grouped(levels: Sequence[Regex], side: Side, size: int) -> list[list[Regex]]:
    """Rules that run forwards go together, and any other level goes alone."""
    groups: list[list[Regex]] = []
    for level in levels:
        last = groups[-1] if groups else []
        joins = last and len(last) < size and level.runs_from is side and last[0].runs_from is side
        if (last and level.is_memoryless and all(member.is_memoryless for member in last)) or (
            joins and sum(member.has_far_context for member in (*last, level)) <= _FAR_IN_GROUP
        ):
            last.append(level)
        else:
            groups.append([level])
    return groups


class _Group:
    """Levels that take a lattice in one step."""

    def __init__(self, transducers: TransducerCache, levels: list[Regex], side: Side, flags: Flags) -> None:
        self._transducers, self._levels, self._side, self._flags = transducers, levels, side, flags
        first = levels[0]
        self.branches = first.parts if isinstance(first, Union) and first.composes and first.weight else ()
        """A union of cascades, each with a lexicon of its own, is looked up a cascade at a time."""

    @cached_property
    def triggers(self) -> frozenset[str] | None:
        """Where it is known, symbols without which a string passes these levels unchanged."""
        if self._side is not UPPER or self._flags:
            return None
        each = [level.triggers(self._transducers) for level in self._levels]
        return None if None in each else frozenset().union(*filter(None, each))

    @cached_property
    def start(self) -> State:
        transducers = self._transducers
        start = composed(transducers, [transducers.start(level, self._side) for level in self._levels])
        return obeying(transducers, start, self._flags)

    @cached_property
    def _lookups(self) -> list[Lookup]:
        return [lookup(self._transducers, part.levels(), self._side, self._flags) for part in self.branches]

    def applied_to(self, lattice: LatticeState) -> LatticeState:
        budget = self._transducers.budget
        if self.branches:
            return united([through(lattice) for through in self._lookups], budget)
        return applied(lattice, self.start, budget)
