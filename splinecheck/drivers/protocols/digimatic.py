"""Raw Digimatic from a bridge that prints its 13 nibbles as hex: `FFFF801234530` is -12.345 mm."""

import re

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.readout import MALFORMED, Decoded, Readout, decimal, decimals_of

# Header, sign, six digits, decimals, unit. Any other header, such as Digimatic 2's, is refused.
_READING = re.compile(rb"FFFF([08])([0-9]{6})([0-5])([0-7])\r?\n")
# The last nibble may carry the gauge's own verdict as well: 2 to 4 in mm, 5 to 7 in inches.
_INCH = b"1567"


class Digimatic(Protocol):
    terminator = re.compile(rb"\n")
    junk = re.compile(rb"(?s).+(?=FFFF)")
    has_unit = True
    error = b"FFFFFFFFFFFFF\r\n"

    def decode(self, frame: bytes) -> Decoded:
        reading = _READING.fullmatch(frame)
        if not reading:
            return [MALFORMED]
        number = decimal(reading[2]).scaleb(-int(reading[3]))
        return [Readout(-number if reading[1] == b"8" else number, unit="in" if reading[4] in _INCH else "mm")]

    def encode(self, value: Readout) -> bytes:
        decimals = max(0, decimals_of(value.number))
        digits = int(abs(value.number).scaleb(decimals))
        return f"FFFF{8 if value.number < 0 else 0}{digits:06d}{decimals}{int(value.unit == 'in')}\r\n".encode()
