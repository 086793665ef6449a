"""`splinecheck account remove`."""

import argparse

from splinecheck.cli.commands.account.list import show
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.config.accounts import Accounts
from splinecheck.config.home import home


def configure(parser: Parser) -> None:
    parser.add("name", metavar="NAME")
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    accounts = Accounts(home())
    accounts.remove(args.name)
    show(accounts.all(), args, context)
    return 0
