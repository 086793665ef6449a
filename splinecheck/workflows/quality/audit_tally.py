"""Records, counted as they stream by."""

from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.inspection.record import Record, Standing
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.inspection.verdict import Reason, Result
from splinecheck.reports.audit import phrases
from splinecheck.reports.audit.model import AuditReport, Cause, FinalDecision, PartOutcome, Product, RulingOn, Yields
from splinecheck.workflows.quality.audit_gauges import Equipment
from splinecheck.workflows.quality.audit_process import Gathering, comparable
from splinecheck.workflows.quality.audit_scratch import Scratch


class AuditTally:
    """A part belongs to the selection that holds its first inspection, so no two periods count it twice."""

    def __init__(self, ledger: Ledger, up_to: int | None, scratch: Scratch, now: datetime) -> None:
        self._ledger, self._up_to, self._scratch = ledger, up_to, scratch
        self._equipment = Equipment(ledger, now)
        self._inspections = self._repeats = self._simulated = 0
        self._yields = Yields()
        self._products: dict[Product, Yields] = defaultdict(Yields)
        self._causes: Counter[Cause] = Counter()
        self._gaps: Counter[Cause] = Counter()
        self._gatherings: dict[tuple[object, ...], Gathering] = {}
        self._rulings: list[RulingOn] = []

    def add(self, record: Record, standing: Standing) -> None:
        if ruling := ruling_on(record, standing):
            self._rulings.append(ruling)
        if standing.void:
            return
        self._inspections += 1
        self._simulated += record.circumstances.simulated
        accepted = final_state(record, standing) in ("accept", "conceded")
        self._equipment.add(record, in_use=accepted and not standing.later_id)
        if record.verdict.decision == "incomplete":
            self._gaps.update(_causes(record))
        if standing.is_first:
            self._add_part(record, standing)
        else:
            self._repeats += 1

    def gatherings(self) -> list[Gathering]:
        return sorted((each for each in self._gatherings.values() if each.readings), key=lambda each: each.product)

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
            processes=tuple(each.process(report.subgroup) for each in self.gatherings()),
            gauges=self._equipment.gauges,
            overrides=self._equipment.overrides,
            rulings=tuple(self._rulings),
        )

    def _add_part(self, opening: Record, standing: Standing) -> None:
        first, final = self._course(opening, standing)
        part, verdict, where = opening.part, first.verdict, first.circumstances
        product = Product(opening.specification.designation, part.number)
        for yields in (self._yields, self._products[product]):
            yields.first[verdict.decision] += 1
            yields.final[final] += 1
            if verdict.decision == "reject":
                yields.dispositions[verdict.disposition] += 1
        if verdict.decision in ("reject", "inconclusive"):
            self._causes.update(_causes(first))
        who = *product, part.lot, part.serial, first.local_time, where.operator, where.station
        self._scratch.add_part(PartOutcome(*who, first.id, verdict.decision, standing.later_id or opening.id, final))
        # What an unfinished inspection measured still counts, unless the finished one measured it again.
        sources = {name: (record, own) for record in (opening, first) for name, own in _readings(record).items()}
        for name, (record, results) in sources.items():
            self._gathering(product, record.specification.characteristic(name)).add(record, results)

    def _course(self, opening: Record, standing: Standing) -> tuple[Record, FinalDecision]:
        """The part's first complete inspection, if it has one, and what it is today."""
        if not standing.later_id:
            return opening, final_state(opening, standing)
        if opening.verdict.decision != "incomplete" and standing.later_verdict == "accept":
            return opening, "accept"
        part, designations = opening.part, (opening.specification.designation,)
        same_part = Filter(part.serial, designations, part.number, part.lot, up_to=self._up_to)
        valid = [(record, now) for record, now in self._ledger.stream(same_part) if not now.void]
        complete = (record for record, _ in valid if record.verdict.decision != "incomplete")
        first = min(complete, key=lambda record: record.time, default=opening)
        final = next(final_state(record, now) for record, now in valid if not now.later_id)
        return first if opening.verdict.decision == "incomplete" else opening, final

    def _gathering(self, product: Product, size: Characteristic) -> Gathering:
        kind = (product, *comparable(size))
        if kind not in self._gatherings:
            self._gatherings[kind] = Gathering(product, size, self._scratch, len(self._gatherings))
        return self._gatherings[kind]


def ruling_on(record: Record, standing: Standing) -> RulingOn | None:
    about = record.id, record.part.serial, record.verdict.decision
    if void := standing.void:
        return RulingOn(void, "correction" if void.replacement else "void", *about)
    return RulingOn(standing.concession, "concession", *about) if standing.concession else None


def final_state(record: Record, standing: Standing) -> FinalDecision:
    return "conceded" if standing.concession else record.verdict.decision


def _readings(record: Record) -> dict[str, list[Result]]:
    deciding = {size.name for size in record.specification.characteristics if size.decides}
    found: dict[str, list[Result]] = defaultdict(list)
    for result in record.verdict.results:
        if result.characteristic in deciding:
            found[result.characteristic].append(result)
    return found


def _causes(record: Record) -> list[Cause]:
    """Three failing positions of one size are one cause."""
    items = record.specification.items
    found = (Cause(_bare(items.get(each.characteristic)), _kind(each)) for each in record.verdict.reasons)
    return list(dict.fromkeys(found))


def _ranked(counts: Counter[Cause]) -> tuple[tuple[Cause, int], ...]:
    """Two standards may each have a code for the same words, and those make one bar."""
    first: dict[str, Cause] = {}
    merged: Counter[Cause] = Counter()
    for cause, count in counts.items():
        merged[first.setdefault(phrases.cause("en", cause), cause)] += count
    return tuple(merged.most_common())


def _bare(item: Characteristic | LimitGauge | None) -> Characteristic | LimitGauge | None:
    """So that thin teeth are one cause on shafts of every size."""
    if isinstance(item, Characteristic):
        return Characteristic(item.name, "length", "", label=item.label, title=item.title)
    return item and LimitGauge(item.name, item.must, "", item.label)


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
