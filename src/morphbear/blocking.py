"""Blocking: a listed word keeps the rules from building another like it.

Two analyses are alike if they have one lemma and one value of the grammar's blocking feature.
"""

from morphbear.analysis import Analysis
from morphbear.engine import Engine
from morphbear.limits import Budget


def _likeness(analysis: Analysis, feature: str) -> tuple[str, str | None]:
    atom = analysis._structure.dag.atom(feature)
    return analysis.lemma, atom and analysis._names.get(atom, atom)


def listed_rivals(analysis: Analysis, engine: Engine, budget: Budget) -> list[Analysis]:
    """A listed lemma has only its own inflections: `carpet` blocks car+pet+ed, spelt `carpetted`."""
    feature = engine.grammar.patr.blocking_feature
    if feature is None:
        return []
    listed = engine.analyses(analysis.lemma, (0, False), budget)
    return [rival for rival in listed if _likeness(rival, feature) == _likeness(analysis, feature)]


def unblocked(found: list[Analysis], feature: str | None) -> list[Analysis]:
    """Of the analyses that are alike, the distinct ones of fewest stems."""
    if feature is None or len({_likeness(analysis, feature) for analysis in found}) == len(found):
        return found
    rivals: dict[tuple[str, str | None], list[tuple[int, Analysis]]] = {}
    for analysis in dict.fromkeys(sorted(found, key=lambda analysis: analysis.weight)):
        size = sum(entry.lemma != "" for entry in analysis._entries)
        rivals.setdefault(_likeness(analysis, feature), []).append((size, analysis))
    fewest = {key: min(size for size, _ in group) for key, group in rivals.items()}
    return [analysis for key, group in rivals.items() for size, analysis in group if size == fewest[key]]
