"""`splinecheck selftest`: check this installation, and write the validation report."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import print_json
from splinecheck.reports.validation import COLUMNS
from splinecheck.workflows import selftest as validating


@command(validating.SelftestRequest)
def selftest(context: Context, request: validating.SelftestRequest) -> int:
    validation, path = validating.selftest(context.workspace, request)
    if context.json:
        print_json(group.as_json() | {"report": path} for group in validation.groups)
    else:
        screen = context.screen
        screen.table(COLUMNS, (group.row(context.lang) for group in validation.groups))
        screen.messages("selftest.mismatches", validation.findings())
        screen.line()
        screen.line(validation.conclusion().text(context.lang), "bold green" if validation.ok else "bold red")
        screen.say("selftest.written", file=path)
    return 0 if validation.ok else 1
