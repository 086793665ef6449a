"""The one function from a part's records to its state. Every paper, list and page asks it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

from splinecheck.inspection.failures import Attempt, Failure, failures_in, is_continued, progress
from splinecheck.inspection.identity import PartIdentity
from splinecheck.inspection.record import Record, Ruling, Standing
from splinecheck.texts import Message

CAME_AGAIN = "past.came_again"  # the remark on an undated rejection that a file has brought a second time
_INSTANT = timedelta(microseconds=1)


@dataclass(frozen=True)
class PastRecord:
    """A record, with what the ledger and the register know of it besides."""

    record: Record
    arrived: datetime  # its own time, put after its station's earlier records whatever the clock did
    number: int  # the order of storing
    void: Ruling | None = None
    concession: Ruling | None = None
    doubts: tuple[Message, ...] = ()  # about the gauges and instruments that it relied on

    @cached_property
    def failures(self) -> tuple[Failure, ...]:
        return tuple(failures_in(self.record))

    @cached_property
    def period(self) -> tuple[datetime, datetime]:
        """The part was measured no sooner than the first of these, and no later than the second."""
        record = self.record
        stated = record.stated_time if record.is_from_file else ""
        if not stated:
            first = (remark.params["time"] for remark in record.circumstances.remarks if remark.code == CAME_AGAIN)
            return min([self.arrived, *map(datetime.fromisoformat, first)]), self.arrived
        start = datetime.fromisoformat(stated)
        start = start if start.tzinfo else start.replace(tzinfo=record.local_time.tzinfo)
        end = start + timedelta(days=1) - _INSTANT if len(stated) == len("2026-12-31") else start
        # A machine's clock may run ahead, and then says only that the part was measured before its file came.
        return (start, min(end, self.arrived)) if start <= self.arrived else (self.arrived - _INSTANT, self.arrived)

    @property
    def turn(self) -> tuple[datetime, bool, int]:
        """Where the order stays open, a failure is taken to have come last."""
        is_dated = self.period[0] != self.arrived
        return self.period[bool(self.failures)], is_dated and bool(self.failures), self.number

    @property
    def accepts(self) -> bool:
        return self.record.verdict.decision == "accept" or bool(self.concession)


@dataclass(frozen=True)
class PartState:
    """How a part stands, by all its records and those of its namesakes."""

    records: tuple[PastRecord, ...] = ()  # those that are not void, in their turns
    current: PastRecord | None = None  # the one in force
    failures: tuple[Failure, ...] = ()  # still open
    of_namesakes: tuple[Failure, ...] = ()  # open on parts that may be this one, and not answered for this one
    standings: dict[str, Standing] = field(default_factory=dict)  # of all its records, by id


def part_state(part: PartIdentity, records: Iterable[PastRecord]) -> PartState:
    """Work out a part's state. `records` must hold all of its own and its namesakes', and may hold any others."""
    parts: dict[PartIdentity, list[PastRecord]] = defaultdict(list)
    for past in records:
        parts[PartIdentity.in_record(past.record).part].append(past)
    own = parts.pop(part.part, [])
    valid = _in_turn(own)
    spellings = {part, *(PartIdentity.in_record(past.record) for past in valid)}
    of_namesakes = [
        failure
        for others in map(_in_turn, parts.values())
        if any(one.may_be(PartIdentity.in_record(other.record)) for other in others for one in spellings)
        for failure in _not_conceded(others)
        if not _is_answered(failure, valid)
    ]
    failures = _open_failures(valid)
    current = _in_force(valid, failures)
    standings = {past.record.id: Standing(is_first=False, is_last=False, void=past.void) for past in own if past.void}
    if current:
        standings |= _standings(valid, current, failures, of_namesakes)
    return PartState(tuple(valid), current, tuple(failures), tuple(of_namesakes), standings)


def story(state: PartState) -> list[Message]:
    """Tell an inspector who takes the part up when it was inspected, what is open on it, and on its namesakes."""
    told = []
    if state.current:
        record, now = state.current.record, state.standings[state.current.record.id]
        outcome = "past.in_question" if now.in_question else "ledger.conceded" if now.concession else ""
        about = {"serial": record.part.serial, "day": record.measured_on, "operator": record.circumstances.operator}
        told.append(Message.of("past.last", **about, verdict=outcome or f"term.{record.verdict.decision}"))
        told += state.current.doubts if now.in_question else ()
    for failure in state.failures:
        way = "scrap" if failure.is_scrap else "rework" if failure.is_rework else "open"
        told.append(failure.message(f"past.told_{way}"))
    return told + [_about_namesake(failure) for failure in state.of_namesakes]


def _about_namesake(failure: Failure) -> Message:
    lot = failure.record.part.lot
    return failure.message("past.namesake_in_lot", lot=lot) if lot else failure.message("past.namesake")


def doubt_key(doubt: Message) -> str:
    """A concession names a doubt about a gauge by this."""
    return f"{doubt.code}:{doubt.params.get('id', '')}"


def _in_turn(records: Iterable[PastRecord]) -> list[PastRecord]:
    return sorted((past for past in records if not past.void), key=lambda past: past.turn)


def _open_failures(valid: Sequence[PastRecord]) -> list[Failure]:
    found: list[tuple[int, Failure]] = []
    for place, past in enumerate(valid):
        found = [(at, failure) for at, failure in found if not _clears(valid, place, at, failure)]
        found += [(place, failure) for failure in past.failures]
    return [failure for _, failure in found]


def _clears(valid: Sequence[PastRecord], later: int, failed: int, failure: Failure) -> bool:
    """What was measured with a gauge in doubt proves nothing, and nor do readings that are older than the failure."""
    past = valid[later]
    if past.doubts or past.period[0] < valid[failed].period[1]:
        return False
    carried_on = (earlier.record.evidence for earlier in valid[:failed] if _carries_on(past.record, earlier.record))
    inherited = max((len(evidence.observations) for evidence in carried_on), default=0)
    if _carries_on(past.record, failure.record):
        inherited = 0  # the failed inspection itself goes on, and its good positions stand
    return progress(Attempt.of(past.record, inherited), failure) == "cleared"


def _carries_on(later: Record, earlier: Record) -> bool:
    """Typed values may agree by chance. Those that bear a time, or that complete a file's, are the very same."""
    is_traced = any(taken.time for taken in earlier.evidence.observations) or later.completes == earlier.id
    return is_traced and is_continued(earlier.evidence, later.evidence)


def _is_named(failure: Failure, past: PastRecord) -> bool:
    """Tell whether the record's concession covers the failure. One of release 0.1.0 covers only its record's own."""
    concession = past.concession
    return bool(concession and (failure.record is past.record or failure.key in concession.settles))


def _in_force(valid: Sequence[PastRecord], failures: Sequence[Failure]) -> PastRecord | None:
    """That is the last record, unless a rejection is still open: then it stays, until a concession names it."""
    rejections = [failure for failure in failures if failure.is_proven]
    for past in reversed(valid):
        if not rejections or rejections[-1].record is past.record or _is_named(rejections[-1], past):
            return past
    return None


def _not_conceded(valid: Sequence[PastRecord]) -> list[Failure]:
    failures = _open_failures(valid)
    return [failure for failure in failures if not any(_is_named(failure, past) for past in valid)]


def _is_answered(failure: Failure, valid: Sequence[PastRecord]) -> bool:
    """An inspector who saw the namesake's failure has given a reason, and found that very thing good on this part."""
    return any(
        failure.record.time in past.record.circumstances.answered
        and not past.doubts
        and progress(Attempt.of(past.record), failure) == "cleared"
        for past in valid
    )


def _standings(
    valid: Sequence[PastRecord], current: PastRecord, failures: Sequence[Failure], of_namesakes: Sequence[Failure]
) -> dict[str, Standing]:
    by_record = {id(past.record): past for past in valid}
    blamed = [(failure, by_record[id(failure.record)]) for failure in failures]
    is_good = current.accepts and not any(_questions(current, blamed, of_namesakes))
    still_open = tuple(failure.message("past.open") for failure in failures)
    found, is_after = {}, False
    for past in valid:
        is_current = past is current
        is_after = is_after or is_current
        # An acceptance that a later record has plainly replaced leaves no question.
        is_open = is_after or past.period[1] >= current.period[0]
        found[past.record.id] = Standing(
            is_first=past is valid[0],
            is_last=past is valid[-1],
            later_id="" if is_current else current.record.id,
            later_verdict=None if is_current else current.record.verdict.decision,
            is_outranked=is_after and not is_current,
            is_overturned=not is_current and not (is_good and not current.concession and not past.doubts),
            concession=past.concession,
            questions=tuple(_questions(past, blamed, of_namesakes)) if past.accepts and is_open else (),
            open_failures=still_open if is_after else (),
        )
    return found


def _questions(
    past: PastRecord, failures: Sequence[tuple[Failure, PastRecord]], of_namesakes: Sequence[Failure]
) -> Iterator[Message]:
    for failure, failed in failures:
        if not _is_named(failure, past):
            is_unclear = past.period[0] <= failed.period[1] and failed.period[0] <= past.period[1]
            yield failure.message("past.order_unclear" if is_unclear else "past.not_cleared")
    yield from (_about_namesake(failure) for failure in of_namesakes if not _is_named(failure, past))
    settled = past.concession.settles if past.concession else ()
    yield from (doubt for doubt in past.doubts if doubt_key(doubt) not in settled)
