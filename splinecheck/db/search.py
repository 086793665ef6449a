"""Finding serial numbers and drawings by any part of them. Only indexes are searched."""

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.db.format import INSPECTION
from splinecheck.db.schema import records
from splinecheck.inspection.identity import serial_key
from splinecheck.parsing.lookalikes import identity_key

_CANDIDATES = 400


def distinct(table: str, column: str, then: str = "SELECT name FROM names WHERE name IS NOT NULL") -> sa.TextClause:
    """Build a query over `names`: each text of an indexed column once, and then a NULL.

    It leaps through the index from one name to the next, where DISTINCT would read a line for every record.
    """
    least = f"SELECT min({column}) FROM {table} WHERE {column} <> ''"
    following = f"SELECT ({least} AND {column} > name) FROM names WHERE name IS NOT NULL"
    return sa.text(f"WITH RECURSIVE names(name) AS ({least} UNION ALL {following}) {then}")


def numbers_with_serial(database: Database, typed: str, limit: int) -> list[int]:
    """Return the numbers of the inspections whose serial number holds the text: whole matches, then the newest."""
    key, wanted = serial_key(typed), identity_key(typed)
    if not wanted or not database.exists():
        return []
    newest = (records.c.number + 0).desc()  # + 0 keeps the database from reading the table in its own order
    holds = records.c.serial_key.contains(key, autoescape=True)
    found: dict[int, None] = {}
    for condition in (records.c.serial_key == key, holds):
        near = sa.select(records.c.number).where(condition).order_by(newest).limit(_CANDIDATES)
        numbers = [number for (number,) in database.rows(near)]
        rows = database.rows(sa.select(*records.c["number", "kind", "serial"]).where(records.c.number.in_(numbers)))
        for row in sorted(rows, key=lambda row: -row.number):
            if row.kind == INSPECTION and (wanted in identity_key(row.serial) or serial_key(row.serial) == key):
                found[row.number] = None
    return list(found)[:limit]


def part_numbers(database: Database, typed: str) -> list[str]:
    wanted = identity_key(typed)
    rows = database.rows(distinct("records", "part_number")) if database.exists() else []
    return [name for (name,) in rows if wanted in identity_key(name)]
