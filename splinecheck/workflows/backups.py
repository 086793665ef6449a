"""Back a ledger up, restore it, or move it into another. Stations may go on working during each."""

import os
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from splinecheck.db import copying
from splinecheck.errors import SplinecheckError
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.verification import Verification, verify
from splinecheck.workflows.workspace import Workspace


class BackupRequest(LedgerRequest):
    output: str = inputs.path("PATH", required=True)


class RestoreRequest(LedgerRequest):
    source: str = inputs.path(positional=True, required=True, help="restore_source")


class MoveRequest(RestoreRequest):
    source: str = inputs.path("PATH|URL", positional=True, required=True, help="move_source")


@dataclass(frozen=True)
class Merged:
    """What a restore or a move did."""

    source: str
    ledger: str
    records: int  # in the source
    added: int


def backup(workspace: Workspace, request: BackupRequest) -> tuple[Path, Verification]:
    """Copy the ledger into a new SQLite file, and verify that. A folder gets a file named by the time."""
    ledger = workspace.ledger
    ledger.database.check_exists()
    if "://" in request.output:
        raise SplinecheckError("ledger.backup_is_file")
    path = Path(request.output)
    if path.is_dir() or not path.suffix:
        path /= f"ledger-{datetime.now().astimezone():%Y-%m-%d-%H%M%S}.db"
    with Workspace(path, settings=workspace.settings) as other:
        copy = other.ledger_as_stored
        _claim(path)
        try:
            copying.snapshot(ledger.database, copy.database)
        except BaseException:
            copy.database.close()
            with suppress(OSError):
                path.unlink()
            raise
        return path, verify(copy)


def merge(workspace: Workspace, request: RestoreRequest) -> Merged:
    """Add what the ledger lacks, from a backup or a station's own ledger. Nothing in either is changed or removed."""
    with Workspace(request.source, settings=workspace.settings) as other:
        source, ledger = other.ledger_as_stored, workspace.ledger_as_stored
        last = source.last_number()
        checked = verify(source)
        # What gets into a ledger can never be taken out of it.
        if not checked.ok:
            raise SplinecheckError("ledger.not_intact", source=source.database.name, count=checked.problem_count)
        added = copying.merge(source.database, ledger.database, last)
        return Merged(source=other.ledger_name, ledger=workspace.ledger_name, records=last, added=added)


def _claim(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(exist_ok=False)
    except OSError as error:
        code = "ledger.backup_exists" if os.path.lexists(path) else "cli.cannot_write"
        raise SplinecheckError(code, file=path, cause=error.strerror) from error
