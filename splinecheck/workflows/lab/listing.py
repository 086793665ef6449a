"""The register as a list to search. A station keeps it in memory, and reads again only what has changed."""

import threading
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Literal

from splinecheck.db import register_changes
from splinecheck.db.ledger import Ledger
from splinecheck.db.register import Register
from splinecheck.errors import LedgerUnavailable
from splinecheck.gauges.history import Fitness
from splinecheck.gauges.item import Item, ItemKind
from splinecheck.gauges.label import gauge_number
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import LedgerRequest
from splinecheck.workflows.lab.gauge_fields import kind_input
from splinecheck.workflows.lab.register import DUE_DAYS, has_few_uses_left, local_now

Attention = Literal["unfit", "due", "undated", "good", "withdrawn"]
ATTENTION: tuple[Attention, ...] = ("unfit", "due", "undated", "good", "withdrawn")
_MOST_CHANGES = 200  # for more, reading the whole register is quicker
_MOST_OFFERED = 2000  # in a form's list


class GaugeFilter(LedgerRequest):
    q: str = inputs.text(default="", label="lab.search", flag="search", help="search")
    kind: ItemKind | None = kind_input()
    show: str | None = inputs.choice((*ATTENTION, "issued"), label="register.field_state", words="lab.show_")


def attention(status: Fitness, today: date) -> Attention:
    """Say what an item needs. One that falls due soon is still good, but is not shown as if it needed nothing."""
    if status.state != "good":
        return "withdrawn" if status.state == "withdrawn" else "unfit"
    if (status.due and status.due <= today + timedelta(days=DUE_DAYS)) or has_few_uses_left(status):
        return "due"
    return "undated" if status.warnings else "good"


class GaugeList:
    """It is safe from any thread."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._lock = ledger, threading.Lock()
        self._statuses: dict[str, Fitness] = {}  # by the key of the number
        self._texts: dict[str, str] = {}  # all that each is found by
        self._seen: tuple[int, str, date | None] = (0, "", None)  # the ledger's last number and hash, and the day

    def statuses(self) -> list[Fitness]:
        with self._lock:
            self._refresh()
            return list(self._statuses.values())

    def usable(self) -> list[Item]:
        """List for a form what may be named in it. The form must work without the server too."""
        try:
            return [status.item for status in self.statuses() if status.state == "good"][:_MOST_OFFERED]
        except LedgerUnavailable:
            return []

    def matching(self, wanted: GaugeFilter) -> list[Fitness]:
        """Return the items that have every typed word, those that need attention first."""
        words, today = [identity_key(word) for word in gauge_number(wanted.q).split()], local_now().date()
        with self._lock:
            self._refresh()
            keys = [key for key, text in self._texts.items() if all(word in text for word in words)]
            found = [self._statuses[key] for key in keys if wanted.kind in (None, self._statuses[key].item.kind)]
        if wanted.show:
            shown = wanted.show
            found = [
                one for one in found if (one.item.issued_to if shown == "issued" else attention(one, today) == shown)
            ]
        return sorted(found, key=lambda status: (ATTENTION.index(attention(status, today)), status.due or date.max))

    def _refresh(self) -> None:
        database, register, now = self._ledger.database, Register(self._ledger), local_now()
        last, (seen, hash, day) = self._ledger.last_number(), self._seen
        is_same = day == now.date() and register_changes.hash_at(database, seen) == hash
        if is_same and seen == last:
            return
        changed = self._changed_after(seen) if is_same else set()
        if not is_same or len(changed) > _MOST_CHANGES:
            self._statuses, self._texts = {}, {}
            self._keep(register.statuses(now))
        else:
            self._keep(register.status(history, now) for history in map(register.find, changed) if history)
        self._seen = last, register_changes.hash_at(database, last), now.date()

    def _changed_after(self, seen: int) -> set[str]:
        """Find the items with new entries or new uses, and all that were calibrated against those."""
        database, known = self._ledger.database, self._statuses
        changed = set(register_changes.changed_after(database, seen))
        relying = {key: status.check.references for key, status in known.items() if status.check}
        while changed and (
            more := {key for key, on in relying.items() if on and not changed.isdisjoint(map(identity_key, on))}
            - changed
        ):
            changed |= more
        counted = [status.item.id for status in known.values() if status.item.interval_uses]
        return changed | set(map(identity_key, register_changes.used_after(database, seen, counted)))

    def _keep(self, statuses: Iterable[Fitness]) -> None:
        for status in statuses:
            item, key = status.item, identity_key(status.item.id)
            texts = (item.name, item.model, item.serial, item.designation, item.place, item.owner, item.issued_to)
            self._statuses[key] = status
            self._texts[key] = identity_key("|".join((item.id, *texts)).replace("×", "x"))
