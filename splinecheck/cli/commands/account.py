"""`splinecheck account …`: who may use the station's page and its API."""

import getpass
import sys
from collections.abc import Sequence

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.config.accounts import Account
from splinecheck.errors import SplinecheckError
from splinecheck.texts import say
from splinecheck.workflows.accounts import AccountRequest, AddAccountRequest, add_account
from splinecheck.workflows.inputs import JobRequest


@command(AddAccountRequest)
def account_add(context: Context, request: AddAccountRequest) -> None:
    _show(context, [add_account(context.workspace, request, _password(context))])


@command(JobRequest)
def account_list(context: Context, request: JobRequest) -> None:
    _show(context, context.workspace.accounts.all())


@command(AccountRequest)
def account_token(context: Context, request: AccountRequest) -> None:
    token = context.workspace.accounts.new_token(request.name)
    if context.json:
        print_json([{"name": request.name, "token": token}])
    else:
        print(token)


@command(AccountRequest)
def account_remove(context: Context, request: AccountRequest) -> None:
    context.workspace.accounts.remove(request.name)
    _show(context, context.workspace.accounts.all())


def _show(context: Context, accounts: Sequence[Account]) -> None:
    if context.json:
        print_json({"name": one.name, "roles": one.roles, "has_token": bool(one.token)} for one in accounts)
    elif accounts:
        rows = ([one.name, ", ".join(say(context.lang, f"account.{role}") for role in one.roles)] for one in accounts)
        context.screen.table(["account.name", "account.roles"], rows)
    else:
        context.screen.say("account.none")


def _password(context: Context) -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass(f"{say(context.lang, 'account.password')}: ")
    if password != getpass.getpass(f"{say(context.lang, 'account.again')}: "):
        raise SplinecheckError("account.passwords_differ")
    return password
