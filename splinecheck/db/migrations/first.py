"""The first schema, which never changes. It needs no Alembic, whose import would slow down a station's first part."""

import sqlalchemy as sa

REVISION = "0001"

_REFUSAL = "'the ledger is append-only'"
_TAKEN = {  # the conditions under which a new row would displace an old one
    "chains": ["code = NEW.code"],
    "specifications": ["hash = NEW.hash"],
    "records": ["number = NEW.number", "chain = NEW.chain AND sequence = NEW.sequence"],
    "record_equipment": [],  # all key, so a row can be displaced only by its equal
}
_TABLES = """
CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL PRIMARY KEY);
INSERT INTO alembic_version VALUES ('0001');
CREATE TABLE chains (code {key} NOT NULL PRIMARY KEY, station TEXT NOT NULL, copied BOOLEAN NOT NULL);
CREATE TABLE specifications (hash {key} NOT NULL PRIMARY KEY, body TEXT NOT NULL);
CREATE TABLE records (
    number {number} NOT NULL PRIMARY KEY,
    chain {key} NOT NULL,
    sequence BIGINT NOT NULL,
    kind TEXT NOT NULL,
    time {key} NOT NULL,
    as_of {key} NOT NULL,
    serial {key} NOT NULL,
    designation TEXT NOT NULL,
    part_number TEXT NOT NULL,
    lot {key} NOT NULL,
    operator TEXT NOT NULL,
    verdict TEXT NOT NULL,
    supersedes TEXT NOT NULL,
    hash TEXT NOT NULL,
    body TEXT NOT NULL,
    CONSTRAINT uq_records_place UNIQUE (chain, sequence)
);
CREATE INDEX ix_records_time ON records (time);
CREATE INDEX ix_records_serial ON records (serial, lot);
CREATE INDEX ix_records_events ON records (number, kind) WHERE kind <> 'inspection';
CREATE TABLE record_equipment (
    equipment {key} NOT NULL,
    record {number} NOT NULL REFERENCES records (number),
    PRIMARY KEY (equipment, record)
) {compact}
"""


def create(connection: sa.Connection) -> None:
    for statement in sqlite_statements() if connection.dialect.name == "sqlite" else postgresql_statements():
        connection.exec_driver_sql(statement)


def sqlite_statements() -> list[str]:
    statements = _TABLES.format(key="TEXT", number="INTEGER", compact="WITHOUT ROWID").split(";")
    refuse = f"BEGIN SELECT RAISE(ROLLBACK, {_REFUSAL}); END"
    for table, taken in _TAKEN.items():
        for change in ("update", "delete"):
            statements.append(f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} {refuse}")
        if taken:  # INSERT OR REPLACE deletes a row without firing the trigger on deletion
            displaces = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {condition})" for condition in taken)
            statements.append(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {displaces} {refuse}")
    return statements


def postgresql_statements() -> list[str]:
    return [
        *_TABLES.format(key='TEXT COLLATE "C"', number="BIGINT", compact="").split(";"),
        f"CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE {_REFUSAL}; END $$",
        *(
            f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
            for table in _TAKEN
        ),
    ]
