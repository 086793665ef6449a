"""What became of inspections: worked out from the part's other records, since none is ever changed."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

import sqlalchemy as sa

from splinecheck.db import format
from splinecheck.db.ids import record_id
from splinecheck.db.schema import records
from splinecheck.errors import RecordAltered
from splinecheck.inspection.identity import lot_key, serial_key, serial_keys
from splinecheck.inspection.record import Ruling, Standing
from splinecheck.inspection.verdict import Decision

VOID, CONCESSION = "void", "concession"


_MANY = 100
_ALONE = Standing()
_COLUMNS = records.c["serial", "designation", "part_number", "lot", "kind", "as_of", "number", "chain", "sequence"]
_LINES = sa.select(
    *_COLUMNS,
    *records.c["verdict", "hash"],
    sa.case((records.c.kind != format.INSPECTION, records.c.body)).label("body"),
)
# Thousands of names go as one JSON array, since a parameter for each costs more than the search.
_PAIRS = {
    "sqlite": "SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(:pairs)",
    "postgresql": "SELECT value ->> 0, value ->> 1 FROM json_array_elements(CAST(:pairs AS json))",
}
_OF_PARTS = {dialect: _LINES.where(sa.text(f"(serial_key, lot_key) IN ({pairs})")) for dialect, pairs in _PAIRS.items()}


class PartIdentity(NamedTuple):
    """Serial numbers repeat between products and lots, so these four together tell one part from another."""

    serial: str
    designation: str
    part_number: str
    lot: str


@dataclass(frozen=True)
class Grounds:
    """A void or a concession stores these as its content."""

    reason: str
    record_hash: str  # of the record that it is about
    document: str = ""
    replacement: str = ""


class PastInspection(NamedTuple):
    as_of: str
    number: int
    id: str
    verdict: Decision


class PartHistory:
    """The inspections of one part, and the rulings on them."""

    def __init__(self) -> None:
        self.inspections: list[PastInspection] = []
        self.voids: dict[str, Ruling] = {}  # by the id of the record that each is about
        self.concessions: list[tuple[str, Ruling]] = []

    def valid(self) -> list[PastInspection]:
        """Return the inspections that are not void, oldest first."""
        return sorted(inspection for inspection in self.inspections if inspection.id not in self.voids)

    def standings(self) -> dict[str, Standing]:
        if len(self.inspections) == 1 and not self.voids and not self.concessions:
            return {self.inspections[0].id: _ALONE}
        valid = self.valid()
        concessions = {id: ruling for id, ruling in self.concessions if ruling.id not in self.voids}
        found = {id: Standing(is_first=False, void=ruling) for id, ruling in self.voids.items()}
        for inspection in valid:
            later = None if inspection is valid[-1] else valid[-1]
            found[inspection.id] = Standing(
                is_first=inspection is valid[0],
                later_id=later.id if later else "",
                later_verdict=later.verdict if later else None,
                concession=concessions.get(inspection.id),
            )
        return found


def identity(row: Any) -> PartIdentity:
    """Return the part that a row or a draft is about."""
    return PartIdentity(row.serial, row.designation, row.part_number, row.lot)


def histories(
    connection: sa.Connection, parts: Iterable[PartIdentity], up_to: int | None = None
) -> dict[PartIdentity, PartHistory]:
    """Return the histories of those parts that the ledger knows. It takes some thousands at a time."""
    wanted = dict.fromkeys(parts)
    if len(wanted) > _MANY and not any_between(connection, [str(part.serial) for part in wanted]):
        return {}
    found: dict[PartIdentity, PartHistory] = defaultdict(PartHistory)
    pairs = json.dumps(
        [(serial_key(str(part.serial)), lot_key(str(part.lot))) for part in wanted], ensure_ascii=False, default=str
    )
    rows: Sequence[Any] = connection.execute(_OF_PARTS[connection.dialect.name], {"pairs": pairs}).all()
    for row in rows:
        part = identity(row)
        if part not in wanted or (up_to is not None and row.number > up_to):
            continue
        id = record_id(row.chain, row.sequence)
        if row.kind == format.INSPECTION:
            found[part].inspections.append(
                PastInspection(as_of=row.as_of, number=row.number, id=id, verdict=row.verdict)
            )
        elif row.kind == VOID:
            found[part].voids.setdefault(*_ruling(id, row))
        elif row.kind == CONCESSION:
            found[part].concessions.append(_ruling(id, row))
    return dict(found)


def standings(
    connection: sa.Connection, parts: Iterable[PartIdentity], up_to: int | None = None
) -> dict[str, Standing]:
    """Return the standing of every inspection of these parts, by id."""
    found: dict[str, Standing] = {}
    for history in histories(connection, parts, up_to).values():
        found.update(history.standings())
    return found


def any_between(connection: sa.Connection, serials: Sequence[str]) -> bool:
    """The serial numbers of an import mostly run on from all that are stored, which one look-up shows."""
    keys, key = serial_keys(serials), records.c.serial_key
    return (
        connection.scalar(sa.select(key).where(key >= min(keys), key <= max(keys)).order_by(key).limit(1)) is not None
    )


def _ruling(id: str, row: Any) -> tuple[str, Ruling]:
    """Return the id of the record that a void or a concession is about, and the ruling."""
    if format.digest(row.body) != row.hash:
        raise RecordAltered("ledger.altered", id=id)
    stored = json.loads(row.body)
    grounds = format.adapter(Grounds).validate_python(stored["content"])
    time, by = datetime.fromisoformat(stored["index"]["time"]), stored["index"]["operator"]
    ruling = Ruling(id, time, by, reason=grounds.reason, document=grounds.document, replacement=grounds.replacement)
    return stored["supersedes"], ruling
