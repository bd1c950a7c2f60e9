"""Finding some words with the requested features, where a stem has too many forms to list.

Twenty optional slots make a million forms. A best-first search starts from a shortest sequence of morphemes,
and adds, replaces or removes one affix at a time, always going on from the word that lacks fewest of the
features. It may miss a form, so it is used only after the chart has passed a limit.

>>> def neighbours(word): return [word + letter for letter in "abc" if letter not in word]
>>> def lacks(word): return len({"a", "c"} - set(word))
>>> from morphbear.limits import Limits
>>> nearest("", neighbours, lacks, Budget(Limits()))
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
_UNKNOWN_LACK = 1_000
"""More than any word lacks, for a first sequence that is no word."""


def nearest(
    start: Word,
    neighbours: Callable[[Word], Iterable[Word]],
    lacks: Callable[[Word], int | None],
    budget: Budget,
) -> list[Word]:
    """A word that lacks nothing, and those around it that lack nothing either and are no longer.

    `lacks` gives None for a sequence that is no word. One more change may still make it one.
    """
    found: list[Word] = []
    seen = {start}
    agenda: list[tuple[int, int, int, Word, Iterator[Word]]] = []

    def add(word: Word, lack_before: int) -> None:
        budget.spend(_WORK_PER_WORD)
        lack = lacks(word)
        lack = lack_before + 1 if lack is None else lack
        heappush(agenda, (lack, len(word), len(seen), word, iter(neighbours(word))))
        if not lack:
            found.append(word)

    with suppress(LimitError):
        add(start, _UNKNOWN_LACK)
        while agenda and len(found) < budget.limits.forms and not (found and agenda[0][0]):
            # A word stays on the agenda until all its neighbours are tried, and a better one goes before it.
            lack, _, _, word, others = agenda[0]
            if (other := next(others, None)) is None:
                heappop(agenda)
            elif other not in seen and (lack or len(other) <= len(word)):
                seen.add(other)
                add(other, lack)
    return found
