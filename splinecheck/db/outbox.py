"""Finished inspections that wait on a station's own disk until the server takes them."""

import json
import secrets
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import sqlalchemy as sa

from splinecheck.db import format
from splinecheck.db.arrival import conflicts_of, turn_of
from splinecheck.db.awaiting import AwaitingParts
from splinecheck.db.chain import HashChain
from splinecheck.db.copying import mirror_events
from splinecheck.db.database import Database
from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import about
from splinecheck.db.register import MASTER_CHECK
from splinecheck.db.schema import records
from splinecheck.disk import write_whole
from splinecheck.errors import LedgerError, LedgerUnavailable, LedgerUnreadable, SplinecheckError
from splinecheck.gauges.trust import FailedMasterCheck
from splinecheck.inspection.record import Findings, Record
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message

WAITING = "????????-??????-*.json"
Completer = Callable[[Ledger, Findings], Findings | None]  # joins results to those of a file, if they complete it
_BATCH = 200
_STAMP = "%Y%m%d-%H%M%S-%f"
_OF_MASTER = "-master.json"
_CONFLICT_SHOWN = timedelta(days=1)


@dataclass(frozen=True)
class _MasterFailure:
    """A failed check on a master, while it waits."""

    station: str
    operator: str
    check: FailedMasterCheck


@dataclass(frozen=True)
class Delivery:
    """How the outbox stands after an attempt to deliver."""

    waiting: int
    trouble: Message | None = None  # why the ledger takes nothing now
    damaged: tuple[Path, ...] = ()


class Outbox:
    """A file is removed only after its commit, and the server is asked first whether it has that inspection.

    So each arrives exactly once, though the station be killed in between or the answer to a commit be lost.
    """

    def __init__(self, ledger: Ledger, folder: Path, completer: Completer) -> None:
        self._ledger, self.folder, self._completer = ledger, folder, completer
        self.awaiting = AwaitingParts(folder / "awaiting.db")
        self.delivered = 0  # since it was made
        self._events = folder / "events.db"

    def open(self) -> None:
        """Prove, before anyone measures a part, that it can be stored in the one place or the other."""
        if self._ledger.database.backend.is_server:
            self._ledger.events_copy = self._events
        try:
            self._ledger.database.prepare()
        except LedgerUnavailable:
            if not self._ledger.database.backend.is_server:
                raise
            self._keep(self.folder / "server.txt", self._ledger.database.name)
        else:
            self.deliver()

    def store(self, findings: Findings) -> Record:
        """Return once the findings are on a disk. A record that waits has no id and no hash yet."""
        if not self._ledger.database.backend.is_server:
            return self._ledger.append(findings)
        try:
            self._deliver_all()
            return self._ledger.append(findings)
        except SplinecheckError:
            self._queue(findings, findings.time, ".json")
            self.awaiting.forget(findings)
            return Record(**vars(findings), id="", hash="", previous_hash="", supersedes="")

    def store_failed_check(self, check: FailedMasterCheck, *, station: str, operator: str) -> None:
        """It goes by way of this station's disk, so that no trouble with the ledger loses it."""
        self._queue(_MasterFailure(station=station, operator=operator, check=check), check.failed, _OF_MASTER)
        self.deliver()

    def deliver(self) -> Delivery:
        """Deliver what waits, and say how things stand. This is cheap enough to be called every few seconds."""
        trouble = None
        try:
            self._ledger.last_number()
            self._deliver_all()
        except SplinecheckError as error:
            trouble = error.message
        else:
            self.refresh_copies()
        return Delivery(self.waiting(), trouble, self.damaged())

    def waiting(self) -> int:
        return len(self._files())

    def waiting_records(self) -> list[Record]:
        """Return the inspections that wait, in their order. They have no ids yet."""
        with suppress(OSError):
            found = (waiting for waiting in map(_read, self._files()) if isinstance(waiting, Findings))
            return [Record(**vars(one), id="", hash="", previous_hash="", supersedes="") for one in found]
        return []

    def damaged(self) -> tuple[Path, ...]:
        """Return the files that can't be delivered, and are kept for a person to look at."""
        return tuple(sorted(self.folder.glob("*.damaged")))

    def conflicts(self) -> list[Message]:
        """Return what arrived in conflict within the last day, whichever command delivered it."""
        found = []
        for file in sorted(self.folder.glob("*.conflict")):
            with suppress(OSError, *format.UNREADABLE):
                if datetime.now(UTC) - datetime.fromtimestamp(file.stat().st_mtime, UTC) < _CONFLICT_SHOWN:
                    found.append(format.adapter(Message).validate_json(file.read_bytes()))
                else:
                    file.unlink()
        return found

    def refresh_copies(self) -> None:
        """Copy the register of gauges and the incomplete parts, which the station needs while the server is away."""
        if not self._ledger.database.backend.is_server:
            return
        with suppress(SplinecheckError, OSError):  # an older copy serves too, and certificates give its age
            if not self._mirror():
                self._events.unlink()
                self._mirror()
            self.folder.mkdir(parents=True, exist_ok=True)
            self._events.touch()
            self.awaiting.refresh(self._ledger)

    def _queue(self, waiting: Findings | _MasterFailure, time: datetime, ending: str) -> None:
        """Files are delivered in the order of their names, so each name follows the last even if the clock doesn't."""
        for last in self._files()[-1:]:
            with suppress(ValueError):
                stamp = datetime.strptime(last.name[:22], _STAMP).replace(tzinfo=UTC)
                time = max(time, stamp + timedelta(microseconds=1))
        kind = Findings if isinstance(waiting, Findings) else _MasterFailure
        content = format.canonical(format.adapter(kind).dump_python(waiting, mode="json"))
        name = f"{time.astimezone(UTC):{_STAMP}}-{secrets.token_hex(4)}{ending}"
        self._keep(self.folder / name, f"{content}\n{format.digest(content)}\n")

    def _files(self) -> list[Path]:
        return sorted(self.folder.glob(WAITING))

    def _deliver_all(self) -> None:
        files = self._files()
        try:
            for start in range(0, len(files), _BATCH):
                self._deliver(files[start : start + _BATCH])
        except OSError as error:
            raise LedgerError("ledger.outbox_failed", folder=self.folder, cause=error.strerror) from error

    def _deliver(self, files: list[Path]) -> None:
        added: list[Record] = []
        with self._ledger.database.writing() as connection:
            for waiting in filter(None, map(_read, files)):
                if isinstance(waiting, _MasterFailure):
                    self._add_failure(waiting)
                    continue
                with self._ledger.appending(waiting.circumstances.station) as chain:
                    draft = format.inspection_draft(waiting, chain.keep(waiting.specification))
                    if not _has_arrived(connection, draft):
                        added.append(self._add(chain, waiting))
            # Before the commit, so that no conflict goes untold though the station be killed after it.
            for record, conflict in conflicts_of(self._ledger, added):
                self._keep(self.folder / f"{record.id}.conflict", format.adapter(Message).dump_json(conflict).decode())
        self.delivered += len(added)
        for file in files:
            file.unlink(missing_ok=True)

    def _add(self, chain: HashChain, findings: Findings) -> Record:
        """Results that complete a file's are stored as they were shown, and then joined to the file's."""
        is_partial = findings.verdict.decision == "incomplete" and not findings.circumstances.source
        completed = self._completer(self._ledger, findings) if is_partial else None
        record = chain.add(findings, as_of=turn_of(self._ledger, findings, is_last=bool(completed)))
        return chain.add(completed, as_of=turn_of(self._ledger, completed)) if completed else record

    def _add_failure(self, waiting: _MasterFailure) -> None:
        check, subject = waiting.check, identity_key(waiting.check.instrument)
        stored = self._ledger.events({MASTER_CHECK: FailedMasterCheck}, subject=subject)
        if all(earlier.content != check for earlier in stored):
            with self._ledger.appending(waiting.station) as chain:
                chain.add_event(Event(MASTER_CHECK, check, check.failed, waiting.operator, subject, verdict="reject"))

    def _mirror(self) -> bool:
        """Bring the copy up to date. Return False if it is of no use."""
        with closing(Database(str(self._events))) as copy:
            try:
                return mirror_events(self._ledger.database, copy)
            except LedgerUnreadable:
                return False

    def _keep(self, path: Path, text: str) -> None:
        try:
            write_whole(path, text.encode())
        except SplinecheckError as error:
            name, cause = self._ledger.database.name, error.message.params["cause"]
            raise LedgerError("ledger.nowhere", ledger=name, folder=self.folder, cause=cause) from error


def _read(file: Path) -> Findings | _MasterFailure | None:
    try:
        content, hash = file.read_bytes().decode().rstrip("\n").split("\n")
        if format.digest(content) == hash:
            kind = _MasterFailure if file.name.endswith(_OF_MASTER) else Findings
            waiting: Findings | _MasterFailure = format.adapter(kind).validate_python(json.loads(content))
            return waiting
    except FileNotFoundError:  # another process of this station has delivered it
        return None
    except format.UNREADABLE:
        pass
    file.replace(file.with_suffix(".damaged"))
    return None


def _has_arrived(connection: sa.Connection, draft: format.Draft) -> bool:
    """Two inspections never agree in everything, down to the microsecond."""
    alike = sa.select(records.c.body).where(about(draft.serial)).filter_by(lot=draft.lot, time=draft.time)
    return any(f'"content":{draft.content},' in body for body in connection.scalars(alike))
