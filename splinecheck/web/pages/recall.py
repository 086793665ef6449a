"""A recall, as a piece of work."""

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.web.site import FormFields, LabReader, Metrologist, download, link, see
from splinecheck.workflows.lab import gauge_documents, recall

router = APIRouter(prefix="/lab/recall")


@router.get("")
def recall_page(visit: LabReader, number: str, since: str = "", pdf: bool = False) -> Response:
    found = None
    with visit.noting():
        found = recall.recall(visit.workspace, visit.form(recall.RecallRequest, {"number": number, "since": since}))
    if found and pdf:
        return download("recall.pdf", gauge_documents.recall_pdf(visit.workspace, found))
    return visit.page("recall", number=number, recall=found)


@router.post("/told")
def told(visit: Metrologist, fields: FormFields) -> Response:
    ticked = [id for name, id in fields.items() if name.startswith("part")]
    if not ticked:
        raise SplinecheckError("recall.none_ticked")
    found = recall.tell_customer(visit.workspace, visit.form(recall.ToldRequest, fields, records=ticked))
    return see(link("/lab/recall", number=found.status.item.id))


@router.post("/close")
def close(visit: Metrologist, fields: FormFields) -> Response:
    found = recall.close_recall(visit.workspace, visit.form(recall.CloseRequest, fields))
    return see(link("/lab/recall", number=found.status.item.id))
