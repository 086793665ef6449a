"""What every export takes from a record."""

from collections import Counter
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from splinecheck.inspection.record import Record
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.numbers import round_to

_FINEST = Decimal("1e-12")  # with three digits before the point, all that a spreadsheet keeps


def standing_results(record: Record) -> list[tuple[int, Result]]:
    """Return the results that were not taken again, numbered within each characteristic. Sizes are at 20 °C."""
    taken: Counter[str] = Counter()
    found = []
    results = [result for result in record.verdict.results if result.status != "replaced"]
    order = {name: index for index, name in enumerate(dict.fromkeys(result.characteristic for result in results))}
    for result in sorted(results, key=lambda result: (order[result.characteristic], result.position)):
        taken[result.characteristic] = max(taken[result.characteristic] + 1, result.position)  # a gap stays one
        if isinstance(result.value, Decimal) and record.evidence.temperatures:
            result = replace(result, value=round_to(result.value, _FINEST))
        found.append((taken[result.characteristic], result))
    return found


def stated_time(record: Record) -> str:
    """Return the time that an imported part's file gave, if any."""
    return next(
        (remark.params["time"] for remark in record.circumstances.remarks if remark.code == "file.measured_at"), ""
    )


def measured_at(record: Record) -> datetime:
    """Return the time on the station's clock or, for an imported part, the time that its file gave."""
    stated = stated_time(record)
    return datetime.fromisoformat(stated) if stated else record.local_time.replace(microsecond=0)
