"""The ledger."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

_REFUSAL = "'the ledger is append-only'"
_TAKEN = {  # the condition under which a new row would displace an old one
    "chains": "code = NEW.code",
    "specifications": "hash = NEW.hash",
    "records": "number = NEW.number OR chain = NEW.chain AND sequence = NEW.sequence",
    "record_equipment": "",  # all key, so a row can be displaced only by its equal
}


def upgrade() -> None:
    _create_tables()
    if op.get_bind().dialect.name == "sqlite":
        _guard_sqlite()
    else:
        _guard_postgresql()


def _create_tables() -> None:
    number = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    key = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    op.create_table(
        "chains",
        sa.Column("code", key, primary_key=True),
        sa.Column("station", sa.Text, nullable=False),
        sa.Column("copied", sa.Boolean, nullable=False),
    )
    op.create_table(
        "specifications",
        sa.Column("hash", key, primary_key=True),
        sa.Column("body", sa.Text, nullable=False),
    )
    texts = ("kind", "time", "as_of", "serial", "designation", "part_number", "lot", "operator", "verdict")
    keys = ("time", "as_of", "serial", "lot")
    op.create_table(
        "records",
        sa.Column("number", number, primary_key=True, autoincrement=False),
        sa.Column("chain", key, nullable=False),
        sa.Column("sequence", sa.BigInteger, nullable=False),
        *(sa.Column(name, key if name in keys else sa.Text, nullable=False) for name in texts),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("supersedes", "hash", "body")),
        sa.UniqueConstraint("chain", "sequence", name="uq_records_place"),
    )
    is_event = sa.text("kind <> 'inspection'")
    op.create_index("ix_records_time", "records", ["time"])
    op.create_index("ix_records_serial", "records", ["serial", "lot"])
    op.create_index(
        "ix_records_events", "records", ["number", "kind"], sqlite_where=is_event, postgresql_where=is_event
    )
    op.create_table(
        "record_equipment",
        sa.Column("equipment", key, primary_key=True),
        sa.Column("record", number, sa.ForeignKey("records.number"), primary_key=True),
        sqlite_with_rowid=False,
    )


def _guard_sqlite() -> None:
    refuse = f"BEGIN SELECT RAISE(ABORT, {_REFUSAL}); END"
    for table, taken in _TAKEN.items():
        for change in ("update", "delete"):
            op.execute(f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} {refuse}")
        if taken:  # INSERT OR REPLACE deletes a row without firing the trigger on deletion
            displaces = " OR ".join(f"EXISTS (SELECT 1 FROM {table} WHERE {each})" for each in taken.split(" OR "))
            op.execute(f"CREATE TRIGGER {table}_no_replace BEFORE INSERT ON {table} WHEN {displaces} {refuse}")


def _guard_postgresql() -> None:
    op.execute(f"CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE {_REFUSAL}; END $$")
    for table in _TAKEN:
        op.execute(
            f"CREATE TRIGGER {table}_no_change BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
