"""`splinecheck gauge withdraw`: take an item out of use."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    parser.add("--reason", required=True, metavar="TEXT")
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_desk(args, context) as registrar:
        return show_statuses(args, context, [registrar.set_withdrawn(args.number, True, args.reason)])
