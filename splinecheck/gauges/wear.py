"""How fast a gauge wears, and when it will reach its limit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING

from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.records import Calibration
from splinecheck.parsing.numbers import MICROMETRE
from splinecheck.texts import Message

if TYPE_CHECKING:
    from splinecheck.statistics.line import Regression

_FEWEST_POINTS = 3
_ONE_SIDED_95 = 0.90  # as a two-sided confidence
_REACH = 2  # a forecast looks no further ahead than this many times the span of its data


@dataclass(frozen=True)
class WearPoint:
    calibration: str
    day: date
    uses: int  # since the first point
    reserve_um: Decimal  # from the most worn reading to the wear limit; negative beyond it
    uncertainty_um: Decimal


@dataclass(frozen=True)
class Forecast:
    """When the wear limit will be reached, along one axis: uses, or days since the first point."""

    line: "Regression | None" = None  # none where the data show no trend
    expected: float | None = None  # where the line reaches the wear limit
    earliest: float | None = None  # where its lower 95 % confidence bound does
    why_not: Message | None = None


@dataclass(frozen=True)
class Wear:
    """The course of one working size of a gauge. `id` is the gauge's number."""

    id: str
    characteristic: str
    points: tuple[WearPoint, ...]
    uses: int  # since the first point, by now
    by_uses: Forecast
    by_days: Forecast

    def days(self, point: WearPoint) -> int:
        return (point.day - self.points[0].day).days


def present_life(history: GaugeHistory) -> list[tuple[str, Calibration]]:
    """Return the calibrations with a verdict since the gauge was last new or repaired, each after its id."""
    life: list[tuple[str, Calibration]] = []
    for check in history.checks:
        own = check.own
        if own and check.decision != "incomplete":
            renewed = own.as_found or own.condition == "new"
            life = [(check.id, own)] if renewed else [*life, (check.id, own)]
    return life


def reserve_um(calibration: Calibration, name: str) -> Decimal | None:
    """The reserve is measured from the limit of that day, so that other rollers make no step in the trend."""
    size = next((size for size in calibration.specification.characteristics if size.name == name), None)
    values = calibration.readings(name)
    if not size or size.worn is None or not values:
        return None
    return (min(values) - size.worn if size.kind == "external" else size.worn - max(values)) / MICROMETRE


def forecast(xs: Sequence[int], points: Sequence[WearPoint]) -> Forecast:
    """Forecast only wear that stands out of both the scatter and the uncertainty, and only as far as the data reach."""
    from splinecheck.statistics.line import fit, student  # scipy is slow to import

    if len(set(xs)) < _FEWEST_POINTS:
        return Forecast(why_not=Message.of("wear.too_few", need=_FEWEST_POINTS))
    line = fit(xs, [float(point.reserve_um) for point in points])
    t, span = student(len(xs) - 2, _ONE_SIDED_95), xs[-1] - xs[0]
    blur = float(max(point.uncertainty_um for point in points))
    if line.slope + t * line.slope_error >= 0 or -line.slope * span <= blur:
        return Forecast(why_not=Message("wear.no_trend"))
    if points[-1].reserve_um < 0:
        return Forecast(line, why_not=Message("wear.reached"))
    expected = max(-line.intercept / line.slope, xs[-1])
    if expected > xs[-1] + _REACH * span:
        return Forecast(line, why_not=Message.of("wear.too_far", times=_REACH))
    # A few points may fall in line by chance, more closely than they were measured.
    blurred = replace(line, scatter=max(line.scatter, blur / 2))
    return Forecast(line, expected=expected, earliest=_first_crossing(blurred, t, xs[-1], expected))


def _first_crossing(line: "Regression", t: float, low: float, high: float) -> float:
    """By bisection: the bound is concave, so it falls through zero once."""
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (middle, high) if line.at(middle) > t * line.error_at(middle) else (low, middle)
    return low
