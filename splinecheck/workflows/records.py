"""Look up stored records, as people ask for them."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from splinecheck import standards
from splinecheck.db.queries import Filter, Summary
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import STATES
from splinecheck.inspection.verdict import DECISIONS
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.station import plain_text


def record_filter(
    designation: str | None = None, since: date | None = None, until: date | None = None, **exact: Any
) -> Filter:
    """`since` and `until` are days on this computer's clock, both included. `exact` are fields of Filter."""
    for key, choices in (("verdict", DECISIONS), ("standing", STATES)):
        if exact.get(key) not in (None, *choices):
            raise SplinecheckError("config.choice", value=exact[key], choices=", ".join(choices))
    texts: dict[str, Any] = {key: plain_text(text, "ledger.filter") for key, text in exact.items() if text is not None}
    return Filter(
        designations=None if designation is None else standards.canonical(designation),
        since=_midnight(since) if since else None,
        before=_midnight(until + timedelta(days=1)) if until else None,
        **texts,
    )


def list_records(location: str, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
    with open_ledger(location) as ledger:
        yield from ledger.find(wanted, newest_first=newest_first)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()
