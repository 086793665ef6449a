"""A finished inspection, with all that is needed to judge it again. Stored by field name, like the specification."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone

from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Verdict
from splinecheck.texts import Message


@dataclass(frozen=True)
class Part:
    serial: str
    number: str = ""
    revision: str = ""
    name: str = ""
    lot: str = ""


@dataclass(frozen=True)
class SourceFile:
    name: str
    sha256: str


@dataclass(frozen=True)
class Override:
    """Somebody let a gauge be used although the register refused it."""

    gauge: str
    cause: Message
    by: str
    reason: str


@dataclass(frozen=True)
class Circumstances:
    """Who inspected, where, and with what."""

    operator: str
    station: str
    organisation: str = ""
    plan: SourceFile | None = None
    gauges: dict[str, str] = field(default_factory=dict)  # what it checks (go, Ma) → the gauge's own number
    instruments: dict[str, str] = field(default_factory=dict)  # identity → protocol, port and unit
    simulated: bool = False
    source: SourceFile | None = None  # the file that the readings came from
    overrides: tuple[Override, ...] = ()
    remarks: tuple[Message, ...] = ()  # about the conditions, such as a check on a master; the certificate shows them


@dataclass(frozen=True)
class Findings:
    """The content of a record, before the ledger gives it a place."""

    part: Part
    specification: Specification
    evidence: Evidence
    verdict: Verdict
    circumstances: Circumstances
    time: datetime  # UTC
    utc_offset_minutes: int  # of the station's clock
    version: str  # of the program

    @property
    def local_time(self) -> datetime:
        return self.time.astimezone(timezone(timedelta(minutes=self.utc_offset_minutes)))


@dataclass(frozen=True)
class Record(Findings):
    """Findings that are on disk."""

    id: str
    hash: str
    previous_hash: str  # of the station's record before this one; empty for its first
    supersedes: str  # the id of the same part's earlier record; empty for its first
