"""A straight line through points, by least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, linear_regression

from scipy.special import stdtrit


@dataclass(frozen=True)
class Regression:
    slope: float
    intercept: float
    scatter: float  # the standard deviation about the line
    count: int
    mean_x: float
    squares_x: float  # Σ(x − x̄)²

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def error_at(self, x: float) -> float:
        """Return the standard error of the line's height."""
        return self.scatter * math.sqrt(1 / self.count + (x - self.mean_x) ** 2 / self.squares_x)

    @property
    def slope_error(self) -> float:
        return self.scatter / math.sqrt(self.squares_x)


def fit(xs: Sequence[float], ys: Sequence[float]) -> Regression:
    """Fit the line. It needs three points, and two different x."""
    slope, intercept = linear_regression(xs, ys)
    residue = math.fsum((y - intercept - slope * x) ** 2 for x, y in zip(xs, ys, strict=True))
    mean_x = fmean(xs)
    squares_x = math.fsum((x - mean_x) ** 2 for x in xs)
    scatter = math.sqrt(residue / (len(xs) - 2))
    return Regression(slope, intercept, scatter=scatter, count=len(xs), mean_x=mean_x, squares_x=squares_x)


def student(freedom: int, confidence: float) -> float:
    """Return the two-sided critical value of t."""
    return float(stdtrit(freedom, (1 + confidence) / 2))
