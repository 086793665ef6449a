"""The saved procedures: at which points each model of instrument is calibrated."""

from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.points import CalibrationProcedure, parse_points
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.register import ChangeRequest
from splinecheck.workflows.workspace import Workspace

_KIND = "calibration_procedure"


class ProcedureRequest(ChangeRequest):
    model: str = inputs.text("MODEL", positional=True, required=True)
    points: tuple[str, ...] = inputs.text("SIZE[±ERROR]", positional=True, many=True)
    procedure: str = inputs.text(default="")


def saved_procedure(ledger: Ledger, model: str) -> CalibrationProcedure | None:
    versions = list(ledger.events({_KIND: CalibrationProcedure}, subject=_key(model)))
    return versions[-1].content if versions else None


def procedure(workspace: Workspace, request: ProcedureRequest) -> CalibrationProcedure:
    """Save a model's points, or with none given return those that are saved. Earlier versions stay in the ledger."""
    model = plain_text(request.model, "register.field_model", required=True)
    known = saved_procedure(workspace.ledger, model)
    if not request.points:
        if not known:
            raise SplinecheckError("points.no_procedure", model=model)
        return known
    with blame("points"):
        points = parse_points(" ".join(request.points))
    new = CalibrationProcedure(model, points, plain_text(request.procedure, "calibration.procedure"))
    if new != known:
        registrar = request.registrar(workspace)
        with registrar.ledger.appending(registrar.who.station) as chain:
            chain.add_event(Event(_KIND, new, registrar.clock(), registrar.who.operator, _key(model)))
    return new


def _key(model: str) -> str:
    return identity_key(model).replace("-", "")
