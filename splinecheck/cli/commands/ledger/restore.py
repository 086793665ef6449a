"""`splinecheck ledger restore`: add to the ledger what a backup has and it lacks."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import run_merge
from splinecheck.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add("source", text="restore_source", metavar="FILE")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    return run_merge(args, context, "ledger.restored")
