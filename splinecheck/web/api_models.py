"""The JSON API's requests, and the keys that its answers are sure to have."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, StrictFloat, StrictInt, StrictStr

from splinecheck.inspection.record import RecordState
from splinecheck.inspection.specification import Method
from splinecheck.inspection.verdict import Decision

Value = StrictFloat | StrictInt | StrictStr


class CheckRequest(BaseModel):
    """A designation or a plan, and what was observed."""

    model_config = ConfigDict(extra="forbid")

    designation: str | None = Field(None, examples=["120x3x8f"])
    plan: str | None = Field(None, description="The name of a plan in the station's folder, without `.toml`.")
    readings: dict[str, Value | list[Value]] = Field(
        description="Lengths in mm, and `enters` or `stops` for gauges.",
        examples=[{"go": "enters", "Ma": [125.99, 125.985, 125.992]}],
    )
    method: Method | None = None
    roller: Value | None = None
    teeth: int | None = None
    temperature: Value | None = None
    part_temperature: Value | None = None
    confirm: bool = Field(False, description="Suspect readings are right, and so reject.")


class InspectionRequest(CheckRequest):
    serial: str
    lot: str | None = None
    operator: str | None = Field(None, description="Only where there are no accounts. Else it is the account's name.")
    gauges: dict[str, str] = Field({}, examples=[{"go": "K-017"}])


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


class SummaryAnswer(Answer):
    id: str
    time: datetime
    serial: str
    designation: str
    verdict: Decision
    standing: RecordState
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
