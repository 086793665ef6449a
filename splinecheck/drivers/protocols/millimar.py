"""Mahr Millimar: the C1202, and the C1208, C1216 and C1240, whose menus offer several protocols."""

import re

from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.readout import IDENTITY, MALFORMED, Decoded, DeviceStatus, Readout, Unit, decimal

_UNITS: dict[bytes, Unit] = {b"mm": "mm", b"um": "um", b"inch": "in"}
_SPELLINGS = {unit: spelling.decode() for spelling, unit in _UNITS.items()}
_NUMBER = rb"[0-9]{1,9}\.[0-9]{1,9}"

_FEATURE = re.compile(rb"([1-3]) (?:([+-]%s) (mm|um|inch)(?: [<=>]){0,2}|ERR([0-9]))" % _NUMBER)
_ANGLE = re.compile(rb"([1-3]) [+-][0-9.:]+ (?:deg|rad|dms)(?: [<=>]){0,2}")
_DISABLED = b"6"
_OPTO = re.compile(rb"([+-]?)( *%s) ?(mm|um|inch) ?\r" % _NUMBER)
_M1240 = re.compile(rb"M1, ([+-]?)( *%s)\r" % _NUMBER)
_IDENTITY = re.compile(rb"MAHR GMBH,[ -~]*\r")


class C1202(Protocol):
    """Three features on a line, `1 +125.990 mm;2 ERR6;3 -000.004 mm =`. A feature is a channel."""

    line = LineSettings(9600, "7E2")
    junk = re.compile(rb"(?s).*[^ -~](?=1 )")
    channels = range(1, 4)
    default_channel = 1
    has_unit = True
    error = b"1 ERR6;2 ERR6;3 ERR6\r"
    poll = "?\r"

    def decode(self, frame: bytes) -> Decoded:
        features = [_feature(part) for part in frame.removesuffix(b"\r").split(b";")]
        numbers = [feature.channel for feature in features]
        return [MALFORMED] if MALFORMED in features or len(set(numbers)) < len(numbers) else features

    def encode(self, value: Readout) -> bytes:
        shown = f"{value.written(8)} {_SPELLINGS[value.unit or 'mm']}"
        features = (f"{channel} {shown if channel == value.channel else 'ERR6'}" for channel in self.channels)
        return ";".join(features).encode() + b"\r"


class Opto(Protocol):
    """OPTORSS and OPTORSD: `125.990 mm`."""

    line = LineSettings(9600, "7E2")
    has_unit = True
    identity = b"MAHR GMBH,C1208\r\n"
    poll = "?\r"

    def decode(self, frame: bytes) -> Decoded:
        if reading := _OPTO.fullmatch(frame):
            return [Readout(decimal(reading[1] + reading[2]), unit=_UNITS[reading[3]], width=len(reading[2]))]
        return [IDENTITY if _IDENTITY.fullmatch(frame) else MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"{value.written(8).lstrip('+')} {_SPELLINGS[value.unit or 'mm']}\r\n".encode()


class M1240(Protocol):
    """`M1, 125.990`, with no unit."""

    line = LineSettings(9600, "7E2")
    junk = re.compile(rb"(?s).+(?=M1, )")
    poll = "M\r"

    def decode(self, frame: bytes) -> Decoded:
        reading = _M1240.fullmatch(frame)
        return [Readout(decimal(reading[1] + reading[2]), width=len(reading[2])) if reading else MALFORMED]

    def encode(self, value: Readout) -> bytes:
        return f"M1, {value.written(8).lstrip('+')}\r".encode()


def _feature(part: bytes) -> Readout | DeviceStatus:
    if angle := _ANGLE.fullmatch(part):
        return DeviceStatus("instrument.not_a_length", int(angle[1]))
    feature = _FEATURE.fullmatch(part)
    if not feature:
        return MALFORMED
    if feature[4]:
        code = "instrument.disabled" if feature[4] == _DISABLED else "instrument.system_error"
        return DeviceStatus(code, int(feature[1]))
    return Readout(decimal(feature[2]), int(feature[1]), _UNITS[feature[3]], width=len(feature[2]))
