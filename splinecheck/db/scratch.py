"""Working rows in a temporary database, so that a report's memory doesn't grow with the number of parts."""

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

from splinecheck.errors import SplinecheckError

_BATCH = 1000


class ScratchTable:
    """Rows in numbered series. A series comes back in the order of its ranks, and then of arrival."""

    def __init__(self, connection: sqlite3.Connection, name: str, columns: Sequence[str]) -> None:
        self._connection, self._name, self._columns, self._arrivals = connection, name, columns, count()
        key = "series, rank, arrival"
        connection.execute(f"CREATE TABLE {name} ({key}, {_quoted(columns)}, PRIMARY KEY ({key})) WITHOUT ROWID")
        self._insert = f"INSERT INTO {name} VALUES (?, ?, ?{', ?' * len(columns)})"
        self._waiting: list[tuple[object, ...]] = []

    def add(self, row: Sequence[object], *, series: int = 0, rank: float = 0) -> None:
        self._waiting.append((series, rank, next(self._arrivals), *row))
        if len(self._waiting) == _BATCH:
            self._write()

    def _write(self) -> None:
        self._connection.executemany(self._insert, self._waiting)
        self._waiting.clear()

    def rows(self, series: int = 0, columns: Sequence[str] = ()) -> Iterator[Any]:
        self._write()
        query = f"SELECT {_quoted(columns or self._columns)} FROM {self._name} WHERE series = ? ORDER BY rank, arrival"
        return self._connection.execute(query, [series])


@dataclass(frozen=True)
class ScratchColumn:
    """One figure from each row of a series. It can be read again and again."""

    table: ScratchTable
    series: int
    name: str

    def __iter__(self) -> Iterator[float]:
        return chain.from_iterable(self.table.rows(self.series, [self.name]))


@contextmanager
def scratch_tables(**columns: Sequence[str]) -> Iterator[dict[str, ScratchTable]]:
    """Make a table for each keyword. SQLite makes the nameless file, and removes it even if the program is killed."""
    try:
        with closing(sqlite3.connect("")) as connection:
            yield {name: ScratchTable(connection, name, own) for name, own in columns.items()}
    except sqlite3.OperationalError as error:
        raise SplinecheckError("audit.no_scratch", cause=error) from error


def _quoted(columns: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in columns)
