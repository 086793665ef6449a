"""Capability and performance indices, and yields, each with its confidence interval."""

import math
from dataclasses import dataclass
from typing import Literal

from scipy.special import betaincinv, chdtri, ndtri

from splinecheck.statistics import CONFIDENCE
from splinecheck.statistics.spread import Spread

FEWEST_PARTS = 30  # with these, Ppk is still uncertain by a quarter
_TAIL = (1 - CONFIDENCE) / 2
_MOVING_RANGE_EFFICIENCY = 0.62  # Wheeler: neighbouring ranges share a value, so each is worth less than one of s

Withheld = Literal["no_limits", "too_few", "no_variation", "pattern"]


@dataclass(frozen=True)
class Estimate:
    """A figure and the ends of its confidence interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Indices:
    """Cp, Cpl, Cpu and Cpk from the short-term deviation, or Pp, Ppl, Ppu and Ppk from the overall one."""

    potential: Estimate | None  # needs two limits
    lower: Estimate | None
    upper: Estimate | None

    @property
    def least(self) -> Estimate:
        return min(filter(None, (self.lower, self.upper)), key=lambda side: side.value)


@dataclass(frozen=True)
class Capability:
    within: Indices | None = None
    overall: Indices | None = None
    withheld: Withheld | None = None  # why there are no indices

    @property
    def cpk_and_ppk(self) -> tuple[Estimate | None, ...]:
        return tuple(indices.least if indices else None for indices in (self.within, self.overall))


def capability(smallest: Spread, largest: Spread, lower: float | None, upper: float | None) -> Capability:
    """One value a part: its smallest reading faces the lower limit and its largest the upper.

    Positions on one part are not independent, so they must not swell the count; and every position must conform, so
    their mean would flatter the process. With one reading a part, these are the usual indices.
    """
    facing = [side for side, limit in ((smallest, lower), (largest, upper)) if limit is not None]
    if not facing:
        return Capability(withheld="no_limits")
    if smallest.count < FEWEST_PARTS:
        return Capability(withheld="too_few")
    if not all(side.overall for side in facing):
        return Capability(withheld="no_variation")
    count = smallest.count

    def indices(low_sigma: float, high_sigma: float, freedom: float) -> Indices:
        both = None if lower is None or upper is None else (upper - lower) / (3 * low_sigma + 3 * high_sigma)
        return Indices(
            potential=None if both is None else _chi_squared(both, freedom),
            lower=None if lower is None else _bissell((smallest.mean - lower) / (3 * low_sigma), count, freedom),
            upper=None if upper is None else _bissell((upper - largest.mean) / (3 * high_sigma), count, freedom),
        )

    return Capability(
        within=indices(smallest.within, largest.within, _MOVING_RANGE_EFFICIENCY * (count - 1)),
        overall=indices(smallest.overall, largest.overall, count - 1),
    )


def proportion(hits: int, count: int) -> Estimate | None:
    """Return the share with the exact interval of Clopper and Pearson, which stays honest at 100 %."""
    if not count:
        return None
    low = betaincinv(hits, count - hits + 1, _TAIL) if hits else 0
    high = betaincinv(hits + 1, count - hits, 1 - _TAIL) if hits < count else 1
    return Estimate(hits / count, float(low), float(high))


def _chi_squared(index: float, freedom: float) -> Estimate:
    low, high = (index * math.sqrt(chdtri(freedom, above) / freedom) for above in (1 - _TAIL, _TAIL))
    return Estimate(index, low, high)


def _bissell(index: float, count: int, freedom: float) -> Estimate:
    reach = float(ndtri(1 - _TAIL)) * math.sqrt(1 / (9 * count) + index**2 / (2 * freedom))
    return Estimate(index, index - reach, index + reach)
