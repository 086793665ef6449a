"""A specification from the limits that a file carries, for a part with no designation and no plan."""

import zlib
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.formats.results import Measured
from splinecheck.inspection.specification import BY_FILE, Characteristic, Requirement, Specification
from splinecheck.parsing.numbers import pad
from splinecheck.parsing.units import MILLIMETRES_IN, quantity
from splinecheck.standards.sizes import with_suspect_bounds
from splinecheck.texts import Message

_CLAUSE = "file"
_UNKNOWN = "?"


def own_specification(values: Sequence[Measured], unit: str) -> tuple[Specification, list[str]]:
    """Return the specification, and the name under which each value is judged, which is empty for one that is not.

    What cannot be judged never lets a part be accepted against the file's word: it is required, and so is missing.
    """
    sizes: dict[str, Characteristic] = {}
    required: dict[str, None] = {}
    names = []
    for value in values:
        if value.kind == "filler":
            names.append("")
            continue
        size = _characteristic(value, value.unit or unit)
        # Two characteristics may share a name and differ in their limits.
        spellings = (size.name, *(f"{size.name} ({count})" for count in range(2, len(sizes) + 3)))
        name = next(name for name in spellings if sizes.get(name) in (None, replace(size, name=name)))
        sizes[name] = replace(size, name=name)
        if size.decides or size.notes or value.kind == "required" or value.verdict == "reject":
            required[name] = None
        names.append(name if size.decides or quantity(value.value) else "")
    if not sizes:
        raise SplinecheckError("file.part_without_values")
    # Serial numbers repeat between products, and the names of the characteristics are all that tells those apart.
    own = f"{BY_FILE}{zlib.crc32(repr(sorted(required or sizes)).encode()):010}"
    designation = values[0].designation or own
    if designation != own:  # an export of a part that lacked some of its values
        sizes[_UNKNOWN], required[_UNKNOWN] = Characteristic(_UNKNOWN, "length", _CLAUSE), None
    needs = tuple(Requirement("file", (name,), 1, _CLAUSE) for name in required or sizes)
    characteristics = tuple(sizes.values())
    return Specification(
        designation, "part", "standard", characteristics, (), needs, method_label="term.method_file"
    ), names


def _characteristic(value: Measured, unit: str) -> Characteristic:
    factor = MILLIMETRES_IN.get(unit)
    nominal, low, high = (
        None if not text else pad(Decimal(text) * factor) if factor else Decimal(text)
        for text in (value.nominal, value.min, value.max)
    )
    if low is not None and high is not None and low > high:
        raise SplinecheckError("file.limits_reversed", name=value.characteristic, min=value.min, max=value.max)
    if low == high and not low:  # what programs write for "no tolerance"
        low = high = None
    name = "".join(letter if letter.isprintable() else " " for letter in value.characteristic)
    size = Characteristic(name, "length", _CLAUSE, nominal, low, high, unit="mm" if factor else unit)
    if value.kind in ("form", "bonus") and high is not None:
        if value.value.startswith("-"):  # a signed deviation, after all
            return replace(size, min=-high)
        if (
            value.kind == "bonus"
            and value.verdict != "reject"
            and value.value
            and Decimal(value.value) > Decimal(value.max)
        ):
            return replace(
                size, kind="form", min=None, max=None, notes=(Message.of("file.bonus", name=name, limit=high),)
            )
        return replace(size, kind="form", min=None)
    # Only a size can be suspect; a coordinate or a deviation is as likely to be anywhere.
    is_size = factor and low is not None and high is not None and low > high - low
    return with_suspect_bounds(size) if is_size else size
