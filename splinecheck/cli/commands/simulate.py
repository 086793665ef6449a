"""`splinecheck simulate`: play an instrument on a loopback port."""

import argparse
import itertools
import math
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

from splinecheck.cli.context import Context
from splinecheck.cli.keyboard import TypedLines
from splinecheck.cli.measuring import at_terminal, seconds
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.config.wiring import check_connection
from splinecheck.drivers.connection import INSTRUMENT_UNITS, SIMULATED_PORT, Connection
from splinecheck.drivers.faults import faults
from splinecheck.drivers.port import SLICE
from splinecheck.drivers.protocol import MALFORMED, Protocol, Readout
from splinecheck.drivers.protocols import protocol_named
from splinecheck.drivers.protocols.described import Described
from splinecheck.drivers.simulator import Reply, SimulatedGauge
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import split_entry
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.units import unit_named

_DEFAULT_VALUES = ("125.990", "125.985", "125.992")  # a good shaft of GOST 6033-80, appendix 4


def configure(parser: Parser) -> None:
    parser.add("protocol", metavar="PROTOCOL")
    parser.add("values", nargs="*", metavar="VALUE")
    parser.add("--unit", choices=INSTRUMENT_UNITS, type=unit_named, default="mm")
    parser.add("--channel", metavar="N", type=int)
    parser.add("--fault", action="append", default=[], metavar="FAULT")
    parser.add("--every", metavar="SECONDS")
    parser.add("--seconds", metavar="SECONDS")
    parser.add("--tcp-port", metavar="N", type=int, default=0)
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    described = context.settings.protocols
    check_connection(Connection("simulator", args.protocol, args.unit, channel=args.channel), described)
    protocol = protocol_named(args.protocol, described)
    channel = 1 if args.channel is None else args.channel
    frames = itertools.cycle(_frames(args, protocol, channel))
    replies = [reply for name in args.fault for reply in _fault(name, protocol, next(frames), channel)]
    every = seconds(args.every) or (math.inf if protocol.request(channel) or at_terminal() else 1.0)
    lifetime = seconds(args.seconds) or math.inf
    with _gauge(args, protocol, channel) as gauge, suppress(KeyboardInterrupt):
        gauge.load(*replies)
        gauge.source = lambda: next(frames)
        _announce(args, gauge, Screen(context.lang))
        _serve(gauge, every, time.monotonic() + lifetime)
    return 0


def _frames(args: argparse.Namespace, protocol: Protocol, channel: int) -> Iterator[bytes]:
    """A value that the frame cannot hold is refused, so that no fault is played by accident."""
    if isinstance(protocol, Described) and protocol.labelled:
        entries = map(split_entry, args.values or [f"Ma={value}" for value in _DEFAULT_VALUES])
        report = [Readout(parse_number(value), channel, args.unit, label=name) for name, value in entries]
        frames = {" ".join(args.values): protocol.encode_report(report)}
        order = list(frames)
    else:
        order = args.values or list(_DEFAULT_VALUES)
        frames = {value: protocol.encode(Readout(parse_number(value), channel, args.unit)) for value in order}
    for value, frame in frames.items():
        end = protocol.terminator.search(frame)
        if protocol.decode(frame[: end.end()] if end else frame) == [MALFORMED]:
            raise SplinecheckError("instrument.cannot_send", value=value, protocol=args.protocol)
    return (frames[value] for value in order)


def _fault(name: str, protocol: Protocol, frame: bytes, channel: int) -> list[Reply]:
    known: dict[str, list[Reply]] = {"none": [frame], **faults(protocol, frame, channel)}
    if name not in known:
        raise SplinecheckError("config.choice", value=name, choices=", ".join(known))
    return known[name]


def _gauge(args: argparse.Namespace, protocol: Protocol, channel: int) -> SimulatedGauge:
    try:
        return SimulatedGauge(protocol, channel, args.unit, args.tcp_port)
    except (OSError, OverflowError) as error:
        raise SplinecheckError("instrument.cannot_listen", port=args.tcp_port) from error


def _announce(args: argparse.Namespace, gauge: SimulatedGauge, screen: Screen) -> None:
    port = gauge.url + SIMULATED_PORT
    if args.json:
        print_json([{"port": port, "protocol": args.protocol, "unit": args.unit}])
    else:
        flags = f"--port {port} --protocol {args.protocol} --unit {args.unit}"
        screen.say(
            "instrument.simulating", flags=flags if args.channel is None else f"{flags} --channel {args.channel}"
        )
    sys.stdout.flush()


def _serve(gauge: SimulatedGauge, every: float, end: float) -> None:
    """Enter is the data button. It also presses itself at intervals, while somebody is connected."""
    typed = threading.Event()
    keyboard = TypedLines(typed.set) if at_terminal() else None
    last = time.monotonic()
    while (now := time.monotonic()) < end:
        if not gauge.connected.is_set():
            last = now
        try:
            is_pressed = keyboard and keyboard.line() is not None
        except EOFError:
            return
        if is_pressed or now >= last + every:
            gauge.press()
            last = time.monotonic()
        else:
            typed.wait(min(SLICE, last + every - now))
            typed.clear()
