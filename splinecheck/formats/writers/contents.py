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
    """Those that were not taken again, each with its number among its characteristic's. Sizes are at 20 °C."""
    taken: Counter[str] = Counter()
    found = []
    results = [each for each in record.verdict.results if each.status != "replaced"]
    order = {name: index for index, name in enumerate(dict.fromkeys(each.characteristic for each in results))}
    for result in sorted(results, key=lambda each: (order[each.characteristic], each.position)):
        taken[result.characteristic] += 1
        if isinstance(result.value, Decimal) and record.evidence.temperatures:
            result = replace(result, value=round_to(result.value, _FINEST))
        found.append((taken[result.characteristic], result))
    return found


def stated_time(record: Record) -> str:
    """The time that an imported part's file gave, if any."""
    return next((each.params["time"] for each in record.circumstances.remarks if each.code == "file.measured_at"), "")


def measured_at(record: Record) -> datetime:
    """On the station's clock. For an imported part, the time that its file gave."""
    stated = stated_time(record)
    return datetime.fromisoformat(stated) if stated else record.local_time.replace(microsecond=0)
