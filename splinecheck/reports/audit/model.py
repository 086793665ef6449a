"""A quality report, as plain data."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Literal, NamedTuple

from splinecheck.gauges.history import Fitness
from splinecheck.inspection.record import Override, Ruling
from splinecheck.inspection.specification import Characteristic, LimitGauge, Specification
from splinecheck.inspection.verdict import Decision, Disposition
from splinecheck.statistics.capability import Capability, Estimate, proportion
from splinecheck.statistics.control import ControlChart
from splinecheck.statistics.histogram import Histogram
from splinecheck.statistics.spread import Spread
from splinecheck.texts import Message

FinalDecision = Decision | Literal["conceded"]
FINALS: tuple[FinalDecision, ...] = ("accept", "conceded", "reject", "inconclusive", "incomplete")
ChartName = Literal["individuals", "moving_range", "ewma", "mean", "range"]


class Product(NamedTuple):
    designation: str
    part_number: str


@dataclass(frozen=True)
class Scope:
    """Which records were asked for."""

    since: date | None = None
    until: date | None = None
    exact: dict[str, str] = field(default_factory=dict)  # serial, designation, part_number, lot, operator…


class PartOutcome(NamedTuple):
    """One part, from its first inspection to today."""

    designation: str
    part_number: str
    lot: str
    serial: str
    time: datetime
    operator: str
    station: str
    first_id: str
    first: Decision
    final_id: str
    final: FinalDecision


class PartValue(NamedTuple):
    """One characteristic on one part: a point of the charts."""

    record: str
    serial: str
    readings: int
    smallest: float
    mean: float
    largest: float


@dataclass
class Yields:
    """Counts parts by the verdict of their first inspection, and by how they stand today."""

    first: Counter[Decision] = field(default_factory=Counter)
    final: Counter[FinalDecision] = field(default_factory=Counter)
    dispositions: Counter[Disposition | None] = field(default_factory=Counter)  # of those rejected at first

    @property
    def parts(self) -> int:
        return self.first.total()

    @property
    def judged(self) -> int:
        """An inspection that was never completed says nothing of its part."""
        return self.parts - self.first["incomplete"]

    @property
    def first_pass(self) -> Estimate | None:
        return proportion(self.first["accept"], self.judged)

    @property
    def final_yield(self) -> Estimate | None:
        """A part that was let through by concession still doesn't conform."""
        return proportion(self.final["accept"], self.judged)


class Cause(NamedTuple):
    """A kind of reason, without the figures of any one part."""

    item: Characteristic | LimitGauge | None  # with only its name and label; none for an instrument's fault
    kind: str  # the end of a code `audit.cause_…`


@dataclass(frozen=True)
class Process:
    """One characteristic of one product, under one set of limits."""

    product: Product
    size: Characteristic
    specification: Specification  # of its first part, for its title
    readings: int
    outside: int  # parts with a failing reading
    retaken: int  # readings that were replaced, and left out
    suspect: int  # readings that were not believed, and left out
    period: tuple[date, date]
    extremes: tuple[float, float]
    means: Spread
    within_part: float  # the mean range of the positions on one part
    capability: Capability
    histogram: Histogram
    recent: tuple[PartValue, ...]  # the parts that the charts show
    charts: dict[ChartName, ControlChart]
    steady: bool | None  # none where there are too few parts to say
    skewed: bool


@dataclass
class UsedGauge:
    number: str
    status: Fitness | None  # today; none if it is not in the register
    inspections: int = 0
    unfit: int = 0  # of these, how many were made while its calibration didn't hold
    in_doubt: int = 0  # acceptances that a later failed calibration calls into question


@dataclass
class OverrideUse:
    """One permission, and the inspections that were made under it."""

    override: Override
    first_id: str
    last_id: str
    count: int = 0


@dataclass(frozen=True)
class RulingOn:
    """A concession, a correction or a voiding, and the record that it is about."""

    ruling: Ruling
    kind: Literal["concession", "correction", "void"]
    record: str
    serial: str
    verdict: Decision


@dataclass(frozen=True)
class LedgerCheck:
    """What verifying the whole ledger found, whatever the report's scope."""

    records: int
    heads: tuple[tuple[str, str], ...]  # the station, and ID:HASH
    problems: tuple[Message, ...]
    problem_count: int
    changed: tuple[Message, ...]  # verdicts that today's rules would change
    changed_count: int


@dataclass(frozen=True)
class AuditReport:
    scope: Scope
    time: datetime
    organisation: str
    subgroup: int
    check: LedgerCheck | None  # none if it was not asked for
    unreadable: Message | None = None  # a record in the scope was altered, so there are no statistics
    inspections: int = 0  # without the void ones
    repeats: int = 0  # of these, how many were not the first of their part
    simulated: int = 0
    yields: Yields = field(default_factory=Yields)
    products: dict[Product, Yields] = field(default_factory=dict)
    causes: tuple[tuple[Cause, int], ...] = ()  # of failing the first inspection, the commonest first
    gaps: tuple[tuple[Cause, int], ...] = ()  # of leaving an inspection incomplete
    processes: tuple[Process, ...] = ()
    gauges: tuple[UsedGauge, ...] = ()
    overrides: tuple[OverrideUse, ...] = ()
    rulings: tuple[RulingOn, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.unreadable and not (self.check and self.check.problem_count)
