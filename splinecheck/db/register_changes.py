"""What the list of gauges asks of the ledger, so that it need not read every history each time."""

from collections.abc import Sequence

import sqlalchemy as sa

from splinecheck.db.database import Database
from splinecheck.db.ids import record_id
from splinecheck.db.register import CALIBRATION, KINDS
from splinecheck.db.schema import IS_EVENT, record_equipment, records

_AT_ONCE = 500  # values in one query


def hash_at(database: Database, number: int) -> str:
    """Return the hash of the record that arrived in this place, which tells one ledger from its replacement."""
    rows = database.rows(sa.select(records.c.hash).where(records.c.number == number)) if database.exists() else ()
    return str(rows[0].hash) if rows else ""


def changed_after(database: Database, number: int) -> list[str]:
    """Return the keys of the items that have had an entry since."""
    query = sa.select(records.c.serial).where(IS_EVENT, records.c.number > number, records.c.kind.in_(KINDS))
    return list(dict.fromkeys(row.serial for row in database.rows(query.order_by(records.c.number))))


def used_after(database: Database, number: int, equipment: Sequence[str]) -> set[str]:
    """Return those of the gauges that a record has named since."""
    named = record_equipment.c.equipment
    query = sa.select(named).distinct().where(record_equipment.c.record > number)
    batches = (equipment[start : start + _AT_ONCE] for start in range(0, len(equipment), _AT_ONCE))
    return {row.equipment for batch in batches for row in database.rows(query.where(named.in_(batch)))}


def failures(database: Database) -> list[tuple[str, str]]:
    """Return the id and the item's key of each check that was not passed and was never amended, oldest first."""
    if not database.exists():
        return []
    own = (records.c.kind == CALIBRATION) & (
        records.c.verdict.in_(("reject", "inconclusive")) | (records.c.supersedes != "")
    )
    # No typed text can look like this, since JSON escapes its quotes.
    outside = (records.c.kind == "outside_calibration") & records.c.body.contains('"passed":false')
    columns = records.c["chain", "sequence", "serial", "verdict", "supersedes"]
    rows = database.rows(sa.select(*columns).where(IS_EVENT, own | outside).order_by(records.c.number))
    amended = {row.supersedes for row in rows}
    failed = (row for row in rows if row.verdict not in ("accept", "incomplete"))
    found = ((record_id(row.chain, row.sequence), row.serial) for row in failed)
    return [(id, key) for id, key in found if id not in amended]
