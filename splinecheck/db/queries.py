"""Finding records."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

import sqlalchemy as sa

from splinecheck.db.chain import LAST_NUMBER
from splinecheck.db.database import Database
from splinecheck.db.format import INSPECTION, sortable
from splinecheck.db.ids import record_id
from splinecheck.db.namesakes import LINE, RecordLine
from splinecheck.db.schema import (
    HAS_LOT,
    HAS_PART_NUMBER,
    HASH_BEGINNING,
    HASH_DIGITS,
    chains,
    record_equipment,
    records,
)
from splinecheck.db.standing import RecordSource, Standings
from splinecheck.errors import RecordAltered
from splinecheck.inspection.identity import PartIdentity, lot_key, serial_key
from splinecheck.inspection.record import Part, RecordState, Standing
from splinecheck.inspection.verdict import DECISIONS, Decision
from splinecheck.parsing.lookalikes import identity_key

PAGE, _FEW = 1000, 125
SearchIndex = Literal["number", "serial", "lot", "part_number", "events"]
_NUMBER = records.c.number
_STATION = sa.select(chains.c.station).where(chains.c.code == records.c.chain).scalar_subquery().label("station")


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
    namesakes_of: PartIdentity | None = None  # its serial number with any leading zeros, in its lot or in none
    after: int = 0  # only what came after this `last_number`
    up_to: int | None = None  # the ledger as it was at this `last_number`

    @property
    def index(self) -> SearchIndex:
        """This one leads to the matches soonest."""
        if self.serial is not None or self.namesakes_of:
            return "serial"
        return "lot" if self.lot and lot_key(self.lot) else "part_number" if self.part_number else "number"

    def conditions(self) -> Iterator[sa.ColumnElement[bool]]:
        """Yield a condition for every field but `standing`, which is no column."""
        yield records.c.kind == INSPECTION
        if self.serial is not None:
            yield records.c.serial_key == serial_key(self.serial)  # leading zeros are told apart later
        if self.namesakes_of:
            yield records.c.serial_key == serial_key(self.namesakes_of.serial)
        if self.namesakes_of and self.namesakes_of.lot:
            yield records.c.lot_key.in_((self.namesakes_of.lot, ""))
        if self.lot is not None:
            yield records.c.lot_key == lot_key(self.lot)
        if self.index == "lot":
            yield sa.and_(HAS_LOT)
        if self.index == "part_number":
            yield sa.and_(HAS_PART_NUMBER)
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
    in_question: bool = False

    @property
    def identity(self) -> PartIdentity:
        part = Part(self.serial, number=self.part_number, lot=self.lot)
        return PartIdentity.of(part, self.designation, simulated=self.simulated)


def summary(line: RecordLine, station: str, standing: Standing) -> Summary:
    try:
        time = datetime.fromisoformat(line.time)
    except (ValueError, TypeError):
        time = None
    if time is None or line.verdict not in DECISIONS:
        raise RecordAltered("ledger.altered", id=line.id)
    return Summary(
        id=line.id,
        time=time,
        serial=line.serial,
        designation=line.designation,
        verdict=line.verdict,
        part_number=line.part_number,
        lot=line.lot,
        operator=line.operator,
        station=station,
        supersedes=line.supersedes,
        hash=line.hash,
        standing=standing.state,
        simulated=bool(line.simulated),
        in_question=standing.in_question,
    )


def summaries(ledger: RecordSource, numbers: Sequence[int]) -> list[Summary]:
    """Return the lines of a few inspections, in the order of the numbers given."""
    if not numbers:
        return []
    rows = {row.number: row for row in ledger.database.rows(sa.select(*LINE, _STATION).where(_NUMBER.in_(numbers)))}
    lines = [RecordLine._make(rows[number][: len(LINE)]) for number in numbers]
    standings = Standings(ledger).of(lines)
    return [summary(line, rows[line.number].station, now) for line, now in zip(lines, standings, strict=True)]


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
    ledger: RecordSource, wanted: Filter, *, bodies: bool, newest_first: bool = False
) -> Iterator[tuple[RecordLine, Any, Standing]]:
    """Yield each match with its standing, in the order of storing, as the ledger was at the start.

    The row has the `station` and, if asked for, the `body`.
    """
    database = ledger.database
    up_to = last_number(database) if wanted.up_to is None else wanted.up_to
    columns: list[Any] = [*LINE, _STATION, *([records.c.body] if bodies else [])]
    query = sa.select(*columns).where(*wanted.conditions())
    first, last = _span(database, wanted, up_to)
    first = max(first, wanted.after + 1)
    standings, width = Standings(ledger, up_to), len(LINE)
    for rows in pages(database, query, first, last, newest_first=newest_first, by=wanted.index):
        if wanted.serial is not None:
            rows = [row for row in rows if identity_key(str(row.serial)) == identity_key(wanted.serial)]
        # A reader who wants only the newest few should not wait for the pasts of a thousand.
        step = _FEW if newest_first else PAGE
        for start in range(0, len(rows), step):
            some = rows[start : start + step]
            lines = [RecordLine._make(row[:width]) for row in some]
            for line, row, standing in zip(lines, some, standings.of(lines), strict=True):
                if wanted.standing in (None, standing.state):
                    yield line, row, standing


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
