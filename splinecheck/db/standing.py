"""What became of inspections. Nothing is ever changed, so it is worked out from the part's other records."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import Any, Protocol

import sqlalchemy as sa

from splinecheck.db import format, namesakes
from splinecheck.db.database import Database
from splinecheck.db.namesakes import RecordLine, Rulings
from splinecheck.db.schema import records
from splinecheck.errors import RecordAltered
from splinecheck.gauges.trust import Trust
from splinecheck.inspection.identity import PartIdentity, serial_key
from splinecheck.inspection.past import PartState, PastRecord, part_state
from splinecheck.inspection.record import Record, Standing
from splinecheck.texts import Message

_ALONE = Standing()
_REMEMBERED = 200_000  # standings; past that all are forgotten, so that memory is bounded
_AT_ONCE = 500  # values in one query


class RecordSource(Protocol):
    """The ledger, as far as it is needed here."""

    database: Database

    def checked_record(self, row: Any) -> Record: ...

    def trust(self, equipment: frozenset[str]) -> Trust: ...


class Standings:
    """Answers for the ledger as it was at the `last_number` given, and for the register as it is now.

    Most parts have one record and no gauge in doubt, which the indexes show. Only the others are read.
    """

    def __init__(self, ledger: RecordSource, up_to: int | None = None) -> None:
        self._ledger, self._up_to = ledger, up_to
        self._known: dict[str, Standing] = {}

    def of(self, lines: Sequence[RecordLine]) -> list[Standing]:
        """Return the standing of each of these inspections. It takes a thousand at a time."""
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        unknown = [line for line in lines if line.id not in self._known] if self._known else lines
        with self._ledger.database.reading() as connection:
            crowded = namesakes.crowded(connection, unknown)
        lost = {serial_key(serial) for serial in self._ledger.trust(frozenset()).serials}
        notable = [
            line
            for line in unknown
            if line.serial_key in crowded or line.serial_key in lost or (line.equipped and line.verdict == "accept")
        ]
        if notable:
            self._work_out(notable)
        return [self._known.get(line.id, _ALONE) for line in lines]

    def around(self, lines: Sequence[RecordLine]) -> list[tuple[RecordLine, Standing]]:
        """Return the standing of every inspection on which these records, of any kind, can bear."""
        near = [line for line in self._near(lines) if line.kind == format.INSPECTION]
        return list(zip(near, self.of(near), strict=True))

    def pasts(self, parts: Sequence[PartIdentity]) -> Callable[[PartIdentity], list[PastRecord]]:
        """Read the records of these parts and of their namesakes. The function returned gives those of one."""
        by_serial: dict[str, list[RecordLine]] = defaultdict(list)
        for line in self._near([namesakes.PartKeys(serial_key(part.serial), part.lot) for part in parts]):
            by_serial[line.serial_key].append(line)
        rulings = Rulings(line for lines in by_serial.values() for line in lines)
        chosen = {part: _bearing_on(part, by_serial[serial_key(part.serial)]) for part in set(parts)}
        read = self._read({line.number: line for lines in chosen.values() for line in lines}, rulings)
        return lambda part: [read[line.number] for line in chosen[part] if line.number in read]

    def state(self, part: PartIdentity) -> PartState:
        return part_state(part, self.pasts([part])(part))

    def _work_out(self, lines: Sequence[RecordLine]) -> None:
        parts = {line.identity.part: line.identity for line in lines}
        past_of = self.pasts(list(parts.values()))
        for part in parts.values():
            self._known.update(part_state(part, past_of(part)).standings)

    def _near(self, keys: Sequence[namesakes.Keyed]) -> list[RecordLine]:
        with self._ledger.database.reading() as connection:
            found = namesakes.lines_near(connection, keys)
        return [line for line in found if self._up_to is None or line.number <= self._up_to]

    def _read(self, lines: dict[int, RecordLine], rulings: Rulings) -> dict[int, PastRecord]:
        """A record that was altered may have been a rejection, so it puts its serial number's others in doubt."""
        read: dict[int, Record] = {}
        altered: dict[str, list[Message]] = defaultdict(list)
        for row in self._rows(list(lines)):
            line = lines[row.number]
            try:
                read[row.number] = self._ledger.checked_record(row)
            except RecordAltered:
                if line.id not in rulings.voids:
                    altered[line.serial_key].append(Message.of("past.altered", id=line.id))
        if not read:
            return {}
        trust = self._ledger.trust(frozenset(number for record in read.values() for number in record.equipment))
        found = {}
        for number, record in read.items():
            line = lines[number]
            arrived = _time(line.as_of, record)
            doubts = (*altered[line.serial_key], *trust.doubts(record, PastRecord(record, arrived, number).period[1]))
            void, concession = rulings.voids.get(line.id), rulings.concession_on(line.id)
            found[number] = PastRecord(record, arrived, number, void=void, concession=concession, doubts=doubts)
        return found

    def _rows(self, numbers: Sequence[int]) -> Iterable[Any]:
        columns = records.c["number", "chain", "sequence", "hash", "body"]
        for start in range(0, len(numbers), _AT_ONCE):
            among = records.c.number.in_(numbers[start : start + _AT_ONCE])
            yield from self._ledger.database.rows(sa.select(*columns).where(among))


def _bearing_on(part: PartIdentity, lines: Sequence[RecordLine]) -> list[RecordLine]:
    """Pick the part's own inspections, and all those of each namesake that was ever not accepted."""
    inspections = [(line, line.identity) for line in lines if line.kind == format.INSPECTION]
    spellings = {part, *(identity for _, identity in inspections if identity.part == part.part)}
    alike = {identity.part for _, identity in inspections if any(one.may_be(identity) for one in spellings)}
    wanting = {identity.part for line, identity in inspections if line.verdict != "accept"}
    wanted = {part.part} | (alike & wanting)
    return [line for line, identity in inspections if identity.part in wanted]


def _time(as_of: str, record: Record) -> datetime:
    try:
        return datetime.fromisoformat(as_of)
    except (ValueError, TypeError):  # the audit reports the column
        return record.time
