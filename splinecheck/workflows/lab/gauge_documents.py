"""Calibration certificates, and reports of wear and of a recall, as files."""

from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from splinecheck.db.ids import parse_id
from splinecheck.db.register import Register
from splinecheck.disk import in_file_name, write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.recall import Recall
from splinecheck.gauges.wear import Wear
from splinecheck.reports.lab import calibration, gauge_reports
from splinecheck.reports.lab.calibration import CalibrationCertificate
from splinecheck.texts import Language
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lab.register import GaugeRequest, show
from splinecheck.workflows.workspace import Workspace

FileType = Literal["pdf", "xml"]


class GaugeReportRequest(GaugeRequest):
    """The request of a job whose findings about one gauge may also be written as a PDF."""

    makes_document = True

    output: str | None = inputs.path("FILE.pdf", help="report")


class CalibrationFilesRequest(LedgerRequest):
    makes_document = True

    ids: tuple[str, ...] = inputs.text("ID", positional=True, required=True, many=True)
    output: str = inputs.path("PATH", default=".")
    dcc: bool = inputs.switch()


def certificate_of(workspace: Workspace, typed: str) -> CalibrationCertificate:
    """Find a calibration by its id. A gauge's number stands for its last calibration here."""
    register = Register(workspace.ledger)
    if history := register.find(typed):
        own = [check.id for check in history.checks if check.own]
        if not own:
            raise SplinecheckError("calibration.none_here", id=history.item.id)
        typed = own[-1]
    elif not parse_id(typed):
        register.history(typed)
    stored = register.calibration(typed)
    content, latest = stored.content, register.latest_version(stored)
    return CalibrationCertificate(
        stored,
        as_found=register.latest_version(register.calibration(content.as_found)) if content.as_found else None,
        amended=register.calibration(content.amends) if content.amends else None,
        replaced_by="" if latest.id == stored.id else latest.id,
    )


def _document(subjects: Sequence[CalibrationCertificate], file_type: FileType, languages: Sequence[Language]) -> bytes:
    """Make a PDF of any number of calibrations, or the DCC of one."""
    if file_type == "pdf":
        return calibration.render(subjects, languages)
    from splinecheck.reports.lab import dcc

    if len(subjects) > 1:
        raise SplinecheckError("calibration.one_dcc")
    if subjects[0].stored.content.verdict.decision == "incomplete":
        raise SplinecheckError("calibration.incomplete_dcc", id=subjects[0].stored.id)
    return dcc.render(subjects[0], languages)


def write_calibrations(
    workspace: Workspace, request: CalibrationFilesRequest
) -> list[tuple[CalibrationCertificate, Path]]:
    """Write into one file if the output ends in .pdf or .xml, else into a folder with a file for each."""
    subjects, target = [certificate_of(workspace, id) for id in request.ids], Path(request.output)
    ending = "" if target.is_dir() else target.suffix.lower()
    if request.dcc and ending == ".pdf":
        raise SplinecheckError("calibration.dcc_as_pdf")
    file_type: FileType = "xml" if request.dcc or ending == ".xml" else "pdf"
    files = {target / _file_name(subject, file_type): [subject] for subject in subjects}
    if ending == f".{file_type}":
        files = {target: subjects}
    for path, content in [(path, _document(own, file_type, workspace.languages)) for path, own in files.items()]:
        write_whole(path, content)
    return [(subject, path) for path, own in files.items() for subject in own]


def certificate_file(workspace: Workspace, id: str, file_type: FileType) -> tuple[str, bytes]:
    """Return the name and the content of one calibration's certificate."""
    subject = certificate_of(workspace, id)
    return _file_name(subject, file_type), _document([subject], file_type, workspace.languages)


def _file_name(about: CalibrationCertificate, file_type: FileType) -> str:
    number = in_file_name(about.stored.content.item.id)
    return f"{about.stored.id}_{number}_calibration.{file_type}"


def wear_pdf(workspace: Workspace, wears: Sequence[Wear]) -> bytes:
    status, history = show(workspace, GaugeRequest(number=wears[0].id))
    return gauge_reports.wear_report(
        status,
        wears,
        workspace.languages,
        simulated=_is_simulated(history),
        organisation=workspace.settings.organisation,
    )


def recall_pdf(workspace: Workspace, recall: Recall) -> bytes:
    history = Register(workspace.ledger).history(recall.status.item.id)
    return gauge_reports.recall_report(
        recall, workspace.languages, simulated=_is_simulated(history), organisation=workspace.settings.organisation
    )


def _is_simulated(history: GaugeHistory) -> bool:
    return any(check.own and check.own.circumstances.simulated for check in history.checks)
