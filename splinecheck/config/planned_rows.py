"""A plan as rows: each of its characteristics, checks and joints is one, with a number, a balloon and an instrument."""

from dataclasses import replace

from splinecheck.config.plan import FIRST_JOINT, Plan
from splinecheck.config.planned_sizes import NOGO_ENDING
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.joints import joint_name
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.text import plain_text


def row_names(plan: Plan) -> list[str]:
    """List the rows: those that `order` names, and then the others as the plan has them."""
    first = [FIRST_JOINT] if plan.designation or plan.spline else []
    names = dict.fromkeys([*first, *plan.characteristics, *plan.checks, *plan.joints])
    return list(dict.fromkeys([*(name for name in plan.order if name in names), *names]))


def row_of(plan: Plan, item: str) -> str:
    """Name the row that a characteristic or a gauge of the specification comes from."""
    if joint_name(item):
        return joint_name(item)
    if item in plan.characteristics or item in plan.checks:
        return item
    pair = item.removesuffix(NOGO_ENDING)
    return pair if pair in plan.checks and plan.checks[pair].nogo else FIRST_JOINT


def instrument_of(plan: Plan, item: str) -> str:
    """Return the number of the instrument that the plan names for a characteristic, if it names one."""
    return plan.instruments.get(row_of(plan, item), "")


def arranged(specification: Specification, plan: Plan) -> Specification:
    """Give the specification the plan's title and its order of work."""
    _check_rows(plan)
    specification = replace(specification, title=plan.title)
    if not plan.order:
        return specification
    places = {name: place for place, name in enumerate(row_names(plan))}

    def place(item: str) -> int:
        return places.get(row_of(plan, item), 0)

    return replace(
        specification,
        characteristics=tuple(sorted(specification.characteristics, key=lambda size: place(size.name))),
        gauges=tuple(sorted(specification.gauges, key=lambda gauge: place(gauge.name))),
        requirements=tuple(sorted(specification.requirements, key=lambda need: place(need.names[0]))),
    )


def _check_rows(plan: Plan) -> None:
    rows = row_names(plan)
    named = {"order": plan.order, "instruments": plan.instruments, "drawing.balloons": plan.drawing.balloons}
    for key, names in named.items():
        for name in names:
            if name not in rows:
                with blame(key):
                    raise SplinecheckError("config.choice", value=name, choices=", ".join(rows))
    for name, number in plan.instruments.items():
        with blame(f"instruments.{name}"):
            plain_text(number, "term.gauge", required=True)
    for name, place in plan.drawing.balloons.items():
        for figure in place:
            if not 0 <= figure <= 100:
                with blame(f"drawing.balloons.{name}"):
                    raise SplinecheckError("config.range", value=figure, low=0, high=100)
