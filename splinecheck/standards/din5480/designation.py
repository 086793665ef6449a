"""DIN 5480's designations: `W 120×3×38×8f`, `NA 120×3×38×H7×9H`, `DIN 5480 – 120×3×38×9H 8f`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import trim
from splinecheck.standards.gost25346 import Field
from splinecheck.standards.spelling import SIZE, normalise

NUMBER = "DIN 5480"
_MODULES = "0.5 0.6 0.75 0.8 1 1.25 1.5 1.75 2 2.5 3 4 5 6 8 10"
MODULES = tuple(map(Decimal, _MODULES.split()))
LEAST_DIAMETER, GREATEST_DIAMETER = 6, 500
_GRADES = range(5, 13)
_HUB_LETTERS, _SHAFT_LETTERS = "FGHJKM", "vutsrpnmkjhgfedcba"

# The patterns are compiled on first use, as most designations are turned away sooner.
_NUMBER = r"(?i)(?:по\s+)?[(\[]?(?:DIN|ДИН)[\s-]*5480(?:-1(?![0-9.,xх×*]))?(?::\s*[0-9]{4}(?:-0[0-9](?![0-9]))?)?[)\]]?"
_SIZES = (
    rf"(?i)(?P<part>[NW]?)(?P<centring>[AI]?)-?(?P<diameter>{SIZE})x(?P<module>{SIZE})x(?:30°?x(?=[0-9]+[x(]))?"
    r"(?:(?P<double>[0-9]{1,3})\((?P<of>[0-9]{1,3})\)|(?P<teeth>[0-9]{1,3}))[x ](?P<fields>.+)"
)
_FLANK, _FIT = r"[0-9]{1,2}[a-w]|[a-w][0-9]{1,2}", r"[a-w]{1,2}[0-9]{1,2}"
_FIELDS = rf"(?i)(?:({_FIT})(?:[ /]?({_FIT}))?x)?({_FLANK})(?:[ /x]?({_FLANK}))?"


@dataclass(frozen=True, kw_only=True)
class DinPart:
    """One part: a hub or a shaft."""

    diameter: Decimal  # the reference diameter dB
    module: Decimal
    teeth: int
    double_teeth: int | None
    centring: str  # A on the major diameter, I on the minor; empty on the flanks
    fit: Field | None  # of the centring diameter
    grade: int
    letter: str

    @property
    def is_hub(self) -> bool:
        return self.letter.isupper()

    @property
    def field(self) -> str:
        return f"{self.grade}{self.letter}"

    def __str__(self) -> str:
        teeth = f"{self.double_teeth}({self.teeth})" if self.double_teeth else self.teeth
        terms = (self.diameter, self.module, teeth, self.fit, self.field)
        sizes = "×".join(str(term) for term in terms if term)
        return f"{'N' if self.is_hub else 'W'}{self.centring} {sizes} {NUMBER}"


def parse(typed: str) -> tuple[DinPart, ...] | None:
    """Read a joint's hub and shaft, or one of them. Without the number, only N or W marks a text as DIN's."""
    bare, named = re.subn(_NUMBER, " ", typed) if "5480" in typed else (typed, 0)
    if not named and not re.match(r"\s*(?:[NWnw][AIaiА]?[\s-]*[0-9]|(?:[0-9.,\s]+[xXхХ×*]){3})", typed):
        return None
    sizes = re.fullmatch(_SIZES, normalise(bare).strip("-"))
    fields = sizes and re.fullmatch(_FIELDS, sizes["fields"])
    if not sizes or not fields:
        if named:
            raise SplinecheckError("spline.din_form", designation=typed)
        return None
    if not named and not sizes["part"]:
        raise SplinecheckError("spline.din_or_gost", designation=typed)
    fits, flanks = ([text for text in texts if text] for texts in (fields.group(1, 2), fields.group(3, 4)))
    if len(fits) != (len(flanks) if sizes["centring"] else 0):
        raise SplinecheckError("spline.din_form", designation=typed)
    if len(flanks) == 2:
        if flanks[0].islower() and flanks[1].isupper():
            raise SplinecheckError("gost6033.hub_first", fit=" ".join(flanks), suggestion=" ".join(flanks[::-1]))
        # The order tells a joint's parts apart, so case is free.
        fits, flanks = ([texts[0].upper(), texts[1].lower()] if texts else [] for texts in (fits, flanks))
    parts = tuple(_part(sizes, flank, fits[index] if fits else "") for index, flank in enumerate(flanks))
    for part in parts:
        marks = ("", "N" if part.is_hub else "W")
        if sizes["part"].upper() not in marks or (part.fit and part.fit.is_hole != part.is_hub):
            raise SplinecheckError("spline.din_mixed", designation=typed)
    return parts


def _part(sizes: re.Match[str], flank: str, fit: str) -> DinPart:
    diameter, module = trim(Decimal(sizes["diameter"])), trim(Decimal(sizes["module"]))
    if module not in MODULES or not LEAST_DIAMETER <= diameter <= GREATEST_DIAMETER:
        raise SplinecheckError("spline.din_size", D=diameter, m=module)
    letter = flank.strip("0123456789")
    grade = int(flank.replace(letter, ""))
    if grade not in _GRADES or letter not in _HUB_LETTERS + _SHAFT_LETTERS:
        raise SplinecheckError("spline.din_field", field=flank)
    teeth = int(sizes["teeth"] or sizes["of"])
    double_teeth = int(sizes["double"]) if sizes["double"] else None
    if double_teeth is not None and not 0 < 2 * double_teeth <= teeth:
        raise SplinecheckError("spline.din_double", double=double_teeth, teeth=teeth)
    return DinPart(
        diameter=diameter,
        module=module,
        teeth=teeth,
        double_teeth=double_teeth,
        centring=sizes["centring"].upper(),
        fit=Field.parse(fit) if fit else None,
        grade=grade,
        letter=letter,
    )
