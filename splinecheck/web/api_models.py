"""The JSON API's description: its requests, and the keys that its answers are sure to have."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StrictStr

from splinecheck.inspection.record import RecordState
from splinecheck.inspection.verdict import Decision
from splinecheck.texts import is_known, say
from splinecheck.workflows.inputs import Input, JobRequest

Value = StrictFloat | StrictInt | StrictStr


_NUMBER = {"type": ["number", "string"]}
_SCHEMAS: dict[str, dict[str, Any]] = {
    "text": {"type": "string"},
    "number": _NUMBER,
    "whole": {"type": "integer"},
    "day": {"type": "string", "format": "date"},
    "switch": {"type": "boolean"},
    "names": {"type": "object", "additionalProperties": {"anyOf": [_NUMBER, {"type": "array", "items": _NUMBER}]}},
}


def in_query(request: type[JobRequest]) -> dict[str, Any]:
    """Describe a job's inputs as the parameters of a route."""
    offered = [one for one in request.inputs() if not one.local]
    return {"parameters": [{"name": one.name, "in": "query", "schema": _schema(one)} for one in offered]}


def in_body(request: type[JobRequest]) -> dict[str, Any]:
    """Describe a job's inputs as the keys of a JSON body."""
    offered = [one for one in request.inputs() if not one.local]
    schema = {
        "properties": {one.name: _schema(one) for one in offered},
        "required": [one.name for one in offered if one.required],
        "additionalProperties": False,
    }
    return {"requestBody": {"content": {"application/json": {"schema": schema}}}}


def _schema(one: Input) -> dict[str, Any]:
    schema = _SCHEMAS[one.type] | ({"enum": list(one.choices)} if one.choices else {})
    schema = {"type": "array", "items": schema} if one.many else schema
    return schema | ({"description": say("en", one.label_code)} if is_known(one.label_code) else {})


class Answer(BaseModel):
    model_config = ConfigDict(extra="allow")


class Problem(Answer):
    code: str
    text: str


class Limits(Answer):
    nominal: float | None
    min: float | None
    max: float | None


class Card(Answer):
    designation: str
    part: str
    teeth: int | None
    notes: list[str]
    characteristics: dict[str, Limits]


class ReasonAnswer(Problem):
    clause: str


class ReadingAnswer(Answer):
    characteristic: str
    value: float
    deviation_um: float | None


class VerdictAnswer(Answer):
    designation: str
    verdict: Decision
    reasons: list[ReasonAnswer]
    notes: list[str]
    readings: list[ReadingAnswer]


class RecordAnswer(VerdictAnswer):
    id: str = Field(description="Empty while the record waits on the station for an unreachable server.")
    serial: str
    hash: str
    in_question: bool = Field(description="The verdict accepts, but the part's past or a gauge stands against it.")


class SummaryAnswer(Answer):
    id: str
    time: datetime
    serial: str
    designation: str
    verdict: Decision
    standing: RecordState
    in_question: bool
    simulated: bool


class ImportAnswer(Answer):
    added: int = Field(description="Parts. None are added that this file, or an earlier version of it, gave before.")
    first_id: str | None
    last_id: str | None
    verdicts: dict[Decision, int]


class Gauge(Answer):
    id: str
    kind: str
    state: str


class VerificationAnswer(Answer):
    ok: bool
    records: int
    problems: list[dict[str, Any]]
