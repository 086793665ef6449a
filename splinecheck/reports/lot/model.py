"""The parts of one product in one lot, as they stand."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal, get_args

from splinecheck.inspection.record import Part
from splinecheck.inspection.specification import Characteristic, LimitGauge, Outcome
from splinecheck.reports.audit.model import FinalDecision, OverrideUse, Product, RulingOn, UsedGauge
from splinecheck.texts import Language, Message

# Disputed: accepted here, but a later record without the lot or the part number may be of the same part.
LotState = FinalDecision | Literal["disputed"]
LotMark = Literal["repeated", "retaken", "noted", "override", "in_doubt"]
MARKS: tuple[LotMark, ...] = get_args(LotMark)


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

    @property
    def covered(self) -> bool:
        return self.state in ("accept", "conceded")

    @property
    def in_doubt(self) -> bool:
        """It is covered, but with a gauge that has since failed."""
        return "in_doubt" in self.marks


@dataclass
class LotResult:
    """One characteristic or gauge, over the covered parts."""

    item: Characteristic | LimitGauge
    parts: int = 0
    smallest: Decimal | None = None
    largest: Decimal | None = None
    outcomes: tuple[Outcome, ...] = ()


@dataclass(frozen=True)
class Lot:
    name: str
    product: Product
    time: datetime
    organisation: str
    parts: tuple[LotPart, ...]
    checked: tuple[LotResult, ...]
    terms: dict[str, tuple[Message, ...]]  # the methods and the decision rules, by the code of their heading
    notes: tuple[Message, ...]
    not_checked: dict[Language, Counter[str]]  # what, and on how many of the covered parts
    gauges: tuple[UsedGauge, ...]
    overrides: tuple[OverrideUse, ...]
    rulings: tuple[RulingOn, ...]
    simulated: bool

    @property
    def counts(self) -> Counter[LotState]:
        return Counter(part.state for part in self.parts)

    @property
    def covered(self) -> int:
        return sum(part.covered for part in self.parts)

    @property
    def digest(self) -> str:
        """It stays the same while every part keeps its record and its state, so a reprint shows a change."""
        lines = sorted(f"{part.id}:{part.hash}:{part.state}:{part.in_doubt}\n" for part in self.parts)
        return hashlib.sha256("".join(lines).encode()).hexdigest()

    @property
    def number(self) -> str:
        return f"L-{self.digest[:10].upper()}"
