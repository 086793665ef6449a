"""Look up stored records, as people ask for them."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from splinecheck import standards
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter, Summary
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.verdict import DECISIONS


def record_filter(
    designation: str | None = None, since: date | None = None, until: date | None = None, **exact: Any
) -> Filter:
    """`since` and `until` are days on this computer's clock, both included. `exact` are fields of Filter."""
    if exact.get("verdict") not in (None, *DECISIONS):
        raise SplinecheckError("config.choice", value=exact["verdict"], choices=", ".join(DECISIONS))
    return Filter(
        designations=None if designation is None else standards.canonical(designation),
        since=_midnight(since) if since else None,
        before=_midnight(until + timedelta(days=1)) if until else None,
        **{key: value.strip() for key, value in exact.items() if value is not None},
    )


def list_records(location: str, wanted: Filter, *, newest_first: bool = False) -> Iterator[Summary]:
    with Ledger(location) as ledger:
        yield from ledger.find(wanted, newest_first=newest_first)


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time()).astimezone()
