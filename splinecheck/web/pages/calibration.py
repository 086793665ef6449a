"""Calibrating a gauge, and its certificate."""

from fastapi import APIRouter
from fastapi.responses import Response

from splinecheck.gauges.item import MEASURING_KINDS
from splinecheck.web.site import FormFields, LabReader, Metrologist, download, see
from splinecheck.workflows.lab import gauge_documents, register
from splinecheck.workflows.lab.calibration_jobs import CalibrateRequest, RareFigures
from splinecheck.workflows.lab.paperwork import PaperworkFields
from splinecheck.workflows.station import circumstances_of

router = APIRouter(prefix="/lab")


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


@router.get("/certificate/{id}.{file_type}")
def certificate(visit: LabReader, id: str, file_type: gauge_documents.FileType) -> Response:
    return download(*gauge_documents.certificate_file(visit.workspace, id, file_type))
