"""Copying records between ledgers, with their ids and hashes intact."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import sqlalchemy as sa

from splinecheck.db import format, queries
from splinecheck.db.database import Database
from splinecheck.db.ids import record_id
from splinecheck.db.schema import IS_EVENT, chains, record_equipment, records, specifications
from splinecheck.errors import LedgerError

_NUMBER = records.c.number
_ROWS = sa.select(records)


def snapshot(source: Database, target: Database) -> int:
    """Copy every row as it is into an empty ledger, and return how many records that was."""
    last, count = queries.last_number(source), 0
    with copying(source, target) as copy:
        hidden = source.rows(_ROWS.where(_NUMBER < 1).order_by(_NUMBER))  # so that the copy fails its check too
        for rows in chain([hidden], queries.pages(source, _ROWS, 1, last)):
            count += copy.add(rows, [row.number for row in rows])
        copy.add_chains(last)
    return count


def merge(source: Database, target: Database, last: int) -> int:
    """Copy the records up to number `last` that the target lacks, all or none, and return how many."""
    count = 0
    with copying(source, target) as copy:
        target.note_appending()
        number = queries.last_number(target)
        for rows in queries.pages(source, _ROWS, 1, last):
            new = copy.lacking(rows)
            count += copy.add(new, range(number + count + 1, number + count + len(new) + 1))
        copy.add_chains(last)
    return count


def mirror_events(source: Database, target: Database) -> bool:
    """Bring a copy of all but the inspections up to date. Return False if it is a copy of some other ledger."""
    known = queries.last_number(target)
    if known and _hash_at(source, known) != _hash_at(target, known):
        return False
    pages = queries.pages(source, _ROWS.where(IS_EVENT), known + 1, queries.last_number(source), by="events")
    for rows in pages:
        with copying(source, target) as copy:
            copy.add(rows, [row.number for row in rows])
    return True


def _is_sound(row: Any) -> bool:
    return format.digest(str(row.body)) == str(row.hash)


def _hash_at(database: Database, number: int) -> object:
    return database.value(sa.select(records.c.hash).filter_by(number=number))


@contextmanager
def copying(source: Database, target: Database) -> Iterator["RecordCopier"]:
    with target.writing() as connection:
        copy = RecordCopier(source, target, connection)
        yield copy
        copy.add_specifications()


class RecordCopier:
    """The source is read in short steps, so that its stations go on working."""

    def __init__(self, source: Database, target: Database, connection: sa.Connection) -> None:
        self._source, self._target, self._connection = source, target, connection
        self._equipment = [
            row.equipment for row in self._source.rows(sa.select(record_equipment.c.equipment).distinct())
        ]

    def hashes_there(self, rows: Sequence[Any]) -> dict[tuple[str, int], str]:
        """Return by chain and sequence the hashes that the target has in the places of these rows."""
        there = {}
        for code in {row.chain for row in rows}:
            sequences = [row.sequence for row in rows if row.chain == code]
            span = records.c.chain == code, records.c.sequence.between(min(sequences), max(sequences))
            found = self._connection.execute(sa.select(records.c.sequence, records.c.hash).where(*span))
            there.update({(code, sequence): hash for sequence, hash in found})
        return there

    def lacking(self, rows: Sequence[Any]) -> list[Any]:
        """A record that both ledgers have must be the same in both."""
        there = self.hashes_there(rows)
        for row in rows:
            if there.get((row.chain, row.sequence), row.hash) != row.hash:
                id = record_id(row.chain, row.sequence)
                raise LedgerError("ledger.forked", id=id, source=self._source.name, ledger=self._target.name)
        return [row for row in rows if (row.chain, row.sequence) not in there]

    def add(self, rows: Sequence[Any], numbers: Sequence[int]) -> int:
        if not rows:
            return 0
        renumbered = {row.number: number for row, number in zip(rows, numbers, strict=True)}
        lines = record_equipment.c
        span = lines.equipment.in_(self._equipment), lines.record.between(rows[0].number, rows[-1].number)
        used = self._source.rows(sa.select(record_equipment).where(*span))
        self._insert(records, [(renumbered[number], *other_columns) for number, *other_columns in rows])
        self._insert(record_equipment, [(name, renumbered[number]) for name, number in used if number in renumbered])
        return len(rows)

    def add_rows(self, rows: Sequence[Sequence[Any]], used: Sequence[tuple[str, int]]) -> None:
        self._insert(records, rows)
        self._insert(record_equipment, used)

    def add_stations(self, stations: Mapping[str, str]) -> None:
        """Enter the chains with these codes, marked as copied so that a restored ledger never reuses a lost id."""
        known = set(self._connection.scalars(sa.select(chains.c.code)))
        self._insert(chains, [(code, station, True) for code, station in stations.items() if code not in known])

    def add_chains(self, last: int) -> None:
        """Enter the source's chains that had begun by number `last`."""
        began_later = sa.exists().where(records.c.chain == chains.c.code, records.c.sequence == 1, last < _NUMBER)
        theirs = self._source.rows(sa.select(chains).where(~began_later))
        self.add_stations({row.code: row.station for row in theirs})

    def add_specifications(self) -> None:
        """One that was altered is left out, so that a sound copy of it can still be added."""
        known = set(self._connection.scalars(sa.select(specifications.c.hash)))
        wanted = [row.hash for row in self._source.rows(sa.select(specifications.c.hash)) if row.hash not in known]
        for start in range(0, len(wanted), queries.PAGE):
            query = sa.select(specifications).where(specifications.c.hash.in_(wanted[start : start + queries.PAGE]))
            self._insert(specifications, [tuple(row) for row in self._source.rows(query) if _is_sound(row)])

    def _insert(self, table: sa.Table, rows: Sequence[Sequence[Any]]) -> None:
        self._target.backend.insert(self._connection, table, list(zip(*rows, strict=True)))
