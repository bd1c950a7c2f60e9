"""Finding some words with the requested features, where a stem has too many forms to list.

Twenty optional slots make a million forms. A best-first search starts from a shortest sequence of morphemes,
and adds, replaces or removes one affix at a time, always going on from the word that lacks fewest of the
features. It may miss a form, so it is used only after the chart has passed a limit.

>>> def neighbours(word): return [word + letter for letter in "abc" if letter not in word]
>>> def distance(word): return len({"a", "c"} - set(word))
>>> from morphbear.limits import Limits
>>> best_first("", neighbours, distance, Budget(Limits()))
['ac']
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from typing import Any, TypeVar

from morphbear.errors import LimitError
from morphbear.limits import Budget

Word = TypeVar("Word", bound=Sequence[Any])

_WORK_PER_WORD = 50
"""The charge against the `work` limit for each sequence that is tried, apart from its parse."""
_FAR = 1_000
"""The distance of a first sequence that is no word. It is greater than any word's."""


def best_first(
    start: Word,
    neighbours: Callable[[Word], Iterable[Word]],
    distance: Callable[[Word], int | None],
    budget: Budget,
) -> list[Word]:
    """The first word found at distance 0, and the others at 0 that it leads to with no gain in length.

    `distance` is the heuristic. It gives None for a sequence that is no word. Another change may still make
    that a word, so it is kept, one further away than the sequence that it came from.
    """
    found: list[Word] = []
    seen = {start}
    agenda: list[tuple[int, int, int, Word, Iterator[Word]]] = []

    def add(word: Word, score_before: int) -> None:
        budget.spend(_WORK_PER_WORD)
        score = distance(word)
        score = score_before + 1 if score is None else score
        heappush(agenda, (score, len(word), len(seen), word, iter(neighbours(word))))
        if not score:
            found.append(word)

    with suppress(LimitError):
        add(start, _FAR)
        while agenda and len(found) < budget.limits.forms and not (found and agenda[0][0]):
            # A word stays on the agenda until all its neighbours are tried, and a better one goes before it.
            score, _, _, word, others = agenda[0]
            if (other := next(others, None)) is None:
                heappop(agenda)
            elif other not in seen and (score or len(other) <= len(word)):
                seen.add(other)
                add(other, score)
    return found
