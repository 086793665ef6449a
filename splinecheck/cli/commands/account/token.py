"""`splinecheck account token`: a key to the JSON API for another program."""

import argparse

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.terminal import print_json
from splinecheck.config.accounts import Accounts
from splinecheck.config.home import home


def configure(parser: Parser) -> None:
    parser.add("name", metavar="NAME")
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    token = Accounts(home()).new_token(args.name)
    if args.json:
        print_json([{"name": args.name, "token": token}])
    else:
        print(token)
    return 0
