"""Void a record, correct it, or accept its part by concession. Each is a new record that says who and why."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.namesakes import CONCESSION, VOID, Grounds
from splinecheck.errors import RoleNeeded, SplinecheckError, blame
from splinecheck.inspection.demands import PastDemands
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.failures import failures_in
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.past import PartState, doubt_key, part_state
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
    """The verdict stays what it is; the part may be used all the same. The ruling names all that is open on it."""
    who, ledger = _authority(workspace, request), workspace.ledger
    record = ledger.get(request.id)
    with ledger.database.writing():
        now = _in_force(ledger, record)
        if now.later_id and not now.is_outranked:
            raise SplinecheckError("ruling.superseded", id=record.id, other=now.later_id)
        if now.concession and not now.in_question:
            raise SplinecheckError("ruling.conceded_already", id=record.id, other=now.concession.id)
        if record.verdict.decision == "accept" and not now.in_question:
            raise SplinecheckError("ruling.accepted", id=record.id)
        departures = _departures(ledger.state(PartIdentity.in_record(record)), record)
        return record, _rule(ledger, CONCESSION, record.id, who, departures=departures)


def correct(workspace: Workspace, request: CorrectRequest, *, may_clear: bool = True) -> tuple[str, Record, Ruling]:
    """Void a record, and store the same inspection put right. Return the old id, the new record and the ruling.

    Unless it `may_clear`, it is refused where it would take a proven failure off a part.
    """
    who, ledger = _authority(workspace, request), workspace.ledger
    old = ledger.get(request.id)
    typed = observations(old.specification, request.values, request.confirm)
    new = replace(_relabelled(old, request), evidence=_retyped(old.evidence, typed))
    if new == old:
        raise SplinecheckError("ruling.unchanged", id=old.id)
    remark = Message.of("ruling.corrects", id=old.id, by=who.by, reason=who.reason)
    circumstances = replace(new.circumstances, remarks=(*new.circumstances.remarks, remark))
    new = replace(new, circumstances=circumstances, version=__version__)
    with ledger.appending(circumstances.station) as chain:
        _in_force(ledger, old)
        new = _judged_in_its_turn(ledger, new, old)
        if not may_clear and _clears_failure(old, new):
            raise RoleNeeded("records.only_auditor_clears")
        stored = chain.add(new, as_of=ledger.row(old.id)[1].as_of)
        return old.id, stored, _rule(ledger, VOID, old.id, who, replacement=stored.id)


def record_in_force(workspace: Workspace, id: str) -> Record | None:
    """Return what now stands for the part of a void record or concession. Voiding may bring back an earlier one."""
    ledger = workspace.ledger
    _, row = ledger.row(id)
    record = ledger.get(row.supersedes if row.kind == CONCESSION else id)
    current = ledger.state(PartIdentity.in_record(record)).current
    return current.record if current else None


def _clears_failure(old: Record, new: Record) -> bool:
    was, now = ({one.item.name for one in failures_in(of) if one.item and one.is_proven} for of in (old, new))
    is_moved = PartIdentity.in_record(old).part != PartIdentity.in_record(new).part
    return bool(was if is_moved else was - now) or (is_moved and bool(old.specification.stated_failures))


def _departures(state: PartState, record: Record) -> dict[str, Message]:
    """Return by its key each failure and doubt that a concession on this record sets aside."""
    found = {failure.key: failure.message("past.open") for failure in state.failures}
    found |= {failure.key: failure.message("past.earlier_namesake") for failure in state.of_namesakes}
    own = next(past for past in state.records if past.record.id == record.id)
    return found | {doubt_key(doubt): doubt for doubt in own.doubts}


def _judged_in_its_turn(ledger: Ledger, new: Record, old: Record) -> Record:
    """Under another serial number the record is rid of one part's past, and meets another's."""
    was = next(past for past in ledger.state(PartIdentity.in_record(old)).records if past.record.id == old.id)
    state = ledger.state(PartIdentity.in_record(new))
    earlier = [past for past in state.records if past.record.id != old.id and past.turn < was.turn]
    about = new.circumstances
    failures = part_state(PartIdentity.in_record(new), earlier).failures
    known = {failure.record.time for failure in (*failures, *state.of_namesakes)}
    answered = tuple(time for time in about.answered if time in known)
    demands = PastDemands(failures, state.of_namesakes, about.reason if answered else "", answered)
    specification, verdict = demands.judged(
        new.specification, new.evidence, about.remarks if new.is_from_file else None
    )
    return replace(new, specification=specification, verdict=verdict, circumstances=demands.noted(about))


def _authority(workspace: Workspace, request: RulingRequest) -> _Authority:
    with blame("reason"):
        reason = stated_reason(request.reason)
    return _Authority(
        by=plain_text(request.by, "ruling.by", required=True),
        reason=reason,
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


def _rule(
    ledger: Ledger,
    kind: str,
    id: str,
    who: _Authority,
    replacement: str = "",
    departures: Mapping[str, Message] | None = None,
) -> Ruling:
    _, row = ledger.row(id)
    settles, in_words = tuple(departures or ()), tuple((departures or {}).values())
    grounds = Grounds(who.reason, row.hash, who.document, replacement, settles, in_words)
    part = {"subject": row.serial, "designation": row.designation, "part_number": row.part_number, "lot": row.lot}
    with ledger.appending(who.station) as chain:
        event = chain.add_event(Event(kind, grounds, datetime.now(UTC), who.by, **part, supersedes=id))
    return Ruling(event.id, event.time, who.by, who.reason, who.document, replacement, settles, in_words)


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
                taken[index] = replace(
                    new, replaces=old.replaces, reason=old.reason, time=old.time, position=old.position
                )
            elif new.confirmed:
                taken[index] = replace(old, confirmed=True)
    return replace(evidence, observations=tuple(taken))
