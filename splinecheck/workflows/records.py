"""Look up stored records, as people ask for them."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from splinecheck import standards
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter, Summary
from splinecheck.db.register import Register
from splinecheck.errors import RecordAltered, SplinecheckError
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.record import STATES, Record, RecordState, Standing
from splinecheck.inspection.specification import BY_FILE
from splinecheck.inspection.verdict import DECISIONS, Decision, Disposition
from splinecheck.parsing.text import plain_text
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.workspace import Workspace

__all__ = ["Summary"]  # for the front ends, which may not import the ledger


class RecordScope(LedgerRequest):
    """Which records a report covers. `since` and `until` are days on this computer's clock, both included."""

    serial: str | None = inputs.text(help="filter_serial")
    designation: str | None = inputs.text(help="filter_designation")
    part_number: str | None = inputs.text(help="filter_part_number")
    lot: str | None = inputs.text(help="filter_lot")
    operator: str | None = inputs.text(help="filter_operator")
    station: str | None = inputs.text(help="filter_station")
    gauge: str | None = inputs.text(help="filter_gauge")
    since: date | None = inputs.day(label="web.since")
    until: date | None = inputs.day(label="web.until")

    def filter(self) -> Filter:
        exact: dict[str, Any] = {
            name: plain_text(getattr(self, name), "ledger.filter")
            for name in ("serial", "part_number", "lot", "operator", "station", "gauge")
            if getattr(self, name) is not None
        }
        return Filter(
            designations=None if self.designation is None else _designations(self.designation),
            since=_midnight(self.since) if self.since else None,
            before=_midnight(self.until + timedelta(days=1)) if self.until else None,
            **exact,
        )


class Selection(RecordScope):
    """A scope narrowed by the outcome, which would distort a statistic."""

    verdict: Decision | None = inputs.choice(DECISIONS, help="filter_verdict", words="term.")
    standing: RecordState | None = inputs.choice(STATES, help="filter_standing", label="web.standing", words="ledger.")

    def filter(self) -> Filter:
        return replace(super().filter(), verdict=self.verdict, standing=self.standing)


class RecordsRequest(Selection):
    last: int | None = inputs.whole()

    def __post_init__(self) -> None:
        if self.last is not None and self.last <= 0:
            raise SplinecheckError("config.positive", value=self.last)


@dataclass(frozen=True)
class Trail:
    """A record, what has become of it, and all the records of its part and of its namesakes."""

    record: Record
    standing: Standing
    records: list[Summary]


def records(workspace: Workspace, request: RecordsRequest) -> Iterator[Summary]:
    """Return the records that match every filter, oldest first."""
    wanted = as_registered(workspace.ledger, request.filter())
    if request.last is None:
        return workspace.ledger.find(wanted)
    return reversed(list(islice(workspace.ledger.find(wanted, newest_first=True), request.last)))


def trail(workspace: Workspace, id: str) -> Trail:
    ledger = workspace.ledger
    record = ledger.get(id)
    part = PartIdentity.in_record(record)
    alike = ledger.find(Filter(namesakes_of=part))
    return Trail(record, ledger.standing(record), [one for one in alike if part.may_be(one.identity)])


def dispositions(workspace: Workspace, found: Iterable[Summary]) -> dict[str, Disposition | None]:
    """Tell rework from scrap, by the id of each rejection. One that was altered shows that on its own page."""
    ways: dict[str, Disposition | None] = {}
    for summary in found:
        if summary.verdict == "reject":
            with suppress(RecordAltered):
                ways[summary.id] = workspace.ledger.get(summary.id).verdict.disposition
    return ways


def as_registered(ledger: Ledger, wanted: Filter) -> Filter:
    """Records name a gauge as the register spells it, while people type it in any case and either alphabet."""
    known = Register(ledger).find(wanted.gauge) if wanted.gauge else None
    return replace(wanted, gauge=known.item.id) if known else wanted


def _designations(typed: str) -> tuple[str, ...]:
    """A part that was judged by its file's own limits has no standard's designation."""
    text = typed.strip()
    return (plain_text(text, "ledger.filter"),) if text.startswith(BY_FILE) else standards.canonical(typed)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()
