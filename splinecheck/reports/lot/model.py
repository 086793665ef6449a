"""The parts of one product in one lot, as they stand."""

import hashlib
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Literal, get_args

from splinecheck.inspection.record import Part
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome, Specification
from splinecheck.inspection.verdict import Disposition, Result
from splinecheck.reports.audit.model import FinalDecision, OverrideUse, Product, RulingOn, UsedGauge
from splinecheck.reports.titles import title_of
from splinecheck.texts import Language, Message

LotState = FinalDecision | Literal["disputed"]  # disputed: its acceptance is in question
LotMark = Literal["repeated", "retaken", "noted", "override", "in_doubt"]
MARKS: tuple[LotMark, ...] = get_args(LotMark)
SampleOutcome = Literal["accept", "reject", "incomplete"]


@dataclass(frozen=True)
class LotPart:
    """A part of the lot, by its record in force."""

    part: Part
    id: str
    hash: str
    time: datetime
    operator: str
    state: LotState
    marks: tuple[LotMark, ...]
    reasons: tuple[Message, ...]  # why it is not plainly accepted
    disposition: Disposition | None = None
    results: dict[Hashable, list[Result]] = field(default_factory=dict)  # by the key of their column

    @property
    def covered(self) -> bool:
        return self.state in ("accept", "conceded")

    @property
    def in_doubt(self) -> bool:
        """It was accepted with a gauge or an instrument that can't be trusted."""
        return "in_doubt" in self.marks


@dataclass
class LotResult:
    """One characteristic or gauge by one set of limits. The figures are over the covered parts."""

    key: Hashable
    item: Characteristic | LimitGauge
    specification: Specification
    parts: int = 0
    smallest: Decimal | None = None
    largest: Decimal | None = None
    outcomes: tuple[Outcome, ...] = ()

    def title(self, lang: Language) -> str:
        return title_of(lang, self.specification, self.item.name)


@dataclass(frozen=True)
class LotSample:
    """The lot is judged on some of its parts."""

    size: int
    acceptance_number: int
    judged: int  # parts that have come to a verdict
    failed: int  # those that were ever rejected: rework mends a part, and not the lot that it stood for
    unsettled: int

    @property
    def outcome(self) -> SampleOutcome:
        if self.failed > self.acceptance_number:
            return "reject"
        return "accept" if self.judged >= self.size and not self.unsettled else "incomplete"


@dataclass(frozen=True)
class Lot:
    name: str
    product: Product
    time: datetime
    organisation: str
    parts: tuple[LotPart, ...]
    columns: tuple[LotResult, ...]  # all that was checked on any part
    terms: dict[str, tuple[Message, ...]]  # the methods and the decision rules, by the code of their heading
    notes: tuple[Message, ...]
    not_checked: dict[Language, Counter[str]]  # what, and on how many of the covered parts
    gauges: tuple[UsedGauge, ...]
    overrides: tuple[OverrideUse, ...]
    rulings: tuple[RulingOn, ...]
    simulated: bool
    quantity: int | None = None
    order: str = ""
    customer: str = ""
    sample: LotSample | None = None  # none where every part is inspected
    address: str = ""
    logo: bytes = b""

    @property
    def checked(self) -> list[LotResult]:
        return [column for column in self.columns if column.parts]

    @cached_property
    def counts(self) -> Counter[LotState]:
        return Counter(part.state for part in self.parts)

    @property
    def covered(self) -> int:
        return self.counts["accept"] + self.counts["conceded"]

    @property
    def is_certified(self) -> bool:
        """Until its sample passes, a sampled lot has only a report."""
        return self.sample.outcome == "accept" if self.sample else self.covered > 0

    @cached_property
    def digest(self) -> str:
        """It stays the same while every part keeps its record and its state, so a reprint shows a change."""
        lines = sorted(f"{part.id}:{part.hash}:{part.state}:{part.in_doubt}\n" for part in self.parts)
        if self.sample:
            lines.append(f"{self.quantity}:{self.sample.size}:{self.sample.acceptance_number}:{self.sample.outcome}")
        return hashlib.sha256("".join(lines).encode()).hexdigest()

    @property
    def number(self) -> str:
        return lot_number(self.digest)


def lot_number(digest: str) -> str:
    return f"L-{digest[:10].upper()}"


def state_code(part: LotPart) -> str:
    return {"conceded": "ledger.conceded", "disputed": "lot.disputed"}.get(part.state, f"term.{part.state}")
