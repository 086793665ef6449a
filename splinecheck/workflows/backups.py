"""Back a ledger up, restore it, or move it into another. Stations may go on working during each."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from splinecheck.db import copying
from splinecheck.db.audit import Survey, audit
from splinecheck.db.events import Event
from splinecheck.db.losses import SALVAGE, Loss, SalvageNote
from splinecheck.db.register import KINDS, Register
from splinecheck.db.salvage import salvage
from splinecheck.disk import name_new_file
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.records import StateChange
from splinecheck.inspection.record import Circumstances
from splinecheck.texts import LANGUAGES, Message, say
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lab.merging import guarding_register
from splinecheck.workflows.lab.register import Registrar
from splinecheck.workflows.station import station_name
from splinecheck.workflows.verification import Verification, verify
from splinecheck.workflows.workspace import Workspace


class BackupRequest(LedgerRequest):
    output: str = inputs.path("PATH", required=True)


class RestoreRequest(LedgerRequest):
    source: str = inputs.path(positional=True, required=True, help="restore_source")
    salvage: bool = inputs.switch()


class MoveRequest(RestoreRequest):
    source: str = inputs.path("PATH|URL", positional=True, required=True, help="move_source")


@dataclass(frozen=True)
class Merged:
    """What a restore or a move did."""

    source: str
    ledger: str
    records: int  # in the source
    added: int
    left_out: tuple[Message, ...] = ()  # by a salvage
    problems: tuple[Message, ...] = ()  # that the source's check found


def backup(workspace: Workspace, request: BackupRequest) -> tuple[Path, Verification]:
    """Copy the ledger into a new SQLite file, verify that, and only then name it: in a folder, by the time."""
    ledger = workspace.ledger
    ledger.database.check_exists()
    if "://" in request.output:
        raise SplinecheckError("ledger.backup_is_file")
    path = Path(request.output)
    if path.is_dir() or not path.suffix:
        path /= f"ledger-{datetime.now().astimezone():%Y-%m-%d-%H%M%S}.db"
    if os.path.lexists(path):
        raise SplinecheckError("ledger.backup_exists", file=path)
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with _writing(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            draft.touch()
        with Workspace(draft, settings=workspace.settings) as other:
            copying.snapshot(ledger.database, other.ledger_as_stored.database)
            checked = verify(other.ledger_as_stored)
        with _writing(path):
            name_new_file(draft, path)
    finally:
        with suppress(OSError):
            draft.unlink()
    return path, checked


def merge(workspace: Workspace, request: RestoreRequest) -> Merged:
    """Add what the ledger lacks, from a backup or a station's own ledger. Nothing in either is changed or removed."""
    with Workspace(request.source, settings=workspace.settings) as other:
        source, ledger = other.ledger_as_stored, workspace.ledger_as_stored
        source.database.check_exists()
        last, survey = source.last_number(), Survey() if request.salvage else None
        checked = audit(source, survey)
        # What gets into a ledger can never be taken out of it.
        if not (checked.records_are_sound or survey):
            raise SplinecheckError("ledger.not_intact", source=source.database.name, count=checked.problem_count)
        registrar = Registrar(ledger, Circumstances(operator="splinecheck", station=station_name(workspace.settings)))
        histories = Register(source).histories(skip_altered=True)
        losses: list[Loss] = []
        with ledger.database.writing():
            with guarding_register(source, histories, registrar):
                if survey:
                    added, losses = salvage(source.database, ledger.database, survey)
                else:
                    added = copying.merge(source.database, ledger.database, last)
            _note_losses(registrar, other.ledger_name, losses)
        workspace.outbox.refresh_copies()
        return Merged(
            source=other.ledger_name,
            ledger=workspace.ledger_name,
            records=checked.records if survey else last,
            added=added,
            left_out=tuple(loss.message for loss in losses),
            problems=checked.problems,
        )


def _note_losses(registrar: Registrar, source: str, losses: list[Loss]) -> None:
    """Store what was left out, and withdraw each gauge that has lost a record: it may have been a failure."""
    ledger, who = registrar.ledger, registrar.who
    noted = {loss for note in ledger.events({SALVAGE: SalvageNote}, subject=SALVAGE) for loss in note.content.losses}
    new = tuple(loss for loss in losses if loss not in noted)
    if not new:
        return
    with ledger.appending(who.station) as chain:
        chain.add_event(Event(SALVAGE, SalvageNote(source, new), registrar.clock(), who.operator, subject=SALVAGE))
    for loss in new:
        for history in filter(None, map(registrar.register.find, loss.serials if loss.kind in KINDS else ())):
            if not history.withdrawal(history.present(registrar.clock())):
                reason = " / ".join(say(lang, "salvage.withdrawal", id=loss.id) for lang in LANGUAGES)
                registrar.write(history.item, StateChange(withdrawn=True, reason=reason))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        code = "ledger.backup_exists" if os.path.lexists(path) else "cli.cannot_write"
        raise SplinecheckError(code, file=path, cause=error.strerror) from error
