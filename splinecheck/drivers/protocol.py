"""What a protocol is: line settings, a request, and a way to read and write frames. It touches no port."""

import re
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from splinecheck.drivers.readout import Decoded, Readout

LineFormat = Literal["8N1", "8N2", "8E1", "8O1", "7E1", "7E2", "7O1", "7O2", "7N2"]
ControlLine = Literal["dtr", "rts"]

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


class Protocol(ABC):
    """One maker's frames. A subclass sets what differs from these attributes."""

    line = LineSettings(9600)  # the commonest
    terminator = re.compile(rb"\r")
    poll = ""  # asks for a reading, with {channel} for the channel; empty if the instrument only pushes
    junk: re.Pattern[bytes] | None = None  # all that stands before a frame, where its start cannot be mistaken
    longest = 128  # bytes; more than this with no terminator is noise
    pause: float | None = None  # seconds of silence that end a frame too
    pulse: float | None = (
        None  # seconds for which a control line turns over in place of the request, if the port has it
    )
    pulse_line: ControlLine = "dtr"
    padding = b"\r\n"  # bytes that mean nothing between frames
    channels = range(0)
    default_channel: int | None = None
    has_unit = False
    assumes_unit = False  # a reading's unit is the settings' word, and not the frame's
    usual_decimals: int | None = None  # of a reading in the set unit, where the settings show them
    labelled = False  # a frame is a report that names its results
    can_cancel = False

    # What the simulator sends as faults.
    identity = b""
    error = b""

    def request(self, channel: int | None) -> bytes:
        return self.poll.replace("{channel}", str(channel)).encode()

    def frame_end(self, data: bytes) -> int | None:
        """Return the length of the first frame in these bytes, if it is complete."""
        end = self.terminator.search(data)
        return end.end() if end else None

    @abstractmethod
    def decode(self, frame: bytes) -> Decoded:
        """Read a frame with its terminator. Match all of it: what is not known is MALFORMED. An echo gives nothing."""

    @abstractmethod
    def encode(self, value: Readout) -> bytes:
        """Write the frame that the instrument would send, for the simulator."""
