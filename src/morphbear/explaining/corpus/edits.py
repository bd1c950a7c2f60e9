"""Edits to a grammar, and the choice of those that explain some unknown words most cheaply."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from morphbear.explaining.explanation import Place

_ALTERNATIVES, _NEARLY_AS_LIKELY = 3, 4.0


@dataclass(frozen=True, slots=True)
class Edit:
    kind: str
    """`stem`, `affix`, `capital`, or the kind of a reason that `explain` gives."""
    message: str
    miss: str
    """What it has in common with the other edits of its group."""
    place: Place | None = None
    """The rule or entry to change, or the entry that a new one is modelled on."""
    stem: str = ""
    entry: str = ""
    """The new entry, as it would be written."""
    cost: float = field(default=0, compare=False)

    def to_json(self) -> dict[str, Any]:
        record = {"kind": self.kind, "message": self.message, "place": self.place and self.place.to_json()}
        return record | ({"stem": self.stem, "entry": self.entry} if self.stem else {})


Proposals = Mapping[Edit, float]
"""The edits that would each give one word, with what the word would then cost."""


class ChosenEdit(NamedTuple):
    edit: Edit
    words: list[str]
    alternatives: list[Edit]
    """Others that would give all the same words, the likeliest first."""


def chosen(proposals: Mapping[str, Proposals]) -> list[ChosenEdit]:
    """Greedily: an edit is taken if it saves its words more than it costs. Each word ends up under one."""
    gives: dict[Edit, dict[str, float]] = {}
    for word, edits in proposals.items():
        for edit, cost in edits.items():
            gives.setdefault(edit, {})[word] = cost
    best_edit = {
        word: min(edits, key=lambda e: e.cost + edits[e]) for word, edits in proposals.items() if edits
    }
    paid = {word: edit.cost + proposals[word][edit] for word, edit in best_edit.items()}

    def saving(edit: Edit) -> float:
        return sum(max(0.0, paid[word] - cost) for word, cost in gives[edit].items()) - edit.cost

    shared = [edit for edit, words in gives.items() if len(words) > 1]
    queue = [(-saving(edit), number) for number, edit in enumerate(shared)]
    heapify(queue)
    while queue and queue[0][0] < 0:
        promised, number = heappop(queue)
        edit = shared[number]
        # A saving only ever shrinks, so it is worked out again only when it comes to the front.
        if saving(edit) < -promised:
            heappush(queue, (-saving(edit), number))
            continue
        for word, cost in gives[edit].items():
            if cost < paid[word]:
                paid[word], best_edit[word] = cost, edit
    taken: dict[Edit, list[str]] = {}
    for word, edit in best_edit.items():
        taken.setdefault(edit, []).append(word)
    return [ChosenEdit(edit, words, _alternatives(edit, words, proposals)) for edit, words in taken.items()]


def _alternatives(edit: Edit, words: Sequence[str], proposals: Mapping[str, Proposals]) -> list[Edit]:
    costs = {
        other: other.cost + sum(proposals[word][other] for word in words)
        for other in proposals[words[0]]
        if all(other in proposals[word] for word in words)
    }
    near = sorted(
        (other for other in costs if costs[other] < costs[edit] + _NEARLY_AS_LIKELY), key=costs.__getitem__
    )
    # A guess and a class of listed stems may well propose one entry.
    distinct: dict[object, Edit] = {}
    for other in (edit, *near):
        distinct.setdefault((other.message, *other.entry.split()) if other.entry else other, other)
    return list(distinct.values())[1 : _ALTERNATIVES + 1]
