"""Finding the acceptances that are in question, without reading the many that can't be."""

from collections.abc import Collection, Iterator

import sqlalchemy as sa

from splinecheck.db import queries
from splinecheck.db.format import INSPECTION
from splinecheck.db.ledger import Ledger
from splinecheck.db.losses import SALVAGE
from splinecheck.db.namesakes import CONCESSION, LINE, VOID, RecordLine
from splinecheck.db.register import CALIBRATION, KINDS, MASTER_CHECK, Register
from splinecheck.db.schema import IS_EVENT, record_equipment, records
from splinecheck.db.standing import Standings
from splinecheck.gauges.recall import all_doubts
from splinecheck.inspection.identity import serial_key
from splinecheck.inspection.record import Standing
from splinecheck.parsing.lookalikes import identity_key

_OF_TRUST = (*KINDS, MASTER_CHECK)


def possibly_in_question(ledger: Ledger, up_to: int) -> Iterator[tuple[RecordLine, Standing]]:
    """Yield, perhaps more than once, every inspection that a failure, a ruling or the register can bear on."""
    if not up_to:
        return
    trust = Register(ledger).trust()
    is_notable = (records.c.kind == INSPECTION) & (records.c.verdict != "accept") | (records.c.kind == CONCESSION)
    if trust.serials:
        is_notable |= records.c.serial_key.in_(map(serial_key, trust.serials))
    yield from _around(ledger, is_notable, 1, up_to)
    yield from _made_with(ledger, trust.equipment, up_to)


def touched_since(ledger: Ledger, seen: int, up_to: int) -> Iterator[tuple[RecordLine, Standing]]:
    """Yield every inspection on which the records after the number `seen` can bear."""
    new = sa.select(records.c.kind, records.c.serial).where(IS_EVENT, records.c.number.between(seen + 1, up_to))
    events = [row for row in ledger.database.rows(new) if row.kind in (*_OF_TRUST, SALVAGE)]
    if any(row.kind == SALVAGE for row in events):
        yield from possibly_in_question(ledger, up_to)
    yield from _around(ledger, records.c.kind.concat("").in_((INSPECTION, VOID, CONCESSION)), seen + 1, up_to)
    if changed := {row.serial for row in events}:
        # A failure also casts doubt on whatever was calibrated against that item.
        has_check = any(row.kind.endswith(CALIBRATION) for row in events)
        doubts = all_doubts(Register(ledger).histories()) if has_check else ()
        relying = {identity_key(doubt.item.id) for doubt in doubts if len(doubt.chain) > 1}
        yield from _made_with(ledger, changed | relying, up_to)


def _made_with(ledger: Ledger, keys: Collection[str], up_to: int) -> Iterator[tuple[RecordLine, Standing]]:
    """Yield the inspections that name any of this equipment, and the others of their parts."""
    spellings, standings = Register(ledger).spellings(), Standings(ledger, up_to)
    for number in (number for key in keys for number in spellings.get(key, ())):
        uses, after = sa.select(record_equipment.c.record).filter_by(equipment=number), 0
        page = uses.order_by(record_equipment.c.record).limit(queries.PAGE)
        while used := [row[0] for row in ledger.database.rows(page.where(record_equipment.c.record > after))]:
            rows = ledger.database.rows(sa.select(*LINE).where(records.c.number.in_(used)))
            yield from standings.around([line for line in map(RecordLine._make, rows) if line.kind == INSPECTION])
            after = used[-1]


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
