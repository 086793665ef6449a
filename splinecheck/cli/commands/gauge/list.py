"""`splinecheck gauge list`: the register."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_ledger
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.workflows.lab.gauge_fields import parse_kind
from splinecheck.workflows.lab.register import statuses


def configure(parser: Parser) -> None:
    parser.add("--kind", metavar="KIND")
    add_ledger(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    kind = parse_kind(args.kind) if args.kind else None
    with open_ledger(args, context) as ledger:
        found = statuses(ledger)
    if not (found or args.json):
        Screen(context.lang).say("register.empty")
    return show_statuses(args, context, [each for each in found if kind in (None, each.item.kind)])
