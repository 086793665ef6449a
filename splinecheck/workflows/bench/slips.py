"""A scanner, a gauge that types and a person share one field. What was meant for another step is refused here."""

import re
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.workflows.bench.view import View


def check_serial(text: str, view: View) -> None:
    """A gauge that types may show any number, if it is a comparator or reads a gap."""
    typed = text.replace("ю", ".")  # the key of the point, in the Russian layout
    if not (view.specification and re.fullmatch(r"[+-]?[0-9]{1,4}[.,][0-9]{1,7}", typed)):
        return
    value, sizes = Decimal(typed.replace(",", ".")), view.specification.characteristics
    is_size = any(size.plausible_min and size.plausible(value) for size in sizes)
    if is_size or any(instrument.is_wedge for instrument in view.instruments):
        raise SplinecheckError("bench.reading_as_serial", value=text)


def check_reading(text: str, view: View) -> None:
    """A whole number may be the next part's, so a reading needs its decimals."""
    if view.step and view.step.is_reading and re.fullmatch(r"[0-9]+", text) and text != "0":
        raise SplinecheckError("bench.serial_as_reading", value=text)
