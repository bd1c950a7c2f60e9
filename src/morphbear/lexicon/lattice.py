# cython: language_level=3, annotation_typing=False, infer_types=True, auto_pickle=False
"""All the ways to read one word as morphemes, with what they have in common stored once.

Where a word has too many paths to list, a chart takes its lattice whole.
"""

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Any

from morphbear.lexicon.entries import Entry, Morphemes
from morphbear.lexicon.patterns import with_form
from morphbear.limits import Budget
from morphbear.relations.layout import LOOP_LABEL
from morphbear.support.source import Source

Link = tuple[Entry, list["Link"]]
"""A morpheme, and the links that may come just before it."""

LOOP = Entry("", "", "", Source("", ""), 1)
"""Not a morpheme: it marks a path that could go round an epsilon loop any number of times."""

ORIGIN: Link = (Entry("", "", "", Source("", ""), 1), [])
"""Stands before the first morpheme."""

_LEAST_PLAIN = -127
"""The marks of ASCII symbols need no decoding."""

ENDLESS = "the grammar has a loop that spells nothing, so it was taken at most once"


def linked(known: list[Link] | None, last: list[Link], entries: Morphemes, budget: Budget) -> list[Link]:
    """The `known` ways to a configuration, and those that go by `last` and then some entries."""
    for entry in entries:
        last = [(entry, last)]
    if known is None or known is last:
        return last
    budget.spend(len(known))
    return known + last if entries else list({id(link): link for link in known + last}.values())


class PathReader:
    """Reads the arcs that the search has found for one word.

    An arc has entries, and perhaps marks: the symbols that a pattern matched, and the sign of a loop.
    """

    def __init__(self, decoded: Callable[[str], str]) -> None:
        self._decoded = decoded
        self._matches: dict[tuple[Entry, str], Entry] = {}
        """The entry that each pattern has for each form, so that equal paths are equal."""

    def read(self, items: tuple[Any, ...], matched: str) -> tuple[Morphemes, str]:
        """The entries on an arc, and what a pattern has matched after it, given what it had before."""
        if not items:
            return items, matched
        entries = []
        for item in items:
            if type(item) is not int:
                entries.append(self._matching(item, matched) if matched else item)
                matched = ""
            elif (mark := item) == LOOP_LABEL:
                entries.append(LOOP)
            else:
                matched += self._decoded(chr(-mark)) if mark < _LEAST_PLAIN else chr(-mark)
        return tuple(entries), matched

    def _matching(self, entry: Entry, form: str) -> Entry:
        key = (entry, form)
        return self._matches.get(key) or self._matches.setdefault(key, with_form(entry, form))

    def paths(self, every: list[tuple[Any, ...]], budget: Budget) -> list[Morphemes]:
        found = []
        for items in every:
            entries = self.read(items, "")[0]
            if LOOP in entries:
                budget.cut(ENDLESS)
                entries = tuple([entry for entry in entries if entry is not LOOP])
            found.append(entries)
        return found

    def lattice(
        self, steps: list[dict[int, list[tuple[int, tuple[Any, ...]]]]], budget: Budget
    ) -> list[Link]:
        """The last links. A step has the arcs into each of its configurations, from those of the one before.

        The paths to a configuration are kept apart by what a pattern has matched of its next morpheme.
        """
        before: dict[int, dict[str, list[Link]]] = {0: {"": [ORIGIN]}}
        for step in steps:
            after: dict[int, dict[str, list[Link]]] = {}
            for target, arcs in step.items():
                reached = after[target] = {}
                for source, items in arcs:
                    begun = before[source]
                    if len(begun) > 3:
                        budget.spend(len(begun) >> 2)
                    for matched, last in begun.items():
                        entries, rest = self.read(items, matched)
                        reached[rest] = linked(reached.get(rest), last, entries, budget)
            before = after
        return before[0][""]


def paths(last: list[Link], budget: Budget) -> Iterator[Morphemes]:
    """Each sequence of morphemes. One that can be aligned with the word in two ways may come twice."""
    waiting: list[tuple[Link, Morphemes]] = [(link, ()) for link in reversed(last)]
    while waiting:
        (entry, before), after = waiting.pop()
        if not before:
            budget.spend(len(after))
            yield after
            continue
        if entry is LOOP:
            budget.cut(ENDLESS)
        else:
            after = (entry, *after)
        for link in reversed(before):
            waiting.append((link, after))


def lightest_first(
    last: list[Link], budget: Budget, weight_of: Callable[[Entry], float]
) -> Iterator[tuple[float, Morphemes]]:
    """The paths of a lattice with their weights, in order, each found without listing the rest."""
    weights, order = _Weights(weight_of), count(0, -1)
    waiting: list[tuple[float, int, float, Link, Morphemes]] = []
    for link in reversed(last):
        heappush(waiting, (weights.least_through(link), next(order), 0.0, link, ()))
    while waiting:
        least_in_all, _, weight, (entry, before), after = heappop(waiting)
        if not before:
            yield least_in_all, after
            continue
        budget.spend(len(before))
        weight, after = weight + weights.of(entry), after if entry is LOOP else (entry, *after)
        for link in reversed(before):
            in_all = round(weight + weights.least_through(link), 6)
            heappush(waiting, (in_all, next(order), weight, link, after))


class _Weights:
    """Those of one lattice's entries, and of the lightest paths to them. Each is worked out once."""

    def __init__(self, weight_of: Callable[[Entry], float]) -> None:
        self._weight_of = weight_of
        self._of_entries: dict[Entry, float] = {}
        self._least: dict[int, float] = {}
        """That of the lightest path through any of a list of links, by the list's identity."""

    def of(self, entry: Entry) -> float:
        if (weight := self._of_entries.get(entry)) is None:
            weight = self._of_entries[entry] = self._weight_of(entry)
        return weight

    def least_through(self, link: Link) -> float:
        """That of the lightest path that ends with a link."""
        least, waiting = self._least, [link[1]]
        while waiting:
            links, size = waiting[-1], len(waiting)
            if (key := id(links)) in least:
                waiting.pop()
                continue
            lightest = inf if links else 0.0
            for entry, before in links:
                if (known := least.get(id(before))) is None:
                    waiting.append(before)
                else:
                    lightest = min(lightest, self.of(entry) + known)
            if len(waiting) == size:
                least[key] = lightest
                waiting.pop()
        return self.of(link[0]) + least[id(link[1])]


def spans(last: list[Link], budget: Budget) -> tuple[list[tuple[int, int, Entry]], set[int]]:
    """The lattice as morphemes between numbered vertices, starting from 0, and the vertices that end it.

    It leaves out the entries with no features, which are nothing to a word grammar.
    """
    vertices = {id(ORIGIN): 0}
    waiting: list[Link] = []

    def ends(links: list[Link]) -> Iterator[int]:
        stack = links[::-1]
        while stack:
            link = stack.pop()
            if link[0].features is None and link is not ORIGIN:
                if link[0] is LOOP:
                    budget.cut(ENDLESS)
                budget.spend(1)
                stack += link[1][::-1]
                continue
            if id(link) not in vertices:
                vertices[id(link)] = len(vertices)
                waiting.append(link)
            yield vertices[id(link)]

    final = set(ends(last))
    found: list[tuple[int, int, Entry]] = []
    while waiting:
        link = waiting.pop()
        found += [(start, vertices[id(link)], link[0]) for start in ends(link[1])]
    return found, final
