"""Backups that a station makes by itself."""

import platform
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from splinecheck.db.format import digest
from splinecheck.errors import SplinecheckError
from splinecheck.workflows.backups import BackupRequest, backup
from splinecheck.workflows.lab.register import local_now
from splinecheck.workflows.workspace import Workspace

_STAMP = "%Y-%m-%d-%H%M%S"


def backup_folder(workspace: Workspace) -> Path:
    return workspace.folder / Path(workspace.settings.backup.folder or "backups").expanduser()


def last_backup(workspace: Workspace) -> datetime | None:
    """Return when this ledger's newest automatic backup was made, if it is still there."""
    times = []
    for path in _own(workspace):
        with suppress(OSError):
            times.append(datetime.fromtimestamp(path.stat().st_mtime).astimezone())
    return max(times, default=None)


def is_overdue(workspace: Workspace) -> bool:
    """Tell whether a ledger with records has gone without a backup for twice its interval, or for a week."""
    last, hours = last_backup(workspace), workspace.settings.backup.every_hours
    return not last or local_now() - last > (timedelta(hours=2 * hours) if hours else timedelta(weeks=1))


def back_up_if_due(workspace: Workspace) -> None:
    last, hours = last_backup(workspace), workspace.settings.backup.every_hours
    # One from the future says only that a clock was wrong.
    is_recent = last and timedelta() <= local_now() - last < timedelta(hours=hours)
    if hours and not is_recent and workspace.ledger_as_stored.last_number():
        back_up(workspace)


def back_up(workspace: Workspace) -> Path:
    """Make a backup and verify it. Older ones are removed only after a sound one, and only those made here."""
    path = backup_folder(workspace) / f"{_prefix(workspace)}{local_now():{_STAMP}}.db"
    _, checked = backup(workspace, BackupRequest(output=str(path)))
    if not checked.records_are_sound:
        kept = path.rename(path.with_name(f"damaged-{path.name}"))
        raise SplinecheckError("settings.backup_damaged", file=kept, count=checked.problem_count)
    older = [other for other in _own(workspace) if other != path]
    for old in older[: max(len(older) + 1 - workspace.settings.backup.keep, 0)]:
        with suppress(OSError):
            old.unlink()
    return path


def _own(workspace: Workspace) -> list[Path]:
    return sorted(backup_folder(workspace).glob(f"{_prefix(workspace)}????-??-??-??????.db"))


def _prefix(workspace: Workspace) -> str:
    """Several stations may share a folder, and none may remove another's backups."""
    return f"auto-{digest(f'{platform.node()} {workspace.ledger_name}')[:8]}-"
