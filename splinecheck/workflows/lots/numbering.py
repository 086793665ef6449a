"""Numbers for parts that bear none. Two parts under one number would be taken for one, so none is given twice."""

from dataclasses import dataclass
from datetime import UTC, datetime

from splinecheck.db import lots
from splinecheck.db.events import Event
from splinecheck.db.ids import new_chain_code, record_id
from splinecheck.db.ledger import Ledger
from splinecheck.errors import LedgerUnavailable, SplinecheckError
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.lots.book import LotOrder, known_order

_KIND = "lot_number"


@dataclass(frozen=True)
class GivenNumber:
    """A bench has taken this number for a part of the lot."""

    number: int


class Numberer:
    """Numbers the parts of one bench. The ledger keeps two benches from taking the same number."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._letters = new_chain_code()[1:]
        self._given_offline = 0

    def numbers(self, lot: str) -> bool:
        """Tell whether the lot was opened for parts with no serial numbers."""
        order = known_order(self._ledger, lot)
        return bool(order and order.numbered)

    def next_serial(self, lot: str, *, by: str, station: str) -> str:
        """Return the number for the next part, or nothing if the lot's parts have their own.

        While the server is out of reach, the number starts with letters that this bench alone has drawn.
        """
        order = known_order(self._ledger, lot)
        if not (order and order.numbered):
            return ""
        if order.closed:
            raise SplinecheckError("lots.is_closed", lot=order.name)
        try:
            return self._take(order, by=by, station=station)
        except LedgerUnavailable:
            self._given_offline += 1
            return f"{self._letters}-{self._given_offline}"

    def _take(self, order: LotOrder, *, by: str, station: str) -> str:
        """A number that was given and never used stays a gap, since a part may have been marked with it."""
        ledger, key = self._ledger, identity_key(order.name)
        subject = f"lot-number:{key}"
        spellings = [name for name in lots.names_on_records(ledger.database) if identity_key(name) == key]
        with ledger.appending(station) as chain:
            used = {identity_key(row.serial).lstrip("0") for row in lots.inspections_in(ledger.database, spellings)}
            if order.quantity and len(used) >= order.quantity:
                raise SplinecheckError("lots.all_numbered", lot=order.name, quantity=order.quantity)
            number = 1
            for row in lots.last_events(ledger.database, _KIND, first=subject, last=subject):
                number += ledger.event(record_id(row.chain, row.sequence), {_KIND: GivenNumber}).content.number
            while str(number) in used:  # somebody typed it
                number += 1
            chain.add_event(Event(_KIND, GivenNumber(number), datetime.now(UTC), by, subject))
        return str(number)
