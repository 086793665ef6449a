"""The centre and the spread of a series, in one pass and constant memory."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

D2_PAIRS = 1.128  # as tables print it, so that a check by hand gives the same limits


@dataclass(frozen=True)
class Spread:
    count: int
    mean: float
    overall: float  # the sample standard deviation, s
    moving_range: float  # the mean step from one value to the next
    skewness: float = 0

    @property
    def within(self) -> float:
        """The short-term standard deviation, which slow drift doesn't inflate."""
        return self.moving_range / D2_PAIRS

    @property
    def wanders(self) -> bool:
        """Whether the level moves more than chance explains. For a steady process s/σ is 1 ± √(0.33/n)."""
        return self.overall > self.within * max(1.1, 1 + 3 * math.sqrt(0.33 / self.count))

    @property
    def skewed(self) -> bool:
        """Whether the skewness is both large enough to matter and three standard errors from nought."""
        return abs(self.skewness) > max(0.5, 3 * math.sqrt(6 / self.count))


def spread(values: Iterable[float]) -> Spread:
    """Use Welford's recurrence: plain sums of squares would lose micrometres beside hundreds of millimetres."""
    count, mean, squares, cubes, steps, previous = 0, 0.0, 0.0, 0.0, 0.0, 0.0
    for count, value in enumerate(values, 1):
        share = (value - mean) / count
        gain = share * share * count * (count - 1)
        cubes += gain * share * (count - 2) - 3 * share * squares
        squares += gain
        mean += share
        steps += abs(value - previous) if count > 1 else 0
        previous = value
    if not squares:
        return Spread(count, mean, overall=0, moving_range=0)
    skewness = math.sqrt(count) * cubes / squares**1.5
    overall = math.sqrt(squares / (count - 1))
    return Spread(count, mean, overall=overall, moving_range=steps / (count - 1), skewness=skewness)
