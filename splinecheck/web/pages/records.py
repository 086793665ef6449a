"""The auditor's search, a record with its trail, and its certificate."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.web.pictures import zones_picture
from splinecheck.web.site import Anyone, Auditor, FormFields, download, see
from splinecheck.workflows import rulings
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.records import RecordsRequest, Selection, records, trail

router = APIRouter(prefix="/records")
_SHOWN, _ZONES_WIDTH = 100, 420


@router.get("")
def search(visit: Auditor, shown: int = _SHOWN) -> Response:
    found, shown = [], min(max(shown, 1), 100 * _SHOWN)
    with visit.noting():
        request = visit.form(RecordsRequest, visit.request.query_params, last=shown + 1)
        found = list(records(visit.workspace, request))[::-1]
    return visit.page("records", found=found[:shown], more=shown * 5 if len(found) > shown else 0, form=Selection)


@router.get("/{id}/certificate.pdf")
def certificate(visit: Anyone, id: str) -> Response:
    return download(*certificate_of(visit.workspace, id))


@router.get("/{id}")
def record(visit: Auditor, id: str) -> Response:
    found = trail(visit.workspace, id)
    verdict, items = found.record.verdict, found.record.specification.items
    drawings = [zones_picture(items[name], verdict.results, _ZONES_WIDTH, visit.lang) for name in verdict.checked]
    return visit.page(
        "record",
        record=found.record,
        standing=found.standing,
        trail=found.records,
        drawings=drawings,
        form=rulings.RulingRequest,
    )


@router.post("/{id}/{ruling}")
def rule(visit: Auditor, id: str, ruling: Literal["void", "concede"], fields: FormFields) -> Response:
    id = trail(visit.workspace, id).record.id
    if ruling == "void":
        rulings.void(visit.workspace, visit.form(rulings.VoidRequest, fields, ids=id))
    else:
        rulings.concede(visit.workspace, visit.form(rulings.ConcedeRequest, fields, id=id))
    return see(f"/records/{id}")
