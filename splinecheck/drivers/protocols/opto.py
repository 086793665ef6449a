"""Opto-RS, of Sylvac (also in Bowers and Trimos gauges) and TESA: `+125.990`, with no unit."""

import re

from splinecheck.drivers.protocol import JUNK_BEFORE_SIGN, LineSettings, Protocol
from splinecheck.drivers.readout import IDENTITY, MALFORMED, Decoded, DeviceStatus, Readout, decimal

_ERROR = re.compile(rb"ERR([0-9])\r")
_ERRORS = {b"0": "instrument.sensor", b"2": "instrument.parity", b"3": "instrument.out_of_range"}
_IDENTITY = re.compile(rb"SY[0-9]+[A-Z]?(\.[0-9A-Za-z]+){0,2}\r")


class Sylvac(Protocol):
    # The sign may be a space, and Trimos pads with spaces. In tolerance mode a mark follows.
    _reading = re.compile(rb"( *[+\- ] *[0-9]{1,9}\.[0-9]{1,9}) ?[<=>]?\r")
    junk = JUNK_BEFORE_SIGN
    poll = "?\r"  # a simplex gauge takes any command for a request, which serves on a port with no DTR
    identity = b"SY233.1.2\r"
    error = b"ERR0\r"

    def __init__(self, *, simplex: bool) -> None:
        # The control lines power the plug. RTS is a simplex cable's positive supply, and a duplex one's negative.
        self.line = LineSettings(4800, "7E2", rts=simplex)
        # Sylvac needs 110 ms or more, and TESA 50 to 500.
        self.pulse = 0.15 if simplex else None

    def decode(self, frame: bytes) -> Decoded:
        if reading := self._reading.fullmatch(frame):
            return [Readout(decimal(reading[1]), width=len(reading[1]))]
        if error := _ERROR.fullmatch(frame):
            return [DeviceStatus(_ERRORS.get(error[1], "instrument.system_error"))]
        if frame == self.poll.encode():  # the UniCal echoes
            return []
        return [IDENTITY if _IDENTITY.fullmatch(frame) else MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"{value.written(8)}\r".encode()


class Tesa(Sylvac):
    # In inches the TT80 sends no digit before the point.
    _reading = re.compile(rb"( *[+\- ] *[0-9]{0,9}\.[0-9]{1,9}) ?[<=>]?\r")

    def encode(self, value: Readout) -> bytes:
        return super().encode(value) + b"\n"
