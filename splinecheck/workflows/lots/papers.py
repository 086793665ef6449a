"""A lot's papers: its certificate, its sheet of measurements, and its parts' certificates."""

from collections.abc import Sequence
from pathlib import Path

from splinecheck.db.queries import Filter
from splinecheck.disk import in_file_name, write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.progress import counted
from splinecheck.reports import certificate
from splinecheck.reports.lot import document, sheet
from splinecheck.reports.lot.model import Lot
from splinecheck.reports.pages import render_pdf
from splinecheck.reports.style import Translator
from splinecheck.workflows import inputs
from splinecheck.workflows.certificates import part_certificate
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lots.book import order_of
from splinecheck.workflows.lots.issued import issue
from splinecheck.workflows.lots.tally import tally_lots
from splinecheck.workflows.records import RecordScope
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace


class LotRequest(LedgerRequest):
    makes_document = True

    name: str = inputs.text("LOT", positional=True, required=True)
    output: str = inputs.path("PATH", default=".")
    designation: str | None = inputs.text()
    part_number: str | None = inputs.text()
    full: bool = inputs.switch()
    sheet: tuple[str, ...] = inputs.path(many=True)
    operator: str | None = inputs.text("NAME", person=True)


def certify_lot(workspace: Workspace, request: LotRequest) -> tuple[list[Lot], Path]:
    """Write the certificate into the output if that ends in .pdf, else into that folder; and write each sheet."""
    lots, path = lot_standing(workspace, request), Path(request.output)
    sheets = {file: measurement_sheet(workspace, lots, file) for file in map(Path, request.sheet)}
    if path.suffix.lower() != ".pdf" or path.is_dir():
        path /= f"{lots[0].number}_{in_file_name(lots[0].name)}.pdf"
    for file, content in {path: lot_certificate(workspace, request, lots), **sheets}.items():
        write_whole(file, content)
    return lots, path


def lot_standing(workspace: Workspace, request: LotRequest) -> list[Lot]:
    """Return how the lot stands, for each product that has parts in it."""
    if not request.name.strip():
        raise SplinecheckError("lot.no_name")
    scope = RecordScope(designation=request.designation, lot=request.name, part_number=request.part_number)
    lots = tally_lots(workspace, scope.filter())
    if not lots:
        raise SplinecheckError("lot.empty", lot=request.name, ledger=workspace.ledger.database.name)
    return lots


def lot_certificate(workspace: Workspace, request: LotRequest, lots: Sequence[Lot]) -> bytes:
    _issue(workspace, request, lots)
    return render_pdf(document.documents(lots, workspace.languages, full=request.full), Translator(workspace.languages))


def measurement_sheet(workspace: Workspace, lots: Sequence[Lot], file: Path) -> bytes:
    """Return every reading of every part, in the form that the file's ending asks for."""
    if file.suffix.lower() == ".xlsx":
        return sheet.workbook(lots, workspace.lang)
    if file.suffix.lower() != ".pdf":
        raise SplinecheckError("audit.unknown_format", file=file)
    return render_pdf(sheet.documents(lots, workspace.languages), Translator(workspace.languages))


def all_papers(workspace: Workspace, request: LotRequest) -> bytes:
    """Return in one file the lot's certificate, its sheet of measurements, and a certificate for each covered part."""
    lots, ledger, languages = lot_standing(workspace, request), workspace.ledger, workspace.languages
    _issue(workspace, request, lots)
    covered = [part.id for lot in lots for part in lot.parts if part.covered]
    order, stored = order_of(ledger, request.name), ledger.stream(Filter(lot=request.name))
    wanted = set(covered)
    papers = {
        record.id: part_certificate(workspace, record, now, order) for record, now in stored if record.id in wanted
    }
    documents = [*document.documents(lots, languages, full=request.full), *sheet.documents(lots, languages)]
    documents += certificate.documents(counted([papers[id] for id in covered], len(covered)), languages)
    return render_pdf(documents, Translator(languages))


def _issue(workspace: Workspace, request: LotRequest, lots: Sequence[Lot]) -> None:
    who = circumstances_of(workspace.settings, request.operator)
    for lot in lots:
        issue(workspace.ledger, lot, by=who.operator, station=who.station)
