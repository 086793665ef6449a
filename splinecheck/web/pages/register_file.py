"""Loading the register from a table, which is first shown as it was understood."""

import hashlib

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.layout import IGNORED
from splinecheck.texts import say
from splinecheck.web import sheet
from splinecheck.web.site import FormFields, Metrologist, Visit, keep_upload, scratch
from splinecheck.workflows.files import choices
from splinecheck.workflows.files.layouts import REGISTER
from splinecheck.workflows.lab.register_columns import ROLES
from splinecheck.workflows.lab.register_file import LoadRequest, changes_in, load_register, register_account

router = APIRouter(prefix="/lab")


@router.get("/load")
def load_form(visit: Metrologist) -> Response:
    return visit.page("load")


@router.post("/preview")
def preview(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    content, changes = file.file.read(), []
    request = visit.form(LoadRequest, fields, file=file.filename or "-")
    account = _as_answered(visit, content, request, fields)
    with visit.noting():
        changes = changes_in(account, request.registrar(visit.workspace))
    roles = {role: say(visit.lang, f"register.field_{role}") for role in ROLES[1:]}
    return visit.page(
        "load_preview",
        changes=changes,
        seen=hashlib.sha256(content).hexdigest(),
        sheet=sheet,
        account=account,
        roles=roles | {IGNORED: say(visit.lang, "table.role_ignored")},
        questions={"cells": choices.cell_choices(account), "names": [], "words": []},
        names={},
    )


@router.post("/load")
def load(visit: Metrologist, file: UploadFile, fields: FormFields) -> Response:
    content = file.file.read()
    if fields.get("seen", hashlib.sha256(content).hexdigest()) != hashlib.sha256(content).hexdigest():
        raise SplinecheckError("table.changed")
    with scratch() as folder:
        request = visit.form(LoadRequest, fields, file=keep_upload(folder, file.filename, content))
        layout = _as_answered(visit, content, request, fields).layout
        loaded = load_register(visit.workspace, request, layout)
    if fields.get("save_as"):
        visit.workspace.layouts.save(fields["save_as"], REGISTER, layout)
    return visit.page("loaded", loaded=loaded)


def _as_answered(visit: Visit, content: bytes, request: LoadRequest, fields: FormFields) -> CellAccount:
    account = register_account(visit.workspace, content, request)
    if fields.get("seen") != hashlib.sha256(content).hexdigest():
        return account
    return register_account(visit.workspace, content, request, choices.with_answers(account.layout, fields))
