"""Finished inspections that wait on a station's own disk until the server takes them."""

import json
import secrets
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from splinecheck.db import format
from splinecheck.db.copying import mirror_events
from splinecheck.db.database import Database
from splinecheck.db.ledger import Ledger
from splinecheck.db.schema import records
from splinecheck.disk import write_whole
from splinecheck.errors import LedgerError, LedgerUnavailable, LedgerUnreadable, SplinecheckError
from splinecheck.inspection.record import Findings, Record
from splinecheck.texts import Message

WAITING = "????????-??????-*.json"
_BATCH = 200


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

    def __init__(self, ledger: Ledger, folder: Path) -> None:
        self._ledger, self.folder = ledger, folder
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
            content = format.canonical(format.adapter(Findings).dump_python(findings, mode="json"))
            name = f"{findings.time:%Y%m%d-%H%M%S-%f}-{secrets.token_hex(4)}.json"
            self._keep(self.folder / name, f"{content}\n{format.digest(content)}\n")
            return Record(**vars(findings), id="", hash="", previous_hash="", supersedes="")

    def deliver(self) -> Delivery:
        """Deliver what waits, and say how things stand. This is cheap enough to be called every few seconds."""
        trouble = None
        try:
            self._ledger.last_number()
            self._deliver_all()
        except SplinecheckError as error:
            trouble = error.message
        else:
            self._copy_events()
        return Delivery(self.waiting(), trouble, self.damaged())

    def waiting(self) -> int:
        return len(self._files())

    def damaged(self) -> tuple[Path, ...]:
        """Return the files that can't be delivered, and are kept for a person to look at."""
        return tuple(sorted(self.folder.glob("*.damaged")))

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
        added = 0
        with self._ledger.database.writing() as connection:
            for findings in filter(None, map(_read, files)):
                with self._ledger.appending(findings.circumstances.station) as chain:
                    draft = format.inspection_draft(findings, chain.keep(findings.specification))
                    if not _has_arrived(connection, draft):
                        added += len(chain.extend([draft], as_of=draft.time))
        self.delivered += added
        for file in files:
            file.unlink(missing_ok=True)

    def _copy_events(self) -> None:
        """Copy the register of gauges, so that it still guards the station while the server is away."""
        if not self._ledger.events_copy:
            return
        with suppress(SplinecheckError, OSError):  # an older copy serves too, and certificates give its age
            if not self._mirror():
                self._events.unlink()
                self._mirror()
            self.folder.mkdir(parents=True, exist_ok=True)
            self._events.touch()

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


def _read(file: Path) -> Findings | None:
    try:
        content, hash = file.read_bytes().decode().rstrip("\n").split("\n")
        if format.digest(content) == hash:
            findings: Findings = format.adapter(Findings).validate_python(json.loads(content))
            return findings
    except FileNotFoundError:  # another process of this station has delivered it
        return None
    except format.UNREADABLE:
        pass
    file.replace(file.with_suffix(".damaged"))
    return None


def _has_arrived(connection: sa.Connection, draft: format.Draft) -> bool:
    """Two inspections never agree in everything, down to the microsecond."""
    alike = sa.select(records.c.body).filter_by(serial=draft.serial, lot=draft.lot, time=draft.time)
    return any(f'"content":{draft.content},' in body for body in connection.scalars(alike))
