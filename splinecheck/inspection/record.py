"""A finished inspection, with all that is needed to judge it again. Stored by field name, like the specification."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone
from typing import Literal

from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Decision, Verdict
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
    """A record knows a plan or a file of readings by its name and its hash."""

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
    """These say who inspected, where, and with what."""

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
    reason: str = ""  # why a part that had failed was inspected again
    answered: tuple[datetime, ...] = ()  # the times of the records whose failures that reason is for


@dataclass(frozen=True)
class Findings:
    """Findings are a record before the ledger gives it a place."""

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

    @property
    def stated_time(self) -> str:
        """The time that an imported part's file gave, if any. It may be a day alone."""
        return self._remarked("file.measured_at", "time")

    @property
    def completes(self) -> str:
        """The id of the imported record whose readings this one has taken over, if any."""
        return self._remarked("file.completes", "id")

    @property
    def is_from_file(self) -> bool:
        """Tell whether all its results came from a file."""
        return bool(self.circumstances.source) and not self.completes

    @property
    def measured_on(self) -> date:
        return (
            date.fromisoformat(self.stated_time[:10])
            if self.is_from_file and self.stated_time
            else self.local_time.date()
        )

    @property
    def equipment(self) -> tuple[str, ...]:
        """The numbers of its gauges and instruments."""
        return *self.circumstances.gauges.values(), *self.circumstances.instruments

    def _remarked(self, code: str, name: str) -> str:
        return next((remark.params[name] for remark in self.circumstances.remarks if remark.code == code), "")


def utc_and_offset(local: datetime) -> tuple[datetime, int]:
    """Write a station's time as Findings keep it; `local_time` reverses this."""
    return local.astimezone(UTC), (local.utcoffset() or timedelta()) // timedelta(minutes=1)


@dataclass(frozen=True)
class Record(Findings):
    """A record is findings on disk. While they wait in a station's outbox, the four fields below are empty."""

    id: str
    hash: str
    previous_hash: str  # of the station's record before this one; empty for its first
    supersedes: str  # the id of the same part's earlier record; empty for its first


@dataclass(frozen=True)
class Ruling:
    """Somebody voided a record, corrected it, or accepted its part by concession. That is a record too."""

    id: str
    time: datetime
    by: str
    reason: str
    document: str = ""  # the number of the permit or the act
    replacement: str = ""  # of a correction: the id of the record that stands in place of the void one
    settles: tuple[str, ...] = ()  # of a concession: the keys of the failures and the doubts that it names
    departures: tuple[Message, ...] = ()  # those, in words


RecordState = Literal["current", "superseded", "voided", "conceded"]
STATES: tuple[RecordState, ...] = ("current", "superseded", "voided", "conceded")


@dataclass(frozen=True)
class Standing:
    """This is what became of a record once stored. A void record counts for nothing, so it supersedes nothing."""

    is_first: bool = True  # the part's first inspection that is not void
    is_last: bool = True
    later_id: str = ""  # the part's record in force, if that is another
    later_verdict: Decision | None = None
    is_outranked: bool = False  # that record is an earlier rejection, whose failure this one did not clear
    is_overturned: bool = False  # by that record the part is not plainly accepted, or this one's gauges are in doubt
    void: Ruling | None = None
    concession: Ruling | None = None
    questions: tuple[Message, ...] = ()  # why this acceptance is in question; with any, no paper may accept the part
    open_failures: tuple[Message, ...] = ()  # of the part, if it has had several records and none has replaced this

    @property
    def in_question(self) -> bool:
        return bool(self.questions)

    @property
    def objections(self) -> tuple[Message, ...]:
        """Say why an acceptance does not stand, if it doesn't."""
        if self.is_overturned and not self.questions:
            return (Message.of("past.overturned", id=self.later_id, verdict=f"term.{self.later_verdict}"),)
        return self.questions

    def certifies(self, decision: Decision) -> bool:
        """Tell whether a paper may accept the part by this record, which has that verdict."""
        if self.void or self.questions or self.is_overturned:
            return False
        return decision == "accept" or self.state == "conceded"

    @property
    def state(self) -> RecordState:
        if self.void:
            return "voided"
        if self.later_id:
            return "superseded"
        return "conceded" if self.concession else "current"
