"""Opening a lot, following it part by part, closing it, and its papers."""

from pathlib import Path
from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.disk import in_file_name
from splinecheck.reports.lot.sheet import verdict_words
from splinecheck.web.site import FormFields, Operator, OperatorOrAuditor, Visit, download, link, see
from splinecheck.workflows.bench.set_up import SetUp
from splinecheck.workflows.lots import book, papers, running

router = APIRouter(prefix="/lots")
_LISTED, _PARTS_SHOWN = 30, 200


@router.get("")
def lots(visit: OperatorOrAuditor, q: str = "") -> Response:
    return visit.page("lots", found=book.search_lots(visit.workspace.ledger, q, _LISTED), most=_LISTED)


@router.get("/new")
def opening_form(visit: OperatorOrAuditor) -> Response:
    return visit.page("lot_form", form=running.OpenRequest)


@router.post("/new")
def open_lot(visit: OperatorOrAuditor, fields: FormFields) -> Response:
    order = running.open_lot(visit.workspace, visit.form(running.OpenRequest, fields))
    if "inspect" in fields and visit.may("operator") and not visit.bench.view.is_unstored:
        return _to_bench(visit, order)
    return see(link("/lots/view", name=order.name))


@router.get("/view")
def lot(visit: OperatorOrAuditor, name: str, start: int = 0) -> Response:
    def page() -> Response:
        view, shown = running.view_lot(visit.workspace, name), slice(max(start, 0), max(start, 0) + _PARTS_SHOWN)
        return visit.page("lot", view=view, shown=shown, form=running.OrderRequest, verdict_words=verdict_words)

    return visit.in_background(page)


@router.post("/inspect")
def inspect(visit: Operator, fields: FormFields) -> Response:
    return _to_bench(visit, running.view_lot(visit.workspace, fields.get("name", "")).order)


@router.post("/{change}")
def change_lot(
    visit: OperatorOrAuditor, change: Literal["change", "close", "reopen", "revision"], fields: FormFields
) -> Response:
    if change == "change":
        running.change_lot(visit.workspace, visit.form(running.OrderRequest, fields))
    else:
        job = {"close": running.close_lot, "reopen": running.reopen_lot, "revision": running.change_revision}[change]
        job(visit.workspace, visit.form(running.ReasonedChange, fields))
    return see(link("/lots/view", name=fields["name"]))


@router.get("/{paper}")
def lot_paper(
    visit: OperatorOrAuditor, paper: Literal["certificate.pdf", "sheet.pdf", "sheet.xlsx", "papers.pdf"]
) -> Response:
    request, workspace = visit.form(papers.LotRequest, visit.request.query_params), visit.workspace

    def content() -> bytes:
        if paper == "papers.pdf":
            return papers.all_papers(workspace, request)
        standing = papers.lot_standing(workspace, request)
        if paper == "certificate.pdf":
            return papers.lot_certificate(workspace, request, standing)
        return papers.measurement_sheet(workspace, standing, Path(paper))

    return visit.in_background(lambda: download(f"{in_file_name(request.name)}_{paper}", content()))


def _to_bench(visit: Visit, order: book.LotOrder) -> Response:
    """The bench keeps its gauges and its choices while the product stays the same."""
    if not order.plan:
        return see(link("/bench/set-up", lot=order.name))
    last = visit.bench.view.set_up or SetUp("", operator=visit.settings.operator)
    visit.bench.choose(last.for_lot(order.plan, order.name))
    return see("/bench")
