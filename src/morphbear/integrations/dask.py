"""Analysing a Dask bag of words, on one machine or many."""

import pickle
from collections.abc import Iterable
from functools import lru_cache
from threading import Lock
from typing import Any

from morphbear.analyzer import Analyzer
from morphbear.integrations.replies import analyses_json

try:
    from dask.bag import Bag
    from dask.delayed import delayed
except ImportError as error:
    raise ImportError("this needs Dask; in a clone of morphbear, run: pip install '.[dask]'") from error

__all__ = ["analyze_bag"]

_loading = Lock()


def analyze_bag(words: Bag, analyzer: Analyzer) -> Bag:
    """A bag with a record for each word, as `morphbear analyze --format json` writes it.

    The grammar's text travels with the job, and each worker loads it once.
    """
    packed = delayed(pickle.dumps(analyzer), pure=True)
    records: Bag = words.map_partitions(_records, packed)  # type: ignore[no-untyped-call]
    return records


@lru_cache(maxsize=2)
def _loaded(packed: bytes) -> Analyzer:
    analyzer: Analyzer = pickle.loads(packed)
    return analyzer


def _records(words: Iterable[str], packed: bytes) -> list[dict[str, Any]]:
    with _loading:
        analyzer = _loaded(packed)
    words = [word.strip() for word in words]
    return list(map(analyses_json, words, analyzer.analyze_many(words)))
