"""An inspection plan: what the drawing of one part number asks for."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache
from pathlib import Path
from typing import Literal, Self

from splinecheck.config import toml_file
from splinecheck.errors import blame
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import Outcome, SizeKind
from splinecheck.standards.options import Options
from splinecheck.standards.spline_data import SplineData

FIRST_JOINT = "designation"  # the row of the joint that has no name of its own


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
    drawn: str = ""  # what the drawing writes: "M8-6H"
    nogo: bool = False  # a NO-GO gauge, NAME_nogo, must stop as well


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
class PlanDrawing:
    """The picture of the drawing, and where each row's balloon is on it."""

    picture: str = ""  # its SHA-256, under which the ledger keeps it
    balloons: dict[str, tuple[Decimal, Decimal]] = field(default_factory=dict)  # per cent from the left and the top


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
    title: str = ""
    spline: SplineData | None = None  # in place of a designation
    general_tolerance: str = ""
    require: dict[str, int] = field(default_factory=dict)
    waive: dict[str, str] = field(default_factory=dict)  # the centring diameter → why it is not measured
    gauges: dict[str, str] = field(default_factory=dict)
    characteristics: dict[str, PlannedCharacteristic] = field(default_factory=dict)
    checks: dict[str, PlannedCheck] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class PlannedJoint(Demands):
    """A further joint of the part."""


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
    lot: str = ""  # of parts for which none is given: "{day}", or of a file's parts "{file}"
    sample: Sample | None = None  # without one, every part of a lot is inspected
    # A row is a characteristic, a check or a joint, by its name.
    order: tuple[str, ...] = ()  # of the rows, as they are inspected and numbered
    instruments: dict[str, str] = field(default_factory=dict)  # a row → the number of the instrument that measures it
    drawing: PlanDrawing = field(default_factory=PlanDrawing)


@dataclass(frozen=True)
class PlanText:
    """A plan as it is written, in a file or in the ledger. It is stored by field name."""

    source: SourceFile  # what a record keeps of it
    text: str
    place: str = ""  # the file's path, for errors

    @classmethod
    def of_file(cls, path: str | os.PathLike[str]) -> Self:
        file = Path(path)
        return cls.of_bytes(toml_file.read_bytes(file), file.name, os.fspath(path))

    @classmethod
    def of_bytes(cls, content: bytes, name: str, place: str = "") -> Self:
        with blame(file=place or name):
            toml_file.table(content)  # this refuses any other encoding
        is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
        return cls(source=SourceFile(name, hashlib.sha256(content).hexdigest()), text=text, place=place)

    @property
    def where(self) -> str:
        return self.place or self.source.name

    def plan(self) -> Plan:
        return _loaded(self.text, self.where)


@lru_cache(maxsize=256)
def _loaded(text: str, where: str) -> Plan:
    return toml_file.load(Plan, text.encode(), Path(where))


def plan_name(source_name: str) -> str:
    """Return the name of the plan that a file or a released revision belongs to."""
    return re.sub(r"(?i)(\.toml(\.txt)?| #[0-9]+)$", "", source_name)
