"""`splinecheck instruments`: list ports, watch one, find its protocol, or check an instrument on its master."""

import sys
from contextlib import suppress
from dataclasses import asdict
from datetime import datetime

from splinecheck.cli.context import Context, command
from splinecheck.cli.prompt import Prompt
from splinecheck.cli.terminal import EXIT_STATUS, at_terminal, print_json
from splinecheck.workflows import line_tools
from splinecheck.workflows.instruments import Instruments
from splinecheck.workflows.line_tools import LineRequest, shown
from splinecheck.workflows.mastering import has_passed


@command(LineRequest)
def instruments(context: Context, request: LineRequest) -> int | None:
    actions = {"list": _list, "watch": _watch, "detect": _detect}
    if request.action == "master":
        return _master(context, request)
    actions[request.action or ("watch" if request.port else "list")](context, request)
    return None


def _list(context: Context, request: LineRequest) -> None:
    ports, links = line_tools.ports(), context.workspace.settings.wiring().connections
    if context.json:
        print_json(map(asdict, ports))
        return
    screen = context.screen
    if ports:
        header = ["instrument.column_port", "instrument.column_device", "USB"]
        screen.table(header, ([port.port, port.description, port.usb] for port in ports))
    else:
        screen.say("instrument.no_ports")
    if links:
        screen.line()
        header = [f"instrument.column_{name}" for name in ("instrument", "connection", "measures", "master")]
        rows = (
            [link.identity, str(link), ", ".join(link.measures), link.master.id if link.master else ""]
            for link in links
        )
        screen.table(header, rows)
    screen.line()
    screen.say("instrument.protocols", known=", ".join(line_tools.protocol_names(context.workspace)))


def _watch(context: Context, request: LineRequest) -> None:
    line, frames = line_tools.watch(context.workspace, request)
    context.aside.say(
        "instrument.watching", "dim", port=line_tools.connection(context.workspace, request).port, **asdict(line)
    )
    with suppress(KeyboardInterrupt):
        for frame in frames:
            if context.json:
                print_json(
                    [{"frame": frame.data.decode("latin-1"), "meaning": frame.meaning, "protocols": frame.protocols}]
                )
            else:
                context.screen.line(
                    f"{datetime.now().astimezone():%H:%M:%S}  {shown(frame.data):32}  {frame.meaning or '?'}"
                )
            sys.stdout.flush()


def _detect(context: Context, request: LineRequest) -> None:
    link = line_tools.connection(context.workspace, request)
    context.aside.say("instrument.detecting", "dim", port=link.port)
    found = line_tools.detect(context.workspace, request)
    if context.json:
        print_json(
            {"protocol": one.protocol, **asdict(one.line), "frame": one.frame.decode("latin-1")} for one in found
        )
        return
    context.screen.say("instrument.detected", frame=shown(found[0].frame))
    for one in found:
        flags = {"port": link.port, "protocol": one.protocol, "channel": one.channel}
        flags["baudrate"] = None if one.line.baudrate == one.usual_line.baudrate else one.line.baudrate
        flags["format"] = None if one.line.format == one.usual_line.format else one.line.format
        flags["unit"] = None if one.has_unit else "mm"
        context.screen.line(
            "  " + " ".join(f"--{flag} {value}" for flag, value in flags.items() if value is not None), "bold"
        )
    if not all(one.has_unit for one in found):
        context.screen.say("instrument.check_unit")


def _master(context: Context, request: LineRequest) -> int:
    with line_tools.open_mastered(context.workspace, request) as opened:
        prompt = Prompt(opened, context.aside if context.json else context.screen)
        passed = {state.id: _check(opened, prompt, state.id) for state in opened.states()}
    if context.json:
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
