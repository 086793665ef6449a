"""A ledger in one file."""

import sqlite3
import stat
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from splinecheck.errors import SplinecheckError

_BUSY_SECONDS = 60
_FAILURES = {
    "SQLITE_READONLY": "ledger.read_only",
    "SQLITE_CANTOPEN": "ledger.cannot_open",
    "SQLITE_NOTADB": "ledger.not_a_ledger",
    "SQLITE_CORRUPT": "ledger.damaged",
    "SQLITE_FULL": "ledger.disk_full",
    "SQLITE_BUSY": "ledger.busy",
}


class SQLite:
    is_server = False
    errors: tuple[type[Exception], ...] = (sqlite3.Error,)
    write_probe = "UPDATE alembic_version SET version_num = version_num || ''"

    def __init__(self, url: sa.URL) -> None:
        # A database in memory would show verdicts as stored and then lose them.
        in_memory = not url.database or ":memory:" in url.database or url.query.get("mode") == "memory"
        if in_memory or url.host or url.username:
            raise SplinecheckError("ledger.bad_location")
        self.path = Path((url.database or "").removeprefix("file:"))
        self.name = str(self.path)
        self.engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
        sa.event.listen(self.engine, "connect", _configure)

    def exists(self) -> bool:
        try:
            return self.path.exists()
        except OSError as error:
            raise SplinecheckError("ledger.cannot_open", ledger=self.name) from error

    @contextmanager
    def locked(self) -> Iterator[sa.Connection]:
        self._check_writable()
        with self.engine.begin() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def insert(self, connection: sa.Connection, table: sa.Table, rows: Sequence[Sequence[Any]]) -> None:
        if rows:
            statement = f"INSERT INTO {table.name} VALUES ({','.join('?' * len(rows[0]))})"
            connection.connection.cursor().executemany(statement, rows)

    def back_up(self, connection: sa.Connection, revision: str) -> None:
        copy = self.path.with_name(f"{self.path.stem}-backup-{revision}-{datetime.now(UTC):%Y%m%d-%H%M%S}.db")
        # SQLite won't copy from the connection that holds the write lock.
        with closing(sqlite3.connect(self.path)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)

    def explain(self, error: BaseException) -> SplinecheckError:
        name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        return SplinecheckError(_FAILURES.get(name, "ledger.failed"), ledger=self.name, cause=error)

    def _check_writable(self) -> None:
        try:
            if not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
            # The system lets an administrator write to a file that is marked read-only. We don't.
            elif not self.path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise SplinecheckError("ledger.read_only", ledger=self.name)
        except OSError as error:
            raise SplinecheckError("ledger.cannot_open", ledger=self.name) from error


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves
    connection.text_factory = partial(str, encoding="utf-8", errors="replace")  # so that a damaged record can be named
    connection.execute("PRAGMA page_size = 16384")  # of a new file: records leave less of a large page empty
    # The rollback journal keeps a ledger in one file that can be copied; EXTRA makes a commit survive a power cut.
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA foreign_keys = ON")
