"""One spelling's way through the stages of a walk, in Python and, where it could be built, compiled."""

from collections.abc import Sequence

from morphbear.lexicon.entries import Morphemes
from morphbear.lexicon.lattice import ENDLESS, LOOP, ORIGIN, Link, Trail, first_paths, linked, links_of
from morphbear.lexicon.walk import Walk
from morphbear.limits import Budget
from morphbear.support.compiled import compiled


class Lane:
    __slots__ = ("_symbols", "_trails")

    def __init__(self, symbols: Sequence[str]) -> None:
        self._symbols = symbols
        self._trails: list[Trail] = []

    def go(self, walk: Walk, budget: Budget) -> bool:
        """Walk from the start, or from the gates at which earlier tiers stopped. Is there a whole path?"""
        trails = self._trails
        trails += (
            list(walk.resumed(self._symbols, trails, budget))
            if trails
            else [walk.trail(self._symbols, budget)]
        )
        return any([trail.is_whole for trail in trails])  # noqa: C419

    def few_paths(self, most: int, budget: Budget) -> list[Morphemes] | None:
        """Each row of morphemes, or None if there are as many as `most`."""
        found = self._paths(most)
        if len(found) == most:
            return None
        for at, row in enumerate(found):
            if LOOP in row:
                budget.cut(ENDLESS)
                found[at] = tuple([entry for entry in row if entry is not LOOP])
        return found

    def links(self, budget: Budget) -> list[Link]:
        return links_of(self._whole(), budget)

    def _paths(self, most: int) -> list[Morphemes]:
        return first_paths(self._whole(), most)

    def _whole(self) -> list[Trail]:
        return [trail for trail in self._trails if trail.is_whole]


class CompiledLane(Lane):
    __slots__ = ("_compiled",)

    def __init__(self, symbols: Sequence[str]) -> None:
        self._compiled = compiled.Trails(symbols)

    def go(self, walk: Walk, budget: Budget) -> bool:
        is_whole: bool = self._compiled.go(walk.tables, budget)
        return is_whole

    def _paths(self, most: int) -> list[Morphemes]:
        paths: list[Morphemes] = self._compiled.paths(most)
        return paths

    def links(self, budget: Budget) -> list[Link]:
        last: list[Link] = self._compiled.links(linked, ORIGIN, budget)
        return last


FASTEST: type[Lane] = CompiledLane if compiled else Lane
