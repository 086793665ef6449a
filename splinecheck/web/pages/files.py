"""Upload of results, which are first shown as they were understood, and export of records."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import LoadedFile, gather
from splinecheck.formats.readers.table import results_of
from splinecheck.formats.tables.account import CellAccount
from splinecheck.formats.tables.result_columns import COLUMN_ROLES
from splinecheck.reports.titles import title_of
from splinecheck.texts import say
from splinecheck.web import sheet
from splinecheck.web.site import Auditor, FormFields, OperatorOrAuditor, Visit, download, keep_upload, scratch, see
from splinecheck.workflows.files import choices
from splinecheck.workflows.files.blank_sheet import blank_sheet
from splinecheck.workflows.files.exporting import SUFFIXES, Format, export
from splinecheck.workflows.files.import_job import ImportRequest, importer
from splinecheck.workflows.files.importing import Imported, Importer
from splinecheck.workflows.files.layouts import REGISTER
from splinecheck.workflows.files.request import FileJudging, FileTerms
from splinecheck.workflows.records import Selection

router = APIRouter(prefix="/files")
_SHOWN = 50


def imports(
    visit: Visit, request: ImportRequest, taker: Importer | None = None
) -> Iterator[Imported | SplinecheckError]:
    """Each file is stored whole or not at all, and a bad one doesn't stop the others."""
    taker = replace(taker or importer(visit.workspace, request), is_signed=bool(visit.account))
    for source in gather(request.files):
        try:
            yield taker.take(source.open())
        except SplinecheckError as error:
            error.file = Path(error.file).name
            yield error


@router.get("")
def upload_form(visit: OperatorOrAuditor) -> Response:
    saved = [one for one in visit.workspace.layouts.all() if one.subject != REGISTER]
    return visit.page("upload", form=ImportRequest, layouts=saved)


@router.post("/preview")
def preview(visit: OperatorOrAuditor, file: list[UploadFile], fields: FormFields) -> Response:
    """Show the parts and their verdicts, and store nothing."""
    judged, errors, table = [], [], {}
    with scratch() as folder:
        request = _request(visit, folder, file, fields)
        files = [source.open() for source in gather(request.files)]
        taker = _as_answered(importer(visit.workspace, request), files, fields)
        for loaded in files:
            try:
                found = taker.judge(loaded)
                judged.append((loaded.source.path.name, found, list(islice(found, _SHOWN))))
            except SplinecheckError as error:
                error.file = Path(error.file).name
                errors.append(error)
        if len(files) == 1:
            with suppress(SplinecheckError):  # judging has raised the same
                table = _table(visit, files[0], taker.request.for_file(files[0]), is_refused=bool(errors))
    return visit.page("preview", judged=judged, errors=errors, seen=_digest(files), has_table=bool(table), **table)


@router.post("/upload")
def upload(visit: OperatorOrAuditor, file: list[UploadFile], fields: FormFields) -> Response:
    with scratch() as folder:
        request, taker = _request(visit, folder, file, fields), None
        if "seen" in fields:
            files = [source.open() for source in gather(request.files)]
            if fields["seen"] != _digest(files):
                raise SplinecheckError("table.changed")
            taker = _as_answered(importer(visit.workspace, request), files, fields)
        outcomes = list(imports(visit, request, taker))
    errors = [one for one in outcomes if isinstance(one, SplinecheckError)]
    if taker and taker.request.layout and fields.get("save_as") and not errors:
        visit.workspace.layouts.save(fields["save_as"], taker.request.subject, taker.request.layout)
    done = [(one, list(islice(one.judged or (), _SHOWN))) for one in outcomes if isinstance(one, Imported)]
    return visit.page("imported", errors=errors, done=done)


@router.post("/forget")
def forget(visit: OperatorOrAuditor, fields: FormFields) -> Response:
    visit.workspace.layouts.remove(fields.get("name", ""))
    return see("/files")


@router.get("/blank.xlsx")
def blank(visit: OperatorOrAuditor) -> Response:
    request = visit.form(FileJudging, visit.request.query_params)
    return download("sheet.xlsx", blank_sheet(request.routine(visit.workspace, request.designation), visit.lang))


@router.get("/export/{format}")
def exported(visit: Auditor, format: Format) -> Response:
    content, _ = export(visit.workspace, visit.form(Selection, visit.request.query_params), format)
    return download(f"records{SUFFIXES[format]}", content)


def _request(visit: Visit, folder: Path, uploads: list[UploadFile], fields: FormFields) -> ImportRequest:
    paths = [keep_upload(folder, one.filename, one.file.read()) for one in uploads]
    if len(set(paths)) < len(paths):
        raise SplinecheckError("web.same_name")
    return visit.form(ImportRequest, fields, files=paths)


def _digest(files: list[LoadedFile]) -> str:
    return " ".join(loaded.sha256()[:16] for loaded in files)


def _as_answered(taker: Importer, files: list[LoadedFile], fields: FormFields) -> Importer:
    """What was chosen on the page holds only for the very file that was shown."""
    if len(files) != 1 or fields.get("seen") != _digest(files):
        return taker
    terms = taker.request.for_file(files[0])
    account = files[0].account(terms.hints)
    if not account:
        return taker
    own = replace(account.layout, ignored=terms.layout.ignored if terms.layout else ())  # a plan's stay in the plan
    return replace(taker, request=replace(terms, layout=choices.with_answers(own, fields)))


def _table(visit: Visit, loaded: LoadedFile, terms: FileTerms, *, is_refused: bool) -> dict[str, Any]:
    """Gather what the page needs to show a table and to ask about it. Other files have none."""
    account = loaded.account(terms.hints)
    if not account:
        return {}
    _mark_wrong_cells(account, terms)
    parts = terms.routine.specifications if terms.routine else ()
    if is_refused:
        choices.mark_unanswered(account, parts)
    return {
        "sheet": sheet,
        "account": account,
        "saved_as": terms.layout_name,
        "roles": {role: say(visit.lang, f"table.role_{role}") for role in COLUMN_ROLES},
        "names": {name: title_of(visit.lang, part, name) for part in parts for name in part.items},
        "questions": {
            "cells": choices.cell_choices(account),
            "names": choices.name_choices(account, parts),
            "words": choices.word_choices(account, parts),
        },
    }


def _mark_wrong_cells(account: CellAccount, terms: FileTerms) -> None:
    """Reading the values shows more cells to be wrong. The refusal itself comes when the file is judged."""
    with suppress(SplinecheckError):
        results_of(account, terms.hints)
