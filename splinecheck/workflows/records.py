"""Look up stored records, as people ask for them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from typing import Any

from splinecheck import standards
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter, Summary
from splinecheck.db.register import Register
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import STATES
from splinecheck.inspection.specification import BY_FILE
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.parsing.dates import parse_day
from splinecheck.parsing.text import plain_text
from splinecheck.workflows.outbox import open_ledger

TEXT_FILTERS = ("serial", "designation", "part_number", "lot", "operator", "station", "gauge")


def record_filter(
    designation: str | None = None, since: date | None = None, until: date | None = None, **exact: Any
) -> Filter:
    """`since` and `until` are days on this computer's clock, both included. `exact` are fields of Filter."""
    for key, choices in (("verdict", DECISIONS), ("standing", STATES)):
        if exact.get(key) not in (None, *choices):
            raise SplinecheckError("config.choice", value=exact[key], choices=", ".join(choices))
    texts: dict[str, Any] = {key: plain_text(text, "ledger.filter") for key, text in exact.items() if text is not None}
    return Filter(
        designations=None if designation is None else _designations(designation),
        since=_midnight(since) if since else None,
        before=_midnight(until + timedelta(days=1)) if until else None,
        **texts,
    )


def read_day(text: str | None) -> date | None:
    return None if text is None else parse_day(text)


def as_registered(ledger: Ledger, wanted: Filter) -> Filter:
    """Records name a gauge as the register spells it, while people type it in any case and either alphabet."""
    if wanted.gauge and (known := Register(ledger).find(wanted.gauge)):
        return replace(wanted, gauge=known.item.id)
    return wanted


def list_records(location: str, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
    with open_ledger(location) as ledger:
        yield from ledger.find(as_registered(ledger, wanted), newest_first=newest_first)


def _designations(typed: str) -> tuple[str, ...]:
    """A part that was judged by its file's own limits has no standard's designation."""
    text = typed.strip()
    return (plain_text(text, "ledger.filter"),) if text.startswith(BY_FILE) else standards.canonical(typed)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()
