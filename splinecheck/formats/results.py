"""What every reader gives: measured values, each with what its file says about it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal, InvalidOperation
from typing import Any, Self

import numpy as np

from splinecheck.errors import SplinecheckError
from splinecheck.formats.column import Codes, Column, Mask
from splinecheck.formats.problems import Problem
from splinecheck.parsing.units import unit_named
from splinecheck.texts import Message

MOST_VALUES = 4_000_000  # of a CMM's file, counting those that are missing

_PAGE = 10_000
_FINEST = Decimal("1e-17")  # as many places as a typed length may have
_PLAIN_NUMBERS = re.compile(r"(?:[0-9]{1,4}+(?:\.[0-9]{1,10}+)?\n)*+")
_QUANTITY = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?)\s*([^\d.+-]\D*)?")


@dataclass(frozen=True)
class Measured:
    """One value. All is text, and empty where the file is silent. Limits are absolute, in the value's unit."""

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
    kind: str = ""  # form; bonus (a zone that a feature's size may widen); filler (no measurement); required
    verdict: str = ""  # the file's own on this value: accept or reject
    part_verdict: str = ""
    flag: str = ""  # the file's mark on a value that is not to be trusted


ROLES = tuple(each.name for each in fields(Measured))[1:]


@dataclass(frozen=True)
class Results:
    """`Measured` values, a column for each field."""

    format: str
    rows: Codes
    columns: dict[str, Column]  # those that are empty throughout may be left out
    notices: tuple[Message, ...] = ()
    problems: list[Problem] = field(default_factory=list)
    unit_in_doubt: bool = False  # the format's default unit is not the millimetre, and writers forget that

    @classmethod
    def of(cls, format: str, values: Sequence[Measured], **more: Any) -> Self:
        columns = {role: Column.of(getattr(each, role) for each in values) for role in ROLES}
        rows = np.array([each.row for each in values], np.intp)
        return cls(format, rows, {role: column for role, column in columns.items() if any(column.texts)}, **more)

    def __getitem__(self, role: str) -> Column:
        return self.columns.get(role) or Column.filled("", len(self.rows))

    def take(self, rows: Codes | Mask) -> Self:
        columns = {role: column.take(rows).used() for role, column in self.columns.items()}
        return replace(self, rows=self.rows[rows], columns=columns)

    def having(self, **columns: Column) -> Self:
        return replace(self, columns=self.columns | columns)

    def between(self, start: int, end: int) -> list[Measured]:
        cells = {
            role: [column.texts[code] for code in column.codes[start:end].tolist()]
            for role, column in self.columns.items()
        }
        rows = enumerate(self.rows[start:end].tolist())
        return [Measured(row, **{role: cells[role][i] for role in cells}) for i, row in rows]

    def measured(self) -> Iterator[Measured]:
        """Those that have a value."""
        pages = (self.between(start, start + _PAGE) for start in range(0, len(self.rows), _PAGE))
        return (each for page in pages for each in page if each.value)

    def problems_at(self, rows: Codes | Mask, cause: Message) -> list[Problem]:
        return [(row, cause) for row in self.rows[rows].tolist()]


def check_count(values: int) -> None:
    if values > MOST_VALUES:
        raise SplinecheckError("file.too_many_values", limit=MOST_VALUES // 10**6)


def quantity(text: str) -> tuple[Decimal, str] | None:
    """A number as machines and people write it (6.001E+0000, -.1, 125,99 мм), and its unit if it has one."""
    match = _QUANTITY.fullmatch(text.strip().replace(",", ".").replace("−", "-"))
    if not match:
        return None
    try:
        amount = Decimal(match[1])
        if amount and amount.adjusted() >= 9:
            return None
        if len(match[1]) > 15 or "e" in match[1].lower():
            amount = Decimal(f"{amount.quantize(_FINEST).normalize():f}")
    except InvalidOperation:
        return None
    return amount, unit_named(match[2]) if match[2] else ""


def plain_numbers(texts: list[str]) -> list[Decimal] | None:
    """What `quantity` gives, many times faster, if every text is a short number with no sign and no unit."""
    joined = "\n".join([*texts, ""]).replace(",", ".")
    numbers = joined.split()
    return list(map(Decimal, numbers)) if len(numbers) == len(texts) and _PLAIN_NUMBERS.fullmatch(joined) else None


def number_in(text: str) -> Decimal:
    found = quantity(text)
    if not found or found[1]:
        raise SplinecheckError("input.not_a_number", value=text[:80])
    return found[0]


def written(value: Decimal | None) -> str:
    return "" if value is None else f"{value:f}"
