"""`--jobs`: answering lines in several processes, while keeping the answers in order."""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from itertools import chain
from threading import Thread
from typing import Any, TypeVar

from morphbear.errors import MorphbearError

S = TypeVar("S")
T = TypeVar("T")

_SHARE = 64
"""How many lines a worker takes at a time: enough to outweigh the cost of sending them."""
_answer: Callable[[Any], Any]


def _start(answer: Callable[[Any], Any]) -> None:
    global _answer
    _answer = answer
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A killed parent cannot stop its workers, and they would keep its output open for ever."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _work(lines: list[Any]) -> list[Any]:
    return [_answer(line) for line in lines]


@contextmanager
def workers(
    answer: Callable[[S], T], count: int, share: int = _SHARE
) -> Iterator[Callable[[list[S]], Iterator[T]]]:
    """Gives a function that maps `answer` over lines. The workers are forked, so the grammar loads once."""
    if "fork" not in multiprocessing.get_all_start_methods():
        raise MorphbearError("--jobs needs a system that can fork a process")
    sys.stdout.flush()
    # A collection would write to every object, and so copy the memory that the workers share.
    gc.freeze()
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start, (answer,))

    def answers(lines: list[S]) -> Iterator[T]:
        shares = (lines[start : start + share] for start in range(0, len(lines), share))
        return chain.from_iterable(pool.map(_work, shares))

    try:
        yield answers
    except BrokenExecutor:
        raise MorphbearError("a worker was ended from outside, perhaps for want of memory") from None
    except BaseException:
        # On Ctrl-C or a closed pipe, the lines that the workers have in hand are not worth waiting for.
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)
        gc.unfreeze()
