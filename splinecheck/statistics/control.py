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
_Marked = tuple[float, tuple[RunRule, ...]]  # a value, and the rules that it breaks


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
    points: Iterator[_Marked] = (
        (value, ("beyond",) if lower < upper and not lower <= value <= upper else ()) for value in values
    )
    return _chart(points, centre, lower, upper, RULES[:1], first)


def _with_run_rules(values: Iterable[float], centre: float, sigma: float) -> ControlChart:
    return _chart(_marked(values, centre, sigma), centre, centre - 3 * sigma, centre + 3 * sigma, RULES)


def _marked(values: Iterable[float], centre: float, sigma: float) -> Iterator[_Marked]:
    """Give each value with the rules that it completes."""
    earlier: deque[float] = deque(maxlen=4)  # scores, the latest first
    on_one_side = trend = 0  # the lengths of the present runs: positive above the centre, or rising
    for value in values:
        # Rounded, or the noise of binary fractions would put a point on the centre line to one side of it.
        score = round((value - centre) / sigma, 6) if sigma else 0
        on_one_side = _run(on_one_side, score)
        trend = _run(trend, score - earlier[0]) if earlier else 0
        broken = _zone_rules(score, earlier) if abs(score) > 1 else ()
        if abs(on_one_side) >= 8:
            broken += ("eight_on_one_side",)
        if abs(trend) >= 5:
            broken += ("six_in_a_trend",)
        earlier.appendleft(score)
        yield value, broken


def _run(length: int, step: float) -> int:
    """Lengthen a run that goes the step's way, or begin a new one."""
    if step > 0:
        return length + 1 if length > 0 else 1
    if step < 0:
        return length - 1 if length < 0 else -1
    return 0


def _zone_rules(score: float, earlier: Iterable[float]) -> tuple[RunRule, ...]:
    outward = [other if score > 0 else -other for other in earlier]
    broken: tuple[RunRule, ...] = ("beyond",) if abs(score) > 3 else ()
    if abs(score) > 2 and any(other > 2 for other in outward[:2]):
        broken += ("two_of_three",)
    if sum(other > 1 for other in outward) >= 3:
        broken += ("four_of_five",)
    return broken


def _chart(
    points: Iterable[_Marked], centre: float, lower: float, upper: float, rules: Sequence[RunRule], first: int = 1
) -> ControlChart:
    kept: deque[tuple[int, _Marked]] = deque(maxlen=POINTS_KEPT)
    signals: Counter[RunRule] = Counter()
    for number, point in enumerate(points, first):
        kept.append((number, point))
        for rule in point[1]:
            signals[rule] += 1
    last = tuple(ChartPoint(number, value, broken) for number, (value, broken) in kept)
    return ControlChart(centre, lower, upper, last, {rule: signals[rule] for rule in rules})
