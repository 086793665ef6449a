"""A plant's shared ledger on a PostgreSQL server."""

import math
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from datetime import UTC, datetime
from typing import Any, TypeVar

import psycopg
import sqlalchemy as sa
from psycopg import pq
from psycopg.abc import PQGen
from psycopg.conninfo import make_conninfo
from sqlalchemy.exc import ArgumentError

from splinecheck.db.triggers import POSTGRESQL_TRIGGERS, REFUSING_FUNCTION
from splinecheck.errors import LedgerError, LedgerUnavailable, LedgerUnreachable, LedgerUnreadable
from splinecheck.log import conceal

T = TypeVar("T")

_LOCK = 6033_80  # any number, as long as every release uses the same

# A station notices within seconds that the server is off or the cable is out. The URL may set these otherwise.
_PATIENCE = {"connect_timeout": "3", "keepalives_idle": "5", "keepalives_interval": "2", "tcp_user_timeout": "15000"}
_ADDRESS = ("host", "hostaddr", "port", "dbname", "service", "options")  # the keys that tell one ledger from another
_REST_SECONDS = 10  # after a timeout, so that the steps of one inspection don't each wait for it again
_ANSWER_SECONDS = 90  # longer than the wait for the lock
_SESSION = (
    "SET lock_timeout = '60s';"
    "SET idle_in_transaction_session_timeout = '120s';"  # a station that dies in a write must not block the plant
    # Every query has its index, which the planner would pass over after an import, until it has new statistics.
    "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;"
    "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
)
_WORKING_TRIGGERS = sa.text(  # 58: before an update, a deletion and a truncation
    "SELECT tgname FROM pg_trigger JOIN pg_proc ON pg_proc.oid = tgfoid WHERE pg_table_is_visible(tgrelid) "
    "AND tgenabled IN ('O', 'A') AND tgtype = 58 AND tgqual IS NULL AND prosrc = :source"
)
_NO_SLOT = (
    *("too many clients", "too many connections", "connection slots"),
    *("слишком много клиентов", "слишком много подключений", "слоты подключений"),
)
_FAILURES = {  # by SQLSTATE
    "53100": (LedgerUnavailable, "ledger.disk_full"),
    "55P03": (LedgerUnavailable, "ledger.busy"),
    "42501": (LedgerError, "ledger.no_right"),
    "25006": (LedgerError, "ledger.no_right"),
    "3F000": (LedgerError, "ledger.no_right"),
    "XX001": (LedgerUnreadable, "ledger.damaged"),
    "XX002": (LedgerUnreadable, "ledger.damaged"),
}


class _Connection(psycopg.Connection[Any]):
    """A frozen server's system still answers keepalives, and libpq would wait for it for ever."""

    is_migrating = False  # which takes as long as the ledger is large

    def wait(self, gen: PQGen[T], *args: Any, **kwargs: Any) -> T:
        try:
            return super().wait(_within(math.inf if self.is_migrating else _ANSWER_SECONDS, gen), *args, **kwargs)
        except TimeoutError:
            self.close()
            raise psycopg.OperationalError(f"no answer in {_ANSWER_SECONDS} s") from None


def _within(seconds: float, exchange: PQGen[T]) -> PQGen[T]:
    """psycopg resumes an exchange several times a second, even while nothing comes."""
    deadline = time.monotonic() + seconds
    try:
        awaited = next(exchange)
        while time.monotonic() < deadline:
            awaited = exchange.send((yield awaited))
    except StopIteration as end:
        answer: T = end.value
        return answer
    raise TimeoutError


def _has_no_slot(error: psycopg.OperationalError) -> bool:
    """A full server refuses in its own language and encoding, and libpq passes on no code."""
    said = error.pgconn.error_message if error.pgconn else str(error).encode()
    return any(words.encode(encoding) in said for words in _NO_SLOT for encoding in ("utf-8", "cp1251"))


class PostgreSQL:
    is_server = True
    errors: tuple[type[Exception], ...] = (psycopg.Error,)
    write_probe = "INSERT INTO records SELECT * FROM records WHERE false"

    def __init__(self, url: sa.URL) -> None:
        where = {key: value for key, value in url.query.items() if key in _ADDRESS}
        self.name = sa.URL.create("postgresql", None, None, url.host, url.port, url.database, where).render_as_string()
        in_query = (value for key, values in url.normalized_query.items() if "password" in key for value in values)
        self._passwords = list(filter(None, [url.password, *in_query]))
        conceal(*self._passwords)
        url = url.set(drivername="postgresql+psycopg", query={**_PATIENCE, **url.query, "client_encoding": "utf8"})
        try:
            # A write must see what was committed while it waited for the lock, whatever the server's default is.
            self.engine = sa.create_engine(url, pool_pre_ping=True, isolation_level="READ COMMITTED")
        except ArgumentError:
            raise LedgerError("ledger.bad_location") from None
        self._silent_until = 0.0
        sa.event.listen(self.engine, "do_connect", self._connect)

    def exists(self) -> bool:
        return True

    @contextmanager
    def locked(self) -> Iterator[sa.Connection]:
        with self.engine.begin() as connection:
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_LOCK})")
            driver: Any = connection.connection.driver_connection
            try:
                yield connection
            finally:
                driver.is_migrating = False

    def insert(self, connection: sa.Connection, table: sa.Table, columns: Sequence[Sequence[Any]]) -> None:
        if not any(columns):
            return
        driver: Any = connection.connection.driver_connection
        try:
            with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} FROM STDIN") as copy:
                for row in zip(*columns, strict=True):
                    copy.write_row(row)
        except psycopg.Error:
            connection.invalidate()  # SQLAlchemy hasn't seen the failure, and would go on to use the connection
            raise

    def loading(self, connection: sa.Connection, count: int, *, stored: int) -> AbstractContextManager[object]:
        return nullcontext()  # dropping an index would stop every station's reading

    def back_up(self, connection: sa.Connection, revision: str) -> None:
        driver: Any = connection.connection.driver_connection
        driver.is_migrating = True  # until the lock is given up
        quote = connection.dialect.identifier_preparer.quote
        copy = f"backup_{revision}_{datetime.now(UTC):%Y%m%d_%H%M%S}"
        connection.exec_driver_sql(f"CREATE SCHEMA {copy}")
        for table in map(quote, sa.inspect(connection).get_table_names()):
            connection.exec_driver_sql(f"CREATE TABLE {copy}.{table} AS TABLE {table}")
        for definition in POSTGRESQL_TRIGGERS.values():  # so that the copy passes its own audit
            connection.exec_driver_sql(definition.replace(" ON ", f" ON {copy}.", 1))

    def missing_triggers(self, connection: sa.Connection) -> list[str]:
        working = set(connection.scalars(_WORKING_TRIGGERS, {"source": REFUSING_FUNCTION.split("$$")[1]}))
        return [name for name in POSTGRESQL_TRIGGERS if name not in working]

    def restore_triggers(self, connection: sa.Connection) -> None:
        for name in self.missing_triggers(connection):
            connection.exec_driver_sql(REFUSING_FUNCTION.replace("CREATE", "CREATE OR REPLACE", 1))
            connection.exec_driver_sql(f"DROP TRIGGER IF EXISTS {name} ON {name.removesuffix('_no_change')}")
            connection.exec_driver_sql(POSTGRESQL_TRIGGERS[name])

    def index_faults(self, connection: sa.Connection, first: int, last: int) -> list[tuple[str, int | None]]:
        """No statement takes a row out of a server's index, and its administrator has amcheck for damage."""
        return []

    def explain(self, error: BaseException) -> LedgerError:
        state = getattr(error, "sqlstate", None) or ""
        if state.startswith(("08", "57P")) or (not state and isinstance(error, psycopg.OperationalError)):
            return LedgerUnreachable("ledger.unreachable", ledger=self.name, cause=self._cause(error))
        kind, code = _FAILURES.get(state, (LedgerError, "ledger.failed"))
        return kind(code, ledger=self.name, cause=self._cause(error))

    def _connect(self, _dialect: object, _record: object, _args: object, params: dict[str, Any]) -> Any:
        """A failure to connect has no code, so only a ping tells a wrong password from a server that is down."""
        if time.monotonic() < self._silent_until:
            raise psycopg.errors.ConnectionTimeout("connection timeout expired")
        try:
            return self._session(params)
        except psycopg.errors.ConnectionTimeout:
            self._silent_until = time.monotonic() + _REST_SECONDS
            raise
        except psycopg.OperationalError:
            address = make_conninfo(**{key: value for key, value in params.items() if key != "context"})
            if pq.PGconn.ping(address.encode()) != pq.Ping.OK:
                raise
        try:
            return self._session(params)  # it may have come up just before the ping
        except psycopg.OperationalError as error:
            if _has_no_slot(error):
                raise
            raise LedgerError("ledger.refused", ledger=self.name, cause=self._cause(error)) from None

    def _session(self, params: dict[str, Any]) -> psycopg.Connection[Any]:
        connection = _Connection.connect(**params)
        try:
            if connection.info.parameter_status("server_encoding") != "UTF8":
                raise LedgerError("ledger.encoding", ledger=self.name)
            connection.execute(_SESSION)
            connection.commit()
        except BaseException:
            connection.close()
            raise
        return connection

    def _cause(self, error: BaseException) -> str:
        """Return the first line of the driver's complaint, without the password."""
        cause = str(error)
        for password in self._passwords:
            cause = cause.replace(password, "***")
        return " ".join(cause.partition("\n")[0].split())
