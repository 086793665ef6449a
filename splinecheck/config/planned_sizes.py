"""What a plan copies straight from a drawing: sizes, the general tolerance and yes/no checks."""

import re
import zlib
from dataclasses import replace

from splinecheck.config.plan import Demands, Plan, PlannedCharacteristic, PlannedCheck
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.specification import BY_PLAN, Characteristic, LimitGauge, Outcome, Specification
from splinecheck.parsing.drawn import DrawnSize, Feature, parse_drawn
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.text import plain_text
from splinecheck.standards import drawn_sizes
from splinecheck.standards.general_tolerances import GeneralTolerance, parse_general

_FEATURES: dict[str | None, Feature] = {"internal": "hole", "external": "shaft"}
_ANSWERS: dict[Outcome, str] = {
    "yes": "да|yes",
    "no": "нет|не допуска[ею]тся|no|none|not allowed",
    "enters": "(должен )?проходит[ь]?|(must )?enters?",
    "stops": "не (должен )?проходит[ь]?|(must )?stops?",
}
NOGO_ENDING = "_nogo"


def without_joint(demands: Demands) -> Specification:
    """Start the specification of a part that has no designation. Its records are listed under its part number."""
    if not isinstance(demands, Plan):
        with blame("designation"):
            raise SplinecheckError("config.missing")
    # Serial numbers repeat between products, so with no part number the names are all that tells those apart.
    names = sorted([*demands.characteristics, *demands.checks, *demands.joints])
    number = plain_text(demands.part_number, "term.part_number") or f"#{zlib.crc32(' '.join(names).encode()):010}"
    return Specification(BY_PLAN + number, "part", "standard", (), (), (), method_label="drawn.method")


def general_tolerance(demands: Demands) -> GeneralTolerance | None:
    general = parse_general(demands.general_tolerance)
    if demands.general_tolerance and not general:
        with blame("general_tolerance"):
            raise SplinecheckError("drawn.not_general", text=demands.general_tolerance)
    return general


def full_designation(demands: Demands) -> str:
    """A designation that is a bare size takes the plan's general tolerance too."""
    general = general_tolerance(demands)
    with blame("designation"):
        size = parse_drawn(demands.designation) if general else None
    return f"{size} ({general.written})" if general and size and size.is_bare else demands.designation


def drawn_characteristic(
    name: str, planned: PlannedCharacteristic, general: GeneralTolerance | None, replaced: Characteristic | None
) -> tuple[Characteristic, int]:
    """Return it with its number of readings. `replaced` is the joint's own size of that name, if it has one."""
    with blame("size"):
        size = _read(planned)
        kind = replaced.kind if replaced else planned.kind
        if kind == "form" and size.is_bare and size.shape == "size":  # a tolerance frame writes only the figure
            size = DrawnSize(nominal=None, max=size.nominal)
        if size.unit == "mm" and not size.feature:
            size = replace(size, feature=_FEATURES.get(kind, ""))
    with blame("shorter_side"):
        side = None if planned.shorter_side is None else parse_number(planned.shorter_side)
        if side is not None and not (size.is_bare and size.shape == "angle"):
            raise SplinecheckError("drawn.shorter_side_unused")
        if side is not None and side <= 0:
            raise SplinecheckError("config.positive", value=side)
    with blame("size"):
        found = drawn_sizes.characteristic(name, size, general, side)
        if kind == "form" and found.min is None:
            found = replace(found, kind="form", label="", plausible_min=None, plausible_max=None)
        if found.unit != (replaced.unit if replaced else planned.unit) and (replaced or planned.unit != "mm"):
            raise SplinecheckError("drawn.size_disagrees", size=size, key="unit", value=(replaced or planned).unit)
        if kind not in (None, found.kind, "length") and (found.unit == "mm" or kind == "form"):
            raise SplinecheckError("drawn.size_disagrees", size=size, key="kind", value=kind)
    readings = max(planned.readings, size.count) if planned.readings > 0 else planned.readings
    return replace(found, kind="length" if kind == "length" else found.kind, title=planned.title), readings


def checks_of(name: str, planned: PlannedCheck, clause: str) -> tuple[LimitGauge, ...]:
    """Return the check, or its GO and NO-GO gauges."""
    drawn = "" if answer_in(planned.drawn) else planned.drawn
    title = ", ".join(filter(None, (planned.title, drawn))) or name
    if not planned.nogo:
        return (LimitGauge(name, planned.must, clause, "drawn.check", title=title),)
    if planned.must != "enters":
        with blame("nogo"):
            raise SplinecheckError("plan.nogo_alone")
    # A title is the plan's own words, so it stays in the plan's language.
    go, nogo = ("ПР", "НЕ") if re.search("[А-я]", title) else ("GO", "NO-GO")
    return (
        LimitGauge(name, "enters", clause, "drawn.check", title=f"{title}, {go}"),
        LimitGauge(name + NOGO_ENDING, "stops", clause, "drawn.check", title=f"{title}, {nogo}"),
    )


def answer_in(drawn: str) -> Outcome | None:
    """Read a demand in words, such as “не допускаются”, as the answer that a good part gets."""
    words = " ".join(drawn.lower().split()).rstrip(".")
    return next((answer for answer, pattern in _ANSWERS.items() if re.fullmatch(pattern, words)), None)


def _read(planned: PlannedCharacteristic) -> DrawnSize:
    others = [key for key in ("field", "nominal", "min", "max") if getattr(planned, key) not in (None, "")]
    if others:
        raise SplinecheckError("drawn.size_and_limits", keys=", ".join(others))
    size = parse_drawn(str(planned.size))
    # 25x3 is two sizes more often than it is a shaft in the field x3.
    if not size or (size.field[:1] in ("x", "X") and size.shape == "size" and size.min is None):
        raise SplinecheckError("drawn.not_a_size", size=planned.size)
    return size
