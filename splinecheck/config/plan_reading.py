"""From a plan to the rows of its editor."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from splinecheck.config.plan import FIRST_JOINT, Demands, Plan, PlannedCharacteristic, PlannedCheck, PlanText
from splinecheck.config.plan_sheet import HEADER, JOINT_OPTIONS, PlanRow, PlanSheet, RowKind
from splinecheck.config.planned import designation_of
from splinecheck.config.planned_rows import row_names
from splinecheck.config.planned_sizes import NOGO_ENDING, answer_in
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.drawn import DrawnSize, Shape

_SHAPE_OF_UNIT: dict[str, Shape] = {"mm": "size", "deg": "angle", "um": "Ra"}


def sheet_of(written: PlanText) -> PlanSheet:
    plan = written.plan()
    return PlanSheet(
        **{name: getattr(plan, name) for name in HEADER},
        sample_size=str(plan.sample.size) if plan.sample else "",
        sample_accept=str(plan.sample.accept) if plan.sample else "",
        picture=plan.drawing.picture,
        rows=tuple(row_in(plan, name) for name in row_names(plan)),
        text=written.text,
    )


def row_in(plan: Plan, name: str) -> PlanRow:
    if name in plan.characteristics:
        row = _size_row(plan.characteristics[name])
    elif name in plan.checks:
        row = _check_row(plan.checks[name])
        row = replace(row, go_gauge=plan.gauges.get(name, ""), nogo_gauge=plan.gauges.get(name + NOGO_ENDING, ""))
    else:
        row = _joint_row(plan if name == FIRST_JOINT else plan.joints[name])
    balloon = " ".join(map(str, plan.drawing.balloons.get(name, ())))
    return replace(row, name=name, instrument=plan.instruments.get(name, ""), balloon=balloon)


def _size_row(size: PlannedCharacteristic) -> PlanRow:
    if size.size != "":
        drawn = str(size.size)
    elif size.field:
        drawn = size.field if size.nominal is None or size.field[:1].isdigit() else f"{size.nominal}{size.field}"
    else:
        nominal = size.nominal if size.min is not None and size.max is not None else None
        drawn = str(DrawnSize(nominal=nominal, min=size.min, max=size.max, shape=_SHAPE_OF_UNIT[size.unit]))
    return PlanRow(title=size.title, drawn=drawn, kind=size.kind or "", positions=_count(size.readings))


def _check_row(check: PlannedCheck) -> PlanRow:
    """An answer that the row spells out is not repeated as its kind, which would outlive a change of the words."""
    kind: RowKind = "gauges" if check.nogo else "" if answer_in(check.drawn) == check.must else check.must
    return PlanRow(title=check.title, drawn=check.drawn, kind=kind, positions=_count(check.readings))


def _joint_row(joint: Demands) -> PlanRow:
    drawn = joint.designation
    with suppress(SplinecheckError):  # the plan's own check says what is wrong with a data block
        drawn = designation_of(joint)
    values = {name: getattr(joint, name) for name in JOINT_OPTIONS}
    options = {name: f"{value:f}" if isinstance(value, Decimal) else str(value or "") for name, value in values.items()}
    gauges = {"go_gauge": joint.gauges.get("go", ""), "nogo_gauge": joint.gauges.get("nogo", "")}
    return PlanRow(title=joint.title, drawn=drawn, **gauges, **options)  # type: ignore[arg-type]


def _count(readings: int) -> str:
    return "" if readings == 1 else str(readings)
