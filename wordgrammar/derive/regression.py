"""Fitting a log-linear model that chooses one among each example's candidates.

A candidate weighs the sum of its features' weights, and its probability falls exponentially with that. The
fit maximises the logarithm of the expected utility. Where utilities are 0 or 1, that is the likelihood.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

_STEPS, _RATE = 250, 0.15


class Candidate(NamedTuple):
    features: Sequence[str]
    utility: float
    offset: float = 0.0
    """The part of its weight that is not fitted."""


def fitted(
    examples: Sequence[Sequence[Candidate]],
    penalty: Callable[[str], float],
    *,
    importances: Sequence[float],
    temperature: float = 1.0,
    positive: Collection[str] = (),
) -> dict[str, float]:
    """The weight of each feature. `penalty` is its L2 coefficient.

    Each example counts as many times as its importance.
    """
    names = sorted({name for example in examples for candidate in example for name in candidate.features})
    number = {name: at for at, name in enumerate(names)}
    candidates = [candidate for example in examples for candidate in example]
    pairs = [(row, number[n]) for row, c in enumerate(candidates) for n in c.features]
    rows, columns = np.array(pairs).T
    sizes = [len(example) for example in examples]
    starts = np.cumsum([0, *sizes[:-1]])
    utility, offset = (np.array([c[field] for c in candidates]) for field in (1, 2))
    importance = np.repeat(importances, sizes)
    penalties = np.array([penalty(name) for name in names])
    floor = np.array([0.0 if name in positive else -np.inf for name in names])

    def normalised(values: np.ndarray) -> np.ndarray:
        return np.asarray(values / np.repeat(np.add.reduceat(values, starts), sizes))

    # Adam (Kingma and Ba 2015), on all the examples at each step.
    weights, mean, variance = np.zeros((3, len(names)))
    for step in range(1, _STEPS + 1):
        total = (offset + np.bincount(rows, weights[columns], len(candidates))) / temperature
        odds = np.exp(np.maximum(np.repeat(np.minimum.reduceat(total, starts), sizes) - total, -50))
        error = (normalised(odds * utility) - normalised(odds)) * importance
        gradient = np.bincount(columns, error[rows], len(names)) / temperature + penalties * weights
        mean, variance = 0.9 * mean + 0.1 * gradient, 0.99 * variance + 0.01 * gradient**2
        change = mean / (1 - 0.9**step) / (np.sqrt(variance / (1 - 0.99**step)) + 1e-8)
        weights = np.maximum(weights - _RATE * temperature * min(1, 2 - 2 * step / _STEPS) * change, floor)
    return dict(zip(names, weights.tolist(), strict=True))
