"""What every reader gives: measured values, each with what its file says about it."""

from dataclasses import dataclass, field
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.problems import RowProblem
from splinecheck.texts import Message

MOST_VALUES = 4_000_000  # of a CMM's file, counting those that are missing
UNSETTLED = "?"  # in our own exports, a missing value under this name stands for a doubt that the format cannot hold


@dataclass(frozen=True, slots=True)
class Measured:
    """One value, in text that is empty where the file is silent. Limits are absolute, in the value's unit."""

    row: int
    characteristic: str = ""
    value: str = ""  # empty if the characteristic was to be measured and was not
    unit: str = ""
    serial: str = ""
    designation: str = ""
    part_number: str = ""
    lot: str = ""
    run: str = ""  # tells apart two inspections of one part, and parts with no serial number
    operator: str = ""
    time: str = ""  # ISO 8601
    gauge: str = ""  # the gauge's or the instrument's own number
    position: str = ""
    number: str = ""  # the characteristic's other name: its number on the drawing
    nominal: str = ""
    min: str = ""
    max: str = ""
    deviation: str = ""  # where that is what the file holds, and `value` is derived from it
    # form; bonus (a zone that a feature's size may widen); coordinate; angle; reference (a text that is only shown);
    # left_out (on the user's word); filler (no measurement); required (its limits cannot be worked out)
    kind: str = ""
    verdict: str = ""  # the file's own on this value: accept or reject
    part_verdict: str = ""
    flag: str = ""  # the file's mark on a value that is not to be trusted
    part_flag: str = ""  # its mark on the whole run: an error of the machine, say
    bonus: str = ""  # by how much the feature's size widens `max`, if the file says
    least: str = ""  # the extremes of this one measurement, which are judged and are no further positions
    greatest: str = ""


@dataclass(frozen=True)
class Results:
    """All that a reader found in a file, and the rows that it could not read."""

    format: str
    values: list[Measured]
    notices: tuple[Message, ...] = ()
    problems: list[RowProblem] = field(default_factory=list)
    unit_in_doubt: bool = False  # the format's default unit is not the millimetre, and writers forget that
    has_serial_column: bool = False  # so an empty serial number is an omission

    @property
    def is_table(self) -> bool:
        return self.format == "table"

    def measured(self) -> list[Measured]:
        """Return the values that are not empty."""
        return [measured for measured in self.values if measured.value]


def check_count(values: int) -> None:
    if values > MOST_VALUES:
        raise SplinecheckError("file.too_many_values", limit=MOST_VALUES // 10**6)


def as_text(value: Decimal | None) -> str:
    """Write a number as a field of `Measured` holds it."""
    return "" if value is None else f"{value:f}"
