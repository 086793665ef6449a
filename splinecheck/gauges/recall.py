"""Which gauges are in doubt, and for how long, once one of them has failed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from splinecheck.gauges.history import Check, Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.inspection.record import RecordState
from splinecheck.parsing.lookalikes import identity_key

Action = Literal["inspected", "conceded", "told"]


@dataclass(frozen=True)
class RecallNote:
    """What was done in a recall, beside inspections and concessions. It is stored by field name."""

    recall: str  # its number
    told: tuple[str, ...] = ()  # the ids of the records of which the customer was told
    document: str = ""
    closes: bool = False


@dataclass(frozen=True)
class Doubt:
    """Whatever was accepted with the item in this period is in doubt. None leaves an end open."""

    item: Item
    since: datetime | None
    until: datetime | None
    chain: tuple[str, ...]  # the numbers from the failed item down to this one
    calibration: str = ""  # the id of this item's calibration that relied on the one before it in the chain

    def covers(self, time: datetime) -> bool:
        return (self.since is None or time >= self.since) and (self.until is None or time < self.until)


@dataclass(frozen=True)
class Recalled:
    """The record of a part that was accepted with a gauge in doubt."""

    id: str
    time: datetime
    serial: str
    designation: str
    part_number: str
    lot: str
    standing: RecordState  # superseded, if the part has been inspected again
    chain: tuple[str, ...]
    action: Action | None = None  # none while it is open
    document: str = ""  # the new record, the concession or the letter


@dataclass(frozen=True)
class Recall:
    status: Fitness
    failure: Check | None
    doubts: tuple[Doubt, ...]  # the first is of the item itself
    parts: tuple[Recalled, ...]
    time: datetime  # on the local clock
    number: str = ""  # the id of the failure or the withdrawal; empty if there was neither
    closed: tuple[datetime, str] | None = None  # when, and by whom

    @property
    def open_parts(self) -> list[Recalled]:
        return [part for part in self.parts if not part.action]


def last_failure(history: GaugeHistory, now: datetime) -> Check | None:
    """Return None for a gauge that never failed, or was found good again and then withdrawn: that doubt is new."""
    failure = next((check for check in reversed(history.checks) if check.has_failed), None)
    mended = failure and _next_pass(history, failure, set())
    return None if mended and history.withdrawal(history.present(now)) else failure


def first_doubt(history: GaugeHistory, failure: Check | None, since: datetime | None = None) -> Doubt:
    """The doubt lasts from the last good calibration before the failure, to the first one after it."""
    earlier = history.checks[: history.checks.index(failure)] if failure else history.checks
    if failure and failure.turn:  # it was upheld against later passes, which therefore vouch for nothing
        earlier = tuple(check for check in earlier if check.time <= failure.content.time)
    good = [check.time for check in earlier if history.vouches(check)]
    mended = _next_pass(history, failure, set()) if failure else None
    return Doubt(history.item, since=since or max(good, default=None), until=_return(mended), chain=(history.item.id,))


def spread(first: Doubt, histories: Sequence[GaugeHistory]) -> list[Doubt]:
    """A gauge that passed against one in doubt is in doubt too, until it passes against a sound one."""
    doubts = [first]
    tainted: set[str] = set()
    while True:
        found = {
            check.id: (history, check, doubt)
            for doubt in reversed(doubts)
            for history in histories
            for check in history.checks
            if _relied_on(check, doubt) and history.item.id not in doubt.chain
        }
        if found.keys() <= tainted:
            return doubts
        # A calibration that ended a doubt may have turned out tainted itself, so every end is found anew.
        tainted |= found.keys()
        doubts = [first]
        for history, check, cause in found.values():
            until, chain = _return(_next_pass(history, check, tainted)), (*cause.chain, history.item.id)
            doubts.append(Doubt(history.item, since=check.time, until=until, chain=chain, calibration=check.id))
        doubts.sort(key=lambda doubt: len(doubt.chain))


def all_doubts(histories: Sequence[GaugeHistory]) -> Iterator[Doubt]:
    """Yield the doubts that every failed calibration casts, on its own gauge and on those that relied on it."""
    for history in histories:
        for check in history.checks:
            if check.has_failed:
                yield from spread(first_doubt(history, check), histories)


def _relied_on(check: Check, doubt: Doubt) -> bool:
    return (
        check.decision == "accept"
        and identity_key(doubt.item.id) in map(identity_key, check.references)
        and doubt.covers(check.time)
    )


def _next_pass(history: GaugeHistory, after: Check, tainted: set[str]) -> Check | None:
    later = history.checks[history.checks.index(after) + 1 :]
    return next((check for check in later if history.vouches(check) and check.id not in tainted), None)


def _return(check: Check | None) -> datetime | None:
    """An outside certificate gives only a day, so the doubt lasts until that day ended or it was entered."""
    if not check:
        return None
    return check.time if check.own else min(max(check.recorded, check.time), check.time + timedelta(days=1))
