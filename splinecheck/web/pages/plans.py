"""The list of plans, a plan with its revisions, and the editor."""

from collections.abc import Mapping
from dataclasses import fields as fields_of
from dataclasses import replace
from itertools import count, takewhile
from typing import Annotated, Any

from fastapi import APIRouter, UploadFile
from fastapi.responses import JSONResponse, Response

from splinecheck.config.plan_reading import sheet_of
from splinecheck.config.plan_sheet import ROW_KINDS, PlanRow, PlanSheet
from splinecheck.disk import in_file_name
from splinecheck.errors import SplinecheckError
from splinecheck.web.site import Anyone, FormFields, Visit, download, link, picture_response, see, visitor
from splinecheck.workflows.plans import catalogue, editing
from splinecheck.workflows.plans.comparing import compare
from splinecheck.workflows.plans.history import PlanHistory, histories, history_of

router = APIRouter(prefix="/plans")
EDITORS = ("metrologist", "auditor", "administrator")
Editor = Annotated[Visit, visitor("metrologist", "auditor", "administrator")]


@router.get("")
def plans(visit: Anyone) -> Response:
    kept = histories(visit.workspace)
    files = [entry for entry in catalogue.usable(visit.workspace) if not entry.number]
    listed: list[tuple[catalogue.PlanEntry, PlanHistory | None]] = [
        (catalogue.entry_of(history), history) for history in kept
    ]
    listed += [(entry, None) for entry in files if all(history.name != entry.name for history in kept)]
    listed.sort(key=lambda pair: pair[0].name.casefold())
    return visit.page("plans", listed=listed, unread=catalogue.unread_files(visit.workspace), editors=EDITORS)


@router.get("/view")
def plan(visit: Anyone, name: str, number: int = 0) -> Response:
    history = history_of(visit.workspace, name)
    if history.draft and not history.releases and name not in catalogue.plan_files(visit.workspace):
        return see(link("/plans/edit", name=history.name))
    written, sheet, rows = editing.revision_text(visit.workspace, history, number), PlanSheet(), []
    with visit.noting():
        sheet, rows = sheet_of(written), editing.limits_by_row(written)
    shown = number or len(history.releases)
    return visit.page("plan", history=history, sheet=sheet, rows=rows, number=shown, editors=EDITORS)


@router.get("/compare")
def comparison(visit: Anyone, name: str, old: int, new: int) -> Response:
    history = history_of(visit.workspace, name)
    found = compare(*(editing.revision_text(visit.workspace, history, number) for number in (old, new)))
    return visit.page("plan_compared", history=history, old=old, new=new, found=found)


@router.get("/export")
def export(visit: Anyone, name: str, number: int = 0) -> Response:
    written = editing.revision_text(visit.workspace, history_of(visit.workspace, name), number)
    return download(f"{in_file_name(name)}.toml", written.text.encode())


@router.get("/new")
def new_plan(visit: Editor, like: str = "") -> Response:
    sheet = replace(editing.sheet_to_edit(visit.workspace, like)[0], part_number="") if like else PlanSheet()
    return _editor(visit, sheet, name="", state="", is_released=False)


@router.get("/edit")
def edit_plan(visit: Editor, name: str) -> Response:
    sheet, history = editing.sheet_to_edit(visit.workspace, name)
    return _editor(visit, sheet, name=history.name, state=history.state, is_released=bool(history.releases))


@router.post("/preview")
def preview(visit: Editor, fields: FormFields) -> Response:
    found = editing.preview(_sheet(fields))
    drawn = {place: visit.html("plan_limits", limits=limits) for place, limits in found.items()}
    return JSONResponse(drawn)


@router.post("/save")
def save(visit: Editor, fields: FormFields) -> Response:
    edit = editing.PlanEdit(fields.get("name", ""), fields.get("state", ""), _sheet(fields), _by(visit, fields))
    if "release" in fields:
        return see(link("/plans/view", name=editing.release(visit.workspace, edit, fields.get("note", ""))))
    return see(link("/plans/edit", name=editing.save_draft(visit.workspace, edit), saved="1"))


@router.post("/import")
def import_plan(visit: Editor, file: UploadFile, fields: FormFields) -> Response:
    name = (file.filename or "").replace("\\", "/").rpartition("/")[2]
    return see(link("/plans/edit", name=editing.import_plan(visit.workspace, file.file.read(), name, visit.name)))


@router.post("/text")
def take_text(visit: Editor, fields: FormFields) -> Response:
    name = fields.get("name", "")
    editing.import_plan(visit.workspace, f"{fields.get('text', '')}\n".encode(), name, visit.name, name)
    return see(link("/plans/edit", name=name))


@router.post("/discard")
def discard(visit: Editor, fields: FormFields) -> Response:
    editing.discard_draft(visit.workspace, fields.get("name", ""), visit.name)
    return see("/plans")


@router.post("/retire")
def retire(visit: Editor, fields: FormFields) -> Response:
    editing.retire(visit.workspace, fields.get("name", ""), visit.name, fields.get("reason", ""))
    return see("/plans")


@router.post("/picture")
def take_picture(visit: Editor, file: UploadFile) -> Response:
    return JSONResponse({"picture": editing.keep_picture(visit.workspace, file.file.read(), visit.name)})


@router.get("/picture/{digest}")
def picture(visit: Anyone, digest: str) -> Response:
    response = picture_response(editing.picture(visit.workspace, digest))
    response.headers["Cache-Control"] = "private, max-age=86400, immutable"  # the bench shows it at every step
    return response


def _editor(visit: Visit, sheet: PlanSheet, **about: object) -> Response:
    rows = [*sheet.rows, *[PlanRow()] * max(1, 4 - len(sheet.rows))]
    known = visit.site.overview.gauges.usable()
    return visit.page("plan_editor", sheet=sheet, rows=rows, kinds=ROW_KINDS[1:], known=known, **about)


def _by(visit: Visit, fields: Mapping[str, str]) -> str:
    return visit.name or fields.get("by", "")


def _sheet(fields: Mapping[str, str]) -> PlanSheet:
    rows = []
    for place in takewhile(lambda place: f"row{place}_drawn" in fields, count()):
        typed: dict[str, Any] = {one.name: fields.get(f"row{place}_{one.name}", "") for one in fields_of(PlanRow)}
        if typed["kind"] not in ROW_KINDS:
            raise SplinecheckError("web.bad_request", what=typed["kind"])
        rows.append(PlanRow(**typed))
    head = {one.name: fields.get(one.name, "") for one in fields_of(PlanSheet) if one.name not in ("rows", "text")}
    text = fields.get("text", "").replace("\r\n", "\n")
    return PlanSheet(**head, rows=tuple(rows), text=f"{text}\n" if text else "")
