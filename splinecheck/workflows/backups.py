"""Back a ledger up, restore it, or move it into another. Stations may go on working during each."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from splinecheck.db import copying
from splinecheck.db.ledger import Ledger
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.verification import Verification, verify


@dataclass(frozen=True)
class Merged:
    source: str
    ledger: str
    records: int  # in the source
    added: int


def backup(ledger: Ledger, output: str | os.PathLike[str]) -> tuple[Path, Verification]:
    """Into a new SQLite file, which is a ledger itself and is verified. A folder gets a file named by the time."""
    if not ledger.database.exists():
        raise SplinecheckError("ledger.missing", ledger=ledger.database.name)
    if "://" in os.fspath(output):
        raise SplinecheckError("ledger.backup_is_file")
    path = Path(output)
    if path.is_dir() or not path.suffix:
        path /= f"ledger-{datetime.now().astimezone():%Y-%m-%d-%H%M%S}.db"
    with Ledger(str(path)) as copy:
        _claim(path)
        try:
            copying.snapshot(ledger.database, copy.database)
        except BaseException:
            copy.database.close()
            with suppress(OSError):
                path.unlink()
            raise
        return path, verify(copy)


def merge(source_location: str, ledger: Ledger) -> Merged:
    """Add what the ledger lacks, from a backup or a station's own ledger. Nothing in either is changed or removed."""
    with Ledger(source_location) as source:
        last = source.last_number()
        checked = verify(source)
        # What gets into a ledger can never be taken out of it.
        if not checked.ok:
            raise SplinecheckError("ledger.not_intact", source=source.database.name, count=checked.problem_count)
        added = copying.merge(source.database, ledger.database, last)
        return Merged(source.database.name, ledger.database.name, last, added)


def _claim(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        code = "ledger.backup_exists" if os.path.lexists(path) else "cli.cannot_write"
        raise SplinecheckError(code, file=path, cause=error.strerror) from error
