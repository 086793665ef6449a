"""The designations of section 6."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import trim
from splinecheck.standards.gost6033_80.tolerances import FlankField
from splinecheck.standards.gost25346 import Field, split_fit
from splinecheck.standards.spelling import normalise, without_standard

NUMBER = "GOST 6033-80"
Centring = Literal["flanks", "outer", "inner"]

_TERMS = {
    "D": r"(?P<D>[0-9]{1,4}(?:\.[0-9]{1,3})?)",
    "m": r"(?P<m>[0-9]{1,2}(?:\.[0-9]{1,3})?)",
    "fit": r"(?P<fit>[a-z]{1,2}[0-9]{1,2}(?:/[a-z]{1,2}[0-9]{1,2})?)",
    "flanks": r"(?P<flanks>[0-9]{1,2}[a-z](?:/[0-9]{1,2}[a-z])?)",
}
_FORMS: dict[Centring, str] = {
    "flanks": "{D}x{m}x{flanks}",
    "outer": "{D}x{fit}x{m}x{flanks}",
    "inner": "i{D}x{m}x{fit}x{flanks}",
}
_PATTERNS = {centring: re.compile(form.format(**_TERMS), re.IGNORECASE) for centring, form in _FORMS.items()}

# Common slips and their repairs, tried one at a time for a suggestion.
_SLIPS = (
    (r"(?i)(?<=[x/])([a-wyz])([0-9]+)(?=$|/[a-z]?[0-9]+[a-z]?$)", r"\2\1"),  # H9/g9 for 9H/9g
    (r"(?i)(?<=[0-9])[ /-](?=[0-9]+[a-wyz](/.*)?$)|(?<=[0-9])[ -](?=[0-9])", "x"),  # a lost ×
    (r"(?i)^(?=[0-9.]+x[0-9.]+x[a-z])", "i"),
    (r"(?i)^i", ""),
    (r"(?i)(?<=[0-9]h)[-x]?(?=[0-9]+[a-z]$)", "/"),
    (r"(?i)^([0-9.]+x[0-9.]+)x[0-9]+(?=x)", r"\1"),  # z, as GOST 6033-51 writes it
    (r"(?i)^[^0-9i]+", ""),
    (r"(?i)(?<=[0-9])o|o(?=[0-9])", "0"),
    (r"н", "H"),
)


@dataclass(frozen=True)
class Designation1980:
    """One part: a hub or a shaft."""

    diameter: Decimal
    module: Decimal
    centring: Centring
    flanks: FlankField
    fit: Field | None  # of the centring diameter

    @property
    def is_hub(self) -> bool:
        return self.flanks.is_hub

    def __str__(self) -> str:
        terms = {"D": self.diameter, "m": self.module, "fit": self.fit, "flanks": self.flanks}
        return f"{_FORMS[self.centring].replace('x', '×').format(**terms)} {NUMBER}"


def parse(typed: str) -> tuple[Designation1980, ...] | None:
    """Read a joint's hub and shaft, or one of them. None if the text is of another standard, or of none."""
    text = normalise(without_standard(typed, "6033", "80"))
    if found := _match(text):
        return _parts(*found)
    for slip, repair in _SLIPS:
        repaired = re.sub(slip, repair, text)
        if _match(repaired):
            raise SplinecheckError("gost6033.near_miss", designation=typed, suggestion=repaired)
    if re.fullmatch(r"(?i)i?{D}x(?:[a-z0-9/]+x)?{m}(?:x{fit})?".format(**_TERMS), text):
        raise SplinecheckError("gost6033.no_flank_field", designation=typed, start=text)
    return None


def _match(text: str) -> tuple[Centring, dict[str, str]] | None:
    for centring, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(text):
            return centring, match.groupdict()
    return None


def _parts(centring: Centring, terms: dict[str, str]) -> tuple[Designation1980, ...]:
    flanks = [FlankField.parse(text) for text in split_fit(terms["flanks"], "gost6033.hub_first")]
    fits = [Field.parse(text) for text in split_fit(terms["fit"], "gost6033.hub_first")] if "fit" in terms else []
    if fits and [fit.is_hole for fit in fits] != [field.is_hub for field in flanks]:
        raise SplinecheckError("gost6033.mixed_parts", fit=terms["fit"], flanks=terms["flanks"])
    diameter, module = trim(Decimal(terms["D"])), trim(Decimal(terms["m"]))
    return tuple(
        Designation1980(
            diameter=diameter, module=module, centring=centring, flanks=field, fit=fits[index] if fits else None
        )
        for index, field in enumerate(flanks)
    )
