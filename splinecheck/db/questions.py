"""Finding the acceptances that are in question, without reading the many that can't be."""

from collections.abc import Iterator

import sqlalchemy as sa

from splinecheck.db import queries
from splinecheck.db.format import INSPECTION
from splinecheck.db.ledger import Ledger
from splinecheck.db.namesakes import CONCESSION, LINE, VOID, RecordLine
from splinecheck.db.register import Register
from splinecheck.db.schema import record_equipment, records
from splinecheck.db.standing import Standings
from splinecheck.inspection.identity import serial_key
from splinecheck.inspection.record import Standing


def possibly_in_question(ledger: Ledger, up_to: int) -> Iterator[tuple[RecordLine, Standing]]:
    """Yield, perhaps more than once, every inspection that a failure, a ruling or the register can bear on."""
    if not up_to:
        return
    register = Register(ledger)
    trust, spellings = register.trust(), register.spellings()
    equipment = [number for key in trust.equipment for number in spellings.get(key, ())]
    is_notable = (records.c.kind == INSPECTION) & (records.c.verdict != "accept") | (records.c.kind == CONCESSION)
    if trust.serials:
        is_notable |= records.c.serial_key.in_(map(serial_key, trust.serials))
    if equipment:
        lines = sa.select(record_equipment.c.record).where(record_equipment.c.record == records.c.number)
        is_notable |= lines.where(record_equipment.c.equipment.in_(equipment)).limit(1).scalar_subquery().is_not(None)
    yield from _around(ledger, is_notable, 1, up_to)


def touched_since(ledger: Ledger, seen: int, up_to: int) -> Iterator[tuple[RecordLine, Standing]]:
    """Yield every inspection on which the inspections and the rulings after the number `seen` can bear."""
    return _around(ledger, records.c.kind.concat("").in_((INSPECTION, VOID, CONCESSION)), seen + 1, up_to)


def standings_of(ledger: Ledger, first: int, last: int) -> Iterator[Standing]:
    """Yield the standing of each of a run of inspections, by their numbers."""
    standings = Standings(ledger)
    for rows in queries.pages(ledger.database, sa.select(*LINE), first, last):
        yield from standings.of(list(map(RecordLine._make, rows)))


def _around(
    ledger: Ledger, wanted: sa.ColumnElement[bool], first: int, last: int
) -> Iterator[tuple[RecordLine, Standing]]:
    standings = Standings(ledger, last)
    for rows in queries.pages(ledger.database, sa.select(*LINE).where(wanted), first, last):
        yield from standings.around(list(map(RecordLine._make, rows)))
