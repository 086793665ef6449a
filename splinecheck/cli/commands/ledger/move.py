"""`splinecheck ledger move`: move a station's own ledger into the server."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import run_merge
from splinecheck.cli.parser import Parser


def configure(parser: Parser) -> None:
    parser.add("source", text="move_source", metavar="PATH|URL")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    return run_merge(args, context, "ledger.moved")
