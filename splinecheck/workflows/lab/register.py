"""Keeping the register of gauges, and asking what falls due."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from splinecheck.db import register
from splinecheck.db.events import StoredEvent
from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Content, Register
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.records import StateChange
from splinecheck.inspection.record import Circumstances
from splinecheck.parsing.text import plain_text
from splinecheck.workflows.lab.gauge_fields import Fields, described, outside_calibration

DUE_DAYS = 30
_DUE_SHARE = 10  # a gauge is listed once a tenth of its uses, or less, is left


def local_now() -> datetime:
    return datetime.now(UTC).astimezone()


@dataclass(frozen=True)
class Registrar:
    """Where the register is kept, by whom, and by what clock. Each change is one transaction."""

    ledger: Ledger
    who: Circumstances
    clock: Callable[[], datetime] = local_now

    @property
    def register(self) -> Register:
        return Register(self.ledger)

    def add(self, number: str, fields: Fields) -> Fitness:
        """`fields` describe the item, and perhaps its last calibration."""
        item = described(Item(plain_text(number, "term.gauge", required=True), "other"), fields)
        calibration = outside_calibration(item, fields, self.clock())
        with self.ledger.database.writing():
            if known := self.register.find(number):
                raise SplinecheckError("register.taken", id=known.item.id)
            self.write(item, item)
            if calibration:
                self.write(item, calibration)
        return self.status(number)

    def edit(self, number: str, fields: Fields) -> Fitness:
        self.register.history(number)
        with self.ledger.database.writing():
            old = self.register.history(number).item
            if (item := described(old, fields)) != old:
                self.write(item, item)
        return self.status(number)

    def record(self, number: str, fields: Fields, *, passed: bool) -> Fitness:
        """A calibration that was made elsewhere."""
        item = self.register.history(number).item
        if not (calibration := outside_calibration(item, fields, self.clock(), passed=passed)):
            raise SplinecheckError("register.no_date")
        self.write(item, calibration)
        return self.status(number)

    def set_withdrawn(self, number: str, withdrawn: bool, reason: str) -> Fitness:
        """Putting a gauge back lifts only its withdrawal: a worn or overdue one still needs a calibration."""
        change = StateChange(withdrawn, plain_text(reason, "term.reason", required=True))
        history = self.register.history(number)
        if bool(history.withdrawal(self.clock())) == withdrawn:
            raise SplinecheckError("register.withdrawn" if withdrawn else "register.not_withdrawn", id=history.item.id)
        self.write(history.item, change)
        return self.status(number)

    def status(self, number: str) -> Fitness:
        return self.register.status(self.register.history(number), self.clock())

    def write(self, item: Item, content: Content) -> StoredEvent[Content]:
        with self.ledger.appending(self.who.station) as chain:
            return chain.add_event(register.event(item, content, self.clock(), self.who.operator))


def statuses(ledger: Ledger, time: datetime | None = None) -> list[Fitness]:
    """Of every item, at a time on the local clock; now, unless given."""
    return Register(ledger).statuses(time or local_now())


def life(ledger: Ledger, number: str) -> tuple[Fitness, GaugeHistory]:
    kept = Register(ledger)
    history = kept.history(number)
    return kept.status(history, local_now()), history


def due(ledger: Ledger, days: int = DUE_DAYS, time: datetime | None = None) -> list[Fitness]:
    """What is unfit for use and not withdrawn, then what falls due within `days` or has few uses left."""
    if not 0 <= days <= 36500:
        raise SplinecheckError("config.range", value=days, low=0, high=36500)
    time = time or local_now()

    def is_due(status: Fitness) -> bool:
        soon = status.due is not None and status.due <= time.date() + timedelta(days=days)
        few = status.uses_left is not None and status.uses_left * _DUE_SHARE <= (status.item.interval_uses or 0)
        return status.state != "withdrawn" and (status.state != "good" or soon or few)

    return sorted(filter(is_due, statuses(ledger, time)), key=lambda each: (each.state == "good", each.due or date.min))
