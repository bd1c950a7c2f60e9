"""The words of a lexicon with features, listed to a depth. A word grammar need not be finite-state."""

from collections.abc import Callable, Hashable, Iterator
from functools import cache
from itertools import product, zip_longest
from math import prod

from morphbear.engine import Engine
from morphbear.errors import LimitError
from morphbear.exporting.automata import Automaton, Progress, of_strings
from morphbear.lexicon.entries import END, START, Entry, Morphemes
from morphbear.limits import Budget

_Group = list[Entry]
"""Entries that neither the continuations nor the word grammar can tell apart."""


class Lister:
    def __init__(self, engine: Engine, depth: int) -> None:
        self._engine = engine
        self._depth = depth
        self._limits = engine.grammar.limits
        self.is_cut = False
        """Could a word have more morphemes than the depth?"""

    def automaton(self, progress: Progress) -> Automaton:
        found: set[tuple[str, str]] = set()
        for row in self._rows():
            engine, budget = self._engine, Budget(self._limits)
            for word in engine.spellings(row, budget):
                found.update((analysis.gloss, word) for analysis in engine.described(word, [row], 0, budget))
            progress("listing", len(found))
        label: Callable[[tuple[str, str]], tuple[str, str, float]] = cache(lambda pair: (*pair, 0.0))
        return of_strings(sorted(tuple(map(label, zip_longest(*pair, fillvalue=""))) for pair in found))

    def _rows(self) -> Iterator[Morphemes]:
        rewriting = self._engine.grammar.words.rewriting
        if rewriting is not None:
            for lemma in rewriting.lemmas():
                budget = Budget(self._limits)
                yield from ((entry,) for entry in rewriting.forms(lemma, budget))
                self.is_cut |= budget.cut_short is not None
            return
        shapes = list(self._shapes())
        if (size := sum(prod(map(len, shape)) for shape in shapes)) > self._limits.work * 10:
            raise LimitError(
                f"at this depth there are {size:,} words, which is too many; "
                "lower --depth, or raise --limit work=N"
            )
        yield from (row for shape in shapes for row in product(*shape))

    def _shapes(self) -> Iterator[tuple[_Group, ...]]:
        """The rows of groups that the word grammar accepts."""
        engine, grammar = self._engine, self._engine.grammar
        follow = grammar.continuations(0)
        groups: dict[str, dict[Hashable, _Group]] = {}
        for section in grammar.words.sections:
            for entry in section if section.pattern is None else ():
                key = (engine.parser.shape(entry, {}), entry.continuation)
                groups.setdefault(section.name, {}).setdefault(key, []).append(entry)
        budget = Budget(self._limits)
        waiting: list[tuple[str, tuple[_Group, ...]]] = [(START, ())]
        seen = set()
        while waiting:
            budget.spend(1)
            continuation, shape = waiting.pop()
            for name in follow.get(continuation, ()):
                if (
                    name == END
                    and shape
                    and engine.structures(tuple(group[0] for group in shape), 0, Budget(self._limits))[0]
                ):
                    yield shape
                for group in groups.get(name, {}).values():
                    longer = shape if group[0].features is None else (*shape, group)
                    self.is_cut |= len(longer) > self._depth
                    if (
                        len(longer) <= self._depth
                        and (state := (group[0].continuation, *map(id, longer))) not in seen
                    ):
                        seen.add(state)
                        waiting.append((group[0].continuation, longer))
