"""The jobs that say who may use the station's page and its API."""

from collections.abc import Sequence

from splinecheck.config.accounts import ROLES, Account, Role
from splinecheck.errors import SplinecheckError, blame
from splinecheck.parsing.text import plain_text
from splinecheck.workflows import inputs
from splinecheck.workflows.inputs import JobRequest
from splinecheck.workflows.workspace import Workspace


class AccountRequest(JobRequest):
    name: str = inputs.text("NAME", positional=True, required=True)


class AddAccountRequest(AccountRequest):
    role: tuple[Role, ...] = inputs.choice(ROLES, many=True, required=True)


def add_account(workspace: Workspace, request: AddAccountRequest, password: str) -> Account:
    """Add an account, or give an old one new roles and a new password. No flag takes that: others could see it."""
    name = plain_text(request.name, "account.name", required=True)
    return workspace.accounts.set(name, tuple(dict.fromkeys(request.role)), password)


def save_account(workspace: Workspace, name: str, roles: Sequence[Role], password: str, *, is_new: bool) -> None:
    """Add or change an account on the page. The first is an administrator, or nobody could add a second."""
    accounts = workspace.accounts
    with blame("name"):
        name = plain_text(name, "account.name", required=True)
        if is_new and accounts.named(name):
            raise SplinecheckError("settings.account_exists", name=name)
    if not accounts.all():
        roles = [*roles, "administrator"]
    if not roles:
        raise SplinecheckError("settings.no_role")
    if is_new or password:
        with blame("password"):
            accounts.set(name, tuple(dict.fromkeys(roles)), password)
    else:
        accounts.set_roles(name, tuple(roles))
