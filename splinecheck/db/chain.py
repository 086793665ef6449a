"""Appending to a station's hash chain."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import datetime, timedelta
from functools import partial
from hashlib import sha256
from itertools import islice
from typing import Any, NamedTuple

import sqlalchemy as sa

from splinecheck.db import format, standing
from splinecheck.db.backends import Backend
from splinecheck.db.events import Event, StoredEvent, T
from splinecheck.db.format import Draft
from splinecheck.db.ids import new_chain_code, record_id
from splinecheck.db.schema import chains, record_equipment, records, specifications
from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import Specification

_BATCH = 2000
_ITS_LAST = sa.select(records.c.sequence).where(records.c.chain == chains.c.code)
_ITS_LAST = _ITS_LAST.order_by(records.c.sequence.desc()).limit(1)
LAST_NUMBER = sa.select(sa.func.coalesce(sa.func.max(records.c.number), 0))
_HEAD = sa.select(
    chains.c.code,
    _ITS_LAST.scalar_subquery(),
    _ITS_LAST.with_only_columns(records.c.hash).scalar_subquery(),
    LAST_NUMBER.scalar_subquery(),
).where(chains.c.station == sa.bindparam("station"), ~chains.c.copied)
_IS_KEPT = sa.select(specifications.c.hash).where(specifications.c.hash == sa.bindparam("hash"))


class Place(NamedTuple):
    id: str
    hash: str
    previous_hash: str
    supersedes: str


_place = partial(tuple.__new__, Place)  # without a call in Python for each


class HashChain:
    """One station's chain, while a transaction holds the ledger's write lock."""

    def __init__(self, backend: Backend, connection: sa.Connection, station: str) -> None:
        self._backend, self._connection, self._station = backend, connection, station

    def add(self, findings: Findings, *, as_of: str = "") -> Record:
        (place,) = self.extend([format.inspection_draft(findings, self.keep(findings.specification))], as_of=as_of)
        content: dict[str, Any] = {field.name: getattr(findings, field.name) for field in fields(Findings)}
        return Record(**content, **place._asdict())

    def extend(self, drafts: Iterable[Draft], *, as_of: str = "") -> list[Place]:
        """Inspections, each of which supersedes what the ledger has on its part, whatever the clocks say.

        One that comes late, from an outbox or as a correction, takes its turn `as_of` a sortable time instead.
        """
        places: list[Place] = []
        remaining = iter(drafts)
        while batch := list(islice(remaining, _BATCH)):
            places += self._extend(batch, as_of)
        return places

    def add_event(self, event: Event[T]) -> StoredEvent[T]:
        specification = getattr(event.content, "specification", None)
        draft = format.event_draft(event, self.keep(specification) if specification else "")
        code, sequence, previous_hash, number = self._head()
        id = record_id(code, sequence + 1)
        body = format.event_body(event, draft, id, previous_hash, self._station)
        hash = format.digest(body)
        row = (number + 1, code, sequence + 1, event.kind, draft.time, *draft[1:-1], event.supersedes, hash, body)
        self._insert([row], [(each, number + 1) for each in draft.equipment])
        content: dict[str, Any] = {field.name: getattr(event, field.name) for field in fields(Event)}
        return StoredEvent(**content, id=id, hash=hash, previous_hash=previous_hash, station=self._station)

    def keep(self, specification: Specification) -> str:
        """Store a specification unless it is there, and return its hash."""
        body, hash = format.stored_specification(specification)
        if self._connection.scalar(_IS_KEPT, {"hash": hash}) is None:
            self._backend.insert(self._connection, specifications, [(hash, body)])
        return hash

    def _extend(self, drafts: Sequence[Draft], turn: str) -> list[Place]:
        if f'"station":{format.canonical(self._station)}' not in drafts[0].content:
            raise ValueError("an inspection belongs in the chain of its own station")
        latest = self._latest(drafts, turn)
        code, sequence, previous_hash, number = self._head()
        rows, used, places = [], [], []
        for content, time, serial, designation, part_number, lot, operator, verdict, equipment in drafts:
            sequence += 1
            number += 1
            id, part = record_id(code, sequence), (serial, designation, part_number, lot)
            supersedes, earlier = latest.get(part, ("", ""))
            as_of = turn or (time if time > earlier else _just_after(earlier))
            latest[part] = id, as_of
            body = format.inspection_body(content, id, previous_hash, supersedes, "" if as_of == time else as_of)
            hash = sha256(body.encode()).hexdigest()
            place = (number, code, sequence, format.INSPECTION, time, as_of)
            rows.append(place + part + (operator, verdict, supersedes, hash, body))
            if equipment:
                used += [(each, number) for each in equipment]
            places.append((id, hash, previous_hash, supersedes))
            previous_hash = hash
        self._insert(rows, used)
        return list(map(_place, places))

    def _latest(self, drafts: Sequence[Draft], turn: str) -> dict[standing.Identity, tuple[str, str]]:
        """The id and the `as_of` of each part's last inspection."""
        known = standing.histories(self._connection, (draft[2:6] for draft in drafts))
        return {
            part: (each.id, each.as_of)
            for part, history in known.items()
            for each in history.valid()
            if not turn or each.as_of <= turn
        }

    def _head(self) -> tuple[str, int, str, int]:
        """The chain's code, the sequence and the hash of its last record, and the ledger's last number."""
        while not (head := self._connection.execute(_HEAD, {"station": self._station}).first()):
            self._backend.insert(self._connection, chains, [(new_chain_code(), self._station, False)])
        code, sequence, hash, number = head
        return code, sequence or 0, hash or "", number

    def _insert(self, rows: Sequence[Sequence[object]], used: Sequence[tuple[str, int]]) -> None:
        self._backend.insert(self._connection, records, rows)
        self._backend.insert(self._connection, record_equipment, used)


def _just_after(time: str) -> str:
    return format.sortable(datetime.fromisoformat(time) + timedelta(microseconds=1))
