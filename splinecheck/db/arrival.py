"""How an inspection that waited on a station takes its place among the records that reached the ledger meanwhile."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from splinecheck.db import format
from splinecheck.db.ledger import Ledger
from splinecheck.db.schema import chains, records
from splinecheck.inspection.identity import serial_key
from splinecheck.inspection.record import Findings, Record
from splinecheck.texts import Message

_RIGHT, _WRONG = timedelta(), timedelta(seconds=10)  # a station's clock, against the server's


def turn_of(ledger: Ledger, findings: Findings, *, is_last: bool = False) -> str:
    """Return when it takes its turn: at its own time, but after its station's earlier records of that serial number.

    If it `is_last`, it comes after those of every station.
    """
    time, now = findings.time, datetime.now(UTC)
    ahead = (
        now - ledger.database.value(sa.select(sa.func.clock_timestamp()))
        if ledger.database.backend.is_server
        else _RIGHT
    )
    # A wrong clock may make an acceptance seem later than it was, or a failure earlier, but never the reverse.
    if findings.verdict.decision == "accept":
        time = min(time, now) - (ahead if ahead > _WRONG else _RIGHT)
    elif -ahead > _WRONG:
        time = min(time, now) - ahead
    earlier = sa.select(records.c.as_of).filter_by(serial_key=serial_key(findings.part.serial), kind=format.INSPECTION)
    if not is_last:
        own = sa.select(chains.c.code).filter_by(station=findings.circumstances.station)
        earlier = earlier.where(records.c.chain.concat("").in_(own))  # as an expression, to search by the serial
    turns = (datetime.fromisoformat(as_of) + timedelta(microseconds=1) for (as_of,) in ledger.database.rows(earlier))
    return format.sortable(max([time, *turns]))


def conflicts_of(ledger: Ledger, delivered: Sequence[Record]) -> Iterator[tuple[Record, Message]]:
    """Yield each record whose verdict, as its inspector saw it, is not how the part stands in the ledger."""
    own = {record.id for record in delivered}
    for record in delivered:
        now, decision = ledger.standing(record), record.verdict.decision
        about = {"id": record.id, "serial": record.part.serial, "verdict": f"term.{decision}"}
        if now.questions:
            yield (
                record,
                Message.of("delivery.questioned", id=record.id, serial=record.part.serial, why=now.questions[0]),
            )
        elif now.later_id and now.later_id not in own and now.later_verdict != decision:
            other = {"other": now.later_id, "other_verdict": f"term.{now.later_verdict}"}
            yield record, Message.of("delivery.conflict", **about, **other)
