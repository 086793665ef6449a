"""A calculator's inputs, as they were typed."""

from collections.abc import Mapping
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import Number, parse_number, round_to, trim


class Given:
    """Reads and checks the inputs. An error names one by the words of its flag's help and its form's label."""

    def __init__(self, inputs: Mapping[str, object]) -> None:
        self._inputs = inputs

    def __contains__(self, name: str) -> bool:
        return name in self._inputs

    def text(self, name: str, default: str = "") -> str:
        return str(self._inputs.get(name, default)).strip()

    def number(self, name: str, default: Number | None = None) -> Decimal:
        if name not in self and default is None:
            raise mistake("calc.missing", name)
        value = self._inputs.get(name, default)
        try:
            return parse_number(value if isinstance(value, Decimal | float) else str(value))
        except SplinecheckError:
            raise mistake("calc.not_a_number", name, value=value) from None

    def between(self, name: str, low: Number, high: Number, default: Number | None = None) -> Decimal:
        value = self.number(name, default)
        if not Decimal(low) <= value <= Decimal(high):
            raise mistake("calc.range", name, value=value, low=low, high=high)
        return value

    def positive(self, name: str, default: Number | None = None) -> Decimal:
        """Nothing that these formulas take is smaller than a thousandth of its unit, so no quotient overflows."""
        value = self.number(name, default)
        if value < Decimal("0.001"):
            raise mistake("calc.positive", name, value=value)
        return value

    def load(self, name: str) -> Decimal:
        """Return a force or a torque, which is nil unless given."""
        return self.positive(name) if self.number(name, 0) else Decimal(0)


def label(name: str) -> str:
    """Return the code of an input's wording."""
    return f"help/calc.arg_{name}"


def mistake(code: str, name: str, **params: object) -> SplinecheckError:
    """Return the error for the input `name`."""
    return SplinecheckError(code, name=name.replace("_", "-"), what=label(name), **params)


def rounded(value: Decimal | float, decimals: int = 1) -> Decimal:
    """Round a result for showing, and refuse one that only absurd inputs can give."""
    if abs(float(value)) >= 1e15:
        raise SplinecheckError("calc.absurd")
    return trim(round_to(value, Decimal(1).scaleb(-decimals)))
