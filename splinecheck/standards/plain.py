"""Plain holes and shafts by GOST 25346: `25H7`, `25g6`, `25H7/g6`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.inspection.specification import Specification
from splinecheck.parsing.numbers import trim
from splinecheck.standards.gost25346 import NUMBER, Field, parse_fit
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import both_limits, in_field, limit_gauges
from splinecheck.standards.spelling import DIAMETER_SIGN, SIZE, normalise, without_standard

_FORM = re.compile(rf"({DIAMETER_SIGN})?({SIZE})([A-Za-z]{{1,2}}[0-9]{{1,2}}(?:/[A-Za-z]{{1,2}}[0-9]{{1,2}})?)")


@dataclass(frozen=True)
class PlainPart:
    size: Decimal
    field: Field

    def __str__(self) -> str:
        return f"{self.size}{self.field} {NUMBER}"


def parse(typed: str) -> tuple[PlainPart, ...] | None:
    bare = re.sub(r"(?i)iso\s*286(-[12])?\s*$", "", without_standard(typed, "2534[67]", "(?:82|89|2013)"))
    match = _FORM.fullmatch(normalise(bare))
    if not match:
        return None
    # 50x2 is a spline that lacks its field, unless it is marked as a diameter; 100x8 is a common shaft.
    if not match[1] and bare == typed and (re.fullmatch(r"[xX]0?[0-5]", match[3]) or re.search(r"[×*·✕]", typed)):
        return None
    return tuple(PlainPart(trim(Decimal(match[2])), field) for field in parse_fit(match[3]))


def specify(parts: tuple[PlainPart, ...], options: Options) -> tuple[Specification, ...]:
    return tuple(map(_specification, parts))


def _specification(designation: PlainPart) -> Specification:
    part, name, mating = ("hole", "D", "d") if designation.field.is_hole else ("shaft", "d", "D")
    return Specification(
        str(designation),
        part,
        "standard",
        (in_field(name, designation.size, designation.field, NUMBER, "joint.diameter"),),
        limit_gauges(NUMBER),
        both_limits(name, NUMBER),
        mating_names=(mating,),
        method_label="joint.method_limits",
    )
