"""The search for records, a record with its trail, its certificate, and the rulings on it."""

from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.errors import blame
from splinecheck.inspection.entry import observe
from splinecheck.web.pictures import zones_picture
from splinecheck.web.site import Anyone, Auditor, FormFields, OperatorOrAuditor, Visit, download, link, see
from splinecheck.workflows import papers, rulings
from splinecheck.workflows.certificates import certificate_of
from splinecheck.workflows.records import RecordsRequest, Selection, dispositions, records, trail

router = APIRouter()
_SHOWN, _ZONES_WIDTH = 100, 420


@router.get("/records")
def search(visit: OperatorOrAuditor, shown: int = _SHOWN) -> Response:
    return visit.in_background(lambda: _listing(visit, min(max(shown, 1), 100 * _SHOWN)))


def _listing(visit: Visit, shown: int) -> Response:
    found = []
    with visit.noting():
        request = visit.form(RecordsRequest, visit.request.query_params, last=shown + 1)
        found = list(records(visit.workspace, request))[::-1]
    more, ways = shown * 5 if len(found) > shown else 0, dispositions(visit.workspace, found[:shown])
    return visit.page("records", found=found[:shown], ways=ways, more=more, form=Selection)


@router.get("/paper")
def paper(visit: Anyone, paper: str = "") -> Response:
    answer = None
    if paper.strip():
        with visit.noting(), blame("paper"):
            answer = papers.check_paper(visit.workspace, papers.PaperRequest(paper=paper))
    return visit.page("paper", answer=answer)


@router.get("/records/{id}/certificate.pdf")
def certificate(visit: Anyone, id: str, full: bool = False) -> Response:
    return download(*certificate_of(visit.workspace, id, full=full))


@router.get("/records/{id}")
def record(visit: OperatorOrAuditor, id: str) -> Response:
    found = trail(visit.workspace, id)
    verdict, items = found.record.verdict, found.record.specification.items
    drawings = [zones_picture(items[name], verdict.results, _ZONES_WIDTH, visit.lang) for name in verdict.checked]
    return visit.page(
        "record",
        record=found.record,
        standing=found.standing,
        trail=found.records,
        ways=dispositions(visit.workspace, found.records),
        drawings=drawings,
        form=rulings.RulingRequest,
    )


@router.get("/records/{id}/correct")
def correction_form(visit: OperatorOrAuditor, id: str) -> Response:
    return visit.page("correct", record=trail(visit.workspace, id).record, form=rulings.RulingRequest)


@router.post("/records/{id}/correct")
def correct(visit: OperatorOrAuditor, id: str, fields: FormFields) -> Response:
    """An inspector may put right a slip, but only an auditor may take a failure off a part by that."""
    old = trail(visit.workspace, id).record
    values: dict[str, list[object]] = {}
    changed = set()
    for index, seen in enumerate(old.evidence.observations):
        typed = fields.get(f"value_{index}")
        is_same = typed is None or typed.replace(",", ".") == str(seen.value)
        values.setdefault(seen.name, []).append(seen.value if is_same else typed)
        if typed is not None and not is_same:
            changed.add(seen.name)
            with blame(f"value_{index}"):
                observe(old.specification, seen.name, typed)
    retyped = {name: values[name] for name in changed}
    request = visit.form(rulings.CorrectRequest, fields, id=old.id, values=retyped, lot=fields.get("lot"))
    _, new, _ = rulings.correct(visit.workspace, request, may_clear=visit.may("auditor"))
    return see(link("/lots/view", name=fields["back"]) if fields.get("back") else f"/records/{new.id}")


@router.post("/records/{id}/{ruling}")
def rule(visit: Auditor, id: str, ruling: Literal["void", "concede"], fields: FormFields) -> Response:
    id = trail(visit.workspace, id).record.id
    if ruling == "void":
        rulings.void(visit.workspace, visit.form(rulings.VoidRequest, fields, ids=id))
    else:
        rulings.concede(visit.workspace, visit.form(rulings.ConcedeRequest, fields, id=id))
    return see(f"/records/{id}")
