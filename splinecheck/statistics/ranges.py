"""The constants that turn the range of a normal sample into a standard deviation."""

import math
from functools import cache

import numpy as np
from scipy.special import ndtr


def d2(size: int) -> float:
    """Return the mean range of `size` standard normal values."""
    return _moments(size)[0]


def d3(size: int) -> float:
    """Return the standard deviation of that range."""
    mean, mean_square = _moments(size)
    return math.sqrt(mean_square - mean**2)


def d2_star(size: int) -> float:
    """Return the root mean square of that range: the divisor for a single range, 1/K2 and 1/K3 of AIAG MSA."""
    return math.sqrt(_moments(size)[1])


@cache
def _moments(size: int) -> tuple[float, float]:
    """Integrated, because printed tables stop at 10 or 25 values and a study may have more parts."""
    step = 0.1
    nodes, weights = np.polynomial.legendre.leggauss(96)
    width, weights = (nodes + 1) * 7, weights * 7
    low = np.arange(-9, 9, step)[:, None]
    high = low + width
    ends = np.exp(-(low**2 + high**2) / 2) / math.tau
    density = size * (size - 1) * (ends * (ndtr(high) - ndtr(low)) ** (size - 2)).sum(axis=0) * step
    return float(weights @ (density * width)), float(weights @ (density * width**2))
