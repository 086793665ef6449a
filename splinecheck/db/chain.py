"""Appending to a station's hash chain."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

import sqlalchemy as sa

from splinecheck.db import format, namesakes
from splinecheck.db.backends import Backend
from splinecheck.db.events import Event, StoredEvent, T
from splinecheck.db.format import Draft
from splinecheck.db.ids import new_chain_code, record_id
from splinecheck.db.schema import chains, record_equipment, records, specifications
from splinecheck.inspection.identity import PartIdentity, lot_key, serial_key, serial_keys
from splinecheck.inspection.record import Findings, Part, Record
from splinecheck.inspection.specification import Specification

_BATCH = 2000
_ITS_LAST = sa.select(records.c.sequence).where(records.c.chain == chains.c.code)
_ITS_LAST = _ITS_LAST.order_by(records.c.sequence.desc()).limit(1)
LAST_NUMBER = sa.select(sa.func.coalesce(sa.func.max(records.c.number), 0))
_HEAD = sa.select(
    chains.c.code,
    sa.func.coalesce(_ITS_LAST.scalar_subquery(), 0).label("sequence"),
    sa.func.coalesce(_ITS_LAST.with_only_columns(records.c.hash).scalar_subquery(), "").label("hash"),
    LAST_NUMBER.scalar_subquery().label("number"),
).where(chains.c.station == sa.bindparam("station"), ~chains.c.copied)
_IS_KEPT = sa.select(specifications.c.hash).where(specifications.c.hash == sa.bindparam("hash"))


class Place(NamedTuple):
    """A record stands here in its chain."""

    id: str
    hash: str
    previous_hash: str
    supersedes: str


class HashChain:
    """One station's chain, while a transaction holds the ledger's write lock."""

    def __init__(self, backend: Backend, connection: sa.Connection, station: str) -> None:
        self._backend, self._connection, self._station = backend, connection, station
        self.has_events = False  # among what was added

    def add(self, findings: Findings, *, as_of: str = "") -> Record:
        (place,) = self.extend([format.inspection_draft(findings, self.keep(findings.specification))], as_of=as_of)
        return Record(**vars(findings) | place._asdict())

    def extend(self, drafts: Iterable[Draft], *, as_of: str = "") -> list[Place]:
        """Add inspections, each of which supersedes what the ledger has on its part, whatever the clocks say.

        One that comes late, from an outbox or as a correction, takes its turn `as_of` a sortable time instead.
        """
        return [place for batch in _batches(drafts) for place in self._extend(batch, as_of, are_new=False)]

    def extend_with_new_parts(self, drafts: Iterable[Draft], count: int) -> list[Place]:
        """Add `count` inspections sooner, where the caller knows that each is its part's first."""
        with self._backend.loading(self._connection, count, stored=self._head().number):
            return [place for batch in _batches(drafts) for place in self._extend(batch, "", are_new=True)]

    def add_event(self, event: Event[T]) -> StoredEvent[T]:
        self.has_events = True
        specification = getattr(event.content, "specification", None)
        draft = format.event_draft(event, self.keep(specification) if specification else "")
        head = self._head()
        id, number = record_id(head.code, head.sequence + 1), head.number + 1
        body = format.event_body(event, draft, id=id, previous_hash=head.hash, station=self._station)
        place = Place(id=id, hash=format.digest(body), previous_hash=head.hash, supersedes=event.supersedes)
        where = number, head.code, head.sequence + 1
        row = _row(draft, place, body, where, key=serial_key(draft.serial), kind=event.kind, as_of=draft.time)
        self._insert([row], [(name, number) for name in draft.equipment])
        return StoredEvent(**vars(event) | place._asdict(), station=self._station)

    def keep(self, specification: Specification) -> str:
        """Store a specification unless it is there, and return its hash."""
        body, hash = format.stored_specification(specification)
        if self._connection.scalar(_IS_KEPT, {"hash": hash}) is None:
            self._backend.insert(self._connection, specifications, [(hash, body)])
        return hash

    def _extend(self, drafts: Sequence[Draft], turn: str, *, are_new: bool) -> list[Place]:
        if f'"station":{format.canonical(self._station)}' not in drafts[0].content:
            raise ValueError("an inspection belongs in the chain of its own station")
        keys = serial_keys([draft.serial for draft in drafts])
        latest = {} if are_new else self._latest(drafts, keys, turn)
        parts = [None] * len(drafts) if are_new else list(map(_part, drafts))
        head = self._head()
        chain, sequence, previous_hash, number = head.code, head.sequence, head.hash, head.number
        rows, used, places = [], [], []
        for draft, part, key in zip(drafts, parts, keys, strict=True):
            sequence += 1
            number += 1
            id = record_id(chain, sequence)
            supersedes, earlier = latest.get(part, ("", ""))
            as_of = turn or (draft.time if draft.time > earlier else _just_after(earlier))
            if part:
                latest[part] = id, as_of
            body = format.inspection_body(draft, id=id, previous_hash=previous_hash, supersedes=supersedes, as_of=as_of)
            hash = format.digest(body)
            place = Place(id, hash, previous_hash, supersedes)
            rows.append(_row(draft, place, body, (number, chain, sequence), key, format.INSPECTION, as_of))
            for name in draft.equipment:
                used.append((name, number))
            places.append(place)
            previous_hash = hash
        self._insert(rows, used)
        return places

    def _latest(self, drafts: Sequence[Draft], keys: Sequence[str], turn: str) -> dict[object, tuple[str, str]]:
        """Return the id and the `as_of` of each part's last inspection that is not void."""
        wanted = [namesakes.PartKeys(key, lot_key(draft.lot)) for key, draft in zip(keys, drafts, strict=True)]
        lines = namesakes.lines_near(self._connection, wanted)
        voids = namesakes.Rulings(lines).voids
        valid = (line for line in lines if line.kind == format.INSPECTION and line.id not in voids)
        in_turn = sorted((line for line in valid if not turn or line.as_of <= turn), key=lambda line: line.as_of)
        return {line.identity.part: (line.id, line.as_of) for line in in_turn}

    def _head(self) -> Any:
        """Return the chain's `code`, its last record's `sequence` and `hash`, and the ledger's last `number`."""
        while not (head := self._connection.execute(_HEAD, {"station": self._station}).first()):
            self._backend.insert(self._connection, chains, [(new_chain_code(), self._station, False)])
        return head

    def _insert(self, rows: Sequence[Sequence[object]], used: Sequence[tuple[str, int]]) -> None:
        self._backend.insert(self._connection, records, rows)
        self._backend.insert(self._connection, record_equipment, used)


def _batches(drafts: Iterable[Draft]) -> Iterator[list[Draft]]:
    remaining = iter(drafts)
    while batch := list(islice(remaining, _BATCH)):
        yield batch


def _row(
    draft: Draft, place: Place, body: str, where: tuple[int, str, int], key: str, kind: str, as_of: str
) -> tuple[object, ...]:
    """Return a record's values in the order of the columns of `records`, as a bulk insert takes them.

    `where` is its number, its chain and its sequence, and `key` is that of its serial number.
    """
    number, chain, sequence = where
    return (
        number,
        chain,
        sequence,
        kind,
        draft.time,
        as_of,
        draft.serial,
        draft.designation,
        draft.part_number,
        draft.lot,
        draft.operator,
        draft.verdict,
        place.supersedes,
        place.hash,
        body,
        key,
        lot_key(draft.lot),
    )


def _part(draft: Draft) -> PartIdentity:
    part = Part(draft.serial, number=draft.part_number, lot=draft.lot)
    return PartIdentity.of(part, draft.designation, simulated=namesakes.SIMULATED in draft.content).part


def _just_after(time: str) -> str:
    return format.sortable(datetime.fromisoformat(time) + timedelta(microseconds=1))
