"""The links of a dimension chain, as people type them: `A1=+100H9`, `B=-29:0:-0.15`, `A3=-40h`, `A4=-20dep`."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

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


def parse_link(typed: str, default_name: str) -> Link:
    name, _, text = typed.rpartition("=")
    match = _LINK.fullmatch(normalise(text))
    if not match or not match[1] or not re.fullmatch(r"\w{0,20}", name.strip()):
        raise SplinecheckError("calc.link_form", link=typed)
    start = name.strip() or default_name, int(f"{match[1]}1"), trim(Decimal(match[2]))
    rest = match[3]
    if rest.lstrip(":").lower() in _DEPENDENT:
        return Link(*start, role="dependent")
    if rest in ("H", "h") or rest.lower() in ("js", ""):
        return Link(*start, rest if rest in ("H", "h") else "js", role="allotted")
    if not (band := _band(start[2], rest)):
        raise SplinecheckError("calc.link_form", link=typed)
    return Link(*start, *band)


def parse_closing(typed: str) -> Link:
    match = _LINK.fullmatch(normalise(typed))
    nominal = trim(Decimal(match[1] + match[2])) if match else Decimal(0)
    if not match or not (band := _band(nominal, match[3])):
        raise SplinecheckError("calc.closing_form", link=typed)
    return Link("", 1, nominal, *band)


def _band(nominal: Decimal, text: str) -> Band | None:
    """Deviations are in mm, as on a drawing, and in either order."""
    if re.fullmatch(r"[A-Za-z]{1,2}[0-9]{1,2}", text):
        return Band.of(Field.parse(text), nominal)
    if match := re.fullmatch(rf"(?:±|\+-)({_DEVIATION})", text):
        deviations = [parse_number(match[1]), -parse_number(match[1])]
    elif match := re.fullmatch(rf":({_DEVIATION}):({_DEVIATION})", text):
        deviations = [parse_number(each) for each in match.groups()]
    else:
        return None
    return Band("", *sorted(trim(each / MICROMETRE) + 0 for each in deviations))
