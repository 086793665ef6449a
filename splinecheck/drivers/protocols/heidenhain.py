"""Heidenhain ND readouts."""

import re

from splinecheck.drivers.protocol import JUNK_BEFORE_SIGN, LineSettings, Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, DeviceStatus, Mode, Readout, decimal

# Sign, ten characters of number, a space; then unit, sorting and mode, of which any may be a space.
_READING = re.compile(rb'([+\- ](?=[ 0-9.]{10} ...\r) *[0-9]+\.[0-9]+) ([ "?])[<=>? ]([ASGD ])\r\n')
_MODES: dict[bytes, Mode] = {b"A": "current", b" ": "current", b"S": "min", b"G": "max", b"D": "range"}
_DISPLAY = re.compile(rb"\x02((?=.{10,13}\r) *[+-]? *[0-9]+\.[0-9]+ *)\r\n")


class Nd281(Protocol):
    """The ND 221 B and ND 281 B: 17 bytes, in fixed columns."""

    line = LineSettings(9600, "7E2")
    terminator = re.compile(rb"\n")
    junk = JUNK_BEFORE_SIGN
    has_unit = True
    error = b"+   999.999 ? A\r\n"
    poll = "\x02"

    def decode(self, frame: bytes) -> Decoded:
        reading = _READING.fullmatch(frame)
        if not reading:
            return [MALFORMED]
        if reading[2] == b"?":
            return [DeviceStatus("instrument.system_error")]
        return [Readout(decimal(reading[1]), unit="in" if reading[2] == b'"' else "mm", mode=_MODES[reading[3]])]

    def encode(self, value: Readout) -> bytes:
        unit = '"' if value.unit == "in" else " "
        return f"{value.written(11, ' ')} {unit} A\r\n".encode()


class Nd287(Protocol):
    """The ND 287, asked for its display, which may hold a dialogue or an error in place of a number."""

    line = LineSettings(9600, "7E2")
    terminator = re.compile(rb"\n")
    junk = re.compile(rb"(?s).+(?=\x02)")
    error = b"\x02  ERROR 51 \r\n"
    poll = "\x1bA0100\r"

    def decode(self, frame: bytes) -> Decoded:
        shown = _DISPLAY.fullmatch(frame)
        return [Readout(decimal(shown[1]), width=len(shown[1])) if shown else MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"\x02{value.written(11, ' ')}\r\n".encode()
