"""A rule over all the teeth of a disc at once: how many may be coarse, and how they must be scattered."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.inspection.specification import Characteristic, GapRule
from splinecheck.inspection.verdict import Reason, ResultStatus
from splinecheck.texts import as_params

ToothReadings = Mapping[int, Decimal]  # by tooth, from 1


@dataclass(frozen=True)
class Breach:
    reason: Reason
    teeth: frozenset[int]


def assess_pattern(size: Characteristic, readings: ToothReadings, width: Decimal) -> tuple[ResultStatus, list[Breach]]:
    """Under a guard band of this width, the rule must give one answer with all readings moved up and moved down."""
    found = [
        list(_breaches(size, {tooth: value + shift for tooth, value in readings.items()}))
        for shift in dict.fromkeys((Decimal(0), width, -width))
    ]
    if all(found):
        return "failed", found[0]
    if not any(found):
        return "good", []
    teeth = frozenset(tooth for breaches in found for breach in breaches for tooth in breach.teeth)
    params = as_params({"name": size.name, "width": width, "teeth": _listed(teeth)})
    return "guarded", [Breach(Reason("rule.pattern_guard_band", params, size.clause, size.name), teeth)]


def sectors(teeth: Collection[int], count: int) -> list[list[int]]:
    """The unbroken runs of these teeth, round the circle."""
    runs: list[list[int]] = []
    for tooth in sorted(teeth):
        if runs and runs[-1][-1] == tooth - 1:
            runs[-1].append(tooth)
        else:
            runs.append([tooth])
    if len(runs) > 1 and runs[0][0] == 1 and runs[-1][-1] == count:
        runs[0] = runs.pop() + runs[0]
    return runs


def _breaches(size: Characteristic, readings: ToothReadings) -> Iterator[Breach]:
    pattern = size.pattern
    assert pattern
    over_fine = frozenset(tooth for tooth, value in readings.items() if value > pattern.fine)
    over_middle = frozenset(tooth for tooth in over_fine if readings[tooth] > pattern.middle)
    shares = (
        (over_fine, pattern.fine, pattern.most_over_fine),
        (over_middle, pattern.middle, pattern.most_over_middle),
    )
    for teeth, limit, most in shares:
        if len(teeth) > most:
            yield _breach("rule.too_many_teeth", size, teeth, len(teeth), most, over=limit, of=pattern.teeth)
    # A tooth not yet measured could still open a second sector.
    if len(readings) == pattern.teeth:
        yield from _crowding(size, pattern, over_fine, over_middle)


def _crowding(
    size: Characteristic, pattern: GapRule, over_fine: frozenset[int], over_middle: frozenset[int]
) -> Iterator[Breach]:
    runs = sectors(over_fine, pattern.teeth)
    groups = (
        (over_fine, pattern.fine, size.max),
        (over_fine - over_middle, pattern.fine, pattern.middle),
        (over_middle, pattern.middle, size.max),
    )
    for teeth, over, upto in groups:
        if len(teeth) > 1 and sum(not teeth.isdisjoint(run) for run in runs) == 1:
            yield _breach("rule.one_sector", size, teeth, 1, 2, over=over, upto=upto)
            if teeth == over_fine:
                return


def _breach(code: str, size: Characteristic, teeth: frozenset[int], have: int, limit: int, **more: object) -> Breach:
    params = as_params({"name": size.name, "teeth": _listed(teeth), "have": have, "limit": limit} | more)
    return Breach(Reason(code, params, size.clause, size.name, Decimal(have), Decimal(limit)), teeth)


def _listed(teeth: Collection[int]) -> str:
    return ", ".join(map(str, sorted(teeth)))
