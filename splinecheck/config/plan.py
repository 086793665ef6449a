"""An inspection plan: what the drawing of one part number asks for."""

import hashlib
import os
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Literal

from splinecheck.config import toml_file
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import Outcome, SizeKind
from splinecheck.standards.options import Options
from splinecheck.standards.spline_data import SplineData


@dataclass(frozen=True)
class PlannedCharacteristic:
    """A further characteristic: by its size as drawn, by an ISO field, or by its own limits."""

    title: str = ""
    kind: SizeKind | None = None
    field: str = ""
    nominal: Decimal | None = None
    min: Decimal | None = None
    max: Decimal | None = None
    readings: int = 1
    unit: Literal["mm", "um", "deg"] = "mm"
    size: str | Decimal = ""  # as drawn: "25±0,1"
    shorter_side: Decimal | None = None  # of an angle that takes the general tolerance


@dataclass(frozen=True)
class PlannedCheck:
    """Something that is tried or looked at, and not measured: a thread gauge, or the absence of burrs."""

    title: str = ""
    must: Outcome = "yes"
    readings: int = 1


@dataclass(frozen=True)
class GuardBand:
    """The width of the band is w = r·U, by ILAC G8."""

    uncertainty: Decimal
    r: Decimal = Decimal(1)
    uncertainty_of: dict[str, Decimal] = field(default_factory=dict)


@dataclass(frozen=True)
class Sample:
    """A lot is judged on `size` of its parts, and passes if at most `accept` of them fail."""

    size: int
    accept: int = 0


@dataclass(frozen=True)
class FileMapping:
    """The `[file]` table. In a file's names, `*` stands for any text and `?` for one character, and case is ignored."""

    names: dict[str, tuple[str, ...]] = field(default_factory=dict)  # ours → the file's
    ignore: tuple[str, ...] = ()  # the file's names that the plan does not judge
    serial: str = ""  # the field, column or characteristic that holds the serial number
    serial_in_name: str = ""  # or its place in the file's name: "shaft_{serial}_*.dmo"
    unit: Literal["mm", "um", "in", "m"] | None = None  # of values for which the file states none


@dataclass(frozen=True, kw_only=True)
class Demands(Options):
    """A plan asks this of one joint, or of a part that has none."""

    designation: str = ""
    spline: SplineData | None = None  # in place of a designation
    general_tolerance: str = ""
    require: dict[str, int] = field(default_factory=dict)
    waive: dict[str, str] = field(default_factory=dict)  # the centring diameter → why it is not measured
    gauges: dict[str, str] = field(default_factory=dict)
    characteristics: dict[str, PlannedCharacteristic] = field(default_factory=dict)
    checks: dict[str, PlannedCheck] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PlannedJoint(Demands):
    title: str = ""


@dataclass(frozen=True, kw_only=True)
class Plan(Demands):
    __pydantic_config__ = toml_file.STRICT

    part_number: str = ""
    revision: str = ""
    part_name: str = ""
    guard_band: GuardBand | None = None
    part_expansion: Decimal | None = None
    joints: dict[str, PlannedJoint] = field(default_factory=dict)
    file: FileMapping = field(default_factory=FileMapping)
    sample: Sample | None = None  # without one, every part of a lot is inspected


def load_plan(path: str | os.PathLike[str]) -> tuple[Plan, SourceFile]:
    """Return the plan, and the name and hash that a record keeps of its file."""
    file = Path(path)
    content = toml_file.read_bytes(file)
    return toml_file.load(Plan, content, file), SourceFile(file.name, hashlib.sha256(content).hexdigest())
