"""`splinecheck instruments`: list ports, watch one, find its protocol, or check an instrument on its master."""

import argparse
import math
import sys
from contextlib import closing, suppress
from dataclasses import asdict, replace
from datetime import datetime

from splinecheck.cli.context import Context
from splinecheck.cli.measuring import add_instruments, at_terminal, seconds, wiring_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.prompt import Prompt
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.drivers import monitor, usb
from splinecheck.drivers.connection import KEYBOARD, Connection
from splinecheck.drivers.instrument import Instrument, shown
from splinecheck.drivers.protocol import CANCELLED, DeviceStatus, LineSettings, Protocol, Readout
from splinecheck.drivers.protocols import PROTOCOLS, protocol_named
from splinecheck.drivers.rack import line_of
from splinecheck.errors import SplinecheckError
from splinecheck.texts import Language, number, say
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.mastering import has_passed

_DETECT_SECONDS = 30


def configure(parser: Parser) -> None:
    parser.add("action", nargs="?", choices=tuple(_ACTIONS))
    add_instruments(parser, ask=False)
    parser.add("--poll", action="store_true")
    parser.add("--seconds", metavar="SECONDS")
    parser.add_settings()
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    return _ACTIONS[args.action or ("watch" if args.port else "list")](args, context)


def _list(args: argparse.Namespace, context: Context) -> int:
    ports, links = usb.ports(), context.settings.wiring().connections
    if args.json:
        print_json(map(asdict, ports))
        return 0
    screen = Screen(context.lang)
    if ports:
        header = ["instrument.column_port", "instrument.column_device", "USB"]
        screen.table(header, ([each.port, each.description, each.usb] for each in ports))
    else:
        screen.say("instrument.no_ports")
    if links:
        screen.line()
        header = [f"instrument.column_{name}" for name in ("instrument", "connection", "measures", "master")]
        rows = ([x.identity, str(x), ", ".join(x.measures), x.master.id if x.master else ""] for x in links)
        screen.table(header, rows)
    screen.line()
    screen.say("instrument.protocols", known=", ".join([*PROTOCOLS, *context.settings.protocols]))
    return 0


def _watch(args: argparse.Namespace, context: Context) -> int:
    screen, protocols = Screen(context.lang), _protocols(context)
    link = _link(args, context)
    protocol = protocol_named(link.protocol, context.settings.protocols) if link.protocol else None
    framing = protocol or monitor.UnknownProtocol(LineSettings(9600))
    request = Instrument(link, framing).request if args.poll else b""
    if args.poll and not request:
        raise SplinecheckError("instrument.cannot_poll")
    line, lifetime = line_of(link, framing), seconds(args.seconds) or math.inf
    Screen(context.lang, stderr=True).say("instrument.watching", "dim", port=link.port, **asdict(line))
    with suppress(KeyboardInterrupt):
        for frame in monitor.watch(link.port, line, framing, [request] if request else [], lifetime):
            found = monitor.speakers(frame.data, protocols)
            meaning = "; ".join(_meaning(context.lang, item, link, frame.data) for item in frame.content)
            if not protocol and not meaning:
                meaning = "; ".join(f"{name}: {_value(context.lang, value, link)}" for name, value in found.items())
            if args.json:
                print_json([{"frame": frame.data.decode("latin-1"), "meaning": meaning, "protocols": list(found)}])
            else:
                screen.line(f"{datetime.now().astimezone():%H:%M:%S}  {shown(frame.data):32}  {meaning or '?'}")
            sys.stdout.flush()
    return 0


def _detect(args: argparse.Namespace, context: Context) -> int:
    link, protocols = _link(args, context), _protocols(context)
    Screen(context.lang, stderr=True).say("instrument.detecting", "dim", port=link.port)
    findings = monitor.detect(link.port, protocols, seconds(args.seconds) or _DETECT_SECONDS, link.baudrate)
    if not findings:
        raise SplinecheckError("instrument.not_detected", port=link.port)
    if args.json:
        print_json({"protocol": x.protocol, **asdict(x.line), "frame": x.frame.decode("latin-1")} for x in findings)
        return 0
    screen = Screen(context.lang)
    screen.say("instrument.detected", frame=shown(findings[0].frame))
    for finding in findings:
        protocol = protocols[finding.protocol]
        channel = monitor.speakers(finding.frame, protocols)[finding.protocol].channel
        flags = {"port": link.port, "protocol": finding.protocol, "baudrate": link.baudrate}
        flags["channel"] = None if channel == protocol.default_channel else channel
        flags["unit"] = None if protocol.has_unit else "mm"
        screen.line("  " + " ".join(f"--{flag} {value}" for flag, value in flags.items() if value is not None), "bold")
    if not all(protocols[each.protocol].has_unit for each in findings):
        screen.say("instrument.check_unit")
    return 0


def _master(args: argparse.Namespace, context: Context) -> int:
    wiring = wiring_of(args, context.settings)
    links = tuple(link for link in wiring.connections if link.master)
    if not links:
        raise SplinecheckError("instrument.no_master")
    with closing(Instruments(replace(wiring, connections=links))) as instruments:
        instruments.open()
        prompt = Prompt(instruments, Screen(context.lang, stderr=args.json))
        passed = {link.identity: _check(instruments, prompt, link.identity) for link in links}
    if args.json:
        print_json({"instrument": id, "passed": result} for id, result in passed.items())
    outcomes = set(passed.values())
    return EXIT_STATUS["reject" if False in outcomes else "incomplete" if None in outcomes else "accept"]


def _check(instruments: Instruments, prompt: Prompt, id: str) -> bool | None:
    """None if the master was not measured."""
    if at_terminal():
        feedback = prompt.check_master(id)
    else:
        instruments.begin(None)
        feedback = instruments.check_master(id)
        prompt.tell(feedback)
    return has_passed(feedback)


_ACTIONS = {"list": _list, "watch": _watch, "detect": _detect, "master": _master}


def _protocols(context: Context) -> dict[str, Protocol]:
    described = context.settings.protocols
    return {name: protocol_named(name, described) for name in (*PROTOCOLS, *described) if name != KEYBOARD}


def _link(args: argparse.Namespace, context: Context) -> Connection:
    """To be watched, an instrument needs only a port."""
    links = [link for link in context.settings.wiring(args.instrument).connections if link.port]
    links = [link for link in links if args.port in (None, link.port)]
    if not links and not args.port:
        raise SplinecheckError("instrument.no_port")
    if len({link.port for link in links}) > 1:
        raise SplinecheckError("instrument.which", known=", ".join(link.identity for link in links))
    flags = {key: getattr(args, key) for key in ("port", "protocol", "unit", "channel", "baudrate")}
    return replace(links[0] if links else Connection(), **{k: v for k, v in flags.items() if v is not None})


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
