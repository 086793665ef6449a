"""The stored form of a record. docs/ledger.md describes it for those who check a ledger with other tools."""

import hashlib
import json
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from typing import Any, NamedTuple

from pydantic import TypeAdapter
from pydantic_core import from_json

from splinecheck.db.events import Event, StoredEvent, T
from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import Specification

FORMAT = 1
INSPECTION = "inspection"
UNREADABLE = (ValueError, LookupError, TypeError, AttributeError)  # what reading a body that we never wrote may raise

SpecificationByHash = Callable[[str], Specification]
canonical = json.JSONEncoder(ensure_ascii=False, sort_keys=True, separators=(",", ":")).encode
adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)
_last_specification: tuple[Specification | None, str, str] = (None, "", "")


class Draft(NamedTuple):
    """A draft is a record that lacks only its place in a chain."""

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
    """Return the body of a row of `records` or `specifications`, if it is what its hash says."""
    if row is None or digest(row.body) != row.hash:
        raise ValueError("missing, or not what its hash says")
    return str(row.body)


def parsed(body: str) -> Any:
    """Read a body's JSON, in half the time that the standard library takes."""
    return from_json(body)


def sortable(time: datetime) -> str:
    """Write a time in UTC and at a fixed width, so that the texts sort as the times do."""
    return time.astimezone(UTC).isoformat(timespec="microseconds")


def stored_specification(specification: Specification) -> tuple[str, str]:
    """Return its body and its hash. A station stores part after part by one, so the last is remembered."""
    global _last_specification
    remembered, body, hash = _last_specification
    if remembered is not specification:
        body = canonical(adapter(Specification).dump_python(specification, mode="json", exclude_defaults=True))
        hash = digest(body)
        _last_specification = specification, body, hash
    return body, hash


def inspection_draft(findings: Findings, specification_hash: str) -> Draft:
    part, circumstances = findings.part, findings.circumstances
    return Draft(
        content=_content(Findings, findings, specification_hash),
        time=sortable(findings.time),
        serial=part.serial,
        designation=findings.specification.designation,
        part_number=part.number,
        lot=part.lot,
        operator=circumstances.operator,
        verdict=findings.verdict.decision,
        equipment=tuple(sorted({*circumstances.gauges.values(), *circumstances.instruments})),
    )


def inspection_body(draft: Draft, *, id: str, previous_hash: str, supersedes: str, as_of: str) -> str:
    """Return what `canonical` would write, spelt out for the speed of imports. Ids need no escaping."""
    opening = f'{{"as_of":"{as_of}",' if as_of != draft.time else "{"
    return (
        f'{opening}"content":{draft.content},"format":{FORMAT},"id":"{id}","kind":"{INSPECTION}",'
        f'"previous_hash":"{previous_hash}","supersedes":"{supersedes}"}}'
    )


def event_draft(event: Event[object], specification_hash: str) -> Draft:
    return Draft(
        content=_content(type(event.content), event.content, specification_hash),
        time=sortable(event.time),
        serial=event.subject,
        designation=event.designation,
        part_number=event.part_number,
        lot=event.lot,
        operator=event.operator,
        verdict=event.verdict,
        equipment=tuple(sorted(set(event.equipment))),
    )


def event_body(event: Event[object], draft: Draft, *, id: str, previous_hash: str, station: str) -> str:
    """An event carries its own index, so that a release that doesn't know its kind can verify it."""
    index = draft._asdict() | {"station": station}
    content = json.loads(index.pop("content"))
    place = {"id": id, "previous_hash": previous_hash, "supersedes": event.supersedes}
    return canonical({"format": FORMAT, "kind": event.kind, "content": content, "index": index, **place})


def read_record(body: str, hash: str, specifications: SpecificationByHash) -> Record:
    stored = parsed(body)
    content = stored["content"]
    content.update(id=stored["id"], previous_hash=stored["previous_hash"], supersedes=stored["supersedes"], hash=hash)
    return read_content(Record, content, specifications)


def read_event(kind: type[T], body: str, hash: str, specifications: SpecificationByHash) -> StoredEvent[T]:
    stored = json.loads(body)
    index = stored["index"]
    return StoredEvent(
        content=read_content(kind, stored["content"], specifications),
        time=datetime.fromisoformat(index["time"]),
        subject=index["serial"],
        equipment=tuple(index["equipment"]),
        hash=hash,
        **{name: index[name] for name in ("operator", "designation", "part_number", "lot", "verdict", "station")},
        **{name: stored[name] for name in ("kind", "id", "previous_hash", "supersedes")},
    )


def read_content(kind: type[T], content: dict[str, Any], specifications: SpecificationByHash) -> T:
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
