"""A ledger in one file."""

import sqlite3
import stat
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import OperationalError

from splinecheck.db.schema import records
from splinecheck.db.triggers import SQLITE_TRIGGERS
from splinecheck.errors import LedgerError, LedgerReadOnly, LedgerUnavailable, LedgerUnreadable

_BUSY_SECONDS = 60
# Reusing the journal's file is quicker than making it anew for every part. But on Windows a station would then hold it
# open, and every other program would wait 1.4 s at its end, trying to remove it.
_REUSES_JOURNAL = sys.platform != "win32"
_GROUP = 50  # rows to a statement
_FAILURES = {
    "SQLITE_READONLY": (LedgerReadOnly, "ledger.read_only"),
    "SQLITE_CANTOPEN": (LedgerError, "ledger.cannot_open"),
    "SQLITE_NOTADB": (LedgerUnreadable, "ledger.not_a_ledger"),
    "SQLITE_CORRUPT": (LedgerUnreadable, "ledger.damaged"),
    "SQLITE_FULL": (LedgerUnavailable, "ledger.disk_full"),
    "SQLITE_BUSY": (LedgerUnavailable, "ledger.busy"),
}


class SQLite:
    is_server = False
    errors: tuple[type[Exception], ...] = (sqlite3.Error,)
    write_probe = "UPDATE alembic_version SET version_num = version_num || ''"

    def __init__(self, url: sa.URL) -> None:
        # A database in memory would show verdicts as stored and then lose them.
        in_memory = not url.database or ":memory:" in url.database or url.query.get("mode") == "memory"
        if in_memory or url.host or url.username:
            raise LedgerError("ledger.bad_location")
        self.path = Path((url.database or "").removeprefix("file:"))
        self.name = str(self.path)
        self.engine = sa.create_engine(url, connect_args={"timeout": _BUSY_SECONDS})
        sa.event.listen(self.engine, "connect", _configure)
        sa.event.listen(self.engine, "close", _remove_journal)

    def exists(self) -> bool:
        try:
            return self.path.exists()
        except OSError as error:
            raise LedgerError("ledger.cannot_open", ledger=self.name) from error

    @contextmanager
    def locked(self) -> Iterator[sa.Connection]:
        self._check_writable()
        with self.engine.begin() as connection:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def insert(self, connection: sa.Connection, table: sa.Table, columns: Sequence[Sequence[Any]]) -> None:
        cursor: Any = connection.connection.cursor()
        # OR ROLLBACK, like the triggers' RAISE(ROLLBACK), spares SQLite a journal for each statement.
        into, count = f"INSERT OR ROLLBACK INTO {table.name}", len(columns[0]) if columns else 0
        grouped = count - count % _GROUP
        if grouped:
            query, parameters = _in_groups([column[:grouped] for column in columns])
            with _without(cursor, f"{table.name}_no_replace"):  # this trigger halves an import's speed
                cursor.executemany(f"{into} {query}", parameters)
        if grouped < count:
            rest = zip(*(column[grouped:] for column in columns), strict=True)
            cursor.executemany(f"{into} VALUES ({','.join('?' * len(columns))})", rest)

    def loading(self, connection: sa.Connection, count: int, *, stored: int) -> AbstractContextManager[object]:
        """Hashes fall all over their index. Sorting them afresh is five times as quick for each as inserting it."""
        indexes = ["ix_records_hash"] if 4 * count > stored else []
        return _without(connection.connection.cursor(), "records_no_replace", *indexes)

    def back_up(self, connection: sa.Connection, revision: str) -> None:
        copy = self.path.with_name(f"{self.path.stem}-backup-{revision}-{datetime.now(UTC):%Y%m%d-%H%M%S}.db")
        try:
            self.copy_to(copy)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorname != "SQLITE_CANTOPEN":
                raise
            raise LedgerReadOnly("ledger.read_only", ledger=self.name) from None  # its folder is

    def copy_to(self, copy: Path) -> None:
        # SQLite won't copy from the connection that holds the write lock.
        with closing(sqlite3.connect(self.path)) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)

    def missing_triggers(self, connection: sa.Connection) -> list[str]:
        found = connection.exec_driver_sql("SELECT sql FROM sqlite_master WHERE type = 'trigger'").scalars()
        present = {" ".join(definition.split()) for definition in found}
        return [name for name, definition in SQLITE_TRIGGERS.items() if definition not in present]

    def restore_triggers(self, connection: sa.Connection) -> None:
        for name in self.missing_triggers(connection):
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name}")
            connection.exec_driver_sql(SQLITE_TRIGGERS[name])

    def index_faults(self, connection: sa.Connection, first: int, last: int) -> list[tuple[str, int | None]]:
        """SQLite's own integrity_check would keep every station from writing until it ended."""
        faults: list[tuple[str, int | None]] = []
        for index in sorted(records.indexes, key=lambda index: str(index.name)):
            try:
                lacking = connection.exec_driver_sql(_unindexed(index), (first, last)).scalars()
                faults += [(str(index.name), number) for number in lacking]
            except OperationalError as error:
                if getattr(error.orig, "sqlite_errorname", "") != "SQLITE_ERROR":
                    raise
                faults.append((str(index.name), None))
        return faults

    def explain(self, error: BaseException) -> LedgerError:
        name = "_".join(getattr(error, "sqlite_errorname", "").split("_")[:2])
        kind, code = _FAILURES.get(name, (LedgerError, "ledger.failed"))
        return kind(code, ledger=self.name, cause=error)

    def _check_writable(self) -> None:
        try:
            if not self.path.exists():
                self.path.parent.mkdir(parents=True, exist_ok=True)
            # The system lets an administrator write to a file that is marked read-only. We don't.
            elif not self.path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH):
                raise LedgerReadOnly("ledger.read_only", ledger=self.name)
        except OSError as error:
            raise LedgerError("ledger.cannot_open", ledger=self.name) from error


def _in_groups(columns: Sequence[Sequence[Any]]) -> tuple[str, Iterator[list[Any]]]:
    """Return a query for `_GROUP` rows, and its parameters for each group. What all rows share is passed only once."""
    selected, shared, own = ["column1"], [], [columns[0]]
    for column in columns[1:]:
        if column.count(column[0]) == len(column):
            shared.append(column[0])
            selected.append("?")
        else:
            own.append(column)
            selected.append(f"column{len(own)}")
    row, step = f"({','.join('?' * len(own))})", _GROUP * len(own)
    values = list(chain.from_iterable(zip(*own, strict=True)))
    groups = (shared + values[start : start + step] for start in range(0, len(values), step))
    return f"SELECT {','.join(selected)} FROM (VALUES {','.join([row] * _GROUP)})", groups


def _unindexed(index: sa.Index) -> str:
    """Write the query for the numbers of the rows that a search by this index does not find."""
    options = {"include_table": False, "literal_binds": True}
    keys = [key if isinstance(key, str) else str(key.compile(compile_kwargs=options)) for key in index.expressions]
    partial = index.dialect_options["sqlite"]["where"]
    covered = "true" if partial is None else str(partial)
    named = ", ".join(f"{key} AS key_{place}" for place, key in enumerate(keys))
    same = " AND ".join(f"{key} = key_{place}" for place, key in enumerate(keys))
    rows = f"SELECT number AS own, {named} FROM records NOT INDEXED WHERE number BETWEEN ? AND ? AND {covered}"
    search = f"SELECT 1 FROM records INDEXED BY {index.name} WHERE {same} AND number = own AND {covered}"
    return f"SELECT own FROM ({rows}) WHERE NOT EXISTS ({search})"


@contextmanager
def _without(cursor: Any, *names: str) -> Iterator[None]:
    """Take triggers or indexes away for a while.

    They are back before the commit, so no one else sees the table without them. A failure rolls their removal back.
    """
    query = f"SELECT type, name, sql FROM sqlite_master WHERE name IN ({','.join('?' * len(names))})"
    found = cursor.execute(query, names).fetchall()
    for kind, name, _ in found:
        cursor.execute(f"DROP {kind} {name}")
    yield
    for _, _, definition in found:
        cursor.execute(definition)


def _configure(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we begin transactions ourselves
    connection.text_factory = partial(str, encoding="utf-8", errors="replace")  # so that a damaged record can be named
    connection.execute("PRAGMA page_size = 16384")  # of a new file: records leave less of a large page empty
    # The rollback journal keeps a ledger in one file that can be copied; EXTRA makes a commit survive a power cut.
    connection.execute("PRAGMA synchronous = EXTRA")
    connection.execute("PRAGMA cache_size = -16000")  # KiB: an import writes all over the index of hashes
    connection.execute("PRAGMA foreign_keys = ON")
    if _REUSES_JOURNAL:
        connection.execute("PRAGMA journal_size_limit = 1000000")
        _switch_journal(connection, "delete", "persist")


def _remove_journal(connection: sqlite3.Connection, _: object) -> None:
    with suppress(sqlite3.Error):
        connection.execute("PRAGMA busy_timeout = 0")
        _switch_journal(connection, "persist", "delete")


def _switch_journal(connection: sqlite3.Connection, old: str, new: str) -> None:
    """Never switch from WAL, which would alter a file that may be another program's."""
    if connection.execute("PRAGMA journal_mode").fetchall() == [(old,)]:
        connection.execute(f"PRAGMA journal_mode = {new}")
