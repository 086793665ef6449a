"""`splinecheck account add`: a new account, or new roles and a new password for an old one."""

import argparse
import getpass
import sys

from splinecheck.cli.commands.account.list import show
from splinecheck.cli.context import Context
from splinecheck.cli.parser import Parser
from splinecheck.config.accounts import ROLES, Accounts
from splinecheck.config.home import home
from splinecheck.errors import SplinecheckError
from splinecheck.parsing.text import plain_text
from splinecheck.texts import say


def configure(parser: Parser) -> None:
    parser.add("name", metavar="NAME")
    parser.add("--role", action="append", choices=ROLES, required=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    name = plain_text(args.name, "account.name", required=True)
    show([Accounts(home()).set(name, tuple(dict.fromkeys(args.role)), _password(context))], args, context)
    return 0


def _password(context: Context) -> str:
    """Never from the arguments, which other users of the computer can see."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass(f"{say(context.lang, 'account.password')}: ")
    if password != getpass.getpass(f"{say(context.lang, 'account.again')}: "):
        raise SplinecheckError("account.passwords_differ")
    return password
