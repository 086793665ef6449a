"""The stored form of a record. docs/ledger.md describes it for those who check a ledger with other tools."""

import hashlib
import json
from typing import Any

from pydantic import TypeAdapter

from splinecheck.inspection.record import Findings, Record
from splinecheck.inspection.specification import Specification

FORMAT = 1
KIND = "inspection"

_FINDINGS = TypeAdapter(Findings)
_RECORD = TypeAdapter(Record)
_SPECIFICATION = TypeAdapter(Specification)


def digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()


def specification_body(specification: Specification) -> str:
    return _canonical(_SPECIFICATION.dump_python(specification, mode="json", exclude_defaults=True))


def record_body(findings: Findings, *, id: str, previous_hash: str, supersedes: str, specification_hash: str) -> str:
    content = _FINDINGS.dump_python(findings, mode="json", exclude_defaults=True, exclude={"specification"})
    place = {"id": id, "previous_hash": previous_hash, "supersedes": supersedes}
    return _canonical({"format": FORMAT, "kind": KIND, "specification": specification_hash, **place, **content})


def specification_hash_in(body: str) -> str:
    return str(json.loads(body)["specification"])


def read_record(body: str, specification: str) -> Record:
    return _RECORD.validate_python(
        json.loads(body) | {"specification": json.loads(specification), "hash": digest(body)}
    )


def _canonical(content: Any) -> str:
    return json.dumps(content, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
