"""Plain holes and shafts by GOST 25346: `25H7`, `25g6`, `25H7/g6`."""

import re
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.parsing.drawn import parse_drawn
from splinecheck.parsing.numbers import pad, trim
from splinecheck.standards import sections
from splinecheck.standards.drawn_sizes import checked_field
from splinecheck.standards.gost24853 import PlainGauges, working_size
from splinecheck.standards.gost25346 import NUMBER, Field, parse_fit
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import both_limits, in_field, limit_gauges, refuse_old_field, with_suspect_bounds
from splinecheck.standards.spelling import DIAMETER_SIGN, SIZE, normalise, without_standard
from splinecheck.standards.standard import Standard, WantedGauge

_FORM = re.compile(rf"({DIAMETER_SIGN})?({SIZE})([A-Za-z]{{1,2}}[0-9]{{1,2}}(?:/[A-Za-z]{{1,2}}[0-9]{{1,2}})?)")


@dataclass(frozen=True)
class PlainPart:
    """A hole or a shaft of one size, in an ISO field."""

    size: Decimal
    field: Field

    def __str__(self) -> str:
        return f"{self.size}{self.field} {NUMBER}"


def parse(typed: str) -> tuple[PlainPart, ...] | None:
    bare = re.sub(r"(?i)iso\s*286(-[12])?\s*$", "", without_standard(typed, "2534[67]", "(?:82|89|2013)"))
    refuse_old_field(bare)
    match = _FORM.fullmatch(normalise(bare))
    if not match:
        return _with_more_written(bare)
    # 50x2 is a spline that lacks its field, unless it is marked as a diameter; 100x8 is a common shaft.
    if not match[1] and bare == typed and (re.fullmatch(r"[xX]0?[0-5]", match[3]) or re.search(r"[×*·✕]", typed)):
        return None
    return tuple(PlainPart(trim(Decimal(match[2])), field) for field in parse_fit(match[3]))


def _with_more_written(typed: str) -> tuple[PlainPart, ...] | None:
    """Read `Ø50H7(+0,025)` and `отв. 50H7`. Any other size is read as drawn."""
    size = parse_drawn(typed)
    if not size or not size.field or size.count > 1 or size.shape not in ("size", "diameter"):
        return None
    assert size.nominal is not None
    if size.min is None and size.field[0] in "xX":  # as likely the start of a spline
        return None
    return (PlainPart(trim(size.nominal), checked_field(size)),)


def _specify(designation: PlainPart, options: Options) -> Specification:
    part, name, mating = ("hole", "D", "d") if designation.field.is_hole else ("shaft", "d", "D")
    return Specification(
        designation=str(designation),
        part=part,
        method="standard",
        characteristics=(in_field(name, designation.size, designation.field, NUMBER, "joint.diameter"),),
        gauges=limit_gauges(NUMBER),
        requirements=both_limits(name, NUMBER),
        mating_names=(mating,),
        method_label="joint.method_limits",
    )


def _gauge_sizes(part: PlainPart, gauge: WantedGauge) -> tuple[Characteristic, ...]:
    if gauge.kind in ("master", "nogo_complex"):
        return ()
    gauges = PlainGauges(pad(part.size), part.field, gauge.tolerances_um)
    sides = gauges.checks() if gauge.kind == "check" else gauges.working()
    sides = {"go_element": sides[:1], "nogo": sides[1:]}.get(gauge.kind, sides)
    return tuple(map(with_suspect_bounds, sides))


def _section(part: PlainPart, name: str) -> sections.Section | None:
    if name not in ("D", "d", "go", "nogo"):
        return None
    return sections.round_part(float(part.size), is_hole=part.field.is_hole, gauged=name in ("go", "nogo"))


STANDARD = Standard(
    number=NUMBER,
    examples=("25H7/g6", "Ø55k6"),
    parse=parse,
    specify=_specify,
    section=_section,
    gauge_sizes=_gauge_sizes,
    working_size=working_size,
)
