"""The last few parts of one product, and a warning if they drift towards a limit."""

from dataclasses import dataclass
from datetime import datetime
from itertools import islice

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.reports.audit.model import PartValue
from splinecheck.statistics.drift import Drift, drift
from splinecheck.workflows.quality.audit_process import comparable, measured

_PARTS = 30
_LOOKED_AT = 4 * _PARTS  # records: those further back say nothing of the machine as it is now


@dataclass(frozen=True)
class Run:
    """A run is one characteristic on the last few parts."""

    size: Characteristic
    parts: tuple[PartValue, ...]  # oldest first
    drift: Drift | None


def recent_run(ledger: Ledger, specification: Specification, name: str, *, part_number: str | None = None) -> Run:
    """Only first inspections count, since a reworked part says nothing of the machine."""
    size = specification.characteristic(name)
    wanted = Filter(designations=(specification.designation,), part_number=part_number)
    found: list[tuple[datetime, PartValue]] = []
    for summary in islice(ledger.find(wanted, newest_first=True), _LOOKED_AT):
        if summary.standing == "voided":
            continue
        record = ledger.get(summary.id)
        alike = comparable(size) in map(comparable, record.specification.characteristics)
        part = measured(record, [result for result in record.verdict.results if result.characteristic == name])
        if alike and part and (not record.supersedes or ledger.standing(record).is_first):
            found.insert(0, (record.time, part))
        if len(found) == _PARTS:
            break
    parts = tuple(part for _, part in sorted(found, key=lambda pair: pair[0]))
    # Both limits, even beside a complex gauge: past the element limit, that gauge begins to stop.
    lower, upper = (None if limit is None else float(limit) for limit in (size.min, size.max))
    return Run(size, parts, drift([(part.smallest, part.largest) for part in parts], lower, upper))
