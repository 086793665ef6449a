"""The auditor's charts, reports and check of the ledger."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.reports.audit import drawings
from splinecheck.web.site import Auditor, FormFields, OperatorOrAuditor, download, scratch
from splinecheck.workflows import auditing
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.lots.papers import LotRequest, lot_certificate, lot_standing
from splinecheck.workflows.records import RecordScope
from splinecheck.workflows.verification import VerifyRequest, verify_ledger

router = APIRouter(prefix="/reports")


@router.get("")
def charts(visit: Auditor) -> Response:
    """Draw only on request, since it reads every record in its scope."""

    def page() -> Response:
        report = None
        if visit.request.query_params:
            with visit.noting():
                report = auditing.charts(visit.workspace, visit.form(RecordScope, visit.request.query_params))
        return visit.page("reports", report=report, drawings=drawings, form=RecordScope, today=local_now().date())

    return visit.in_background(page)


@router.get("/quality.{form}")
def quality(visit: Auditor, form: Literal["pdf", "xlsx"]) -> Response:
    def report() -> Response:
        with scratch() as folder:
            path = folder / f"quality.{form}"
            request = visit.form(auditing.ReportRequest, visit.request.query_params, output=path)
            auditing.report(visit.workspace, request)
            return download(path.name, path.read_bytes())

    return visit.in_background(report)


@router.get("/lot.pdf")
def lot(visit: OperatorOrAuditor, lot: str) -> Response:
    request = visit.form(LotRequest, visit.request.query_params, name=lot)
    return download("lot.pdf", lot_certificate(visit.workspace, request, lot_standing(visit.workspace, request)))


@router.post("/verify")
def check(visit: Auditor, fields: FormFields) -> Response:
    request = visit.ask(VerifyRequest, {"certificate": fields.get("hash") or None})
    return visit.in_background(lambda: visit.page("verified", found=verify_ledger(visit.workspace, request)))
