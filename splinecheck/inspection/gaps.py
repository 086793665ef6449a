"""The rule for a face spline's gaps (OST 1 03743-74, 9). Stored by field name, like the specification."""

from collections.abc import Collection, Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from itertools import pairwise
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
    sector_angle: Decimal | None = None  # in degrees: separate runs of teeth within it are one sector
    doubtful_angle: Decimal | None = None  # separate runs within it may be one sector or two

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
        doubted: list[frozenset[int]] = []
        for teeth, over, upto in groups:
            if len(teeth) < 2:
                continue
            in_one_run = sum(not teeth.isdisjoint(sector) for sector in sectors) == 1
            if in_one_run or self._lie_within(teeth, self.sector_angle):
                yield _breach("rule.one_sector", teeth, have=1, limit=2, over=over, upto=upto)
                if teeth == over_fine:
                    return
            elif self._lie_within(teeth, self.doubtful_angle) and teeth not in doubted:
                doubted.append(teeth)
                message = Message.of("rule.near_sectors", teeth=listed(teeth), angle=self.doubtful_angle)
                yield Breach(message=message, positions=teeth, certain=False)

    def _lie_within(self, teeth: Collection[int], angle: Decimal | None) -> bool:
        """Whether an arc of this angle holds the middles of all these teeth."""
        ordered = sorted(teeth)
        widest_gap = max(later - earlier for earlier, later in pairwise([*ordered, ordered[0] + self.teeth]))
        return angle is not None and (self.teeth - widest_gap) * 360 <= angle * self.teeth

    def tiers(self, limit: Decimal) -> tuple[Tier, ...]:
        return (
            Tier(self.fine, "certificate.teeth_at_least", self.teeth - self.most_over_fine),
            Tier(self.middle, "certificate.teeth_the_rest"),
            Tier(limit, "certificate.teeth_at_most", self.most_over_middle),
        )

    def describe(self, name: str) -> Message:
        return Message.of("rule.need_pattern", name=name, **self._figures())

    def as_json(self) -> dict[str, object]:
        return {"pattern": self._figures()}

    def _figures(self) -> dict[str, object]:
        return {name: figure for name, figure in asdict(self).items() if figure is not None}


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
