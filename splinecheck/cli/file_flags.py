"""The flags that `read`, `check --file` and `import` share."""

import argparse
from dataclasses import fields
from typing import Any

from splinecheck.cli.parser import Parser
from splinecheck.standards.options import Options
from splinecheck.workflows.files.request import Request, open_request

_PASSED_ON = (
    *("encoding", "unit", "serial", "lot", "temperature", "part_temperature", "confirm", "uncertainty", "guard_band"),
    *(each.name for each in fields(Options)),
)


def add_file_flags(parser: Parser, *, judging: bool = True) -> None:
    parser.add("--encoding", metavar="NAME")
    parser.add("--unit", text="file_unit", choices=("mm", "um", "in", "m"))
    if judging:
        parser.add("--ignore", action="append", default=[], metavar="NAME")
        parser.add("--serial", text="file_serial", metavar="S")


def request_of(args: argparse.Namespace, designation: str | None, **more: Any) -> Request:
    given = {name: getattr(args, name) for name in _PASSED_ON if name in args}
    return open_request(designation, args.plan, ignore=tuple(getattr(args, "ignore", ())), **given, **more)
