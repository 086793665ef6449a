"""A recall: the parts that were accepted with a gauge in doubt, and what has been done about each."""

from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path

from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.register import Register
from splinecheck.disk import write_whole
from splinecheck.errors import SplinecheckError, blame
from splinecheck.gauges.recall import Action, Doubt, Recall, Recalled, RecallNote, first_doubt, last_failure, spread
from splinecheck.inspection.past import PastRecord
from splinecheck.inspection.record import Record, Standing
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.text import plain_text
from splinecheck.workflows import inputs
from splinecheck.workflows.lab.gauge_documents import GaugeReportRequest, recall_pdf
from splinecheck.workflows.lab.register import ChangeRequest, GaugeRequest, local_now
from splinecheck.workflows.workspace import Workspace

_KIND = "recall_note"


class RecallRequest(GaugeReportRequest):
    since: date | None = inputs.day(label="web.since")


class CloseRequest(ChangeRequest, GaugeRequest):
    pass


class ToldRequest(CloseRequest):
    records: tuple[str, ...] = inputs.text("ID", positional=True, required=True, many=True, label="term.record")
    document: str = inputs.text(required=True, label="recall.document")


def recall(workspace: Workspace, request: RecallRequest) -> Recall:
    """Find the parts in doubt. `since`, a local day, replaces the last good calibration and leaves the end open."""
    ledger, since = workspace.ledger, request.since
    register, now = Register(ledger), local_now()
    history = register.history(request.number)
    failure, withdrawal = last_failure(history, now), history.withdrawal(history.present(now))
    if since:
        first = first_doubt(history, None, datetime.combine(since, time(), now.tzinfo))
    else:
        first = first_doubt(history, failure)
    number = failure.id if failure else withdrawal.id if withdrawal else ""
    stored = ledger.events({_KIND: RecallNote}, subject=identity_key(history.item.id))
    notes = [note for note in stored if note.content.recall == number]
    told = {id: note.content.document for note in notes for id in note.content.told}
    doubts, spellings = spread(first, register.histories()), register.spellings()
    parts: dict[str, Recalled] = {}
    for doubt in doubts:
        for spelling in spellings.get(identity_key(doubt.item.id), ()):
            for record, standing in _accepted(ledger, spelling, doubt):
                action, document = _action(standing, told.get(record.id), is_known=bool(failure and not since))
                parts.setdefault(record.id, _recalled(record, standing, doubt, action, document))
    found = tuple(sorted(parts.values(), key=lambda part: part.time))
    # A record that arrives after the closing opens the recall again.
    closings = [note for note in notes if note.content.closes and all(part.action for part in found)]
    closed = (closings[-1].time, closings[-1].operator) if closings else None
    recalled = Recall(register.status(history, now), failure, tuple(doubts), found, now, number=number, closed=closed)
    if request.output:
        write_whole(Path(request.output), recall_pdf(workspace, recalled))
    return recalled


def tell_customer(workspace: Workspace, request: ToldRequest) -> Recall:
    """Note that the customer was told of parts that have left. They stay in question all the same."""
    with blame("document"):
        document = plain_text(request.document, "recall.document", required=True)
    found = _begun(workspace, request)
    ids = tuple(dict.fromkeys(workspace.ledger.get(id).id for id in request.records))
    if strangers := set(ids) - {part.id for part in found.parts}:
        raise SplinecheckError("recall.not_recalled", id=min(strangers))
    return _note(workspace, request, RecallNote(found.number, told=ids, document=document))


def close_recall(workspace: Workspace, request: CloseRequest) -> Recall:
    found = _begun(workspace, request)
    if found.open_parts:
        raise SplinecheckError("recall.still_open", count=len(found.open_parts))
    return found if found.closed else _note(workspace, request, RecallNote(found.number, closes=True))


def _begun(workspace: Workspace, request: CloseRequest) -> Recall:
    found = recall(workspace, RecallRequest(number=request.number))
    if not found.number:
        raise SplinecheckError("recall.none", id=found.status.item.id)
    return found


def _note(workspace: Workspace, request: CloseRequest, note: RecallNote) -> Recall:
    registrar = request.registrar(workspace)
    with registrar.ledger.appending(registrar.who.station) as chain:
        chain.add_event(Event(_KIND, note, registrar.clock(), registrar.who.operator, identity_key(request.number)))
    return recall(workspace, RecallRequest(number=request.number))


def _accepted(ledger: Ledger, gauge: str, doubt: Doubt) -> Iterator[tuple[Record, Standing]]:
    """A file may come long after its parts were measured. A part let through by concession is in service too."""
    for record, standing in ledger.stream(Filter(gauge=gauge, since=doubt.since)):
        measured = PastRecord(record, record.time, 0).period[0]
        is_in_service = standing.state == "conceded" or (record.verdict.decision == "accept" and not standing.void)
        if is_in_service and (doubt.until is None or measured < doubt.until):
            yield record, standing


def _action(standing: Standing, told: str | None, *, is_known: bool) -> tuple[Action | None, str]:
    """A concession answers the doubt only if that `is_known` to the ledger, for then it had to name it."""
    if standing.later_verdict in ("accept", "reject") and not standing.is_outranked:
        return "inspected", standing.later_id
    if standing.concession and is_known and not standing.in_question:
        return "conceded", standing.concession.document or standing.concession.id
    return ("told", told) if told else (None, "")


def _recalled(record: Record, standing: Standing, doubt: Doubt, action: Action | None, document: str) -> Recalled:
    return Recalled(
        id=record.id,
        time=record.time,
        serial=record.part.serial,
        designation=record.specification.designation,
        part_number=record.part.number,
        lot=record.part.lot,
        standing=standing.state,
        chain=doubt.chain,
        action=action,
        document=document,
    )
