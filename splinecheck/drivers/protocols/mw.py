"""The MUX 2 and MUX 4 multiplexers: `2 MW-00088.29 mm`. They draw their power from DTR."""

import re

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import IDENTITY, MALFORMED, Decoded, DeviceStatus, Readout, decimal

_READING = re.compile(rb"([1-4]) MW ?([+-](?=[0-9.]{8} )[0-9]+\.[0-9]+) (mm|inch) *\r\n")
# A failed read has another type, and a number that is no reading: `3 TO 999999.99 mm`.
_FAILED = re.compile(rb"([1-4]) (?!MW)[A-Z]{2}[ -~]*\r\n")
_IDENTITY = re.compile(rb"MUX[0-9] V[0-9.]+ *\r\n")


class Mw(Protocol):
    terminator = re.compile(rb"\n")
    junk = re.compile(rb"(?s).+(?=[1-4] MW)")
    channels = range(1, 5)
    default_channel = 1
    has_unit = True
    identity = b"MUX2 V1.10\r\n"
    error = b"1 TO 999999.99 mm\r\n"
    poll = "{channel}"

    def decode(self, frame: bytes) -> Decoded:
        if reading := _READING.fullmatch(frame):
            return [Readout(decimal(reading[2]), int(reading[1]), "mm" if reading[3] == b"mm" else "in")]
        if failed := _FAILED.fullmatch(frame):
            return [DeviceStatus("instrument.no_data", int(failed[1]))]
        return [IDENTITY if _IDENTITY.fullmatch(frame) else MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"{value.channel} MW{value.written(9)} {'inch' if value.unit == 'in' else 'mm':6}\r\n".encode()
