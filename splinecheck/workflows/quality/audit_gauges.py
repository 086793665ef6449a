"""The gauges and instruments behind a set of records, and the permissions under which they were used."""

from datetime import datetime
from functools import cache

from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.inspection.record import Record, Standing
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports.audit.model import OverrideUse, UsedGauge


class Equipment:
    """The uses of each gauge and instrument, counted record by record."""

    def __init__(self, ledger: Ledger, now: datetime) -> None:
        self._register, self._now = Register(ledger), now
        self._history = cache(self._register.find)
        self._uses: dict[str, UsedGauge] = {}
        self._overrides: dict[tuple[str, ...], OverrideUse] = {}

    @property
    def gauges(self) -> tuple[UsedGauge, ...]:
        return tuple(sorted(self._uses.values(), key=lambda use: use.number))

    @property
    def overrides(self) -> tuple[OverrideUse, ...]:
        return tuple(self._overrides.values())

    def add(self, record: Record, standing: Standing) -> None:
        circumstances = record.circumstances
        if not (circumstances.gauges or circumstances.instruments or circumstances.overrides):
            return
        doubts = (question for question in standing.questions if question.code.startswith("trust."))
        doubted = {identity_key(doubt.params["id"]) for doubt in doubts}
        numbers = (*circumstances.gauges.values(), *circumstances.instruments)
        for name, number in {identity_key(number): number for number in numbers}.items():
            history = self._history(name)
            if name not in self._uses:
                status = self._register.status(history, self._now) if history else None
                self._uses[name] = UsedGauge(history.item.id if history else number, status)
            use = self._uses[name]
            use.inspections += 1
            use.unfit += bool(history and history.status(record.local_time).state != "good")
            use.in_doubt += name in doubted
        for override in circumstances.overrides:
            permission = (override.gauge, override.cause.code, override.by, override.reason)
            used = self._overrides.setdefault(permission, OverrideUse(override, record.id, record.id))
            used.last_id, used.count = record.id, used.count + 1
