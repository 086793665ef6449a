"""Turn stored records into PDF files."""

import os
from collections.abc import Sequence
from pathlib import Path

from splinecheck.db.ledger import Ledger
from splinecheck.disk import in_file_name, write_whole
from splinecheck.inspection.record import Record
from splinecheck.reports.certificate import PartCertificate, render
from splinecheck.texts import Language


def write_certificates(
    ledger: Ledger, ids: Sequence[str], output: str | os.PathLike[str], languages: Sequence[Language]
) -> list[tuple[Record, Path]]:
    """Into one file if `output` ends in .pdf, else into a folder with a file for each record."""
    subjects = [_subject(ledger, ledger.get(id)) for id in ids]
    target = Path(output)
    if target.suffix.lower() == ".pdf" and not target.is_dir():
        files = {target: subjects}
    else:
        files = {target / file_name(subject): [subject] for subject in subjects}
    for path, content in files.items():
        write_whole(path, render(content, languages))
    return [(subject.record, path) for path, content in files.items() for subject in content]


def certificate_of(ledger: Ledger, id: str, languages: Sequence[Language]) -> tuple[str, bytes]:
    """The file's name and its content."""
    subject = _subject(ledger, ledger.get(id))
    return file_name(subject), render([subject], languages)


def file_name(subject: PartCertificate) -> str:
    """The id comes first, so a serial number can make neither a path nor a name that Windows reserves."""
    record = subject.record
    serial = in_file_name(record.part.serial)
    return f"{record.id}_{serial}_{'void' if subject.standing.void else record.verdict.decision}.pdf"


def _subject(ledger: Ledger, record: Record) -> PartCertificate:
    return PartCertificate(record, ledger.standing(record))
