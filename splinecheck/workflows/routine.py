"""What is to be inspected: a designation or a plan, with the choices made for this run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from splinecheck import standards
from splinecheck.config.plan import GuardBand, Plan, PlanText
from splinecheck.config.planned import all_gauges, specify_plan
from splinecheck.errors import SplinecheckError, blame
from splinecheck.inspection.entry import observe, part_measured
from splinecheck.inspection.evidence import STEEL_EXPANSION, Observation, Temperatures
from splinecheck.inspection.record import SourceFile
from splinecheck.inspection.specification import METHODS, Method, Specification
from splinecheck.parsing.numbers import Number, parse_number
from splinecheck.standards.options import ROOTS, Root
from splinecheck.texts import Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import PathLike, Workspace

TypedEntry = tuple[str, Number]


@dataclass(frozen=True)
class Routine:
    specifications: tuple[Specification, ...]  # a joint has two
    plan: Plan
    plan_file: SourceFile | None
    kept: Message | None = None  # says that the lot keeps this revision, although the plan has a later one

    def part(self, names: Sequence[str] = ()) -> Specification:
        """The one part to judge. Of a joint, it is the one that has these characteristics."""
        return part_measured(self.specifications, names)

    def temperatures(self, room: Number | None, part: Number | None) -> Temperatures | None:
        """The instrument is taken to be steel at the room's temperature, and so is the part unless told otherwise."""
        if room is None:
            if part is not None:
                raise SplinecheckError("input.room_temperature")
            return None
        expansion = STEEL_EXPANSION if self.plan.part_expansion is None else self.plan.part_expansion
        return Temperatures(
            parse_number(room if part is None else part), parse_number(room), expansion, STEEL_EXPANSION
        )


class Choices(JobRequest):
    """What may be chosen for a run, beyond the designation. None leaves the choice to the plan or the standard."""

    plan: str | None = inputs.path(local=False)  # a visitor gives the name of one of the station's plans
    # The standard names its methods with the Cyrillic А and В, and people also write Б for the second.
    method: Method | None = inputs.choice(METHODS, lambda typed: typed.lower().replace("б", "b"), words="term.method_")
    roller: Decimal | None = inputs.length(label="web.roller")
    teeth: int | None = inputs.whole("Z", label="web.teeth")
    span_teeth: int | None = inputs.whole("ZW")
    root: Root | None = inputs.choice(ROOTS, words="plans.root_")
    critical: bool | None = inputs.switch(default=None)
    exact: bool | None = inputs.switch(default=None)
    uncertainty: Decimal | None = inputs.length()
    guard_band: Decimal | None = inputs.number("R")

    def routine(self, workspace: Workspace, designation: str | None) -> Routine:
        return self.routine_of(designation, None if self.plan is None else workspace.plan_text(self.plan))

    def routine_of(self, designation: str | None, plan: PlanText | None) -> Routine:
        return open_routine(designation, plan, **self.values_of(Choices) | {"plan": None})


class Conditions(JobRequest):
    """How the readings were taken."""

    temperature: Decimal | None = inputs.number("C", label="web.temperature")
    part_temperature: Decimal | None = inputs.number("C", label="web.part_temperature")
    confirm: bool = inputs.switch()


def open_routine(designation: str | None, written: PlanText | PathLike | None = None, **choices: Any) -> Routine:
    """`choices` are values of `Choices`."""
    chosen = _as_plan_keys(choices)
    if written is None:
        if designation is None:
            raise SplinecheckError("input.no_designation")
        return planned_routine(Plan(designation=designation, **chosen))
    if not isinstance(written, PlanText):
        written = PlanText.of_file(written)
    plan = written.plan()
    with blame(file=written.where):
        check_plan(plan)
        for key, value in chosen.items():
            with blame(key):
                if getattr(plan, key) not in (None, value):
                    raise SplinecheckError("plan.overridden")
    routine = planned_routine(replace(plan, **chosen), written.source)
    if designation is not None:
        own = routine.part().designation
        if own not in standards.canonical(designation):
            raise SplinecheckError("plan.other_designation", given=designation, planned=own)
    return routine


def planned_routine(plan: Plan, source: SourceFile | None = None) -> Routine:
    return Routine(specify_plan(plan), replace(plan, gauges=all_gauges(plan)), source)


def observations(specification: Specification, entries: Iterable[TypedEntry], confirm: bool) -> tuple[Observation, ...]:
    """Read typed entries. `confirm` says that the operator stands by every reading among them."""
    taken = (observe(specification, name, value) for name, value in entries)
    return tuple(replace(one, confirmed=confirm and isinstance(one.value, Decimal)) for one in taken)


def check_plan(plan: Plan) -> Specification:
    """Check it on its own, so that a mistake in the file is never blamed on the command line, nor the reverse."""
    (specification,) = specify_plan(plan, one_part=True)
    with blame("part_expansion"):
        if plan.part_expansion is not None and not Decimal("0.1") <= plan.part_expansion <= 300:
            raise SplinecheckError("plan.expansion", value=plan.part_expansion)
    return specification


def _as_plan_keys(choices: dict[str, Any]) -> dict[str, Any]:
    chosen = {key: value for key, value in choices.items() if value is not None}
    if "uncertainty" in chosen:
        chosen["guard_band"] = GuardBand(chosen.pop("uncertainty"), chosen.get("guard_band", Decimal(1)))
    elif "guard_band" in chosen:
        raise SplinecheckError("input.guard_band_alone")
    return chosen
