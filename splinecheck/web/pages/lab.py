"""The laboratory's register: its list, its items and its papers."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Literal

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import KINDS, ItemKind
from splinecheck.gauges.specification import gauge_specification
from splinecheck.reports.lab.gauge_reports import wear_charts
from splinecheck.web.site import FormFields, LabReader, Metrologist, download, link, see
from splinecheck.workflows.lab import gauge_documents, register, register_papers
from splinecheck.workflows.lab.gauge_fields import ItemFields, OutsideFields, as_fields
from splinecheck.workflows.lab.gauge_wear import wear
from splinecheck.workflows.lab.listing import GaugeFilter
from splinecheck.workflows.quality.stored_studies import studies_of

router = APIRouter(prefix="/lab")
_CHART = (330.0, 150.0)
_ON_A_PAGE = 100
_OF_ANY = ("name", "place", "owner", "interval_days", "subject_to")
_OF_MEASURING = ("model", "serial", "measuring_range", "accuracy_class", "error", "resolution")
_OF_CHECK = ("act", "calibrated", "valid_until", "certificate", "laboratory")
# What a form shows at first, beside the above. The other fields are folded away.
_OF_KIND = {
    "instrument": (*_OF_MEASURING, "uncertainty"),
    "standard": (*_OF_MEASURING[:-1], "uncertainty", "deviations"),
    "roller": ("designation", "size", "uncertainty"),
    "other": ("designation", "model"),
}


@router.get("")
def listing(visit: Metrologist, page: int = 1) -> Response:
    gauges, found = visit.site.overview.gauges, []
    with visit.noting():
        found = gauges.matching(visit.form(GaugeFilter, visit.request.query_params))
    start = (max(page, 1) - 1) * _ON_A_PAGE
    return visit.page(
        "lab",
        found=found[start : start + _ON_A_PAGE],
        count=len(found),
        next_page=page + 1 if start + _ON_A_PAGE < len(found) else None,
        is_empty=not found and not gauges.statuses(),
        form=GaugeFilter,
        today=register.local_now().date(),
    )


@router.get("/gauge")
def gauge(visit: LabReader, number: str) -> Response:
    request = visit.form(gauge_documents.GaugeReportRequest, {"number": number})
    status, history = register.show(visit.workspace, request)
    wears, limits = [], None
    with suppress(SplinecheckError):  # most items have no wear limit
        wears = [(size, wear_charts(size, _CHART, visit.lang)) for size in wear(visit.workspace, request)]
    with suppress(SplinecheckError):  # nor need they have any limits
        limits = gauge_specification(status.item)
    return visit.page(
        "gauge",
        status=status,
        history=history,
        wears=wears,
        limits=limits,
        studies=studies_of(visit.workspace.ledger, status.item.id),
        outside=OutsideFields,
        shown=_shown(status.item.kind),
        today=register.local_now().date(),
    )


@router.get("/edit")
def edit_form(visit: Metrologist, number: str = "", kind: ItemKind | None = None) -> Response:
    item = register.show(visit.workspace, register.GaugeRequest(number=number))[0].item if number else None
    kind = item.kind if item else kind
    if not kind:
        return visit.page("gauge_kinds", kinds=KINDS)
    known = as_fields(replace(item, limits=())) if item else {"kind": kind}
    rows = [
        [limit.name, *(f"{mm:f}" if isinstance(mm, Decimal) else "" for mm in (limit.min, limit.max, limit.worn))]
        for limit in (item.limits if item else ())
    ]
    forms = {"item": ItemFields, "outside": OutsideFields, "shown": _shown(kind)}
    return visit.page("gauge_form", number=number, known=known, limit_rows=rows + [[""] * 4] * 3, **forms)


@router.post("/change/{change}")
def change(
    visit: Metrologist,
    change: Literal["add", "edit", "record", "withdraw", "restore", "issue", "return"],
    fields: FormFields,
) -> Response:
    fields = fields | _limits(fields)
    if change == "add":
        status = register.add(visit.workspace, visit.form(register.AddRequest, fields))
    elif change == "edit":
        cleared = {one.name: "" for one in ItemFields.inputs() if fields.get(one.name) == ""}
        status = register.edit(visit.workspace, visit.form(register.EditRequest, fields, **cleared))
    elif change == "record":
        failed = fields.get("verdict") != "accept"
        status = register.record(visit.workspace, visit.form(register.RecordRequest, fields, failed=failed))
    elif change == "issue":
        status = register.issue(visit.workspace, visit.form(register.IssueRequest, fields))
    elif change == "return":
        status = register.take_back(visit.workspace, visit.form(register.ReturnRequest, fields))
    else:
        job = register.withdraw if change == "withdraw" else register.restore
        status = job(visit.workspace, visit.form(register.StateRequest, fields))
    return see(link("/lab/gauge", number=status.item.id))


@router.get("/wear.pdf")
def wear_report(visit: LabReader, number: str) -> Response:
    wears = wear(visit.workspace, gauge_documents.GaugeReportRequest(number=number))
    return download("wear.pdf", gauge_documents.wear_pdf(visit.workspace, wears))


@router.get("/print/{name}")
def paper(visit: LabReader, name: Literal["register.xlsx", "schedule.pdf", "labels.pdf", "notice.pdf"]) -> Response:
    workspace, query = visit.workspace, visit.request.query_params

    def make() -> Response:
        if name == "register.xlsx":
            content = register_papers.export(workspace, visit.form(register_papers.RegisterExportRequest, query))
        elif name == "schedule.pdf":
            content = register_papers.schedule(workspace, visit.form(register_papers.ScheduleRequest, query))
        elif name == "labels.pdf":
            content = register_papers.labels(workspace, visit.form(register_papers.LabelsRequest, query))
        else:
            content = register_papers.notice(workspace, visit.form(register_papers.NoticeRequest, query))
        return download(name, content)

    return visit.in_background(make)


def _shown(kind: str) -> tuple[str, ...]:
    return *_OF_ANY, *_OF_CHECK, *_OF_KIND.get(kind, ("designation", "interval_uses"))


def _limits(fields: FormFields) -> dict[str, str]:
    """Write the form's rows of a drawing's limits as one text. A row with any figure is never passed over."""
    numbers = [name.removeprefix("limit_name") for name in fields if name.startswith("limit_name")]
    rows = [[fields.get(f"limit_{cell}{number}", "") for cell in ("name", "min", "max", "worn")] for number in numbers]
    texts = [
        f"{name}={low}..{high}{'/' * bool(worn)}{worn}" for name, low, high, worn in rows if name + low + high + worn
    ]
    return {"limits": "; ".join(texts)} if numbers else {}
