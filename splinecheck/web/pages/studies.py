"""Studies of an instrument: led step by step, or from a file."""

from typing import Literal

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports.study import document, tables
from splinecheck.web.site import FormFields, LabReader, Metrologist, download, keep_upload, link, scratch, see
from splinecheck.workflows.lab import register
from splinecheck.workflows.probing import one_reading
from splinecheck.workflows.quality import led_study, stored_studies

router = APIRouter(prefix="/lab/study")


@router.get("")
def study_form(visit: Metrologist, number: str) -> Response:
    item = register.show(visit.workspace, register.GaugeRequest(number=number))[0].item
    ports = [one.id for one in visit.bench.view.instruments if identity_key(one.id) == identity_key(item.id)]
    led = led_study.in_progress(visit.workspace, item.id)
    return visit.page("study_form", item=item, led=led, plan=led_study.StudyPlan, port=next(iter(ports), ""))


@router.post("/file")
def from_file(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    plan = visit.form(led_study.StudyPlan, fields)
    request, job = stored_studies.JOBS[plan.kind]
    given = fields | {"gauge": plan.number, "reference": plan.references}
    with scratch() as folder:
        study = job(
            visit.workspace, visit.form(request, given, file=keep_upload(folder, file.filename, file.file.read()))
        )
    return see(f"/lab/study/{stored_studies.store(visit.workspace, study).id}")


@router.post("/{action}")
def lead(
    visit: Metrologist, action: Literal["begin", "enter", "undo", "finish", "discard"], fields: FormFields
) -> Response:
    workspace, number, done = visit.workspace, fields.get("number", ""), fields.get("done", "")
    if action == "finish":
        return see(f"/lab/study/{led_study.finish(workspace, number).id}")
    if action == "begin":
        led_study.begin(workspace, visit.form(led_study.StudyPlan, fields))
    elif action == "discard":
        led_study.discard(workspace, number)
    else:
        value = None if action == "undo" else fields.get("value") or _polled(visit, fields.get("port", ""))
        led_study.enter(workspace, number, int(done) if done.isdecimal() else -1, value)
    return see(link("/lab/study", number=number))


@router.get("/{id}.pdf")
def report(visit: LabReader, id: str) -> Response:
    return download("study.pdf", document.render(stored_studies.reopen(visit.workspace, id), visit.languages))


@router.get("/{id}")
def result(visit: LabReader, id: str) -> Response:
    study = stored_studies.reopen(visit.workspace, id)
    return visit.page("study", id=id, study=study, tables=tables)


def _polled(visit: Metrologist, port: str) -> str:
    if not port:
        raise SplinecheckError("bench.type_it")
    return f"{visit.bench.lend_instruments(lambda instruments: one_reading(instruments, port)):f}"
