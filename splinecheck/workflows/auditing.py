"""The jobs that report on a period."""

from splinecheck.reports.audit.model import AuditReport
from splinecheck.workflows import inputs
from splinecheck.workflows.quality.audit_report import SUBGROUP, audit_report
from splinecheck.workflows.records import RecordScope
from splinecheck.workflows.workspace import Workspace


class ReportRequest(RecordScope):
    makes_document = True

    output: tuple[str, ...] = inputs.path(many=True, help="report_output")
    subgroup: int = inputs.whole(default=SUBGROUP)


def report(workspace: Workspace, request: ReportRequest) -> AuditReport:
    """Verify the ledger, work out yield, capability, gauges and exceptions, and write each output."""
    return audit_report(
        workspace.ledger,
        request.filter(),
        request.output,
        workspace.languages,
        organisation=workspace.settings.organisation,
        subgroup=request.subgroup,
    )


def charts(workspace: Workspace, request: RecordScope) -> AuditReport:
    """Work out the same figures for a screen, which goes without the check of the ledger."""
    return audit_report(workspace.ledger, request.filter(), check=False)
