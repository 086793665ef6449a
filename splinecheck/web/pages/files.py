"""Upload of results, and export of records."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from pathlib import Path

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import gather
from splinecheck.web.site import Auditor, FormFields, Visit, download, keep_upload, scratch
from splinecheck.workflows.files.exporting import SUFFIXES, Format, export
from splinecheck.workflows.files.import_job import ImportRequest, importer
from splinecheck.workflows.files.importing import Imported
from splinecheck.workflows.records import Selection

router = APIRouter(prefix="/files")
_SHOWN = 50


def imports(visit: Visit, request: ImportRequest) -> Iterator[Imported | SplinecheckError]:
    """Each file is stored whole or not at all, and a bad one doesn't stop the others."""
    taker = replace(importer(visit.workspace, request), is_signed=bool(visit.account))
    for source in gather(request.files):
        try:
            yield taker.take(source.open())
        except SplinecheckError as error:
            error.file = Path(error.file).name
            yield error


@router.get("")
def upload_form(visit: Auditor) -> Response:
    return visit.page("upload", form=ImportRequest)


@router.post("/upload")
def upload(visit: Auditor, file: list[UploadFile], fields: FormFields) -> Response:
    with scratch() as folder:
        paths = [keep_upload(folder, one.filename, one.file.read()) for one in file]
        if len(set(paths)) < len(paths):
            raise SplinecheckError("web.same_name")
        outcomes = list(imports(visit, visit.form(ImportRequest, fields, files=paths)))
    errors = [one for one in outcomes if isinstance(one, SplinecheckError)]
    done = [(one, list(islice(one.judged or (), _SHOWN))) for one in outcomes if isinstance(one, Imported)]
    return visit.page("imported", errors=errors, done=done)


@router.get("/export/{format}")
def exported(visit: Auditor, format: Format) -> Response:
    content, _ = export(visit.workspace, visit.form(Selection, visit.request.query_params), format)
    return download(f"records{SUFFIXES[format]}", content)
