"""`splinecheck gauge add`: enter a gauge, rollers, a master or an instrument in the register."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_flags import add_fields, fields_of
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.gauge_screen import show_statuses
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.workflows.lab.gauge_fields import ITEM_FIELDS, OUTSIDE_FIELDS

_FLAGS = [name for name in (*ITEM_FIELDS, *OUTSIDE_FIELDS) if name not in ("kind", "designation")]


def configure(parser: Parser) -> None:
    parser.add("number", metavar="NUMBER")
    parser.add("kind", metavar="KIND")
    parser.add("designation", nargs="*", metavar="DESIGNATION")
    add_fields(parser, _FLAGS)
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    fields = {"kind": args.kind, "designation": " ".join(args.designation), **fields_of(args, _FLAGS)}
    with open_desk(args, context) as registrar:
        status = registrar.add(args.number, fields)
    if not args.json:
        Screen(context.lang).say("register.added", id=status.item.id)
    return show_statuses(args, context, [status])
