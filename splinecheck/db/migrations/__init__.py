"""A change of schema is a new file in versions/, and the same change in `splinecheck.db.schema`.

It never touches a body or a hash. To fill a new column it lifts the triggers and puts them back, and SQLite rebuilds
`records` only while no row refers to it: tests/db/trial_migration.py does both.
"""

import sqlalchemy as sa

SCRIPTS = "splinecheck.db:migrations"


def upgrade(connection: sa.Connection) -> None:
    from alembic import command  # slow to import, and seldom needed
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", SCRIPTS)
    command.upgrade(config, "head")
