"""What goes wrong on a serial line, as replies for the simulator. After each fault the true frame still comes."""

import re

from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.protocols.uwave import UWave
from splinecheck.drivers.readout import CANCELLED, LOW_BATTERY
from splinecheck.drivers.simulator import Reply

_NOISE = b"\xfe\x00\x8c7\xf1"


def faults(protocol: Protocol, frame: bytes, channel: int = 1, late: float = 2.5) -> dict[str, list[Reply]]:
    """Return the replies to successive polls, for each fault that the protocol can have. `late` is in seconds."""
    if protocol.padding:
        end = frame[len(frame.rstrip(protocol.padding)) :] or frame[-1:]
        digit = max(re.finditer(rb"[0-9][0-9.,]*[0-9]", frame), key=lambda run: len(run[0])).end() - 2
    else:  # a binary frame, whose last two bytes are its checksum
        end, digit = b"", len(frame) - 3
    head, tail = frame[:digit], frame[digit:]
    known: dict[str, list[Reply]] = {
        "pieces": [[head, 0.1, tail]],
        "double": [frame + frame],
        "tail": [tail, frame],
        "noise": [_NOISE + end, frame],
        "dropped": [head + tail[1:], frame],
        "late": [[late, frame], frame],
        "endless": [b"7" * (2 * protocol.longest), frame],
        "silence": [[], frame],
        "unplug": [[head, None], frame],
    }
    if protocol.error:
        known["error"] = [protocol.error, frame]
    if protocol.identity:
        known["identity"] = [protocol.identity + frame]
    if isinstance(protocol, UWave):
        known["cancel"] = [frame, protocol.status(CANCELLED, channel), frame]
        known["battery"] = [protocol.status(LOW_BATTERY, channel) + frame]
    return known
