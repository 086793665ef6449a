"""`splinecheck account list`."""

import argparse
from collections.abc import Sequence

from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import print_json
from splinecheck.config.accounts import Account, Accounts
from splinecheck.config.home import home
from splinecheck.texts import say


def configure(parser: Parser) -> None:
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    show(Accounts(home()).all(), args, context)
    return 0


def show(accounts: Sequence[Account], args: argparse.Namespace, context: Context) -> None:
    lang = context.lang
    if args.json:
        print_json({"name": each.name, "roles": each.roles, "has_token": bool(each.token)} for each in accounts)
    elif accounts:
        rows = ([each.name, ", ".join(say(lang, f"account.{role}") for role in each.roles)] for each in accounts)
        Screen(lang).table(["account.name", "account.roles"], rows)
    else:
        Screen(lang).say("account.none")
