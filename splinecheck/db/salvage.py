"""Copying what verifies out of a ledger that fails its check."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import sqlalchemy as sa

from splinecheck.db import format, queries
from splinecheck.db.audit import Survey
from splinecheck.db.copying import RecordCopier, copying
from splinecheck.db.database import Database
from splinecheck.db.ids import record_id
from splinecheck.db.losses import Loss, has_record
from splinecheck.db.schema import records


def salvage(source: Database, target: Database, survey: Survey) -> tuple[int, list[Loss]]:
    """Copy the sound records that the target lacks. Return how many that was, and those that it still lacks."""
    added, losses = 0, []
    forked: set[str] = set()  # chains that went on differently in the two ledgers
    with copying(source, target) as copier:
        last = queries.last_number(target)
        for rows in _in_order(source, survey):
            sound = [row for row in rows if row.number in survey.sound]
            there = copier.hashes_there(sound)
            new = []
            for row in sound:
                if there.get((row.chain, row.sequence), row.hash) != row.hash:
                    forked.add(row.chain)
                if row.chain in forked:
                    losses.append(_loss(row, is_fork=True))
                elif (row.chain, row.sequence) not in there:
                    new.append(row)
            _add(copier, new, survey, first=last + added + 1)
            added += len(new)
            losses += [_loss(row) for row in rows if row.number not in survey.sound]
        losses += [Loss(id) for id in survey.removed]
        return added, [loss for loss in losses if loss.is_fork or not has_record(target, loss.id)]


def _in_order(source: Database, survey: Survey) -> Iterator[list[Any]]:
    """Yield pages of rows in the order of arrival, but each chain in its own order whatever the numbers say."""
    reached: dict[object, int] = defaultdict(int)
    ranks = {}
    for chain, number in survey.places:
        reached[chain] = ranks[number] = max(reached[chain], number)
    numbers = sorted(ranks, key=ranks.__getitem__)
    for start in range(0, len(numbers), queries.PAGE):
        page = numbers[start : start + queries.PAGE]
        rows = {row.number: row for row in source.rows(sa.select(records).where(records.c.number.in_(page)))}
        yield [rows[number] for number in page]


def _add(copier: RecordCopier, rows: list[Any], survey: Survey, first: int) -> None:
    """The search columns are written anew from the bodies, since they may be what was altered."""
    mended, used, stations = [], [], {}
    for number, row in enumerate(rows, first):
        entry = survey.sound[row.number]
        mended.append(tuple((row._asdict() | entry.mended | {"number": number}).values()))
        used += [(name, number) for name in entry.equipment]
        stations[row.chain] = entry.station
    copier.add_rows(mended, used)
    copier.add_stations(stations)


def _loss(row: Any, *, is_fork: bool = False) -> Loss:
    serials = [row.serial]
    with suppress(*format.UNREADABLE):
        stored = json.loads(row.body)
        serials.append(stored["index"]["serial"] if "index" in stored else stored["content"]["part"]["serial"])
    named = tuple(dict.fromkeys(serial for serial in serials if isinstance(serial, str)))
    return Loss(id=record_id(row.chain, row.sequence), kind=str(row.kind), serials=named, is_fork=is_fork)
