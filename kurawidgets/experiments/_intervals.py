"""Confidence intervals at 95%. Each gives an array whose last axis holds the two ends."""

import numpy as np
from scipy import stats

from ..core.checks import Floats, Ints

_TAIL = 0.025


def for_fraction(hits: Ints, samples: int) -> Floats:
    """Wilson's interval, which stays sensible when there are few hits or none."""
    return np.array([stats.binomtest(k, samples).proportion_ci(method="wilson") for k in hits])


def for_mean(values: Floats) -> Floats:
    """Student's interval for the mean of each row."""
    half = stats.t.isf(_TAIL, values.shape[1] - 1) * stats.sem(values, axis=1)
    return values.mean(axis=1)[:, None] + np.outer(half, [-1, 1])


def for_median(values: Floats) -> Floats:
    """Two order statistics of each row of positive values, whatever their distribution."""
    rank = int(stats.binom.ppf(_TAIL, values.shape[1], 0.5))
    ordered = np.pad(np.sort(values), [(0, 0), (1, 1)], constant_values=(0, np.inf))
    return ordered[:, [rank, -1 - rank]]
