"""The second schema: records are found by any spelling of a serial number or a lot, and by their hash.

Like the first it needs no Alembic, so that a new ledger is made quickly.
"""

import json

import sqlalchemy as sa

from splinecheck.inspection.identity import lot_key, serial_key

REVISION = "0002"

_PAGE = 10_000
_NEXT = sa.text(f"SELECT number, serial, lot FROM records WHERE number >= :first ORDER BY number LIMIT {_PAGE}")
_INDEXES = (
    "CREATE INDEX ix_records_serial ON records (serial_key, lot_key)",
    "CREATE INDEX ix_records_lot ON records (lot_key, number) WHERE lot_key <> ''",
    "CREATE INDEX ix_records_part ON records (part_number, number) WHERE part_number <> ''",
    "CREATE INDEX ix_records_hash ON records (substr(hash, 1, 8))",
)


def apply(connection: sa.Connection) -> None:
    """A trigger that was missing stays so, for the audit to find."""
    run, is_sqlite = connection.exec_driver_sql, connection.dialect.name == "sqlite"
    key = "TEXT" if is_sqlite else 'TEXT COLLATE "C"'
    for column in ("serial_key", "lot_key"):
        run(f"ALTER TABLE records ADD COLUMN {column} {key} NOT NULL DEFAULT ''")
    run("DROP INDEX IF EXISTS ix_records_serial")
    if is_sqlite:
        guards = run("SELECT sql FROM sqlite_master WHERE name = 'records_no_update'").scalars().all()
        run("DROP TRIGGER IF EXISTS records_no_update")
    else:
        working = run("SELECT tgname FROM pg_trigger WHERE tgrelid = 'records'::regclass AND tgenabled = 'O'")
        is_guarded = "records_no_change" in working.scalars().all()
        guards = ["ALTER TABLE records ENABLE TRIGGER records_no_change"] if is_guarded else []
        if is_guarded:
            run("ALTER TABLE records DISABLE TRIGGER records_no_change")
    _fill(connection)
    for statement in (*guards, *_INDEXES):
        run(statement)


def _fill(connection: sa.Connection) -> None:
    first = connection.scalar(sa.text("SELECT min(number) FROM records"))
    while first is not None and (rows := connection.execute(_NEXT, {"first": first}).all()):
        keys = [(serial_key(str(row.serial)), lot_key(str(row.lot)), row.number) for row in rows]
        if connection.dialect.name == "sqlite":
            connection.exec_driver_sql("UPDATE records SET serial_key = ?, lot_key = ? WHERE number = ?", keys)
        else:
            update = (
                "UPDATE records SET serial_key = value ->> 0, lot_key = value ->> 1 "
                "FROM json_array_elements(CAST(:keys AS json)) WHERE number = CAST(value ->> 2 AS bigint)"
            )
            connection.execute(sa.text(update), {"keys": json.dumps(keys)})
        first = rows[-1].number + 1
