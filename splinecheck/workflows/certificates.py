"""Turn stored records into PDF files."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from splinecheck.db.ledger import Ledger
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Record
from splinecheck.reports.certificate import Subject, render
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
        files = {target / file_name(subject.record): [subject] for subject in subjects}
    for path, content in files.items():
        _write(path, render(content, languages))
    return [(subject.record, path) for path, content in files.items() for subject in content]


def file_name(record: Record) -> str:
    """The id comes first, so a serial number can make neither a path nor a name that Windows reserves."""
    serial = re.sub(r"[^\w-]+", "_", record.part.serial)[:40]
    return f"{record.id}_{serial}_{record.verdict.decision}.pdf"


def _subject(ledger: Ledger, record: Record) -> Subject:
    now = ledger.standing(record)
    return Subject(record, now.later_id, now.later_verdict)


def _write(path: Path, content: bytes) -> None:
    """Whole or not at all."""
    draft = path.with_name(f".{os.getpid()}.pdf.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SplinecheckError("certificate.cannot_write", file=path, cause=error.strerror) from error
