"""Dividing the `work` limit among the searches of one explanation, so that none can use up the others'."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from morphbear.engine.engine import within_depth
from morphbear.errors import LimitError
from morphbear.limits import Budget, is_cut_by


@contextmanager
def without_collections() -> Iterator[None]:
    """Put off Python's search for cyclic garbage until a block ends.

    An explanation makes a great many objects that stay alive until it is done. Each collection that they set
    off goes through the whole grammar and frees nothing, and together those took half of the time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def remaining(budget: Budget) -> float:
    """The fraction of the work limit that is left."""
    return budget.left / max(1, budget.limits.work)


@contextmanager
def share(budget: Budget, fraction: float, silently: bool = False, discount: int = 1) -> Iterator[Budget]:
    """Give a block a fraction of the work limit, and charge `budget` for what it uses.

    A block that runs out is abandoned, and `budget` is marked as cut short, unless this is done `silently`.
    Other cuts, such as that of an endless loop in a candidate, do not affect an explanation and are dropped.
    Where steps are much quicker than usual, `discount` of them are charged as one.
    """
    allowed = max(0, min(budget.left, int(budget.limits.work * fraction)))
    part = Budget(replace(budget.limits, work=allowed * discount))
    error = ""
    try:
        with within_depth():
            yield part
    except LimitError as passed:
        error = str(passed)
    budget.left -= allowed - max(0, part.left) // discount
    if silently:
        return
    if is_cut_by(part.limits, "work", error or part.cut_short):
        budget.cut(budget.limits.passed("work", "explaining this word in full takes too many steps"))
    elif error:
        budget.cut(error)
