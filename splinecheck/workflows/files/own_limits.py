"""A specification from the limits that a file carries, for a part with no designation and no plan."""

import zlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from splinecheck.errors import SplinecheckError
from splinecheck.formats.results import UNSETTLED, Measured
from splinecheck.inspection.specification import BY_FILE, Characteristic, Requirement, Specification
from splinecheck.parsing.numbers import number_in, pad
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.standards.sizes import bounded, with_suspect_bounds
from splinecheck.texts import Message
from splinecheck.workflows.files.stated_limits import StatedLimits, limits_of

_CLAUSE = "file"
_FIRST_PROGRAM = 5 * 10**9  # above the numbers of release 0.1.0, which stand for names alone


class _Described(NamedTuple):
    """All that a row adds to the specification. Most parts of a file are described alike."""

    name: str
    limits: StatedLimits
    unit: str
    is_form: bool
    is_signed: bool  # a form error that is a signed deviation, after all
    bonus_zone: str  # the drawing's tolerance, where a bonus widens it or may have done
    tolerance: tuple[str, str]  # as the program states it, whatever was measured


def own_specification(values: Sequence[Measured], unit: str) -> tuple[Specification, list[str]]:
    """Return the specification, and each value's name in it, which is empty for one that is no measurement."""
    described = tuple(_described(value, value.unit or unit) for value in values if value.kind != "filler")
    if not described:
        raise SplinecheckError("file.part_without_values")
    specification, names = _specification(described, values[0].designation)
    remaining = iter(names)
    return specification, ["" if value.kind == "filler" else next(remaining) for value in values]


def _described(value: Measured, unit: str) -> _Described:
    is_form, limits = value.kind in ("form", "bonus"), limits_of(value, unit)
    return _Described(
        name=value.characteristic,
        limits=limits,
        unit=unit,
        is_form=is_form,
        is_signed=is_form and (value.value.startswith("-") or value.least.startswith("-")),
        bonus_zone=value.max if value.bonus or (value.kind == "bonus" and not limits.decides) else "",
        tolerance=(value.min, value.max),
    )


@lru_cache(256)
def _specification(described: tuple[_Described, ...], designation: str) -> tuple[Specification, list[str]]:
    sizes: dict[str, Characteristic] = {}
    known: dict[object, str] = {}
    namesakes = Counter[str]()
    names = []
    for row in described:
        size = _characteristic(row)
        key = size.name, size.kind, size.nominal, size.min, size.max, size.unit
        # Two characteristics may share a name and differ in their limits, as each hole of a pattern does in its bonus.
        if key not in known or row.bonus_zone:
            name = size.name
            while name in sizes:
                namesakes[size.name] += 1
                name = f"{size.name} ({namesakes[size.name] + 1})"
            known[key], sizes[name] = name, replace(size, name=name)
        names.append(known[key])
    required = [name for name, size in sizes.items() if size.decides]
    is_empty = not required and not any(row.limits.question for row in described)  # nothing here could fail
    if is_empty or _lacks_names(designation, required):
        required, sizes = [*required, UNSETTLED], sizes | {UNSETTLED: Characteristic(UNSETTLED, "length", _CLAUSE)}
    return Specification(
        designation=designation or _program(described),
        part="part",
        method="standard",
        characteristics=tuple(sizes.values()),
        gauges=(),
        requirements=tuple(Requirement("file", (name,), 1, _CLAUSE) for name in required),
        method_label="term.method_file",
    ), names


def _program(described: Sequence[_Described]) -> str:
    """Serial numbers repeat between products, and names and limits are all that tells those apart."""

    def plain(text: str) -> str:
        return f"{number_in(text).normalize():f}" if text else ""

    stated = {(row.name, *map(plain, row.tolerance)) for row in described if any(row.tolerance)}
    return f"{BY_FILE}{_FIRST_PROGRAM + _checksum(stated or {(row.name,) for row in described})}"


def _checksum(names: Iterable[str] | Iterable[tuple[str, ...]]) -> int:
    return zlib.crc32(repr(sorted(names)).encode())


def _lacks_names(designation: str, names: list[str]) -> bool:
    """Release 0.1.0 exported a part without its missing values, and only its designation shows that."""
    number = designation.removeprefix(BY_FILE)
    return number.isdecimal() and int(number) < _FIRST_PROGRAM and int(number) != _checksum(names)


def _characteristic(row: _Described) -> Characteristic:
    factor = MILLIMETRES_IN.get(row.unit)
    nominal, low, high = (
        pad(amount * factor) if factor and amount is not None else amount
        for amount in (row.limits.nominal, row.limits.low, row.limits.high)
    )
    name = "".join(letter if letter.isprintable() else " " for letter in row.name)
    size = Characteristic(name, "length", _CLAUSE, nominal, low, high, unit="mm" if factor else row.unit)
    if row.bonus_zone:
        code, zone = "file.bonus" if high is None else "file.with_bonus", number_in(row.bonus_zone)
        size = replace(size, notes=(Message.of(code, name=name, limit=pad(zone * factor) if factor else zone),))
    if row.is_form and high is not None:
        return replace(size, min=-high) if row.is_signed else bounded(replace(size, kind="form"))
    # Only a size can be suspect; a coordinate or a deviation is as likely to be anywhere.
    is_size = factor and low is not None and high is not None and low > high - low
    return with_suspect_bounds(size) if is_size else size
