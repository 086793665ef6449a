"""A joint that is written with the fit of its centring diameter alone, as textbooks do: `60×H8/g6×5`."""

import re

from splinecheck.inspection.specification import Specification
from splinecheck.standards.gost6033_80.designation import parse
from splinecheck.standards.gost6033_80.diameters import diameters
from splinecheck.standards.gost6033_80.spline import spline_of
from splinecheck.standards.options import Options
from splinecheck.standards.spelling import SIZE, normalise, without_standard

_FIT = "[a-z]{1,2}[0-9]{1,2}/[a-z]{1,2}[0-9]{1,2}"
_FORM = re.compile(rf"(?i){SIZE}x{_FIT}x{SIZE}|i{SIZE}x{SIZE}x{_FIT}")


def diameters_only(typed: str) -> tuple[Specification, ...]:
    """Give the hub and the shaft with nothing but their diameters, which do not depend on the flanks' fields."""
    text = normalise(without_standard(typed, "6033", "80"))
    parts = parse(f"{text}x9H/9h") if _FORM.fullmatch(text) else None
    return tuple(
        Specification(
            designation=str(part).replace(f"×{part.flanks} ", " "),
            part="hub" if part.is_hub else "shaft",
            method="standard",
            characteristics=diameters(spline_of(part, None, "flat"), Options()),
            gauges=(),
            requirements=(),
        )
        for part in parts or ()
    )
