"""The tables as they stand after the last migration.

A record is its `body`: canonical JSON, of which `hash` is the SHA-256. The other columns of `records`, and all of
`record_equipment`, repeat parts of the body so that records can be found.
"""

from sqlalchemy import BigInteger, Column, ForeignKey, Integer, MetaData, Table, Text, UniqueConstraint

REVISION = "0001"

metadata = MetaData()
_NUMBER = BigInteger().with_variant(Integer, "sqlite")

# One chain of hashes for each station. Its random code keeps ids apart when ledgers are merged.
chains = Table(
    "chains",
    metadata,
    Column("code", Text, primary_key=True),
    Column("station", Text, nullable=False, index=True),
)

# Thousands of records share one specification, so it is stored once under its hash.
specifications = Table(
    "specifications",
    metadata,
    Column("hash", Text, primary_key=True),
    Column("body", Text, nullable=False),
)

records = Table(
    "records",
    metadata,
    Column("number", _NUMBER, primary_key=True),  # the order of arrival in this database
    Column("chain", Text, ForeignKey("chains.code"), nullable=False),
    Column("sequence", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("time", Text, nullable=False, index=True),  # UTC, ISO 8601 of fixed width, so that it sorts
    Column("serial", Text, nullable=False, index=True),
    Column("designation", Text, nullable=False),
    Column("part_number", Text, nullable=False),
    Column("lot", Text, nullable=False),
    Column("operator", Text, nullable=False),
    Column("verdict", Text, nullable=False),
    Column("supersedes", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("hash", Text, nullable=False),
    UniqueConstraint("chain", "sequence", name="uq_records_place"),
)

record_equipment = Table(
    "record_equipment",
    metadata,
    Column("equipment", Text, primary_key=True),
    Column("record", _NUMBER, ForeignKey("records.number"), primary_key=True),
)
