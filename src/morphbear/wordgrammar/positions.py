"""Dotted rules, where a rule's daughters are a regular expression.

A `Position` is the dot: it stands before one daughter, or at the end of the rule. Positions are the states of
a deterministic automaton, which is built only as far as the input leads, so `V (Neg) (Asp) ...` with thirty
optional daughters is never multiplied out.

An equation that speaks of an absent daughter does not apply. So it waits until each daughter that it speaks
of has been found, has been passed over, or is sure to come. A daughter that has been found is kept in the
item's dag only while some equation still waits for it, so that items which differ in nothing else are one.

Each round of a repeated part, as in `NP PP*`, gets slots of its own and a fresh copy of the equations about
them. The name of a slot is used again once it has been forgotten, which keeps the automaton finite.
"""

from collections.abc import Iterator, Sequence
from itertools import count, product
from math import prod
from typing import Any

from morphbear.features import Equation
from morphbear.limits import Budget
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.rules import (
    MOTHER,
    STOP,
    Constraint,
    Loop,
    Rule,
    slots_of,
    with_slots,
    written_slot,
)

_WORK_PER_POSITION = 10


class Position:
    __slots__ = (
        "_automaton",
        "_following",
        "_kept",
        "_plain_rules",
        "_waiting",
        "begins_round",
        "equations",
        "forget",
        "is_complete",
        "is_initial",
        "numbers",
        "rule",
        "slot",
    )

    def __init__(
        self,
        rule: Rule,
        numbers: tuple[int, ...],
        slot: str,
        equations: tuple[Equation, ...],
        begins_round: bool,
    ) -> None:
        self.rule = rule
        self.numbers = numbers
        """The written daughters that the dot stands before. They have one symbol, as in `{A B / A C}`."""
        self.slot = slot
        """Where the next daughter goes in the dag."""
        self.equations = equations
        """Those that turn out to apply on coming here."""
        self.begins_round = begins_round
        self.is_complete = numbers == (STOP,)
        self.is_initial = False
        """Is the dot before all the daughters?"""
        self.forget: tuple[str, ...] = ()
        """The slots that nothing looks at once the next daughter is in."""
        self._automaton: Automaton | None = None
        self._kept: frozenset[str] = frozenset()
        self._waiting: tuple[Constraint, ...] = ()
        self._following: list[Position] | None = None
        self._plain_rules: dict[tuple[Position, ...], Rule] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        """It travels with a forest, which needs only `plain_rule`."""
        return Position, (self.rule, self.numbers, self.slot, self.equations, self.begins_round)

    @property
    def may_be_last(self) -> bool:
        """May the rule end here, or just after the next daughter?"""
        return self.is_complete or any(STOP in self.rule.successors(number) for number in self.numbers)

    def following(self, budget: Budget) -> list["Position"]:
        """Where the dot may stand after the next daughter."""
        if self._following is None:
            assert self._automaton is not None
            self._following = list(
                self._automaton.after(self.numbers, self.slot, self._kept, self._waiting, budget)
            )
        return self._following

    def plain_rule(self, earlier: Sequence["Position"]) -> Rule:
        """The rule as it was used, given the position before each daughter. This position is the end."""
        if not self.rule.follow:
            return self.rule
        key = tuple(earlier)
        if (plain := self._plain_rules.get(key)) is None:
            equations: list[Equation] = []
            slots, rounds = [], 0
            distinct: dict[str, str] = {}
            for position in (*earlier, self):
                rounds += position.begins_round
                if "." in position.slot:
                    distinct[position.slot] = f"{written_slot(position.slot)}.{rounds}"
                slots.append(distinct.get(position.slot, position.slot))
                equations += [with_slots(equation, distinct) for equation in position.equations]
            plain = self._plain_rules.setdefault(key, self.rule.made_plain(slots[:-1], equations))
            if self._automaton is not None:
                self._automaton.memory.size += 3
        return plain


class Automaton:
    """The positions of one rule."""

    def __init__(self, rule: Rule, memory: Memory) -> None:
        self.memory = memory
        self._rule = rule
        self._positions = Memo[tuple[object, ...], Position](memory)
        self._needed_at_end = {MOTHER, *(path[0] for path, _ in rule.conditions)}
        self._needed_at_end.update(*map(slots_of, rule.unions))
        self._certain: dict[int, set[str]] = {STOP: set()}
        self._possible: dict[int, set[str]] = {STOP: set()}
        """By daughter, the optional slots that all the sequences from there on have, and that some have."""
        for number in range(rule.arity, 0, -1) if rule.constraints else ():
            here, successors = {rule.slot(number)} - rule.obligatory, rule.successors(number)
            self._certain[number] = set.intersection(*[self._certain[n] for n in successors])
            self._certain[number].update(() if rule.loop_of(number) else here)
            self._possible[number] = here.union(*[self._possible[n] for n in successors])
        self._of_loop = {
            loop: [c for c in rule.constraints if not c.slots.isdisjoint(map(str, loop.members))]
            for loop in rule.loops
        }

    def initial(self, budget: Budget) -> list[Position]:
        repeated = [constraint for constraints in self._of_loop.values() for constraint in constraints]
        once = tuple([constraint for constraint in self._rule.constraints if constraint not in repeated])
        return list(self.after((0,), MOTHER, frozenset(), once, budget))

    def after(
        self,
        numbers: tuple[int, ...],
        last_slot: str,
        found: frozenset[str],
        waiting: tuple[Constraint, ...],
        budget: Budget,
    ) -> Iterator[Position]:
        """The positions that follow a daughter. `found` has those of the slots so far that still matter."""
        rule = self._rule
        by_symbol: dict[str | None, list[int]] = {}
        successors = {successor for number in numbers for successor in rule.next_daughters(number)}
        for number in sorted(successors, key=lambda number: (number == STOP, number)):
            by_symbol.setdefault(None if number == STOP else rule.slot(number), []).append(number)
        for slot, group in by_symbol.items():
            repeated = [(number, loop) for number in group for loop in rule.loops if number in loop.members]
            added: tuple[Constraint, ...] | None = None
            if not repeated:
                # The equations speak of the first of two daughters with one symbol.
                slot = "" if slot is None else str(group[0]) if slot in found or slot == MOTHER else slot
            else:
                number, loop = repeated[0]
                suffix = last_slot.partition(".")[2]
                if not any(n in loop.members and number in rule.successors(n) for n in numbers):
                    suffix, added = self._new_round(loop, found.union(*[c.slots for c in waiting]))
                    budget.spend(_WORK_PER_POSITION * len(found))
                slot = f"{number}.{suffix or 0}"
            after = waiting + (added or ())
            yield from self._before(
                tuple(group), slot, numbers == (0,), added is not None, found, after, budget
            )

    def _new_round(self, loop: Loop, in_use: frozenset[str]) -> tuple[str, tuple[Constraint, ...]]:
        """The first number that is free for its slots, and its copy of the constraints."""
        free = next(n for n in count(1) if in_use.isdisjoint(f"{member}.{n}" for member in loop.members))
        slots = {str(member): f"{member}.{free}" for member in loop.members}
        return str(free), tuple(
            Constraint(
                tuple(tuple(with_slots(equation, slots) for equation in case) for case in cases),
                frozenset(slots.get(slot, slot) for slot in named),
            )
            for cases, named in self._of_loop[loop]
        )

    def _before(
        self,
        numbers: tuple[int, ...],
        slot: str,
        is_initial: bool,
        begins_round: bool,
        found: frozenset[str],
        waiting: tuple[Constraint, ...],
        budget: Budget,
    ) -> Iterator[Position]:
        """The positions before one daughter: one for each choice among the constraints that apply now."""
        rule = self._rule
        applying: list[list[tuple[Equation, ...]]] = []
        if slot and slot not in rule.obligatory:
            applying.append([(rule.category_equation(numbers[0], slot),)])
        if waiting:
            present = found | rule.obligatory | set.intersection(*[self._certain[n] for n in numbers])
            undecided = set().union(*[self._possible[number] for number in numbers])
            if "." in slot:
                present |= {slot}
                undecided |= {f"{name}.{slot.partition('.')[2]}" for name in undecided}
            undecided -= present
            applying += [c.cases_among(present) for c in waiting if undecided.isdisjoint(c.slots)]
            waiting = tuple([c for c in waiting if not undecided.isdisjoint(c.slots)])
        found |= {slot} if slot else set()
        later = [c for loop, its in self._of_loop.items() if min(numbers) < loop.members.stop for c in its]
        needed = set().union(*[constraint.slots for constraint in (*waiting, *later)])
        unneeded = [name for name in found - needed if written_slot(name) not in self._needed_at_end]
        kept = found.difference(name for name in unneeded if not self._may_recur(name))
        budget.spend(_WORK_PER_POSITION * (prod(map(len, applying)) - 1))
        for cases in product(*applying):
            equations = tuple([equation for case in cases for equation in case])
            position = Position(rule, numbers, slot, equations, begins_round)
            position.is_initial, position.forget = is_initial, tuple(unneeded)
            position._automaton, position._kept, position._waiting = self, kept, waiting
            key = (numbers, slot, is_initial, begins_round, found, waiting, equations)
            yield self._positions.setdefault(key, position)

    def _may_recur(self, slot: str) -> bool:
        symbols = self._rule.symbols
        return not self._rule.is_plain and slot.isdigit() and symbols.count(symbols[int(slot)]) > 1
