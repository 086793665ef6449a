"""The last few parts of one product, and a warning if they drift towards a limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.inspection.record import Record
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.reports.audit.model import PartValue
from splinecheck.reports.titles import title_of
from splinecheck.statistics.drift import Drift, drift
from splinecheck.texts import Language, say
from splinecheck.workflows.quality.audit_process import comparable, measured

_PARTS = 30
_LOOKED_AT = 4 * _PARTS  # records: those further back say nothing of the machine as it is now
_REACH = 20_000  # nor do any but the ledger's newest


@dataclass(frozen=True)
class Run:
    """A run is one characteristic on the last few parts."""

    specification: Specification
    size: Characteristic
    parts: tuple[PartValue, ...]  # oldest first
    drift: Drift | None

    def title(self, lang: Language) -> str:
        return title_of(lang, self.specification, self.size.name)

    def warning(self, lang: Language) -> str:
        return say(lang, "drift.named", title=self.title(lang), warning=self.drift.message) if self.drift else ""


def recent_runs(ledger: Ledger, specification: Specification, *, part_number: str | None = None) -> dict[str, Run]:
    """Return a run for each characteristic. A reworked part says nothing of the machine, so only a first try counts."""
    after = max(ledger.last_number() - _REACH, 0)
    wanted = Filter(designations=(specification.designation,), part_number=part_number, after=after)
    newest = islice(ledger.stream(wanted, newest_first=True), _LOOKED_AT)
    firsts = islice((record for record, standing in newest if standing.is_first), 2 * _PARTS)
    records = sorted(firsts, key=lambda record: (record.time, record.id))
    return {size.name: _run(specification, size, records) for size in specification.characteristics if not size.series}


def _run(specification: Specification, size: Characteristic, records: Sequence[Record]) -> Run:
    alike = (record for record in records if comparable(size) in map(comparable, record.specification.characteristics))
    found = (
        measured(record, [result for result in record.verdict.results if result.characteristic == size.name])
        for record in alike
    )
    parts = tuple(filter(None, found))[-_PARTS:]
    # Both limits, even beside a complex gauge: past the element limit, that gauge begins to stop.
    lower, upper = (None if limit is None else float(limit) for limit in (size.min, size.max))
    return Run(specification, size, parts, drift([(part.smallest, part.largest) for part in parts], lower, upper))
