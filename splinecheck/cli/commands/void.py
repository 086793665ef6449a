"""`splinecheck void`: declare that records count for nothing."""

import argparse
from dataclasses import asdict

from splinecheck.cli.context import Context
from splinecheck.cli.ledger_screen import add_authority, read_authority
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.workflows.outbox import open_ledger
from splinecheck.workflows.rulings import last_inspection, void


def configure(parser: Parser) -> None:
    parser.add("ids", nargs="+", metavar="ID")
    add_authority(parser)


def run(args: argparse.Namespace, context: Context) -> int:
    who, screen = read_authority(args, context), Screen(context.lang)
    with open_ledger(context.settings.ledger(args.db)) as ledger:
        rulings = void(ledger, args.ids, who)
        if args.json:
            print_json(asdict(ruling) | {"record": id} for id, ruling in rulings.items())
            return 0
        for id, ruling in rulings.items():
            screen.say("ruling.voided", id=id, other=ruling.id)
            if last := last_inspection(ledger, id):
                screen.say("ruling.last", id=last.id, verdict=f"term.{last.verdict}")
    return 0
