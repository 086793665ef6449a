"""A station's instruments at work on an inspection, led by the procedure or unattended."""

import re
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from splinecheck.config.wiring import Wiring
from splinecheck.drivers.connection import KEYBOARD, Connection, Master
from splinecheck.drivers.instrument import ATTEMPTS, Indication, Instrument, Notice, Signal
from splinecheck.drivers.port import LOST
from splinecheck.drivers.rack import OTHER_CHANNEL, Rack, is_fault
from splinecheck.drivers.readout import IDENTITY
from splinecheck.drivers.unattended import Feed
from splinecheck.errors import SplinecheckError
from splinecheck.gauges.trust import FailedMasterCheck
from splinecheck.inspection.entry import observe, resolve_name
from splinecheck.inspection.evidence import Evidence
from splinecheck.inspection.specification import Characteristic
from splinecheck.inspection.verdict import Result
from splinecheck.parsing.lookalikes import identity_key
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.units import MILLIMETRES_IN, parse_length
from splinecheck.texts import Message
from splinecheck.workflows import intake
from splinecheck.workflows.inspection import Inspection, Step, is_withdrawal
from splinecheck.workflows.intake import Feedback
from splinecheck.workflows.mastering import Checks
from splinecheck.workflows.presses import HASTY, HELD, STREAMS, Presses

# Seconds.
_LINGER = 1.0  # after the last reading, for its "data cancelled"
_REPEAT = 2.0  # without a message, before it is told again
_GLANCE = 0.02  # at least, so that a waiter who does not listen does not spin
_FLOOD = 0.2  # at most, to work off frames that bring no news


@dataclass(frozen=True)
class InstrumentState:
    """What a screen shows of an instrument."""

    id: str
    connected: bool
    low_battery: bool
    master_due: bool
    master: Master | None
    can_poll: bool
    is_wedge: bool  # it types its readings, as a keyboard does


class Instruments:
    """A fault of an instrument is news, and never raises. `wait`, `wake` and `states` are safe from any thread."""

    def __init__(self, wiring: Wiring) -> None:
        self._rack = rack = Rack(wiring.connections, wiring.protocols)
        self.open, self.close, self.wake = rack.open, rack.close, rack.wake
        self.on_failed_check: Callable[[FailedMasterCheck], None] = lambda _: None
        self._checks = Checks(wiring.checks_file, lambda failure: self.on_failed_check(failure))
        self.has_simulator = any(connection.simulated for connection in wiring.connections)
        self._inspection: Inspection | None = None
        self._presses = Presses(None)
        self._is_attended = True
        self._told: dict[tuple[str, str], float] = {}

    def wait(self, seconds: float) -> None:
        """Wait until there may be something to `listen` to: a frame, or the silence that proves a press."""
        left = self._presses.seconds_left
        self._rack.wait(seconds if left is None else min(seconds, max(left, _GLANCE)))

    def states(self) -> list[InstrumentState]:
        return list(map(self._state, self._rack.instruments))

    def state(self, id: str) -> InstrumentState:
        return next(state for state in self.states() if state.id == id)

    def routed(self, step: Step) -> list[InstrumentState]:
        """List the instruments that may measure a step. The first that can be polled is the one that is."""
        return list(map(self._state, self._routed(step)))

    def begin(self, inspection: Inspection | None) -> None:
        """A step or a check on a master begins: what was sent before now was not measured for it."""
        if inspection is not self._inspection:
            self._rack.begin_part()
            self._presses, self._is_attended = Presses(inspection), True
        self._inspection = inspection
        self._rack.begin_step()
        self._told.clear()

    def listen(self, inspection: Inspection | None, step: Step | None, seconds: float = 0) -> Feedback:
        """Take what a data button or a foot switch sends in this time. Returns at the first news."""
        deadline = time.monotonic() + seconds
        while signals := self._rack.receive(deadline):
            feedback = list(filter(self._is_fresh, self._apply(inspection, step, self._pressed(signals, step))))
            if feedback:
                return feedback
            if time.monotonic() > deadline + _FLOOD:
                return self._presses.review(is_all_heard=False)
        return self._presses.review(is_all_heard=True)

    def awaited(self) -> list[Message]:
        """Name the instruments whose readings may yet prove to be a stream. Until none is left there is no verdict."""
        return [instrument.notice(HELD).message for instrument in self._presses.awaited]

    def settle(self) -> Feedback:
        """Wait until the readings that came unasked have proved to be presses, or one is withdrawn."""
        feedback: Feedback = []
        while (left := self._presses.seconds_left) is not None and not any(map(intake.is_cancelling, feedback)):
            feedback += self.listen(self._inspection, None, left)
        return feedback

    def stop_waiting(self) -> None:
        self._presses.vouch()

    def pass_over(self, inspection: Inspection) -> Feedback:
        """Take no reading from what has been sent, but heed a fault or a lost instrument."""
        notices: list[Signal] = [signal for signal in self._rack.drain() if isinstance(signal, Notice)]
        return self._apply(inspection, None, notices) + self._presses.review(is_all_heard=True)

    def overhear(self, text: str) -> Feedback | None:
        """While a keyboard wedge is awaited, a number with decimals is one more of its frames. None if it is not."""
        wedge = next(filter(_is_wedge, self._presses.awaited), None)
        if not (wedge and re.fullmatch(r"[+-]?\s*\d*[.,ю]\d+", text)):
            return None
        return self._apply(self._inspection, None, self._pressed(self._rack.typed(wedge, text), None))

    def poll(self, inspection: Inspection, step: Step) -> Feedback:
        """Ask the step's instrument. Of one that streams, take the next frame."""
        routed = self._routed(step)
        instrument = next(filter(_can_poll, routed), None)
        if not instrument:
            return [first.notice("instrument.press").message for first in routed[:1]]
        return self._fetch(inspection, step, instrument, lambda: self._rack.poll(instrument))

    def enter(self, inspection: Inspection, step: Step, text: str) -> Feedback:
        """Take a typed value. Where a keyboard wedge measures the step, only a number with a unit is a person's."""
        wedge = next(filter(_is_wedge, self._routed(step)), None)
        if wedge and _is_bare(text):
            return self._apply(inspection, step, self._pressed(self._rack.typed(wedge, text.strip()), step))
        return [inspection.add(observe(inspection.specification, step.item.name, text), step)]

    def collect(self, inspection: Inspection) -> Feedback:
        """With nobody to ask: take each missing reading once, and give up an instrument at its first failure."""
        if self._inspection is None:  # the first part began when the ports were opened
            self._inspection, self._presses = inspection, Presses(inspection)
        elif self._inspection is not inspection:
            self.begin(inspection)
        self._is_attended = False
        feedback = self._collect(inspection)
        taken = inspection.evidence.observations
        is_awaited = bool(self._presses.awaited)
        feedback += self.settle()
        if any(fault.code == STREAMS for fault in inspection.evidence.faults):
            return feedback
        cancellers = {instrument.id for instrument in self._rack.instruments if instrument.protocol.can_cancel}
        if taken and taken[-1].instrument in cancellers and not is_awaited:
            feedback += self._linger(inspection)
        return feedback if inspection.evidence.observations == taken else feedback + self.collect(inspection)

    def check_master(
        self, id: str, inspection: Inspection | None = None, *, listen: float | None = None, typed: str | None = None
    ) -> list[Message]:
        """Poll the instrument on its master, or wait `listen` seconds for its button, or take what was typed."""
        instrument = next(known for known in self._rack.instruments if known.id == id and known.connection.master)
        link = instrument.connection
        if typed is not None and (not _is_wedge(instrument) or not _is_bare(typed)):
            return self._judge_master(inspection, link, _as_shown(link, typed))
        if typed is not None:
            signals = self._rack.typed(instrument, typed.strip())
        elif listen is not None:
            signals = self._pressed(self._rack.receive(time.monotonic() + listen), None)
        elif not _is_wedge(instrument):
            signals = _answers(self._rack.poll(instrument), instrument)
        else:
            return [instrument.notice("instrument.press").message]
        notices: list[Signal] = [signal for signal in signals if isinstance(signal, Notice)]
        heard = self._apply(inspection, None, notices, about=instrument)
        feedback = [news for news in heard if isinstance(news, Message) and (listen is None or self._is_fresh(news))]
        own = [signal for signal in signals if isinstance(signal, Indication) and signal.instrument is instrument]
        return feedback + (self._judge_master(inspection, link, own[0].sizes[0].length) if own else [])

    def finish(self, inspection: Inspection) -> list[Connection]:
        """Hear a stream or a last "data cancelled" before a part is stored. Returns the instruments that took part."""
        if inspection is self._inspection:
            while self._presses.awaited:
                self.settle()
            self._apply(inspection, None, self._rack.drain())
        used = {observation.instrument for observation in inspection.evidence.observations}
        return [instrument.connection for instrument in self._rack.instruments if instrument.id in used]

    def remarks(self, links: Iterable[Connection]) -> list[Message]:
        return [remark for link in links for remark in self._checks.remarks(link)]

    def _collect(self, inspection: Inspection) -> Feedback:
        feedback: Feedback = []
        failed: set[Instrument] = set()
        steps = inspection.steps()
        goals = {step.item.name: _count(inspection, step) + step.positions - step.position + 1 for step in steps}
        feeds: dict[str, Feed] = {}
        for _ in range(ATTEMPTS * sum(goals.values())):  # room for readings that are withdrawn
            wanted = [step for step in inspection.steps() if _count(inspection, step) < goals.get(step.item.name, 0)]
            ready = [(step, first) for step in wanted for first in self._wired(step)[:1] if first not in failed]
            if not ready:
                break
            step, instrument = ready[0]
            name = step.item.name
            if name not in feeds:
                if feeds:
                    self._rack.begin_step()
                feeds = {name: Feed(self._rack, instrument, partial(_rewind, inspection, inspection.evidence))}
            before = _count(inspection, step)
            heard = self._fetch(inspection, step, instrument, partial(self._next, feeds[name], goals[name] - before))
            feedback += heard
            if _count(inspection, step) == before and not any(map(intake.is_cancelling, heard)):
                failed.add(instrument)
        return feedback

    def _next(self, feed: Feed, missing: int) -> list[Signal]:
        """Whatever is not a prompt answer to a poll may have come by itself."""
        signals = feed.next(missing)
        for signal in signals:
            if isinstance(signal, Indication) and not signal.spare and not _has_answered(signal.instrument):
                self._presses.note(signal)
        return signals

    def _linger(self, inspection: Inspection) -> Feedback:
        """A last reading may yet be cancelled."""
        feedback: Feedback = []
        taken, deadline = inspection.evidence.observations, time.monotonic() + _LINGER
        while inspection.evidence.observations == taken and (left := deadline - time.monotonic()) > 0:
            feedback += self.listen(inspection, None, left)
        return feedback

    def _wired(self, step: Step) -> list[Instrument]:
        return [instrument for instrument in self._routed(step) if not _is_wedge(instrument)]

    def _fetch(
        self, inspection: Inspection, step: Step, instrument: Instrument, ask: Callable[[], list[Signal]]
    ) -> Feedback:
        if self._checks.is_due(instrument.connection):
            return self._refuse_unchecked(inspection, instrument)
        return self._apply(inspection, step, _answers(ask(), instrument))

    def _pressed(self, signals: Sequence[Signal], step: Step | None) -> list[Signal]:
        routed = self._routed(step) if step else []
        return self._presses.sort(signals, [one for one in routed if not self._checks.is_due(one.connection)])

    def _apply(
        self, inspection: Inspection | None, step: Step | None, signals: list[Signal], about: Instrument | None = None
    ) -> Feedback:
        feedback: Feedback = []
        in_use = [about] if about else self._in_use(inspection, step)
        for signal in signals:
            before = inspection.evidence.observations if inspection else ()
            if isinstance(signal, Notice):
                feedback += self._notice(inspection, signal, signal.instrument in in_use)
                step = intake.follow(step, before, inspection.evidence.observations) if step and inspection else step
            elif inspection and step:
                feedback += self._reading(inspection, step, signal, signal.instrument in in_use)
            else:
                feedback.append(signal.instrument.notice("instrument.unasked").message)
        return [news for index, news in enumerate(feedback) if news not in feedback[:index]]

    def _reading(self, inspection: Inspection, step: Step, reading: Indication, in_use: bool) -> Feedback:
        instrument = reading.instrument
        if not in_use:
            return [instrument.notice("instrument.not_routed").message]
        if self._checks.is_due(instrument.connection):
            return self._refuse_unchecked(inspection, instrument)
        return intake.take(inspection, step, reading)

    def _notice(self, inspection: Inspection | None, notice: Notice, in_use: bool) -> Feedback:
        message, link = notice.message, notice.instrument.connection
        if notice.withdraws:
            return intake.withdraw(inspection, notice)
        if message.code == HASTY:
            return [message] if in_use else []
        if message.code == STREAMS:
            return self._presses.disown(notice.instrument) + ([message] if in_use else [])
        # A gauge that has been without power may have lost its zero.
        feedback: Feedback = [*self._checks.void(link)] if message.code in (LOST.code, IDENTITY.code) else []
        if message.code == LOST.code and self._is_attended:
            feedback += self._presses.cut_off(notice.instrument)
        is_failure = is_fault(notice) or message.code in (LOST.code, OTHER_CHANNEL)
        if is_failure and in_use and inspection:
            return feedback + intake.note_fault(inspection, message)
        return [*feedback, message] if in_use or not is_failure or message.code == LOST.code else feedback

    def _is_fresh(self, feedback: Result | Message) -> bool:
        """Noise, or a gauge that streams, would repeat a message without end."""
        if isinstance(feedback, Result) or is_withdrawal(feedback):
            return True
        key, now = (feedback.params.get("instrument", ""), feedback.code), time.monotonic()
        last, self._told[key] = self._told.get(key), now
        return last is None or now - last > _REPEAT

    def _refuse_unchecked(self, inspection: Inspection, instrument: Instrument) -> Feedback:
        master = instrument.connection.master
        assert master
        return intake.note_fault(inspection, instrument.notice("instrument.master_due", master=master.id).message)

    def _judge_master(self, inspection: Inspection | None, link: Connection, length: Decimal) -> list[Message]:
        """Nobody knows when an instrument that fails went wrong, so none of its readings of this part stands."""
        feedback = self._checks.judge(link, length)
        if inspection and self._checks.is_due(link):
            own = [i for i, taken in enumerate(inspection.evidence.observations) if taken.instrument == link.identity]
            feedback += inspection.withdraw(own, "instrument.master_withdrawn")
        return feedback

    def _in_use(self, inspection: Inspection | None, step: Step | None) -> list[Instrument]:
        """A part's first report is welcome at any step."""
        if not (inspection and step):
            return []
        used = {observation.instrument for observation in inspection.evidence.observations}
        reporters = [instrument for instrument in self._rack.instruments if instrument.protocol.labelled]
        return self._routed(step) + [instrument for instrument in reporters if instrument.id not in used]

    def _routed(self, step: Step) -> list[Instrument]:
        """Choose those that name the characteristic, else those that name none."""
        is_length = isinstance(step.item, Characteristic) and step.item.unit == "mm"
        everyone = self._rack.instruments if is_length else []
        if step.instruments is not None:
            return [one for one in everyone if identity_key(one.id) in map(identity_key, step.instruments)]
        named = [one for one in everyone if any(self._means(name, step) for name in one.connection.measures)]
        return named or [one for one in everyone if not one.connection.measures]

    def _means(self, typed: str, step: Step) -> bool:
        try:
            name = resolve_name(self._inspection.specification, typed) if self._inspection else typed
        except SplinecheckError:
            return False  # it names something of another kind of part
        return name == step.item.name

    def _state(self, instrument: Instrument) -> InstrumentState:
        link = instrument.connection
        return InstrumentState(
            id=instrument.id,
            connected=self._rack.is_connected(instrument),
            low_battery=bool(instrument.low_battery),
            master_due=self._checks.is_due(link),
            master=link.master,
            can_poll=_can_poll(instrument),
            is_wedge=_is_wedge(instrument),
        )


def _is_wedge(instrument: Instrument) -> bool:
    return instrument.connection.protocol == KEYBOARD


def _can_poll(instrument: Instrument) -> bool:
    return not _is_wedge(instrument) and (instrument.is_polled or instrument.streams)


def _has_answered(instrument: Instrument) -> bool:
    return instrument.is_polled and instrument.answered_at_once


def _answers(signals: Sequence[Signal], instrument: Instrument) -> list[Signal]:
    return [sent for sent in signals if isinstance(sent, Notice) or (sent.instrument is instrument and not sent.spare)]


def _count(inspection: Inspection, step: Step) -> int:
    return sum(observation.name == step.item.name for observation in inspection.evidence.observations)


def _rewind(inspection: Inspection, earlier: Evidence) -> None:
    inspection.restore(replace(earlier, faults=inspection.evidence.faults))


def _is_bare(text: str) -> bool:
    return not re.search(r'(m|м|n|h|")\s*$', text, re.IGNORECASE)


def _as_shown(link: Connection, typed: str) -> Decimal:
    """Return the length for which a number copied from the instrument's display stands."""
    shown = parse_number(typed) * MILLIMETRES_IN[link.unit or "mm"] if _is_bare(typed) else parse_length(typed)
    return shown + link.zero
