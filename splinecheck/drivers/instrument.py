"""One gauge: turns its frames into lengths, and never passes a doubtful one on as a reading."""

import time
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from splinecheck.drivers.connection import Connection
from splinecheck.drivers.framing import Frame
from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import DeviceStatus, Readout, decimals_of
from splinecheck.drivers.rhythm import Rhythm
from splinecheck.drivers.widths import Widths
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.texts import Message

ATTEMPTS = 3
WITHDRAWN = "instrument.withdrawn"
_POLL_TIMEOUT, _PUSH_TIMEOUT = 2.0, 5.0
_LONGEST_SHOWN = 40
_INCH_DECIMALS = 4  # a display in inches has this many or more, and most in millimetres have fewer


@dataclass(frozen=True)
class MeasuredSize:
    length: Decimal  # mm
    frame: bytes
    label: str = ""


@dataclass(frozen=True)
class Indication:
    """One size, or all those of a report."""

    instrument: "Instrument"
    sizes: tuple[MeasuredSize, ...]
    began: float
    hasty: bool = False  # hard on the heels of the frame before: a bouncing switch, or a gauge that streams
    spare: bool = False  # it came during a poll, but not as the answer; or it is the double of a pushed frame


@dataclass(frozen=True)
class Notice:
    """What an instrument says or does besides reading. None of it says anything about the part."""

    instrument: "Instrument"
    message: Message
    withdraws: tuple[bytes, ...] = ()  # frames that are readings no longer


Signal = Indication | Notice


class Instrument:
    def __init__(self, connection: Connection, protocol: Protocol) -> None:
        self.connection, self.protocol = connection, protocol
        self.id = connection.identity
        self.channel = protocol.default_channel if connection.channel is None else connection.channel
        own = connection.request
        self.request = protocol.request(self.channel) if own is None else own.encode()
        self.is_polled = bool(self.request or (protocol.pulse and own is None))
        self.answered_at_once = False  # its last frame came straight after a poll
        self.timeout = connection.timeout or (_POLL_TIMEOUT if self.is_polled else _PUSH_TIMEOUT)
        self.low_battery = 0  # parts for which the warning still stands; no frame says that a battery is good
        self.owed: deque[float] = deque()  # the times of polls that may yet be answered
        self.last_frame = b""
        self.rhythm = Rhythm()
        # A report names its own values, and code presses a simulator's button faster than any hand.
        self.may_stream = not (protocol.labelled or (connection.simulated and not connection.debounce))
        self._was_hasty = False
        self._last_began = time.monotonic()
        self._repeats = 0  # of the last frame, each hard on the heels of the one before
        self._adopted: int | None = None
        self._widths: defaultdict[tuple[str, str | None], Widths] = defaultdict(Widths)

    @property
    def streams(self) -> bool:
        """It sends all the time, so that a poll need only wait."""
        return self._was_hasty or self.rhythm.is_stream or not self.connection.push

    def new_part(self) -> None:
        self.rhythm.new_part(time.monotonic())
        self._adopted = None
        self.low_battery = max(0, self.low_battery - 1)
        for widths in self._widths.values():
            widths.new_part()

    def is_on(self, item: Readout | DeviceStatus) -> bool:
        """With no channel set, a part is measured on the channel that gave its first reading."""
        is_irregular = isinstance(item, DeviceStatus) and item.is_irregular
        own = self._adopted if self.channel is None and not is_irregular else self.channel
        return item.channel is None or own is None or item.channel == own

    def pass_over(self, frame: Frame, *, is_reading: bool = True) -> None:
        """Note a frame's bytes and time, by which the next one is told from a bounce."""
        self.last_frame = frame.data
        if is_reading and self.may_stream:
            self.rhythm.hear(frame.began)
        if is_reading or self.streams:
            self._last_began = max(self._last_began, frame.began)

    def measure(self, frame: Frame, values: Sequence[Readout]) -> Iterator[Signal]:
        hasty = frame.began - self._last_began < self.connection.debounce
        self._repeats = self._repeats + 1 if hasty and frame.data == self.last_frame else 0
        self._was_hasty = hasty
        self.pass_over(frame)
        if objection := next(filter(None, (self._objection(value, frame) for value in values)), None):
            yield objection
            return
        admitted = [self._admit(value, frame) for value in values]
        if withdrawn := tuple(earlier for _, frames in admitted for earlier in frames):
            yield Notice(self, Message(WITHDRAWN), withdrawn)
        # In a report, a later line may disprove an earlier one.
        is_disproved = any(value.source in withdrawn for value in values if value.source)
        if all(is_whole for is_whole, _ in admitted) and not is_disproved:
            self._adopted = values[0].channel
            is_double = self._repeats == 1 and not self.is_polled  # more of the same are a stream
            sizes = tuple(self._size(value, frame) for value in values)
            yield Indication(self, sizes, frame.began, hasty=hasty, spare=is_double)
        else:
            yield self.notice("instrument.width", frame.data)

    def notice(self, code: str, frame: bytes = b"", **params: object) -> Notice:
        about = {"frame": shown(frame[:_LONGEST_SHOWN])} if frame else {}
        return Notice(self, Message.of(code, instrument=self.id, **about, **params))

    def _objection(self, value: Readout, frame: Frame) -> Notice | None:
        link = self.connection
        if not (value.unit or link.unit):
            return self.notice("instrument.frame_has_no_unit", frame.data)
        if value.mode not in (None, link.mode):
            return self.notice("instrument.mode", frame.data, mode=value.mode, expected=link.mode)
        if link.decimals not in (None, decimals_of(value.number)):
            return self.notice("instrument.decimals", frame.data, decimals=link.decimals)
        if self._may_be_in_another_unit(value):
            return self.notice("instrument.unit_in_doubt", frame.data, decimals=decimals_of(value.number))
        return None

    def _may_be_in_another_unit(self, value: Readout) -> bool:
        """A whole size in the wrong unit is absurd. A small difference is not, and only its decimals give it away."""
        link, protocol, decimals = self.connection, self.protocol, decimals_of(value.number)
        is_stated = value.unit and not protocol.assumes_unit
        if is_stated or protocol.labelled or decimals in (link.decimals, protocol.usual_decimals):
            return False
        is_difference = (link.master and link.master.comparator) or abs(value.number) < 1
        return bool(is_difference) and (decimals >= _INCH_DECIMALS) != ((value.unit or link.unit) == "in")

    def _admit(self, value: Readout, frame: Frame) -> tuple[bool, list[bytes]]:
        width = value.width if self.connection.padded else decimals_of(value.number)
        return self._widths[value.label, value.unit].admit(width, value.number, value.source or frame.data)

    def _size(self, value: Readout, frame: Frame) -> MeasuredSize:
        unit = value.unit or self.connection.unit
        assert unit
        return MeasuredSize(
            self.connection.zero + value.number * MILLIMETRES_IN[unit], value.source or frame.data, value.label
        )


def shown(frame: bytes) -> str:
    """Return bytes as people can read them, in quotes."""
    return ascii(frame.decode("latin-1"))
