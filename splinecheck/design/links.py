"""The links of a dimension chain, as people type them: `A1=+100H9`, `B=-29:0:-0.15`, `A3=-40h`, `A4=-20dep`."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Literal, Self

from splinecheck.design.fits import Band
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import MICROMETRE, parse_number, trim
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.spelling import SIZE, normalise

LinkRole = Literal["given", "allotted", "dependent"]

_DEVIATION = r"[+-]?[0-9]{1,3}(?:\.[0-9]{1,5})?"
_LINK = re.compile(rf"([+-]?)({SIZE})(.*)", re.DOTALL)
_DEPENDENT = ("dep", "?", normalise("зав"))


@dataclass(frozen=True)
class Link:
    """Until it is allotted a tolerance, a link has only its field's letter."""

    name: str
    sign: int  # +1 for an increasing link, −1 for a decreasing one
    nominal: Decimal
    field: str = ""
    lower_um: Decimal = Decimal(0)
    upper_um: Decimal = Decimal(0)
    role: LinkRole = "given"

    @property
    def tolerance(self) -> Decimal:
        return self.upper_um - self.lower_um

    @property
    def middle(self) -> Decimal:
        return (self.upper_um + self.lower_um) / 2

    def within(self, band: Band) -> Self:
        return replace(self, field=band.field, lower_um=band.lower, upper_um=band.upper)


def parse_link(typed: str, default_name: str) -> Link:
    name, _, text = typed.rpartition("=")
    match = _LINK.fullmatch(normalise(text))
    if not match or not match[1] or not re.fullmatch(r"\w{0,20}", name.strip()):
        raise SplinecheckError("calc.link_form", link=typed)
    link = Link(name.strip() or default_name, sign=-1 if match[1] == "-" else 1, nominal=trim(parse_number(match[2])))
    rest = match[3]
    if rest.lstrip(":").lower() in _DEPENDENT:
        return replace(link, role="dependent")
    if rest in ("H", "h") or rest.lower() in ("js", ""):
        return replace(link, field=rest if rest in ("H", "h") else "js", role="allotted")
    band = _band(link.nominal, rest)
    if not band:
        raise SplinecheckError("calc.link_form", link=typed)
    return link.within(band)


def parse_closing(typed: str) -> Link:
    match = _LINK.fullmatch(normalise(typed))
    nominal = trim(parse_number(match[1] + match[2])) if match else Decimal(0)
    band = _band(nominal, match[3]) if match else None
    if not band:
        raise SplinecheckError("calc.closing_form", link=typed)
    return Link("", sign=1, nominal=nominal).within(band)


def _band(nominal: Decimal, text: str) -> Band | None:
    """Deviations are in mm, as on a drawing, and in either order."""
    if re.fullmatch(r"[A-Za-z]{1,2}[0-9]{1,2}", text):
        return Band.of(Field.parse(text), nominal)
    if match := re.fullmatch(rf"(?:±|\+-)({_DEVIATION})", text):
        deviations = [parse_number(match[1]), -parse_number(match[1])]
    elif match := re.fullmatch(rf":({_DEVIATION}):({_DEVIATION})", text):
        deviations = [parse_number(typed) for typed in match.groups()]
    else:
        return None
    lower, upper = sorted(trim(deviation / MICROMETRE) + 0 for deviation in deviations)
    return Band("", lower, upper)
