"""Whether an acceptance can still be trusted, by all that is known of its gauges and instruments."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from splinecheck.gauges.history import GaugeHistory
from splinecheck.gauges.recall import Doubt, all_doubts
from splinecheck.inspection.record import Circumstances, Findings
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.texts import Message

CLOCK_BEHIND = "trust.clock_behind"
_KNOWN_FAILURE = ("register.is_failed", "register.is_worn", "register.is_unproven", "trust.reference_failed")


@dataclass(frozen=True)
class FailedMasterCheck:
    """An instrument misread its master, so what it measured since it last read it right is in doubt. It is stored."""

    instrument: str
    master: str
    deviation: Decimal  # mm
    passed: datetime | None  # its last passed check, if it had one
    failed: datetime

    def covers(self, time: datetime) -> bool:
        if self.passed is None:
            return False
        # A clock that was set back in between leaves the two in the wrong order.
        return min(self.passed, self.failed) <= time <= max(self.passed, self.failed)


@dataclass(frozen=True)
class LostRecord:
    """A record that a salvage left out. It may have been the rejection of a part with this serial number."""

    id: str
    serial: str
    time: datetime  # of the salvage


class Trust:
    """Answers for the gauges whose histories it is given. Those must include the references that they relied on."""

    def __init__(
        self,
        histories: Sequence[GaugeHistory] = (),
        master_checks: Sequence[tuple[str, FailedMasterCheck]] = (),
        lost: Sequence[LostRecord] = (),
    ) -> None:
        """Each failed check on a master comes with its station, since two stations may name an instrument alike."""
        self._histories = {identity_key(history.item.id): history for history in histories}
        self._recalls: dict[str, list[Doubt]] = defaultdict(list)
        for doubt in all_doubts(histories):
            self._recalls[identity_key(doubt.item.id)].append(doubt)
        self._master_checks: dict[str, list[tuple[str, FailedMasterCheck]]] = defaultdict(list)
        for station, check in master_checks:
            self._master_checks[identity_key(check.instrument)].append((station, check))
        self._lost = {identity_key(record.serial): record for record in lost}
        # A record that has none of these keys is never in doubt, and need not be read.
        self.equipment = frozenset([*self._histories, *self._master_checks])
        self.serials = frozenset(self._lost)

    def doubts(self, record: Findings, measured: datetime) -> tuple[Message, ...]:
        """Say why the record's acceptance is in question, if it is."""
        circumstances = record.circumstances
        numbers = (*circumstances.gauges.values(), *circumstances.instruments)
        # A station whose clock was behind obeyed the register as it stood at this later time.
        obeyed = (remark.params["time"] for remark in circumstances.remarks if remark.code == CLOCK_BEHIND)
        by_register = max([measured, *map(datetime.fromisoformat, obeyed)]).astimezone(record.local_time.tzinfo)
        found: list[Message] = []
        for key in dict.fromkeys(map(identity_key, numbers)):
            found += self._of_gauge(key, circumstances, by_register)
            found += self._of_instrument(key, circumstances.station, measured)
        lost = self._lost.get(identity_key(record.part.serial))
        if lost and record.time <= lost.time:
            found.append(Message.of("trust.record_lost", id=lost.id))
        return tuple(found)

    def _of_gauge(self, key: str, circumstances: Circumstances, time: datetime) -> list[Message]:
        history = self._histories.get(key)
        if not history:
            return []
        allowed = {override.cause.code for override in circumstances.overrides if identity_key(override.gauge) == key}
        recall = next((doubt for doubt in self._recalls.get(key, ()) if doubt.covers(time)), None)
        if recall and allowed.isdisjoint(_KNOWN_FAILURE):
            code = "trust.recalled" if len(recall.chain) == 1 else "trust.recalled_by_reference"
            return [Message.of(code, id=history.item.id, reference=recall.chain[0])]
        then = history.as_entered_by(time)
        state = (then or history).status(time).state
        # Before a gauge was registered, the register could not know of its calibrations.
        if state == "good" or allowed or (not then and state in ("uncalibrated", "overdue")):
            return []
        return [Message.of("trust.unfit", id=history.item.id, state=f"register.state_{state}")]

    def _of_instrument(self, key: str, station: str, time: datetime) -> Iterator[Message]:
        for where, check in self._master_checks.get(key, ()):
            if where == station and check.covers(time):
                yield Message.of("trust.master_failed", id=check.instrument, master=check.master)
                return
