"""Which gauges are in doubt, and for how long, once one of them has failed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from splinecheck.gauges.history import Check, Fitness, GaugeHistory
from splinecheck.gauges.item import Item
from splinecheck.inspection.record import RecordState
from splinecheck.parsing.lookalikes import identity_key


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
    """A part's record."""

    id: str
    time: datetime
    serial: str
    designation: str
    part_number: str
    lot: str
    standing: RecordState  # superseded, if the part has been inspected again
    chain: tuple[str, ...]


@dataclass(frozen=True)
class Recall:
    status: Fitness
    failure: Check | None
    doubts: tuple[Doubt, ...]  # the first is of the item itself
    parts: tuple[Recalled, ...]
    time: datetime  # on the local clock


def last_failure(history: GaugeHistory, now: datetime) -> Check | None:
    """None for a gauge that never failed, or was withdrawn after it was found good again: then the doubt is new."""
    failure = next((each for each in reversed(history.checks) if each.decision in ("reject", "inconclusive")), None)
    mended = failure and _next_pass(history, failure, set())
    return None if mended and history.withdrawal(now) else failure


def first_doubt(history: GaugeHistory, failure: Check | None, since: datetime | None = None) -> Doubt:
    """From the last good calibration before the failure, to the first one after it."""
    earlier = history.checks[: history.checks.index(failure)] if failure else history.checks
    good = [each.time for each in earlier if each.decision == "accept"]
    mended = _next_pass(history, failure, set()) if failure else None
    return Doubt(history.item, since or max(good, default=None), _return(mended), (history.item.id,))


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
        doubts = [first] + [
            Doubt(each.item, check.time, _return(_next_pass(each, check, tainted)), (*by.chain, each.item.id), check.id)
            for each, check, by in found.values()
        ]
        doubts.sort(key=lambda doubt: len(doubt.chain))


def _relied_on(check: Check, doubt: Doubt) -> bool:
    return (
        check.decision == "accept"
        and identity_key(doubt.item.id) in map(identity_key, check.references)
        and doubt.covers(check.time)
    )


def _next_pass(history: GaugeHistory, after: Check, tainted: set[str]) -> Check | None:
    later = history.checks[history.checks.index(after) + 1 :]
    return next((each for each in later if each.decision == "accept" and each.id not in tainted), None)


def _return(check: Check | None) -> datetime | None:
    """An outside certificate gives only a day, so the doubt lasts until it was entered."""
    if not check:
        return None
    return check.time if check.own else check.recorded
