"""The register of gauges: events in the ledger, read back as each gauge's history."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import chain

import sqlalchemy as sa

from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.format import INSPECTION, sortable
from splinecheck.db.ids import record_id
from splinecheck.db.ledger import Ledger
from splinecheck.db.schema import IS_EVENT, record_equipment, records
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.history import Change, Check, Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.gauges.records import Calibration, OutsideCalibration, StateChange
from splinecheck.parsing.lookalikes import identity_key

Content = Item | StateChange | Calibration | OutsideCalibration
CALIBRATION = "calibration"
KINDS: Mapping[str, type[Content]] = {
    "gauge": Item,
    "gauge_state": StateChange,
    CALIBRATION: Calibration,
    "outside_calibration": OutsideCalibration,
}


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

    def histories(self) -> list[GaugeHistory]:
        """Return the history of every item, in the order of registering."""
        return _histories(self.ledger.events(KINDS))

    def statuses(self, time: datetime) -> list[Fitness]:
        """Return every item's fitness. A calibration is slow to read, so only those that can decide it are read."""
        others = self.ledger.events({kind: form for kind, form in KINDS.items() if kind != CALIBRATION})
        found = []
        for history in _histories(chain(others, map(self.calibration, self._deciding(time)))):
            # After a change of its limits, or with two checks at one instant, the whole past matters.
            times = {check.time for check in history.checks}
            is_plain = all(map(history.is_of_this_item, history.checks)) and len(times) == len(history.checks)
            found.append(self.status(history if is_plain else self.history(history.item.id), time))
        return found

    def status(self, history: GaugeHistory, time: datetime, coming: int = 1) -> Fitness:
        """`time` is on the local clock. Uses are counted only where they can make the gauge due."""
        check = history.last_check(time)
        uses = self.uses(history.item, check.time, time) if check and history.item.interval_uses else None
        return history.status(time, uses, coming)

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
        for (number,) in self.ledger.database.rows(sa.select(record_equipment.c.equipment).distinct()):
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

    def _deciding(self, time: datetime) -> list[str]:
        """List every amendment, and each item's last calibration with a verdict by that time that was never amended."""
        if not self.ledger.database.exists():
            return []
        columns = (records.c[name] for name in ("chain", "sequence", "serial", "time", "verdict", "supersedes"))
        query = sa.select(*columns).where(IS_EVENT, records.c.kind == CALIBRATION).order_by(records.c.number)
        rows = {record_id(row.chain, row.sequence): row for row in self.ledger.database.rows(query)}
        amended, until = {row.supersedes for row in rows.values()}, sortable(time)
        standing = sorted((id for id in rows if id not in amended), key=lambda id: rows[id].time)
        originals = (id for id in standing if not rows[id].supersedes and rows[id].verdict != "incomplete")
        last = {rows[id].serial: id for id in originals if rows[id].time <= until}
        return [*last.values(), *(id for id in standing if rows[id].supersedes)]


def _histories(events: Iterable[StoredEvent[Content]]) -> list[GaugeHistory]:
    grouped: defaultdict[str, list[StoredEvent[Content]]] = defaultdict(list)
    for stored in events:
        grouped[stored.subject].append(stored)
    return [history for history in map(_history, grouped.values()) if history]


def _history(events: Iterable[StoredEvent[Content]]) -> GaugeHistory | None:
    item, changes = None, []
    checks: list[Check] = []
    for stored in events:
        content = stored.content
        if isinstance(content, Item):
            item = content
        elif isinstance(content, StateChange):
            changes.append(Change(id=stored.id, time=stored.time, by=stored.operator, content=content))
        else:
            checks = [check for check in checks if check.id != stored.supersedes]
            checks.append(Check(stored.id, stored.time, content))
    return GaugeHistory(item, tuple(sorted(checks, key=lambda check: check.time)), tuple(changes)) if item else None
