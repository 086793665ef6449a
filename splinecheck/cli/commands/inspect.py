"""`splinecheck inspect`: measure, judge and store one part."""

import argparse
import sys

from splinecheck.cli.choices import add_choices, add_evidence, job_and_entries
from splinecheck.cli.context import Context
from splinecheck.cli.dialogue import Dialogue
from splinecheck.cli.parser import Parser
from splinecheck.cli.screen import Screen
from splinecheck.cli.terminal import EXIT_STATUS, print_json
from splinecheck.drivers.connection import INSTRUMENT_UNITS
from splinecheck.errors import SplinecheckError
from splinecheck.inspection.entry import split_entry
from splinecheck.inspection.record import Record
from splinecheck.reports import json_lines
from splinecheck.workflows.inspection import Inspection
from splinecheck.workflows.station import Heading, Station, connection, heading, open_station


def configure(parser: Parser) -> None:
    add_evidence(parser)
    parser.add("--serial", required=True, metavar="S")
    parser.add("--lot", metavar="LOT")
    parser.add("--operator", metavar="NAME")
    parser.add("--gauge", action="append", default=[], metavar="NAME=ID")
    parser.add("--port", metavar="PORT")
    parser.add("--protocol", metavar="P")
    parser.add("--unit", choices=INSTRUMENT_UNITS, type=lambda unit: {"inch": "in", "мм": "mm"}.get(unit, unit))
    parser.add("--measure", metavar="NAME")
    parser.add("--ask", action=argparse.BooleanOptionalAction)
    add_choices(parser)
    parser.add_settings(ledger=True)
    parser.add_language()


def run(args: argparse.Namespace, context: Context) -> int:
    job, entries = job_and_entries(args)
    temperatures = job.temperatures(args.temperature, args.part_temperature)
    inspection = Inspection(job, entries, temperatures, args.confirm, args.measure)
    settings, gauges = context.settings, dict(map(split_entry, args.gauge))
    head = heading(inspection, settings, serial=args.serial, lot=args.lot, operator=args.operator, gauges=gauges)
    with open_station(settings.ledger(args.db), connection(settings, args.port, args.protocol, args.unit)) as station:
        if _should_ask(args, inspection):
            record = _lead(Dialogue(inspection, station.instrument, Screen(context.lang, stderr=True)), station, head)
        else:
            if station.instrument:
                inspection.poll_remaining(station.instrument)
            record = station.store(inspection, head)
    if args.json:
        print_json([json_lines.record(record, context.lang)])
    else:
        screen = Screen(context.lang)
        screen.verdict(record.specification, record.verdict)
        screen.line()
        screen.say("cli.stored", "bold", id=record.id, serial=record.part.serial, ledger=station.ledger.database.name)
    return EXIT_STATUS[record.verdict.decision]


def _should_ask(args: argparse.Namespace, inspection: Inspection) -> bool:
    # Both streams, because Windows calls NUL a terminal.
    at_terminal = bool(sys.stdin) and sys.stdin.isatty() and sys.stderr.isatty()
    return bool(at_terminal and inspection.steps() if args.ask is None else args.ask)


def _lead(dialogue: Dialogue, station: Station, head: Heading) -> Record:
    dialogue.run()
    if not dialogue.inspection.evidence.observations:
        raise SplinecheckError("dialogue.nothing_measured")
    while True:
        try:
            return station.store(dialogue.inspection, head)
        except SplinecheckError as error:
            if not dialogue.wants_to_retry(error):
                raise
