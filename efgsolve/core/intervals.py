"""95% intervals for the mean of independent draws."""

import math
from collections.abc import Sequence

import numpy as np

from efgsolve.core.arrays import Array

CONFIDENCE = 0.95


def margin_of(draws: Array | Sequence[float]) -> Array:
    """Half the interval's width, by Student's t. The first axis has two draws or more."""
    from scipy.special import stdtrit

    quantile = stdtrit(len(draws) - 1, (1 + CONFIDENCE) / 2)
    return quantile * np.std(draws, axis=0, ddof=1) / math.sqrt(len(draws))


def interval_of(draws: Array | Sequence[float]) -> list[float]:
    mean, margin = float(np.mean(draws)), float(margin_of(draws))
    return [mean - margin, mean + margin]
