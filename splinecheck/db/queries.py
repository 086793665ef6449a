"""Finding records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import sqlalchemy as sa

from splinecheck.db import standing
from splinecheck.db.chain import LAST_NUMBER
from splinecheck.db.database import Database
from splinecheck.db.format import INSPECTION, sortable
from splinecheck.db.ids import record_id
from splinecheck.db.schema import HAS_LOT, HASH_BEGINNING, HASH_DIGITS, chains, record_equipment, records
from splinecheck.inspection.identity import lot_key, serial_key
from splinecheck.inspection.record import RecordState, Standing
from splinecheck.inspection.verdict import Decision
from splinecheck.parsing.lookalikes import identity_key

PAGE = 1000
SearchIndex = Literal["number", "serial", "lot", "events"]
_NUMBER = records.c.number
_STATION = sa.select(chains.c.station).where(chains.c.code == records.c.chain).scalar_subquery().label("station")
# No typed text can look like this, since JSON escapes its quotes.
_SIMULATED = records.c.body.contains('"simulated":true').label("simulated")


@dataclass(frozen=True)
class Filter:
    """An inspection is wanted if every field that is set matches: a serial number and a lot in any spelling."""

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
    standing: RecordState | None = None
    up_to: int | None = None  # the ledger as it was at this `last_number`

    @property
    def index(self) -> SearchIndex:
        """This one leads to the matches soonest."""
        if self.serial is not None:
            return "serial"
        return "lot" if self.lot and lot_key(self.lot) else "number"

    def conditions(self) -> Iterator[sa.ColumnElement[bool]]:
        """Yield a condition for every field but `standing`, which is no column."""
        yield records.c.kind == INSPECTION
        if self.serial is not None:
            yield records.c.serial_key == serial_key(self.serial)  # leading zeros are told apart later
        if self.lot is not None:
            yield records.c.lot_key == lot_key(self.lot)
        if self.index == "lot":
            yield sa.and_(HAS_LOT)
        for column in ("part_number", "operator", "verdict"):
            if getattr(self, column) is not None:
                yield records.c[column] == getattr(self, column)
        if self.designations is not None:
            yield records.c.designation.in_(self.designations)
        if self.station is not None:
            yield _STATION == self.station  # noqa: SIM300
        if self.gauge is not None:
            yield used(self.gauge)
        # As an expression, or the database would sort the whole period by its index of times for every page.
        if self.since:
            yield records.c.time.concat("") >= sortable(self.since)
        if self.before:
            yield records.c.time.concat("") < sortable(self.before)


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
    standing: RecordState
    simulated: bool


def about(subject: str) -> sa.ColumnElement[bool]:
    """Match the records with exactly this serial number or subject, by way of the index."""
    return (records.c.serial_key == serial_key(subject)) & (records.c.serial == subject)


def used(equipment: str) -> sa.ColumnElement[bool]:
    """Match the records that name this equipment."""
    # Not EXISTS, which PostgreSQL may turn into a pass over all of a gauge's uses for every page.
    line = sa.select(record_equipment.c.record).filter_by(equipment=equipment, record=_NUMBER)
    return line.scalar_subquery().is_not(None)


def last_number(database: Database) -> int:
    return int(database.value(LAST_NUMBER)) if database.exists() else 0


def row_with_hash(database: Database, beginning: str) -> Any:
    """Return the unchecked row of the record of any kind whose hash begins so, or None."""
    indexed = beginning[:HASH_DIGITS]
    near = sa.literal_column(HASH_BEGINNING).between(indexed.ljust(HASH_DIGITS, "0"), indexed.ljust(HASH_DIGITS, "f"))
    begins = sa.func.substr(records.c.hash, 1, len(beginning)) == beginning
    rows = database.rows(sa.select(records).where(near, begins).limit(1))
    return rows[0] if rows else None


def amending_id(database: Database, id: str, subject: str) -> str:
    """Return the id of a record that amends or voids this event, if there is one."""
    rows = database.rows(sa.select(records.c.chain, records.c.sequence).where(about(subject)).filter_by(supersedes=id))
    return record_id(rows[0].chain, rows[0].sequence) if rows else ""


def pages(
    database: Database,
    query: sa.Select[Any],
    first: int,
    last: int,
    *,
    newest_first: bool = False,
    by: SearchIndex = "number",
) -> Iterator[Sequence[Any]]:
    """Yield the rows numbered from `first` to `last` by pages, so that a slow reader never holds up a station.

    Each step looks at a page's worth of numbers, which is linear whatever plan the database picks. Where another
    index leads straight to the rows, a step looks at all that remain.
    """
    number = _NUMBER + 0 if by == "serial" else _NUMBER  # + 0 keeps the database from going by the numbers
    query = query.order_by(number.desc() if newest_first else number).limit(PAGE)
    reach = PAGE - 1 if by == "number" else last
    while first <= last:
        low, high = (max(first, last - reach), last) if newest_first else (first, min(last, first + reach))
        rows = database.rows(query.where(number.between(low, high)))
        if rows:
            yield rows
        if len(rows) == PAGE:
            low = high = rows[-1].number
        first, last = (first, low - 1) if newest_first else (high + 1, last)


def inspections(
    database: Database, wanted: Filter, *, bodies: bool, newest_first: bool = False
) -> Iterator[tuple[str, Any, Standing]]:
    """Yield the id, the row and the standing of each match, in the order of storing, as the ledger was at the start."""
    up_to = last_number(database) if wanted.up_to is None else wanted.up_to
    columns: list[Any] = [column if bodies or column is not records.c.body else _SIMULATED for column in records.c]
    query = sa.select(*columns, _STATION).where(*wanted.conditions())
    first, last = _span(database, wanted, up_to)
    for rows in pages(database, query, first, last, newest_first=newest_first, by=wanted.index):
        if wanted.serial is not None:
            rows = [row for row in rows if identity_key(str(row.serial)) == identity_key(wanted.serial)]
        with database.reading() as connection:
            standings = standing.standings(connection, map(standing.identity, rows), up_to)
        for row in rows:
            id = record_id(row.chain, row.sequence)
            if wanted.standing in (None, standings[id].state):
                yield id, row, standings[id]


def _span(database: Database, wanted: Filter, up_to: int) -> tuple[int, int]:
    """Return the numbers between which all matches lie."""
    if not up_to or wanted.index != "number" or not (wanted.since or wanted.before):
        return 1, up_to
    period = sa.select(sa.func.min(_NUMBER + 0), sa.func.max(_NUMBER + 0))  # + 0 makes it go by the index of times
    if wanted.since:
        period = period.where(records.c.time >= sortable(wanted.since))
    if wanted.before:
        period = period.where(records.c.time < sortable(wanted.before))
    ((first, last),) = database.rows(period)
    return first or 1, min(last or 0, up_to)
