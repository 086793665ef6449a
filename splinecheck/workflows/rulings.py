"""Void a record, correct it, or accept its part by concession. Each is a new record that says who and why."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from splinecheck.config.settings import Settings
from splinecheck.db.events import Event
from splinecheck.db.ledger import Ledger
from splinecheck.db.standing import CONCESSION, VOID, Grounds, PastInspection, histories, identity
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.evidence import Evidence, Observation
from splinecheck.inspection.judge import judge
from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.parsing.text import plain_text
from splinecheck.texts import Message
from splinecheck.version import __version__
from splinecheck.workflows.routine import TypedEntry, observations
from splinecheck.workflows.station import station_name


@dataclass(frozen=True)
class Authority:
    by: str
    reason: str
    document: str
    station: str


def authority(settings: Settings, by: str, reason: str, document: str | None = None) -> Authority:
    """The name is never taken from the settings or the login: a ruling must name who answers for it."""
    return Authority(
        plain_text(by, "ruling.by", required=True),
        plain_text(reason, "term.reason", required=True),
        plain_text(document or "", "ruling.document"),
        station_name(settings),
    )


def void(ledger: Ledger, typed_ids: Sequence[str], who: Authority) -> dict[str, Ruling]:
    """Inspections or concessions, all or none. The rulings come by the id of what they void."""
    ids = dict.fromkeys(ledger.row(typed)[0] for typed in typed_ids)
    with ledger.database.writing():
        for id in ids:
            _check_voidable(ledger, id)
        return {id: _rule(ledger, VOID, id, who) for id in ids}


def concede(ledger: Ledger, typed_id: str, who: Authority) -> tuple[Record, Ruling]:
    """The verdict stays what it is; the part may be used all the same."""
    record = ledger.get(typed_id)
    with ledger.database.writing():
        now = _in_force(ledger, record)
        if now.later_id:
            raise SplinecheckError("ruling.superseded", id=record.id, other=now.later_id)
        if now.concession:
            raise SplinecheckError("ruling.conceded_already", id=record.id, other=now.concession.id)
        if record.verdict.decision == "accept":
            raise SplinecheckError("ruling.accepted", id=record.id)
        return record, _rule(ledger, CONCESSION, record.id, who)


def correct(
    ledger: Ledger,
    typed_id: str,
    who: Authority,
    entries: Sequence[TypedEntry] = (),
    *,
    serial: str | None = None,
    lot: str | None = None,
    operator: str | None = None,
    confirm: bool = False,
) -> tuple[Record, Ruling]:
    """The new record is the same inspection, at the same time and by the same limits; the old one becomes void."""
    old = ledger.get(typed_id)
    new = _relabelled(old, serial, lot, operator)
    new = replace(new, evidence=_retyped(old.evidence, observations(old.specification, entries, confirm)))
    if new == old:
        raise SplinecheckError("ruling.unchanged", id=old.id)
    remark = Message.of("ruling.corrects", id=old.id, by=who.by, reason=who.reason)
    circumstances = replace(new.circumstances, remarks=(*new.circumstances.remarks, remark))
    verdict = judge(new.specification, new.evidence)
    new = replace(new, verdict=verdict, circumstances=circumstances, version=__version__)
    with ledger.appending(circumstances.station) as chain:
        _in_force(ledger, old)
        stored = chain.add(new, as_of=ledger.row(old.id)[1].as_of)
        return stored, _rule(ledger, VOID, old.id, who, replacement=stored.id)


def last_inspection(ledger: Ledger, id: str) -> PastInspection | None:
    """Of the part of a record. Voiding may bring an earlier one back into force."""
    part = identity(ledger.row(id)[1])
    with ledger.database.reading() as connection:
        valid = histories(connection, [part])[part].valid()
    return valid[-1] if valid else None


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


def _rule(ledger: Ledger, kind: str, id: str, who: Authority, replacement: str = "") -> Ruling:
    _, row = ledger.row(id)
    grounds = Grounds(who.reason, row.hash, who.document, replacement)
    with ledger.appending(who.station) as chain:
        event = chain.add_event(Event(kind, grounds, datetime.now(UTC), who.by, *identity(row), supersedes=id))
    return Ruling(event.id, event.time, who.by, who.reason, who.document, replacement)


def _relabelled(record: Record, serial: str | None, lot: str | None, operator: str | None) -> Record:
    part, circumstances = record.part, record.circumstances
    if serial is not None:
        part = replace(part, serial=plain_text(serial, "term.serial", required=True))
    if lot is not None:
        part = replace(part, lot=plain_text(lot, "term.lot"))
    if operator is not None:
        circumstances = replace(circumstances, operator=plain_text(operator, "term.operator", required=True))
    return replace(record, part=part, circumstances=circumstances)


def _retyped(evidence: Evidence, typed: Sequence[Observation]) -> Evidence:
    """A name's values are given in full and in order, so that no reading is dropped by oversight."""
    taken = list(evidence.observations)
    by_name: dict[str, list[Observation]] = defaultdict(list)
    for each in typed:
        by_name[each.name].append(each)
    for name, given in by_name.items():
        places = [index for index, each in enumerate(taken) if each.name == name]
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
