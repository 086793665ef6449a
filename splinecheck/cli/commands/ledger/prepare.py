"""`splinecheck ledger prepare`: create or migrate the ledger, which a station may have no right to do."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.db.ledger import Ledger


def configure(parser: Parser) -> None:
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    with Ledger(context.settings.ledger(args.db)) as ledger:
        ledger.database.prepare()
        name, count = ledger.database.name, ledger.last_number()
    if args.json:
        print_json([{"ledger": name, "records": count}])
    else:
        Screen(context.lang).say("ledger.ready", ledger=name, records=count)
    return 0
