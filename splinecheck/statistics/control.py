"""Control charts, after the NIST/SEMATECH e-Handbook, 6.3.2.

A series is read more than once and never held, so it may be a view of something on disk.
"""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, islice, pairwise
from typing import Literal, get_args

from splinecheck.statistics.ranges import d2, d3
from splinecheck.statistics.spread import Spread, spread

# The four Western Electric rules, and six points that rise or fall throughout.
RunRule = Literal["beyond", "two_of_three", "four_of_five", "eight_on_one_side", "six_in_a_trend"]
RULES: tuple[RunRule, ...] = get_args(RunRule)
# The share of a steady normal process's points that each rule marks.
BY_CHANCE: dict[RunRule, float] = dict(zip(RULES, (0.0027, 0.0020, 0.0045, 0.0078, 0.0028), strict=True))
POINTS_KEPT = 250
EWMA_WEIGHT = 0.3


@dataclass(frozen=True)
class ChartPoint:
    number: int  # from 1, in the whole series
    value: float
    broken: tuple[RunRule, ...] = ()


@dataclass(frozen=True)
class ControlChart:
    centre: float
    lower: float
    upper: float
    points: tuple[ChartPoint, ...]  # the last POINTS_KEPT
    signals: dict[RunRule, int]  # over the whole series, for each rule that the chart applies

    @property
    def count(self) -> int:
        return self.points[-1].number if self.points else 0


def individuals(values: Iterable[float]) -> tuple[ControlChart, ControlChart]:
    """Return the chart of the values, and that of their moving ranges."""
    series = spread(values)
    steps = (abs(after - before) for before, after in pairwise(values))
    return _with_run_rules(values, series.mean, series.within), _ranges(steps, series.moving_range, 2, first=2)


def mean_and_range(values: Iterable[float], size: int) -> tuple[ControlChart, ControlChart]:
    """Chart X̄ and R of consecutive subgroups. Values that don't fill the last subgroup are left out."""
    centre = spread(sum(group) / size for group in _subgroups(values, size)).mean
    mean_range = spread(max(group) - min(group) for group in _subgroups(values, size)).mean
    sigma = mean_range / round(d2(size), 3) / math.sqrt(size)
    return (
        _with_run_rules((sum(group) / size for group in _subgroups(values, size)), centre, sigma),
        _ranges((max(group) - min(group) for group in _subgroups(values, size)), mean_range, size),
    )


def ewma(values: Iterable[float], centre: float, sigma: float, weight: float = EWMA_WEIGHT) -> ControlChart:
    """Chart the exponentially weighted moving average, which shows a slow drift such as a tool's wear."""
    levels = accumulate(values, lambda level, value: level + weight * (value - level), initial=centre)
    reach = 3 * sigma * math.sqrt(weight / (2 - weight))
    return _against_limits(islice(levels, 1, None), centre, centre - reach, centre + reach)


def first_shift(values: Iterable[float], target: float, slack: float, threshold: float) -> int | None:
    """Return the number of the value at which a two-sided CUSUM first signals. `slack` is k and `threshold` is h."""
    high = low = 0.0
    for number, value in enumerate(values, 1):
        high, low = max(0, high + value - target - slack), max(0, low + target - value - slack)
        if max(high, low) > threshold:
            return number
    return None


def is_steady(series: Spread, chart: ControlChart) -> bool:
    """Every long series has false alarms, so only more than chance would give count against it."""
    expected = BY_CHANCE["beyond"] * chart.count
    return not series.wanders and chart.signals["beyond"] <= expected + 3 * math.sqrt(expected) + 0.5


def _subgroups(values: Iterable[float], size: int) -> Iterator[tuple[float, ...]]:
    return zip(*[iter(values)] * size, strict=False)


def _ranges(ranges: Iterable[float], mean: float, size: int, first: int = 1) -> ControlChart:
    """Ranges are skewed, so the zone rules don't hold for them."""
    reach = 3 * d3(size) / d2(size)
    return _against_limits(ranges, mean, mean * round(max(0, 1 - reach), 3), mean * round(1 + reach, 3), first)


def _against_limits(values: Iterable[float], centre: float, lower: float, upper: float, first: int = 1) -> ControlChart:
    points = (
        ChartPoint(number, value, ("beyond",) if lower < upper and not lower <= value <= upper else ())
        for number, value in enumerate(values, first)
    )
    return _chart(points, centre, lower, upper, RULES[:1])


def _with_run_rules(values: Iterable[float], centre: float, sigma: float) -> ControlChart:
    def points() -> Iterator[ChartPoint]:
        scores: deque[float] = deque(maxlen=8)
        for number, value in enumerate(values, 1):
            # Rounded, or the noise of binary fractions would put a point on the centre line to one side of it.
            scores.append(round((value - centre) / sigma, 6) if sigma else 0)
            yield ChartPoint(number, value, tuple(_broken(list(scores))))

    return _chart(points(), centre, centre - 3 * sigma, centre + 3 * sigma, RULES)


def _broken(scores: Sequence[float]) -> Iterator[RunRule]:
    """The rules that the last score completes."""
    outward = [math.copysign(1, scores[-1]) * score for score in scores]
    if outward[-1] > 3:
        yield "beyond"
    if outward[-1] > 2 and sum(score > 2 for score in outward[-3:]) >= 2:
        yield "two_of_three"
    if outward[-1] > 1 and sum(score > 1 for score in outward[-5:]) >= 4:
        yield "four_of_five"
    if len(outward) == 8 and min(outward) > 0:
        yield "eight_on_one_side"
    steps = [after - before for before, after in pairwise(scores[-6:])]
    if len(steps) == 5 and (min(steps) > 0 or max(steps) < 0):
        yield "six_in_a_trend"


def _chart(
    points: Iterable[ChartPoint], centre: float, lower: float, upper: float, rules: Sequence[RunRule]
) -> ControlChart:
    kept: deque[ChartPoint] = deque(maxlen=POINTS_KEPT)
    signals: Counter[RunRule] = Counter()
    for point in points:
        kept.append(point)
        if point.broken:
            signals.update(point.broken)
    return ControlChart(centre, lower, upper, tuple(kept), {rule: signals[rule] for rule in rules})
