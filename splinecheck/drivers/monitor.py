"""Watch a port's bytes, and tell from them which protocol is spoken. Nothing here becomes a reading."""

import itertools
import queue
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from splinecheck.drivers.framing import Frame
from splinecheck.drivers.port import SLICE, Port, has_line_settings
from splinecheck.drivers.protocol import ControlLine, LineFormat, LineSettings, Protocol
from splinecheck.drivers.readout import Decoded, Readout

# Seconds.
_POLL_EVERY = 1.0
_PROBE = 0.6

_PLAIN_LINE = LineSettings(9600)
# A speed and a format; None is the protocol's own.
_OTHER_LINES: tuple[tuple[int | None, LineFormat | None], ...] = (
    (None, None),
    (2400, None),
    (None, "7E2"),
    (2400, "7E2"),
)


@dataclass(frozen=True)
class Detection:
    protocol: str
    line: LineSettings
    frame: bytes


class UnknownProtocol(Protocol):
    """Cuts at any end of line or pause, and reads nothing."""

    terminator = re.compile(rb"\n|\r(?=[^\n])")

    def __init__(self, line: LineSettings, pulse: float | None = None, pulse_line: ControlLine = "dtr") -> None:
        self.line, self.pulse, self.pulse_line, self.pause = line, pulse, pulse_line, 0.1

    def decode(self, frame: bytes) -> Decoded:
        return []

    def encode(self, value: Readout) -> bytes:
        return f"{value.number}\r\n".encode()


def watch(
    name: str, line: LineSettings, protocol: Protocol, requests: Sequence[bytes], seconds: float
) -> Iterator[Frame]:
    """Yield every frame for so many seconds, while the requests are sent in turn."""
    frames: queue.SimpleQueue[Frame] = queue.SimpleQueue()
    with closing(Port(name, line, protocol, lambda _, frame: frames.put(frame))) as port:
        port.start()
        start, sent = time.monotonic(), 0
        every = _POLL_EVERY if len(requests) == 1 else _PROBE
        while time.monotonic() < start + seconds:
            if requests and time.monotonic() >= start + sent * every:
                port.ask(requests[sent % len(requests)])
                sent += 1
            with suppress(queue.Empty):
                yield frames.get(timeout=SLICE)


def speakers(frame: bytes, protocols: Mapping[str, Protocol]) -> dict[str, Readout]:
    """Return the protocols in which these bytes are a reading, with that reading."""
    found = {}
    for name, protocol in protocols.items():
        content = protocol.decode(frame[: protocol.frame_end(frame)])
        if value := next((item for item in content if isinstance(item, Readout)), None):
            found[name] = value
    return found


def detect(
    name: str,
    protocols: Mapping[str, Protocol],
    seconds: float,
    baudrate: int | None = None,
    format: LineFormat | None = None,
) -> list[Detection]:
    """Go round the line settings, each with its protocols' requests, until a reading comes."""
    trials = _trials(name, protocols, baudrate, format)
    deadline = time.monotonic() + seconds
    for (line, pulse, pulse_line), group in itertools.cycle(trials.items()):
        left = deadline - time.monotonic()
        if left <= 0:
            break
        asked = (protocol.request(protocol.default_channel) for protocol in group.values())
        requests = list(dict.fromkeys(request for request in asked if request or pulse))
        requests.sort(key=lambda request: not request.endswith(b"\r"))  # one with no end would spoil the next
        stay = min(left, _PROBE * (len(requests) + 2)) if len(trials) > 1 else left
        for frame in watch(name, line, UnknownProtocol(line, pulse, pulse_line), requests, stay):
            if found := speakers(frame.data, group):
                is_told = has_line_settings(name) or line != _PLAIN_LINE
                return [Detection(speaker, line if is_told else group[speaker].line, frame.data) for speaker in found]
    return []


def _trials(
    name: str, protocols: Mapping[str, Protocol], baudrate: int | None, format: LineFormat | None
) -> dict[tuple[LineSettings, float | None, ControlLine], dict[str, Protocol]]:
    """Group the protocols by how the port is set: first as their makers say, then as menus and adapters often do."""
    if not has_line_settings(name):
        speeds = [baudrate] if baudrate else [9600] if "://" in name else [9600, 2400]  # a virtual port may pass it on
        return {(LineSettings(speed, format or "8N1"), None, "dtr"): dict(protocols) for speed in speeds}
    trials: dict[tuple[LineSettings, float | None, ControlLine], dict[str, Protocol]] = {}
    for other_speed, other_format in _OTHER_LINES:
        for known, protocol in protocols.items():
            own = protocol.line
            line = replace(
                own, baudrate=baudrate or other_speed or own.baudrate, format=format or other_format or own.format
            )
            trials.setdefault((line, protocol.pulse, protocol.pulse_line), {})[known] = protocol
    return trials
