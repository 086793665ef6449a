"""What happens to a gauge, as the ledger keeps it. Stored by field name, like the item."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from typing import Literal, Protocol

from splinecheck.gauges.item import Act, Condition, Item, ItemKind
from splinecheck.inspection.record import Findings
from splinecheck.inspection.specification import Specification
from splinecheck.inspection.verdict import Result
from splinecheck.texts import Message

BudgetSource = Literal[
    "error",
    "calibration",
    "resolution",
    "repeatability",
    "rollers",
    "temperature_difference",
    "expansion",
    "block_length",
    "force",
]


@dataclass(frozen=True)
class StateChange:
    withdrawn: bool
    reason: str


@dataclass(frozen=True)
class Upheld:
    """A calibration or a withdrawal takes its turn after all that the ledger has so far, whatever the times say."""

    record: str  # its id


@dataclass(frozen=True)
class OutsideCalibration:
    """A calibration of which only the certificate is at hand: another laboratory's, or one from before the ledger."""

    day: date
    time: datetime  # from which it counts
    passed: bool = True
    certificate: str = ""
    laboratory: str = ""
    reference: str = ""  # what it was calibrated against
    valid_until: date | None = None
    size: Decimal | None = None  # of rollers
    uncertainty: Decimal | None = None  # U at k = 2
    act: Act | None = None  # none if nobody said which it was
    month_only: bool = False  # only its month is known, and `day` is the first of that
    deviations: dict[str, Decimal] = field(default_factory=dict)  # of gauge blocks, by their nominal sizes


@dataclass(frozen=True)
class Contribution:
    """One line of an uncertainty budget."""

    source: BudgetSource
    standard: Decimal  # the standard uncertainty of the input, in mm, K or 10⁻⁶/K
    sensitivity: Decimal  # mm for each unit of the input
    freedom: int | None = None  # none for infinitely many degrees
    equipment: str = ""

    @property
    def length(self) -> Decimal:
        return abs(self.standard * self.sensitivity)


@dataclass(frozen=True)
class Budget:
    """The uncertainty of each reading of one characteristic, in mm."""

    characteristic: str
    contributions: tuple[Contribution, ...]
    combined: Decimal  # the standard uncertainty
    coverage_factor: Decimal  # for about 95 %
    expanded: Decimal  # U
    freedom: int | None = None
    ratio: Decimal | None = None  # the test uncertainty ratio
    conformance: Decimal | None = None  # the probability that the worst reading's true value is within the limits


@dataclass(frozen=True)
class Reference:
    """What a calibration relied on, as the register knew it then."""

    item: Item
    measures: tuple[str, ...] = ()  # the characteristics that it is tied to; none for all the rest
    certificate: str = ""
    laboratory: str = ""
    calibrated: date | None = None
    due: date | None = None
    size: Decimal | None = None
    uncertainty: Decimal | None = None  # U at k = 2
    deviations: dict[str, Decimal] = field(default_factory=dict)  # of the gauge blocks that were used

    @property
    def kind(self) -> ItemKind:
        return self.item.kind


@dataclass(frozen=True)
class Paperwork:
    """What ISO/IEC 17025, 7.8 wants on a certificate besides the measurement."""

    laboratory: str = ""
    address: str = ""
    country: str = ""
    customer: str = ""
    customer_address: str = ""
    authorised_by: str = ""
    received: date | None = None
    humidity: Decimal | None = None  # %
    procedure: str = ""  # the document that was followed
    place: str = ""  # if it is not the laboratory


@dataclass(frozen=True, kw_only=True)
class Calibration(Findings):
    """`part.serial` is the gauge's number. `time` is that of the measurement, which an amendment keeps."""

    item: Item
    condition: Condition
    references: tuple[Reference, ...]
    budgets: tuple[Budget, ...]
    temperature_difference: Decimal  # the most by which gauge and instrument may differ from what was entered, K
    paperwork: Paperwork
    taper_base: Decimal | None = None  # between the two sections that gave a master's taper, mm
    as_found: str = ""  # after a repair: the id of the calibration before it
    amends: str = ""  # the id of the calibration that this one replaces
    amendment_reason: str = ""
    force_effect: Decimal | None = None  # the most by which the measuring force can change a reading, mm
    read_to: Decimal | None = None  # the step to which a scale was read between its marks, mm

    def readings(self, name: str) -> list[Decimal]:
        results = self.verdict.results
        return [Decimal(result.value) for result in results if result.counts and result.characteristic == name]


class Issued(Protocol):
    """A calibration with its place in the ledger."""

    @property
    def id(self) -> str: ...

    @property
    def hash(self) -> str: ...

    @property
    def time(self) -> datetime: ...  # of issue

    @property
    def content(self) -> Calibration: ...


def lacking_for_certificate(
    paperwork: Paperwork, specification: Specification, references: Iterable[Reference]
) -> list[str]:
    """Name what ISO/IEC 17025, 7.8 wants and is missing: fields of the paperwork, and `traceability`."""
    needed = ["laboratory", "address", "customer", "authorised_by"]
    if all(size.clause in ("drawing", "passport") for size in specification.characteristics):
        needed.append("procedure")  # otherwise the standard is the method
    lacking = [name for name in needed if not getattr(paperwork, name)]
    return lacking + ["traceability"] * any(not reference.certificate for reference in references)


def lacking_message(code: str, lacking: Iterable[str]) -> Message:
    return Message.of(code, what=" ".join(f"calibration.lacks_{name}" for name in lacking))


def budgeted(results: Iterable[Result], name: str) -> list[Result]:
    """Return the readings that a characteristic's budget is for: those that count, or have no limit to meet."""
    own = (result for result in results if result.characteristic == name)
    return [result for result in own if result.counts or result.status == "reference"]
