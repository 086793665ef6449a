"""`splinecheck ledger deliver`: hand the server the inspections that wait on this computer."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_ERROR, print_json
from splinecheck.db.ledger import Ledger
from splinecheck.workflows.outbox import outbox_of, stranded


def configure(parser: Parser) -> None:
    parser.add("--from", dest="folder", metavar="FOLDER")
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    with Ledger(context.settings.ledger(args.db)) as ledger:
        outbox = outbox_of(ledger, args.folder)
        delivery = outbox.deliver()
    counts = {"ledger": ledger.database.name, "delivered": outbox.delivered, "waiting": delivery.waiting}
    if args.json:
        print_json([counts | {"reachable": not delivery.trouble, "damaged": delivery.damaged}])
    else:
        Screen(context.lang).say("ledger.delivered", "", **counts)
    for warning in filter(None, [*stranded(outbox), delivery.trouble]):
        Screen(context.lang, stderr=True).line(warning.text(context.lang))
    return EXIT_ERROR if delivery.trouble or delivery.damaged else 0
