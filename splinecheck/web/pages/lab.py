"""The laboratory: the register, calibration, wear, recall and certificates."""

from contextlib import suppress
from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.gauges.item import CONDITIONS, KINDS, MEASURING_KINDS
from splinecheck.parsing.dates import parse_day
from splinecheck.reports.lab.gauge_reports import wear_charts
from splinecheck.web.site import FormFields, Metrologist, Visit, download, keep_upload, link, scratch, see, visitor
from splinecheck.workflows.lab import gauge_documents, register
from splinecheck.workflows.lab.calibration import PAPERWORK_FIELDS, CalibrationOrder
from splinecheck.workflows.lab.gauge_fields import ITEM_FIELDS, OUTSIDE_FIELDS, as_fields
from splinecheck.workflows.lab.gauge_wear import wear
from splinecheck.workflows.lab.recall import recall
from splinecheck.workflows.lab.register_file import load_register
from splinecheck.workflows.station import circumstances_of, permission

router = APIRouter(prefix="/lab")
Reader = Annotated[Visit, visitor("metrologist", "auditor")]  # an auditor follows a record's trail to its gauges
_CHART = (330.0, 150.0)
_NUMBERS = ("gauge_temperature", "temperature_difference", "guard_band", "roller", "taper_base")


@router.get("")
def listing(visit: Metrologist) -> Response:
    due = register.due(visit.ledger)
    numbers = {status.item.id for status in due}
    others = [status for status in register.statuses(visit.ledger) if status.item.id not in numbers]
    return visit.page("lab", due=due, others=others, days=register.DUE_DAYS)


@router.get("/gauge")
def gauge(visit: Reader, number: str) -> Response:
    status, history = register.life(visit.ledger, number)
    wears = []
    with suppress(SplinecheckError):  # most items have no wear limit
        wears = [(each, wear_charts(each, _CHART, visit.lang)) for each in wear(visit.ledger, number)]
    return visit.page("gauge", status=status, history=history, wears=wears, outside=OUTSIDE_FIELDS)


@router.get("/edit")
def edit_form(visit: Metrologist, number: str = "") -> Response:
    known = as_fields(register.life(visit.ledger, number)[0].item) if number else {}
    return visit.page("gauge_form", number=number, known=known, names=ITEM_FIELDS, outside=OUTSIDE_FIELDS, kinds=KINDS)


@router.post("/change/{change}")
def change(
    visit: Metrologist, change: Literal["add", "edit", "record", "withdraw", "restore"], fields: FormFields
) -> Response:
    registrar, number = _registrar(visit), fields.get("number", "")
    if change in ("add", "edit"):
        status = (registrar.add if change == "add" else registrar.edit)(number, fields)
    elif change == "record":
        status = registrar.record(number, fields, passed=fields.get("verdict") == "accept")
    else:
        status = registrar.set_withdrawn(number, change == "withdraw", fields.get("reason", ""))
    return see(link("/lab/gauge", number=status.item.id))


@router.post("/load")
def load(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    with scratch() as folder:
        path = keep_upload(folder, file.filename, file.file.read())
        loaded = load_register(_registrar(visit), path, fields.get("encoding") or None)
    return visit.page("loaded", loaded=loaded)


@router.get("/calibrate")
def calibration_form(visit: Metrologist, number: str) -> Response:
    status, history = register.life(visit.ledger, number)
    kinds = (*MEASURING_KINDS, "roller", "master")
    references = [each for each in register.statuses(visit.ledger) if each.item.kind in kinds and each != status]
    usual = history.checks[-1].references if history.checks else ()
    usual = usual or tuple(each.id for each in visit.bench.view.instruments)
    about = {"conditions": CONDITIONS, "numbers": _NUMBERS, "paperwork": PAPERWORK_FIELDS}
    return visit.page("calibrate", status=status, references=references, usual=usual, **about)


@router.post("/calibrate")
def calibrate(visit: Metrologist, fields: FormFields) -> Response:
    given = {name: text for name, text in fields.items() if text}
    by, reason = visit.name or given.get("operator", ""), given.get("override_reason")
    numbers: dict[str, Any] = {name: given.get(name) for name in _NUMBERS}
    order = CalibrationOrder(
        given.get("number", ""),
        [text for name, text in given.items() if name.startswith("reference")],
        given.get("temperature"),
        condition=next((each for each in CONDITIONS if each == given.get("condition")), None),
        after_repair="after_repair" in given,
        paperwork={name: given[name] for name in PAPERWORK_FIELDS if name in given},
        permission=permission(circumstances_of(visit.settings, by).operator, reason) if reason else None,
    )
    visit.bench.calibrate(replace(order, **numbers), by)
    return see("/bench")


@router.get("/recall")
def recall_page(visit: Reader, number: str, since: str = "", pdf: bool = False) -> Response:
    found = None
    with visit.noting():
        found = recall(visit.ledger, number, parse_day(since) if since else None)
    if found and pdf:
        return download("recall.pdf", gauge_documents.recall_pdf(visit.ledger, found, visit.languages))
    return visit.page("recall", number=number, recall=found)


@router.get("/wear.pdf")
def wear_report(visit: Reader, number: str) -> Response:
    return download("wear.pdf", gauge_documents.wear_pdf(visit.ledger, wear(visit.ledger, number), visit.languages))


@router.get("/certificate/{id}.{form}")
def certificate(visit: Reader, id: str, form: gauge_documents.Form) -> Response:
    subject = gauge_documents.subject(visit.ledger, id)
    return download(
        gauge_documents.file_name(subject, form), gauge_documents.document([subject], form, visit.languages)
    )


def _registrar(visit: Visit) -> register.Registrar:
    return register.Registrar(visit.ledger, circumstances_of(visit.settings, visit.name))
