"""The Mitutoyo 01A frame of the MUX-10, USB-ITN, IT-016U and IT-007R: `01A+0125.990`, with no unit or checksum."""

import re
from decimal import Decimal

from splinecheck.drivers.protocol import BadFrameError, Line, Protocol, Value

# The number is 8 characters wide, or 9 on the IT-007R.
_READING = re.compile(rb"0([0-9])A([+-](?=[0-9.]{8,9}\r)[0-9]+\.[0-9]+)\r")
# An error frame is all digits, so it would pass for a number.
_ERROR = re.compile(rb"9[0-9]([0-9])\r")
_ERRORS = {b"1": "instrument.no_data", b"2": "instrument.format_error"}


class Mitutoyo(Protocol):
    line = Line(9600)
    terminator = b"\r"

    def request(self, channel: int) -> bytes:
        return b"%d\r" % channel

    def decode(self, frame: bytes) -> Value | None:
        if reading := _READING.fullmatch(frame):
            return Value(Decimal(reading[2].decode()), int(reading[1]))
        if error := _ERROR.fullmatch(frame):
            raise BadFrameError(_ERRORS.get(error[1], "instrument.system_error"))
        raise BadFrameError("instrument.malformed")

    def encode(self, value: Value) -> bytes:
        return f"0{value.channel}A{value.number:+09.3f}\r".encode()
