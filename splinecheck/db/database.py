"""Opening the database, bringing its schema up to date, and putting its failures into words."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sqlalchemy as sa
from sqlalchemy.exc import DBAPIError

from splinecheck.db import migrations, schema
from splinecheck.db.backends import open_backend
from splinecheck.db.backends.sqlite import SQLite
from splinecheck.db.migrations import first, second
from splinecheck.errors import CommitUnknown, LedgerReadOnly, LedgerUnreachable, LedgerUnreadable, SplinecheckError


class Database:
    """Nothing is created or opened until the first `reading` or `writing`. Threads may share one."""

    def __init__(self, location: str) -> None:
        self.backend = open_backend(location)
        self.name = self.backend.name  # never holds a password
        self._is_current = False
        self._thread = threading.local()
        self._copy: Database | None = None  # is read in place of an earlier release's file that may not be written
        self._cleanup = ExitStack()

    def exists(self) -> bool:
        if self._is_current or self._transaction():
            return True
        with self._failures():
            if not self.backend.exists():
                return False
            with self.backend.engine.connect() as connection:
                return self._revision(connection) is not None

    def check_exists(self) -> None:
        if not self.exists():
            raise SplinecheckError("ledger.missing", ledger=self.name)

    def rows(self, query: sa.Executable) -> Sequence[Any]:
        with self.reading() as connection:
            return connection.execute(query).all()

    def value(self, query: sa.Executable) -> Any:
        """Return the first column of the first row, or None if there is no row."""
        with self.reading() as connection:
            return connection.scalar(query)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Within `writing`, this reads in that transaction."""
        if connection := self._transaction():
            yield connection
            return
        if not self._is_current:
            self._bring_up_to_date()
        with self._failures(), (self._copy or self).backend.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Hold one transaction, on disk when the outermost block ends. Writers take turns, so no chain forks."""
        if connection := self._transaction():
            yield connection
            return
        sequels: list[Callable[[], None]] = []
        is_committing = False
        try:
            with self._failures(), self.backend.locked() as connection:
                self._migrate(connection)
                self._thread.transaction, self._thread.sequels = connection, sequels
                self._thread.has_appended = False
                try:
                    yield connection
                finally:
                    self._thread.transaction = None
                is_committing = self._thread.has_appended
        except LedgerUnreachable as error:
            if is_committing:
                raise CommitUnknown("ledger.commit_unknown", **error.message.params) from None
            raise
        self._is_current = True
        for sequel in dict.fromkeys(sequels):
            sequel()

    def note_appending(self) -> None:
        """Within `writing`: records are being added, so it matters whether the commit took place."""
        self._thread.has_appended = True

    def after_commit(self, sequel: Callable[[], None]) -> None:
        """Within `writing`: have this called once, when the transaction is on disk."""
        self._thread.sequels.append(sequel)

    def prepare(self) -> None:
        """Create or migrate the ledger, and prove that it can be written before anyone measures a part."""
        with self.writing() as connection:
            connection.exec_driver_sql(self.backend.write_probe)

    def restore_triggers(self) -> None:
        with self.writing() as connection:
            self.backend.restore_triggers(connection)

    def close(self) -> None:
        self.backend.engine.dispose()
        self._cleanup.close()
        if self._copy:
            self._copy, self._is_current = None, False

    def _bring_up_to_date(self) -> None:
        with self._failures(), self.backend.engine.connect() as connection:
            revision = self._revision(connection)
        if revision != schema.REVISION:
            try:
                self.prepare()
            except LedgerReadOnly:
                if revision is None or not isinstance(self.backend, SQLite):
                    raise
                self._copy = self._migrated_copy(self.backend)
        self._is_current = True

    def _migrated_copy(self, file: SQLite) -> "Database":
        path = Path(self._cleanup.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))) / "ledger.db"
        with self._failures():
            file.copy_to(path)
        copy = self._cleanup.enter_context(closing(Database(str(path))))
        with copy._failures(), copy.backend.locked() as connection:
            migrations.upgrade(connection)
        return copy

    def _transaction(self) -> sa.Connection | None:
        return getattr(self._thread, "transaction", None)

    def _migrate(self, connection: sa.Connection) -> None:
        """Check at every write, since another station may have updated the ledger meanwhile."""
        if self._is_current and _stamp(connection) == schema.REVISION:
            return
        revision = self._revision(connection)
        if revision is None:
            first.create(connection)
            second.apply(connection)
            connection.exec_driver_sql(f"UPDATE alembic_version SET version_num = '{second.REVISION}'")
        elif revision != schema.REVISION:
            self.backend.back_up(connection, revision)
        if (revision or second.REVISION) != schema.REVISION:
            migrations.upgrade(connection)

    def _revision(self, connection: sa.Connection) -> str | None:
        """Return None for an empty database. Another program's database, or a newer release's, is refused untouched."""
        tables = sa.inspect(connection).get_table_names()
        if not tables:
            return None
        if not {"alembic_version", schema.chains.name} <= set(tables):
            raise LedgerUnreadable("ledger.not_a_ledger", ledger=self.name)
        revision = _stamp(connection)
        if revision > schema.REVISION:
            raise LedgerUnreadable("ledger.newer", ledger=self.name)
        return revision

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise self.backend.explain(error.orig or error) from None
        except self.backend.errors as error:
            raise self.backend.explain(error) from None


def _stamp(connection: sa.Connection) -> str:
    return str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar())
