"""`splinecheck audit verify`: check the ledger."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import report_verification
from splinecheck.cli.parser import Parser
from splinecheck.db.ledger import Ledger
from splinecheck.workflows.verification import heads_in, verify


def configure(parser: Parser) -> None:
    parser.add("--head", action="append", default=[], metavar="ID:HASH")
    parser.add("--heads", action="append", default=[], metavar="FILE")
    parser.add("--certificate", action="append", default=[], metavar="HASH")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    heads = [*args.head, *(head for file in args.heads for head in heads_in(file))]
    with Ledger(context.settings.ledger(args.db)) as ledger:
        found = verify(ledger, heads, args.certificate)
    return report_verification(found, ledger.database.name, args.json, context.lang)
