"""The Mitutoyo 01A frame of the MUX-10, USB-ITN, IT-016U and IT-007R: `01A+0125.990`, with no unit or checksum."""

import re

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, DeviceStatus, Readout, decimal

# The number is 8 characters wide, or 9 on the IT-007R.
_READING = re.compile(rb"0([0-9])A([+-](?=[0-9.]{8,9}\r)[0-9]+\.[0-9]+)\r")
# An error frame is all digits, so it would pass for a number.
_ERROR = re.compile(rb"9([0-9])([129])\r")
_ERRORS = {b"1": "instrument.no_data", b"2": "instrument.format_error", b"9": "instrument.system_error"}


class Mitutoyo(Protocol):
    junk = re.compile(rb"(?s).+(?=0[0-9]A)")
    channels = range(10)
    default_channel = 1
    error = b"911\r"
    poll = "{channel}\r"

    def decode(self, frame: bytes) -> Decoded:
        if reading := _READING.fullmatch(frame):
            return [Readout(decimal(reading[2]), int(reading[1]), width=len(reading[2]))]
        if error := _ERROR.fullmatch(frame):
            return [DeviceStatus(_ERRORS[error[2]], int(error[1]))]
        return [MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"0{value.channel}A{value.written(9)}\r".encode()
