"""The stored form of a record. docs/ledger.md describes it for those who check a ledger with other tools."""

import hashlib
import json
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from splinecheck.db.events import Event, StoredEvent, T
from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import Specification

FORMAT = 1
INSPECTION = "inspection"
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError)  # what reading a body that we never wrote may raise

Specifications = Callable[[str], Specification]  # by hash
canonical = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode
adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)
_last_specification: tuple[Specification, str, str] | None = None


class Draft(NamedTuple):
    """A record that lacks only its place in a chain."""

    content: str  # canonical JSON
    time: str  # as `sortable` writes it
    serial: str
    designation: str
    part_number: str
    lot: str
    operator: str
    verdict: str
    equipment: tuple[str, ...] = ()  # sorted, each once


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def checked(row: Any) -> str:
    """The body of a row of `records` or `specifications`."""
    if row is None or digest(row.body) != row.hash:
        raise ValueError("missing, or not what its hash says")
    return str(row.body)


def sortable(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="microseconds")


def stored_specification(specification: Specification) -> tuple[str, str]:
    """Its body and its hash. A station stores part after part by the same one, so the last is remembered."""
    global _last_specification
    if (last := _last_specification) is None or last[0] is not specification:
        body = canonical(adapter(Specification).dump_python(specification, mode="json", exclude_defaults=True))
        last = _last_specification = specification, body, digest(body)
    return last[1:]


def inspection_draft(findings: Findings, specification_hash: str) -> Draft:
    part, circumstances = findings.part, findings.circumstances
    return Draft(
        _content(Findings, findings, specification_hash),
        sortable(findings.time),
        *(part.serial, findings.specification.designation, part.number, part.lot),
        *(circumstances.operator, findings.verdict.decision),
        tuple(sorted({*circumstances.gauges.values(), *circumstances.instruments})),
    )


def inspection_body(content: str, id: str, previous_hash: str, supersedes: str, as_of: str) -> str:
    """What `canonical` would write, spelt out since an import does it for every part. Ids need no escaping."""
    opening = f'{{"as_of":"{as_of}",' if as_of else "{"
    return (
        f'{opening}"content":{content},"format":{FORMAT},"id":"{id}","kind":"{INSPECTION}",'
        f'"previous_hash":"{previous_hash}","supersedes":"{supersedes}"}}'
    )


def event_draft(event: Event[object], specification_hash: str) -> Draft:
    return Draft(
        _content(type(event.content), event.content, specification_hash),
        sortable(event.time),
        *(event.subject, event.designation, event.part_number, event.lot, event.operator, event.verdict),
        tuple(sorted(set(event.equipment))),
    )


def event_body(event: Event[object], draft: Draft, id: str, previous_hash: str, station: str) -> str:
    """It carries its own index, so that it can be verified by a release that doesn't know its kind."""
    index = draft._asdict() | {"station": station}
    content = json.loads(index.pop("content"))
    place = {"id": id, "previous_hash": previous_hash, "supersedes": event.supersedes}
    return canonical({"format": FORMAT, "kind": event.kind, "content": content, "index": index, **place})


def read_record(body: str, hash: str, specifications: Specifications) -> Record:
    stored = json.loads(body)
    place = {name: stored[name] for name in ("id", "previous_hash", "supersedes")}
    return read_content(Record, stored["content"] | place | {"hash": hash}, specifications)


def read_event(kind: type[T], body: str, hash: str, specifications: Specifications) -> StoredEvent[T]:
    stored = json.loads(body)
    index = stored["index"]
    return StoredEvent(
        stored["kind"],
        read_content(kind, stored["content"], specifications),
        datetime.fromisoformat(index["time"]),
        index["operator"],
        index["serial"],
        equipment=tuple(index["equipment"]),
        hash=hash,
        **{name: index[name] for name in ("designation", "part_number", "lot", "verdict", "station")},
        **{name: stored[name] for name in ("id", "previous_hash", "supersedes")},
    )


def read_content(kind: type[T], content: dict[str, Any], specifications: Specifications) -> T:
    if "specification" in content:
        content = content | {"specification": specifications(content["specification"])}
    read: T = adapter(kind).validate_python(content)
    return read


def read_specification(body: str) -> Specification:
    specification: Specification = adapter(Specification).validate_python(json.loads(body))
    return specification


def _content(kind: type, content: object, specification_hash: str) -> str:
    """A field named `specification` is stored apart, and cited by its hash."""
    fields = adapter(kind).dump_python(content, mode="json", exclude_defaults=True, exclude={"specification"})
    return canonical(fields | {"specification": specification_hash} if specification_hash else fields)
