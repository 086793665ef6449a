"""All that differs between SQLite and PostgreSQL."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

import sqlalchemy as sa
from sqlalchemy.exc import ArgumentError

from splinecheck.db.backends.sqlite import SQLite
from splinecheck.errors import LedgerError

# A mistyped URL must not become a file that has the password in its name.
_MISTYPED_URL = re.compile(r"postgres(ql)?(\+\w+)?:|password\s*=|[^/\\]{2}:[^/\\]*@", re.IGNORECASE)


class Backend(Protocol):
    name: str
    is_server: bool
    engine: sa.Engine
    errors: tuple[type[Exception], ...]  # those that `explain` takes
    write_probe: str  # a statement that changes nothing, and fails where a record could not be written

    def exists(self) -> bool:
        """Return False where connecting would create the database."""

    def locked(self) -> AbstractContextManager[sa.Connection]:
        """Begin a transaction that every other writer waits for."""

    def insert(self, connection: sa.Connection, table: sa.Table, columns: Sequence[Sequence[Any]]) -> None:
        """Insert rows by the fastest means. They come as the values of each of the table's columns in turn."""

    def loading(self, connection: sa.Connection, count: int, *, stored: int) -> AbstractContextManager[object]:
        """Make ready for `count` more records beside those `stored`. No record is searched for meanwhile."""

    def back_up(self, connection: sa.Connection, revision: str) -> None:
        """Make a copy that the old release can read, before a migration whose lock `connection` holds."""

    def missing_triggers(self, connection: sa.Connection) -> list[str]:
        """Name the triggers against changes that are gone, altered or switched off."""

    def restore_triggers(self, connection: sa.Connection) -> None: ...

    def index_faults(self, connection: sa.Connection, first: int, last: int) -> list[tuple[str, int | None]]:
        """Return each index that lacks a record numbered from `first` to `last`, with that number.

        With no number, the index is not as the schema describes it.
        """

    def explain(self, error: BaseException) -> LedgerError: ...


def open_backend(location: str) -> Backend:
    url = _url(location)
    if url.drivername == "sqlite":
        return SQLite(url)
    if url.drivername not in ("postgresql", "postgres", "postgresql+psycopg", "postgresql+psycopg2"):
        raise LedgerError("ledger.bad_location")
    # A bare @ in a password would put the rest of it into the name of the host, and so into messages.
    if location.count("@") > 1 or re.search(r"[?/].*@", location.partition("://")[2]):
        raise LedgerError("ledger.bad_password")
    try:
        from splinecheck.db.backends.postgresql import PostgreSQL  # psycopg is slow to import
    except ImportError as error:
        raise LedgerError("ledger.no_libpq", cause=str(error).partition("\n")[0]) from None
    return PostgreSQL(url)


def _url(location: str) -> sa.URL:
    if "://" not in location and _MISTYPED_URL.search(location):
        raise LedgerError("ledger.bad_location")
    try:
        return sa.make_url(location) if "://" in location else sa.URL.create("sqlite", database=location)
    except (ArgumentError, ValueError):
        raise LedgerError("ledger.bad_location") from None
