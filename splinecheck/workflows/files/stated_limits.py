"""The limits that a file states for a value: whether they make sense, and whether the value keeps to them."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from splinecheck.formats.results import Measured, as_text
from splinecheck.inspection.specification import within
from splinecheck.parsing.units import MILLIMETRES_IN, quantity

_COORDINATE = re.compile(r"(?i)(?<![^\W_])[XYZ](?![^\W_])|coord|коорд")
_SMALL_SIZE = 3  # mm: a chamfer or a radius up to this may have a tolerance as large as itself
_TURN = 360


@dataclass(frozen=True)
class StatedLimits:
    """Limits in the file's unit. Both are None for a reference size, and where there is a question."""

    nominal: Decimal | None
    low: Decimal | None = None
    high: Decimal | None = None
    question: str = ""  # a code of the catalogue, which says why the limits decide nothing

    @property
    def decides(self) -> bool:
        return self.low is not None or self.high is not None

    @property
    def is_toleranced(self) -> bool:
        return self.decides or bool(self.question)


def limits_of(row: Measured, default_unit: str = "") -> StatedLimits:
    """Return the limits that the row's value is held to, with its bonus."""
    limits = _stated(row.characteristic, row.nominal, row.min, row.max, row.unit or default_unit, row.kind)
    if limits.high is None:
        return limits
    if row.bonus:
        return replace(limits, high=limits.high + Decimal(row.bonus))
    if row.kind == "bonus" and row.verdict != "reject" and any(size > limits.high for size in amounts_in(row)):
        return StatedLimits(limits.nominal, question="file.bonus_unknown")
    if limits.nominal is None and limits.low is not None and limits.low <= 0 < limits.high and not row.kind:
        far = max(Decimal(_SMALL_SIZE), 100 * (limits.high - limits.low))
        if any(size > far for size in amounts_in(row)):
            return StatedLimits(None, question="file.limits_like_deviations")
    return limits


def amounts_in(row: Measured) -> list[Decimal]:
    """Return the row's value and its extremes, in the unit of its limits. A word gives none."""
    amounts = [Decimal(text) for text in (row.least, row.greatest) if text]
    found = quantity(row.value) if row.value else None
    if not found:
        return amounts
    amount, unit = found
    if unit in MILLIMETRES_IN:
        amount = amount * MILLIMETRES_IN[unit] / MILLIMETRES_IN.get(row.unit, 1)
    return [amount, *amounts]


def is_failed_by_file(row: Measured) -> bool:
    """Tell whether the file fails the value, or has it outside its own limits."""
    if row.verdict == "reject":
        return True
    if row.flag or not (row.min or row.max):
        return False
    limits = limits_of(row)
    return not all(within(amount, limits.low, limits.high) for amount in amounts_in(row))


def turned_to_limits(row: Measured) -> Measured:
    """An angle of 359.9° is −0.1° to a tolerance about zero."""
    if not (row.min and row.max and (row.unit == "deg" or (row.kind == "angle" and not row.unit))):
        return row
    middle = (Decimal(row.min) + Decimal(row.max)) / 2

    def turned(text: str) -> str:
        found = quantity(text)
        if not found or abs(found[0]) > _TURN or abs(found[0] - middle) <= _TURN / 2:
            return text
        return as_text(found[0] - _TURN if found[0] > middle else found[0] + _TURN)

    return replace(row, value=turned(row.value), least=turned(row.least), greatest=turned(row.greatest))


@lru_cache(16384)
def _stated(name: str, nominal_text: str, low_text: str, high_text: str, unit: str, kind: str) -> StatedLimits:
    nominal, low, high = (Decimal(text) if text else None for text in (nominal_text, low_text, high_text))
    if low is None and high is None:
        return StatedLimits(nominal, question="file.limits_unknown" if kind == "required" else "")
    if low == high and kind != "bonus" and low in (0, nominal):  # 0/0 marks a reference size
        return StatedLimits(nominal)
    if kind in ("form", "bonus") and high is not None:
        is_empty = high < 0 or (high == 0 and kind == "form")  # at maximum material, the bonus is the whole zone
        return StatedLimits(nominal, question="file.limits_empty") if is_empty else StatedLimits(nominal, high=high)
    if low is not None and high is not None and low >= high:
        return StatedLimits(nominal, question="file.limits_empty")
    if nominal and _look_like_deviations(nominal, low, high):
        return StatedLimits(nominal, question="file.limits_like_deviations")
    is_linear_size = not kind and unit in MILLIMETRES_IN and not _COORDINATE.search(name)
    if nominal and is_linear_size and nominal * MILLIMETRES_IN[unit] > _SMALL_SIZE:
        width = (nominal if high is None else high) - (low or nominal)  # a lower limit of 0 is an open side
        if width >= nominal / 2:
            return StatedLimits(nominal, question="file.limits_too_wide")
    return StatedLimits(nominal, low, high)


def _look_like_deviations(nominal: Decimal, low: Decimal | None, high: Decimal | None) -> bool:
    limits = [limit for limit in (low, high) if limit is not None]
    if len(limits) == 1:  # "at least 10" may have a nominal of 25
        return abs(limits[0]) < abs(nominal) / 10
    is_near_zero = limits[0] <= 0 <= limits[1] or max(map(abs, limits)) < abs(nominal) / 2
    return is_near_zero and not within(nominal, low, high)
