"""The `splinecheck gauge` commands that keep and read the register."""

from collections.abc import Sequence

from splinecheck.cli.console import Styled
from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.gauges.history import Fitness
from splinecheck.reports.lab import gauge_json, gauge_wording
from splinecheck.workflows.lab import register, register_file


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
        print_json([vars(loaded)])
        return
    screen = context.screen
    screen.say("register.loaded", added=len(loaded.added), updated=len(loaded.updated), unchanged=len(loaded.unchanged))
    if loaded.ignored_columns:
        screen.say("register.ignored", "yellow", columns=", ".join(loaded.ignored_columns))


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
        context.screen.say("register.nothing_due", days=request.days)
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
