"""The tables as they stand after the last migration.

A record is its `body`: canonical JSON, of which `hash` is the SHA-256. The other columns of `records`, and all of
`record_equipment`, repeat parts of the body so that records can be found.
"""

import sqlalchemy as sa
from sqlalchemy import BigInteger, Boolean, Column, ForeignKey, Index, Integer, MetaData, Table, Text, UniqueConstraint

REVISION = "0001"

metadata = MetaData()
_NUMBER = BigInteger().with_variant(Integer, "sqlite")
_KEY = Text().with_variant(Text(collation="C"), "postgresql")  # sorts by bytes, as SQLite does

# Written out, because a database uses a partial index only for a query that repeats its very condition.
IS_EVENT = sa.text("kind <> 'inspection'")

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
    UniqueConstraint("chain", "sequence", name="uq_records_place"),
    Index("ix_records_serial", "serial", "lot"),
    Index("ix_records_events", "number", "kind", sqlite_where=IS_EVENT, postgresql_where=IS_EVENT),
)

record_equipment = Table(
    "record_equipment",
    metadata,
    Column("equipment", _KEY, primary_key=True),
    Column("record", _NUMBER, ForeignKey("records.number"), primary_key=True),
    sqlite_with_rowid=False,
)
