"""What the ledger knows of a lot besides its parts. Each change is an event that holds the whole order afresh."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from splinecheck.db import format, lots
from splinecheck.db.events import Event, StoredEvent
from splinecheck.db.ledger import Ledger
from splinecheck.errors import LedgerUnavailable, SplinecheckError
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.reports.titles import product_name
from splinecheck.texts import Message

_KIND = "lot"
_SUBJECT, _AFTER_SUBJECTS = "lot:", "lot;"


@dataclass(frozen=True)
class LotOrder:
    """What a lot was opened with. It is stored by field name, so a new field needs a default."""

    name: str
    plan: str = ""  # a plan's name or a designation, as the bench takes it
    designation: str = ""  # of that plan
    part_number: str = ""
    quantity: int | None = None
    order: str = ""
    customer: str = ""
    numbered: bool = False  # its parts bear no serial numbers, so the bench gives them 1, 2, 3…
    sample_size: int | None = None  # none where every part is inspected
    acceptance_number: int = 0
    closed: bool = False
    reason: str = ""  # for the change that this event makes

    def is_for(self, designation: str, part_number: str) -> bool:
        """Tell whether its quantity and its sample are of this product. Another may have strayed into the lot."""
        if self.part_number:
            return identity_key(part_number) == identity_key(self.part_number)
        return self.designation in ("", designation)

    def target(self, inspected: int) -> int | None:
        """Return how many parts are to be inspected: the sample, or the whole lot once the sample is passed."""
        if self.sample_size and inspected <= self.sample_size:
            return min(self.sample_size, self.quantity or self.sample_size)
        return self.quantity


@dataclass(frozen=True)
class ListedLot:
    """A lot's line in a list."""

    order: LotOrder
    is_opened: bool  # otherwise it is only a name on records
    inspected: int  # parts
    last_inspected: datetime | None
    products: tuple[Message, ...]


def lot_history(ledger: Ledger, name: str) -> list[StoredEvent[LotOrder]]:
    """Return the lot's opening and every change since. Case, spaces and look-alike letters make no difference."""
    return list(ledger.events({_KIND: LotOrder}, subject=_SUBJECT + identity_key(name)))


def order_of(ledger: Ledger, name: str) -> LotOrder | None:
    """Return the lot's order as it stands, or None if nobody opened the lot."""
    history = lot_history(ledger, name) if name.strip() else []
    return history[-1].content if history else None


def known_order(ledger: Ledger, name: str) -> LotOrder | None:
    """Return the order for a bench, which must go on working with neither the server nor a copy of its events."""
    try:
        return order_of(ledger, name)
    except LedgerUnavailable:
        return None


def lot_progress(ledger: Ledger, name: str) -> tuple[int, int] | None:
    """Return how many parts have been inspected, and of how many, if the lot was opened with a quantity."""
    order = known_order(ledger, name)
    if not (order and order.quantity):
        return None
    inspected = _count_parts(lots.inspections_in(ledger.database, [name]))
    return inspected, order.target(inspected) or order.quantity


def _count_parts(rows: list[Any]) -> int:
    return len({(identity_key(row.serial), row.part_number or row.designation) for row in rows})


def check_open(ledger: Ledger, name: str, *, is_known: bool = False) -> None:
    """Refuse a new part in a closed lot. One that `is_known`, by a record that is not void, may be inspected again."""
    order = None if is_known else known_order(ledger, name)
    if order and order.closed:
        raise SplinecheckError("lots.is_closed", lot=order.name)


def closed_lots(ledger: Ledger) -> set[str]:
    """Return the key of each lot that is closed."""
    rows = lots.last_events(ledger.database, _KIND, first=_SUBJECT, last=_AFTER_SUBJECTS)
    return {row.serial.removeprefix(_SUBJECT) for row in rows if row.verdict == "closed"}


def store_order(ledger: Ledger, order: LotOrder, *, by: str, station: str) -> None:
    subject, state = _SUBJECT + identity_key(order.name), "closed" if order.closed else "open"
    with ledger.appending(station) as chain:
        chain.add_event(Event(_KIND, order, datetime.now(UTC), by, subject, verdict=state))


def open_lots(ledger: Ledger, limit: int = 20) -> list[ListedLot]:
    """Return the lots that were opened and are not closed, the one last worked on first."""
    return search_lots(ledger, "", limit, only_open=True)


def search_lots(ledger: Ledger, text: str, limit: int = 20, *, only_open: bool = False) -> list[ListedLot]:
    """Return the lots with this text in their name, order, customer or drawing's number. Open lots come first."""
    found: dict[str, _Found] = {}
    for row in lots.last_events(ledger.database, _KIND, first=_SUBJECT, last=_AFTER_SUBJECTS):
        content = json.loads(row.body)["content"]
        found[row.serial.removeprefix(_SUBJECT)] = _Found(content, row.verdict, last_number=row.number)
    for name, number in lots.names_on_records(ledger.database).items():
        lot = found.setdefault(identity_key(name), _Found({"name": name}, state=""))
        lot.spellings += (name,)
        lot.last_number = max(lot.last_number, number)
    wanted = identity_key(text)
    matching = [lot for lot in found.values() if (lot.state == "open" or not only_open) and lot.has(wanted)]
    matching.sort(key=lambda lot: (lot.state == "open", lot.last_number), reverse=True)
    return [lot.listed(ledger) for lot in matching[:limit]]


@dataclass
class _Found:
    """A lot as the indexes show it. There may be thousands, so only those that are listed are read further."""

    content: dict[str, object]
    state: str  # open or closed, and empty for a name on records
    last_number: int = 0
    spellings: tuple[str, ...] = ()

    def has(self, key: str) -> bool:
        texts = (str(self.content.get(field, "")) for field in ("name", "order", "customer", "part_number"))
        return not key or any(key in identity_key(text) for text in texts if text)

    def listed(self, ledger: Ledger) -> ListedLot:
        order: LotOrder = format.adapter(LotOrder).validate_python(self.content)
        rows = lots.inspections_in(ledger.database, self.spellings)
        named = [(order.part_number, order.designation), *sorted({(row.part_number, row.designation) for row in rows})]
        products = {number or designation: product_name(number, designation) for number, designation in named}
        return ListedLot(
            order=order,
            is_opened=bool(self.state),
            inspected=_count_parts(rows),
            last_inspected=datetime.fromisoformat(max(row.time for row in rows)) if rows else None,
            products=tuple(product for name, product in products.items() if name),
        )
