"""An early warning from the last few parts, before one of them fails."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median
from typing import Literal

from splinecheck.statistics.control import ewma, first_shift
from splinecheck.statistics.line import fit, student
from splinecheck.statistics.spread import spread
from splinecheck.texts import Message

FEWEST_PARTS = 8
HORIZON = 25  # parts: a limit that is further off than this can wait
_SURE = 0.998  # the test is repeated after every part, so it must rarely cry wolf
_SIGMA_PER_MEDIAN_RANGE = 1.048  # for normal readings, 1 / (0.6745·√2)
_STRAY = 4  # standard deviations

Side = Literal["lower", "upper"]


@dataclass(frozen=True)
class Drift:
    kind: Literal["trend", "shift", "near"]
    side: Side
    parts_left: int | None = None  # of a trend: until the first failures are likely

    @property
    def message(self) -> Message:
        code = "drift.trend_now" if self.parts_left == 0 else f"drift.{self.kind}"
        return Message.of(code, side=f"drift.{self.side}", parts=self.parts_left)


def drift(parts: Sequence[Sequence[float]], lower: float | None, upper: float | None) -> Drift | None:
    """`parts` holds the readings of each part, oldest first. The reading nearest a limit stands for its part."""
    if len(parts) < FEWEST_PARTS:
        return None
    margins: dict[Side, list[float]] = {}
    if lower is not None:
        margins["lower"] = [min(part) - lower for part in parts]
    if upper is not None:
        margins["upper"] = [upper - max(part) for part in parts]
    # Right after a part beyond one limit, a warning of the other would have the machine set the wrong way.
    sides = [side for side in margins if margins[side][-1] < 0] or list(margins)
    found = (_towards(side, _without_strays(margins[side])) for side in sides)
    return min(filter(None, found), key=lambda warning: warning.kind == "near", default=None)


def _without_strays(margins: Sequence[float]) -> list[float]:
    """Leave out each part that lies far from its neighbours. A second one beside it is no stray, but a change."""
    scatter = _SIGMA_PER_MEDIAN_RANGE * median(abs(after - before) for before, after in pairwise(margins))
    kept = []
    for index, margin in enumerate(margins):
        start = min(max(index - 1, 0), len(margins) - 3)
        if abs(margin - median(margins[start : start + 3])) <= _STRAY * scatter:
            kept.append(margin)
    return kept


def _towards(side: Side, margins: Sequence[float]) -> Drift | None:
    """`margins` are what each part had left before the limit."""
    line = fit(range(len(margins)), margins)
    series = spread(margins)
    level = ewma(margins, margins[0], series.within).points[-1].value
    # A step also tilts the line, but leaves more scatter about it than there is from one part to the next.
    stepped = line.scatter > 1.3 * series.within
    if series.overall and not stepped and -line.slope > student(len(margins) - 2, _SURE) * line.slope_error:
        left = (line.at(len(margins) - 1) - 2 * line.scatter) / -line.slope
        return Drift("trend", side, max(0, math.floor(left))) if left <= HORIZON else None
    earlier = fmean(margins[: len(margins) // 2])
    if level < earlier * 2 / 3 and first_shift(margins, earlier, series.within / 2, 5 * series.within):
        return Drift("shift", side)
    return Drift("near", side) if level < 2 * series.within else None
