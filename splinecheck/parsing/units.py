"""Units, and values that carry one. A length is kept in millimetres, an angle in degrees."""

import re
from decimal import Decimal
from functools import lru_cache

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, Number, number_in, pad, parse_number, round_to, split_number, trim

INCH = Decimal("25.4")
MILLIMETRES_IN = {"mm": Decimal(1), "um": MICROMETRE, "cm": Decimal(10), "m": Decimal(1000), "in": INCH}
_SPELLINGS = {
    "mm": "mm мм millimeter millimetre millimeters millimetres",
    "um": "um µm μm мкм micron microns micrometer micrometre",
    "cm": "cm см centimeter centimetre",
    "m": "m м meter metre",
    "in": 'in inch inches " ″ дюйм дюйма дюймов дюймы zoll',
    "deg": "deg degree degrees ° grad град",
}
_UNIT_OF = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# No gauge shows metres or centimetres, so a typed `m` is a slip for `mm`.
_TYPED_UNITS = ("mm", "um", "in")

_MILLIONTH = Decimal("0.000001")
_PART = r"[0-9]{1,3}(?:[.,][0-9]{1,6})?"
_ANGLE = re.compile(rf"""({_PART})[°º:d](?:({_PART})(?:['′’:m](?:({_PART})(?:["″”s]|'')?)?)?)?""")


def unit_named(text: str) -> str:
    """Return our spelling of a unit of length or angle, and any other text as it is."""
    return _UNIT_OF.get(text.strip("[]() ").lower().removesuffix("."), text)


@lru_cache(4096)  # a file's readings repeat
def quantity(text: str) -> tuple[Decimal, str] | None:
    """Return the number in a file's cell and its unit, which may be empty, or None if the cell is no number."""
    try:
        amount, suffix = split_number(text, in_file=True)
    except SplinecheckError:
        return None
    return amount, unit_named(suffix)


def number_or_angle_in(text: str) -> Decimal:
    """Return the number in a field of a file, or the degrees of an angle such as `-0:30:15`."""
    parts = [abs(number_in(part)) / 60**place for place, part in enumerate(text.split(":", 2))]
    return number_in(str(sum(parts) * (-1 if text.startswith("-") else 1)))


def parse_length(value: Number) -> Decimal:
    """Return a length in mm, from a number with an optional unit: `125,985`, `40 мкм`, `4.9602in`."""
    amount, suffix = split_number(value)
    unit = unit_named(suffix) or "mm"
    if unit not in _TYPED_UNITS:
        raise SplinecheckError("input.not_a_number", value=value)
    return amount * MILLIMETRES_IN[unit]


def parse_value(value: Number, unit: str) -> Decimal:
    """Read a typed value. A bare number is in the characteristic's own unit."""
    if unit == "mm":
        return parse_length(value)
    if unit == "deg" and (match := _ANGLE.fullmatch("".join(str(value).split()))):
        whole, minutes, seconds = (parse_number(part or 0) for part in match.groups())
        if max(minutes, seconds) < 60:
            return degrees(whole, minutes, seconds)
    try:
        return parse_number(value)
    except SplinecheckError:
        if unit != "um":
            raise
        return trim(parse_length(value) / MICROMETRE)


def degrees(whole: Decimal | int, minutes: Decimal | int = 0, seconds: Decimal | int = 0) -> Decimal:
    """A minute has no finite decimal form. Limits and readings are both rounded here, so equal angles stay equal."""
    return round_to(whole + Decimal(minutes) / 60 + Decimal(seconds) / 3600, _MILLIONTH)


def written(value: Decimal, unit: str = "mm") -> str:
    """Write a value for people. A size corrected to 20 °C has endless digits, so it is cut."""
    if unit != "deg":
        return f"{pad(round_to(value, _MILLIONTH)) if unit == 'mm' else value:f}"
    minutes, seconds = divmod(int(round_to(abs(value) * 3600, Decimal(1))), 60)
    return f"{'-' * (value < 0)}{minutes // 60}°{minutes % 60:02}'" + (f'{seconds:02}"' if seconds else "")
