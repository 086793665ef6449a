"""The outcome of judging. Stored by field name, like the specification."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from splinecheck.inspection.specification import Outcome, Requirement
from splinecheck.texts import Message

Decision = Literal["accept", "reject", "incomplete", "inconclusive"]
DECISIONS: tuple[Decision, ...] = ("accept", "reject", "incomplete", "inconclusive")
Disposition = Literal["rework", "scrap"]
# An undecided reading fails or not by something that nobody stated.
ResultStatus = Literal["good", "failed", "suspect", "guarded", "undecided", "reference", "replaced"]


@dataclass(frozen=True)
class Reason(Message):
    """A message with the clause, the value and the limit that it rests on."""

    clause: str = ""
    characteristic: str = ""
    value: Outcome | Decimal | None = None
    limit: Outcome | Decimal | None = None
    disposition: Disposition | None = None


@dataclass(frozen=True)
class Result:
    """One observation as judged. A size is at 20 °C."""

    characteristic: str
    position: int
    value: Outcome | Decimal
    status: ResultStatus
    deviation_um: Decimal | None = None  # of e or s for a flank size, else from the nominal

    @property
    def counts(self) -> bool:
        """Tell whether it fills a required position."""
        return self.status in ("good", "failed", "guarded", "undecided")


@dataclass(frozen=True)
class Verdict:
    """A decision comes with its reasons, and says what was and was not checked."""

    decision: Decision
    reasons: tuple[Reason, ...]
    results: tuple[Result, ...]  # one for each observation, in the same order
    notes: tuple[Message, ...] = ()
    disposition: Disposition | None = None
    checked: tuple[str, ...] = ()
    not_checked: tuple[str, ...] = ()
    unmet: tuple[Requirement, ...] = ()
