"""The gauges and instruments behind a set of records, and the permissions under which they were used."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.recall import Doubt, first_doubt, spread
from splinecheck.inspection.record import Record
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports.audit.model import OverrideUse, UsedGauge


class Equipment:
    """The uses of each gauge and instrument, counted record by record."""

    def __init__(self, ledger: Ledger, now: datetime) -> None:
        self._register, self._now = Register(ledger), now
        histories = self._register.histories()
        self._histories = {identity_key(history.item.id): history for history in histories}
        self._doubts: dict[str, list[Doubt]] = defaultdict(list)
        for doubt in _doubts(histories):
            self._doubts[identity_key(doubt.item.id)].append(doubt)
        self._uses: dict[str, UsedGauge] = {}
        self._overrides: dict[tuple[str, ...], OverrideUse] = {}

    @property
    def gauges(self) -> tuple[UsedGauge, ...]:
        return tuple(sorted(self._uses.values(), key=lambda use: use.number))

    @property
    def overrides(self) -> tuple[OverrideUse, ...]:
        return tuple(self._overrides.values())

    def add(self, record: Record, in_use: bool) -> bool:
        """Count a record. If the part is `in_use` on the strength of it, return whether that is in doubt."""
        circumstances, doubted = record.circumstances, False
        if not (circumstances.gauges or circumstances.instruments or circumstances.overrides):
            return False
        numbers = (*circumstances.gauges.values(), *circumstances.instruments)
        for name, number in {identity_key(number): number for number in numbers}.items():
            history = self._histories.get(name)
            if name not in self._uses:
                status = self._register.status(history, self._now) if history else None
                self._uses[name] = UsedGauge(history.item.id if history else number, status)
            use = self._uses[name]
            use.inspections += 1
            use.unfit += bool(history and history.status(record.local_time).state != "good")
            if in_use and any(doubt.covers(record.time) for doubt in self._doubts[name]):
                use.in_doubt += 1
                doubted = True
        for override in circumstances.overrides:
            permission = (override.gauge, override.cause.code, override.by, override.reason)
            used = self._overrides.setdefault(permission, OverrideUse(override, record.id, record.id))
            used.last_id, used.count = record.id, used.count + 1
        return doubted


def _doubts(histories: list[GaugeHistory]) -> Iterator[Doubt]:
    for history in histories:
        for check in history.checks:
            if check.decision in ("reject", "inconclusive"):
                yield from spread(first_doubt(history, check), histories)
