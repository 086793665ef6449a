"""The Mitutoyo U-WAVE-R wireless receiver: `DT10002-0000000.001M`. Its transmitters share the port, and only push."""

import re

from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.readout import CANCELLED, LOW_BATTERY, MALFORMED, Decoded, DeviceStatus, Readout, Unit, decimal

_READING = re.compile(rb"DT1[0-9]{2}([0-9]{2})([+-](?=[0-9.]{11}[MI0]\r)[0-9]+\.[0-9]+)([MI0])\r")
_UNITS: dict[bytes, Unit] = {b"M": "mm", b"I": "in"}
# Receivers differ in the length of the device id, so the code is the last two characters.
_STATUS = re.compile(rb"ST1[0-9F]{2}([0-9]{2}|FF)[0-9A-F]+([0-9]{2})\r")
_STATUS_LENGTH = 20
_CODES = {
    b"00": LOW_BATTERY,
    b"01": "instrument.no_data",
    b"02": "instrument.not_registered",
    b"03": "instrument.reading_lost",
    b"04": "instrument.out_of_reach",
    b"05": "instrument.no_data",
    b"99": CANCELLED,
}
_END_OF_LISTING = b"51"
_LISTING = re.compile(rb"[RT]I1[0-9A-F]+\r")


class UWave(Protocol):
    line = LineSettings(57600)
    junk = re.compile(rb"(?s).+(?=[DS]T1)")
    channels = range(100)
    has_unit = True
    can_cancel = True
    identity = b"TI1120000009241511\r"
    error = b"ST10001FFFFFFFFFF01\r"

    def decode(self, frame: bytes) -> Decoded:
        if reading := _READING.fullmatch(frame):
            return [Readout(decimal(reading[2]), int(reading[1]), _UNITS.get(reading[3]))]
        status = _STATUS.fullmatch(frame)
        if status and status[2] != _END_OF_LISTING:
            channel = None if status[1] == b"FF" else int(status[1])
            code = _CODES.get(status[2], "instrument.system_error")
            return [DeviceStatus(code, channel, is_irregular=len(frame) != _STATUS_LENGTH)]
        return [] if status or _LISTING.fullmatch(frame) else [MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"DT100{value.channel:02d}{value.written(12)}{'I' if value.unit == 'in' else 'M'}\r".encode()

    def status(self, code: str, channel: int) -> bytes:
        """Write a status frame, for the simulator."""
        number = next(number for number, known in _CODES.items() if known == code)
        return b"ST100%02dFFFFFFFFFF%s\r" % (channel, number)
