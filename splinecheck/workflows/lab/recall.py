"""The parts that were accepted with a gauge since it was last known to be good."""

from datetime import date, datetime, time

from splinecheck.db.ledger import Ledger
from splinecheck.db.queries import Filter
from splinecheck.db.register import Register
from splinecheck.gauges.recall import Recall, Recalled, first_doubt, last_failure, spread
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.workflows.lab.register import local_now


def recall(ledger: Ledger, number: str, since: date | None = None, now: datetime | None = None) -> Recall:
    """`since` is a day on the local clock. It replaces the last good calibration, and leaves the end open."""
    register, now = Register(ledger), now or local_now()
    history = register.history(number)
    failure = last_failure(history, now)
    if since:
        first = first_doubt(history, None, datetime.combine(since, time(), now.tzinfo))
    else:
        first = first_doubt(history, failure)
    doubts, spellings = spread(first, register.histories()), register.spellings()
    parts: dict[str, Recalled] = {}
    for doubt in doubts:
        for spelling in spellings.get(identity_key(doubt.item.id), ()):
            for each in ledger.find(Filter(gauge=spelling, since=doubt.since, before=doubt.until)):
                # A part that was let through by concession is in service too.
                if each.standing == "conceded" or (each.verdict == "accept" and each.standing != "voided"):
                    about = each.serial, each.designation, each.part_number, each.lot
                    parts.setdefault(each.id, Recalled(each.id, each.time, *about, each.standing, doubt.chain))
    found = tuple(sorted(parts.values(), key=lambda part: part.time))
    return Recall(register.status(history, now), failure, tuple(doubts), found, now)
