"""All the instruments of a station, on however many ports: which frame is whose, and which is fresh."""

import threading
import time
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from splinecheck.drivers.connection import KEYBOARD, Connection
from splinecheck.drivers.framing import Frame
from splinecheck.drivers.instrument import ATTEMPTS, Indication, Instrument, Notice, Signal
from splinecheck.drivers.port import LOST, RESTORED, SLICE, Port
from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.protocols import protocol_of
from splinecheck.drivers.protocols.described import Description
from splinecheck.drivers.readout import CANCELLED, ENDLESS, IDENTITY, LOW_BATTERY, MALFORMED, DeviceStatus, Readout

# These are heard however old they are, and none is an answer to a poll.
CHANGES = (LOST.code, RESTORED.code, IDENTITY.code, LOW_BATTERY, CANCELLED)
OTHER_CHANNEL, SILENT, NOTHING_SENT = "instrument.other_channel", "instrument.silent", "instrument.nothing_sent"

# Seconds.
PROMPT = 0.1  # a frame this soon after a poll is its answer
_QUIET = 0.03  # of a line before a poll, so that the answer is not a frame that was under way
_GRACE = 0.3  # after a bad frame, for the true answer to follow it
_BACKLOG = 1000


class Rack:
    def __init__(self, connections: Sequence[Connection], described: Mapping[str, Description] | None = None) -> None:
        self.instruments = [Instrument(link, protocol_of(link, described)) for link in connections]
        self._ports: dict[Instrument, Port] = {}
        self._arrivals: deque[tuple[Port, Frame]] = deque()
        self._bell = threading.Condition()
        self._woken = False
        self._asked: dict[Instrument, float] = {}
        self._step_began = self._part_began = time.monotonic()
        by_name: dict[str, Port] = {}
        for instrument in self.instruments:
            link, protocol = instrument.connection, instrument.protocol
            if link.protocol != KEYBOARD:
                port = Port(link.port, line_of(link, protocol), protocol, self._arrive)
                self._ports[instrument] = port = by_name.setdefault(link.port, port)
                port.settle = max(port.settle, link.settle)

    def open(self, *, patient: bool = False) -> None:
        for port in dict.fromkeys(self._ports.values()):
            port.start(patient=patient)

    def close(self) -> None:
        for port in self._ports.values():
            port.close()

    def is_connected(self, instrument: Instrument) -> bool:
        return instrument not in self._ports or self._ports[instrument].connected

    def begin_part(self) -> None:
        for instrument in self.instruments:
            instrument.new_part()
        self._part_began = time.monotonic()

    def begin_step(self) -> None:
        """No frame that has begun by now is a reading any more."""
        self._step_began = time.monotonic()
        for port in self._ports.values():
            port.framer.asked = self._step_began

    def wait(self, seconds: float) -> None:
        """Wait until a frame has come, or another thread calls `wake`."""
        with self._bell:
            self._bell.wait_for(lambda: self._arrivals or self._woken, seconds)
            self._woken = False

    def wake(self) -> None:
        with self._bell:
            self._woken = True
            self._bell.notify_all()

    def receive(self, deadline: float) -> list[Signal]:
        """Return what the next frame that matters says, or nothing at the deadline."""
        while True:
            with self._bell:
                while not self._bell.wait_for(lambda: self._arrivals, min(SLICE, deadline - time.monotonic())):
                    if time.monotonic() >= deadline:
                        return []
                port, frame = self._arrivals.popleft()
            signals = list(self._interpret(port, frame))
            # A backlog is worked off even past the deadline, but a stream that never stops is not.
            if signals or frame.began > deadline:
                return signals

    def drain(self) -> list[Signal]:
        """Return what has come so far."""
        return [signal for _ in range(len(self._arrivals)) for signal in self.receive(time.monotonic())]

    def typed(self, instrument: Instrument, text: str) -> list[Signal]:
        """Take a line from a keyboard-wedge gauge."""
        data = text.encode(errors="replace") + b"\r"
        frame = Frame(data, time.monotonic(), instrument.protocol.decode(data))
        return list(self._hear(instrument, frame, frame.content))

    def poll(self, instrument: Instrument) -> list[Signal]:
        """Ask for a reading, and again after a bad frame or silence, a bounded number of times.

        At most one of the instrument's readings is not marked spare. One that cannot be asked is waited for.
        """
        signals: list[Signal] = []
        for _ in range(ATTEMPTS):
            if instrument.is_polled:
                signals += map(_spared, self._prepare(instrument))
                self._ask(instrument)
            heard = self._await_answer(instrument)
            signals += heard
            if any(_is_reading(signal, instrument) or _is_cancel(signal) for signal in heard):
                break
        return signals

    def _prepare(self, instrument: Instrument) -> list[Signal]:
        """Wait for the gauge's rest between polls, for what an earlier step is owed, and for a quiet line."""
        signals: list[Signal] = []
        port = self._ports[instrument]
        rested = self._asked.get(instrument, 0.0) + instrument.connection.poll_interval
        impatient = time.monotonic() + _GRACE
        while True:
            old = [asked for asked in self._owed(instrument) if asked < self._step_began]
            paid = old[-1] + ATTEMPTS * instrument.timeout if old else 0.0
            ready = max(rested, paid, min(port.framer.heard + _QUIET, impatient))
            if time.monotonic() >= ready:
                return signals + self.drain()
            signals += self.receive(ready)

    def _ask(self, instrument: Instrument) -> None:
        if self.is_connected(instrument):
            self._asked[instrument] = time.monotonic()
            instrument.owed.append(self._asked[instrument])
            self._ports[instrument].ask(instrument.request)

    def _await_answer(self, instrument: Instrument) -> list[Signal]:
        signals: list[Signal] = []
        asked = self._asked.get(instrument, 0.0) if instrument.is_polled else 0.0
        first_asked = instrument.owed[0] if instrument.owed else asked
        deadline, has_failed = time.monotonic() + instrument.timeout, False
        while time.monotonic() < deadline:
            for signal in self.receive(deadline):
                is_early = isinstance(signal, Indication) and signal.began < asked
                signals.append(_spared(signal) if is_early else signal)
                code = signal.message.code if isinstance(signal, Notice) and signal.instrument is instrument else None
                if code == RESTORED.code and instrument.is_polled:
                    deadline, has_failed = 0.0, True
                elif isinstance(signal, Notice) and code and is_fault(signal) and instrument.is_polled:
                    deadline, has_failed = min(deadline, time.monotonic() + _GRACE), True
            if any(_is_reading(signal, instrument) for signal in signals):
                return self._await_rest(instrument, signals, time.monotonic() - first_asked)
            if any(map(_is_cancel, signals)):
                return signals
        if not has_failed:
            silence = SILENT if instrument.is_polled else NOTHING_SENT
            signals.append(instrument.notice(silence if self.is_connected(instrument) else LOST.code))
        return signals

    def _await_rest(self, instrument: Instrument, signals: list[Signal], delay: float) -> list[Signal]:
        """With polls unanswered, this may be a late answer to the first, and the others may follow."""
        patience = min(1.25 * delay + _GRACE, 1.5 * instrument.timeout)
        while instrument.owed:
            owed = len(instrument.owed)
            deadline = time.monotonic() + patience
            while len(instrument.owed) == owed and time.monotonic() < deadline:
                signals += self.receive(deadline)
            if len(instrument.owed) == owed:
                instrument.owed.clear()
        own = [signal for signal in signals if isinstance(signal, Indication) and _is_reading(signal, instrument)]
        answer = _answer_among(own, self._asked.get(instrument, 0.0))
        return [signal if signal is answer else _spared(signal) for signal in signals]

    def _arrive(self, port: Port, frame: Frame) -> None:
        with self._bell:
            if len(self._arrivals) >= _BACKLOG:  # a flood must not push out a loss of power or a cancelling
                oldest = next((index for index, (_, old) in enumerate(self._arrivals) if not _is_change(old)), 0)
                del self._arrivals[oldest]
            self._arrivals.append((port, frame))
            self._bell.notify_all()

    def _interpret(self, port: Port, frame: Frame) -> Iterator[Signal]:
        sharing = [instrument for instrument in self._ports if self._ports[instrument] is port]
        shares = {instrument: [item for item in frame.content if instrument.is_on(item)] for instrument in sharing}
        for instrument, content in shares.items():
            if content:
                yield from self._hear(instrument, frame, content)
        strays = [item for item in frame.content if isinstance(item, Readout)]
        if strays and not any(shares.values()) and frame.began >= self._step_began and not frame.is_saved_up:
            yield from (
                instrument.notice(OTHER_CHANNEL, frame.data, channel=strays[0].channel) for instrument in sharing
            )

    def _hear(
        self, instrument: Instrument, frame: Frame, content: Sequence[Readout | DeviceStatus]
    ) -> Iterator[Signal]:
        values = [item for item in content if isinstance(item, Readout)]
        status = next((item for item in content if isinstance(item, DeviceStatus)), None)
        if status and status.code in CHANGES:
            yield self._change(instrument, status.code)
            return
        # Noise answers nothing, so the poll that it met may still be answered.
        is_answer = status not in (MALFORMED, ENDLESS)
        owed = self._owed(instrument)
        asked = owed.popleft() if is_answer and owed and owed[0] <= frame.began else None
        instrument.answered_at_once = asked is not None and frame.began - asked < PROMPT
        if frame.is_saved_up or frame.began < (self._part_began if instrument.protocol.labelled else self._step_began):
            instrument.pass_over(frame)
            if asked is None:
                instrument.rhythm.note_unwanted()
            if instrument.protocol.labelled and frame.ended > self._part_began:
                yield instrument.notice("instrument.old_report")
        elif status:
            instrument.pass_over(frame, is_reading=False)
            yield instrument.notice(status.code, frame.data)
        elif asked is not None and asked < self._step_began:
            instrument.pass_over(frame)
            yield instrument.notice("instrument.late", frame.data)
        else:
            yield from instrument.measure(frame, values)

    def _change(self, instrument: Instrument, code: str) -> Notice:
        notice = instrument.notice(code)
        if code == CANCELLED:
            notice, instrument.last_frame = replace(notice, withdraws=(instrument.last_frame,)), b""
        elif code == LOW_BATTERY:
            instrument.low_battery = 2
        elif code == LOST.code:
            instrument.owed.clear()
        return notice

    def _owed(self, instrument: Instrument) -> deque[float]:
        forgotten = time.monotonic() - ATTEMPTS * instrument.timeout
        while instrument.owed and instrument.owed[0] <= forgotten:
            instrument.owed.popleft()
        return instrument.owed


def line_of(link: Connection, protocol: Protocol) -> LineSettings:
    """Return the protocol's line settings, with those that the connection changes."""
    line = protocol.line
    return replace(line, baudrate=link.baudrate or line.baudrate, format=link.format or line.format)


def is_fault(notice: Notice) -> bool:
    """Tell whether the notice came in place of a reading."""
    return not notice.withdraws and notice.message.code not in (*CHANGES, OTHER_CHANNEL)


def _answer_among(readings: Sequence[Indication], asked: float) -> Indication:
    """The last, unless the last poll was answered at once and nothing followed for a time."""
    first, *later = readings
    is_clear = first.began - asked < PROMPT and all(reading.began - first.began > 2 * _GRACE for reading in later)
    return first if is_clear else readings[-1]


def _is_reading(signal: Signal, instrument: Instrument) -> bool:
    return isinstance(signal, Indication) and signal.instrument is instrument and not signal.spare


def _is_change(frame: Frame) -> bool:
    return any(isinstance(item, DeviceStatus) and item.code in CHANGES for item in frame.content)


def _is_cancel(signal: Signal) -> bool:
    return isinstance(signal, Notice) and signal.message.code == CANCELLED


def _spared(signal: Signal) -> Signal:
    return replace(signal, spare=True) if isinstance(signal, Indication) else signal
