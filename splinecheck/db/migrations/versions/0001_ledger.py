"""The ledger."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    number = sa.BigInteger().with_variant(sa.Integer, "sqlite")
    op.create_table(
        "chains",
        sa.Column("code", sa.Text, primary_key=True),
        sa.Column("station", sa.Text, nullable=False, index=True),
    )
    op.create_table(
        "specifications",
        sa.Column("hash", sa.Text, primary_key=True),
        sa.Column("body", sa.Text, nullable=False),
    )
    texts = ("kind", "time", "serial", "designation", "part_number", "lot", "operator", "verdict", "supersedes")
    op.create_table(
        "records",
        sa.Column("number", number, primary_key=True),
        sa.Column("chain", sa.Text, sa.ForeignKey("chains.code"), nullable=False),
        sa.Column("sequence", sa.BigInteger, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False, index=name in ("time", "serial")) for name in texts),
        sa.Column("body", sa.Text, nullable=False),
        sa.Column("hash", sa.Text, nullable=False),
        sa.UniqueConstraint("chain", "sequence", name="uq_records_place"),
    )
    op.create_table(
        "record_equipment",
        sa.Column("equipment", sa.Text, primary_key=True),
        sa.Column("record", number, sa.ForeignKey("records.number"), primary_key=True),
    )
    for table in ("chains", "specifications", "records", "record_equipment"):
        for change in ("update", "delete"):
            op.execute(
                f"CREATE TRIGGER {table}_no_{change} BEFORE {change} ON {table} "
                "BEGIN SELECT RAISE(ABORT, 'the ledger is append-only'); END"
            )
