"""Finding, by the indexes alone, the records that may be of one part, and the rulings on them."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple, Protocol

import sqlalchemy as sa

from splinecheck.db import format
from splinecheck.db.ids import record_id
from splinecheck.db.schema import records
from splinecheck.errors import RecordAltered
from splinecheck.inspection.identity import PartIdentity, serial_keys
from splinecheck.inspection.record import Part, Ruling
from splinecheck.inspection.verdict import Decision
from splinecheck.texts import Message

VOID, CONCESSION = "void", "concession"
# No typed text can look like these, since JSON escapes its quotes.
SIMULATED = '"simulated":true'
_EQUIPPED = records.c.body.contains('"gauges":{') | records.c.body.contains('"instruments":{')


@dataclass(frozen=True)
class Grounds:
    """A void or a concession stores these as its content."""

    reason: str
    record_hash: str  # of the record that it is about
    document: str = ""
    replacement: str = ""
    settles: tuple[str, ...] = ()  # as in `Ruling`
    departures: tuple[Message, ...] = ()


class Keyed(Protocol):
    @property
    def serial_key(self) -> str: ...

    @property
    def lot_key(self) -> str: ...


class PartKeys(NamedTuple):
    serial_key: str
    lot_key: str


class RecordLine(NamedTuple):
    """A record's columns, without an inspection's body. The fields are in the order of `LINE`."""

    number: int
    chain: str
    sequence: int
    kind: str
    time: str
    as_of: str
    serial: str
    designation: str
    part_number: str
    lot: str
    operator: str
    verdict: Decision
    supersedes: str
    hash: str
    serial_key: str
    lot_key: str
    simulated: bool
    equipped: bool  # it names a gauge or an instrument
    ruling: str | None  # the body of a void or a concession

    @property
    def id(self) -> str:
        return record_id(self.chain, self.sequence)

    @property
    def identity(self) -> PartIdentity:
        part = Part(str(self.serial), number=str(self.part_number), lot=str(self.lot))
        return PartIdentity.of(part, str(self.designation), simulated=bool(self.simulated))


LINE = (
    *records.c[RecordLine._fields[:-3]],
    records.c.body.contains(SIMULATED).label("simulated"),
    _EQUIPPED.label("equipped"),
    sa.case((records.c.kind.in_((VOID, CONCESSION)), records.c.body)).label("ruling"),
)
_LINES = sa.select(*LINE).where(records.c.kind.concat("").in_((format.INSPECTION, VOID, CONCESSION)))
_KEYS = sa.select(records.c.serial_key, records.c.lot_key)
# Thousands of names go as one JSON array, since a parameter for each costs more than the search.
_IN_LOTS = {
    "sqlite": "(serial_key, lot_key) IN (SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') "
    "FROM json_each(:keys))",
    "postgresql": "(serial_key, lot_key) IN (SELECT value ->> 0, value ->> 1 "
    "FROM json_array_elements(CAST(:keys AS json)))",
}
_IN_ANY_LOT = {
    "sqlite": "serial_key IN (SELECT value FROM json_each(:keys))",
    "postgresql": "serial_key = ANY(ARRAY(SELECT json_array_elements_text(CAST(:keys AS json))))",
}


class Rulings:
    """The voids and the concessions among some lines, by the id of the record that each is about."""

    def __init__(self, lines: Iterable[RecordLine]) -> None:
        self.voids: dict[str, Ruling] = {}
        self._concessions: dict[str, list[Ruling]] = {}
        for line in lines:
            if line.kind == VOID:
                self.voids.setdefault(*_ruling(line))
            elif line.kind == CONCESSION:
                about, ruling = _ruling(line)
                self._concessions.setdefault(about, []).append(ruling)

    def concession_on(self, id: str) -> Ruling | None:
        return next((one for one in reversed(self._concessions.get(id, ())) if one.id not in self.voids), None)


def lines_near(connection: sa.Connection, keys: Sequence[Keyed]) -> list[RecordLine]:
    """Return, in the order of storing, all that may be of the parts with these keys."""
    return sorted(map(RecordLine._make, _near(connection, _LINES, keys)), key=lambda line: line.number)


def crowded(connection: sa.Connection, keys: Sequence[Keyed]) -> set[str]:
    """Return the serial keys of those stored records that are not the only one that may be of their part."""
    found = Counter(map(tuple, _near(connection, _KEYS, keys)))
    if len(found) == found.total() == len({serial for serial, _ in found}):
        return set()
    in_any_lot = Counter(serial for serial, _ in found.elements())
    return {
        key.serial_key
        for key in keys
        if (
            found[key.serial_key, key.lot_key] + found[key.serial_key, ""]
            if key.lot_key
            else in_any_lot[key.serial_key]
        )
        > 1
    }


def any_between(connection: sa.Connection, serials: Sequence[str]) -> bool:
    """The serial numbers of an import mostly run on from all that are stored, which one look-up shows."""
    keys, key = serial_keys(serials), records.c.serial_key
    return (
        connection.scalar(sa.select(key).where(key >= min(keys), key <= max(keys)).order_by(key).limit(1)) is not None
    )


def _near(connection: sa.Connection, query: sa.Select[Any], keys: Sequence[Keyed]) -> list[Any]:
    """Two named lots are two parts, so a shop that numbers each lot from 1 never has all its lots read."""
    anywhere = {key.serial_key for key in keys if not key.lot_key}
    in_lots = {(key.serial_key, lot) for key in keys if key.serial_key not in anywhere for lot in (key.lot_key, "")}
    rows: list[Any] = []
    for condition, wanted in ((_IN_ANY_LOT, list(anywhere)), (_IN_LOTS, list(in_lots))):
        if wanted:
            found = _where(query, condition[connection.dialect.name])
            rows += connection.execute(found, {"keys": json.dumps(wanted, ensure_ascii=False, default=str)}).all()
    return rows


@cache  # building it anew for each part takes longer than running it
def _where(query: sa.Select[Any], condition: str) -> sa.Select[Any]:
    return query.where(sa.text(condition))


def _ruling(line: RecordLine) -> tuple[str, Ruling]:
    """Return the id of the record that a void or a concession is about, and the ruling."""
    if format.digest(str(line.ruling)) != line.hash:
        raise RecordAltered("ledger.altered", id=line.id)
    stored = json.loads(str(line.ruling))
    grounds: Grounds = format.adapter(Grounds).validate_python(stored["content"])
    return stored["supersedes"], Ruling(
        id=line.id,
        time=datetime.fromisoformat(stored["index"]["time"]),
        by=stored["index"]["operator"],
        reason=grounds.reason,
        document=grounds.document,
        replacement=grounds.replacement,
        settles=grounds.settles,
        departures=grounds.departures,
    )
