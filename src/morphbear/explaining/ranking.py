"""Which near misses to show: the likeliest, as long as each points to something that the others do not."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from math import inf, log
from typing import NamedTuple

from morphbear.analysis import Analysis
from morphbear.explaining import costs
from morphbear.explaining.explanation import PLACES_SHOWN, Kind, Place, Reason
from morphbear.explaining.trace import Trace

_SAME_KIND = 0.7
"""Added to a miss's cost for each one already chosen that has the same kinds of reason."""


class NearMiss(NamedTuple):
    cost: float
    lexical: str
    reasons: tuple[Reason, ...]
    trace: Trace
    reading: Analysis | None = None


def cost_of_faults(faults: Mapping[Reason, float]) -> float:
    """One rule that refuses two pairs counts as one fault, and so do two rules that refuse one pair."""
    culprits = {reason.places[:1] for reason in faults}
    sites = {reason.places[:1] if reason.column is None else reason.column for reason in faults}
    messages = {reason.message for reason in faults}
    return sum(faults.values()) + costs.COINCIDENCE * (min(len(culprits), len(sites)) - 1) + len(messages) - 1


def ranked(misses: Iterable[NearMiss], most: int) -> list[tuple[float, NearMiss]]:
    """The cheapest first, each with its cost, which is raised if earlier ones cite the same lines."""
    waiting = _merged(misses)
    chosen: list[tuple[float, NearMiss]] = []
    cited: set[tuple[str, int]] = set()

    def cost(miss: NearMiss) -> float:
        lines = _lines(miss)
        novelty = len(lines - cited) / len(lines) if lines else 1
        alike = sum(_kinds(other) == _kinds(miss) for _, other in chosen)
        return miss.cost - log(novelty) + _SAME_KIND * alike if novelty else inf

    while waiting and len(chosen) < most:
        least, number = min((cost(miss), number) for number, miss in enumerate(waiting))
        if least == inf:
            break
        chosen.append((least, waiting.pop(number)))
        cited |= _lines(chosen[-1][1])
    return chosen


def _kinds(miss: NearMiss) -> list[Kind]:
    return [reason.kind for reason in miss.reasons]


def _line(place: Place) -> tuple[str, int]:
    return place.origin.file, place.origin.line


def _lines(miss: NearMiss) -> set[tuple[str, int]]:
    return {_line(place) for reason in miss.reasons for place in _culprits(reason, miss)[:PLACES_SHOWN]}


def _culprits(reason: Reason, miss: NearMiss) -> tuple[Place, ...]:
    """If the entries are inside a script, every misspelling cites the whole lexicon, and so no culprit."""
    return () if reason.kind is Kind.SPELLING and not miss.trace.morphemes else reason.places


def _signature(reason: Reason, miss: NearMiss) -> Hashable:
    """Equal for two reasons that tell the writer the same thing."""
    if reason.kind is Kind.CONTINUATION:
        return reason.kind, miss.lexical
    if _culprits(reason, miss):
        return reason.kind, reason.places[0].name, reason.kind is Kind.EQUATION and reason.message
    return reason


def _merged(misses: Iterable[NearMiss]) -> list[NearMiss]:
    """The best miss for each set of reasons. Homographs that fail in the same way share one."""
    best: dict[tuple[Hashable, ...], NearMiss] = {}
    for miss in sorted(misses, key=lambda miss: miss.cost):
        key = tuple(_signature(reason, miss) for reason in miss.reasons)
        if key in best:
            best[key] = best[key]._replace(reasons=tuple(map(_joined, best[key].reasons, miss.reasons)))
        elif not any(set(fewer) < set(key) and kept.lexical == miss.lexical for fewer, kept in best.items()):
            best[key] = miss._replace(reasons=tuple(map(_joined, miss.reasons, miss.reasons)))
    return list(best.values())


def _joined(reason: Reason, alike: Reason) -> Reason:
    """Add the homographs that another reason cites, after the first three places. No line is cited twice."""
    names = {place.name for place in reason.places}
    if alike.kind is Kind.CONTINUATION:
        places = [*reason.places, *(place for place in alike.places[:1] if place.name != "0")]
    else:
        places = [*reason.places[:3], *(p for p in alike.places[:3] if p.name in names), *reason.places[3:]]
    lines: dict[tuple[str, int], Place] = {}
    for place in places:
        lines.setdefault(_line(place), place)
    return replace(reason, places=tuple(lines.values()))
