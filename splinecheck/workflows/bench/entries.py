"""A scanner, a keyboard and a gauge that types all share the bench's one field. These tell their lines apart."""

import re
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import is_outcome
from splinecheck.inspection.specification import Characteristic, within
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.bench.view import View

_NEIGHBOURS = 20  # serial numbers on either side


def check_serial(text: str, view: View) -> None:
    """Refuse a reading."""
    if _is_reading(text, view):
        raise SplinecheckError("bench.reading_as_serial", value=text)


def _is_reading(text: str, view: View) -> bool:
    """A gauge that types may show any number, if it is a comparator or reads a gap."""
    typed = text.replace("ю", ".")  # the key of the point, in the Russian layout
    if not (view.specification and re.fullmatch(r"[+-]?[0-9]{1,4}[.,][0-9]{1,7}", typed)):
        return False
    value, sizes = Decimal(typed.replace(",", ".")), view.specification.characteristics
    is_size = any(size.plausible_min and size.plausible(value) for size in sizes)
    return is_size or any(instrument.is_wedge for instrument in view.instruments)


def names_next_part(text: str, view: View) -> bool:
    """Tell whether a line, after a part's last reading, can only be meant to take up another part."""
    if not text:
        return view.is_numbered
    is_own = view.ticket is not None and identity_key(text) == identity_key(view.ticket.serial)
    is_result = "=" in text or is_outcome(text) or _is_reading(text, view)
    return not (is_own or is_result or view.is_calibration)


def check_reading(text: str, view: View) -> None:
    """Refuse a serial number. A whole number is a reading only if it is 0, the nominal, or between two limits.

    Even then it is none if it is close to this part's own number, as those of the other parts in the tray are.
    """
    size = view.step.item if view.step else None
    if isinstance(size, Characteristic) and re.fullmatch(r"[0-9]+", text) and text != "0":
        value, has_limits = Decimal(text), size.min is not None and size.max is not None
        serial = view.ticket.serial if view.ticket else ""
        is_neighbour = serial.isdecimal() and abs(value - Decimal(serial)) <= _NEIGHBOURS
        is_size = value == size.nominal or (has_limits and within(value, size.min, size.max))
        if text.startswith("0") or is_neighbour or not is_size:
            raise SplinecheckError("bench.serial_as_reading", value=text)
