"""Certify the parts of a lot that stand accepted."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter, Summary
from splinecheck.disk import in_file_name, write_whole
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.record import Record, Standing
from splinecheck.inspection.specification import Characteristic, LimitGauge
from splinecheck.reports import wording
from splinecheck.reports.audit.model import Product, RulingOn
from splinecheck.reports.lot.document import render
from splinecheck.reports.lot.model import Lot, LotMark, LotPart, LotResult, LotState
from splinecheck.texts import LANGUAGES, Language, Message
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.quality.audit_gauges import Equipment
from splinecheck.workflows.quality.audit_process import comparable
from splinecheck.workflows.quality.audit_tally import final_state, ruling_on
from splinecheck.workflows.records import RecordScope
from splinecheck.workflows.workspace import Workspace

_WARNINGS = ("rule.check_go_gauge", "rule.exact_differs", "rule.linear_differs", "rule.accepted_on_span")


class LotRequest(LedgerRequest):
    makes_document = True

    name: str = inputs.text("LOT", positional=True, required=True)
    output: str = inputs.path("PATH", default=".")
    designation: str | None = inputs.text()
    part_number: str | None = inputs.text()


def certify_lot(workspace: Workspace, request: LotRequest) -> tuple[list[Lot], Path]:
    """Write the certificate into the output if that ends in .pdf, else into that folder."""
    lots, path = lot_standing(workspace, request), Path(request.output)
    if path.suffix.lower() != ".pdf" or path.is_dir():
        path /= f"{lots[0].number}_{in_file_name(lots[0].name)}.pdf"
    write_whole(path, render(lots, workspace.languages))
    return lots, path


def lot_standing(workspace: Workspace, request: LotRequest) -> list[Lot]:
    """Return how the lot stands, for each product that has parts in it."""
    name, ledger, organisation = request.name, workspace.ledger, workspace.settings.organisation
    if not name.strip():
        raise SplinecheckError("lot.no_name")
    scope = RecordScope(designation=request.designation, lot=name, part_number=request.part_number)
    wanted = replace(scope.filter(), up_to=ledger.last_number())
    now = datetime.now().astimezone()
    gatherings: dict[Product, _LotTally] = {}
    for record, standing in ledger.stream(wanted):
        product = Product(record.specification.designation, record.part.number)
        if product not in gatherings:
            gatherings[product] = _LotTally(Equipment(ledger, now), _refusals(ledger, wanted, product))
        gatherings[product].add(record, standing)
    lots = [own.lot(name.strip(), product, now, organisation) for product, own in sorted(gatherings.items())]
    if not any(lot.parts for lot in lots):
        raise SplinecheckError("lot.empty", lot=name, ledger=ledger.database.name)
    return [lot for lot in lots if lot.parts]


def _refusals(ledger: Ledger, wanted: Filter, product: Product) -> dict[str, list[Summary]]:
    """Return, by serial number, the records in force that don't accept a part and may lack its lot or part number.

    The ledger takes a re-inspection at which the lot was not typed for another part, and would leave this one accepted.
    """
    found = defaultdict(list)
    for lot in ("", wanted.lot):
        for verdict in ("reject", "incomplete", "inconclusive"):
            like = Filter(
                designations=(product.designation,), lot=lot, verdict=verdict, standing="current", up_to=wanted.up_to
            )
            for summary in ledger.find(like):
                if not product.part_number or summary.part_number in ("", product.part_number):
                    found[summary.serial].append(summary)
    return found


class _LotTally:
    def __init__(self, equipment: Equipment, refusals: dict[str, list[Summary]]) -> None:
        self._equipment, self._refusals = equipment, refusals
        self._parts: list[LotPart] = []
        self._rulings: list[RulingOn] = []
        self._checked: dict[object, LotResult] = {}
        self._not_checked: dict[Language, Counter[str]] = {lang: Counter() for lang in LANGUAGES}
        self._messages: dict[str, list[Message]] = {"term.method": [], "certificate.decision_rule": [], "notes": []}
        self._simulated = False

    def add(self, record: Record, standing: Standing) -> None:
        in_force = not standing.void and not standing.later_id
        ruling = ruling_on(record, standing)
        if ruling and (standing.void or in_force):
            self._rulings.append(ruling)
        if not in_force:
            return
        self._simulated |= record.circumstances.simulated
        state, reasons = self._state(record, standing)
        marks: dict[LotMark, object] = {
            "repeated": not standing.is_first,
            "retaken": any(observation.reason for observation in record.evidence.observations),
            "noted": any(note.code in _WARNINGS for note in record.verdict.notes),
            "override": record.circumstances.overrides,
        }
        if state in ("accept", "conceded"):
            marks["in_doubt"] = self._equipment.add(record, in_use=True)
            self._add_results(record)
            self._add_terms(record)
        part = LotPart(
            record.part,
            id=record.id,
            hash=record.hash,
            time=record.local_time,
            operator=record.circumstances.operator,
            state=state,
            marks=tuple(mark for mark in marks if marks[mark]),
            reasons=reasons,
        )
        self._parts.append(part)

    def lot(self, name: str, product: Product, now: datetime, organisation: str) -> Lot:
        terms = {code: tuple(messages) for code, messages in self._messages.items()}
        return Lot(
            name=name,
            product=product,
            time=now,
            organisation=organisation,
            parts=tuple(sorted(self._parts, key=lambda row: _natural(row.part.serial))),
            checked=tuple(self._checked.values()),
            notes=terms.pop("notes"),
            terms=terms,
            not_checked=self._not_checked,
            gauges=self._equipment.gauges,
            overrides=self._equipment.overrides,
            rulings=tuple(self._rulings),
            simulated=self._simulated,
        )

    def _state(self, record: Record, standing: Standing) -> tuple[LotState, tuple[Message, ...]]:
        state = final_state(record, standing)
        other = next((later for later in self._refusals.get(record.part.serial, ()) if later.time > record.time), None)
        if other and state in ("accept", "conceded"):
            return "disputed", (Message.of("lot.namesake", id=other.id, verdict=f"term.{other.verdict}"),)
        distinct = {(reason.code, reason.characteristic): reason for reason in record.verdict.reasons}
        return state, () if state == "accept" else tuple(distinct.values())

    def _add_results(self, record: Record) -> None:
        items = record.specification.items
        for lang, counts in self._not_checked.items():
            counts.update(wording.not_checked(lang, record.specification, record.verdict))
        for name in record.verdict.checked:
            item = items[name]
            kind = comparable(item) if isinstance(item, Characteristic) else name
            checked = self._checked.setdefault(kind, LotResult(item))
            checked.parts += 1
            own = (result for result in record.verdict.results if result.characteristic == name)
            for value in (result.value for result in own if result.counts):
                if isinstance(value, Decimal):
                    known = [size for size in (value, checked.smallest, checked.largest) if size is not None]
                    checked.smallest, checked.largest = min(known), max(known)
                elif value not in checked.outcomes:
                    checked.outcomes += (value,)

    def _add_terms(self, record: Record) -> None:
        specification = record.specification
        found = (
            [Message(specification.method_code)],
            [wording.decision_rule(specification)],
            [*specification.notes, *(n for name in record.verdict.checked for n in _notes(specification.items[name]))],
        )
        for known, messages in zip(self._messages.values(), found, strict=True):
            known.extend(message for message in messages if message not in known)


def _notes(item: Characteristic | LimitGauge) -> tuple[Message, ...]:
    return item.notes if isinstance(item, Characteristic) else ()


def _natural(serial: str) -> list[tuple[int, str]]:
    """Return a key by which 9 comes before 10."""
    return [(len(run), run) if run.isdecimal() else (0, run) for run in re.findall(r"\d+|\D+", serial)]
