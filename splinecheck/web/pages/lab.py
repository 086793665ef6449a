"""The laboratory: the register, calibration, wear, recall and certificates."""

from contextlib import suppress
from typing import Literal

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import MEASURING_KINDS
from splinecheck.reports.lab.gauge_reports import wear_charts
from splinecheck.web.site import (
    FormFields,
    LabReader,
    Metrologist,
    download,
    keep_upload,
    link,
    scratch,
    see,
)
from splinecheck.workflows.lab import gauge_documents, register
from splinecheck.workflows.lab.calibration_jobs import CalibrateRequest, RareFigures
from splinecheck.workflows.lab.gauge_fields import ItemFields, OutsideFields, as_fields
from splinecheck.workflows.lab.gauge_wear import wear
from splinecheck.workflows.lab.paperwork import PaperworkFields
from splinecheck.workflows.lab.recall import RecallRequest, recall
from splinecheck.workflows.lab.register_file import LoadRequest, load_register
from splinecheck.workflows.station import circumstances_of

router = APIRouter(prefix="/lab")
_CHART = (330.0, 150.0)


@router.get("")
def listing(visit: Metrologist) -> Response:
    due = register.due(visit.workspace, register.DueRequest())
    numbers = {status.item.id for status in due}
    every = register.statuses(visit.workspace, register.ListRequest())
    others = [status for status in every if status.item.id not in numbers]
    return visit.page("lab", due=due, others=others, days=register.DUE_DAYS)


@router.get("/gauge")
def gauge(visit: LabReader, number: str) -> Response:
    request = gauge_documents.GaugeReportRequest(number=number)
    status, history = register.show(visit.workspace, request)
    wears = []
    with suppress(SplinecheckError):  # most items have no wear limit
        wears = [(size, wear_charts(size, _CHART, visit.lang)) for size in wear(visit.workspace, request)]
    return visit.page("gauge", status=status, history=history, wears=wears, outside=OutsideFields)


@router.get("/edit")
def edit_form(visit: Metrologist, number: str = "") -> Response:
    known = as_fields(register.show(visit.workspace, register.GaugeRequest(number=number))[0].item) if number else {}
    return visit.page("gauge_form", number=number, known=known, item=ItemFields, outside=OutsideFields)


@router.post("/change/{change}")
def change(
    visit: Metrologist, change: Literal["add", "edit", "record", "withdraw", "restore"], fields: FormFields
) -> Response:
    if change == "add":
        status = register.add(visit.workspace, visit.form(register.AddRequest, fields))
    elif change == "edit":
        cleared = {one.name: "" for one in ItemFields.inputs() if fields.get(one.name) == ""}
        status = register.edit(visit.workspace, visit.form(register.EditRequest, fields, **cleared))
    elif change == "record":
        failed = fields.get("verdict") != "accept"
        status = register.record(visit.workspace, visit.form(register.RecordRequest, fields, failed=failed))
    else:
        job = register.withdraw if change == "withdraw" else register.restore
        status = job(visit.workspace, visit.form(register.StateRequest, fields))
    return see(link("/lab/gauge", number=status.item.id))


@router.post("/load")
def load(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    with scratch() as folder:
        path = keep_upload(folder, file.filename, file.file.read())
        loaded = load_register(visit.workspace, visit.form(LoadRequest, fields, file=path))
    return visit.page("loaded", loaded=loaded)


@router.get("/calibrate")
def calibration_form(visit: Metrologist, number: str) -> Response:
    status, history = register.show(visit.workspace, register.GaugeRequest(number=number))
    kinds, every = (*MEASURING_KINDS, "roller", "master"), register.statuses(visit.workspace, register.ListRequest())
    references = [other for other in every if other.item.kind in kinds and other != status]
    usual = history.checks[-1].references if history.checks else ()
    usual = usual or tuple(instrument.id for instrument in visit.bench.view.instruments)
    forms = {"calibration": CalibrateRequest, "figures": RareFigures, "paperwork": PaperworkFields}
    return visit.page("calibrate", status=status, references=references, usual=usual, **forms)


@router.post("/calibrate")
def calibrate(visit: Metrologist, fields: FormFields) -> Response:
    by = circumstances_of(visit.settings, visit.name or fields.get("operator")).operator
    ticked = [number for name, number in fields.items() if name.startswith("reference") and number]
    allowed_by = by if fields.get("override_reason") else None
    visit.bench.calibrate(visit.form(CalibrateRequest, fields, reference=ticked, override_by=allowed_by).order(), by)
    return see("/bench")


@router.get("/recall")
def recall_page(visit: LabReader, number: str, since: str = "", pdf: bool = False) -> Response:
    found = None
    with visit.noting():
        found = recall(visit.workspace, visit.form(RecallRequest, {"number": number, "since": since}))
    if found and pdf:
        return download("recall.pdf", gauge_documents.recall_pdf(visit.workspace, found))
    return visit.page("recall", number=number, recall=found)


@router.get("/wear.pdf")
def wear_report(visit: LabReader, number: str) -> Response:
    wears = wear(visit.workspace, gauge_documents.GaugeReportRequest(number=number))
    return download("wear.pdf", gauge_documents.wear_pdf(visit.workspace, wears))


@router.get("/certificate/{id}.{file_type}")
def certificate(visit: LabReader, id: str, file_type: gauge_documents.FileType) -> Response:
    return download(*gauge_documents.certificate_file(visit.workspace, id, file_type))
