"""`splinecheck void`, `correct` and `concede`."""

from splinecheck.cli.context import Context, command
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.reports import json_lines
from splinecheck.workflows import rulings
from splinecheck.workflows.station import objections_to


@command(rulings.VoidRequest)
def void(context: Context, request: rulings.VoidRequest) -> None:
    for id, ruling in rulings.void(context.workspace, request).items():
        if context.json:
            print_json([json_lines.ruling(ruling, id, context.lang)])
            continue
        context.screen.say("ruling.voided", id=id, other=ruling.id)
        if last := rulings.record_in_force(context.workspace, id):
            context.screen.say("ruling.last", id=last.id, verdict=f"term.{last.verdict.decision}")


@command(rulings.CorrectRequest)
def correct(context: Context, request: rulings.CorrectRequest) -> int:
    old_id, record, ruling = rulings.correct(context.workspace, request)
    objections = objections_to(context.workspace.ledger, record)
    if context.json:
        print_json([json_lines.record(record, context.lang, objections) | {"corrects": old_id, "ruling": ruling.id}])
    else:
        context.screen.verdict(record.specification, record.verdict)
        context.screen.objections(objections)
        context.screen.line()
        context.screen.say("ruling.corrected", "bold", id=old_id, other=record.id, serial=record.part.serial)
    return EXIT_STATUS["inconclusive" if objections else record.verdict.decision]


@command(rulings.ConcedeRequest)
def concede(context: Context, request: rulings.ConcedeRequest) -> None:
    record, ruling = rulings.concede(context.workspace, request)
    if context.json:
        print_json([json_lines.ruling(ruling, record.id, context.lang)])
    else:
        context.screen.say("ruling.conceded", id=record.id, serial=record.part.serial, other=ruling.id)
        context.screen.messages("past.departures", ruling.departures)
