"""`splinecheck gauge amend`: correct a calibration by a new one that cites it."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import add_fields, fields_of
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_calibration
from splinecheck.cli.parser import Parser
from splinecheck.inspection.entry import split_entry
from splinecheck.workflows.lab.calibration import PAPERWORK_FIELDS, amend


def configure(parser: Parser) -> None:
    parser.add("id", metavar="ID")
    parser.add("entries", nargs="*", metavar="NAME=VALUE", text="corrections")
    parser.add("--reason", required=True, metavar="TEXT")
    parser.add("--confirm", action="store_true")
    add_fields(parser, PAPERWORK_FIELDS)
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    entries = [split_entry(word) for word in args.entries]
    with open_desk(args, context) as registrar:
        stored = amend(registrar, args.id, args.reason, fields_of(args, PAPERWORK_FIELDS), entries, args.confirm)
        return show_calibration(args, context, stored, registrar.status(stored.content.item.id))
