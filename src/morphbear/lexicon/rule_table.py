# cython: language_level=3, annotation_typing=False, infer_types=True, cdivision=True
"""The steps of the spelling rules that the search has taken so far, on integers.

A state is a tuple of *parts*, one for each constraint. A constraint has few states, so a step that is new for
the whole tuple is mostly known for each part, and needs no Python. The pairs that a constraint treats alike
are an equivalence class, and it is asked only about each class's *representative*.

`rule_table.pxd` gives the C types with which this file is compiled.
"""

from array import array
from collections.abc import Sequence
from typing import Any, Protocol

from morphbear.relations.containers import Ints, Matrix, Table, Tuples
from morphbear.relations.layout import AFTER_PAIR, SYMBOL_BITS


class RuleSource(Protocol):
    def answer(self, question: int, part: int, argument: int) -> int:
        """The part that follows one, or 0. For `IS_FINAL`, a part that may end a word follows itself."""

    def introduce(self, part: int) -> None:
        """Call `add_part` for one that has not been stepped yet."""

    def underlying(self, surface: int) -> list[int]:
        """Each lexical symbol that may lie under a surface symbol, and its pair. An insertion has 0."""

    def deletions(self, lexical: int) -> list[int]:
        """Whether a symbol is a flag diacritic, then the pairs by which it spells nothing."""


class RuleTable:
    """What the rules have answered. The searches through one trie share it."""

    def __init__(self, source: RuleSource) -> None:
        self._source = source
        self._answers, self._part_answers, self._places = Table(), Matrix(), Table()
        self._states, self._parts = Tuples(), Ints()
        # Each part has the place of a list in `_representatives`, which begins with its length.
        self._representatives, self._list_of_part = Ints(), Table()
        self._representatives.push(0)
        self.lists = Ints()
        self.lists.push(0)

    def memory(self) -> int:
        return self._answers.memory() + self._part_answers.memory() + self._states.memory()

    def state_of(self, parts: list[int]) -> int:
        self._parts.clear()
        for part in parts:
            self._parts.push(part)
        return self._states.place_of(self._parts) << 1

    def parts_of(self, state: int) -> list[int]:
        items, place = self._states.items.data, state >> 1
        return [items[at] for at in range(place + 1, items[place])]

    def add_representatives(self, representatives: Sequence[int]) -> int:
        """Keep a constraint's representative of each pair, if it has any, and give the place of the list."""
        place = self._representatives.size()
        self._representatives.extend(array("i", [len(representatives), *representatives]).tobytes())
        return place

    def add_part(self, part: int, representatives: int) -> None:
        self._list_of_part.put(part, representatives)

    def add_steps(self, part: int, labels: tuple[Any, ...], targets: tuple[int, ...], offset: int) -> None:
        """Note a part's saved steps by pairs. A target other than 0 is counted from `offset`."""
        for at in range(len(labels)):
            if type(labels[at]) is int:
                pair, target = labels[at], targets[at]
                self._part_answers.put(pair << 2 | AFTER_PAIR, part, target and offset + target)

    def answer(self, question: int, state: int, argument: int) -> int:
        key = (state >> 1 << SYMBOL_BITS | argument) << 2 | question
        known = self._answers.get(key, -1)
        if known < 0:
            known = self._step_parts(question, state >> 1, argument)
            self._answers.put(key, known)
        return known

    def _step_parts(self, question: int, place: int, argument: int) -> int:
        items = self._states.items.data
        self._part_answers.get_each(
            argument << 2 | question, self._states.items, place + 1, items[place], self._parts
        )
        if self._parts.has(0):
            return 0
        parts = self._parts.data
        for at in range(self._parts.size() if self._parts.has(-1) else 0):
            if parts[at] < 0:
                parts[at] = self._step_part(question, items[place + 1 + at], argument)
                if not parts[at]:
                    return 0
        return self._states.place_of(self._parts) << 1

    def _step_part(self, question: int, part: int, argument: int) -> int:
        alike = argument
        if question == AFTER_PAIR:
            place = self._list_of_part.get(part, -1)
            if place < 0:
                place = self._introduce(part)
            if argument < self._representatives.data[place]:
                alike = self._representatives.data[place + 1 + argument]
        answer = self._part_answers.at(alike << 2 | question, part)
        if answer < 0:
            answer = self._ask(question, part, alike)
        if alike != argument:
            self._part_answers.put(argument << 2 | question, part, answer)
        return answer

    def pairs_of(self, symbol: int, is_surface: int) -> int:
        """The place in `lists` of a symbol's `underlying` or `deletions`, which begins with where it ends."""
        return self._places.get(symbol << 1 | is_surface, 0) or self._list(symbol, is_surface)

    def _ask(self, question: int, part: int, argument: int) -> int:
        answer = self._source.answer(question, part, argument)
        self._part_answers.put(argument << 2 | question, part, answer)
        return answer

    def _introduce(self, part: int) -> int:
        self._source.introduce(part)
        return self._list_of_part.get(part, 0)

    def _list(self, symbol: int, is_surface: int) -> int:
        numbers = self._source.underlying(symbol) if is_surface else self._source.deletions(symbol)
        place = self.lists.size()
        self.lists.push(place + 1 + len(numbers))
        for number in numbers:
            self.lists.push(number)
        self._places.put(symbol << 1 | is_surface, place)
        return place
