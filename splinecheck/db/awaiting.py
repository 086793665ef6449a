"""A station's copy of the imported parts that are still incomplete, so that it can finish them without the server."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from splinecheck.db import format, queries
from splinecheck.db.ledger import Ledger
from splinecheck.db.schema import records, specifications
from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import Specification
from splinecheck.parsing.lookalikes import identity_key

_REACH = 20_000  # the ledger's newest records, among which such parts are looked for
_TABLES = """
CREATE TABLE IF NOT EXISTS parts (serial, lot, designation, number, hash, body, PRIMARY KEY (serial, lot, designation));
CREATE TABLE IF NOT EXISTS specifications (hash PRIMARY KEY, body);
CREATE TABLE IF NOT EXISTS seen (number, hash);
"""
_FORGET = "DELETE FROM parts WHERE serial = ? AND lot = ? AND designation = ?"
_IS_OPEN = (records.c.kind == format.INSPECTION) & (records.c.verdict == "incomplete")
_ROWS = sa.select(
    *records.c["number", "serial", "lot", "designation", "hash"],
    sa.case((_IS_OPEN, records.c.body)).label("body"),
)


class AwaitingParts:
    """Any later record of a part, be it an inspection or a ruling, takes it out of the copy."""

    def __init__(self, file: Path) -> None:
        self._file = file

    def refresh(self, ledger: Ledger) -> None:
        last = ledger.last_number()
        with self._opened() as copy:
            seen, hash = copy.execute("SELECT number, hash FROM seen").fetchone() or (0, None)
            if hash != _hash_at(ledger, seen) or last - seen > _REACH:
                copy.execute("DELETE FROM parts")
                seen = max(last - _REACH, 0)
            if seen == last:
                return
            for rows in queries.pages(ledger.database, _ROWS, seen + 1, last):
                for row in rows:
                    _follow(copy, ledger, row)
            copy.execute("DELETE FROM parts WHERE number <= ?", [last - _REACH])
            copy.execute("DELETE FROM seen")
            copy.execute("INSERT INTO seen VALUES (?, ?)", [last, _hash_at(ledger, last)])

    def find(self, serial: str) -> list[Record]:
        found = []
        with self._opened() as copy:
            for hash, body in copy.execute("SELECT hash, body FROM parts WHERE serial = ?", [identity_key(serial)]):
                with suppress(*format.UNREADABLE):
                    found.append(format.read_record(_checked(body, hash), hash, partial(_specification, copy)))
        return found

    def forget(self, findings: Findings) -> None:
        """The part has a newer record, which waits on this station."""
        part = _key(findings.part.serial, findings.part.lot, findings.specification.designation)
        with self._opened() as copy:
            copy.execute(_FORGET, part)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        """A copy that fails is thrown away, since the parts can still be completed on delivery."""
        try:
            with closing(self._connect()) as connection, connection:
                yield connection
        except sqlite3.DatabaseError:
            with suppress(OSError):
                self._file.unlink()

    def _connect(self) -> sqlite3.Connection:
        for place in (self._file, ":memory:"):
            with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(place)) as trial:
                trial.executescript(_TABLES)
                break
            with suppress(OSError):
                self._file.unlink()
        connection = sqlite3.connect(place)
        connection.executescript(_TABLES)
        return connection


def _follow(copy: sqlite3.Connection, ledger: Ledger, row: Any) -> None:
    part = _key(row.serial, row.lot, row.designation)
    copy.execute(_FORGET, part)
    if row.body is None or '"source":{' not in row.body:
        return
    with suppress(*format.UNREADABLE):  # the audit reports it
        cited = json.loads(format.checked(row))["content"]["specification"]
        if not copy.execute("SELECT 1 FROM specifications WHERE hash = ?", [cited]).fetchone():
            body = ledger.database.value(sa.select(specifications.c.body).filter_by(hash=cited))
            copy.execute("INSERT INTO specifications VALUES (?, ?)", [cited, body])
        copy.execute("INSERT INTO parts VALUES (?, ?, ?, ?, ?, ?)", [*part, row.number, row.hash, row.body])


def _specification(copy: sqlite3.Connection, hash: str) -> Specification:
    (body,) = copy.execute("SELECT body FROM specifications WHERE hash = ?", [hash]).fetchone()
    return format.read_specification(_checked(body, hash))


def _checked(body: str, hash: str) -> str:
    if format.digest(body) != hash:
        raise ValueError("not what its hash says")
    return body


def _key(serial: str, lot: str, designation: str) -> list[str]:
    return [identity_key(serial), identity_key(lot), designation]


def _hash_at(ledger: Ledger, number: int) -> object:
    return ledger.database.value(sa.select(records.c.hash).filter_by(number=number))
