"""Calibration certificates, and reports of wear and of a recall, as files."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from splinecheck.db.ids import parse_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.disk import in_file_name, write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.recall import Recall
from splinecheck.gauges.wear import Wear
from splinecheck.reports.lab import calibration, gauge_reports
from splinecheck.reports.lab.calibration import CalibrationCertificate
from splinecheck.texts import Language
from splinecheck.workflows.lab.register import life

Form = Literal["pdf", "xml"]


def subject(ledger: Ledger, typed: str) -> CalibrationCertificate:
    """Of a calibration's id, or of a gauge's number: then its last calibration here."""
    register = Register(ledger)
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


def document(subjects: Sequence[CalibrationCertificate], form: Form, languages: Sequence[Language]) -> bytes:
    """A PDF of any number of calibrations, or the DCC of one."""
    if form == "pdf":
        return calibration.render(subjects, languages)
    from splinecheck.reports.lab import dcc

    if len(subjects) > 1:
        raise SplinecheckError("calibration.one_dcc")
    if subjects[0].stored.content.verdict.decision == "incomplete":
        raise SplinecheckError("calibration.incomplete_dcc", id=subjects[0].stored.id)
    return dcc.render(subjects[0], languages)


def write_calibrations(
    ledger: Ledger, ids: Sequence[str], output: str | os.PathLike[str], languages: Sequence[Language], dcc: bool = False
) -> list[tuple[CalibrationCertificate, Path]]:
    """Into one file if `output` ends in .pdf or .xml, else into a folder with a file for each."""
    subjects, target = [subject(ledger, id) for id in ids], Path(output)
    ending = "" if target.is_dir() else target.suffix.lower()
    if dcc and ending == ".pdf":
        raise SplinecheckError("calibration.dcc_as_pdf")
    form: Form = "xml" if dcc or ending == ".xml" else "pdf"
    files = (
        {target: subjects} if ending == f".{form}" else {target / file_name(each, form): [each] for each in subjects}
    )
    for path, content in [(path, document(own, form, languages)) for path, own in files.items()]:
        write_whole(path, content)
    return [(each, path) for path, own in files.items() for each in own]


def file_name(about: CalibrationCertificate, form: Form) -> str:
    number = in_file_name(about.stored.content.item.id)
    return f"{about.stored.id}_{number}_calibration.{form}"


def wear_pdf(ledger: Ledger, wears: Sequence[Wear], languages: Sequence[Language]) -> bytes:
    status, history = life(ledger, wears[0].id)
    return gauge_reports.wear_report(status, wears, languages, _is_simulated(history))


def recall_pdf(ledger: Ledger, recall: Recall, languages: Sequence[Language]) -> bytes:
    return gauge_reports.recall_report(recall, languages, _is_simulated(life(ledger, recall.status.item.id)[1]))


def _is_simulated(history: GaugeHistory) -> bool:
    return any(check.own and check.own.circumstances.simulated for check in history.checks)
