"""One size with the drawing's own tolerance, in place of a designation: `25±0,1`, `Ra 1,6`, `120 ISO 2768-m`."""

import re
from dataclasses import dataclass

from splinecheck.inspection.specification import Requirement, Specification
from splinecheck.parsing.drawn import DrawnSize, parse_drawn
from splinecheck.standards.drawn_sizes import characteristic
from splinecheck.standards.general_tolerances import GeneralTolerance, parse_general
from splinecheck.standards.options import Options
from splinecheck.standards.sizes import limit_gauges
from splinecheck.standards.standard import Standard

_NAME = "size"


@dataclass(frozen=True)
class LoneSize:
    size: DrawnSize
    general: GeneralTolerance | None

    def __str__(self) -> str:
        return f"{self.size} ({self.general.written})" if self.general else str(self.size)


def parse(typed: str) -> tuple[LoneSize, ...] | None:
    lone = _under_general_tolerance(typed)
    if not lone:
        size = parse_drawn(typed)
        # One diameter in an ISO field is GOST 25346's own.
        if not size or (size.field and size.count == 1 and size.shape in ("size", "diameter")):
            return None
        lone = LoneSize(size, None)
    characteristic(_NAME, lone.size, lone.general)  # a text that gives no limits is no designation
    return (lone,)


def _under_general_tolerance(typed: str) -> LoneSize | None:
    for gap in re.finditer(r"\s+", typed):
        general = parse_general(typed[gap.end() :])
        size = parse_drawn(typed[: gap.start()].rstrip(",;")) if general else None
        if size and size.is_bare:
            return LoneSize(size, general)
    return None


def _specify(lone: LoneSize, options: Options) -> Specification:
    field, feature, count = lone.size.field, lone.size.feature, lone.size.count
    name = _NAME if not field else "D" if field[0].isupper() else "d"
    size = characteristic(name, lone.size, lone.general)
    # A limit gauge proves a limit only where it is known which one is that of most material.
    is_gauged = size.kind in ("internal", "external") and None not in (size.min, size.max)
    needs: tuple[Requirement, ...] = (Requirement("drawing", (name,), count, size.clause),)
    if is_gauged:
        needs = (
            Requirement("go_limit", (name, "go"), count, size.clause),
            Requirement("nogo_limit", (name, "nogo"), count, size.clause),
        )
    return Specification(
        designation=str(lone),
        part=feature or "part",
        method="standard",
        characteristics=(size,),
        gauges=limit_gauges(size.clause) if is_gauged else (),
        requirements=needs,
        notes=lone.general.notes if lone.general else (),
        method_label="joint.method_limits" if is_gauged else "drawn.method",
    )


STANDARD = Standard(
    number="",
    examples=(
        "25±0,1",
        "Ø25 +0,02/-0,01",
        "4 отв. Ø10+0,2",
        "30°±10′",
        "Ra 1,6",
        "R5 ISO 2768-m",
        "вал 40 H14, h14, ±IT14/2",
    ),
    parse=parse,
    specify=_specify,
)
