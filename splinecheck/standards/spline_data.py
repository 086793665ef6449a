"""A plan's `[spline]`: the drawing's table as it is printed, with its rounding and in its own unit."""

from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Literal

from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.numbers import parse_number, round_to
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.standards.data_block import flanks_of
from splinecheck.standards.data_block.designation import BlockPart, DrawnLimits

_COARSEST_ROUNDING = {"mm": Decimal("0.005"), "in": Decimal("0.0005")}  # 2.5 is 2.50 with its zero dropped
_MOST_MODULE_ROUNDING = Decimal("0.05")  # as a share
_FINEST = Decimal("1e-8")


@dataclass(frozen=True, kw_only=True)
class SplineData:
    """Lengths are in `unit`, but a module is always in mm."""

    part: Literal["hub", "shaft"]
    teeth: int
    angle: Decimal
    module: Decimal | None = None
    pitch: Decimal | None = None  # diametral: the 16 of 16/32
    pitch_diameter: Decimal | None = None
    unit: Literal["mm", "in"] = "mm"
    roller: Decimal | None = None
    actual_min: Decimal | None = None  # of e or s
    actual_max: Decimal | None = None
    pins_min: Decimal | None = None  # of the size over or between pins
    pins_max: Decimal | None = None
    effective: Decimal | None = None  # a hub's least effective space width, or a shaft's greatest thickness
    tip_min: Decimal | None = None
    tip_max: Decimal | None = None
    root_min: Decimal | None = None
    root_max: Decimal | None = None
    form_diameter: Decimal | None = None

    def designation(self) -> str:
        """Check that the figures agree, and write them on one line."""
        for field in fields(self):
            value = getattr(self, field.name)
            with blame(field.name):
                if isinstance(value, Decimal | int) and parse_number(value) <= 0:
                    raise SplinecheckError("config.positive", value=value)
        scale_key, scale = self._scale()
        part = BlockPart(
            is_hub=self.part == "hub",
            teeth=self.teeth,
            scale_key=scale_key,
            scale=round_to(scale, _FINEST),
            angle=self.angle,
            roller=self._mm(self.roller),
            actual=DrawnLimits(self._mm(self.actual_min), self._mm(self.actual_max)),
            over_rollers=DrawnLimits(self._mm(self.pins_min), self._mm(self.pins_max)),
            effective=self._mm(self.effective),
            tip=DrawnLimits(self._mm(self.tip_min), self._mm(self.tip_max)),
            root=DrawnLimits(self._mm(self.root_min), self._mm(self.root_max)),
            form=self._mm(self.form_diameter),
        )
        with blame("pins_min"):
            self._check_agreement(part, self.actual_min, self.pins_min)
        with blame("pins_max"):
            self._check_agreement(part, self.actual_max, self.pins_max)
        return str(part)

    def _scale(self) -> tuple[str, Decimal]:
        """A printed module may be a rounded label, and the pitch diameter is then the truth."""
        diameter = self._mm(self.pitch_diameter)
        if self.pitch is not None:
            key, scale, module = "P", self.pitch, MILLIMETRES_IN["in"] / self.pitch
        elif self.module is not None:
            key, scale, module = "m", self.module, self.module
        elif diameter is not None:
            return "d", diameter
        else:
            raise SplinecheckError("spline.module_or_pitch")
        if self.module is not None and not self._is_label_of(self.module, module):
            raise SplinecheckError("spline.module_or_pitch")
        if diameter is None or self.pitch_diameter is None:
            return key, scale
        if abs(diameter - module * self.teeth) <= self._rounding(self.pitch_diameter):
            return key, scale
        if key == "m" and self._is_label_of(module, diameter / self.teeth):
            return "d", diameter
        with blame("pitch_diameter"):
            raise SplinecheckError("spline.block_pitch", drawn=diameter, computed=round_to(module * self.teeth))

    def _check_agreement(self, part: BlockPart, width: Decimal | None, size: Decimal | None) -> None:
        if width is None or size is None:
            return
        if part.roller is None:
            raise SplinecheckError("spline.block_no_roller")
        scale = MILLIMETRES_IN[self.unit]
        try:
            seat = flanks_of(part, float(width * scale)).seat(float(part.roller))
        except ValueError:
            raise SplinecheckError("spline.size_impossible", size=size, roller=self.roller) from None
        allowed = float(self._rounding(size)) + seat.coefficient * float(self._rounding(width))
        if abs(seat.size - float(size * scale)) > allowed:
            computed = round_to(Decimal(seat.size) / scale, Decimal("0.0001"))
            raise SplinecheckError("spline.block_disagrees", width=width, computed=computed, size=size)

    def _mm(self, length: Decimal | None) -> Decimal | None:
        return None if length is None else round_to(length * MILLIMETRES_IN[self.unit], _FINEST).normalize() + 0

    def _rounding(self, length: Decimal) -> Decimal:
        """Give half of the last printed digit, in mm."""
        return min(_half_digit(length), _COARSEST_ROUNDING[self.unit]) * MILLIMETRES_IN[self.unit]

    @staticmethod
    def _is_label_of(printed: Decimal, module: Decimal) -> bool:
        return abs(printed - module) <= min(_half_digit(printed), _MOST_MODULE_ROUNDING * module)


def _half_digit(figure: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(figure.as_tuple().exponent) - 1)
