"""The two jobs that store nothing: give a part's limits, and judge readings against them."""

from splinecheck import standards
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.judge import judge
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.workflows import inputs
from splinecheck.workflows.routine import Choices, Conditions, TypedEntry, observations
from splinecheck.workflows.workspace import Workspace


class LimitsRequest(Choices):
    designation: tuple[str, ...] = inputs.text("DESIGNATION", positional=True, many=True, help="designations")


class CheckRequest(Conditions, Choices):
    designation: str | None = inputs.text("DESIGNATION", positional=True)
    readings: tuple[TypedEntry, ...] = inputs.entries(positional=True, help="words")


def limits(workspace: Workspace, request: LimitsRequest) -> list[Specification]:
    """Return the specification of each part named. A joint has two."""
    routines = [request.routine(workspace, named) for named in standards.split_designations(request.designation)]
    return [part for routine in routines or [request.routine(workspace, None)] for part in routine.specifications]


def check(workspace: Workspace, request: CheckRequest) -> tuple[Specification, Verdict]:
    """Judge readings and gauge results."""
    routine = request.routine(workspace, request.designation)
    specification = routine.part([name for name, _ in request.readings])
    temperatures = routine.temperatures(request.temperature, request.part_temperature)
    evidence = Evidence(observations(specification, request.readings, request.confirm), temperatures)
    return specification, judge(specification, evidence)
