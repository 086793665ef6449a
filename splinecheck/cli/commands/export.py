"""`splinecheck export`: write stored records for another program."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.filters import add_filters, read_filter
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.workflows.files.exporting import SUFFIXES, export_to
from splinecheck.workflows.outbox import open_ledger


def configure(parser: Parser) -> None:
    parser.add("-o", "--output", required=True, metavar="FILE")
    parser.add("--format", choices=tuple(SUFFIXES), type=str.lower)
    add_filters(parser)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        format, count = export_to(ledger, read_filter(args), args.output, args.format, context.lang)
    if args.json:
        print_json([{"path": args.output, "format": format, "records": count}])
    else:
        Screen(context.lang).say("file.exported", count=count, file=args.output)
    return 0
