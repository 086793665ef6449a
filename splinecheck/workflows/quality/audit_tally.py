"""Records, counted as they stream by."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Literal

from splinecheck.db.ledger import Ledger
from splinecheck.db.scratch import ScratchTable
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.record import Record, Standing
from splinecheck.inspection.specification import Characteristic, LimitGauge, Specification
from splinecheck.inspection.verdict import Reason, Result
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import AuditReport, Cause, FinalDecision, PartOutcome, Product, RulingOn, Yields
from splinecheck.workflows.quality.audit_gauges import Equipment
from splinecheck.workflows.quality.audit_process import ProcessTally, comparable


class AuditTally:
    """A part belongs to the selection that holds its first inspection, so no two periods count it twice."""

    def __init__(
        self, ledger: Ledger, up_to: int | None, now: datetime, *, parts: ScratchTable | None, values: ScratchTable
    ) -> None:
        """`parts` takes a row for each part, which only a workbook needs."""
        self._ledger, self._up_to, self._parts, self._values = ledger, up_to, parts, values
        self._equipment = Equipment(ledger, now)
        self._inspections = self._repeats = self._simulated = 0
        self._yields = Yields()
        self._products: dict[Product, Yields] = defaultdict(Yields)
        self._causes: Counter[Cause] = Counter()
        self._gaps: Counter[Cause] = Counter()
        self._processes: dict[tuple[object, ...], ProcessTally] = {}
        self._rulings: list[RulingOn] = []

    def add(self, record: Record, standing: Standing) -> None:
        ruling = ruling_on(record, standing)
        if ruling:
            self._rulings.append(ruling)
        if standing.void:
            return
        self._inspections += 1
        self._simulated += record.circumstances.simulated
        self._equipment.add(record, standing)
        if record.verdict.decision == "incomplete":
            self._gaps.update(_causes(record))
        if standing.is_first:
            self._add_part(record, standing)
        else:
            self._repeats += 1

    def processes(self) -> list[ProcessTally]:
        return sorted((tally for tally in self._processes.values() if tally.readings), key=lambda tally: tally.product)

    def parts(self) -> Iterator[PartOutcome]:
        for part in map(PartOutcome._make, self._parts.rows() if self._parts else ()):
            yield part._replace(time=datetime.fromisoformat(str(part.time)))

    def filled(self, report: AuditReport) -> AuditReport:
        return replace(
            report,
            inspections=self._inspections,
            repeats=self._repeats,
            simulated=self._simulated,
            yields=self._yields,
            products=dict(sorted(self._products.items())),
            causes=_ranked(self._causes),
            gaps=_ranked(self._gaps),
            processes=tuple(tally.process(report.subgroup) for tally in self.processes()),
            gauges=self._equipment.gauges,
            overrides=self._equipment.overrides,
            rulings=tuple(self._rulings),
        )

    def _add_part(self, opening: Record, standing: Standing) -> None:
        first, final = self._course(opening, standing)
        verdict, product = first.verdict, Product(opening.specification.designation, opening.part.number)
        for yields in (self._yields, self._products[product]):
            yields.first[verdict.decision] += 1
            yields.final[final] += 1
            if verdict.decision == "reject":
                yields.dispositions[verdict.disposition] += 1
        if verdict.decision in ("reject", "inconclusive"):
            self._causes.update(_causes(first))
        if self._parts:
            outcome = _outcome(opening, first, final, final_id=standing.later_id or opening.id)
            self._parts.add([value.isoformat() if isinstance(value, datetime) else value for value in outcome])
        readings = _readings(first)
        self._add_readings(product, first, readings)
        if opening is not first:
            # What an unfinished inspection measured still counts, unless the finished one measured it again.
            earlier = {name: results for name, results in _readings(opening).items() if name not in readings}
            self._add_readings(product, opening, earlier)

    def _add_readings(self, product: Product, record: Record, readings: dict[str, list[Result]]) -> None:
        for size in record.specification.characteristics:
            if size.name in readings and size.decides:
                self._process(product, size, record.specification).add(record, readings[size.name])

    def _course(self, opening: Record, standing: Standing) -> tuple[Record, FinalDecision]:
        """Return the part's first complete inspection, if it has one, and what it is today."""
        if not standing.later_id:
            return opening, final_state(opening, standing)
        if opening.verdict.decision != "incomplete" and not standing.is_overturned:
            return opening, "accept"
        state = self._ledger.state(PartIdentity.in_record(opening), self._up_to)
        assert state.current
        complete = (past.record for past in state.records if past.record.verdict.decision != "incomplete")
        return next(complete, opening), final_state(state.current.record, state.standings[state.current.record.id])

    def _process(self, product: Product, size: Characteristic, specification: Specification) -> ProcessTally:
        kind = (product, *comparable(size))
        if kind not in self._processes:
            self._processes[kind] = ProcessTally(product, size, specification, self._values, len(self._processes))
        return self._processes[kind]


def ruling_on(record: Record, standing: Standing) -> RulingOn | None:
    ruling = standing.void or standing.concession
    if not ruling:
        return None
    kind: Literal["correction", "void"] = "correction" if ruling.replacement else "void"
    return RulingOn(
        ruling,
        kind if standing.void else "concession",
        record=record.id,
        serial=record.part.serial,
        verdict=record.verdict.decision,
    )


def final_state(record: Record, standing: Standing) -> FinalDecision:
    """A part in question is not known to be good or bad."""
    if standing.in_question:
        return "inconclusive"
    return "conceded" if standing.concession else record.verdict.decision


def _outcome(opening: Record, first: Record, final: FinalDecision, *, final_id: str) -> PartOutcome:
    return PartOutcome(
        designation=opening.specification.designation,
        part_number=opening.part.number,
        lot=opening.part.lot,
        serial=opening.part.serial,
        time=first.local_time,
        operator=first.circumstances.operator,
        station=first.circumstances.station,
        first_id=first.id,
        first=first.verdict.decision,
        final_id=final_id,
        final=final,
    )


def _readings(record: Record) -> dict[str, list[Result]]:
    found: dict[str, list[Result]] = defaultdict(list)
    for result in record.verdict.results:
        found[result.characteristic].append(result)
    return found


def _causes(record: Record) -> list[Cause]:
    """Three failing positions of one size are one cause."""
    items = record.specification.items
    found = (Cause(_bare(items.get(reason.characteristic)), _kind(reason)) for reason in record.verdict.reasons)
    return list(dict.fromkeys(found))


def _ranked(counts: Counter[Cause]) -> tuple[tuple[Cause, int], ...]:
    """Two standards may each have a code for the same words, and those make one bar."""
    first: dict[str, Cause] = {}
    merged: Counter[Cause] = Counter()
    for cause, count in counts.items():
        merged[first.setdefault(phrases.cause("en", cause), cause)] += count
    return tuple(merged.most_common())


def _bare(item: Characteristic | LimitGauge | None) -> Characteristic | LimitGauge | None:
    """Drop the figures, so that thin teeth are one cause on shafts of every size."""
    if isinstance(item, Characteristic):
        return Characteristic(item.name, "length", "", label=item.label, title=item.title)
    return item and LimitGauge(item.name, item.must, "", item.label, title=item.title)


def _kind(reason: Reason) -> str:
    name = reason.code.partition(".")[2]
    if not reason.characteristic:
        return "fault"
    if name.startswith("missing_"):
        return "missing"
    if name.endswith("guard_band"):
        return "guard_band"
    if isinstance(reason.value, str):
        return reason.value
    if name in ("suspect", "contradicts_go_gauge"):
        return "suspect"
    return reason.disposition or reason.params.get("direction", "rule.other").partition(".")[2]
