"""`splinecheck concede`: accept by concession a part that its inspection didn't accept."""

import argparse
from dataclasses import asdict

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import add_authority, read_authority
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.rulings import concede


def configure(parser: Parser) -> None:
    parser.add("id", text="ids", metavar="ID")
    add_authority(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    who = read_authority(args, context)
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        record, ruling = concede(ledger, args.id, who)
    if args.json:
        print_json([asdict(ruling) | {"record": record.id}])
    else:
        Screen(context.lang).say("ruling.conceded", id=record.id, serial=record.part.serial, other=ruling.id)
    return 0
