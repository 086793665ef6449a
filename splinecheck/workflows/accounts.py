"""The jobs that say who may use the station's page and its API."""

from splinecheck.config.accounts import ROLES, Account, Role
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
