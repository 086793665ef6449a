"""Find records by any spelling of a serial number or a lot, and by their hash."""

from alembic import op

from splinecheck.db.migrations import second

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    second.apply(op.get_bind())
