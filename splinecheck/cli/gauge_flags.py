"""The flags that the `gauge` commands share. Each is a field of the register or of a certificate, under its name."""

import argparse
from collections.abc import Sequence

from splinecheck.cli.parser import Parser
from splinecheck.gauges.item import CONDITIONS
from splinecheck.workflows.lab.gauge_fields import Fields

LIMIT_FIELDS = ("limits", "tolerances", "teeth", "error")
_METAVARS = {"teeth": "Z", "tolerances": "Z=…,Y=…,H=…", "humidity": "PERCENT", "country": "CODE"}
_METAVARS |= dict.fromkeys(("error", "resolution", "repeatability", "size", "uncertainty"), "MM")
_METAVARS |= dict.fromkeys(("calibrated", "valid_until", "received"), "DATE")
_METAVARS |= dict.fromkeys(("grade", "interval_days", "interval_uses"), "N")


def add_fields(parser: Parser, names: Sequence[str]) -> None:
    for name in names:
        if name == "limits":
            parser.add("--limit", dest=name, action="append", metavar="NAME=MIN..MAX/WORN")
        else:
            parser.add(f"--{name.replace('_', '-')}", metavar=_METAVARS.get(name, "TEXT"))


def fields_of(args: argparse.Namespace, names: Sequence[str]) -> Fields:
    given = {name: getattr(args, name) for name in names}
    return {name: ";".join(value) if isinstance(value, list) else value for name, value in given.items()}


def add_condition(parser: Parser) -> None:
    parser.add("--condition", choices=CONDITIONS, type=lambda typed: typed.replace("-", "_"))
