"""What a protocol is: line settings, a request, and a way to read and write frames. It touches no port."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

Unit = Literal["mm", "in", "um"]
Mode = Literal["current", "min", "max", "range"]
LineFormat = Literal["8N1", "8N2", "8E1", "8O1", "7E1", "7E2", "7O1", "7O2", "7N2"]

# For a table of the settings whose texts are not to be stripped: in a request or a terminator, CR matters.
VERBATIM = {"extra": "forbid"}

# For a frame that starts with its sign: noise that ends in a byte which no number holds.
JUNK_BEFORE_SIGN = re.compile(rb"(?s).*[^ -~](?=[+-])")


@dataclass(frozen=True)
class LineSettings:
    baudrate: int
    format: LineFormat = "8N1"  # data bits, parity, stop bits
    dtr: bool = True
    rts: bool = True


@dataclass(frozen=True)
class Readout:
    """A number from a whole, well-formed frame. None stands for what the frame does not say."""

    number: Decimal
    channel: int | None = None
    unit: Unit | None = None
    width: int = 0  # a count of characters that one gauge keeps to, and that a dropped one would lower
    mode: Mode | None = None
    label: str = ""  # in a report, what was measured
    source: bytes = b""  # in a report, the result's own line

    def written(self, width: int = 0, fill: str = "0") -> str:
        """Write the number signed and padded, with three decimals or as many more as it has."""
        return f"{self.number:{fill}=+{width}.{max(3, decimals_of(self.number))}f}"


@dataclass(frozen=True)
class DeviceStatus:
    """Whatever is not a number. `code` names it in the catalogue."""

    code: str
    channel: int | None = None
    is_irregular: bool = False  # its frame is not of the documented length, so its channel may be misread


MALFORMED = DeviceStatus("instrument.malformed")
ENDLESS = DeviceStatus("instrument.endless")
IDENTITY = DeviceStatus("instrument.identity")
CANCELLED = "instrument.cancelled"
LOW_BATTERY = "instrument.low_battery"

Decoded = list[Readout | DeviceStatus]


class Protocol(ABC):
    """One maker's frames. A subclass sets what differs from these attributes."""

    line = LineSettings(9600)  # the commonest
    terminator = re.compile(rb"\r")
    poll = ""  # asks for a reading, with {channel} for the channel; empty if the instrument only pushes
    junk: re.Pattern[bytes] | None = None  # all that stands before a frame, where its start cannot be mistaken
    longest = 128  # bytes; more than this with no terminator is noise
    pause: float | None = None  # seconds of silence that end a frame too
    pulse: float | None = None  # seconds for which DTR goes off in place of the request, where the port has DTR
    channels = range(0)
    default_channel: int | None = None
    has_unit = False
    labelled = False  # a frame is a report that names its results
    can_cancel = False

    # What the simulator sends as faults.
    identity = b""
    error = b""

    def request(self, channel: int | None) -> bytes:
        return self.poll.replace("{channel}", str(channel)).encode()

    @abstractmethod
    def decode(self, frame: bytes) -> Decoded:
        """Read a frame with its terminator. Match all of it: what is not known is MALFORMED. An echo gives nothing."""

    @abstractmethod
    def encode(self, value: Readout) -> bytes:
        """Write the frame that the instrument would send, for the simulator."""


def decimal(written: bytes) -> Decimal:
    """Read a number that a pattern has matched. Spaces may stand between its sign and its digits."""
    return Decimal(written.replace(b" ", b"").decode())


def decimals_of(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)
