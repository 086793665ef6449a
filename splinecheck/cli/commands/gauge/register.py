"""The `splinecheck gauge` commands that keep and read the register."""

from collections.abc import Sequence

from splinecheck.cli.console import Styled
from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.gauges.history import Fitness
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.texts import Message
from splinecheck.workflows.lab import procedures, register, register_file


@command(register.AddRequest)
def gauge_add(context: Context, request: register.AddRequest) -> None:
    status = register.add(context.workspace, request)
    if not context.json:
        context.screen.say("register.added", id=status.item.id)
    _show(context, [status])


@command(register_file.LoadRequest)
def gauge_import(context: Context, request: register_file.LoadRequest) -> None:
    loaded = register_file.load_register(context.workspace, request)
    if context.json:
        print_json([loaded.as_json(context.lang)])
        return
    screen = context.screen
    screen.say("register.loaded", added=len(loaded.added), updated=len(loaded.updated), unchanged=len(loaded.unchanged))
    if loaded.ignored_columns:
        screen.say("register.ignored", "yellow", columns=", ".join(loaded.ignored_columns))
    _warn(context, loaded.warnings)


@command(register.EditRequest)
def gauge_edit(context: Context, request: register.EditRequest) -> None:
    _show(context, [register.edit(context.workspace, request)])


@command(register.RecordRequest)
def gauge_record(context: Context, request: register.RecordRequest) -> None:
    _show(context, [register.record(context.workspace, request)])


@command(register.StateRequest)
def gauge_withdraw(context: Context, request: register.StateRequest) -> None:
    _show(context, [register.withdraw(context.workspace, request)])


@command(register.StateRequest)
def gauge_restore(context: Context, request: register.StateRequest) -> None:
    _show(context, [register.restore(context.workspace, request)])


@command(register.IssueRequest)
def gauge_issue(context: Context, request: register.IssueRequest) -> None:
    _show(context, [register.issue(context.workspace, request)])


@command(register.ReturnRequest)
def gauge_return(context: Context, request: register.ReturnRequest) -> None:
    _show(context, [register.take_back(context.workspace, request)])


@command(procedures.ProcedureRequest)
def gauge_procedure(context: Context, request: procedures.ProcedureRequest) -> None:
    saved = procedures.procedure(context.workspace, request)
    if context.json:
        print_json([{"model": saved.model, "points": list(map(str, saved.points)), "procedure": saved.document}])
    else:
        context.screen.say("points.saved", model=saved.model, points="; ".join(map(str, saved.points)))


@command(register.ListRequest)
def gauge_list(context: Context, request: register.ListRequest) -> None:
    found = register.statuses(context.workspace, request)
    if not (found or context.json or register.statuses(context.workspace, register.ListRequest())):
        context.screen.say("register.empty")
    _show(context, found)


@command(register.DueRequest)
def gauge_due(context: Context, request: register.DueRequest) -> None:
    found = register.due(context.workspace, request)
    if not (found or context.json):
        is_empty = not register.statuses(context.workspace, register.ListRequest())
        context.screen.say("register.empty" if is_empty else "register.nothing_due", days=request.days)
    _show(context, found)


@command(register.GaugeRequest)
def gauge_show(context: Context, request: register.GaugeRequest) -> None:
    status, history = register.show(context.workspace, request)
    lang, screen = context.lang, context.screen
    if context.json:
        past = {
            "calibrations": [*map(gauge_json.check, history.checks)],
            "changes": [*map(gauge_json.change, history.changes)],
        }
        print_json([gauge_json.status(status, lang) | past])
        return
    for name, value in gauge_wording.particulars(lang, status):
        screen.line(f"{name}: {value}")
    if status.cause:
        screen.line(status.cause.text(lang), "red")
    _warn(context, status.warnings)
    if rows := gauge_wording.history_rows(lang, history):
        screen.line()
        screen.table(gauge_wording.HISTORY_COLUMNS, rows)


def _show(context: Context, statuses: Sequence[Fitness]) -> None:
    if context.json:
        print_json(gauge_json.status(status, context.lang) for status in statuses)
    elif statuses:
        rows = [gauge_wording.status_row(context.lang, status) for status in statuses]
        filled = [column for column in range(len(rows[0]) - 1) if any(row[column] for row in rows)]
        states = [
            Styled(row[-1], "red" if status.cause else "green") for row, status in zip(rows, statuses, strict=True)
        ]
        context.screen.table(
            [gauge_wording.STATUS_COLUMNS[column] for column in (*filled, -1)],
            ([*(row[column] for column in filled), state] for row, state in zip(rows, states, strict=True)),
        )
        _warn(context, [warning for status in statuses for warning in status.warnings])


def _warn(context: Context, warnings: Sequence[Message]) -> None:
    for warning in warnings:
        context.screen.line(warning.text(context.lang), "yellow")
