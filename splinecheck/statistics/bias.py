"""Bias against one reference, and its change over the range (linearity), after AIAG MSA, 4th edition, chapter III."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from splinecheck.errors import SplinecheckError
from splinecheck.statistics import CONFIDENCE
from splinecheck.statistics.line import Regression, fit, student
from splinecheck.statistics.spread import spread


@dataclass(frozen=True)
class Bias:
    reference: float
    count: int
    bias: float
    repeatability: float  # the standard deviation of the readings
    low: float  # the ends of the bias's confidence interval
    high: float

    @property
    def significant(self) -> bool:
        return not self.low <= 0 <= self.high


@dataclass(frozen=True)
class Linearity:
    line: Regression  # of the bias against the reference
    biases: tuple[Bias, ...]  # by rising reference
    t_critical: float

    @property
    def t_slope(self) -> float:
        return self.line.slope / self.line.slope_error

    @property
    def t_intercept(self) -> float:
        return self.line.intercept / self.line.error_at(0)

    def band(self, reference: float) -> tuple[float, float]:
        """Return the confidence interval of the line."""
        reach = self.t_critical * self.line.error_at(reference)
        return self.line.at(reference) - reach, self.line.at(reference) + reach

    @property
    def significant(self) -> bool:
        """The slope is real, or zero bias leaves the band somewhere in the range.

        The intercept is not tested: it lies at size zero, far outside the range of a 100 to 125 mm micrometer.
        """
        first, last = self.biases[0].reference, self.biases[-1].reference
        bands = (self.band(first + (last - first) * step / 100) for step in range(101))
        return abs(self.t_slope) > self.t_critical or any(not low <= 0 <= high for low, high in bands)


def bias(readings: Sequence[float], reference: float) -> Bias:
    result = _bias(readings, reference)
    if not result.repeatability:
        raise SplinecheckError("study.no_variation")
    return result


def linearity(readings: Mapping[float, Sequence[float]]) -> Linearity:
    """Fit the bias against the references. `readings` holds those of each reference."""
    if len(readings) < 2:
        raise SplinecheckError("study.one_reference")
    biases = tuple(_bias(readings[reference], reference) for reference in sorted(readings))
    if not any(found.repeatability for found in biases):
        raise SplinecheckError("study.no_variation")
    pairs = [(reference, value - reference) for reference, values in readings.items() for value in values]
    line = fit([x for x, _ in pairs], [y for _, y in pairs])
    return Linearity(line, biases, student(line.count - 2, CONFIDENCE))


def _bias(readings: Sequence[float], reference: float) -> Bias:
    if len(readings) < 2:
        raise SplinecheckError("study.one_reading", reference=reference)
    series = spread(readings)
    offset = series.mean - reference
    reach = student(series.count - 1, CONFIDENCE) * series.overall / math.sqrt(series.count)
    return Bias(reference, series.count, offset, repeatability=series.overall, low=offset - reach, high=offset + reach)
