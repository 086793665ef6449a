"""The register of gauges: events in the ledger, read back as each gauge's history."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import chain

import sqlalchemy as sa

from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.format import INSPECTION, sortable
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.losses import SALVAGE, SalvageNote
from splinecheck.db.schema import IS_EVENT, record_equipment, records
from splinecheck.db.search import distinct
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Change, Check, Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.recall import all_doubts
from splinecheck.gauges.records import Calibration, OutsideCalibration, StateChange, Upheld
from splinecheck.gauges.trust import FailedMasterCheck, LostRecord, Trust
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message

Content = Item | StateChange | Calibration | OutsideCalibration | Upheld
CALIBRATION, UPHELD, MASTER_CHECK = "calibration", "gauge_upheld", "master_check"
KINDS: Mapping[str, type[Content]] = {
    "gauge": Item,
    "gauge_state": StateChange,
    CALIBRATION: Calibration,
    "outside_calibration": OutsideCalibration,
    UPHELD: Upheld,
}
_ANY_CLOCK = timedelta(days=36500)  # no station's is further ahead


def event(item: Item, content: Content, time: datetime, operator: str) -> Event[Content]:
    kind = next(kind for kind, form in KINDS.items() if isinstance(content, form))
    plain = Event(kind, content, time, operator, subject=identity_key(item.id), designation=item.designation)
    if not isinstance(content, Calibration):
        return plain
    references = tuple(reference.item.id for reference in content.references)
    return replace(plain, verdict=content.verdict.decision, supersedes=content.amends, equipment=references)


class Register:
    """The gauges, instruments and references of one ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    def is_empty(self) -> bool:
        return next(self.ledger.events({"gauge": Item}), None) is None

    def find(self, number: str) -> GaugeHistory | None:
        return _history(self.ledger.events(KINDS, subject=identity_key(number)))

    def history(self, number: str) -> GaugeHistory:
        found = self.find(number)
        if not found:
            raise SplinecheckError("register.unknown", id=number, ledger=self.ledger.database.name)
        return found

    def histories(self, *, skip_altered: bool = False) -> list[GaugeHistory]:
        """Return the history of every item, in the order of registering."""
        return _histories(self.ledger.events(KINDS, skip_altered=skip_altered))

    def with_references(self, numbers: Iterable[str]) -> list[GaugeHistory]:
        """Return the histories of these items, of what they were calibrated against, and so on upwards."""
        found: dict[str, GaugeHistory | None] = {}
        wanted = list(numbers)
        while wanted:
            key = identity_key(wanted.pop())
            if key not in found:
                history = found[key] = self.find(key)
                wanted += [number for check in history.checks for number in check.references] if history else []
        return [history for history in found.values() if history]

    def trust(self, numbers: Iterable[str] | None = None) -> Trust:
        """Return what puts acceptances in question. It reads only the equipment named, if any is."""
        subjects: list[str | None] = [None] if numbers is None else [*set(map(identity_key, numbers))]
        checks = (
            stored for key in subjects for stored in self.ledger.events({MASTER_CHECK: FailedMasterCheck}, subject=key)
        )
        return Trust(
            self.histories() if numbers is None else self.with_references(filter(None, subjects)),
            [(stored.station, stored.content) for stored in checks],
            [
                LostRecord(id=loss.id, serial=serial, time=note.time)
                for note in self.ledger.events({SALVAGE: SalvageNote}, subject=SALVAGE)
                for loss in note.content.outstanding(self.ledger.database)
                for serial in loss.serials
            ],
        )

    def statuses(self, time: datetime) -> list[Fitness]:
        """Return every item's fitness. A calibration is slow to read, so only those that can decide it are read."""
        others = list(self.ledger.events({kind: form for kind, form in KINDS.items() if kind != CALIBRATION}))
        reordered = {stored.subject for stored in others if stored.kind == UPHELD}
        failed = self._ever_failed(others)
        references: dict[tuple[str, ...], list[GaugeHistory]] = {}
        found = []
        for history in _histories(chain(others, map(self.calibration, self._deciding()))):
            # After a change of its limits, or with two checks at one instant, the whole past matters.
            times = {check.time for check in history.checks}
            is_plain = all(map(history.is_of_this_item, history.checks)) and len(times) == len(history.checks)
            if not is_plain or identity_key(history.item.id) in reordered:
                history = self.history(history.item.id)
            status = self._own_status(history, time)
            found.append(self._by_references(status, references) if failed else status)
        return found

    def status(self, history: GaugeHistory, time: datetime, coming: int = 1, *, live: bool = True) -> Fitness:
        """`time` is on the local clock: now, or a past time if not `live`. With `coming` 0, uses are not counted."""
        status = self._own_status(history, time, coming, live=live)
        return self._by_references(status, {}) if live else status

    def uses(self, item: Item, after: datetime, until: datetime) -> int:
        """Count the inspections and the calibrations that named it. An amendment is no new use."""
        is_use = (records.c.kind == INSPECTION) | ((records.c.kind == CALIBRATION) & (records.c.supersedes == ""))
        time = records.c.time.concat("")  # as an expression, so that the search starts from the gauge
        query = sa.select(sa.func.count()).select_from(record_equipment.join(records))
        query = query.where(record_equipment.c.equipment == item.id, is_use)
        return int(self.ledger.database.value(query.where(time > sortable(after), time <= sortable(until))))

    def spellings(self) -> dict[str, Sequence[str]]:
        """Return each way in which records name a gauge, by its key. Those from before its registration may differ."""
        found: defaultdict[str, list[str]] = defaultdict(list)
        for (number,) in self.ledger.database.rows(distinct("record_equipment", "equipment")):
            found[identity_key(number)].append(number)
        return dict(found)

    def calibration(self, typed_id: str) -> StoredEvent[Calibration]:
        return self.ledger.event(typed_id, {CALIBRATION: Calibration})

    def latest_version(self, stored: StoredEvent[Calibration]) -> StoredEvent[Calibration]:
        """Return the calibration itself, or its last amendment."""
        for later in self.ledger.events({CALIBRATION: Calibration}, subject=stored.subject):
            if later.content.amends == stored.id:
                stored = later
        return stored

    def _own_status(self, history: GaugeHistory, time: datetime, coming: int = 1, *, live: bool = True) -> Fitness:
        """Uses are counted only where they can make the gauge due."""
        check, uses = history.last_check(history.present(time) if live else time), None
        if check and history.item.interval_uses and coming:
            uses = self.uses(history.item, check.time, time + _ANY_CLOCK if live else time)
        return history.status(time, uses, coming, live=live)

    def _by_references(self, status: Fitness, known: dict[tuple[str, ...], list[GaugeHistory]]) -> Fitness:
        """A pass proves nothing if its reference has failed since. `known` spares reading a reference twice."""
        item, check = status.item, status.check
        if status.cause or not check or not check.references:
            return status
        if check.references not in known:
            known[check.references] = self.with_references(check.references)
        for doubt in all_doubts([*known[check.references], GaugeHistory(item, (check,), ())]):
            if doubt.calibration == check.id:
                cause = Message.of("trust.reference_failed", id=item.id, reference=doubt.chain[0], day=check.day)
                return replace(status, state="failed", cause=cause)
        return status

    def _ever_failed(self, others: Iterable[StoredEvent[Content]]) -> bool:
        """Tell whether any item has failed a calibration. `others` hold those that were made outside."""
        if any(isinstance(stored.content, OutsideCalibration) and not stored.content.passed for stored in others):
            return True
        failed = records.c.kind == CALIBRATION, records.c.verdict.in_(("reject", "inconclusive"))
        query = sa.select(records.c.number).where(IS_EVENT, *failed).limit(1)
        return self.ledger.database.exists() and bool(self.ledger.database.rows(query))

    def _deciding(self) -> list[str]:
        """List every amendment, and each item's last calibration with a verdict that was never amended."""
        if not self.ledger.database.exists():
            return []
        columns = (records.c[name] for name in ("chain", "sequence", "serial", "time", "verdict", "supersedes"))
        query = sa.select(*columns).where(IS_EVENT, records.c.kind == CALIBRATION).order_by(records.c.number)
        rows = {record_id(row.chain, row.sequence): row for row in self.ledger.database.rows(query)}
        amended = {row.supersedes for row in rows.values()}
        standing = sorted((id for id in rows if id not in amended), key=lambda id: rows[id].time)
        originals = (id for id in standing if not rows[id].supersedes and rows[id].verdict != "incomplete")
        last = {rows[id].serial: id for id in originals}
        return [*last.values(), *(id for id in standing if rows[id].supersedes)]


def _histories(events: Iterable[StoredEvent[Content]]) -> list[GaugeHistory]:
    grouped: defaultdict[str, list[StoredEvent[Content]]] = defaultdict(list)
    for stored in events:
        grouped[stored.subject].append(stored)
    return [history for history in map(_history, grouped.values()) if history]


def _history(events: Iterable[StoredEvent[Content]]) -> GaugeHistory | None:
    entries: list[tuple[datetime, Item]] = []
    changes: list[Change] = []
    checks: dict[str, Check] = {}
    for stored in events:
        content = stored.content
        if isinstance(content, Item):
            entries.append((stored.time, content))
        elif isinstance(content, StateChange):
            changes.append(Change(id=stored.id, time=stored.time, by=stored.operator, content=content))
        elif isinstance(content, Upheld):
            changes.sort(key=lambda change: change.id == content.record)
            if content.record in checks:
                turn = max(check.time for check in checks.values()) + timedelta(microseconds=1)
                checks[content.record] = replace(checks[content.record], turn=turn)
        else:
            amended = checks.pop(stored.supersedes, None)
            checks[stored.id] = Check(stored.id, stored.time, content, turn=amended.turn if amended else None)
    if not entries:
        return None
    in_order = sorted(checks.values(), key=lambda check: check.time)
    return GaugeHistory(item=entries[-1][1], checks=tuple(in_order), changes=tuple(changes), entries=tuple(entries))
