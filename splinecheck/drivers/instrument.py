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
from splinecheck.drivers.widths import Widths
from splinecheck.parsing.units import MILLIMETRES_IN
from splinecheck.texts import Message

ATTEMPTS = 3
WITHDRAWN = "instrument.withdrawn"
_POLL_TIMEOUT, _PUSH_TIMEOUT = 2.0, 5.0
_LONGEST_SHOWN = 40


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
        self.timeout = connection.timeout or (_POLL_TIMEOUT if self.request else _PUSH_TIMEOUT)
        self.low_battery = 0  # parts for which the warning still stands; no frame says that a battery is good
        self.owed: deque[float] = deque()  # the times of polls that may yet be answered
        self.last_frame = b""
        self.streams = not connection.push  # it sends all the time, so that a poll need only wait
        self._last_began = time.monotonic()
        self._repeats = 0  # of the last frame, each hard on the heels of the one before
        self._adopted: int | None = None
        self._widths: defaultdict[tuple[str, str | None], Widths] = defaultdict(Widths)

    def new_part(self) -> None:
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
        if is_reading or self.streams:
            self._last_began = max(self._last_began, frame.began)

    def measure(self, frame: Frame, values: Sequence[Readout]) -> Iterator[Signal]:
        hasty = frame.began - self._last_began < self.connection.debounce
        self._repeats = self._repeats + 1 if hasty and frame.data == self.last_frame else 0
        self.streams = hasty or not self.connection.push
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
            is_double = self._repeats == 1 and not self.request  # more of the same are a stream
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
        return None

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
