"""One characteristic's readings, gathered part by part, and what they say of the process."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import date
from math import fsum

from splinecheck.db.scratch import ScratchColumn, ScratchTable
from splinecheck.inspection.record import Record
from splinecheck.inspection.specification import Characteristic, Specification
from splinecheck.inspection.verdict import Result
from splinecheck.reports.audit.model import ChartName, PartValue, Process, Product
from splinecheck.statistics.capability import Capability, capability
from splinecheck.statistics.control import POINTS_KEPT, ControlChart, ewma, individuals, is_steady, mean_and_range
from splinecheck.statistics.histogram import Tally
from splinecheck.statistics.spread import Spread, spread

FEWEST_FOR_CHARTS, FEWEST_SUBGROUPS = 10, 5


def comparable(size: Characteristic) -> tuple[object, ...]:
    """Readings go together where this is equal: another roller gives another size, and other limits another Cpk."""
    set_up = (size.flank.roller, size.flank.span_teeth) if size.flank else None
    return size.name, size.unit, set_up, size.min, size.max, size.deciding_limits


def measured(record: Record, results: Sequence[Result]) -> PartValue | None:
    """Sum up one characteristic. Retaken and suspect readings are left out, as they are of the verdict."""
    values = _counted(results)
    return _summed_up(record, values) if values else None


def _counted(results: Sequence[Result]) -> list[float]:
    return [float(result.value) for result in results if result.counts]


def _summed_up(record: Record, values: Sequence[float]) -> PartValue:
    mean = round(fsum(values) / len(values), 9)
    return PartValue(record.id, record.part.serial, len(values), smallest=min(values), mean=mean, largest=max(values))


class ProcessTally:
    """Its parts are kept as one series of a scratch table."""

    def __init__(
        self, product: Product, size: Characteristic, specification: Specification, table: ScratchTable, series: int
    ) -> None:
        self._specification = specification
        self.product, self.size, self._series, self._table = product, size, series, table
        self._lower, self._upper = (None if limit is None else float(limit) for limit in size.deciding_limits)
        self._tally = Tally(self._lower, self._upper)
        self.readings = self._outside = self._retaken = self._suspect = 0
        self._days: set[date] = set()

    def add(self, record: Record, results: Sequence[Result]) -> None:
        statuses = [result.status for result in results]
        self._retaken += statuses.count("replaced")
        self._suspect += statuses.count("suspect")
        values = _counted(results)
        if values:
            self.readings += len(values)
            self._outside += "failed" in statuses
            self._days.add(record.local_time.date())
            self._table.add(_summed_up(record, values), series=self._series, rank=record.time.timestamp())
            for value in values:
                self._tally.add(value)

    def parts(self) -> Iterator[PartValue]:
        """Return them in the order of time, which a control chart needs and an import may not keep."""
        return map(PartValue._make, self._table.rows(self._series))

    def process(self, subgroup: int) -> Process:
        smallest, means, largest = (
            ScratchColumn(self._table, self._series, name) for name in ("smallest", "mean", "largest")
        )
        low, middle, high = spread(smallest), spread(means), spread(largest)
        charts = _charts(means, middle, subgroup)
        facing = [side for side, limit in ((low, self._lower), (high, self._upper)) if limit is not None]
        # Where a rule counts teeth in classes, the distance from the outer limit doesn't tell whether a disc passes.
        found = Capability(withheld="pattern") if self.size.series else capability(low, high, self._lower, self._upper)
        return Process(
            product=self.product,
            size=self.size,
            specification=self._specification,
            readings=self.readings,
            outside=self._outside,
            retaken=self._retaken,
            suspect=self._suspect,
            period=(min(self._days), max(self._days)),
            extremes=(min(smallest), max(largest)),
            means=middle,
            within_part=high.mean - low.mean,
            capability=found,
            histogram=self._tally.histogram(),
            recent=tuple(map(PartValue._make, deque(self._table.rows(self._series), POINTS_KEPT))),
            charts=charts,
            steady=is_steady(middle, charts["individuals"]) if charts else None,
            skewed=any(side.skewed for side in facing),
        )


def _charts(means: ScratchColumn, about: Spread, subgroup: int) -> dict[ChartName, ControlChart]:
    charts: dict[ChartName, ControlChart] = {}
    if about.count >= FEWEST_FOR_CHARTS and about.overall:
        charts["individuals"], charts["moving_range"] = individuals(means)
        charts["ewma"] = ewma(means, about.mean, about.within)
        if about.count >= FEWEST_SUBGROUPS * subgroup:
            charts["mean"], charts["range"] = mean_and_range(means, subgroup)
    return charts
