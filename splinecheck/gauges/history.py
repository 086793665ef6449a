"""A gauge's life, and whether it was fit for use at a given time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Literal

from splinecheck.gauges.item import Act, Item
from splinecheck.gauges.records import Calibration, OutsideCalibration, StateChange
from splinecheck.gauges.specification import is_working_size
from splinecheck.inspection.verdict import Decision
from splinecheck.parsing.intervals import months_later
from splinecheck.parsing.numbers import pad, round_to
from splinecheck.texts import Message

GaugeState = Literal["good", "uncalibrated", "overdue", "worn", "failed", "withdrawn"]
_SET_THE_LIMITS = ("kind", "designation", "teeth", "limits", "tolerances", "error")


@dataclass(frozen=True)
class Check:
    """A calibration, here or outside, as last amended."""

    id: str
    recorded: datetime
    content: Calibration | OutsideCalibration
    turn: datetime | None = None  # if it was upheld against a calibration with a later time

    @property
    def own(self) -> Calibration | None:
        """The calibration, if it was made in this laboratory."""
        return self.content if isinstance(self.content, Calibration) else None

    @property
    def time(self) -> datetime:
        return self.turn or self.content.time

    @property
    def day(self) -> date:
        return self.content.local_time.date() if isinstance(self.content, Calibration) else self.content.day

    @property
    def act(self) -> Act | None:
        """Whether it was a verification or a calibration. None if nobody said."""
        return "calibration" if isinstance(self.content, Calibration) else self.content.act

    @property
    def decision(self) -> Decision:
        if isinstance(self.content, Calibration):
            return self.content.verdict.decision
        return "accept" if self.content.passed else "reject"

    @property
    def has_failed(self) -> bool:
        return self.decision in ("reject", "inconclusive")

    def may_follow(self, outside: OutsideCalibration, today: date = date.max) -> bool:
        """Tell whether this is a failure on the day of that pass, or in its month if no day is known."""
        day = min(self.day, today)  # a clock that is ahead hides the true day
        return self.has_failed and outside.passed and outside.day == (day.replace(day=1) if outside.month_only else day)

    @property
    def certificate(self) -> str:
        return self.id if isinstance(self.content, Calibration) else self.content.certificate

    @property
    def laboratory(self) -> str:
        return self.content.paperwork.laboratory if isinstance(self.content, Calibration) else self.content.laboratory

    @property
    def references(self) -> tuple[str, ...]:
        if isinstance(self.content, Calibration):
            return tuple(reference.item.id for reference in self.content.references)
        return (self.content.reference,) if self.content.reference else ()

    @property
    def size(self) -> Decimal | None:
        """The diameter of rollers: the mean of its readings."""
        if isinstance(self.content, OutsideCalibration):
            return self.content.size
        values = self.content.readings("dp")
        return pad(round_to(sum(values) / Decimal(len(values)), Decimal("0.0001"))) if values else None

    @property
    def deviations(self) -> dict[str, Decimal]:
        """The certified deviations of gauge blocks, by their nominal sizes."""
        return self.content.deviations if isinstance(self.content, OutsideCalibration) else {}

    @property
    def uncertainty(self) -> Decimal | None:
        """U at k = 2 is that of its working sizes: that of a master's taper is not even a length."""
        if isinstance(self.content, OutsideCalibration):
            return self.content.uncertainty
        size = self.content.specification.characteristic
        own = (budget for budget in self.content.budgets if is_working_size(size(budget.characteristic)))
        return max((2 * budget.combined for budget in own), default=None)


@dataclass(frozen=True)
class Change:
    """A gauge's withdrawal from use, or its return."""

    id: str
    time: datetime
    by: str
    content: StateChange


@dataclass(frozen=True)
class Fitness:
    """Whether a gauge may be used at some time, and why not."""

    item: Item
    state: GaugeState
    check: Check | None  # the last calibration that came to a verdict
    due: date | None = None  # the last day of use
    uses: int | None = None  # since that calibration; none where they were not counted
    cause: Message | None = None  # why it is not fit for use
    warnings: tuple[Message, ...] = ()  # about one that is

    @property
    def uses_left(self) -> int | None:
        return None if self.item.interval_uses is None or self.uses is None else self.item.interval_uses - self.uses


@dataclass(frozen=True)
class GaugeHistory:
    """An item with all its calibrations and withdrawals."""

    item: Item
    checks: tuple[Check, ...]  # in the order of time
    changes: tuple[Change, ...]  # in the order of storing
    entries: tuple[tuple[datetime, Item], ...] = ()  # the item as it was registered and each time edited

    def present(self, now: datetime) -> datetime:
        """Return a time by which all of this history has happened: now, unless some clock is wrong."""
        return max([now, *(check.time for check in self.checks), *(change.time for change in self.changes)])

    def as_entered_by(self, time: datetime) -> "GaugeHistory | None":
        """Return the history with the item as the register described it then. None before it was registered."""
        item = next((item for entered, item in reversed(self.entries) if entered <= time), None)
        return replace(self, item=item) if item else None

    def blocks(self, now: datetime) -> list[str]:
        """Return the ids of the withdrawal and of the failed calibration that keep it from use, if there are any."""
        present = self.present(now)
        check, withdrawal = self.last_check(present), self.withdrawal(present)
        failure = check if check and check.has_failed else None
        return [block.id for block in (failure, withdrawal) if block]

    def last_check(self, time: datetime) -> Check | None:
        """An incomplete calibration neither renews nor blocks. A pass by other limits doesn't renew."""
        for check in reversed(self.checks):
            if check.time <= time and (check.has_failed or (self.vouches(check) and self.is_of_this_item(check))):
                return check
        return None

    def vouches(self, check: Check) -> bool:
        """An outside pass that is entered after a failure of its own day may lie on either side, and proves nothing."""
        content = check.content
        return check.decision == "accept" and not (
            isinstance(content, OutsideCalibration)
            and any(one.may_follow(content) and (check.turn or one.time <= check.recorded) for one in self.checks)
        )

    def failure_despite(self, outside: OutsideCalibration, now: datetime) -> Check | None:
        """Return the failure that keeps it from use, if that pass is not clearly later."""
        check = self.last_check(self.present(now))
        return check if check and check.may_follow(outside, now.date()) else None

    def is_of_this_item(self, check: Check) -> bool:
        return not check.own or has_same_limits(check.own.item, self.item)

    def withdrawal(self, time: datetime) -> Change | None:
        last = next((change for change in reversed(self.changes) if change.time <= time), None)
        return last if last and last.content.withdrawn else None

    def status(self, time: datetime, uses: int | None = None, coming: int = 1, *, live: bool = False) -> Fitness:
        """`time` is on the local clock. `coming` uses must still fit within the interval.

        If it is `live`, the time is now, and so even what bears a later time has happened.
        """
        until = self.present(time) if live else time
        item, check = self.item, self.last_check(until)
        due = due_day(item, check.day, check.content) if check and check.decision == "accept" else None

        def unfit(state: GaugeState, code: str, **params: object) -> Fitness:
            return Fitness(item, state, check, due, uses, cause=Message.of(code, id=item.id, **params))

        if change := self.withdrawal(until):
            day = change.time.astimezone(time.tzinfo).date()
            return unfit("withdrawn", "register.is_withdrawn", day=day, reason=change.content.reason)
        if not check:
            return unfit("uncalibrated", "register.is_uncalibrated")
        if check.decision == "inconclusive":
            return unfit("failed", "register.is_unproven", day=check.day)
        if check.own and any(reason.code == "rule.worn" for reason in check.own.verdict.reasons):
            return unfit("worn", "register.is_worn", day=check.day)
        if check.decision == "reject":
            return unfit("failed", "register.is_failed", day=check.day)
        if due and time.date() > due:
            return unfit("overdue", "register.is_overdue", day=due)
        if item.interval_uses and uses is not None and uses + coming > item.interval_uses:
            return unfit("overdue", "register.is_used_up", uses=uses + coming, interval=item.interval_uses)
        return Fitness(item, "good", check, due, uses, warnings=tuple(self._warnings(due, time.date())))

    def verified_until(self) -> date | None:
        """Return the last day of its last verification, which no calibration extends. None if it has had none."""
        for check in reversed(self.checks):
            if check.act != "calibration" and check.decision == "accept":
                return due_day(self.item, check.day, check.content) or date.max
        return None

    def _warnings(self, due: date | None, today: date) -> Iterator[Message]:
        if not due and not self.item.interval_uses:
            yield Message.of("register.no_due", id=self.item.id)
        if self.item.subject_to == "verification" and (self.verified_until() or date.min) < today:
            yield Message.of("register.not_verified", id=self.item.id)


def has_same_limits(one: Item, other: Item) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in _SET_THE_LIMITS)


def due_day(item: Item, calibrated: date, calibration: Calibration | OutsideCalibration) -> date | None:
    """Return the last day of use: by the interval, or by the certificate's own date if that comes first."""
    stated = calibration.valid_until if isinstance(calibration, OutsideCalibration) else None
    return min(filter(None, (after_interval(item, calibrated), stated)), default=None)


def after_interval(item: Item, day: date) -> date | None:
    if item.interval_months:
        return months_later(day, item.interval_months)
    return day + timedelta(days=item.interval_days) if item.interval_days else None
