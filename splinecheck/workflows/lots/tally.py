"""How a lot stands, gathered from its records."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from splinecheck.db.queries import Filter
from splinecheck.inspection.record import Record, Standing
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports import customer, wording
from splinecheck.reports.audit.model import Product, RulingOn
from splinecheck.reports.lot.model import Lot, LotMark, LotPart, LotResult, LotSample, LotState
from splinecheck.texts import LANGUAGES, Language, Message
from splinecheck.workflows.letterhead import letterhead
from splinecheck.workflows.lots.book import LotOrder, order_of
from splinecheck.workflows.quality.audit_gauges import Equipment
from splinecheck.workflows.quality.audit_process import comparable
from splinecheck.workflows.quality.audit_tally import final_state, ruling_on
from splinecheck.workflows.workspace import Workspace

_WARNINGS = ("rule.check_go_gauge", "rule.exact_differs", "rule.linear_differs", "rule.accepted_on_span")


def tally_lots(workspace: Workspace, wanted: Filter) -> list[Lot]:
    """Return how the filter's lot stands, for each product that has parts in it. It may have none."""
    ledger, now, name = workspace.ledger, datetime.now().astimezone(), wanted.lot or ""
    tallies: dict[tuple[bool, Product], _LotTally] = {}
    for record, standing in ledger.stream(replace(wanted, up_to=ledger.last_number())):
        key = record.circumstances.simulated, Product(record.specification.designation, record.part.number)
        if key not in tallies:
            tallies[key] = _LotTally(Equipment(ledger, now))
        tallies[key].add(record, standing)
    head, order = letterhead(workspace.settings), order_of(ledger, name)
    lots = [tally.lot(name, product, now, order, simulated) for (simulated, product), tally in sorted(tallies.items())]
    # A simulated part never joins real ones on a paper, so each kind has its own.
    return [replace(lot, organisation=head.name, address=head.address, logo=head.logo) for lot in lots if lot.parts]


def natural(serial: str) -> list[tuple[int, str]]:
    """Return a key by which 9 comes before 10."""
    return [(len(run), run) if run.isdecimal() else (0, run) for run in re.findall(r"\d+|\D+", serial)]


class _LotTally:
    def __init__(self, equipment: Equipment) -> None:
        self._equipment = equipment
        self._parts: list[LotPart] = []
        self._ever_rejected: set[str] = set()  # by the keys of their serial numbers
        self._rulings: list[RulingOn] = []
        self._columns: dict[Hashable, LotResult] = {}
        self._not_checked: dict[Language, Counter[str]] = {lang: Counter() for lang in LANGUAGES}
        self._unchecked: dict[Hashable, dict[Language, list[str]]] = {}  # most parts leave out the same
        self._messages: dict[str, list[Message]] = {"term.method": [], "certificate.decision_rule": [], "notes": []}

    def add(self, record: Record, standing: Standing) -> None:
        in_force = not standing.void and not standing.later_id
        ruling = ruling_on(record, standing)
        if ruling and (standing.void or in_force):
            self._rulings.append(ruling)
        if record.verdict.decision == "reject" and not standing.void:
            self._ever_rejected.add(identity_key(record.part.serial))
        if not in_force:
            return
        state: LotState = "disputed" if standing.in_question else final_state(record, standing)
        marks: dict[LotMark, object] = {
            "repeated": not standing.is_first,
            "retaken": any(observation.reason for observation in record.evidence.observations),
            "noted": any(note.code in _WARNINGS for note in record.verdict.notes) or record.circumstances.reason,
            "override": record.circumstances.overrides,
            "in_doubt": any(question.code.startswith("trust.") for question in standing.questions),
        }
        part = LotPart(
            record.part,
            id=record.id,
            hash=record.hash,
            time=record.local_time,
            operator=record.circumstances.operator,
            state=state,
            marks=tuple(mark for mark in marks if marks[mark]),
            reasons=_reasons(record, standing),
            disposition=record.verdict.disposition,
            results=self._by_column(record),
        )
        self._parts.append(part)
        if part.covered or state == "disputed":
            self._equipment.add(record, standing)
        if part.covered:
            self._add_figures(part)
            self._add_terms(record)

    def lot(self, name: str, product: Product, now: datetime, order: LotOrder | None, simulated: bool) -> Lot:
        terms = {code: tuple(messages) for code, messages in self._messages.items()}
        lot = Lot(
            name=name,
            product=product,
            time=now,
            organisation="",
            parts=tuple(sorted(self._parts, key=lambda row: natural(row.part.serial))),
            columns=tuple(self._columns.values()),
            notes=terms.pop("notes"),
            terms=terms,
            not_checked=self._not_checked,
            gauges=self._equipment.gauges,
            overrides=self._equipment.overrides,
            rulings=tuple(self._rulings),
            simulated=simulated,
        )
        if not order:
            return lot
        lot = replace(lot, name=order.name, order=order.order, customer=order.customer)
        if not order.is_for(product.designation, product.part_number):
            return lot
        return replace(lot, quantity=order.quantity, sample=self._sample(order))

    def _sample(self, order: LotOrder) -> LotSample | None:
        """Once every part has been inspected, each stands for itself."""
        if not order.sample_size or len(self._parts) >= (order.quantity or 0):
            return None
        judged = sum(part.covered or part.state == "reject" for part in self._parts)
        conceded = {identity_key(part.part.serial) for part in self._parts if part.state == "conceded"}
        return LotSample(
            size=order.sample_size,
            acceptance_number=order.acceptance_number,
            judged=judged,
            failed=len(self._ever_rejected | conceded),
            unsettled=len(self._parts) - judged,
        )

    def _by_column(self, record: Record) -> dict[Hashable, list[Result]]:
        by_name: dict[str, list[Result]] = defaultdict(list)
        for result in record.verdict.results:
            if result.status != "replaced":
                by_name[result.characteristic].append(result)
        found, items = {}, record.specification.items
        for name, results in by_name.items():
            item = items[name]
            key: Hashable = comparable(item) if isinstance(item, Characteristic) else name
            if key not in self._columns:
                self._columns[key] = LotResult(key, item, record.specification)
            found[key] = sorted(results, key=lambda result: result.position)
        return found

    def _add_figures(self, part: LotPart) -> None:
        for key, results in part.results.items():
            column, values = self._columns[key], [result.value for result in results if result.counts]
            column.parts += bool(values)
            for value in values:
                if isinstance(value, Decimal):
                    known = [size for size in (value, column.smallest, column.largest) if size is not None]
                    column.smallest, column.largest = min(known), max(known)
                elif value not in column.outcomes:
                    column.outcomes += (value,)

    def _add_terms(self, record: Record) -> None:
        specification, verdict = record.specification, record.verdict
        pattern = specification.designation, tuple(specification.items), verdict.not_checked, verdict.unmet
        if pattern not in self._unchecked:
            self._unchecked[pattern] = {lang: customer.not_checked(lang, record) for lang in LANGUAGES}
        for lang, counts in self._not_checked.items():
            counts.update(self._unchecked[pattern][lang])
        items = specification.items
        found = (
            [Message(specification.method_code)],
            [wording.decision_rule(specification)],
            [*specification.notes, *(note for name in verdict.checked for note in _notes(items[name]))],
        )
        for known, messages in zip(self._messages.values(), found, strict=True):
            known.extend(message for message in messages if message not in known)


def _reasons(record: Record, standing: Standing) -> tuple[Message, ...]:
    if standing.questions or record.verdict.decision == "accept":
        return standing.questions or (standing.concession.departures if standing.concession else ())
    own = {(reason.code, reason.characteristic): reason for reason in record.verdict.reasons}
    return *own.values(), *(other for other in standing.open_failures if other.params["id"] != record.id)


def _notes(item: Characteristic | LimitGauge) -> tuple[Message, ...]:
    return item.notes if isinstance(item, Characteristic) else ()
