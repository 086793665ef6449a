"""`splinecheck inspect`: measure, judge and store one part."""

import argparse

from splinecheck.cli.choices import add_choices, add_evidence, job_and_entries
from splinecheck.cli.context import Context
from splinecheck.cli.dialogue import Dialogue
from splinecheck.cli.measuring import add_instruments, is_patient, should_ask, wiring_of
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.inspection.entry import split_entry
from splinecheck.inspection.record import Record
from splinecheck.reports import json_lines
from splinecheck.texts import Language
from splinecheck.workflows.files.completion import complete
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.intake import warnings
from splinecheck.workflows.outbox import stranded
from splinecheck.workflows.station import Station, heading, open_station


def configure(parser: Parser) -> None:
    add_evidence(parser)
    parser.add("--serial", required=True, metavar="S")
    parser.add("--lot", metavar="LOT")
    parser.add("--operator", metavar="NAME")
    parser.add("--gauge", action="append", default=[], metavar="NAME=ID")
    parser.add("--override-by", metavar="NAME")
    parser.add("--override-reason", metavar="TEXT")
    add_instruments(parser)
    parser.add("--measure", metavar="NAME")
    parser.add("--complete", action=argparse.BooleanOptionalAction)
    add_choices(parser)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    routine, entries = job_and_entries(args)
    temperatures = routine.temperatures(args.temperature, args.part_temperature)
    inspection = Inspection(routine, entries, temperatures, args.confirm, args.measure)
    settings, gauges = context.settings, dict(map(split_entry, args.gauge))
    about = {name: getattr(args, name) for name in ("serial", "lot", "operator", "override_by", "override_reason")}
    head = heading(inspection, settings, gauges=gauges, **about)
    ledger, wiring = settings.ledger(args.db), wiring_of(args, settings)
    with open_station(ledger, wiring, patient=is_patient(args, inspection)) as station:
        inspection, head = complete(station.ledger, inspection, head, args.complete, args.measure)
        for remark in head.circumstances.remarks:
            Screen(context.lang, stderr=True).line(remark.text(context.lang))
        station.admit(inspection, head)
        if should_ask(args, inspection):
            dialogue = Dialogue(inspection, station.instruments, Screen(context.lang, stderr=True))
            record = dialogue.lead(lambda: station.store(inspection, head))
        else:
            feedback = station.instruments.collect(inspection)
            record = station.store(inspection, head)
            for warning in warnings(feedback):
                Screen(context.lang, stderr=True).line(warning.text(context.lang), "yellow")
    _show(record, station, context.lang, args.json)
    return EXIT_STATUS[record.verdict.decision]


def _show(record: Record, station: Station, lang: Language, as_json: bool) -> None:
    screen = Screen(lang, stderr=as_json)
    where = {"serial": record.part.serial, "ledger": station.ledger.database.name}
    if as_json:
        print_json([json_lines.record(record, lang)])
    else:
        screen.verdict(record.specification, record.verdict)
        screen.line()
    if not record.id:
        screen.say("ledger.waiting", "bold yellow", **where, count=station.outbox.waiting())
    elif not as_json:
        screen.say("cli.stored", "bold", **where, id=record.id)
    for warning in stranded(station.outbox):
        Screen(lang, stderr=True).line(warning.text(lang), "yellow")
