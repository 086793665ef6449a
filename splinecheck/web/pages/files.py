"""Upload of results, and export of records."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from fastapi import APIRouter, UploadFile
from fastapi.responses import Response

from splinecheck.errors import SplinecheckError
from splinecheck.formats.reader import gather
from splinecheck.web.pages.records import asked_for
from splinecheck.web.site import Auditor, Fields, Visit, download, keep_upload, scratch
from splinecheck.workflows.bench.set_up import plans_in
from splinecheck.workflows.files.exporting import SUFFIXES, Format, export
from splinecheck.workflows.files.importing import Imported, Importer
from splinecheck.workflows.files.request import open_request

router = APIRouter(prefix="/files")
_SHOWN = 50


def imports(visit: Visit, paths: Sequence[Path], about: Mapping[str, str]) -> Iterator[Imported | SplinecheckError]:
    """Each file is stored whole or not at all, and a bad one doesn't stop the others."""
    what = about.get("what") or None
    plan = plans_in(visit.bench.plans).get(what or "")
    stated: dict[str, Any] = {name: about.get(name) or None for name in ("encoding", "unit", "serial", "lot", "method")}
    request, sources = open_request(None if plan else what, plan, **stated), gather(paths)
    if request.serial and len(sources) > 1:
        raise SplinecheckError("file.one_serial", serial=request.serial)
    importer = Importer(visit.ledger, visit.settings, request, visit.name or None)
    for source in sources:
        try:
            yield importer.take(source.open())
        except SplinecheckError as error:
            error.file = Path(error.file).name
            yield error


@router.get("")
def upload_form(visit: Auditor) -> Response:
    return visit.page("upload", plans=plans_in(visit.bench.plans))


@router.post("/upload")
def upload(visit: Auditor, file: list[UploadFile], fields: Fields) -> Response:
    with scratch() as folder:
        paths = [keep_upload(folder, each.filename, each.file.read()) for each in file]
        if len(set(paths)) < len(paths):
            raise SplinecheckError("web.same_name")
        outcomes = list(imports(visit, paths, fields))
    errors = [each for each in outcomes if isinstance(each, SplinecheckError)]
    done = [(each, list(islice(each.judged or (), _SHOWN))) for each in outcomes if isinstance(each, Imported)]
    return visit.page("imported", errors=errors, done=done)


@router.get("/export/{format}")
def exported(visit: Auditor, format: Format) -> Response:
    content, _ = export(visit.ledger, asked_for(visit), format, visit.lang)
    return download(f"records{SUFFIXES[format]}", content)
