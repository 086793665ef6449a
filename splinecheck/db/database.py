"""Opening the database, bringing its schema up to date, and putting its failures into words."""

import sqlite3
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError, DBAPIError

from splinecheck.db import schema
from splinecheck.errors import SplinecheckError

_BUSY_SECONDS = 30
_FAILURES = {
    "SQLITE_READONLY": "ledger.read_only",
    "SQLITE_CANTOPEN": "ledger.cannot_open",
    "SQLITE_NOTADB": "ledger.not_a_ledger",
    "SQLITE_CORRUPT": "ledger.damaged",
    "SQLITE_FULL": "ledger.disk_full",
    "SQLITE_BUSY": "ledger.busy",
}


class Database:
    """Nothing is created or opened until the first `reading` or `writing`."""

    def __init__(self, location: str) -> None:
        url = _url(location)
        self._path = Path((url.database or "").removeprefix("file:"))
        self.name = str(self._path)
        self._engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
        sa.event.listen(self._engine, "connect", _configure)
        self._is_current = False

    def exists(self) -> bool:
        """An empty file is what a first write leaves when it is cut short."""
        with self._failures():
            return self._path.exists() and (self._path.is_dir() or self._path.stat().st_size > 0)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        with self._failures(), self._engine.connect() as connection:
            if not self._is_current and self._revision(connection) != schema.REVISION:
                self.prepare()
            self._is_current = True
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """One transaction, which is on disk when the block ends."""
        with self._failures():
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # The system lets an administrator write to a file that is marked read-only. We don't.
            if self._path.exists() and not self._path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise SplinecheckError("ledger.read_only", ledger=self.name)
            with self._engine.begin() as connection:
                # Take the write lock before reading the head of a chain, so that two writers can't fork it.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                if not self._is_current:
                    self._migrate(connection)
                yield connection
            self._is_current = True

    def prepare(self) -> None:
        """Create or migrate the ledger, and prove that it can be written before anyone measures a part."""
        with self.writing() as connection:
            connection.exec_driver_sql("UPDATE alembic_version SET version_num = version_num || ''")

    def close(self) -> None:
        self._engine.dispose()

    def _migrate(self, connection: sa.Connection) -> None:
        revision = self._revision(connection)
        if revision == schema.REVISION:
            return
        from alembic import command  # slow to import, and needed once in a ledger's life
        from alembic.config import Config

        config = Config(attributes={"connection": connection})
        config.set_main_option("script_location", "splinecheck.db:migrations")
        command.upgrade(config, "head")

    def _revision(self, connection: sa.Connection) -> str | None:
        """None for an empty database. Another program's database, or a newer release's, is refused untouched."""
        tables = sa.inspect(connection).get_table_names()
        if not tables:
            return None
        if not {"alembic_version", schema.chains.name} <= set(tables):
            raise SplinecheckError("ledger.not_a_ledger", ledger=self.name)
        revision = str(connection.scalar(sa.text("SELECT version_num FROM alembic_version")))
        if revision > schema.REVISION:
            raise SplinecheckError("ledger.newer", ledger=self.name)
        return revision

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            name = "_".join(getattr(error.orig, "sqlite_errorname", "").split("_")[:2])
            raise SplinecheckError(_FAILURES.get(name, "ledger.failed"), ledger=self.name, cause=error.orig) from error
        except OSError as error:
            raise SplinecheckError("ledger.cannot_open", ledger=self.name) from error


def _url(location: str) -> sa.URL:
    try:
        url = sa.make_url(location) if "://" in location else sa.URL.create("sqlite", database=location)
    except (ArgumentError, ValueError):
        raise SplinecheckError("ledger.bad_location") from None
    # A database in memory would show verdicts as stored and then lose them.
    in_memory = not url.database or ":memory:" in url.database or url.query.get("mode") == "memory"
    if url.drivername != "sqlite" or in_memory:
        raise SplinecheckError("ledger.bad_location")
    return url


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves
    # The rollback journal keeps a ledger in one file that can be copied; EXTRA makes a commit survive a power cut.
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA foreign_keys = ON")
