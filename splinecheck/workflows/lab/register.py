"""Keeping the register of gauges, and asking what falls due."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta

from splinecheck.db import register
from splinecheck.db.chain import HashChain
from splinecheck.db.events import StoredEvent
from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Content, Register
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.history import Fitness, GaugeHistory
from splinecheck.gauges.item import Item, ItemKind
from splinecheck.gauges.label import gauge_number
from splinecheck.gauges.records import Calibration, OutsideCalibration, StateChange, Upheld
from splinecheck.inspection.record import Circumstances
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text, stated_reason
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lab.gauge_fields import (
    Fields,
    ItemFields,
    OutsideFields,
    described,
    kind_input,
    outside_calibration,
    with_fields,
)
from splinecheck.workflows.station import circumstances_of
from splinecheck.workflows.workspace import Workspace

DUE_DAYS = 30
_DUE_SHARE = 10  # a gauge is listed once a tenth of its uses, or less, is left
GAUGE_NUMBER = inputs.Input(
    read=lambda given: gauge_number(str(given)), placeholder="NUMBER", label="register.field_id"
)


class GaugeRequest(LedgerRequest):
    number: str = inputs.declare(GAUGE_NUMBER, positional=True, required=True)


class ChangeRequest(LedgerRequest):
    """The request of a job that writes to the register."""

    operator: str | None = inputs.text("NAME", person=True, label="lab.calibrator")

    def registrar(self, workspace: Workspace) -> "Registrar":
        return Registrar(workspace.ledger, circumstances_of(workspace.settings, self.operator))


class EditRequest(ChangeRequest, ItemFields, GaugeRequest):
    """A field that is not given stays as it is, and an empty one is cleared."""


class AddRequest(OutsideFields, EditRequest):
    kind: ItemKind = kind_input(positional=True, required=True)
    designation: tuple[str, ...] = inputs.text(
        "DESIGNATION", positional=True, many=True, label="register.field_designation"
    )


class RecordRequest(ChangeRequest, OutsideFields, GaugeRequest):
    failed: bool = inputs.switch()


class StateRequest(ChangeRequest, GaugeRequest):
    reason: str = inputs.text(required=True)


class IssueRequest(ChangeRequest, GaugeRequest):
    to: str = inputs.text("NAME", required=True, label="register.field_to")


class ReturnRequest(ChangeRequest, GaugeRequest):
    place: str | None = inputs.text(label="register.field_place")


class ListRequest(LedgerRequest):
    kind: ItemKind | None = kind_input()


class DueRequest(LedgerRequest):
    days: int = inputs.whole(default=DUE_DAYS)


def local_now() -> datetime:
    return datetime.now(UTC).astimezone()


@dataclass(frozen=True)
class Registrar:
    """Writes to the register in one person's name, by one clock. Each change is one transaction."""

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
        with self.ledger.database.writing(), blame("number"):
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
            item = described(old, fields)
            if item != old:
                self.write(item, item)
        return self.status(number)

    def record(self, number: str, fields: Fields, *, passed: bool) -> Fitness:
        """Enter a calibration that was made elsewhere."""
        history = self.register.history(number)
        calibration = outside_calibration(history.item, fields, self.clock(), passed=passed)
        if not calibration:
            raise SplinecheckError("register.no_date")
        if failure := history.failure_despite(calibration, self.clock()):
            with blame("calibrated"):
                raise SplinecheckError("register.not_after_failure", id=history.item.id, day=failure.day)
        self.write(history.item, calibration)
        return self.status(number)

    def set_withdrawn(self, number: str, withdrawn: bool, reason: str) -> Fitness:
        """Putting a gauge back lifts only its withdrawal: a worn or overdue one still needs a calibration."""
        # Any word will do to take a gauge out of use.
        reason = plain_text(reason, "term.reason", required=True) if withdrawn else stated_reason(reason)
        change = StateChange(withdrawn, reason)
        history = self.register.history(number)
        if bool(history.withdrawal(history.present(self.clock()))) == withdrawn:
            raise SplinecheckError("register.withdrawn" if withdrawn else "register.not_withdrawn", id=history.item.id)
        self.write(history.item, change)
        return self.status(number)

    def issue(self, number: str, to: str) -> Fitness:
        """Hand a gauge out. One that is unfit for use never leaves the laboratory."""
        with blame("to"):
            holder = plain_text(to, "register.field_to", required=True)
        self.register.history(number)
        with self.ledger.database.writing():
            status = self.status(number)
            if status.cause:
                raise SplinecheckError(
                    "register.unfit_to_issue", id=status.item.id, state=f"register.state_{status.state}"
                )
            if status.item.issued_to:
                raise SplinecheckError("register.issued_already", id=status.item.id, to=status.item.issued_to)
            item = replace(status.item, issued_to=holder)
            self.write(item, item)
        return self.status(number)

    def take_back(self, number: str, place: str | None = None) -> Fitness:
        """Note a gauge's return, to its usual place or to another."""
        self.register.history(number)
        with self.ledger.database.writing():
            old = self.register.history(number).item
            if not old.issued_to:
                raise SplinecheckError("register.not_issued", id=old.id)
            item = replace(with_fields(old, {"place": place}), issued_to="")
            self.write(item, item)
        return self.status(number)

    def status(self, number: str) -> Fitness:
        return self.register.status(self.register.history(number), self.clock())

    def write(self, item: Item, content: Content) -> StoredEvent[Content]:
        with self.ledger.appending(self.who.station) as chain:
            return self._add(chain, item, content)

    def write_all(self, entries: Sequence[tuple[Item, Content]]) -> None:
        """Write a whole register in one transaction."""
        with self.ledger.appending(self.who.station) as chain:
            for item, content in entries:
                self._add(chain, item, content)

    def _add(self, chain: HashChain, item: Item, content: Content) -> StoredEvent[Content]:
        now = self.clock()
        is_behind = self._is_behind(item, content, now)
        stored = chain.add_event(register.event(item, content, now, self.who.operator))
        if is_behind:
            chain.add_event(register.event(item, Upheld(stored.id), now, self.who.operator))
        return stored

    def _is_behind(self, item: Item, content: Content, now: datetime) -> bool:
        """Tell whether a calibration that was just made bears an earlier time than one that is stored."""
        is_own = isinstance(content, Calibration) and not content.amends
        if not (is_own or (isinstance(content, OutsideCalibration) and content.day == now.date())):
            return False
        history = self.register.find(item.id)
        return bool(history and history.checks and history.checks[-1].time > now)


def add(workspace: Workspace, request: AddRequest) -> Fitness:
    """Enter an item in the register, perhaps with its last calibration."""
    return request.registrar(workspace).add(request.number, request.fields(ItemFields) | request.fields(OutsideFields))


def edit(workspace: Workspace, request: EditRequest) -> Fitness:
    """Change what the register says of an item. The earlier entry stays in the ledger."""
    return request.registrar(workspace).edit(request.number, request.fields(ItemFields))


def record(workspace: Workspace, request: RecordRequest) -> Fitness:
    """Enter a calibration that was made elsewhere."""
    return request.registrar(workspace).record(request.number, request.fields(OutsideFields), passed=not request.failed)


def withdraw(workspace: Workspace, request: StateRequest) -> Fitness:
    return request.registrar(workspace).set_withdrawn(request.number, withdrawn=True, reason=request.reason)


def restore(workspace: Workspace, request: StateRequest) -> Fitness:
    return request.registrar(workspace).set_withdrawn(request.number, withdrawn=False, reason=request.reason)


def issue(workspace: Workspace, request: IssueRequest) -> Fitness:
    """Hand a gauge out to a shop or a person."""
    return request.registrar(workspace).issue(request.number, request.to)


def take_back(workspace: Workspace, request: ReturnRequest) -> Fitness:
    return request.registrar(workspace).take_back(request.number, request.place)


def statuses(workspace: Workspace, request: ListRequest) -> list[Fitness]:
    """Return the present state of every item, or of those of one kind."""
    found = Register(workspace.ledger).statuses(local_now())
    return [status for status in found if request.kind in (None, status.item.kind)]


def entries(workspace: Workspace, number: str) -> list[StoredEvent[Item]]:
    """Return an item as it was registered and each time it was edited, issued or returned, with who did that."""
    return list(workspace.ledger.events({"gauge": Item}, subject=identity_key(number)))


def show(workspace: Workspace, request: GaugeRequest) -> tuple[Fitness, GaugeHistory]:
    """Return one item's present state and its history."""
    kept = Register(workspace.ledger)
    history = kept.history(request.number)
    return kept.status(history, local_now()), history


def has_few_uses_left(status: Fitness) -> bool:
    return status.uses_left is not None and status.uses_left * _DUE_SHARE <= (status.item.interval_uses or 0)


def due(workspace: Workspace, request: DueRequest) -> list[Fitness]:
    """Return what is unfit for use and not withdrawn, then what falls due within the days or has few uses left."""
    if not 0 <= request.days <= 36500:
        raise SplinecheckError("config.range", value=request.days, low=0, high=36500)
    last_day = local_now().date() + timedelta(days=request.days)

    def is_due(status: Fitness) -> bool:
        soon = status.due is not None and status.due <= last_day
        few = has_few_uses_left(status)
        return status.state != "withdrawn" and (status.state != "good" or soon or few)

    found = filter(is_due, statuses(workspace, ListRequest()))
    return sorted(found, key=lambda status: (status.state == "good", status.due or date.min))
