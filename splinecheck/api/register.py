"""The functions that keep and read the register of gauges."""

from splinecheck.api.publishing import job
from splinecheck.reports.json_lines import Json
from splinecheck.reports.lab import gauge_json
from splinecheck.workflows.lab import register, register_file
from splinecheck.workflows.workspace import Workspace


@job(register.AddRequest, "number", "kind", "designation")
def gauge_add(workspace: Workspace, request: register.AddRequest) -> Json:
    """Enter a gauge or an instrument."""
    return gauge_json.status(register.add(workspace, request), workspace.lang)


@job(register_file.LoadRequest, "file")
def gauge_import(workspace: Workspace, request: register_file.LoadRequest) -> Json:
    """Load the register from a spreadsheet, whole or not at all."""
    return register_file.load_register(workspace, request).as_json(workspace.lang)


@job(register.ListRequest)
def gauge_list(workspace: Workspace, request: register.ListRequest) -> list[Json]:
    """Return each item of the register, with its state."""
    return [gauge_json.status(status, workspace.lang) for status in register.statuses(workspace, request)]


@job(register.DueRequest)
def gauge_due(workspace: Workspace, request: register.DueRequest) -> list[Json]:
    """Return the items that are unfit, or fall due within `days`."""
    return [gauge_json.status(status, workspace.lang) for status in register.due(workspace, request)]


@job(register.StateRequest, "number")
def gauge_withdraw(workspace: Workspace, request: register.StateRequest) -> Json:
    """Take a gauge out of use."""
    return gauge_json.status(register.withdraw(workspace, request), workspace.lang)
