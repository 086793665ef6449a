"""A report's working rows, in a temporary database, so that memory doesn't grow with the number of parts."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from splinecheck.errors import SplinecheckError
from splinecheck.reports.audit.model import PartOutcome, PartValue

_TABLES = f"""
CREATE TABLE parts ({", ".join(f'"{name}"' for name in PartOutcome._fields)});
CREATE TABLE measured (series, time, arrival, {", ".join(PartValue._fields)}, PRIMARY KEY (series, time, arrival))
WITHOUT ROWID;
"""
_IN_ORDER = "FROM measured WHERE series = ? ORDER BY time, arrival"


@dataclass(frozen=True)
class ScratchColumn:
    """One figure of each part, in the order of time. It can be read again and again."""

    connection: sqlite3.Connection
    series: int
    name: Literal["smallest", "mean", "largest"]

    def __iter__(self) -> Iterator[float]:
        return (value for (value,) in self.connection.execute(f"SELECT {self.name} {_IN_ORDER}", [self.series]))


class Scratch:
    """Files are imported in any order, and a control chart needs that of time."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self._arrival = 0

    def add_part(self, part: PartOutcome) -> None:
        row = [each.isoformat() if isinstance(each, datetime) else each for each in part]
        self.connection.execute(f"INSERT INTO parts VALUES ({', '.join('?' * len(row))})", row)

    def add_measured(self, series: int, time: datetime, measured: PartValue) -> None:
        self._arrival += 1
        row = [series, time.timestamp(), self._arrival, *measured]
        self.connection.execute(f"INSERT INTO measured VALUES ({', '.join('?' * len(row))})", row)

    def parts(self) -> Iterator[PartOutcome]:
        for part in map(PartOutcome._make, self.connection.execute("SELECT * FROM parts ORDER BY rowid")):
            yield part._replace(time=datetime.fromisoformat(str(part.time)))

    def measured(self, series: int) -> Iterator[PartValue]:
        rows = self.connection.execute(f"SELECT {', '.join(PartValue._fields)} {_IN_ORDER}", [series])
        return map(PartValue._make, rows)


@contextmanager
def open_scratch() -> Iterator[Scratch]:
    """SQLite makes the nameless file itself, and removes it even if the program is killed."""
    try:
        with closing(sqlite3.connect("")) as connection:
            connection.executescript(_TABLES)
            yield Scratch(connection)
    except sqlite3.OperationalError as error:
        raise SplinecheckError("audit.no_scratch", cause=error) from error
