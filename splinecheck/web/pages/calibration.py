"""Calibrating a gauge or an instrument, and its certificate."""

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck import texts
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.item import MEASURING_KINDS, Item
from splinecheck.gauges.points import model_of
from splinecheck.gauges.records import Calibration
from splinecheck.web.site import FormFields, LabReader, Metrologist, download, link, see
from splinecheck.workflows.lab import gauge_documents, procedures, register
from splinecheck.workflows.lab.calibration_jobs import AmendRequest, CalibrateRequest, RareFigures, amend
from splinecheck.workflows.lab.paperwork import PaperworkFields, usual_paperwork
from splinecheck.workflows.station import circumstances_of

router = APIRouter(prefix="/lab")


@router.get("/calibrate")
def calibration_form(visit: Metrologist, number: str) -> Response:
    status, history = register.show(visit.workspace, register.GaugeRequest(number=number))
    item, last = status.item, next((check.own for check in reversed(history.checks) if check.own), None)
    offered = [other for other in visit.site.overview.gauges.statuses() if _may_serve(other, item)]
    usual = [reference.item.id for reference in last.references] if last else []
    saved = procedures.saved_procedure(visit.workspace.ledger, model_of(item)) if item.kind == "instrument" else None
    papers = usual_paperwork(
        visit.settings, item, saved.document if saved else last.paperwork.procedure if last else ""
    )
    return visit.page(
        "calibrate",
        status=status,
        references=sorted(offered, key=lambda other: (other.item.id not in usual, other.item.kind != "standard")),
        usual=usual,
        model=model_of(item),
        points="; ".join(map(str, saved.points)) if saved else "",
        papers={name: text or "" for name, text in vars(papers).items()},
        calibration=CalibrateRequest,
        figures=RareFigures,
        paperwork=PaperworkFields,
    )


@router.post("/calibrate")
def calibrate(visit: Metrologist, fields: FormFields) -> Response:
    by = circumstances_of(visit.settings, visit.name or fields.get("operator")).operator
    ticked = [number for name, number in fields.items() if name.startswith("reference") and number]
    allowed_by = by if fields.get("override_reason") else None
    request = visit.form(CalibrateRequest, fields, reference=ticked, override_by=allowed_by)
    if fields.get("keep"):
        procedures.procedure(visit.workspace, visit.form(procedures.ProcedureRequest, fields))
    visit.bench.calibrate(request.order(), by)
    return see("/bench")


@router.get("/amend/{id}")
def amendment_form(visit: Metrologist, id: str) -> Response:
    stored = gauge_documents.certificate_of(visit.workspace, id).stored
    record = stored.content
    return visit.page(
        "amend",
        stored=stored,
        readings=_readings(visit.lang, record),
        papers={name: text or "" for name, text in vars(record.paperwork).items()},
        paperwork=PaperworkFields,
    )


@router.post("/amend/{id}")
def amended(visit: Metrologist, id: str, fields: FormFields) -> Response:
    record = gauge_documents.certificate_of(visit.workspace, id).stored.content
    typed = {name: (fields.get(f"reading_{name}", old), old) for name, old in _readings(visit.lang, record).items()}
    changed = {name: new.replace(";", " ").split() for name, (new, old) in typed.items() if new != old}
    done = amend(visit.workspace, visit.form(AmendRequest, fields, id=id, readings=changed))
    return see(link("/lab/gauge", number=done.status.item.id))


@router.get("/certificate/{id}.{file_type}")
def certificate(visit: LabReader, id: str, file_type: gauge_documents.FileType) -> Response:
    return download(*gauge_documents.certificate_file(visit.workspace, id, file_type))


def _may_serve(other: Fitness, item: Item) -> bool:
    kinds = (*MEASURING_KINDS, *(() if item.kind in MEASURING_KINDS else ("roller", "master")))
    return other.item.kind in kinds and other.item.id != item.id and other.state != "withdrawn"


def _readings(lang: texts.Language, record: Calibration) -> dict[str, str]:
    """Return by name the readings that stand, as they were taken."""
    taken = zip(record.evidence.observations, record.verdict.results, strict=True)
    standing = [observation for observation, result in taken if result.status != "replaced"]
    names = record.specification.items
    return {name: "; ".join(texts.number(lang, one.value) for one in standing if one.name == name) for name in names}
