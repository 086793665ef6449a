"""Judging many parts with the rules of one.

No rule is repeated here. Readings that the rules treat alike form a class, so parts whose readings are of the same
classes have the same verdict but for the figures that it quotes. `judge` runs once for them all, and `with_marks`
shows where each part's own figures go.
"""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from splinecheck.inspection.assessment import Assessment, CorrectedReading
from splinecheck.inspection.evidence import Evidence, Temperatures
from splinecheck.inspection.judge import with_other_limits
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Reason, Verdict
from splinecheck.parsing.units import written

Figure = Literal["taken", "at_20", "deviation", "shown"]  # the forms in which evidence and a verdict quote a reading
FIGURES: tuple[Figure, ...] = ("taken", "at_20", "deviation", "shown")
Mark = Callable[[Figure, int], Decimal]  # a stand-in for a figure of the observation with this index

# Under these fields each reading is assessed on its own. Where any other is set, every value is a class by itself.
_UNDERSTOOD = {
    *("designation", "part", "method", "characteristics", "gauges", "requirements", "teeth", "guard_band"),
    *("mating_names", "notes", "method_label", "ambiguous_names", "joints"),
    *("name", "kind", "clause", "nominal", "min", "max", "plausible_min", "plausible_max", "label", "title"),
    *("field", "flank", "uncertainty", "worn"),
}


def is_understood(specification: Specification, size: Characteristic) -> bool:
    owners: tuple[Any, ...] = specification, size
    others = ((owner, each) for owner in owners for each in fields(owner) if each.name not in _UNDERSTOOD)
    return all(getattr(owner, each.name) == each.default for owner, each in others)


@dataclass(frozen=True)
class ReadingColumn:
    """Values of one characteristic, as they were taken."""

    specification: Specification
    size: Characteristic
    values: Sequence[Decimal]
    temperatures: Temperatures | None = None
    confirmed: bool = False

    def classes(self) -> list[int]:
        """A number for each value, less than their count. A class is an interval, so bisection finds its ends."""
        if len(self.values) < 2 or not is_understood(self.specification, self.size):
            return list(range(len(self.values)))
        order = sorted(range(len(self.values)), key=self.values.__getitem__)
        assess, numbers, found = self._assessor(), dict[Hashable, int](), [0] * len(order)
        last = len(order) - 1
        spans = [(0, last, assess(order[0]), assess(order[last]))]
        while spans:
            low, high, at_low, at_high = spans.pop()
            if high - low > 1 and at_low != at_high:
                middle = (low + high) // 2
                at_middle = assess(order[middle])
                spans += [(low, middle, at_low, at_middle), (middle, high, at_middle, at_high)]
                continue
            number = numbers.setdefault(at_low[0], len(numbers))
            for index in order[low:high]:
                found[index] = number
            found[order[high]] = numbers.setdefault(at_high[0], len(numbers))
        return found

    def figures(self, figure: Figure, indices: Sequence[int]) -> list[str]:
        values = list(map(self.values.__getitem__, indices))
        if figure != "taken" and self.temperatures:
            values = list(map(self._at_20, values))
        if figure == "deviation" and values:
            return self._deviations(values)
        return list(map(written if figure == "shown" else str, values))

    def _deviations(self, values: list[Decimal]) -> list[str]:
        """`Reading.deviation_um`, which decides nothing, in floats. Where they could round otherwise, it is called."""
        coefficient = self.size.flank.coefficient if self.size.flank else 1
        floats = np.fromiter(map(float, values), float, len(values))
        hundredths = (floats - float(self.size.nominal or 0)) / float(coefficient) * 1e5
        rounded = np.rint(hundredths)
        steps, step_of = np.unique(rounded + 0.0, return_inverse=True)  # the sum turns -0 into 0
        found: list[str] = np.array([f"{each / 100:.2f}" for each in steps.tolist()], object)[step_of].tolist()
        for index in np.flatnonzero((abs(hundredths - rounded) > 0.499) | (abs(floats) > 1e5)).tolist():
            found[index] = str(CorrectedReading(self.specification, self.size, values[index], 0, False).deviation_um())
        return found

    def _assessor(self) -> Callable[[int], tuple[Hashable, Hashable]]:
        """Gives what decides a value's class, and what more must be equal for all values in between to share it."""
        flank = self.size.flank
        ways = [(), (flank.go_gauge,)] if flank and flank.go_gauge else [()]
        limits = [(self.specification, self.size)]
        if flank and flank.exact != flank.linear:  # `judge` tries the other limits too, and reports only their decision
            other = with_other_limits(self.specification)
            limits.append((other, other.characteristic(self.size.name)))

        def assess(index: int) -> tuple[Hashable, Hashable]:
            readings = [CorrectedReading(*each, self._at_20(self.values[index]), 0, self.confirmed) for each in limits]
            if readings[0].remarks():
                return index, None
            found = [_apart_from_value(reading.assess(entered)) for reading in readings for entered in ways]
            own, others = tuple(found[: len(ways)]), tuple(found[len(ways) :])
            # The likely cause of a suspect reading may change and change back, so each of those is looked at.
            return (own, tuple(each[0] for each in others)), others if self.size.plausible(readings[0].value) else index

        return assess

    def _at_20(self, value: Decimal) -> Decimal:
        corrects = self.temperatures and self.size.kind != "form" and self.size.unit == "mm"
        return self.temperatures.at_20(value) if self.temperatures and corrects else value


def with_marks(evidence: Evidence, verdict: Verdict, marked: Sequence[int], mark: Mark) -> tuple[Evidence, Verdict]:
    """With stand-ins for all figures of the `marked` observations, none of which is a retake or is taken again."""
    observations, results, places = list(evidence.observations), list(verdict.results), {}
    for index in marked:
        result = results[index]
        deviation = None if result.deviation_um is None else mark("deviation", index)
        observations[index] = replace(observations[index], value=mark("taken", index))
        results[index] = replace(result, value=mark("at_20", index), deviation_um=deviation)
        places[result.characteristic, str(result.position)] = index

    def quoting(message: Any) -> Any:
        if not isinstance(message, Reason) or "value" not in message.params:
            return message
        index = places.get((message.characteristic, message.params.get("position", "")))
        if index is None:
            return message
        return replace(
            message, params=message.params | {"value": str(mark("shown", index))}, value=mark("at_20", index)
        )

    reasons, notes = tuple(map(quoting, verdict.reasons)), tuple(map(quoting, verdict.notes))
    return (
        replace(evidence, observations=tuple(observations)),
        replace(verdict, reasons=reasons, notes=notes, results=tuple(results)),
    )


def _apart_from_value(assessment: Assessment) -> tuple[Hashable, ...]:
    finding = assessment.finding
    if finding is None:
        return (assessment.status,)
    params = tuple(item for item in finding.params.items() if item[0] != "value")
    return assessment.status, finding.code, finding.limit, finding.disposition, params
