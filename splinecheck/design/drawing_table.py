"""The table of parameters that stands in the corner of a splined part's drawing."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Required, TypedDict

from splinecheck import standards
from splinecheck.design.given import Given
from splinecheck.design.spline_sizes import whole
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.parsing.numbers import Number, round_to
from splinecheck.standards.options import Options
from splinecheck.texts import Message


class DrawingTableInputs(TypedDict, total=False):
    designation: Required[str]
    roller: Number | None
    teeth: Number | None
    span_teeth: Number | None


@dataclass(frozen=True, kw_only=True)
class TabledSize:
    """One toleranced size of the table."""

    name: str
    label: str  # a code of the catalogue
    nominal: Decimal | None
    min: Decimal | None
    max: Decimal | None
    roller: Decimal | None
    span_teeth: int | None


@dataclass(frozen=True, kw_only=True)
class PartTable:
    """The table of one part."""

    designation: str
    teeth: int
    geometry: dict[str, Decimal]
    sizes: tuple[TabledSize, ...]


@dataclass(frozen=True, kw_only=True)
class DrawingTables:
    """A joint has a table for each of its parts."""

    parts: tuple[PartTable, ...]
    notes: tuple[Message, ...]


def calculate(given: Given) -> DrawingTables:
    designation = given.text("designation")
    options = Options(
        roller=given.positive("roller") if "roller" in given else None,
        teeth=whole(given, "teeth", 3, 1000) if "teeth" in given else None,
        span_teeth=whole(given, "span_teeth", 1, 1000) if "span_teeth" in given else None,
    )
    parts = standards.specify(designation, options)
    outlines = standards.outlines(designation, options)
    if not outlines:
        raise SplinecheckError("spline_calc.no_spline", designation=designation)
    tables = []
    for part, outline in zip(parts, outlines, strict=True):
        flanks = outline.involute
        least = {"module": round_to(flanks.module), "pitch_diameter": round_to(flanks.pitch_diameter)}
        geometry = {name: value for name, value in part.geometry if not name.endswith("_row")} or least
        sizes = tuple(_tabled(size) for size in part.characteristics if size.decides and size.kind != "form")
        tables.append(PartTable(designation=part.designation, teeth=flanks.teeth, geometry=geometry, sizes=sizes))
    notes = [note for part in parts for note in _notes(part)]
    return DrawingTables(
        parts=tuple(tables), notes=tuple(note for at, note in enumerate(notes) if note not in notes[:at])
    )


def _tabled(size: Characteristic) -> TabledSize:
    return TabledSize(
        name=size.name,
        label=size.label,
        nominal=size.nominal,
        min=size.min,
        max=size.max,
        roller=size.flank.roller if size.flank else None,
        span_teeth=size.flank.span_teeth if size.flank else None,
    )


def _notes(part: Specification) -> list[Message]:
    return [*part.notes, *(note for size in part.characteristics if size.kind != "form" for note in size.notes)]
