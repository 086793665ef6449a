"""The flags that choose instruments, and the choice between leading an operator and polling unasked."""

import argparse

from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import at_terminal
from splinecheck.config.settings import Settings, port_named
from splinecheck.config.wiring import Wiring
from splinecheck.drivers.connection import INSTRUMENT_UNITS
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.numbers import parse_number
from splinecheck.parsing.units import unit_named
from splinecheck.workflows.inspection import Inspection


def seconds(typed: str | None) -> float | None:
    if typed is not None and parse_number(typed) <= 0:
        raise SplinecheckError("config.positive", value=typed)
    return None if typed is None else float(parse_number(typed))


def add_instruments(parser: Parser, *, ask: bool = True) -> None:
    parser.add("--instrument", action="append", default=[], metavar="NAME")
    parser.add("--port", metavar="PORT", type=port_named)
    parser.add("--protocol", metavar="P")
    parser.add("--unit", choices=INSTRUMENT_UNITS, type=unit_named)
    parser.add("--channel", metavar="N", type=int)
    parser.add("--baudrate", metavar="BAUD", type=int)
    parser.add("--timeout", metavar="SECONDS")
    if ask:
        parser.add("--ask", action=argparse.BooleanOptionalAction)


def wiring_of(args: argparse.Namespace, settings: Settings) -> Wiring:
    flags = {name: getattr(args, name) for name in ("port", "protocol", "unit", "channel", "baudrate")}
    return settings.wiring(args.instrument, **flags, timeout=seconds(args.timeout))


def should_ask(args: argparse.Namespace, inspection: Inspection) -> bool:
    return bool(at_terminal() and inspection.steps() if args.ask is None else args.ask)
