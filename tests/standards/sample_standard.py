"""SAMPLE 20, a made-up standard for shafts with a 20° profile: `m2 z20 SAMPLE 20`. A model for real ones."""

import re
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.inspection.specification import LimitGauge, Requirement, Specification, Zone
from splinecheck.parsing.numbers import trim
from splinecheck.standards.involute import Involute, Outline
from splinecheck.standards.involute_sizes import FlankZone, check_teeth
from splinecheck.standards.options import Options
from splinecheck.standards.spelling import SIZE, normalise
from splinecheck.standards.standard import Standard

NUMBER = "SAMPLE 20"
_FORM = re.compile(rf"m({SIZE})z([0-9]{{1,3}})SAMPLE20", re.IGNORECASE)
_THICKNESS_UM = Zone.of(go_total=Decimal(0), go_element=Decimal(-20), no_go=Decimal(-60))


@dataclass(frozen=True)
class SampleShaft:
    module: Decimal
    teeth: int

    def __str__(self) -> str:
        return f"m{self.module} z{self.teeth} {NUMBER}"


def _parse(typed: str) -> tuple[SampleShaft] | None:
    match = _FORM.fullmatch(normalise(typed))
    return (SampleShaft(module=trim(Decimal(match[1])), teeth=int(match[2])),) if match else None


def _outline(shaft: SampleShaft, options: Options) -> Outline:
    module, pitch_diameter = shaft.module, shaft.module * shaft.teeth
    return Outline(
        Involute.nominal(module, shaft.teeth, shift=Decimal(0), internal=False, profile_angle=20),
        hub_tip=pitch_diameter - module,
        shaft_tip=pitch_diameter + module,
        root_diameter=pitch_diameter - 2 * module,
    )


def _specify(shaft: SampleShaft, options: Options) -> Specification:
    outline = _outline(shaft, options)
    check_teeth(outline, (outline.shaft_tip, shaft.module), natural=20)
    zone = FlankZone(outline, _THICKNESS_UM, exact=True)
    roller = zone.best_roller() if options.roller is None else options.roller
    return Specification(
        designation=str(shaft),
        part="shaft",
        method="standard",
        method_label="joint.method_limits",
        characteristics=(zone.roller_size(roller, NUMBER), zone.width(NUMBER)),
        gauges=(LimitGauge("go", "enters", NUMBER, "term.go"),),
        requirements=(Requirement("go_gauge", ("go",), 1, NUMBER), Requirement("nogo_side", ("Ma", "s"), 3, NUMBER)),
        teeth=shaft.teeth,
    )


STANDARD = Standard(
    number=NUMBER, examples=("m2 z20 SAMPLE 20",), parse=_parse, specify=_specify, options=("roller",), outline=_outline
)
