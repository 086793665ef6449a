"""Look-ups about lots, each of which goes by an index and reads no inspection's body."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.db.format import INSPECTION
from splinecheck.db.ids import record_id
from splinecheck.db.namesakes import VOID
from splinecheck.db.schema import HAS_LOT, records
from splinecheck.db.search import distinct
from splinecheck.inspection.identity import lot_key, serial_key

_NAMES = distinct(
    "records",
    "lot_key",
    """SELECT lot, number FROM records
    WHERE number IN (SELECT (SELECT max(number) FROM records WHERE lot_key = name AND lot_key <> '') FROM names)""",
)


def names_on_records(database: Database) -> dict[str, int]:
    """Return every lot that a record names, as its last record spells it, with the number of that record."""
    return {row[0]: row[1] for row in database.rows(_NAMES)} if database.exists() else {}


def last_events(database: Database, kind: str, *, first: str, last: str) -> Sequence[Any]:
    """Return the newest event's row for each subject from `first` to `last`. Its body is not checked."""
    if not database.exists():
        return []
    among = records.c.serial_key >= serial_key(first), records.c.serial_key <= serial_key(last)
    newest = sa.select(sa.func.max(records.c.number + 0)).where(*among)
    newest = newest.where(records.c.serial >= first, records.c.serial <= last)
    newest = newest.where(records.c.kind == kind).group_by(records.c.serial)
    columns = records.c["number", "chain", "sequence", "serial", "verdict", "body"]
    return database.rows(sa.select(*columns).where(records.c.number.in_(newest)))


def inspections_in(database: Database, spellings: Sequence[str]) -> list[Any]:
    """Return the serial number, the product and the time of each inspection in a lot that is not void."""
    if not database.exists():
        return []
    columns = records.c["chain", "sequence", "kind", "supersedes", "serial", "designation", "part_number", "time"]
    rows = database.rows(sa.select(*columns).where(HAS_LOT, records.c.lot_key.in_(set(map(lot_key, spellings)))))
    void = {row.supersedes for row in rows if row.kind == VOID}
    return [row for row in rows if row.kind == INSPECTION and record_id(row.chain, row.sequence) not in void]
