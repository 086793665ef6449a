"""Numbers are exact decimals, so that no binary float decides a verdict."""

import re
from decimal import ROUND_HALF_UP, Decimal

from splinecheck.errors import SplinecheckError

Number = Decimal | float | int | str

MICROMETRE = Decimal("0.001")

# The digits are bounded so that arithmetic on a reading stays within Decimal's 28 places.
_NUMBER = re.compile(r"([+-]?(?:[0-9]{1,9}(?:\.[0-9]{1,17})?|\.[0-9]{1,17}))\s*(\D*)")


def parse_number(value: Number) -> Decimal:
    """A finite number, with a decimal point or comma. A float counts as the digits that Python prints for it."""
    amount, suffix = split_number(value)
    if suffix:
        raise SplinecheckError("input.not_a_number", value=value)
    return amount


def round_to(value: Decimal | float, step: Decimal = MICROMETRE) -> Decimal:
    """Round half up, as the standards' tables do. The sum turns -0 into 0."""
    return Decimal(value).quantize(step, ROUND_HALF_UP) + 0


def trim(value: Decimal) -> Decimal:
    """Without trailing zeros, and without an exponent: 120, 2.5."""
    return Decimal(f"{value.normalize():f}")


def pad(value: Decimal) -> Decimal:
    """With three decimals or as many more as it needs: 120.000, 125.9845."""
    rounded = round_to(value)
    return rounded if rounded == value else trim(value)


def signed(value: Decimal) -> str:
    """A deviation as drawings write it: +34, 0, -28."""
    return f"{value:+f}" if value else "0"


def split_number(value: Number) -> tuple[Decimal, str]:
    """Return the number, and whatever follows it."""
    written = value if isinstance(value, str) else str(value)
    if isinstance(value, Decimal | float) and abs(Decimal(written).adjusted()) < 20:
        written = f"{Decimal(written):f}"
    match = _NUMBER.fullmatch(written.strip().replace(",", ".").replace("−", "-"))
    if not match:
        raise SplinecheckError("input.not_a_number", value=value)
    return Decimal(match[1]), match[2]
