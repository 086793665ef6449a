"""Watch a port's bytes, and tell from them which protocol is spoken. Nothing here becomes a reading."""

import queue
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace

from splinecheck.drivers.framing import Frame
from splinecheck.drivers.port import SLICE, Port, has_line_settings
from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.readout import Decoded, Readout

# Seconds.
_POLL_EVERY = 1.0
_PROBE = 0.6


@dataclass(frozen=True)
class Detection:
    protocol: str
    line: LineSettings
    frame: bytes


class UnknownProtocol(Protocol):
    """Cuts at any end of line or pause, and reads nothing."""

    terminator = re.compile(rb"\n|\r(?=[^\n])")

    def __init__(self, line: LineSettings, pulse: float | None = None) -> None:
        self.line, self.pulse, self.pause = line, pulse, 0.1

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
        end = protocol.terminator.search(frame)
        content = protocol.decode(frame[: end.end()] if end else frame)
        if value := next((item for item in content if isinstance(item, Readout)), None):
            found[name] = value
    return found


def detect(
    name: str, protocols: Mapping[str, Protocol], seconds: float, baudrate: int | None = None
) -> list[Detection]:
    """Go round the protocols' line settings, each with its requests, until a reading comes."""
    groups: dict[tuple[LineSettings, float | None], dict[str, Protocol]] = {}
    is_serial = has_line_settings(name)
    for known, protocol in protocols.items():
        line = replace(protocol.line, baudrate=baudrate or protocol.line.baudrate)
        groups.setdefault((line, protocol.pulse) if is_serial else (LineSettings(9600), None), {})[known] = protocol
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        for (line, pulse), group in groups.items():
            asked = (protocol.request(protocol.default_channel) for protocol in group.values())
            requests = list(dict.fromkeys(filter(None, asked)))
            requests.sort(key=lambda request: not request.endswith(b"\r"))  # one with no end would spoil the next
            stay = _PROBE * (len(requests) + 2) if is_serial else seconds
            for frame in watch(
                name, line, UnknownProtocol(line, pulse), requests, min(stay, deadline - time.monotonic())
            ):
                if found := speakers(frame.data, group):
                    return [
                        Detection(speaker, line if is_serial else group[speaker].line, frame.data) for speaker in found
                    ]
    return []
