"""`splinecheck gauge record`: enter a calibration that was made elsewhere."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import add_fields, fields_of
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser
from splinecheck.workflows.lab.gauge_fields import OUTSIDE_FIELDS


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    add_fields(parser, OUTSIDE_FIELDS)
    parser.add("--failed", action="store_true")
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_desk(args, context) as registrar:
        status = registrar.record(args.number, fields_of(args, OUTSIDE_FIELDS), passed=not args.failed)
    return show_statuses(args, context, [status])
