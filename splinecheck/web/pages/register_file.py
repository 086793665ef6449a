"""Loading the register from a table, which is first shown as it was understood."""

import hashlib

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError, blame
from splinecheck.formats.struck import struck_cells
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.layout import IGNORED
from splinecheck.texts import say
from splinecheck.web import sheet
from splinecheck.web.site import FormFields, Metrologist, Visit
from splinecheck.workflows.files import choices
from splinecheck.workflows.files.layouts import REGISTER
from splinecheck.workflows.lab.register_columns import ROLES
from splinecheck.workflows.lab.register_file import LoadRequest, changes_in, register_account, store_rows

router = APIRouter(prefix="/lab")


@router.get("/load")
def load_form(visit: Metrologist) -> Response:
    return visit.page("load")


@router.post("/preview")
def preview(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    content, changes = file.file.read(), []
    request = visit.form(LoadRequest, fields, file=file.filename or "-")
    seen = hashlib.sha256(content).hexdigest()
    account = _as_answered(visit, content, request, fields if fields.get("seen") == seen else {})
    with visit.noting():
        changes = changes_in(account, struck_cells(content), request.registrar(visit.workspace))
    roles = {role: say(visit.lang, f"register.field_{role}") for role in ROLES[1:]}
    return visit.page(
        "load_preview",
        changes=changes,
        seen=seen,
        sheet=sheet,
        account=account,
        roles=roles | {IGNORED: say(visit.lang, "table.role_ignored")},
        questions={"cells": choices.cell_choices(account), "names": [], "words": []},
        names={},
    )


@router.post("/load")
def load(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    content = file.file.read()
    if "seen" in fields and fields["seen"] != hashlib.sha256(content).hexdigest():
        raise SplinecheckError("table.changed")
    request = visit.form(LoadRequest, fields, file=file.filename or "-")
    with blame(file=request.file):
        account = _as_answered(visit, content, request, fields)
        loaded = store_rows(account, struck_cells(content), request.registrar(visit.workspace))
    if fields.get("save_as"):
        visit.workspace.layouts.save(fields["save_as"], REGISTER, account.layout)
    return visit.page("loaded", loaded=loaded)


def _as_answered(visit: Visit, content: bytes, request: LoadRequest, fields: FormFields) -> CellAccount:
    """`fields` hold answers only if they were given after this very file was `seen`."""
    account = register_account(visit.workspace, content, request)
    layout = choices.with_answers(account.layout, fields) if "seen" in fields else account.layout
    return account if layout == account.layout else register_account(visit.workspace, content, request, layout)
