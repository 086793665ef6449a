"""The jobs of setting an instrument up: list the ports, watch one, find its protocol, check it on its master."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial

from splinecheck.drivers import monitor
from splinecheck.drivers.connection import KEYBOARD, MODBUS, Connection
from splinecheck.drivers.instrument import Instrument, shown
from splinecheck.drivers.protocol import LineSettings, Protocol
from splinecheck.drivers.protocols import PROTOCOLS, protocol_named, protocol_of
from splinecheck.drivers.rack import line_of
from splinecheck.drivers.readout import CANCELLED, DeviceStatus, Readout
from splinecheck.drivers.usb import ports
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Language, number, say
from splinecheck.workflows import inputs
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.station import InstrumentChoice, note_failed_check, open_instruments
from splinecheck.workflows.workspace import Workspace

__all__ = [
    "HeardFrame",
    "LineRequest",
    "Suggestion",
    "connection",
    "detect",
    "open_mastered",
    "ports",
    "protocol_names",
    "shown",
    "watch",
]

_DETECT_SECONDS = 60


class LineRequest(InstrumentChoice):
    action: str | None = inputs.choice(("list", "watch", "detect", "master"), positional=True)
    poll: bool = inputs.switch()
    seconds: float | None = inputs.seconds()


@dataclass(frozen=True)
class HeardFrame:
    data: bytes
    meaning: str
    protocols: list[str]  # that read a value in it


@dataclass(frozen=True)
class Suggestion:
    """A protocol that fits what came from a port."""

    protocol: str
    line: LineSettings
    frame: bytes
    channel: int | None  # if it is not the protocol's usual one
    has_unit: bool
    usual_line: LineSettings  # the protocol's own
    number: Decimal  # that the frame gives in this protocol
    unit: str | None


def protocol_names(workspace: Workspace) -> list[str]:
    return [*PROTOCOLS, *workspace.settings.protocols]


def watch(workspace: Workspace, request: LineRequest) -> tuple[LineSettings, Iterator[HeardFrame]]:
    """Return the line's settings, and each frame as it comes."""
    lang, protocols, link = workspace.lang, _protocols(workspace), connection(workspace, request)
    protocol = protocol_of(link, workspace.settings.protocols) if link.protocol else None
    if protocol is PROTOCOLS[MODBUS] and not link.simulated:
        raise SplinecheckError("instrument.no_registers")
    framing = protocol or monitor.UnknownProtocol(LineSettings(9600))
    instrument = Instrument(link, framing)
    polls = [instrument.request] if request.poll else []
    if request.poll and not instrument.is_polled:
        raise SplinecheckError("instrument.cannot_poll")
    line = line_of(link, framing)

    def heard() -> Iterator[HeardFrame]:
        for frame in monitor.watch(link.port, line, framing, polls, request.seconds or math.inf):
            found = monitor.speakers(frame.data, protocols)
            meaning = "; ".join(_meaning(lang, item, link, frame.data) for item in frame.content)
            if not protocol and not meaning:
                meaning = "; ".join(f"{name}: {_value(lang, value, link)}" for name, value in found.items())
            yield HeardFrame(frame.data, meaning, list(found))

    return line, heard()


def detect(workspace: Workspace, request: LineRequest) -> list[Suggestion]:
    """Listen and poll until something answers, and return every protocol that fits the answer."""
    link, protocols = connection(workspace, request), _protocols(workspace)
    suggestions = []
    for found in monitor.detect(link.port, protocols, request.seconds or _DETECT_SECONDS, link.baudrate, link.format):
        protocol = protocols[found.protocol]
        value = monitor.speakers(found.frame, protocols)[found.protocol]
        channel = None if value.channel == protocol.default_channel else value.channel
        suggestions.append(
            Suggestion(
                found.protocol,
                found.line,
                found.frame,
                channel,
                protocol.has_unit,
                protocol.line,
                value.number,
                value.unit,
            )
        )
    if not suggestions:
        raise SplinecheckError("instrument.not_detected", port=link.port)
    return suggestions


@contextmanager
def open_mastered(workspace: Workspace, request: LineRequest) -> Iterator[Instruments]:
    """Open those of the chosen instruments that have a master."""
    wiring = request.wiring(workspace.settings)
    links = tuple(link for link in wiring.connections if link.master)
    if not links:
        raise SplinecheckError("instrument.no_master")
    with open_instruments(replace(wiring, connections=links)) as instruments:
        instruments.on_failed_check = partial(note_failed_check, workspace)
        yield instruments


def connection(workspace: Workspace, request: LineRequest) -> Connection:
    """Return the instrument that is meant. To be watched, it needs only a port."""
    links = workspace.settings.wiring(request.instrument).connections
    links = tuple(link for link in links if link.port and request.port in (None, link.port))
    if not links and not request.port:
        raise SplinecheckError("instrument.no_port")
    if len({link.port for link in links}) > 1:
        raise SplinecheckError("instrument.which", known=", ".join(link.identity for link in links))
    given = {name: getattr(request, name) for name in ("port", "protocol", "unit", "channel", "baudrate", "format")}
    return replace(
        links[0] if links else Connection(), **{name: value for name, value in given.items() if value is not None}
    )


def _protocols(workspace: Workspace) -> dict[str, Protocol]:
    """Those that can be known by their frames. What a Modbus answer means, only its registers tell."""
    described = workspace.settings.protocols
    names = [name for name in protocol_names(workspace) if name in described or name not in (KEYBOARD, MODBUS)]
    return {name: protocol_named(name, described) for name in names}


def _meaning(lang: Language, item: Readout | DeviceStatus, link: Connection, frame: bytes) -> str:
    if isinstance(item, Readout):
        return _value(lang, item, link)
    code = "instrument.cancel_pressed" if item.code == CANCELLED else item.code
    name = link.identity if item.channel is None else f"#{item.channel}"
    return say(lang, code, instrument=name, frame=shown(frame))


def _value(lang: Language, value: Readout, link: Connection) -> str:
    unit = value.unit or link.unit
    parts = [
        f"{value.label} =" if value.label else "",
        number(lang, value.number),
        say(lang, f"instrument.unit_{unit or 'unknown'}"),
        "" if value.channel is None else say(lang, "instrument.on_channel", channel=value.channel),
        "" if value.mode in (None, "current") else f"({value.mode})",
    ]
    return " ".join(filter(None, parts))
