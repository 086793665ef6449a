"""The geometry of table 1, and a designation for it: `100x48x60 r0.4 OST 1 03743-74` (D, Z, γ and r)."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import round_to, trim
from splinecheck.parsing.units import written
from splinecheck.standards.spelling import DIAMETER_SIGN, SIZE, normalise
from splinecheck.standards.tables import TableRow, read_table
from splinecheck.texts import Message

NUMBER = "OST 1 03743-74"
_TEETH = {60: (12, 24, 48, 96, 192), 40: (48, 96, 144, 192)}  # table 2
_RADII = {60: ("0.2", "0.4", "0.6", "0.8"), 40: ("0.4", "0.6", "0.8")}  # tables 5 and 6
_HUNDREDTH = Decimal("0.01")
_ENDING = r"(?i)(?:по\s*)?(?:[оo][сcs][тt]\s*1?|\s1)?\s*03743(?:\s*[-‐‑‒–—−]\s*(?:19)?74)?\.?\s*$"
_FORM = re.compile(rf"(?i){DIAMETER_SIGN}?({SIZE})x([0-9]{{1,3}})x([0-9]{{2}})°?[.;]?r=?({SIZE})")


@dataclass(frozen=True)
class Disc:
    """A disc is one half of a face spline. Its angles are in degrees."""

    diameter: Decimal
    teeth: int
    profile_angle: int
    radius: Decimal

    def __str__(self) -> str:
        return f"{self.diameter}×{self.teeth}×{self.profile_angle} r{self.radius} {NUMBER}"

    @property
    def cone_angle(self) -> float:
        return math.degrees(math.asin(self._chord_ratio / math.tan(math.radians(self.profile_angle / 2))))

    @property
    def face_angle(self) -> float:
        """The standard calls it γT."""
        half = math.tan(math.radians(self.profile_angle / 2)) * math.cos(math.radians(self.cone_angle))
        return 2 * math.degrees(math.atan(half))

    @property
    def clearance(self) -> Decimal:
        """This is c. The text has 0.25 for r = 0.2, but the tables are computed with c = r throughout."""
        return self.radius

    def thickness_at(self, diameter: float) -> float:
        """Give a tooth's chord in the pitch plane."""
        return diameter * self._chord_ratio

    def geometry(self) -> dict[str, float]:
        cone, sine = math.radians(self.cone_angle), math.sin(math.radians(self.profile_angle / 2))
        rounding = float(self.radius) / math.cos(cone) * (1 - sine) / sine  # h2
        thickness, height = self.thickness_at(float(self.diameter)), float(self.diameter) * math.tan(cone)
        return {
            "HT": height,
            "S": thickness,
            "h": height - 2 * rounding - float(self.clearance),
            "h1": thickness / 2 / math.tan(math.radians(self.face_angle / 2)) - rounding - float(self.clearance),
        }

    def nominals(self) -> dict[str, Decimal]:
        """Drawings quote the printed figure, so it stands unless it is more than 0.01 mm off the geometry."""
        return {
            name: Decimal(self._printed[name]) if self._printed and name not in self._misprints() else _rounded(value)
            for name, value in self.geometry().items()
        }

    def notes(self) -> Iterator[Message]:
        angles = {"cone": self.cone_angle, "face": self.face_angle}
        shown = {name: written(Decimal(angle), "deg") for name, angle in angles.items()}
        yield Message.of("joint.face_angles", profile=self.profile_angle, radius=self.radius, **shown)
        if not self._printed:
            yield Message("joint.face_from_geometry")
        for name in self._misprints():
            yield Message.of("joint.face_misprint", name=name, printed=self._printed[name], used=self.nominals()[name])
        if self.radius == Decimal("0.2"):
            yield Message("joint.face_clearance")

    @property
    def _chord_ratio(self) -> float:
        return math.sin(math.pi / 2 / self.teeth)

    @property
    def _printed(self) -> TableRow:
        return _sizes().get(tuple(map(str, (self.profile_angle, self.teeth, self.diameter, self.radius))), {})

    def _misprints(self) -> list[str]:
        printed = self._printed
        return [name for name, value in self.geometry().items() if printed and abs(float(printed[name]) - value) > 0.01]


def parse(typed: str) -> tuple[Disc, ...] | None:
    bare = re.sub(_ENDING, "", typed)
    match = _FORM.fullmatch(normalise(bare))
    if not match:
        if bare != typed or re.fullmatch(rf"(?i){SIZE}x[0-9]+x[46]0°?", normalise(bare)):
            raise SplinecheckError("joint.face_form", designation=typed)
        return None
    disc = Disc(
        diameter=trim(Decimal(match[1])),
        teeth=int(match[2]),
        profile_angle=int(match[3]),
        radius=trim(Decimal(match[4])),
    )
    _check(disc)
    return (disc,)


def _check(disc: Disc) -> None:
    angle = disc.profile_angle
    if not 16 <= disc.diameter <= 600:
        raise SplinecheckError("joint.face_diameter", diameter=disc.diameter)
    if angle not in _TEETH:
        raise SplinecheckError("joint.face_profile", angle=angle)
    if disc.teeth not in _TEETH[angle]:
        raise SplinecheckError("joint.face_teeth", angle=angle, teeth=", ".join(map(str, _TEETH[angle])))
    if str(disc.radius) not in _RADII[angle]:
        raise SplinecheckError("joint.face_radius", angle=angle, radii="; ".join(_RADII[angle]))
    if _rounded(disc.geometry()["h1"]) <= 0:
        raise SplinecheckError("joint.face_no_tooth", radius=disc.radius)


def _rounded(length: float) -> Decimal:
    return round_to(length, _HUNDREDTH)


@cache
def _sizes() -> dict[tuple[str, ...], TableRow]:
    return {(row["gamma"], row["Z"], row["D"], row["r"]): row for row in read_table(__file__, "sizes.tsv")}
