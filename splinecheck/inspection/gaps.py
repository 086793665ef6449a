"""The rule for a face spline's gaps (OST 1 03743-74, 9). Stored by field name, like the specification."""

from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import ClassVar

from splinecheck.inspection.series import Breach, Tier, ToothReadings, listed
from splinecheck.texts import Message


@dataclass(frozen=True, kw_only=True)
class GapRule:
    """A `SeriesRule`: only so many teeth may have coarse gaps, and those may not all lie in one sector."""

    teeth: int
    fine: Decimal
    most_over_fine: int
    middle: Decimal
    most_over_middle: int

    heading: ClassVar[str] = "certificate.gaps_heading"
    caption: ClassVar[str] = "certificate.gaps"
    legend: ClassVar[str] = "certificate.legend_disc"

    @property
    def positions(self) -> int:
        return self.teeth

    def breaches(self, readings: ToothReadings, limit: Decimal) -> Iterator[Breach]:
        over_fine = frozenset(tooth for tooth, gap in readings.items() if gap > self.fine)
        over_middle = frozenset(tooth for tooth in over_fine if readings[tooth] > self.middle)
        shares = (over_fine, self.fine, self.most_over_fine), (over_middle, self.middle, self.most_over_middle)
        for teeth, bound, most in shares:
            if len(teeth) > most:
                yield _breach("rule.too_many_teeth", teeth, have=len(teeth), limit=most, over=bound, of=self.teeth)
        if len(readings) < self.teeth:
            return  # a tooth not yet measured could still open a second sector
        sectors = _sectors(over_fine, self.teeth)
        groups = (
            (over_fine, self.fine, limit),
            (over_fine - over_middle, self.fine, self.middle),
            (over_middle, self.middle, limit),
        )
        for teeth, over, upto in groups:
            if len(teeth) > 1 and sum(not teeth.isdisjoint(sector) for sector in sectors) == 1:
                yield _breach("rule.one_sector", teeth, have=1, limit=2, over=over, upto=upto)
                if teeth == over_fine:
                    return

    def tiers(self, limit: Decimal) -> tuple[Tier, ...]:
        return (
            Tier(self.fine, "certificate.teeth_at_least", self.teeth - self.most_over_fine),
            Tier(self.middle, "certificate.teeth_the_rest"),
            Tier(limit, "certificate.teeth_at_most", self.most_over_middle),
        )

    def describe(self, name: str) -> Message:
        return Message.of("rule.need_pattern", name=name, **asdict(self))

    def as_json(self) -> dict[str, object]:
        return {"pattern": asdict(self)}


def _sectors(teeth: Collection[int], count: int) -> list[list[int]]:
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


def _breach(code: str, teeth: frozenset[int], *, have: int, limit: int, **more: object) -> Breach:
    message = Message.of(code, teeth=listed(teeth), have=have, limit=limit, **more)
    return Breach(message=message, positions=teeth, value=Decimal(have), limit=Decimal(limit))
