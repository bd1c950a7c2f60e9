"""What the word grammar makes of a sequence of morphemes, and how that is saved for another process.

Only what an analysis usually needs is saved: the features, the weight and how the morphemes are grouped. So
are each dag's readings and JSON. If the whole derivation is asked for, the sequence is parsed again.
"""

import json
import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self, TypeVar

from morphbear.features import Dag
from morphbear.lexicon.parts import Grouping, grouping_of
from morphbear.support.caching import WORTH_REWRITING
from morphbear.support.memory import Memo, Memory
from morphbear.wordgrammar.lemmas import stated_lemmas
from morphbear.wordgrammar.readings import Reading, readings
from morphbear.wordgrammar.rules import PatrGrammar

if TYPE_CHECKING:
    from morphbear.wordgrammar.forest import Derivation

T = TypeVar("T")

_LEMMA_FEATURES = ("lemma", "word", "root")
_MOST_SAVED = 20_000
"""Results in one file. The latest are kept, so that it is always soon read."""

SequenceKey = tuple[Any, ...]
"""A fallback level, and then each morpheme's class and what fills the slots of that."""

_Row = tuple[str, float, str | None, Grouping | None, tuple[tuple[str, tuple[int, ...]], ...]]
"""A saved structure: its dag as JSON, and its weight, blocking value, grouping and stated lemmas."""


class Structure:
    """One parse of a sequence of classes, with slots still in it. A leaf's token is its place in it."""

    json_template: tuple[str, ...] | None = None
    """Kept here for `engine/json_text.py`."""

    def __init__(
        self,
        results: "Results",
        dag: Dag,
        derivation: "Derivation | None",
        weight: float = 0.0,
        is_given: bool = False,
    ) -> None:
        self._results = results
        self.grammar = results.grammar
        self.dag = dag
        self.derivation = derivation
        """None where only the dag is of interest, and in a grammar with no rules."""
        self.weight = weight
        """That of its rules."""
        self.is_given = is_given
        """Did the morphemes come with their features, so that no rule was tried?"""

    @cached_property
    def blocking_value(self) -> str | None:
        feature = self.grammar.blocking_feature
        return feature and self.dag.atom(feature)

    @cached_property
    def named_lemma(self) -> str | None:
        return next(filter(None, map(self.dag.atom, _LEMMA_FEATURES)), None)

    @property
    def readings(self) -> list[Reading]:
        return self._results.readings(self.dag)

    @cached_property
    def _text(self) -> str:
        return self._results.text(self.dag)

    def remembered(self, name: str, make: Callable[[], T]) -> T:
        """What `make` gives: plain data that depends only on the dag. It is saved with the parses."""
        return self._results.remembered((name, self._text), make) if self._results.are_saved else make()

    @cached_property
    def stated_lemmas(self) -> Sequence[tuple[str, tuple[int, ...]]]:
        return tuple(stated_lemmas(self.derivation)) if self.derivation else ()

    @cached_property
    def grouping(self) -> Grouping | None:
        """The places of the morphemes, as the rules group them: `((0, 1), 2)`."""
        return self.derivation and grouping_of(self.derivation)

    @cached_property
    def bracketing(self) -> str:
        """The same as a format string for the morphemes: `[[{0} {1}] {2}]`."""
        return "" if self.grouping is None else _bracketing(self.grouping)

    def changed(self, dag: Dag | None = None, added_weight: float = 0.0) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self), dag=dag or self.dag, weight=self.weight + added_weight)
        for name in ("blocking_value", "named_lemma", "_text", "json_template") if dag else ():
            vars(other).pop(name, None)
        return other


class _Restored(Structure):
    """A structure from the cache on disk."""

    is_given = False

    def __init__(
        self, results: "Results", row: _Row, parse: Callable[[], Sequence[Structure]], number: int
    ) -> None:
        self._results, self.grammar, self._parse, self._number = results, results.grammar, parse, number
        self._text, self.weight, self.blocking_value, self.grouping, self.stated_lemmas = row

    @cached_property
    def dag(self) -> Dag:  # type: ignore[override]
        return self._results.dag(self._text)

    @cached_property
    def derivation(self) -> "Derivation | None":  # type: ignore[override]
        return self._parse()[self._number].derivation


def _bracketing(grouping: Grouping) -> str:
    if isinstance(grouping, int):
        return f"{{{grouping}}}"
    return f"[{' '.join(map(_bracketing, grouping))}]" if grouping else ""


class Results:
    """The readings of one word grammar's dags, and its parses that are saved or are to be."""

    def __init__(self, grammar: PatrGrammar, memory: Memory, saved: dict[Any, Any] | None = None) -> None:
        """`saved` is what `table` gave in an earlier process. With None, nothing is kept for a later one."""
        self.grammar = grammar
        self._saved = saved
        self.are_saved = saved is not None
        self._dags = Memo[str, Dag](memory)
        self._texts = Memo[Dag, str](memory, 0.5)
        self._readings = Memo[Dag, list[Reading]](memory)
        self._new_parses: dict[str, Sequence[Structure]] = {}
        self._new_data: dict[tuple[str, str], Any] = {}

    def readings(self, dag: Dag) -> list[Reading]:
        known = self._readings.get(dag)
        if known is None:
            known = self._readings[dag] = self._first_readings(dag) if self.grammar.readings else []
        return known

    def _first_readings(self, dag: Dag) -> list[Reading]:
        if self._saved is None:
            return readings(dag, self.grammar.readings)
        key = ("readings", self.text(dag))
        found: list[Reading] = json.loads(
            self.remembered(key, lambda: json.dumps(readings(dag, self.grammar.readings)))
        )
        return found

    def remembered(self, key: tuple[str, str], make: Callable[[], T]) -> T:
        """The key is the name of what is made, and the `text` of the dag that it is made from."""
        found: T | None = self._saved.get(key) if self._saved else None
        return found or self._new_data.get(key) or self._new_data.setdefault(key, make())

    def restored(self, name: str, parse: Callable[[], Sequence[Structure]]) -> tuple[Structure, ...] | None:
        """The saved structures of the sequence that has this name, if it has been parsed."""
        rows = self._saved.get(name) if self._saved else None
        return rows and tuple([_Restored(self, row, parse, number) for number, row in enumerate(rows)])

    def add(self, name: str, structures: Sequence[Structure]) -> None:
        self._new_parses[name] = structures

    def table(self) -> dict[Any, Any] | None:
        """What to save, or None if there is too little that is new."""
        new = len(self._new_parses) + len(self._new_data)
        if self._saved is None or new <= WORTH_REWRITING * len(self._saved):
            return None
        parses = {name: tuple(map(self._row, every)) for name, every in list(self._new_parses.items())}
        return dict([*(self._saved | parses | self._new_data).items()][-_MOST_SAVED:])

    def _row(self, structure: Structure) -> _Row:
        value = structure.blocking_value
        stated = tuple([(str(lemma), places) for lemma, places in structure.stated_lemmas])
        return structure._text, structure.weight, value and str(value), structure.grouping, stated

    def text(self, dag: Dag) -> str:
        """It is interned, and so is saved only once."""
        return self._texts.get(dag) or self._texts.setdefault(dag, sys.intern(json.dumps(dag.table())))

    def dag(self, text: str) -> Dag:
        if text not in self._dags:
            self._texts[self._dags.setdefault(text, Dag.of_table(json.loads(text)))] = text
        return self._dags[text]
