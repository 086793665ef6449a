"""The auditor's functions."""

from pathlib import Path

from splinecheck.api.publishing import job
from splinecheck.reports.audit.as_json import report_json
from splinecheck.reports.json_lines import Json
from splinecheck.workflows import auditing, papers, verification
from splinecheck.workflows.workspace import Workspace


@job(verification.VerifyRequest)
def audit_verify(workspace: Workspace, request: verification.VerifyRequest) -> Json:
    """Check the whole ledger. A damaged one is a result, whose `ok` is false."""
    found = verification.verify_ledger(workspace, request)
    return verification.verification_json(found, workspace.ledger_name, workspace.lang)


@job(papers.PaperRequest, "paper")
def audit_paper(workspace: Workspace, request: papers.PaperRequest) -> Json:
    """Say whether a part's, a lot's or a calibration's document is in force, by its hash, QR text or number."""
    return papers.paper_json(papers.check_paper(workspace, request), workspace.lang)


@job(auditing.ReportRequest, "output")
def audit_report(workspace: Workspace, request: auditing.ReportRequest) -> Json:
    """Return yield, capability, gauges and exceptions, and write them to each PDF or XLSX file of `output`."""
    report = auditing.report(workspace, request)
    return report_json(report, workspace.lang) | {"paths": [Path(path) for path in request.output]}
