"""The few characteristics that are not lengths: an angle in degrees, a roughness in micrometres."""

import re
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.lengths import MICROMETRE, Number, pad, parse_length, parse_number, round_to, trim

_MILLIONTH = Decimal("0.000001")
_PART = r"[0-9]{1,3}(?:[.,][0-9]{1,6})?"
_ANGLE = re.compile(rf"""({_PART})[°º:d](?:({_PART})(?:['′’:m](?:({_PART})(?:["″”s]|'')?)?)?)?""")


def parse_value(value: Number, unit: str) -> Decimal:
    """A bare number is in the characteristic's own unit."""
    if unit == "mm":
        return parse_length(value)
    if unit == "deg" and (match := _ANGLE.fullmatch("".join(str(value).split()))):
        whole, minutes, seconds = (parse_number(each or 0) for each in match.groups())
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
    """For people. A size corrected to 20 °C has endless digits, so it is cut."""
    if unit != "deg":
        return f"{pad(round_to(value, _MILLIONTH)) if unit == 'mm' else value:f}"
    minutes, seconds = divmod(int(round_to(abs(value) * 3600, Decimal(1))), 60)
    return f"{'-' * (value < 0)}{minutes // 60}°{minutes % 60:02}'" + (f'{seconds:02}"' if seconds else "")
