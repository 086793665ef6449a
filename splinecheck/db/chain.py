"""Appending to a station's hash chain."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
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

_BATCH = 1000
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


_as_place = partial(tuple.__new__, Place)  # quicker than Place(), which counts in a large import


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

    def extend_with_new_parts(self, drafts: Iterable[Draft], total: int) -> list[Place]:
        """Add `total` inspections sooner, where the caller knows that each is its part's first."""
        with self._backend.loading(self._connection, total, stored=self._head().number):
            return [place for batch in _batches(drafts) for place in self._extend(batch, "", are_new=True)]

    def add_event(self, event: Event[T]) -> StoredEvent[T]:
        self.has_events = True
        specification = getattr(event.content, "specification", None)
        draft = format.event_draft(event, self.keep(specification) if specification else "")
        head = self._head()
        id = record_id(head.code, head.sequence + 1)
        body = format.event_body(event, draft, id=id, previous_hash=head.hash, station=self._station)
        place = Place(id=id, hash=format.digest(body), previous_hash=head.hash, supersedes=event.supersedes)
        self._insert(head, event.kind, [draft], places=[place], bodies=[body], turns=[draft.time])
        return StoredEvent(**vars(event) | place._asdict(), station=self._station)

    def keep(self, specification: Specification) -> str:
        """Store a specification unless it is there, and return its hash."""
        body, hash = format.stored_specification(specification)
        if self._connection.scalar(_IS_KEPT, {"hash": hash}) is None:
            self._backend.insert(self._connection, specifications, [[hash], [body]])
        return hash

    def _extend(self, drafts: Sequence[Draft], turn: str, *, are_new: bool) -> list[Place]:
        if f'"station":{format.canonical(self._station)}' not in drafts[0].content:
            raise ValueError("an inspection belongs in the chain of its own station")
        head = self._head()
        ids = [record_id(head.code, head.sequence + place) for place in range(1, len(drafts) + 1)]
        if are_new:
            superseded, turns = [""] * len(drafts), [draft.time for draft in drafts]
        else:
            superseded, turns = self._in_turn(drafts, ids, turn)
        bodies, hashes = [], [head.hash]
        for draft, id, supersedes, as_of in zip(drafts, ids, superseded, turns, strict=True):
            body = format.inspection_body(draft, id=id, previous_hash=hashes[-1], supersedes=supersedes, as_of=as_of)
            bodies.append(body)
            hashes.append(format.digest(body))
        places = list(map(_as_place, zip(ids, hashes[1:], hashes[:-1], superseded, strict=True)))
        self._insert(head, format.INSPECTION, drafts, places=places, bodies=bodies, turns=turns)
        return places

    def _in_turn(self, drafts: Sequence[Draft], ids: Sequence[str], turn: str) -> tuple[list[str], list[str]]:
        """Return the id of the record that each supersedes, and the `as_of` of each."""
        latest, superseded, turns = self._latest(drafts, turn), [], []
        for draft, id in zip(drafts, ids, strict=True):
            part = _part(draft)
            supersedes, earlier = latest.get(part, ("", ""))
            superseded.append(supersedes)
            turns.append(turn or (draft.time if draft.time > earlier else _just_after(earlier)))
            latest[part] = id, turns[-1]
        return superseded, turns

    def _latest(self, drafts: Sequence[Draft], turn: str) -> dict[PartIdentity, tuple[str, str]]:
        """Return the id and the `as_of` of each part's last inspection that is not void."""
        wanted = [namesakes.PartKeys(serial_key(draft.serial), lot_key(draft.lot)) for draft in drafts]
        lines = namesakes.lines_near(self._connection, wanted)
        voids = namesakes.Rulings(lines).voids
        valid = (line for line in lines if line.kind == format.INSPECTION and line.id not in voids)
        in_turn = sorted((line for line in valid if not turn or line.as_of <= turn), key=lambda line: line.as_of)
        return {line.identity.part: (line.id, line.as_of) for line in in_turn}

    def _head(self) -> Any:
        """Return the chain's `code`, its last record's `sequence` and `hash`, and the ledger's last `number`."""
        while not (head := self._connection.execute(_HEAD, {"station": self._station}).first()):
            self._backend.insert(self._connection, chains, [[new_chain_code()], [self._station], [False]])
        return head

    def _insert(
        self, head: Any, kind: str, drafts: Sequence[Draft], *, places: list[Place], bodies: list[str], turns: list[str]
    ) -> None:
        """Store records after the `head`. Column by column is much quicker than row by row."""
        columns: dict[str, Any] = dict(zip(Draft._fields, zip(*drafts, strict=True), strict=True))
        columns |= zip(Place._fields, zip(*places, strict=True), strict=True)
        columns |= {
            "number": range(head.number + 1, head.number + 1 + len(drafts)),
            "chain": [head.code] * len(drafts),
            "sequence": range(head.sequence + 1, head.sequence + 1 + len(drafts)),
            "kind": [kind] * len(drafts),
            "as_of": turns,
            "body": bodies,
            "serial_key": serial_keys(columns["serial"]),
            "lot_key": list(map(lot_key, columns["lot"])),
        }
        used = [(name, number) for number, names in enumerate(columns["equipment"], head.number + 1) for name in names]
        self._backend.insert(self._connection, records, [columns[column.name] for column in records.c])
        self._backend.insert(self._connection, record_equipment, list(zip(*used, strict=True)))


def _batches(drafts: Iterable[Draft]) -> Iterator[list[Draft]]:
    remaining = iter(drafts)
    while batch := list(islice(remaining, _BATCH)):
        yield batch


def _part(draft: Draft) -> PartIdentity:
    part = Part(draft.serial, number=draft.part_number, lot=draft.lot)
    return PartIdentity.of(part, draft.designation, simulated=namesakes.SIMULATED in draft.content).part


def _just_after(time: str) -> str:
    return format.sortable(datetime.fromisoformat(time) + timedelta(microseconds=1))
