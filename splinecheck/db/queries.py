"""Finding records."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.db.ids import record_id
from splinecheck.db.schema import chains, record_equipment, records
from splinecheck.inspection.verdict import Decision

_PAGE = 2000


@dataclass(frozen=True)
class Filter:
    """Every field that is set must match exactly."""

    serial: str | None = None
    designations: tuple[str, ...] | None = None
    part_number: str | None = None
    lot: str | None = None
    operator: str | None = None
    station: str | None = None
    gauge: str | None = None
    verdict: Decision | None = None
    since: datetime | None = None
    before: datetime | None = None

    def conditions(self) -> Iterator[sa.ColumnElement[bool]]:
        for column in ("serial", "part_number", "lot", "operator", "verdict"):
            if (value := getattr(self, column)) is not None:
                yield records.c[column] == value
        if self.designations is not None:
            yield records.c.designation.in_(self.designations)
        if self.station is not None:
            yield chains.c.station == self.station
        if self.gauge is not None:
            used = sa.select(record_equipment.c.record).where(record_equipment.c.equipment == self.gauge)
            yield records.c.number.in_(used)
        if self.since:
            yield records.c.time >= sortable(self.since)
        if self.before:
            yield records.c.time < sortable(self.before)


@dataclass(frozen=True)
class Summary:
    """A record's line in a list."""

    id: str
    time: datetime
    serial: str
    designation: str
    verdict: Decision
    part_number: str
    lot: str
    operator: str
    station: str
    supersedes: str
    hash: str


def sortable(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="microseconds")


def find(database: Database, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
    """In the order of storing, a page at a time, so that a slow reader never holds up a station's writes."""
    number = records.c.number
    columns = [column for column in records.c if column.name != "body"]
    query = sa.select(*columns, chains.c.station).join_from(records, chains).where(*wanted.conditions())
    page = query = query.order_by(number.desc() if newest_first else number).limit(_PAGE)
    while database.exists():
        with database.reading() as connection:
            rows = connection.execute(page).all()
        for row in rows:
            yield Summary(
                record_id(row.chain, row.sequence),
                datetime.fromisoformat(row.time),
                *(row.serial, row.designation, row.verdict, row.part_number, row.lot),
                *(row.operator, row.station, row.supersedes, row.hash),
            )
        if len(rows) < _PAGE:
            return
        page = query.where(number < rows[-1].number if newest_first else number > rows[-1].number)
