"""`splinecheck gauge edit`: change what the register says of an item. The earlier entry stays in the ledger."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import add_fields, fields_of
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser
from splinecheck.workflows.lab.gauge_fields import ITEM_FIELDS


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    add_fields(parser, ITEM_FIELDS)
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_desk(args, context) as registrar:
        return show_statuses(args, context, [registrar.edit(args.number, fields_of(args, ITEM_FIELDS))])
