"""Void a record, correct it, or accept its part by concession. Each is a new record that says who and why."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.standing import CONCESSION, VOID, Grounds, PastInspection, identity
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.parsing.text import plain_text, stated_reason
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.routine import TypedEntry, observations
from splinecheck.workflows.station import station_name
from splinecheck.workflows.workspace import Workspace


class RulingRequest(LedgerRequest):
    """Who answers for a ruling, and why. The name is never taken from the settings or the login."""

    by: str = inputs.text("NAME", required=True, person=True, label="ruling.by")
    reason: str = inputs.text(required=True)
    document: str = inputs.text("NUMBER", default="", label="ruling.document")


class VoidRequest(RulingRequest):
    ids: tuple[str, ...] = inputs.text("ID", positional=True, required=True, many=True)


class ConcedeRequest(RulingRequest):
    id: str = inputs.text("ID", positional=True, required=True, help="ids")


class CorrectRequest(ConcedeRequest):
    values: tuple[TypedEntry, ...] = inputs.entries(positional=True)
    serial: str | None = inputs.text("S")
    lot: str | None = inputs.text("LOT")
    operator: str | None = inputs.text("NAME")
    confirm: bool = inputs.switch()


@dataclass(frozen=True)
class _Authority:
    by: str
    reason: str
    document: str
    station: str


def void(workspace: Workspace, request: VoidRequest) -> dict[str, Ruling]:
    """Void inspections or concessions, all or none. The rulings come by the id of what they void."""
    who, ledger = _authority(workspace, request), workspace.ledger
    ids = dict.fromkeys(ledger.row(typed)[0] for typed in request.ids)
    with ledger.database.writing():
        for id in ids:
            _check_voidable(ledger, id)
        return {id: _rule(ledger, VOID, id, who) for id in ids}


def concede(workspace: Workspace, request: ConcedeRequest) -> tuple[Record, Ruling]:
    """The verdict stays what it is; the part may be used all the same."""
    who, ledger = _authority(workspace, request), workspace.ledger
    record = ledger.get(request.id)
    with ledger.database.writing():
        now = _in_force(ledger, record)
        if now.later_id:
            raise SplinecheckError("ruling.superseded", id=record.id, other=now.later_id)
        if now.concession:
            raise SplinecheckError("ruling.conceded_already", id=record.id, other=now.concession.id)
        if record.verdict.decision == "accept":
            raise SplinecheckError("ruling.accepted", id=record.id)
        return record, _rule(ledger, CONCESSION, record.id, who)


def correct(workspace: Workspace, request: CorrectRequest) -> tuple[str, Record, Ruling]:
    """Void a record, and store the same inspection put right. Return the old id, the new record and the ruling."""
    who, ledger = _authority(workspace, request), workspace.ledger
    old = ledger.get(request.id)
    typed = observations(old.specification, request.values, request.confirm)
    new = replace(_relabelled(old, request), evidence=_retyped(old.evidence, typed))
    if new == old:
        raise SplinecheckError("ruling.unchanged", id=old.id)
    remark = Message.of("ruling.corrects", id=old.id, by=who.by, reason=who.reason)
    circumstances = replace(new.circumstances, remarks=(*new.circumstances.remarks, remark))
    verdict = judge(new.specification, new.evidence)
    new = replace(new, verdict=verdict, circumstances=circumstances, version=__version__)
    with ledger.appending(circumstances.station) as chain:
        _in_force(ledger, old)
        stored = chain.add(new, as_of=ledger.row(old.id)[1].as_of)
        return old.id, stored, _rule(ledger, VOID, old.id, who, replacement=stored.id)


def last_inspection(workspace: Workspace, id: str) -> PastInspection | None:
    """Return the last valid inspection of a record's part. Voiding may bring an earlier one back into force."""
    valid = workspace.ledger.part_history(workspace.ledger.row(id)[1]).valid()
    return valid[-1] if valid else None


def _authority(workspace: Workspace, request: RulingRequest) -> _Authority:
    return _Authority(
        by=plain_text(request.by, "ruling.by", required=True),
        reason=stated_reason(request.reason),
        document=plain_text(request.document, "ruling.document"),
        station=station_name(workspace.settings),
    )


def _in_force(ledger: Ledger, record: Record) -> Standing:
    now = ledger.standing(record)
    if now.void and now.void.replacement:
        raise SplinecheckError("ruling.corrected_already", id=record.id, other=now.void.replacement)
    if now.void:
        raise SplinecheckError("ruling.void_already", id=record.id, other=now.void.id)
    return now


def _check_voidable(ledger: Ledger, id: str) -> None:
    _, row = ledger.row(id)
    if row.kind != CONCESSION:
        _in_force(ledger, ledger.get(id))
        return
    for earlier in ledger.events({VOID: Grounds}, subject=row.serial):
        if earlier.supersedes == id:
            raise SplinecheckError("ruling.void_already", id=id, other=earlier.id)


def _rule(ledger: Ledger, kind: str, id: str, who: _Authority, replacement: str = "") -> Ruling:
    _, row = ledger.row(id)
    grounds = Grounds(who.reason, row.hash, who.document, replacement)
    with ledger.appending(who.station) as chain:
        event = chain.add_event(Event(kind, grounds, datetime.now(UTC), who.by, *identity(row), supersedes=id))
    return Ruling(event.id, event.time, who.by, who.reason, who.document, replacement)


def _relabelled(record: Record, request: CorrectRequest) -> Record:
    part, circumstances = record.part, record.circumstances
    if request.serial is not None:
        part = replace(part, serial=plain_text(request.serial, "term.serial", required=True))
    if request.lot is not None:
        part = replace(part, lot=plain_text(request.lot, "term.lot"))
    if request.operator is not None:
        circumstances = replace(circumstances, operator=plain_text(request.operator, "term.operator", required=True))
    return replace(record, part=part, circumstances=circumstances)


def _retyped(evidence: Evidence, typed: Sequence[Observation]) -> Evidence:
    """A name's values are given in full and in order, so that no reading is dropped by oversight."""
    taken = list(evidence.observations)
    by_name: dict[str, list[Observation]] = defaultdict(list)
    for observation in typed:
        by_name[observation.name].append(observation)
    for name, given in by_name.items():
        places = [index for index, observation in enumerate(taken) if observation.name == name]
        if not places:
            raise SplinecheckError("ruling.not_measured", name=name)
        if len(given) != len(places):
            stored = " ".join(f"{name}={taken[index].value}" for index in places)
            raise SplinecheckError("ruling.all_values", name=name, count=len(places), stored=stored)
        for index, new in zip(places, given, strict=True):
            old = taken[index]
            if new.value != old.value:  # it is now a typed value, and no instrument vouches for it
                taken[index] = replace(new, replaces=old.replaces, reason=old.reason, time=old.time)
            elif new.confirmed:
                taken[index] = replace(old, confirmed=True)
    return replace(evidence, observations=tuple(taken))
