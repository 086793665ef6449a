"""Readings sorted into classes."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate

_GRAIN = 10_000  # steps of 0.1 µm to the millimetre
_MOST_CLASSES = 40


@dataclass(frozen=True)
class Bar:
    low: float
    high: float
    count: int
    outside: int  # of these, how many lie beyond a limit


@dataclass(frozen=True)
class Histogram:
    bars: tuple[Bar, ...]
    below: int = 0  # wild readings off the scale, which would squeeze the rest into one bar
    above: int = 0


class Tally:
    """Counts readings. Its size depends on how far they scatter, and not on how many there are."""

    def __init__(self, lower: float | None, upper: float | None) -> None:
        self._lower = -math.inf if lower is None else lower
        self._upper = math.inf if upper is None else upper
        self._counts: Counter[int] = Counter()
        self._outside: Counter[int] = Counter()

    def add(self, value: float) -> None:
        step = round(value * _GRAIN)
        self._counts[step] += 1
        if not self._lower <= value <= self._upper:
            self._outside[step] += 1

    def histogram(self) -> Histogram:
        """A class is a whole number of the instrument's divisions, or the bars would rise and fall like a comb."""
        if not self._counts:
            return Histogram(())
        shown = self._on_scale()
        first, last = shown[0], shown[-1]
        division = math.gcd(*(step - first for step in shown), 100) if last > first else 10
        classes = min(_MOST_CLASSES, max(5, round(math.sqrt(self._counts.total()))))
        width = division * math.ceil(((last - first) / division + 1) / classes)
        bars = []
        for start in range(first, last + 1, width):
            end = min(start + width - 1, last)
            low, high = (start - division / 2) / _GRAIN, (start + width - division / 2) / _GRAIN
            count, outside = _between(self._counts, start, end), _between(self._outside, start, end)
            bars.append(Bar(low=low, high=high, count=count, outside=outside))
        below, above = _between(self._counts, -math.inf, first - 1), _between(self._counts, last + 1, math.inf)
        return Histogram(tuple(bars), below=below, above=above)

    def _on_scale(self) -> list[int]:
        steps = sorted(self._counts)
        running = list(accumulate(self._counts[step] for step in steps))
        low, high = (steps[bisect_left(running, running[-1] * share)] for share in (0.25, 0.75))
        limits = [limit * _GRAIN for limit in (self._lower, self._upper) if math.isfinite(limit)]
        reach = max(6 * (high - low), 100, *(2 * abs(limit - low) for limit in limits))
        return [step for step in steps if low - reach <= step <= high + reach]


def _between(counts: Mapping[int, int], first: float, last: float) -> int:
    return sum(count for step, count in counts.items() if first <= step <= last)
