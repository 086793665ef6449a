"""The stresses in a face spline, by the appendix to OST 1 03743-74."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, Required, TypedDict

from splinecheck.design.given import Given, mistake, rounded
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import Number
from splinecheck.standards.ost03743.disc import Disc, parse
from splinecheck.texts import Message

# The formulas hold in any coherent units: N and mm give MPa, kgf and cm give kgf/cm².
_UNITS = {"si": ("MPa", 1, 1000), "kgf": ("kgf/cm2", 10, 1)}  # the stress, mm in a length, the torque's factor


class FaceStrengthInputs(TypedDict, total=False):
    designation: Required[str]
    face_width: Required[Number]
    torque: Required[Number]
    preload: Required[Number]
    units: Literal["si", "kgf"] | None
    allowed_crushing: Number | None
    allowed_shear: Number | None


@dataclass(frozen=True)
class FaceStrength:
    designation: str
    unit: str
    mean_diameter: Decimal
    overlap: Decimal
    mean_thickness: Decimal
    crushing_by_torque: Decimal
    crushing_by_preload: Decimal
    crushing: Decimal
    shear: Decimal
    holds: bool | None
    notes: tuple[Message, ...]


def calculate(given: Given) -> FaceStrength:
    disc, width = _disc(given.text("designation")), given.positive("face_width")
    if width >= disc.diameter / 2:
        raise mistake("calc.not_below", "face_width", value=width, other=disc.diameter / 2)
    unit, length, factor = _UNITS[given.text("units", "si")]
    mean, overlap = float(disc.diameter - width), float(disc.nominals()["h"] - disc.clearance)
    thickness = disc.thickness_at(mean)
    force = 2 * float(given.load("torque")) * factor / (mean / length)
    reach = disc.teeth * float(width) / length**2
    by_torque, shear = force / (reach * overlap), force / (reach * thickness)
    by_preload = float(given.load("preload")) / (2 * reach * overlap * math.tan(math.radians(disc.face_angle / 2)))
    holds, notes = _against_allowed(given, {"crushing": by_torque + by_preload, "shear": shear})
    return FaceStrength(
        designation=str(disc),
        unit=unit,
        mean_diameter=rounded(mean, 3),
        overlap=rounded(overlap, 3),
        mean_thickness=rounded(thickness, 3),
        crushing_by_torque=rounded(by_torque, 2),
        crushing_by_preload=rounded(by_preload, 2),
        crushing=rounded(by_torque + by_preload, 2),
        shear=rounded(shear, 2),
        holds=holds,
        notes=(*notes, Message("calc.face_thickness")),
    )


def _disc(designation: str) -> Disc:
    discs = parse(designation)
    if not discs:
        raise SplinecheckError("joint.face_form", designation=designation)
    return discs[0]


def _against_allowed(given: Given, stresses: dict[str, float]) -> tuple[bool | None, list[Message]]:
    """The standard leaves the allowed stresses to the designer."""
    allowed = {name: given.positive(f"allowed_{name}") for name in stresses if f"allowed_{name}" in given}
    if not allowed:
        return None, [Message("calc.face_no_allowed")]
    over = [name for name, limit in allowed.items() if stresses[name] > limit]
    return not over, [
        Message.of("calc.face_over" if name in over else "calc.face_within", what=f"calc.{name}", limit=limit)
        for name, limit in allowed.items()
    ]
