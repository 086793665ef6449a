"""`splinecheck ledger backup`: copy the ledger into a file, and verify the copy."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import report_verification
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.workflows.backups import backup
from splinecheck.workflows.outbox import open_ledger


def configure(parser: Parser) -> None:
    parser.add("-o", "--output", required=True, metavar="PATH")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        path, found = backup(ledger, args.output)
    if not args.json:
        Screen(context.lang).say("ledger.backed_up", ledger=ledger.database.name, file=path)
    return report_verification(found, str(path), args.json, context.lang)
