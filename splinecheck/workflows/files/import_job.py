"""The job of judging the parts in files and storing them."""

from dataclasses import replace

from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import gather
from splinecheck.parsing.lots import lot_pattern
from splinecheck.workflows import inputs
from splinecheck.workflows.files.importing import Importer
from splinecheck.workflows.files.request import FileJudging
from splinecheck.workflows.plans.lots import LotChoices
from splinecheck.workflows.station import Allowance
from splinecheck.workflows.workspace import Workspace


class ImportRequest(Allowance, FileJudging, LotChoices):
    uses_ledger = True

    files: tuple[str, ...] = inputs.path(positional=True, required=True, many=True)
    gauges: tuple[tuple[str, str], ...] = inputs.gauge_numbers()


def importer(workspace: Workspace, request: ImportRequest) -> Importer:
    """Check the request, and return what takes its files one by one. Each is stored whole or not at all."""
    terms, typed = request.terms(workspace), lot_pattern(request.lot or "")
    lot = typed or lot_pattern(terms.routine.plan.lot if terms.routine else "")
    terms = replace(terms, lot=lot, is_lot_a_default=not typed or "{" in lot, gauges=dict(request.gauges))
    if terms.serial and len(gather(request.files)) > 1:
        raise SplinecheckError("file.one_serial", serial=terms.serial)
    return Importer(workspace.ledger, workspace.settings, terms, request.operator, request.permission())
