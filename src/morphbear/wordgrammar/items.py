# cython: annotation_typing=False, infer_types=True
"""The chart's edges without their spans, and the one step that combines them.

A passive edge is a `Constituent`: a finished dag. An active edge is an `Item`: a dotted rule, and its dag
with what the daughters so far have said. There is one object for each distinct one, so the chart compares
them by identity, and each item is unified with each constituent only once.
"""

from itertools import count
from typing import TYPE_CHECKING

from morphbear.features.dag import Dag
from morphbear.features.unification import constrain, project, unify_at
from morphbear.limits import Budget
from morphbear.support.memory import Memory
from morphbear.wordgrammar.positions import Automaton, Position
from morphbear.wordgrammar.rules import EMPTY_CATEGORY, MOTHER, STOP, PatrGrammar

if TYPE_CHECKING:
    import cython
else:
    from morphbear.support import directives as cython


@cython.no_gc
@cython.cclass
class Constituent:
    __slots__ = ("category", "dag", "is_anchored", "is_built", "is_gap", "number")

    def __init__(
        self, number: int, dag: Dag, category: str | None, is_built: bool, is_anchored: bool, is_gap: bool
    ) -> None:
        self.number = number
        self.dag = dag
        self.category = category
        """None if it could be more than one."""
        self.is_built = is_built
        """Did a rule build it? If not, it is a morpheme, a word, or Bear's empty edge."""
        self.is_anchored = is_anchored
        """Is it Bear's empty edge, or built on that?"""
        self.is_gap = is_gap
        """Is it PC-PATR's empty `X`?"""


@cython.no_gc
@cython.cclass
class Item:
    __slots__ = (
        "dag",
        "is_anchored",
        "is_complete",
        "is_initial",
        "mothers",
        "number",
        "position",
        "solved",
        "wants",
        "weight",
    )

    def __init__(self, number: int, position: Position, dag: Dag, is_anchored: bool) -> None:
        rule = position.rule
        self.number = number
        self.position = position
        self.dag = dag
        """It lacks the position's own equations, since most items never meet a daughter."""
        self.is_anchored = is_anchored
        self.is_complete = position.is_complete
        self.is_initial = position.is_initial
        self.weight = rule.weight if self.is_complete else 0.0
        self.wants: str | None = None
        """The category of the next daughter, if it is known."""
        if not self.is_complete:
            names = rule.categories[position.numbers[0]]
            self.wants = names[0] if len(names) == 1 else dag.atom(position.slot, rule.category_feature)
        self.solved: list[Dag] | None = None
        self.mothers: list[Constituent] | None = None

    def dags(self) -> list[Dag]:
        """Its dag with the position's equations. There is none if they fail."""
        if self.solved is None:
            equations = self.position.equations
            self.solved = constrain([((), self.dag), *equations]) if equations else [self.dag]
        return self.solved


class Items:
    """The items and constituents of one grammar. All that it holds is a cache."""

    def __init__(self, grammar: PatrGrammar, memory: Memory) -> None:
        self.grammar = grammar
        self.memory = memory
        self.has_empty_rules = any(STOP in rule.successors(0) for rule in grammar.rules)
        self._constituents: dict[tuple[Dag, bool, bool, bool], Constituent] = {}
        self._items: dict[tuple[Position, Dag, bool], Item] = {}
        self._following: dict[int, tuple[Item, ...]] = {}
        """What `advance` gave, by the numbers of the item and the daughter."""
        self._numbers = count()
        """Each edge has a number of its own, for the chart's tables."""
        self._initial: list[Item] | None = None
        self._beginning: dict[str | None, list[Item]] = {}

    def constituent(self, dag: Dag, is_built: bool, is_anchored: bool, is_gap: bool) -> Constituent:
        key = (dag, is_built, is_anchored, is_gap)
        known = self._constituents.get(key)
        if known is None:
            category = dag.atom(self.grammar.category_feature)
            known = self._constituents.setdefault(
                key, Constituent(next(self._numbers), dag, category, is_built, is_anchored, is_gap)
            )
            self.memory.size += 1
        return known

    def constituents(self, dag: Dag, is_built: bool, is_anchored: bool, is_gap: bool) -> list[Constituent]:
        """There are several if its category is a disjunction that has a start symbol, to set that apart."""
        whole = self.constituent(dag, is_built, is_anchored, is_gap)
        if whole.category is not None:
            return [whole]
        dags = self.grammar.by_category(dag, self.grammar.start)
        return [self.constituent(part, is_built, is_anchored, is_gap) for part in dags]

    def _item(self, position: Position, dag: Dag, is_anchored: bool) -> Item:
        key = (position, dag, is_anchored)
        known = self._items.get(key)
        if known is None:
            known = self._items.setdefault(key, Item(next(self._numbers), position, dag, is_anchored))
            self.memory.size += 1
        return known

    def twin(self, item: Item) -> Item:
        """One that the chart keeps apart from the item, so that it can be given other mothers."""
        return Item(next(self._numbers), item.position, item.dag, item.is_anchored)

    def initial(self, budget: Budget) -> list[Item]:
        """The items that have no daughter yet, in the order of the rules."""
        if self._initial is None:
            initial = [
                self._item(position, rule.dag, False)
                for rule in self.grammar.rules
                for position in Automaton(rule, self.memory).initial(budget)
            ]
            # Another thread may have made items of its own meanwhile, and only one set may be in use.
            if self._initial is None:
                self._initial = initial
        return self._initial

    def beginning_with(self, category: str | None, budget: Budget) -> list[Item]:
        """The initial items whose first daughter may have this category."""
        if category not in self._beginning:
            self._beginning[category] = [
                item
                for item in self.initial(budget)
                if not item.is_complete and (category is None or item.wants is None or item.wants == category)
            ]
        return self._beginning[category]

    def advance(self, item: Item, daughter: Constituent, budget: Budget) -> tuple[Item, ...]:
        """The items that result when `daughter` is the next one. There are none if it does not unify."""
        key = item.number << 32 | daughter.number
        known = self._following.get(key)
        if known is not None:
            return known
        following = []
        if may_take(item, daughter):
            budget.spend(len(daughter.dag.nodes))
            position, is_anchored = item.position, item.is_anchored or daughter.is_anchored
            for whole in item.dags():
                for dag in unify_at(whole, (position.slot,), daughter.dag, position.forget):
                    for moved in position.following(budget):
                        made = self._item(moved, dag, is_anchored)
                        if made not in following:
                            following.append(made)
            if len(following) > 1:
                # Before optional daughters, one unification gives an item for each that may come next.
                budget.spend(len(following))
        known = self._following[key] = tuple(following)
        self.memory.size += 0.2
        return known

    def mothers(self, item: Item) -> list[Constituent]:
        """What a complete item builds: each alternative of its mother, or nothing if a constraint fails."""
        if item.mothers is None:
            finished = [done for whole in item.dags() for done in item.position.rule.finish(whole)]
            item.mothers = self.mothers_in(item, finished)
        return item.mothers

    def mothers_in(self, item: Item, wholes: list[Dag]) -> list[Constituent]:
        is_gap = item.position.is_initial and item.position.rule.builds_gap
        dags = [dag for whole in wholes for mother in project(whole, MOTHER) for dag in mother.alternatives]
        mothers = [one for dag in dags for one in self.constituents(dag, True, item.is_anchored, is_gap)]
        return mothers if len(mothers) < 2 else list(dict.fromkeys(mothers))


def may_take(item: Item, daughter: Constituent) -> bool:
    """Unification alone would let a gap, the empty edge, or a piece built on that, pass for a morpheme."""
    position = item.position
    rule = position.rule
    if daughter.is_gap:
        return not rule.categories[position.numbers[0]]
    if rule.words and rule.words[position.numbers[0]]:
        return not daughter.is_built and not daughter.is_anchored
    if not rule.numbered:
        return daughter.is_built or not daughter.is_anchored or item.wants == EMPTY_CATEGORY
    if position.is_initial:
        return True
    return not daughter.is_anchored and (not daughter.is_built or len(rule.categories[2]) > 0)
