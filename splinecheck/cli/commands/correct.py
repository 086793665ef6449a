"""`splinecheck correct`: put a mistyped record right, with a new one that is judged afresh."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import add_authority, read_authority
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.inspection.entry import split_entry
from splinecheck.reports import json_lines
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.rulings import correct


def configure(parser: Parser) -> None:
    parser.add("id", text="ids", metavar="ID")
    parser.add("values", nargs="*", metavar="NAME=VALUE")
    parser.add("--serial", metavar="S")
    parser.add("--lot", metavar="LOT")
    parser.add("--operator", metavar="NAME")
    parser.add("--confirm", action="store_true")
    add_authority(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    who, entries = read_authority(args, context), [split_entry(word) for word in args.values]
    labels = {"serial": args.serial, "lot": args.lot, "operator": args.operator}
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        old_id, _ = ledger.row(args.id)
        record, ruling = correct(ledger, old_id, who, entries, confirm=args.confirm, **labels)
    if args.json:
        print_json([json_lines.record(record, context.lang) | {"corrects": old_id, "ruling": ruling.id}])
    else:
        screen = Screen(context.lang)
        screen.verdict(record.specification, record.verdict)
        screen.line()
        screen.say("ruling.corrected", "bold", id=old_id, other=record.id, serial=record.part.serial)
    return EXIT_STATUS[record.verdict.decision]
