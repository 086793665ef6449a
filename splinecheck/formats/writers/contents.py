"""What every export takes from a record."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from splinecheck.formats.results import UNSETTLED
from splinecheck.inspection.record import Record
from splinecheck.inspection.specification import Characteristic, LimitGauge, Specification
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.numbers import round_to

_FINEST = Decimal("1e-12")  # with three digits before the point, all that a spreadsheet keeps


def standing_results(record: Record) -> list[tuple[int, Result]]:
    """Return the results that were not taken again, each with a position of its own. Sizes are at 20 °C."""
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


def missing_values(record: Record, *, of_file_only: bool = False) -> list[tuple[str, int]]:
    """Return the name and the position of each value that the part owes, or that its file owed."""
    if not record.verdict.unmet and not record.specification.doubts:
        return []
    taken: dict[str, set[int]] = defaultdict(set)
    for position, result in standing_results(record):
        taken[result.characteristic].add(position)
    missing = {(UNSETTLED, 1): None} if record.specification.doubts else {}
    for need in record.verdict.unmet:
        if need.subject.startswith("file") or not of_file_only:
            name = max(need.names, key=lambda name: len(taken[name]))
            free = [position for position in range(1, need.positions + 1) if position not in taken[name]]
            missing |= {(name, position): None for position in free[: max(need.positions - len(taken[name]), 0)]}
    return list(missing)


def items_of(specification: Specification) -> dict[str, Characteristic | LimitGauge]:
    """Return all that a result or a missing value can be of."""
    return {UNSETTLED: Characteristic(UNSETTLED, "length", "")} | specification.items


def measured_at(record: Record) -> datetime:
    """Return the time on the station's clock or, for an imported part, the time that its file gave."""
    stated = record.stated_time
    return datetime.fromisoformat(stated) if stated else record.local_time.replace(microsecond=0)
