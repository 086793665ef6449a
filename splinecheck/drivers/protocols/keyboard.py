"""A keyboard-wedge gauge, such as the USB-ITN as it comes: it types its number and Enter."""

import re

from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, Readout, decimal, decimals_of

# In the Russian layout the key of the point types ю.
_TYPED = re.compile(r"([+-]?[0-9]{1,9})[.,юЮ]([0-9]{1,9})\r")


class Keyboard(Protocol):
    line = LineSettings(0)

    def decode(self, frame: bytes) -> Decoded:
        typed = _TYPED.fullmatch(frame.decode(errors="replace"))
        if not typed:
            return [MALFORMED]
        number = decimal(f"{typed[1]}.{typed[2]}".encode())
        return [Readout(number, width=decimals_of(number))]

    def encode(self, value: Readout) -> bytes:
        return f"{value.written().lstrip('+')}\r".encode()
