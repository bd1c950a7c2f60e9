"""Why the word grammar gives a row of morphemes no structure.

The real chart is run with its failed unifications noted. It is then run again with one of them overruled,
and if that gives the word a structure, that failure is the reason.
"""

from collections.abc import Iterable

from morphbear.explaining.explanation import Place, Reason
from morphbear.explaining.provenance import equations, in_rule, sources
from morphbear.features import EMPTY, Dag
from morphbear.features.clashes import clashes, without
from morphbear.lexicon.entries import Morphemes
from morphbear.limits import Budget
from morphbear.wordgrammar.chart import Chart
from morphbear.wordgrammar.forest import Derivation, Edge, Leaf, Partial
from morphbear.wordgrammar.items import Item, Items

_MOST_TRIED = 25


class _WatchedChart(Chart):
    def __init__(
        self, items: Items, leaves: Iterable[Leaf], budget: Budget, overruled: tuple[Item, Dag] | None
    ) -> None:
        self.failures: dict[tuple[Item, Dag], tuple[Partial | None, Edge]] = {}
        self._overruled = overruled
        super().__init__(items, leaves, [0], budget, items.grammar.tiers)

    def _advance(self, item: Item, before: Partial | None, edge: Edge) -> list[Item]:
        following = super()._advance(item, before, edge)
        if (item, edge.dag) == self._overruled:
            wanted = item.dag.get(str(item.found + 1)) or EMPTY
            kept = without(edge.dag, [path for path, _, _ in clashes(wanted, edge.dag)])
            following = [
                Item(item.rule, f.found, f.dag, "", unchecked=True) if f.mothers == [] else f
                for f in self._items.advance(item, kept)
            ]
        elif all(f.mothers == [] for f in following):
            self.failures.setdefault((item, edge.dag), (before, edge))
        return following


def grammar_reasons(items: Items, row: Morphemes, budget: Budget) -> list[Reason]:
    """The failures that each alone stand in the way, that of the plainest tree first.

    With none such, there is one reason of the kind "structure".
    """
    for entry in row:
        if not entry.dags():
            return [
                Reason(
                    "equation",
                    f"the features of {Place.of(entry).name} contradict each other",
                    (Place.of(entry),),
                )
            ]
    leaves = [Leaf(at, at + 1, dag, at) for at, entry in enumerate(row) for dag in entry.dags()]
    chart = _WatchedChart(items, leaves, budget, None)
    category = items.grammar.category_feature
    reasons: list[tuple[tuple[int, int], Reason]] = []
    failures = (
        pair for pair in chart.failures.items() if not _is_other_category(pair[0][0], pair[1][1], category)
    )
    for (item, dag), (before, edge) in sorted(failures, key=lambda pair: pair[1][1].start - pair[1][1].end)[
        :_MOST_TRIED
    ]:
        if mended := _WatchedChart(items, leaves, budget, (item, dag)).analyses([len(row)]):
            disagreeing, reason = _failure(item, before, edge, row)
            reasons.append(((disagreeing, min(_size(next(e.derivations())) for e in mended)), reason))
    if reasons:
        return [reason for _, reason in sorted(reasons, key=lambda pair: pair[0])]
    kinds = " ".join(
        "/".join(dict.fromkeys(c for dag in e.dags() for c in dag.options(category))) or "?" for e in row
    )
    goal = " or ".join(items.grammar.start[:3]) + " ..." * (len(items.grammar.start) > 3) or "word"
    return [
        Reason(
            "structure",
            f"no rule, and no one change to a rule's equations, makes a {goal} of: {kinds}",
            tuple(map(Place.of, row)),
        )
    ]


def _size(tree: Derivation) -> int:
    return 1 + sum(map(_size, tree.daughters))


def _is_other_category(item: Item, edge: Edge, category: str) -> bool:
    wanted, own = item.dag.options(str(item.found + 1), category), edge.dag.options(category)
    return bool(wanted and own and set(wanted).isdisjoint(own))


def _failure(item: Item, before: Partial | None, edge: Edge, row: Morphemes) -> tuple[int, Reason]:
    """How many values disagree, and the reason."""
    rule, place = item.rule, str(item.found + 1)
    daughter = next(edge.derivations())
    text = "+".join(row[token].lexical for token in daughter.tokens()) or "the empty edge"
    found = list(clashes(item.dag.get(place) or EMPTY, edge.dag))
    if not found:
        return 1, Reason(
            "equation",
            f"a constraint of the rule {rule.name} fails with {text}",
            (Place(rule.name, rule.origin),),
        )
    earlier = next(before.daughters()) if before else ()
    details, places = [], []
    for path, wanted, given in found:
        name = f"<{' '.join((rule.symbols[item.found + 1], *path))}>"
        details.append(f"{name} must be {wanted!r}, but {text} has {given!r}")
        places += [
            *equations(rule, (place, *path)),
            *sources(daughter, path, row),
            *in_rule(rule, earlier, (place, *path), row),
        ]
    return len(found), Reason(
        "equation", f"in the rule {rule.name}, {'; and '.join(details)}", tuple(dict.fromkeys(places))
    )
