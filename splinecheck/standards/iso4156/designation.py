"""ISO 4156's designations: `EXT 25z × 1m × 30R × 6e ISO 4156`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import trim
from splinecheck.standards.spelling import SIZE, normalise

NUMBER = "ISO 4156"
_MODULES = "0.25 0.5 0.75 1 1.25 1.5 1.75 2 2.5 3 4 5 6 8 10"
MODULES = tuple(map(Decimal, _MODULES.split()))
GREATEST_PITCH_DIAMETER = 1000  # where the table of esv ends
_PROFILES = {"30P": "30P", "30R": "30R", "37.5": "37.5", "37.5R": "37.5", "45": "45", "45R": "45"}
_LETTERS = ("H", "k", "js", "h", "f", "e", "d")

# The patterns are compiled on first use, as most designations are turned away sooner.
_NUMBER = r"(?i)(?:по\s+)?[(\[]?(?:ISO|ИСО)[\s-]*4156(?:-[123](?![0-9z]))?(?::\s*[0-9]{4})?[)\]]?"
_FORM = (
    rf"(?i)(?P<parts>INT/EXT|INT|EXT)?(?P<teeth>[0-9]{{1,4}})zx(?P<module>{SIZE})mx(?P<angle>[0-9.]+)°?(?P<root>[PR]?)x"
    r"(?P<first>[0-9][a-z]{1,2})(?:/(?P<second>[0-9][a-z]{1,2}))?"
)


@dataclass(frozen=True, kw_only=True)
class IsoPart:
    """One part: a hub or a shaft."""

    teeth: int
    module: Decimal
    profile: str  # 30P, 30R, 37.5 or 45
    tolerance_class: int
    letter: str

    @property
    def is_hub(self) -> bool:
        return self.letter == "H"

    @property
    def field(self) -> str:
        return f"{self.tolerance_class}{self.letter}"

    def __str__(self) -> str:
        return f"{'INT' if self.is_hub else 'EXT'} {self.teeth}z×{self.module}m×{self.profile}×{self.field} {NUMBER}"


def parse(typed: str) -> tuple[IsoPart, ...] | None:
    """Read a joint's hub and shaft, or one of them. Other standards share the form, so the number is needed."""
    if "4156" not in typed and "z" not in typed.lower():
        return None
    bare, named = re.subn(_NUMBER, " ", typed)
    text = normalise(bare).strip("-")
    if not named:
        if re.match(_FORM, text):
            raise SplinecheckError("spline.iso_or_other", designation=typed)
        return None
    match = re.fullmatch(_FORM, text)
    profile = match and _PROFILES.get(match["angle"] + match["root"].upper())
    if not match or not profile:
        raise SplinecheckError("spline.iso_form", designation=typed)
    teeth, module = int(match["teeth"]), trim(Decimal(match["module"]))
    if not MODULES[0] <= module <= MODULES[-1] or teeth < 6 or teeth * module > GREATEST_PITCH_DIAMETER:
        raise SplinecheckError("spline.iso_size", teeth=teeth, m=module)
    parts = []
    for field in filter(None, match.group("first", "second")):
        if field[0] not in "4567" or field[1:] not in _LETTERS:
            raise SplinecheckError("spline.iso_field", field=field)
        parts.append(
            IsoPart(teeth=teeth, module=module, profile=profile, tolerance_class=int(field[0]), letter=field[1:])
        )
    marks = "/".join("INT" if part.is_hub else "EXT" for part in parts)
    if marks not in ("INT", "EXT", "INT/EXT") or (match["parts"] or marks).upper() != marks:
        raise SplinecheckError("spline.iso_mixed", designation=typed)
    return tuple(parts)
