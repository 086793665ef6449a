"""A later release's migration, as hard as one gets: a column filled from the old rows, and a rebuilt table."""

import sqlalchemy as sa
from alembic import op


def upgrade():
    if op.get_bind().dialect.name == "postgresql":
        op.execute("ALTER TABLE records DISABLE TRIGGER USER")
        _add_day()
        op.execute("ALTER TABLE records ENABLE TRIGGER USER")
        return
    triggers = op.get_bind().exec_driver_sql("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").all()
    for name, _ in triggers:
        op.execute(f"DROP TRIGGER {name}")
    op.execute("CREATE TABLE aside AS SELECT * FROM record_equipment")
    op.execute("DELETE FROM record_equipment")
    op.drop_index("ix_records_hash")  # Alembic can't copy an index on an expression
    _add_day()
    op.execute("CREATE INDEX ix_records_hash ON records (substr(hash, 1, 8))")
    op.execute("INSERT INTO record_equipment SELECT * FROM aside")
    op.drop_table("aside")
    for _, definition in triggers:
        op.execute(definition)


def _add_day():
    op.add_column("records", sa.Column("day", sa.Text))
    op.execute("UPDATE records SET day = substr(time, 1, 10)")
    with op.batch_alter_table("records") as records:
        records.alter_column("day", nullable=False)
    op.create_index("ix_records_day", "records", ["day"])
