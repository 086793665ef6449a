"""The limits of a gauge that come from its drawing, as people write them: MB=22.802..22.808/22.795."""

import re
from dataclasses import replace
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import Limit
from splinecheck.inspection.specification import Characteristic, SizeKind
from splinecheck.parsing.numbers import pad, parse_number
from splinecheck.parsing.units import parse_length
from splinecheck.standards.gost24853 import SYMBOLS

CLAUSE = "drawing"
_LIMIT = re.compile(r"(?P<name>\w{1,30})\s*=(?P<min>[^/]*?)(?:\.{2,3}|…)(?P<max>[^/]+)(?:/(?P<worn>.+))?")


def parse_limits(text: str) -> tuple[Limit, ...]:
    """Read limits that are parted by semicolons."""
    limits = tuple(_limit(entry.strip()) for entry in text.split(";") if entry.strip())
    if len({limit.name for limit in limits}) < len(limits):
        raise SplinecheckError("register.limit_twice", text=text)
    return limits


def parse_tolerances(text: str) -> dict[str, Decimal]:
    """Read the tolerances of GOST 24853, in µm: Z=28,Y=0,H=15,alpha=0."""
    symbols = {symbol.lower(): symbol for symbol in SYMBOLS} | {"α": "alpha"}
    found = {}
    for entry in filter(str.strip, re.split(r"[;,](?!\s*[0-9])", text)):
        name, _, value = entry.partition("=")
        symbol = symbols.get(name.strip().lower().removesuffix("1"))
        if not symbol or not value or parse_number(value) < 0:
            raise SplinecheckError("register.tolerances", text=text)
        found[symbol] = parse_number(value)
    return found


def characteristic(limit: Limit, tabled: Characteristic | None) -> Characteristic:
    """`tabled` is the standard's characteristic of that name, whose meaning stays."""
    size = Characteristic(limit.name, _kind(limit), CLAUSE, min=limit.min, max=limit.max, worn=limit.worn)
    if not tabled:
        return size
    if limit.worn is not None and size.kind != tabled.kind:
        raise SplinecheckError("register.limit_wear", text=limit)
    low = tabled.min if size.min is None and tabled.kind != "form" else size.min  # a limit replaces its own side only
    return replace(size, min=low, kind=tabled.kind, label=tabled.label, field=tabled.field, unit=tabled.unit)


def _kind(limit: Limit) -> SizeKind:
    if limit.min is None:
        return "form"
    if limit.worn is None:
        return "length"
    return "external" if limit.worn <= limit.min else "internal"


def _limit(text: str) -> Limit:
    match = _LIMIT.fullmatch(text)
    if not match:
        raise SplinecheckError("register.limit", text=text)
    low, worn = _length(match["min"]), _length(match["worn"] or "")
    high = pad(parse_length(match["max"]))
    if high <= (low or 0):
        raise SplinecheckError("register.limit", text=text)
    if worn is not None and (low is None or low < worn < high):
        raise SplinecheckError("register.limit_wear", text=text)
    return Limit(match["name"], min=low, max=high, worn=worn)


def _length(text: str) -> Decimal | None:
    return pad(parse_length(text)) if text.strip() else None
