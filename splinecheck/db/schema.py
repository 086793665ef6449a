"""The tables as they stand after the last migration.

A record is its `body`: canonical JSON, of which `hash` is the SHA-256. The other columns of `records`, and all of
`record_equipment`, repeat parts of the body so that records can be found.
"""

import sqlalchemy as sa
from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Index, Integer, MetaData, Table, Text, UniqueConstraint

REVISION = "0002"

metadata = MetaData()
_NUMBER = BigInteger().with_variant(Integer, "sqlite")
_KEY = Text().with_variant(Text(collation="C"), "postgresql")  # sorts by bytes, as SQLite does

# Written out, because a database uses a partial index only for a query that repeats its very condition.
IS_EVENT = sa.text("kind <> 'inspection'")
HAS_LOT = sa.text("lot_key <> ''")
HAS_PART_NUMBER = sa.text("part_number <> ''")
HASH_DIGITS = 8  # that are indexed: whole hashes would slow an import down
HASH_BEGINNING = f"substr(hash, 1, {HASH_DIGITS})"

# One chain of hashes for each station. Its random code keeps ids apart when ledgers are merged.
chains = Table(
    "chains",
    metadata,
    Column("code", _KEY, primary_key=True),
    Column("station", Text, nullable=False),
    Column("copied", Boolean, nullable=False),  # from another ledger, where it may still grow: never continued here
)

# Thousands of records share one specification, so it is stored once under its hash.
specifications = Table(
    "specifications",
    metadata,
    Column("hash", _KEY, primary_key=True),
    Column("body", Text, nullable=False),
)

records = Table(
    "records",
    metadata,
    Column("number", _NUMBER, primary_key=True, autoincrement=False),  # the order of arrival in this database
    Column("chain", _KEY, nullable=False),
    Column("sequence", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("time", _KEY, nullable=False, index=True),  # UTC, ISO 8601 of fixed width, so that it sorts
    Column("as_of", _KEY, nullable=False),  # orders a part's inspections: `time`, unless a clock was behind
    Column("serial", _KEY, nullable=False),  # or an event's subject
    Column("designation", Text, nullable=False),
    Column("part_number", Text, nullable=False),
    Column("lot", _KEY, nullable=False),
    Column("operator", Text, nullable=False),
    Column("verdict", Text, nullable=False),
    Column("supersedes", Text, nullable=False),
    Column("hash", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("serial_key", _KEY, nullable=False, server_default=""),  # as `inspection.identity` spells these two
    Column("lot_key", _KEY, nullable=False, server_default=""),
    UniqueConstraint("chain", "sequence", name="uq_records_place"),
    Index("ix_records_serial", "serial_key", "lot_key"),
    Index("ix_records_lot", "lot_key", "number", sqlite_where=HAS_LOT, postgresql_where=HAS_LOT),
    Index("ix_records_part", "part_number", "number", sqlite_where=HAS_PART_NUMBER, postgresql_where=HAS_PART_NUMBER),
    Index("ix_records_hash", sa.text(HASH_BEGINNING)),
    Index("ix_records_events", "number", "kind", sqlite_where=IS_EVENT, postgresql_where=IS_EVENT),
)

record_equipment = Table(
    "record_equipment",
    metadata,
    Column("equipment", _KEY, primary_key=True),
    Column("record", _NUMBER, ForeignKey("records.number"), primary_key=True),
    sqlite_with_rowid=False,
)
