"""Numbers are exact decimals, so that no binary float decides a verdict."""

import re
from decimal import ROUND_HALF_UP, Decimal

from splinecheck.errors import SplinecheckError

Number = Decimal | float | int | str

MICROMETRE = Decimal("0.001")

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]{1,4})?)\s*([^\d.+-]\D*)?")
# The digits are bounded so that arithmetic on a reading stays within Decimal's 28 places.
_TYPED_DIGITS = re.compile(r"[+-]?[0-9]{0,9}(?:\.[0-9]{1,17})?")
_TOO_LARGE, _FINEST = Decimal("1e9"), Decimal("1e-17")


def parse_number(value: Number, *, in_file: bool = False) -> Decimal:
    """Return a finite number, written with a point or a comma. A float counts as the digits that Python prints."""
    amount, suffix = split_number(value, in_file=in_file)
    if suffix:
        raise SplinecheckError("input.not_a_number", value=str(value)[:80])
    return amount


def number_in(text: str) -> Decimal:
    """Return the number in a field of a file."""
    return parse_number(text, in_file=True)


def round_to(value: Decimal | float, step: Decimal = MICROMETRE) -> Decimal:
    """Round half up, as the standards' tables do. The sum turns -0 into 0."""
    return Decimal(value).quantize(step, ROUND_HALF_UP) + 0


def trim(value: Decimal) -> Decimal:
    """Return the number without trailing zeros or an exponent: 120, 2.5."""
    return Decimal(f"{value.normalize():f}")


def pad(value: Decimal) -> Decimal:
    """Return the number with three decimals or as many more as it needs: 120.000, 125.9845."""
    rounded = round_to(value)
    return rounded if rounded == value else trim(value)


def signed(value: Decimal) -> str:
    """Write a deviation as drawings do: +34, 0, -28."""
    return f"{value:+f}" if value else "0"


def split_number(value: Number, *, in_file: bool = False) -> tuple[Decimal, str]:
    """Return the number, and whatever follows it.

    A machine may write `6.001E+0000`, `5.` or endless digits in a file. From a keyboard those are slips.
    """
    written = value if isinstance(value, str) else str(value)
    if isinstance(value, Decimal | float) and abs(Decimal(written).adjusted()) < 20:
        written = f"{Decimal(written):f}"
    match = _NUMBER.fullmatch(written.strip().replace(",", ".").replace("−", "-"))
    if not match or not (in_file or _TYPED_DIGITS.fullmatch(match[1])) or Decimal(match[1]).copy_abs() >= _TOO_LARGE:
        raise SplinecheckError("input.not_a_number", value=str(value)[:80])
    amount = Decimal(match[1])
    if in_file and (len(match[1]) > 15 or "e" in match[1].lower()):
        amount = trim(amount.quantize(_FINEST))
    return amount, match[2] or ""
