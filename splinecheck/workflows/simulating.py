"""The job of playing an instrument on a loopback port."""

import itertools
from collections.abc import Iterator

from splinecheck.config.wiring import check_connection
from splinecheck.drivers.connection import INSTRUMENT_UNITS, SIMULATED_PORT, Connection, Unit
from splinecheck.drivers.faults import faults
from splinecheck.drivers.protocol import Protocol
from splinecheck.drivers.protocols import protocol_named
from splinecheck.drivers.protocols.described import Described
from splinecheck.drivers.readout import MALFORMED, Readout
from splinecheck.drivers.simulator import Reply, SimulatedGauge
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import split_entry
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.units import unit_named
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import Workspace

__all__ = ["SIMULATED_PORT", "SimulateRequest", "SimulatedGauge", "simulate"]

_DEFAULT_VALUES = ("125.990", "125.985", "125.992")  # a good shaft of GOST 6033-80, appendix 4


class SimulateRequest(JobRequest):
    protocol: str = inputs.text("PROTOCOL", positional=True, required=True)
    values: tuple[str, ...] = inputs.text("VALUE", positional=True, many=True)
    unit: Unit = inputs.choice(INSTRUMENT_UNITS, unit_named, default="mm")
    channel: int | None = inputs.whole()
    fault: tuple[str, ...] = inputs.text("FAULT", many=True)
    every: float | None = inputs.seconds()
    seconds: float | None = inputs.seconds()
    tcp_port: int = inputs.whole(default=0)


def simulate(workspace: Workspace, request: SimulateRequest) -> tuple[SimulatedGauge, bool]:
    """Return the instrument, which plays the faults and then the values for ever, and whether it can be polled."""
    described = workspace.settings.protocols
    link = Connection("simulator", request.protocol, request.unit, channel=request.channel, simulated=True)
    check_connection(link, described)
    protocol = protocol_named(request.protocol, described)
    channel = 1 if request.channel is None else request.channel
    frames = itertools.cycle(_frames(request, protocol, channel))
    replies = [reply for name in request.fault for reply in _fault(name, protocol, next(frames), channel)]
    try:
        gauge = SimulatedGauge(protocol, channel, request.unit, request.tcp_port)
    except (OSError, OverflowError) as error:
        raise SplinecheckError("instrument.cannot_listen", port=request.tcp_port) from error
    gauge.load(*replies)
    gauge.source = lambda: next(frames)
    return gauge, bool(protocol.request(channel))


def _frames(request: SimulateRequest, protocol: Protocol, channel: int) -> Iterator[bytes]:
    """A value that the frame cannot hold is refused, so that no fault is played by accident."""
    if isinstance(protocol, Described) and protocol.labelled:
        entries = map(split_entry, request.values or [f"Ma={value}" for value in _DEFAULT_VALUES])
        report = [Readout(parse_number(value), channel, request.unit, label=name) for name, value in entries]
        frames = {" ".join(request.values): protocol.encode_report(report)}
        order = list(frames)
    else:
        order = list(request.values or _DEFAULT_VALUES)
        frames = {value: protocol.encode(Readout(parse_number(value), channel, request.unit)) for value in order}
    for value, frame in frames.items():
        if protocol.decode(frame[: protocol.frame_end(frame)]) == [MALFORMED]:
            raise SplinecheckError("instrument.cannot_send", value=value, protocol=request.protocol)
    return (frames[value] for value in order)


def _fault(name: str, protocol: Protocol, frame: bytes, channel: int) -> list[Reply]:
    known: dict[str, list[Reply]] = {"none": [frame], **faults(protocol, frame, channel)}
    if name not in known:
        raise SplinecheckError("config.choice", value=name, choices=", ".join(known))
    return known[name]
