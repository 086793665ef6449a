"""`splinecheck inspect`: measure, judge and store one part."""

from splinecheck.cli.attendant import Asking, TerminalAttendant
from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.reports import json_lines
from splinecheck.workflows import inspect_part
from splinecheck.workflows.outbox import stranded
from splinecheck.workflows.station import objections_to


class InspectFlags(Asking, inspect_part.InspectRequest):
    pass


@command(InspectFlags)
def inspect(context: Context, request: InspectFlags) -> int:
    workspace, attendant = context.workspace, TerminalAttendant(context.aside, request.ask)
    record = inspect_part.inspect(workspace, request, attendant)
    screen = context.aside if context.json else context.screen
    where = {"serial": record.part.serial, "ledger": workspace.ledger_name}
    objections = objections_to(workspace.ledger_as_stored, record)
    if context.json:
        print_json([json_lines.record(record, context.lang, objections)])
    else:
        screen.verdict(record.specification, record.verdict)
        screen.objections(objections)
        screen.line()
    if not record.id:
        screen.say("ledger.waiting", "bold yellow", **where, count=workspace.outbox.waiting())
    elif not context.json:
        screen.say("cli.stored", "bold", **where, id=record.id)
    for warning in stranded(workspace.outbox):
        attendant.tell(warning)
    return EXIT_STATUS["inconclusive" if objections else record.verdict.decision]
