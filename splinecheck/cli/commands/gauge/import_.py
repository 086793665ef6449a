"""`splinecheck gauge import`: load an existing register from a spreadsheet."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.gauge_ledger import add_ledger, open_desk
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.workflows.lab.register_file import load_register


def configure(parser: Parser) -> None:
    parser.add("file", metavar="FILE")
    parser.add("--encoding", metavar="NAME")
    add_ledger(parser, writes=True)


def run(args: argparse.Namespace, context: Context) -> int:
    with open_desk(args, context) as registrar:
        loaded = load_register(registrar, args.file, args.encoding)
    if args.json:
        print_json([vars(loaded)])
        return 0
    screen = Screen(context.lang)
    screen.say("register.loaded", added=len(loaded.added), updated=len(loaded.updated), unchanged=len(loaded.unchanged))
    if loaded.ignored_columns:
        screen.say("register.ignored", "yellow", columns=", ".join(loaded.ignored_columns))
    return 0
