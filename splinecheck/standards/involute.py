"""Involute splines of any profile angle: sizes over rollers and over teeth. Lengths are in mm."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Self

from splinecheck.parsing.numbers import round_to


def involute(angle: float) -> float:
    return math.tan(angle) - angle


def inverse_involute(value: float) -> float:
    """Find the angle by Newton's method, from above the root of a convex function, so that the steps only fall."""
    if value <= 0:
        raise ValueError("no angle has this involute")
    angle = math.atan(value + (3 * value) ** (1 / 3))
    while (step := (involute(angle) - value) / math.tan(angle) ** 2) > 1e-13:
        angle -= step
    return angle


@dataclass(frozen=True)
class RollerSeat:
    """A roller comes to rest here in a space."""

    size: float  # Ma over the rollers, or M1 between them
    coefficient: float  # the change of size for a unit change of s or e
    centre_diameter: float
    contact_diameter: float


@dataclass(frozen=True)
class Involute:
    """The flanks of one part. Angles other than the profile angle are in radians."""

    module: float
    teeth: int
    width: float  # on the pitch circle: the tooth thickness s of a shaft, the space width e of a hub
    internal: bool
    profile_angle: float  # α, in degrees

    @classmethod
    def nominal(cls, module: Decimal, teeth: int, *, shift: Decimal, internal: bool, profile_angle: float) -> Self:
        """Make the flanks that a rack cuts when it is shifted by so many mm."""
        width = math.pi * float(module) / 2 + 2 * float(shift) * math.tan(math.radians(profile_angle))
        return cls(float(module), teeth, width=width, internal=internal, profile_angle=profile_angle)

    @property
    def pitch_diameter(self) -> float:
        return self.module * self.teeth

    @property
    def base_diameter(self) -> float:
        return self.pitch_diameter * math.cos(math.radians(self.profile_angle))

    def seat(self, roller: float) -> RollerSeat:
        """Seat a roller. Raises ValueError where it would rest below the base circle, off the involute."""
        base = self.base_diameter
        outwards = -1 if self.internal else 1
        half_pitch = 0 if self.internal else math.pi / self.teeth
        angle = inverse_involute(self._half_angle_at_base() + outwards * roller / base - half_pitch)
        roll = math.tan(angle) - outwards * roller / base
        if roll <= 0:
            raise ValueError("the roller touches below the base circle")
        chord = self._chord()
        centre = base / math.cos(angle)
        coefficient = chord * base / self.pitch_diameter / math.sin(angle)
        size, contact = chord * centre + outwards * roller, base * math.hypot(1, roll)
        return RollerSeat(size=size, coefficient=coefficient, centre_diameter=centre, contact_diameter=contact)

    def with_size(self, size: float, roller: float) -> Self:
        """Give the flanks that measure so much over or between rollers. Raises ValueError where none do."""
        base = self.base_diameter
        outwards = -1 if self.internal else 1
        half_pitch = 0 if self.internal else math.pi / self.teeth
        centre = (size - outwards * roller) / self._chord()
        if centre <= base:
            raise ValueError("the roller's centre is inside the base circle")
        flanks = self._with_half_angle(involute(math.acos(base / centre)) - outwards * roller / base + half_pitch)
        flanks.seat(roller)
        return flanks

    def with_span(self, span: float, span_teeth: int) -> Self:
        """Give the flanks that have this base tangent length."""
        return self._with_half_angle(span / self.base_diameter - (span_teeth - 1) * math.pi / self.teeth)

    def growth_with_rollers(self, roller: float) -> float:
        """Give the size's change for a unit change of both rollers: K/cos α for their centres, 1 for themselves."""
        growth = 1 + self.seat(roller).coefficient * self.pitch_diameter / self.base_diameter
        return -growth if self.internal else growth

    def span(self, span_teeth: int) -> float:
        """Compute the base tangent length W."""
        return self.base_diameter * ((span_teeth - 1) * math.pi / self.teeth + self._half_angle_at_base())

    def span_contact_diameter(self, span_teeth: int) -> float:
        return math.hypot(self.base_diameter, self.span(span_teeth))

    def width_at(self, diameter: float) -> float:
        """Measure the arc of a shaft's tooth, or of a hub's space, on a circle outside the base circle."""
        return diameter * (self._half_angle_at_base() - involute(math.acos(self.base_diameter / diameter)))

    def _chord(self) -> float:
        """With an odd number of teeth, no space lies opposite another."""
        return math.cos(math.pi / 2 / self.teeth) if self.teeth % 2 else 1

    def _with_half_angle(self, at_base: float) -> Self:
        return replace(self, width=(at_base - involute(math.radians(self.profile_angle))) * self.pitch_diameter)

    def _half_angle_at_base(self) -> float:
        return self.width / self.pitch_diameter + involute(math.radians(self.profile_angle))


@dataclass(frozen=True)
class Outline:
    """One part's nominal teeth. The working flank lies between the hub's tips and the shaft's."""

    involute: Involute
    hub_tip: Decimal
    shaft_tip: Decimal
    root_diameter: Decimal

    @classmethod
    def usual(cls, flanks: Involute) -> Self:
        """Give flanks of unknown diameters the usual depth, about the circle on which tooth and space are equal."""
        slope = math.tan(math.radians(flanks.profile_angle))
        middle = flanks.pitch_diameter + (flanks.width - math.pi * flanks.module / 2) / slope
        inner, outer = max(middle - flanks.module, flanks.base_diameter + 0.001), middle + flanks.module
        root = outer + flanks.module / 2 if flanks.internal else inner - flanks.module / 2
        return cls(flanks, hub_tip=round_to(inner), shaft_tip=round_to(outer), root_diameter=round_to(root))

    @property
    def tip_diameter(self) -> Decimal:
        return self.hub_tip if self.involute.internal else self.shaft_tip

    def deviated(self, deviation_um: Decimal) -> Involute:
        return replace(self.involute, width=self.involute.width + float(deviation_um) / 1000)

    def off_middle(self, diameter: float) -> float:
        """Say how far a circle lies from the middle of the working flank: ½ at either end."""
        return abs((diameter - float(self.hub_tip)) / float(self.shaft_tip - self.hub_tip) - 1 / 2)

    def has_whole_teeth(self) -> bool:
        """The whole working flank is an involute, and neither part's teeth come to a point."""
        involute, inner, outer = self.involute, float(self.hub_tip), float(self.shaft_tip)
        if inner <= involute.base_diameter:
            return False
        return involute.width_at(outer) > 0 and involute.width_at(inner) < math.pi * inner / involute.teeth
