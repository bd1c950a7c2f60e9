"""Constraint relaxation: finding out why there is no parse, by letting one unification fail.

Both classes here stand in for `Items.advance` in a `ChartParser`. `Relaxation` lets any one unification in a
tree fail, which suits a sentence. `Overruling` lets one of the `failures` through, which suits a word.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from frozendict import frozendict

from morphbear.features import EMPTY, Dag, constrain
from morphbear.features.clashes import clashes, without
from morphbear.limits import Budget
from morphbear.support.memory import Memo
from morphbear.wordgrammar.chart import Chart, Span
from morphbear.wordgrammar.forest import Derivation
from morphbear.wordgrammar.items import Constituent, Item, Items, may_take
from morphbear.wordgrammar.positions import Position
from morphbear.wordgrammar.rules import Rule

_FLAG = "\nrelaxed"


def is_relaxed(dag: Dag) -> bool:
    return dag.atom(_FLAG) is not None


def _succeeding(items: Items, following: Sequence[Item]) -> list[Item]:
    """Those that the rule's remaining equations and its logical constraints do not reject at once."""
    return [item for item in following if (items.mothers(item) if item.is_complete else item.dags())]


def _with_dag(items: Items, constituent: Constituent, dag: Dag) -> Constituent:
    return items.constituent(dag, constituent.is_built, constituent.is_anchored, constituent.is_gap)


def _unchecked(items: Items, item: Item) -> Item:
    if not item.is_complete or items.mothers(item):
        return item
    unchecked = items.twin(item)
    unchecked.mothers = items.mothers_in(item, item.dags() or [item.dag])
    return unchecked


class Relaxation:
    """A daughter that does not fit is tried again with some of its features removed.

    Those are the features that the grammar has `Describe` lines for, or if it has none, all but the category.
    An edge built on a relaxed unification is flagged, and a tree may contain at most one such unification.
    """

    def __init__(self, items: Items, anywhere: bool) -> None:
        """With `anywhere`, a first daughter may fail too, and a flagged mother loses the same features.

        So in "a cats sleep" the verb need not agree with whichever of the two numbers was kept.
        """
        self._items = items
        self._anywhere = anywhere
        self._described = {term.feature for term in items.grammar.terms}
        self._weakened = Memo[Constituent, Constituent](items.memory)
        self._flagged = Memo[Item, Item](items.memory)
        self._waived = Memo[Item, Item](items.memory)
        self._unflagged_items: dict[Item, Item] = {}
        self._unflagged_daughters: dict[Constituent, Constituent] = {}

    def advance(self, item: Item, daughter: Constituent, budget: Budget) -> Sequence[Item]:
        items = self._items
        plain_item, plain_daughter = self._unflagged_items.get(item), self._unflagged_daughters.get(daughter)
        if plain_item and plain_daughter:
            return []
        following = items.advance(plain_item or item, plain_daughter or daughter, budget)
        if plain_item or plain_daughter:
            return following and [self._flagged.get(made) or self._flag(made) for made in following]
        if item.is_initial and not self._anywhere:
            return following
        succeeding = _succeeding(items, following) if following else []
        if succeeding and len(succeeding) == len(following):
            return following
        weakened = self._weakened.get(daughter) or self._weaken(daughter)
        reached = [made.position for made in succeeding]
        relaxed: Sequence[Item] = items.advance(item, weakened, budget)
        if not self._described:
            waived = (self._waive(made) for made in following if made.is_complete and made.dags())
            relaxed = (*relaxed, *waived)
        return succeeding + [self._flag(made) for made in relaxed if made.position not in reached]

    def _waive(self, item: Item) -> Item:
        """The same complete item without its logical constraints, which may want more features."""
        return self._waived.get(item) or self._waived.setdefault(item, _unchecked(self._items, item))

    def _weaken(self, constituent: Constituent) -> Constituent:
        if constituent not in self._weakened:
            category, described = self._items.grammar.category_feature, self._described
            table = [
                frozendict(
                    {k: v for k, v in node.items() if (k not in described if described else k == category)}
                )
                if isinstance(node, frozendict)
                else node
                for node in constituent.dag.nodes
            ]
            self._weakened[constituent] = _with_dag(self._items, constituent, Dag.rooted_at(0, table))
        return self._weakened[constituent]

    def _flag(self, item: Item) -> Item:
        """Another thread that found the item before it had its mothers would take the unflagged ones."""
        if item in self._flagged:
            return self._flagged[item]
        flagged = self._items.twin(item)
        if item.is_complete:
            mothers, flagged.mothers = self._items.mothers(item), []
            for mother in dict.fromkeys(map(self._weaken, mothers)) if self._anywhere else mothers:
                for dag in constrain([((), mother.dag), ((_FLAG,), Dag(("+",)))]):
                    flagged.mothers.append(_with_dag(self._items, mother, dag))
                    self._unflagged_daughters[flagged.mothers[-1]] = mother
        self._unflagged_items[flagged] = item
        return self._flagged.setdefault(item, flagged)


class Failure(NamedTuple):
    """An item that did not take a constituent which stood next to it."""

    item: Item
    daughter: Constituent
    left: Span | None
    """The item's span, if it has a daughter already."""
    right: Span
    length: int
    """Of the daughter's span."""

    @property
    def wanted(self) -> Dag:
        """What the rule and the earlier daughters ask of this one."""
        return (self.item.dags() or [self.item.dag])[0].get(self.item.position.slot) or EMPTY

    def in_context(self, chart: Chart, budget: Budget) -> tuple[Rule, tuple[Derivation, ...], Derivation]:
        """The shortest plain rule that begins so, a tree of each earlier daughter, and a tree of this one."""
        positions: list[Position] = []
        earlier: tuple[Derivation, ...] = ()
        if self.left is not None:
            before, earlier = chart.daughters(self.left, self.item)
            positions += before
        paths = [[*positions, self.item.position]]
        seen = set()
        for path in paths:
            if path[-1].is_complete:
                break
            paths += [[*path, position] for position in path[-1].following(budget) if position not in seen]
            seen.update(path[-1].following(budget))
        rule = path[-1].plain_rule(path[:-1])
        return rule, earlier, next(chart.forest(self.right, self.daughter).derivations())


def failures(chart: Chart, budget: Budget) -> list[Failure]:
    """Each item and constituent of a chart that meet and have the right category, but do not combine."""
    items = chart.parser.items
    found: dict[tuple[Item, Constituent], Failure] = {}
    for meeting in _meetings(chart, budget):
        item, daughter = key = meeting[:2]
        if key not in found and may_take(item, daughter) and item.dags():
            following = items.advance(item, daughter, budget)
            reached = {made.position for made in _succeeding(items, following)}
            if not following or any(made.position not in reached for made in following):
                found[key] = meeting
    return list(found.values())


def _meetings(chart: Chart, budget: Budget) -> Iterator[Failure]:
    for end in chart.vertices():
        for start, right in chart.ending_at(end).items():
            for daughter in chart.cells[right].builds:
                pairs: list[tuple[Item, Span | None]] = [
                    (item, None) for item in chart.parser.items.beginning_with(daughter.category, budget)
                ]
                for left in chart.ending_at(start).values():
                    pairs += [(item, left) for item in chart.cells[left].active.wanting(daughter.category)]
                budget.spend(len(pairs))
                yield from (Failure(item, daughter, left, right, end - start) for item, left in pairs)


class Overruling:
    """Lets one failure through: the daughter loses what clashes, and logical constraints are waived."""

    def __init__(self, items: Items, failure: Failure) -> None:
        self._items = items
        self._failure = failure

    def advance(self, item: Item, daughter: Constituent, budget: Budget) -> Sequence[Item]:
        items = self._items
        if item is not self._failure.item or daughter is not self._failure.daughter:
            return items.advance(item, daughter, budget)
        kept = without(daughter.dag, [path for path, _, _ in clashes(self._failure.wanted, daughter.dag)])
        return [
            _unchecked(items, made) for made in items.advance(item, _with_dag(items, daughter, kept), budget)
        ]
