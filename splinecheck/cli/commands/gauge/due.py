"""`splinecheck gauge due`: what is unfit for use, and what soon falls due."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.workflows.lab.register import DUE_DAYS, due


def configure(parser: Parser) -> None:
    parser.add("--days", metavar="N", type=int, default=DUE_DAYS)
    add_ledger(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(args, context) as ledger:
        found = due(ledger, args.days)
    if not (found or args.json):
        Screen(context.lang).say("register.nothing_due", days=args.days)
    return show_statuses(args, context, found)
