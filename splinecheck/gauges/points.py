"""Calibrating an instrument by points: at each, its indication is held against a reference of that size."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.gauges import drawing
from splinecheck.gauges.item import Item
from splinecheck.inspection.specification import Characteristic, Requirement, Specification
from splinecheck.parsing.numbers import pad, trim
from splinecheck.parsing.units import parse_length
from splinecheck.standards.sizes import with_suspect_bounds
from splinecheck.texts import Message

INDICATION = "points.indication"  # the label that marks a characteristic as a point
SUSPECT_ERRORS = 25  # an error of so many permissible ones is likelier a slip: a wrong block, a turn of the thimble
FEWEST_POINTS = 3  # where no procedure says which they are
_LARGEST_DEVIATION = Decimal("0.05")  # mm; a greater one was meant in micrometres
_MOST_POINTS = 100
_SIZE = re.compile(r"[0-9]+(?:[.,][0-9]+)?")


@dataclass(frozen=True)
class CalibrationPoint:
    """A reference's size, with the error that is permitted there if it is not the instrument's usual one. In mm."""

    size: Decimal
    error: Decimal | None = None

    @property
    def name(self) -> str:
        return f"{trim(self.size):f}"

    def __str__(self) -> str:
        return self.name if self.error is None else f"{self.name}±{self.error:f}"


@dataclass(frozen=True)
class CalibrationProcedure:
    """The points at which every instrument of one model is calibrated. It is stored."""

    model: str
    points: tuple[CalibrationPoint, ...]
    document: str = ""  # from which the user took them


def model_of(item: Item) -> str:
    in_name = re.search(r"[^\W\d]+[ -]?[0-9].*", item.name)  # Микрометр МК-25
    return item.model or item.designation or (in_name[0] if in_name else item.name) or item.id


def is_point(size: Characteristic) -> bool:
    return size.label == INDICATION


def named_points(names: Iterable[str]) -> list[CalibrationPoint]:
    """Return the points among the names of typed readings."""
    return [CalibrationPoint(parse_length(name)) for name in map(str.strip, names) if _SIZE.fullmatch(name)]


def parse_points(text: str) -> tuple[CalibrationPoint, ...]:
    """Read `5.12; 10.24; 25±0.003`."""
    points = []
    for entry in _entries(re.sub(r"\s*(±|\+/?-)\s*", "±", text)):
        size, _, error = entry.partition("±")
        if not _SIZE.fullmatch(size):
            raise SplinecheckError("points.not_a_point", text=entry)
        points.append(CalibrationPoint(parse_length(size), trim(parse_length(error)) if error else None))
        if error and not 0 < parse_length(error) < Decimal("0.5"):
            raise SplinecheckError("register.small", field="register.field_error", value=error)
    if not 0 < len({point.name for point in points}) == len(points) <= _MOST_POINTS:
        raise SplinecheckError("points.repeated", most=_MOST_POINTS)
    return tuple(points)


def parse_deviations(text: str) -> dict[str, Decimal]:
    """Read a certificate's `5.12=+0.1um; 10.24=-0.2um` as deviations in mm, by the blocks' nominal sizes."""
    found: dict[str, Decimal] = {}
    for entry in _entries(re.sub(r"\s*=\s*", "=", text)):
        size, _, deviation = entry.partition("=")
        name = CalibrationPoint(parse_length(size)).name if _SIZE.fullmatch(size) and deviation else ""
        if not name or name in found or abs(parse_length(deviation)) > _LARGEST_DEVIATION:
            raise SplinecheckError("points.not_a_deviation", text=entry)
        found[name] = trim(parse_length(deviation))
    return found


def points_specification(
    item: Item, points: Sequence[CalibrationPoint], deviations: Mapping[str, Decimal], *, positions: int, fewest: int
) -> Specification:
    """Say what the instrument must indicate. `deviations` are the certified ones of the blocks."""
    sizes = [_indication(item, point, deviations.get(point.name, Decimal(0))) for point in points]
    drawn = [with_suspect_bounds(drawing.characteristic(limit, None)) for limit in item.limits]
    needs = [Requirement("calibration", (size.name,), positions, size.clause) for size in sizes]
    needs += [Requirement("calibration", (size.name,), 1, size.clause) for size in drawn]
    nominal = "; ".join(point.name for point in points if point.size and point.name not in deviations)
    specification = Specification(
        designation=item.designation or item.name or item.id,
        part=f"gauge_{item.kind}",
        method="standard",
        method_label="points.method",
        characteristics=(*sizes, *drawn),
        gauges=(),
        requirements=tuple(needs),
        notes=(Message.of("points.nominal_blocks", sizes=nominal),) if nominal else (),
    )
    if len(points) < fewest:
        return replace(specification, doubts=(Message.of("points.too_few", fewest=fewest),))
    return specification


def _indication(item: Item, point: CalibrationPoint, deviation: Decimal) -> Characteristic:
    error, length = point.error or item.error, pad(point.size + deviation)
    if not error:
        raise SplinecheckError("register.no_error", kind=f"term.gauge_{item.kind}", designation=item.id)
    if item.error and error > item.error:  # that figure enters the budgets of all that the instrument measures
        raise SplinecheckError("points.wider", point=point.name, id=item.id, error=item.error)
    return Characteristic(
        point.name,
        "length",
        "passport",
        nominal=length,
        min=length - error,
        max=length + error,
        plausible_min=length - SUSPECT_ERRORS * error,
        plausible_max=length + SUSPECT_ERRORS * error,
        label=INDICATION,
    )


def _entries(text: str) -> list[str]:
    """Split at semicolons and spaces. A unit stays with its figure, and a comma with its decimals."""
    return [entry for entry in re.split(r"[;\s]+|,(?![0-9])", re.sub(r"\s+(?=[^\W\d])", "", text)) if entry]
