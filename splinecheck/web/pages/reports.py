"""The auditor's charts, reports and check of the ledger."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.reports.audit import drawings
from splinecheck.reports.lot import document as lot_document
from splinecheck.web.pages.records import asked_for
from splinecheck.web.site import Auditor, Fields, download, scratch
from splinecheck.workflows.quality.audit_report import audit_report, write_audit_report
from splinecheck.workflows.quality.lot import lot_standing
from splinecheck.workflows.records import TEXT_FILTERS
from splinecheck.workflows.verification import verify

router = APIRouter(prefix="/reports")


@router.get("")
def charts(visit: Auditor) -> Response:
    """Only on request, since it reads every record in its scope."""
    report = None
    if visit.request.query_params:
        with visit.noting():
            report = audit_report(visit.ledger, asked_for(visit, outcome=False), check=False)
    return visit.page("reports", report=report, drawings=drawings, filters=TEXT_FILTERS)


@router.get("/quality.{form}")
def quality(visit: Auditor, form: Literal["pdf", "xlsx"]) -> Response:
    wanted = asked_for(visit, outcome=False)
    with scratch() as folder:
        path = folder / f"quality.{form}"
        write_audit_report(visit.ledger, wanted, [path], visit.languages, organisation=visit.settings.organisation)
        return download(path.name, path.read_bytes())


@router.get("/lot.pdf")
def lot(visit: Auditor, lot: str, designation: str = "", part_number: str = "") -> Response:
    of = {"designation": designation or None, "part_number": part_number or None}
    lots = lot_standing(visit.ledger, lot, organisation=visit.settings.organisation, **of)
    return download("lot.pdf", lot_document.render(lots, visit.languages))


@router.post("/verify")
def check(visit: Auditor, fields: Fields) -> Response:
    seal = fields.get("hash")
    return visit.page("verified", found=verify(visit.ledger, certificates=[seal] if seal else []))
