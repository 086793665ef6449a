"""Records are appended to their station's hash chain, and never changed."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import sqlalchemy as sa

from splinecheck.db import format, namesakes, queries
from splinecheck.db.chain import HashChain
from splinecheck.db.database import Database
from splinecheck.db.events import StoredEvent, T
from splinecheck.db.ids import parse_id, record_id
from splinecheck.db.queries import Filter, Summary
from splinecheck.db.schema import IS_EVENT, chains, records, specifications
from splinecheck.db.standing import Standings
from splinecheck.errors import LedgerError, LedgerUnreachable, RecordAltered, RecordNotFound
from splinecheck.gauges.trust import Trust
from splinecheck.inspection.identity import PartIdentity, serial_keys
from splinecheck.inspection.past import PartState
from splinecheck.inspection.record import Findings, Record, Standing
from splinecheck.inspection.specification import Specification
from splinecheck.texts import is_known

_LAST_EVENT = sa.select(sa.func.max(records.c.number)).where(IS_EVENT)


class Ledger:
    """The records of one database. Whatever it returns whole has been checked against its hash."""

    def __init__(self, location: str) -> None:
        self.database = Database(location)
        self.specification = lru_cache(256)(self._specification)
        self._trust_at = lru_cache(64)(self._trust)
        self.events_copy: Path | None = None  # what `events` reads while the server can't be reached
        self.copy_time: datetime | None = None  # of that copy, if the last `events` read it
        self.refresh_copies: Callable[[], None] = lambda: None  # those that a station's outbox keeps

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.database.close()

    @contextmanager
    def appending(self, station: str) -> Iterator[HashChain]:
        """Add all or nothing, on disk when the block ends. Meanwhile no one else writes, and reads include it."""
        with self.database.writing() as connection:
            self.database.note_appending()
            chain = HashChain(self.database.backend, connection, station)
            yield chain
            if chain.has_events:
                self.database.after_commit(self.refresh_copies)

    def append(self, findings: Findings) -> Record:
        with self.appending(findings.circumstances.station) as chain:
            return chain.add(findings)

    def get(self, typed_id: str) -> Record:
        id, row = self.row(typed_id)
        if row.kind != format.INSPECTION:
            own = f"ledger.is_{row.kind}"
            raise LedgerError(own if is_known(own) else "ledger.other_kind", id=id, kind=row.kind, of=row.supersedes)
        return self.checked_record(row)

    def find(self, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
        for line, row, now in queries.inspections(self, wanted, bodies=False, newest_first=newest_first):
            yield queries.summary(line, row.station, now)

    def stream(self, wanted: Filter, *, newest_first: bool = False) -> Iterator[tuple[Record, Standing]]:
        """Yield whole records in the order of storing, and in bounded memory."""
        for line, row, now in queries.inspections(self, wanted, bodies=True, newest_first=newest_first):
            yield self._record(line.id, line.hash, row[-1]), now

    def state(self, part: PartIdentity, up_to: int | None = None) -> PartState:
        """Return how a part stands: now, or as the ledger was at the `last_number` given."""
        return Standings(self, up_to).state(part) if self.database.exists() else PartState()

    def standing(self, record: Record) -> Standing:
        found = self.state(PartIdentity.in_record(record)).standings
        if record.id not in found:
            raise RecordAltered("ledger.altered", id=record.id)
        return found[record.id]

    def trust(self, equipment: frozenset[str]) -> Trust:
        """Return what the register says against acceptances that were made with this equipment."""
        return self._trust_at(self.database.value(_LAST_EVENT), equipment)

    def known_serials(self, serials: Sequence[str]) -> set[str]:
        """Return the keys of those serial numbers that any record has, in any spelling and whatever its kind."""
        known: set[str] = set()
        if self.last_number():
            with self.database.reading() as connection:
                for start in range(0, len(serials), queries.PAGE):
                    page = serials[start : start + queries.PAGE]
                    if namesakes.any_between(connection, page):
                        key = records.c.serial_key
                        known.update(connection.scalars(sa.select(key).where(key.in_(serial_keys(page)))))
        return known

    def last_number(self) -> int:
        """Return a number that grows with every record, and so marks a moment in the ledger's life."""
        return queries.last_number(self.database)

    def event(self, typed_id: str, kinds: Mapping[str, type[T]]) -> StoredEvent[T]:
        """Return one event. `kinds` gives the class of each kind's content."""
        id, row = self.row(typed_id)
        if row.kind not in kinds:
            raise LedgerError("ledger.other_kind", id=id, kind=row.kind)
        return self._event(row, kinds)

    def events(
        self,
        kinds: Mapping[str, type[T]],
        *,
        subject: str | None = None,
        equipment: str | None = None,
        skip_altered: bool = False,
    ) -> Iterator[StoredEvent[T]]:
        """Yield the events of these kinds, in the order of storing."""
        try:
            last, self.copy_time = self.last_number(), None
        except LedgerUnreachable:
            if not self.events_copy or not self.events_copy.exists():
                raise
            self.copy_time = datetime.fromtimestamp(self.events_copy.stat().st_mtime, UTC)
            with Ledger(str(self.events_copy)) as copy:
                yield from copy.events(kinds, subject=subject, equipment=equipment)
            return
        query = sa.select(records).where(records.c.kind.in_(kinds))
        query = query.where(IS_EVENT if subject is None else queries.about(subject))
        if equipment is not None:
            query = query.where(queries.used(equipment))
        for rows in queries.pages(self.database, query, 1, last, by="events" if subject is None else "serial"):
            for row in rows:
                try:
                    yield self._event(row, kinds)
                except RecordAltered:
                    if not skip_altered:
                        raise

    def row(self, typed_id: str) -> tuple[str, Any]:
        """Return the full id and the unchecked row of a record of any kind."""
        place = parse_id(typed_id)
        if not place or not self.database.exists():
            raise RecordNotFound("ledger.no_record", id=typed_id, ledger=self.database.name)
        chain, sequence = place
        in_chain = records.c.chain == chain if chain else records.c.chain.in_(sa.select(chains.c.code))
        rows = self.database.rows(sa.select(records).where(in_chain, records.c.sequence == sequence))
        ids = [record_id(row.chain, row.sequence) for row in rows]
        if not rows:
            raise RecordNotFound("ledger.no_record", id=typed_id, ledger=self.database.name)
        if len(rows) > 1:
            raise LedgerError("ledger.several_records", id=typed_id, ledger=self.database.name, ids=", ".join(ids))
        return ids[0], rows[0]

    def checked_record(self, row: Any) -> Record:
        return self._record(record_id(row.chain, row.sequence), row.hash, row.body)

    def _trust(self, last_event: int | None, equipment: frozenset[str]) -> Trust:
        from splinecheck.db.register import Register  # which is built on this module

        return Register(self).trust(equipment) if last_event else Trust()

    def _record(self, id: str, hash: str, body: str) -> Record:
        with suppress(*format.UNREADABLE):
            if format.digest(body) == hash:
                record = format.read_record(body, hash, self.specification)
                if record.id == id:
                    return record
        raise RecordAltered("ledger.altered", id=id)

    def _event(self, row: Any, kinds: Mapping[str, type[T]]) -> StoredEvent[T]:
        id = record_id(row.chain, row.sequence)
        with suppress(*format.UNREADABLE):
            event = format.read_event(kinds[row.kind], format.checked(row), row.hash, self.specification)
            if (event.id, event.kind) == (id, row.kind):
                return event
        raise RecordAltered("ledger.altered", id=id)

    def _specification(self, hash: str) -> Specification:
        rows = self.database.rows(sa.select(specifications).where(specifications.c.hash == hash))
        return format.read_specification(format.checked(rows[0] if rows else None))
